//! Checksums of all that a load cannot change. They go by names, as an edit may renumber signals.

use rulefab_hdl::ladder::Slot;
use rulefab_hdl::project::{Core, Source};
use rulefab_hdl::rules::controller::NumericSignal;
use rulefab_hdl::steps::Message;
use rulefab_lang::project::{Backend, Driver, Project, Reach, SignalId};

use crate::ladder::CompiledLink;
use crate::project::CompiledProject;

pub const ASPECTS: [&str; 3] = [
    "its inputs, outputs or pins differ",
    "its controllers, wires or flag writes differ",
    "its ladders differ in their scan period, their motors, their monitor, or what they exchange",
];

fn checksum(lines: impl Iterator<Item = String>) -> u32 {
    crc32fast::hash(Vec::from_iter(lines).join("\n").as_bytes())
}

fn names<'a>(project: &Project, signals: impl IntoIterator<Item = &'a SignalId>) -> String {
    Vec::from_iter(signals.into_iter().map(|&id| &*project.signals[id].declared.name)).join(" ")
}

/// One for each of the [`ASPECTS`].
pub fn checksums(project: &Project, compiled: &CompiledProject) -> [u32; 3] {
    [
        signals(project),
        controllers(project, compiled),
        compiled.link.as_ref().map_or(0, |compiled_link| link(project, compiled_link)),
    ]
}

pub fn signals(project: &Project) -> u32 {
    let pinned = project.pinned_signals();
    let lines = project.signals.iter().enumerate().filter_map(|(id, signal)| {
        let is_input = signal.driver == Driver::Outside;
        let is_wired = !(matches!(signal.driver, Driver::Coil { reach: Reach::Image, .. })
            || is_input && signal.declared.is_preset);
        let balls = project
            .pins
            .iter()
            .filter(|given| given.signal == id)
            .flat_map(|given| &given.pins)
            .map(|ball| &*ball.name);
        let balls = Vec::from_iter(balls).join(" ");
        let declared = &signal.declared;
        is_wired.then(|| {
            format!(
                "{} {:?} {is_input} {} {balls}",
                declared.name,
                declared.range(),
                pinned.contains(&id)
            )
        })
    });
    checksum(lines)
}

fn controllers(project: &Project, compiled: &CompiledProject) -> u32 {
    let numeric = |signals: &[NumericSignal]| {
        Vec::from_iter(signals.iter().map(|signal| (signal.bits, signal.signed, signal.values)))
    };
    let machines = compiled.blueprint.machines.iter().map(|machine| {
        let core = match &machine.core {
            Core::Steps(sizes, _) => format!("steps {}", sizes.outputs),
            Core::Ladder(messages) => {
                format!("ladder {:?}", Vec::from_iter(messages.iter().copied().map(Message::bits)))
            }
            Core::Rules(controller, messages) => format!(
                "rules {:?}",
                (
                    (
                        numeric(&controller.sizes.numeric_inputs),
                        controller.sizes.groups,
                        controller.procedures.len()
                    ),
                    (numeric(&controller.sizes.numeric_outputs), controller.sizes.on_off_outputs),
                    Vec::from_iter(
                        messages.iter().map(|(output, message)| (*output, message.bits()))
                    )
                )
            ),
        };
        format!("{} {core} {}", machine.number, names(project, &machine.inputs))
    });
    let outputs =
        compiled.blueprint.signals.iter().zip(&project.signals).filter_map(|(source, signal)| {
            match source {
                Source::Output { machine, port } => {
                    Some(format!("{} {machine} {port}", signal.declared.name))
                }
                _ => None,
            }
        });
    checksum(machines.chain(outputs))
}

fn link(project: &Project, CompiledLink { blueprint, cores, choices, .. }: &CompiledLink) -> u32 {
    let slot = |slot: &Slot| {
        let places = Vec::from_iter(slot.terminals.iter().map(|terminal| terminal.place));
        format!(
            "{} {places:?} {}",
            slot.number,
            names(project, slot.terminals.iter().map(|terminal| &terminal.signal))
        )
    };
    let slots = [&blueprint.inputs, &blueprint.outputs, &blueprint.taps]
        .map(|slots| Vec::from_iter(slots.iter().map(slot)).join(", "));
    let cores = blueprint.cores.iter().zip(cores).map(|(core, compiled)| {
        format!("{} {} {}", core.machine, core.sizes.sent_bits, compiled.sent.join(" "))
    });
    let axes = blueprint.axes.iter().map(|axis| {
        format!("{} {} {}", axis.half_period, axis.home, names(project, [&axis.target, &axis.run]))
    });
    let monitors = blueprint.monitors.iter().map(|monitor| {
        format!("{}, {}", names(project, &monitor.outputs), names(project, &monitor.inputs))
    });
    // Not the circuit, which a later compiler may make otherwise.
    let in_logic =
        project.ladders().filter(|(station, _)| choices[station].backend() == Backend::Logic);
    let logic = in_logic
        .map(|(_, linked)| Vec::from_iter(linked.ladder.source.text.split_whitespace()).join(" "));
    checksum(
        [blueprint.period.to_string()]
            .into_iter()
            .chain(slots)
            .chain(cores)
            .chain(axes)
            .chain(monitors)
            .chain(logic),
    )
}
