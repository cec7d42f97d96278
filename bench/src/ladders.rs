//! The scan time and the cost of ladders in both back ends, and how fast they simulate.

use std::fmt;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use rulefab_compile::board::pinned_ports;
use rulefab_compile::project::{CompiledProject, compile_project};
use rulefab_compile::rules::Options;
use rulefab_compile::scans_to_settle;
use rulefab_hdl::ladder::LinkBlueprint;
use rulefab_lang::ladder::{Ladder, Scan};
use rulefab_lang::project::{Backend, Project};
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{Source, Time};
use rulefab_model::analysis::slowest_path;
use rulefab_sim::Scenario;
use rulefab_sim::project::simulate;
use rulefab_sim::{Engine, Pace, Setup};
use rulefab_synth::Target;

use crate::{BOARD, build_project, example};

pub const HEADER: &str = "\
| ladder | back end | scan, cycles | response, µs | fmax, MHz | logic cells | block RAMs |
| --- | --- | ---: | ---: | ---: | ---: | ---: |";
const MINUTE: Time = Time(60_000_000_000);

/// What a ladder is compiled into.
#[derive(Clone, Copy)]
pub enum Form {
    Cores(usize),
    Logic,
}

pub fn print() -> Result<()> {
    println!("## Ladders\n\n{HEADER}");
    let conveyor = Ladder::parse(Source::read(&example("conveyor/conveyor.lad"))?)?;
    for (name, mut project, most_cores) in [
        ("1000 bit instructions in four parts", parts(4, 50, None)?, 4),
        ("48 inputs, first fault", interlock(48)?, 1),
        ("the conveyor example", Project::lone(conveyor.into()), 1),
    ] {
        project.set_scan(Scan::Free);
        for form in (1..=most_cores).map(Form::Cores).chain([Form::Logic]) {
            row(name, &project, form)?;
        }
    }

    println!("\n| 200 instructions | back end | scan, cycles | a minute on Verilator, s |");
    println!("| --- | --- | ---: | ---: |");
    for (name, timers) in [("bit instructions only", None), ("ten of them timers", Some(4))] {
        let project = parts(1, 40, timers)?;
        for form in [Form::Cores(1), Form::Logic] {
            let compiled = compile(&project, form)?;
            minute(&project, &compiled, Time(0))?;
            let start = Instant::now();
            minute(&project, &compiled, MINUTE)?;
            let (scan, seconds) = (link(&compiled)?.scan_cycles(), start.elapsed().as_secs_f64());
            println!("| {name} | {form} | {scan} | {seconds:.1} |");
        }
    }
    println!();
    Ok(())
}

/// Rungs of five instructions, each of which reads what the one before has just written. Every so
/// many end in a timer.
fn parts(count: usize, rungs: usize, timers: Option<usize>) -> Result<Project> {
    let mut text = String::new();
    for part in 0..count {
        text.extend(
            (0..6).map(|index| {
                format!("INPUT in{part}_{index}\nOUTPUT bit{part}_{}\n", rungs - index)
            }),
        );
        for rung in 1..=rungs {
            let (last, other) = (if rung == 1 { rungs } else { rung - 1 }, 1 + rung * 11 % rungs);
            text += &format!(
                "LD bit{part}_{last}\nOR in{part}_{}\nANDNOT bit{part}_{other}\nOR in{part}_{}\n",
                rung % 6,
                rung / 6 % 6
            );
            let is_timer = timers.is_some_and(|every| rung.is_multiple_of(every));
            text += &if is_timer {
                format!("TIMH bit{part}_{rung} #0003\n")
            } else {
                format!("OUT bit{part}_{rung}\n")
            };
        }
    }
    Ok(Project::lone(Ladder::parse(Source::new("parts.lad", text))?.into()))
}

/// A chain of rungs, of which the first to see its input on keeps its number until `clear`.
fn interlock(inputs: u32) -> Result<Project> {
    let bits = 0..=inputs.ilog2();
    let mut text = "INPUT clear\nOUTPUT permit\n".to_owned();
    text.extend((1..=inputs).map(|input| format!("INPUT trip{input}\n")));
    text.extend(bits.clone().map(|bit| format!("OUTPUT first{bit}\n")));
    text += "LD clear\nRSET tripped\n";
    text.extend(bits.clone().map(|bit| format!("RSET first{bit}\n")));
    for input in 1..=inputs {
        text += &format!("LD trip{input}\nANDNOT tripped\nSET tripped\n");
        let set = bits.clone().filter(|bit| input >> bit & 1 == 1);
        text.extend(set.map(|bit| format!("SET first{bit}\n")));
    }
    text += "LDNOT tripped\nOUT permit\n";
    Ok(Project::lone(Ladder::parse(Source::new("interlock.lad", text))?.into()))
}

fn compile(project: &Project, form: Form) -> Result<CompiledProject> {
    let (mut project, mut options) = (project.clone(), Options::default());
    match form {
        Form::Cores(cores) => options.cores = Some(cores),
        Form::Logic => project.set_backend(Backend::Logic),
    }
    compile_project(&project, &options, BOARD.clock_mhz)
}

fn link(compiled: &CompiledProject) -> Result<&LinkBlueprint> {
    compiled.blueprint.link.as_ref().context("there is no ladder")
}

pub fn row(name: &str, project: &Project, form: Form) -> Result<()> {
    let compiled = compile(project, form)?;
    let (link, built) = (link(&compiled)?, build_project(project, &compiled, false)?);
    let path = slowest_path(project, scans_to_settle(project, link, BOARD.clock_mhz));
    let response = Target::from(BOARD).input_delay(&pinned_ports(project))
        + link.response_cycles(path.map_or(1, |path| path.scans));
    println!(
        "| {name} | {form} | {} | {:.2} | {:.1} | {} | {} |",
        link.scan_cycles(),
        response as f64 / f64::from(BOARD.clock_mhz),
        built.fmax_mhz,
        built.logic_cells,
        built.block_rams
    );
    Ok(())
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Form::Cores(1) => f.write_str("tables, 1 core"),
            Form::Cores(cores) => write!(f, "tables, {cores} cores"),
            Form::Logic => f.write_str("logic"),
        }
    }
}

/// The inputs count up, every 50 ms.
fn minute(project: &Project, compiled: &CompiledProject, until: Time) -> Result<()> {
    let row = |count: u64| Moment {
        time: Time(count * 50_000_000),
        values: (0..6).map(|bit| (count >> bit & 1) as i32).collect(),
    };
    let inputs = Trace { signals: Vec::new(), rows: (0..1200).map(row).collect() };
    let setup = Setup { engine: Engine::Verilator, ..Setup::default() };
    let run =
        simulate(project, compiled, Scenario::new(&inputs, Some(until)), Pace::SkipWaits, &setup)?;
    ensure!(run.mismatch.is_none(), "{:?}", run.mismatch);
    Ok(())
}
