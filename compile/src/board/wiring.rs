//! Checksums of all that a load cannot change. They go by names, as an edit may renumber signals.

use rulefab_hdl::ladder::Slot;
use rulefab_hdl::project::{Core, Source};
use rulefab_hdl::rules::controller::NumericSignal;
use rulefab_hdl::steps::Message;
use rulefab_lang::project::{Driver, Project, Reach, SignalId};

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
    Vec::from_iter(signals.into_iter().map(|&it| &*project.signals[it].declared.name)).join(" ")
}

pub fn all(project: &Project, compiled: &CompiledProject) -> [u32; 3] {
    [
        lines(project),
        controllers(project, compiled),
        compiled.link.as_ref().map_or(0, |it| link(project, it)),
    ]
}

pub fn lines(project: &Project) -> u32 {
    let pinned = project.pinned_signals();
    let each = project.signals.iter().enumerate().filter_map(|(id, signal)| {
        let is_input = signal.driver == Driver::Outside;
        let is_wired = !(matches!(signal.driver, Driver::Coil { reach: Reach::Image, .. })
            || is_input && signal.declared.is_preset);
        let balls =
            project.pins.iter().filter(|it| it.0 == id).flat_map(|it| &it.1).map(|it| &*it.0);
        let (line, balls) = (&signal.declared, Vec::from_iter(balls).join(" "));
        is_wired.then(|| {
            format!("{} {:?} {is_input} {} {balls}", line.name, line.range(), pinned.contains(&id))
        })
    });
    checksum(each)
}

fn controllers(project: &Project, compiled: &CompiledProject) -> u32 {
    let numeric = |lines: &[NumericSignal]| {
        Vec::from_iter(lines.iter().map(|it| (it.bits, it.signed, it.values)))
    };
    let machines = compiled.blueprint.machines.iter().map(|machine| {
        let core = match &machine.core {
            Core::Steps(sizes, _) => format!("steps {}", sizes.outputs),
            Core::Ladder(messages) => {
                format!("ladder {:?}", Vec::from_iter(messages.iter().copied().map(Message::bits)))
            }
            Core::Rules(own, messages) => format!(
                "rules {:?}",
                (
                    (numeric(&own.sizes.numeric_inputs), own.sizes.groups, own.procedures.len()),
                    (numeric(&own.sizes.numeric_outputs), own.sizes.on_off_outputs),
                    Vec::from_iter(messages.iter().map(|it| (it.0, it.1.bits())))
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

fn link(project: &Project, CompiledLink { blueprint, cores, .. }: &CompiledLink) -> u32 {
    let slot = |slot: &Slot| {
        let places = Vec::from_iter(slot.terminals.iter().map(|it| it.place));
        format!(
            "{} {places:?} {}",
            slot.number,
            names(project, slot.terminals.iter().map(|it| &it.signal))
        )
    };
    let slots = [&blueprint.inputs, &blueprint.outputs, &blueprint.taps]
        .map(|it| Vec::from_iter(it.iter().map(slot)).join(", "));
    let cores = blueprint.cores.iter().zip(cores).map(|(core, own)| {
        format!("{} {} {}", core.machine, core.sizes.sent_bits, own.sent.join(" "))
    });
    let axes = blueprint.axes.iter().map(|it| {
        format!("{} {} {}", it.half_period, it.home, names(project, [&it.target, &it.run]))
    });
    let monitors = blueprint
        .monitors
        .iter()
        .map(|it| format!("{}, {}", names(project, &it.outputs), names(project, &it.inputs)));
    checksum(
        [blueprint.period.to_string()]
            .into_iter()
            .chain(slots)
            .chain(cores)
            .chain(axes)
            .chain(monitors),
    )
}
