//! Projects for tests: given ones, and random ones.

use fastrand::Rng;
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_lang::project::Project;
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{Source, Time};
use rulefab_model::project::History;
use rulefab_sim::Scenario;
use rulefab_sim::project::simulate;
use rulefab_sim::{CLOCK_MHZ, CYCLE_NANOSECONDS, Pace, Setup};

/// The controllers are `m1`, `m2` and so on, with those machine numbers. `more` is TOML.
pub fn parse(programs: &[impl AsRef<str>], more: &str) -> Project {
    let controllers = programs.iter().enumerate().map(|(at, text)| {
        let kind = if text.as_ref().contains("GROUP") { "rules" } else { "steps" };
        format!("{{ name = 'm{0}', machine = {0}, program = '{at}.{kind}' }},", at + 1)
    });
    let text = format!("version = 1\ncontrollers = [{}]\n{more}", String::from_iter(controllers));
    let read = |name: &str| {
        let at: usize = name.split('.').next().unwrap().parse().unwrap();
        Ok(Source::new(name, programs[at].as_ref()))
    };
    Project::parse(Source::new("test.toml", text), &read).unwrap_or_else(|error| panic!("{error}"))
}

pub fn trace(project: &Project, csv: &str) -> Trace {
    Trace::read(&Source::new("test.csv", csv), &project.input_signals()).unwrap().0
}

/// Simulates, and requires that the hardware does what the model says in every cycle.
#[track_caller]
pub fn run(project: &Project, inputs: &Trace, cycles: u64, pace: Pace, setup: &Setup) -> History {
    let compiled = compile_project(project, &Options::default(), CLOCK_MHZ).unwrap();
    let until = Some(Time(cycles * CYCLE_NANOSECONDS));
    let run = simulate(project, &compiled, Scenario::new(inputs, until), pace, setup).unwrap();
    let texts: Vec<_> =
        project.stations.iter().map(|station| &*station.program.source().text).collect();
    assert_eq!(run.mismatches().next(), None, "{}", texts.join("---\n"));
    run.history
}

/// Runs step programs on the native engine.
#[track_caller]
pub fn history(programs: &[&str], csv: &str, cycles: u64) -> History {
    let project = parse(programs, "");
    run(&project, &trace(&project, csv), cycles, Pace::SkipWaits, &Setup::default())
}

pub fn cycle(time: Time) -> u64 {
    time.0 / CYCLE_NANOSECONDS
}

/// The cycle in which each step began, and the step.
pub fn steps(history: &History, station: usize) -> Vec<(u64, usize)> {
    history.steps[station].iter().map(|start| (cycle(start.time), start.step)).collect()
}

/// The cycles in which a signal changed. All are off before cycle 0.
pub fn changes(history: &History, signal: &str) -> Vec<u64> {
    let column = history.outputs.signals.iter().position(|name| name == signal).unwrap();
    let mut level = 0;
    let rows = history.outputs.rows.iter();
    let changed = rows.filter(|row| std::mem::replace(&mut level, row.values[column]) != level);
    changed.map(|row| cycle(row.time)).collect()
}

/// Each core reads an output or a flag of another as its input `b`.
pub fn random(seed: u64, cores: usize) -> Project {
    let mut rng = Rng::with_seed(seed);
    let all_send_first = rng.bool();
    let programs: Vec<_> = (0..cores).map(|_| program(&mut rng, cores, all_send_first)).collect();
    let wires = (1..=cores).map(|to| {
        let (from, line) = (rng.usize(1..=cores), ["x", "y", "F2"][rng.usize(..3)]);
        format!("{{ from = 'm{from}.{line}', to = 'm{to}.b' }},")
    });
    parse(&programs, &format!("wires = [{}]", String::from_iter(wires)))
}

fn program(rng: &mut Rng, cores: usize, sends_first: bool) -> String {
    let length = rng.usize(1..20);
    let mut text = "INPUT a, b, c\nOUTPUT x, y, z\n".to_owned();
    for at in 0..length {
        let [a, b] = [(); 2].map(|()| {
            let name = ["a", "a", "c", "c", "c", "b", "F1", "F2", "F3", "F4"][rng.usize(..10)];
            format!("{}{name}", ["", "NOT "][rng.usize(..2)])
        });
        let operation = match if at == 0 && sends_first { 19 } else { rng.usize(..20) } {
            0 => ["NOP", "NOP", "END"][rng.usize(..3)].into(),
            1 => format!("JMP s{}", rng.usize(at + 1..=length)),
            2 => format!("AND a {b}"),
            3..=4 => format!("OR {a} {b}"),
            5 => format!("CNT {} {}", rng.usize(..4), if rng.bool() { "c" } else { &a }),
            6..=8 => format!("CJP s{} {a}", rng.usize(..=length)),
            9..=11 => format!("RPT {} s{}", rng.usize(..5), rng.usize(..=at)),
            12 => format!("TIM {}us", rng.usize(..3)),
            _ => {
                let machine = if rng.usize(..60) == 0 { 15 } else { rng.usize(1..=cores) };
                format!("FSR F{} {} {machine}", rng.usize(1..=4), ["SET", "RESET"][rng.usize(..2)])
            }
        };
        let outputs = ["", "-> x", "-> y", "-> x, z", "-> x, y, z"][rng.usize(..5)];
        text += &format!("s{at}: {operation} {outputs}\n");
    }
    text + &format!("s{length}: END\n")
}

/// Rows from one cycle to a few microseconds apart.
pub fn random_inputs(project: &Project, seed: u64, cycles: u64) -> Trace {
    let (mut rng, mut now, mut rows) = (Rng::with_seed(seed), 0, Vec::new());
    while now < cycles {
        let values = project.input_signals().iter().map(|line| rng.i32(line.range())).collect();
        rows.push(Moment { time: Time(now * CYCLE_NANOSECONDS), values });
        now += if rng.usize(..60) == 0 { rng.u64(1..500) } else { rng.u64(1..8) };
    }
    Trace { rows, signals: Vec::new() }
}
