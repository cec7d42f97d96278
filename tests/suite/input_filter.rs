//! A number on several pins is never seen half changed. Needs Icarus Verilog and Verilator.

use std::collections::BTreeSet;
use std::sync::Arc;

use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_hdl::CircuitBlock;
use rulefab_hdl::board::{BoardBlueprint, Fittings};
use rulefab_hdl::input_filter::{self, DELAY, Input, START_UP};
use rulefab_hdl::project::signal_port;
use rulefab_lang::project::Project;
use rulefab_sim::{Bench, Engine, PortId, Setup};
use rulefab_synth::Tool;

use crate::common::Sandbox;
use crate::common::board::{CLOCK_MHZ, fittings, lone};

const LADDER: &str = "SCAN 8us\nINPUT n : INT\nOUTPUT echo : INT\nLD P_On\nMOVE n => echo";
/// Of the ladder, in cycles.
const PERIOD: usize = 8 * CLOCK_MHZ as usize;
const RULES: &str = "INPUT n OF 4 BITS MEANS <n> is given\nOUTPUT echo OF 4 BITS MEANS say <n>
    GROUP g WHEN go\nIF <n> is given THEN COMMAND say <n>";
const INPUTS: [Input; 2] = [Input { name: "n", bits: 4 }, Input { name: "go", bits: 1 }];

enum Around {
    Board(Fittings),
    Core,
    /// The controllers as `sim` runs them, without a filter.
    Nothing,
}

/// A program that shows its input `n` on its output `echo`.
struct Echo {
    bench: Bench,
    project: Project,
    seen: BTreeSet<u32>,
}

impl Echo {
    fn new(program: &str, around: &Around, engine: Engine) -> Self {
        let project = lone(program);
        let compiled = compile_project(&project, &Options::default(), CLOCK_MHZ).unwrap();
        let design = match around {
            Around::Board(fittings) => {
                BoardBlueprint { payload: compiled.payload(&project), modbus: None }
                    .design(fittings)
            }
            Around::Core => compiled.blueprint.core(&project.pinned_signals()),
            Around::Nothing => compiled.blueprint.for_simulation(),
        };
        let mut bench = Bench::new(design, &Setup { engine, ..Setup::default() }).unwrap();
        if let Some(button) = bench.find_port("button") {
            bench.set(button, true);
        }
        let mut echo = Self { bench, project, seen: BTreeSet::new() };
        if let Some(reset) = echo.bench.find_port("reset") {
            echo.bench.set(reset, true);
            echo.hold(7, if matches!(around, Around::Core) { 1 } else { 4 });
            echo.bench.set(reset, false);
        }
        echo
    }

    fn port(&self, name: &str) -> PortId {
        let signal = self.project.signals.iter().position(|signal| signal.declared.name == name);
        self.bench.port(&signal_port(signal.unwrap()))
    }

    /// Gives the last `echo`.
    fn hold(&mut self, number: u32, cycles: usize) -> u32 {
        let (input, output) = (self.port("n"), self.port("echo"));
        self.bench.set(input, number);
        for _ in 0..cycles {
            self.bench.cycle().unwrap();
            self.seen.insert(self.bench.get(output));
        }
        self.bench.get(output)
    }
}

/// All that the ladder shows while 7 and 8 take turns, with the highest pin `skew` cycles early.
fn seen_at_every_phase(around: &Around, engine: Engine, skew: usize) -> Vec<u32> {
    let mut echo = Echo::new(LADDER, around, engine);
    assert_eq!(echo.hold(7, 1000), 7);
    echo.seen.clear();
    for _ in 0..PERIOD {
        // A round is one cycle longer than a whole number of scans.
        for (between, number, rest) in [(15, 8, 3 * PERIOD), (0, 7, 3 * PERIOD + 1)] {
            echo.hold(between, skew);
            assert_eq!(echo.hold(number, rest - skew), number);
        }
    }
    Vec::from_iter(echo.seen)
}

#[test]
fn skewed_pins_give_no_other_number_on_a_board_or_in_a_core() {
    for around in [Around::Board(fittings()), Around::Core] {
        assert_eq!(seen_at_every_phase(&around, Engine::Icarus, 2), [7, 8]);
        assert_eq!(seen_at_every_phase(&around, Engine::Native, 1), [7, 8]);
    }
}

#[test]
fn other_numbers_show_without_the_filter_and_beyond_its_skew() {
    assert_eq!(seen_at_every_phase(&Around::Nothing, Engine::Icarus, 1), [0, 7, 8, 15]);
    assert_eq!(seen_at_every_phase(&Around::Core, Engine::Native, 3), [0, 7, 8, 15]);
}

#[test]
fn the_switches_of_the_shield_hold_no_half_changed_number() {
    let around = Around::Board(Fittings { switches: vec![0], ..fittings() });
    assert_eq!(seen_at_every_phase(&around, Engine::Native, 2), [7, 8]);
}

#[test]
fn switches_are_still_read_between_their_discharges() {
    let around = Around::Board(Fittings { switches: vec![0], ..fittings() });
    let mut echo = Echo::new(LADDER, &around, Engine::Icarus);
    let (discharges, mut since) = (echo.bench.port("discharges"), 0);
    for _ in 0..1000 {
        since = if echo.bench.is_high(discharges) { 0 } else { since + 1 };
        // Only the reading eight cycles after a discharge gives 5.
        echo.hold(if (8..11).contains(&since) { 5 } else { 15 }, 1);
    }
    assert_eq!(Vec::from_iter(echo.seen), [0, 5]);
}

#[test]
fn the_debouncer_keeps_no_half_changed_number_from_the_end_of_reset() {
    let fittings = Fittings { debounce_cycles: Some(1000), ..fittings() };
    let end = fittings.reset_cycles;
    for change in end - 12..end + 2 {
        let mut echo = Echo::new(LADDER, &Around::Board(fittings.clone()), Engine::Native);
        echo.hold(7, change);
        echo.hold(15, 2);
        assert!([7, 8].contains(&echo.hold(8, 900)), "{change}: {:?}", echo.seen);
    }
}

#[test]
fn the_first_decision_and_each_trigger_have_the_number_that_came_with_them() {
    for around in [Around::Board(fittings()), Around::Core] {
        let mut echo = Echo::new(RULES, &around, Engine::Native);
        let go = echo.port("go");
        echo.bench.set(go, true);
        assert_eq!(echo.hold(7, 1500), 7);
        echo.bench.set(go, false);
        echo.hold(15, 2);
        // The trigger rises with the last pin, and the number stands no longer than it must.
        echo.bench.set(go, true);
        echo.hold(8, 3);
        assert_eq!(echo.hold(9, 1000), 8);
    }
}

/// The filter's outputs after each edge.
fn filtered(samples: impl IntoIterator<Item = [u32; 2]>) -> Vec<[u32; 2]> {
    let filter = CircuitBlock::new(Arc::new(input_filter::circuit(&INPUTS)));
    let mut bench = Bench::new(filter, &Setup::default()).unwrap();
    let outputs = samples.into_iter().map(|[number, bit]| {
        bench.set(bench.port("n"), number);
        bench.set(bench.port("go"), bit);
        bench.cycle().unwrap();
        ["n_filtered", "go_filtered"].map(|name| bench.get(bench.port(name)))
    });
    outputs.collect()
}

#[test]
fn numbers_and_bits_take_the_stated_delay() {
    let outputs = filtered([[7, 1]; DELAY]);
    assert_eq!(outputs[DELAY - 2..], [[0, 0], [7, 1]]);
}

#[test]
fn start_up_allows_for_a_change() {
    let numbers = [7, 7, 15, 15].into_iter().chain([8; START_UP]);
    let outputs = filtered(numbers.map(|number| [number, 0]));
    assert_eq!(outputs[START_UP - 2..START_UP], [[0, 0], [8, 0]]);
}

#[test]
fn a_number_that_keeps_changing_is_not_followed() {
    let numbers = [7; 3].into_iter().chain((0..30).map(|cycle| cycle / 2));
    let outputs = filtered(numbers.map(|number| [number, 0]));
    assert!(outputs[DELAY - 1..].iter().all(|output| output[0] == 7));
}

#[test]
fn any_names_give_verilog_without_warnings() {
    let names = ["n", "n_filtered", "n_steady", "clock", "wire", "a.b", "a_b", "弁"];
    let inputs = names.into_iter().zip([4, 1, 64].into_iter().cycle());
    let inputs = Vec::from_iter(inputs.map(|(name, bits)| Input { name, bits }));
    let verilog = input_filter::circuit(&inputs).verilog_module("filter");
    let sandbox = Sandbox::with(&[("filter.v", &verilog)]);
    Tool::VERILATOR.run(&sandbox.path(""), &["--lint-only", "-Wall", "filter.v"]).unwrap();
}

#[test]
fn only_a_design_with_a_number_on_pins_has_the_filter() {
    let project = "version = 1\ncontrollers = [{ name = 'c', machine = 1, program = 'p.lad' }]
        pins = { 'c.n' = 'modbus' }";
    let sandbox =
        Sandbox::with(&[("p.lad", LADDER), ("p.toml", project), ("bits.lad", "LD a\nOUT x")]);
    for (arguments, has_filter) in [
        ("verilog p.lad", true),
        ("verilog p.toml", false),
        ("verilog p.toml --core", true),
        ("verilog bits.lad", false),
        ("verilog bits.lad --core", false),
    ] {
        let verilog = sandbox.run(&Vec::from_iter(arguments.split(' '))).succeeds().out;
        assert_eq!(verilog.contains("$filter"), has_filter, "{arguments}");
    }
}

#[test]
fn check_and_the_header_count_the_filter_in_the_worst_case() {
    let compiled = compile_project(&lone(RULES), &Options::default(), 100).unwrap();
    let worst = compiled.controllers[0].as_ref().unwrap().worst_cases[0];
    let sandbox = Sandbox::with(&[("p.rules", RULES)]);
    let checked = sandbox.run(&["check", "p.rules"]).succeeds().out;
    let core = sandbox.run(&["verilog", "p.rules", "--core"]).succeeds().out;
    for bound in [worst.decision, worst.period, worst.queued] {
        let stated = format!(" {} cycles", bound + DELAY as u64);
        assert!(checked.contains(&stated) && core.contains(&stated), "{stated}\n{checked}");
    }
}

#[test]
fn a_core_reaches_the_response_time_of_its_header() {
    let mut echo = Echo::new(LADDER, &Around::Core, Engine::Native);
    echo.hold(7, 1000);
    let responses = (0..PERIOD).map(|phase| {
        echo.hold(7, 3 * PERIOD + phase);
        (1..1000).find(|_| echo.hold(8, 1) == 8).unwrap()
    });
    // The last cycle is for a change at the very edge, which a register may miss.
    let stated = format!("at most {} cycles", responses.max().unwrap() + 1);
    // The same period in cycles, at a clock that a core can have.
    let sandbox = Sandbox::with(&[("p.lad", &LADDER.replace("8us", "2us"))]);
    let core = sandbox.run(&["verilog", "p.lad", "--core", "--clock", "16"]).succeeds().out;
    assert!(core.contains(&stated), "{stated}");
}
