//! Random ladders and charts give the model's trace in logic, at any period, faults included.

use rulefab_compile::ladder::compile_link;
use rulefab_lang::Time;
use rulefab_lang::ladder::Scan;
use rulefab_lang::project::{Backend, Project};
use rulefab_model::project::History;
use rulefab_sim::{CLOCK_MHZ, CYCLE_NANOSECONDS, Engine, Setup};

use crate::common;
use crate::common::ladders::{in_logic, lone, model, with_every_coil_shown};
use crate::common::random_ladders::{Times, inputs, ladder_with};
use crate::random_charts::{charts_with, rare_resets};

const SCANS: u64 = 120;

/// Its own period, an odd one, or the shortest that it can keep.
fn at_some_period(text: &str, seed: u64) -> Project {
    let mut project = lone(text);
    project.set_backend(Backend::Logic);
    match seed % 6 {
        0 => project.set_scan(Scan::Every(Time(333_000))),
        1 => project.set_scan(Scan::Every(Time(17_250_000))),
        2 if project.axes().next().is_none() => {
            project.set_scan(Scan::Free);
            let link = compile_link(&with_every_coil_shown(&project), None, CLOCK_MHZ);
            let cycles = link.unwrap().unwrap().blueprint.period as u64;
            project.set_scan(Scan::Every(Time(cycles * CYCLE_NANOSECONDS)));
        }
        _ => {}
    }
    project
}

fn ladder(seed: u64, scans: u64, setup: &Setup) -> History {
    let times = if seed % 5 < 2 { Times::Fine } else { Times::Milliseconds };
    let project = at_some_period(&ladder_with(seed, times), seed);
    let inputs = inputs(&project, seed, scans);
    let shown = if seed % 6 > 3 { project.clone() } else { with_every_coil_shown(&project) };
    let history = in_logic(&shown, &inputs, setup);
    assert_eq!(history.outputs, model(&shown, &inputs).outputs, "seed {seed}");
    history
}

fn chart(seed: u64, text: &str, setup: &Setup) -> History {
    let project = with_every_coil_shown(&at_some_period(text, seed));
    in_logic(&project, &rare_resets(&project, seed, 2 * SCANS), setup)
}

#[test]
fn ladders_agree_with_the_model() {
    let seeds = 3 * common::seeds();
    let histories: Vec<_> = (0..seeds).map(|seed| ladder(seed, SCANS, &Setup::default())).collect();
    let changes: usize = histories.iter().map(|history| history.outputs.rows.len()).sum();
    let faults = histories.iter().filter(|history| !history.troubles.is_empty()).count() as u64;
    assert!(changes as u64 > 20 * seeds && (3..seeds / 2).contains(&faults), "{changes} {faults}");
}

#[test]
fn charts_agree_with_the_model() {
    let charts = [Times::Milliseconds, Times::Fine]
        .map(|times| charts_with(times).take(common::seeds() as usize / 2));
    let histories =
        charts.into_iter().flatten().map(|(seed, text)| chart(seed, &text, &Setup::default()));
    let changes: usize = histories.map(|history| history.outputs.rows.len()).sum();
    assert!(changes as u64 > 10 * common::seeds(), "{changes}");
}

#[test]
fn the_verilog_agrees_with_the_model() {
    let setup = Setup { engine: Engine::Verilator, ..Setup::default() };
    let has_fault = |seed: &u64| !ladder(*seed, SCANS, &Setup::default()).troubles.is_empty();
    for seed in (0..).filter(has_fault).take(2) {
        assert!(!ladder(seed, SCANS, &setup).troubles.is_empty());
    }
    let mut changes: usize = (0..4).map(|seed| ladder(seed, 3000, &setup).outputs.rows.len()).sum();
    for (seed, text) in charts_with(Times::Fine).take(2) {
        changes += chart(seed, &text, &setup).outputs.rows.len();
    }
    changes += ladder(3, 20, &Setup { engine: Engine::Icarus, ..setup }).outputs.rows.len();
    assert!(changes > 1000, "{changes}");
}
