//! `rulefab check`

use anyhow::Result;
use clap::Args;
use rulefab_compile::board::{byte_ports, pinned_ports};
use rulefab_compile::project::CompiledProject;
use rulefab_compile::rules::{CompiledController, Size, WorstCase, compile_controller};
use rulefab_files::tell;
use rulefab_hdl::board::{PinnedPort, block_rams_of_rules};
use rulefab_hdl::ladder::LinkBlueprint;
use rulefab_lang::Time;
use rulefab_lang::ladder::Scan;
use rulefab_lang::project::{Program, Project};
use rulefab_lang::rules::Controller;
use rulefab_model::analysis::{counter_warnings, slowest_path};
use rulefab_synth::Target;
use serde_json::{Value, json};

use crate::Procedure;
use crate::options::design::options_for;
use crate::options::input::{Hardware, Input};
use crate::options::loaded::Loaded;
use crate::options::target::{Chip, Wiring};
use crate::results::outcome::Outcome;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    chip: Chip,
    #[command(flatten)]
    wiring: Wiring,
}

pub fn run(
    Arguments { input, hardware, chip, wiring }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let loaded = input.load(procedures)?;
    let mounting =
        if let Loaded::Project(it) = &loaded { it.mounting.clone() } else { Default::default() };
    let (target, is_datalog) =
        (chip.target(wiring, &mounting)?, matches!(loaded, Loaded::Datalog(_)));
    let (has_modbus, clock) = (chip.has_modbus(is_datalog), Clock(target.clock_mhz));
    let options = options_for(&target, &hardware.options(procedures), is_datalog && has_modbus);
    let mut outcome = match loaded {
        Loaded::Datalog(program) => {
            let (compiled, basis) = input.compile(&program, &options)?;
            let (heading, block_rams) = (
                format!("{}: no errors\n{basis}", program.source.name),
                compiled.payload().block_rams(has_modbus),
            );
            let mut outcome =
                sizes(&heading, options.join_units, block_rams, &Size::of_engine(&compiled.sizes));
            let lines = if has_modbus { Vec::new() } else { byte_ports() };
            add_fit(&mut outcome, &target, block_rams, &lines);
            outcome
        }
        Loaded::Controller(controller) => {
            let (heading, compiled) = (
                format!("{}: no errors", controller.program.source.name),
                compile_controller(&controller, &options)?,
            );
            let block_rams = block_rams_of_rules(&compiled.blueprint.sizes, has_modbus);
            let mut outcome = rules(&heading, &controller, &compiled, block_rams, clock);
            let lines = pinned_ports(&Project::lone(Program::Rules(controller)));
            add_fit(&mut outcome, &target, block_rams, &lines);
            outcome
        }
        Loaded::Project(it) => {
            let compiled = input.compile_project(&it, &options, clock.0)?;
            compiled.refuse_overrun(&it)?;
            let (block_rams, lines) =
                (compiled.payload(&it).block_rams(has_modbus), pinned_ports(&it));
            let mut outcome = project(&it, &compiled, block_rams, clock);
            if let Some(link) = &compiled.blueprint.link {
                // Lines that do not fit the shield are on none of its switches.
                let fittings = target.fittings_for(&lines).unwrap_or_else(|_| target.fittings());
                add_response(&mut outcome, &it, link, fittings.input_delay(), clock);
                counter_warnings(&it, clock.time(link.period)).iter().for_each(tell);
            }
            add_fit(&mut outcome, &target, block_rams, &lines);
            outcome
        }
    };
    outcome.json["clock_mhz"] = clock.0.into();
    Ok(outcome)
}

/// Only synthesis can count logic cells.
fn add_fit(outcome: &mut Outcome, target: &Target, block_rams: usize, lines: &[PinnedPort]) {
    let shortages = target.shortages(block_rams, lines);
    outcome.json["fits"] = shortages.is_empty().into();
    for shortage in shortages {
        tell(format!("warning: {shortage:#}"));
    }
}

/// In MHz.
#[derive(Clone, Copy)]
struct Clock(u32);

impl Clock {
    fn microseconds(self, cycles: u64) -> f64 {
        cycles as f64 / f64::from(self.0)
    }

    fn time(self, cycles: usize) -> Time {
        Time(cycles as u64 * 1000 / u64::from(self.0))
    }
}

fn rules(
    heading: &str,
    controller: &Controller,
    compiled: &CompiledController,
    block_rams: usize,
    clock: Clock,
) -> Outcome {
    let basis = match compiled.never_fills {
        true => "sized so that no inputs can fill a table",
        false => "sized for typical inputs: others may fill a table, which is a fault",
    };
    let all = &compiled.blueprint.sizes;
    let (needed, bits) = (controller.bits_of_results, all.engine.value_bits);
    if needed > bits {
        tell(format!(
            "warning: results in {} can need {needed} bits and the hardware's values have {bits}, so it can \
            fault where `run` does not; bound them with comparisons, or give --size value-bits={needed}",
            controller.program.source.name
        ));
    }
    let mut outcome = sizes(
        &format!("{heading}\n{basis}"),
        all.engine.join_units,
        block_rams,
        &Size::of_controller(all),
    );
    add_worst_cases(&mut outcome, controller, compiled, clock);
    outcome
}

fn project(
    project: &Project,
    compiled: &CompiledProject,
    block_rams: usize,
    clock: Clock,
) -> Outcome {
    let wait = compiled.longest_bus_wait();
    let mut text = format!("{}: no errors\n{block_rams} block RAMs", project.source.name);
    text.extend(
        project.has_flag_bus.then(|| format!("; a flag write is answered within {wait} cycles")),
    );
    text += "\n";
    let stations = project.stations.iter().zip(&compiled.controllers).map(|(station, compiled)| {
        let heading = format!("\n{}, machine {}", station.program.source().name, station.machine);
        let mut outcome = match (&station.program, compiled) {
            (Program::Rules(controller), Some(compiled)) => {
                rules(&heading, controller, compiled, compiled.blueprint.sizes.block_rams(), clock)
            }
            (Program::Steps(it), _) => Outcome::done(
                format!("{heading}\n{} steps\n", it.steps.len()),
                json!({ "steps": it.steps.len() }),
            ),
            (Program::Ladder(it), _) => {
                let marks = it.chart.iter().flat_map(|chart| {
                    chart
                        .marks()
                        .map(|mark| format!("  mark {}: {}\n", mark.number, chart.describe(mark)))
                });
                let rungs = it.ladder.rungs.len();
                Outcome::done(
                    format!("{heading}\nrungs: {rungs}\n{}", String::from_iter(marks)),
                    json!({ "rungs": rungs }),
                )
            }
            (Program::Rules(_), None) => unreachable!("rules are compiled"),
        };
        text += &outcome.text;
        outcome.json["name"] = station.title().into();
        outcome.json["machine"] = station.machine.into();
        outcome.json
    });
    let json = json!({ "block_rams": block_rams, "bus_wait_cycles": wait, "controllers": Value::from_iter(stations) });
    let mut outcome = Outcome::done(text, json);
    compiled.link.iter().for_each(|link| add_scan(&mut outcome, project, &link.blueprint, clock));
    outcome
}

fn add_scan(outcome: &mut Outcome, project: &Project, link: &LinkBlueprint, clock: Clock) {
    let (cycles, microseconds) =
        (link.scan_cycles(), clock.microseconds(link.scan_cycles() as u64));
    let period = clock.time(link.period);
    let pace = if project.scan == Scan::Free { "free-running: one" } else { "one" };
    outcome.text += &format!(
        "\nevery scan takes {cycles} cycles ({microseconds:.2} µs at {} MHz); {pace} every {period}\n",
        clock.0
    );
    let cores = link.cores.iter().map(|core| {
        outcome.text += &format!("  core {}: {} instructions\n", core.machine, core.scanned);
        json!({ "machine": core.machine, "instructions": core.scanned })
    });
    outcome.json["cores"] = cores.collect();
    outcome.text += &format!("  link bus: {} slots\n", link.slots());
    outcome.json["scan_cycles"] = cycles.into();
    outcome.json["scan_us"] = microseconds.into();
    outcome.json["period_ms"] = period.as_milliseconds().into();
}

/// A change that comes just too late for one scan waits a whole period for the next. `scan_cycles`
/// has the synchroniser in it, and the output gate takes no cycle.
fn add_response(
    outcome: &mut Outcome,
    project: &Project,
    link: &LinkBlueprint,
    input_delay: usize,
    clock: Clock,
) {
    let path = slowest_path(project);
    let scans = path.as_ref().map_or(1, |path| path.scans);
    let cycles = input_delay + scans * link.period + link.scan_cycles();
    let microseconds = clock.microseconds(cycles as u64);
    outcome.text +=
        &format!("response from input pin to output pin: at most {microseconds:.2} µs\n");
    if let Some(path) = path.filter(|path| path.scans > 1) {
        let [input, output] =
            [path.input, path.output].map(|id| &project.signals[id].declared.name);
        outcome.text += &format!("  from {input} to {output} can take {scans} scans\n");
    }
    outcome.json["response_us"] = microseconds.into();
    outcome.json["response_scans"] = scans.into();
}

fn sizes(heading: &str, join_units: usize, block_rams: usize, sizes: &[(Size, usize)]) -> Outcome {
    let sizes = || sizes.iter().map(|(size, value)| (size.name(), *value));
    let rows = [("join units", join_units), ("block RAMs", block_rams)].into_iter().chain(sizes());
    let text: String = rows.map(|(name, value)| format!("  {name:<14}{value:>7}\n")).collect();
    let json = json!({ "join_units": join_units, "block_rams": block_rams, "sizes": Value::from_iter(sizes()) });
    Outcome::done(format!("{heading}\n{text}"), json)
}

fn add_worst_cases(
    outcome: &mut Outcome,
    controller: &Controller,
    compiled: &CompiledController,
    clock: Clock,
) {
    let time = |cycles| format!("{cycles} cycles ({:.2} µs)", clock.microseconds(cycles));
    outcome.text += &format!("worst case from trigger to last command, at {} MHz\n", clock.0);
    let groups = controller.groups.iter().zip(&compiled.worst_cases).map(|(group, worst)| {
        let WorstCase { decision, period, queued } = *worst;
        outcome.text += &format!(
            "  {}: {}\n    ready again after {}\n    behind a full queue {}\n",
            group.name,
            time(decision),
            time(period),
            time(queued)
        );
        json!({
            "name": group.name,
            "worst_case_cycles": decision,
            "ready_again_cycles": period,
            "queued_cycles": queued,
        })
    });
    outcome.json["groups"] = groups.collect();
    outcome.json["never_fills"] = compiled.never_fills.into();
}
