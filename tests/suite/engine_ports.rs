//! The engine's promises at its ports, and the comparison that guards them.

use rulefab_compile::rules::Size;
use rulefab_hdl::rules::{Fault, RulePins, ScanOp, StepOp};
use rulefab_sim::rules::{BytePorts, Decision, Verdict};
use rulefab_sim::{Bench, Engine, Setup};

use crate::common::{self, Case, options};

fn dispatch() -> Case {
    Case::workload("dispatch", &options(2, &[]))
}

fn verdict(case: &Case) -> Verdict {
    case.decide(&mut case.driver(Engine::Native), &case.facts).1
}

#[test]
fn a_corrupted_step_is_a_mismatch() {
    let mut case = dispatch();
    let negation =
        case.compiled.image.instructions.iter_mut().find(|step| step.op == StepOp::Absent).unwrap();
    negation.op = StepOp::Exists;
    let Verdict::Mismatch(problem) = verdict(&case) else { panic!("no mismatch") };
    assert!(problem.message.contains("the hardware has carry("), "{problem:?}");
}

#[test]
fn a_corrupted_scan_is_a_mismatch() {
    let mut case = dispatch();
    case.compiled.image.sweeps.iter_mut().find(|scan| scan.op == ScanOp::All).unwrap().op =
        ScanOp::Wait;
    let Verdict::Mismatch(problem) = verdict(&case) else { panic!("no mismatch") };
    assert!(problem.message.contains("the model has carry("), "{problem:?}");
}

#[test]
fn duplicate_input_facts_are_dropped() {
    let case = Case::workload("dispatch", &options(4, &[(Size::Rows, 400)]));
    let beats = case.compiled.encode(&case.facts).unwrap();
    let many: Vec<_> = beats.iter().flat_map(|beat| vec![beat.clone(); 9]).collect();
    let decision = case.driver(Engine::Native).decide(&many).unwrap();
    assert_eq!((decision.fault, decision.results.len()), (Fault::None, 16));
}

#[test]
fn a_table_holds_exactly_its_size() {
    let program = common::parse(".decl a(x: number) .output a\na(1). a(x + 1) :- a(x), x < 20.");
    let fault = |size, rows| {
        let case = Case::new(program.clone(), vec![[].into()], &options(2, &[(size, rows)]));
        case.decide(&mut case.driver(Engine::Native), &case.facts).0.fault
    };
    assert_eq!([fault(Size::Rows, 20), fault(Size::Rows, 19)], [Fault::None, Fault::RowsFull]);
    assert_eq!([fault(Size::Facts, 20), fault(Size::Facts, 19)], [Fault::None, Fault::FactsFull]);
}

#[test]
fn a_reset_at_any_moment_leaves_nothing_behind() {
    let case = dispatch();
    let beats = case.compiled.encode(&case.facts).unwrap();
    let mut driver = case.driver(Engine::Native);
    for moment in (1..1100).step_by(23) {
        driver.deadline = driver.bench.cycles() + moment;
        let _ = driver.decide(&beats[1..]);
        driver.deadline = u64::MAX;
        driver.reset().unwrap();
        assert!(
            matches!(case.decide(&mut driver, &case.facts).1, Verdict::Matches(_)),
            "after {moment} cycles"
        );
    }
}

fn host(case: &Case) -> BytePorts {
    let design = RulePins::new(&case.compiled.sizes, &case.compiled.image);
    let mut host =
        BytePorts::new(Bench::new(design, &Setup::default()).unwrap(), &case.compiled.sizes);
    reset(&mut host);
    host
}

fn reset(host: &mut BytePorts) {
    for level in [true, false] {
        host.bench.set(host.bench.port("reset"), level);
        for _ in 0..5 {
            host.bench.cycle().unwrap();
        }
    }
}

#[test]
fn the_byte_ports_carry_a_decision_after_a_reset_drops_half_a_beat() {
    let case = dispatch();
    let mut host = host(&case);
    host.send_byte(0xff).unwrap();
    reset(&mut host);
    let Decision { mut results, fault, .. } =
        host.decide(&case.compiled.encode(&case.facts).unwrap()).unwrap();
    let mut expected = case.decide(&mut case.driver(Engine::Native), &case.facts).0.results;
    results.sort();
    expected.sort();
    assert_eq!((results, fault), (expected, Fault::None));
}

#[test]
fn the_byte_ports_and_the_leds_show_a_fault() {
    let case = Case::workload("dispatch", &options(2, &[(Size::Rows, 30)]));
    let mut host = host(&case);
    let decision = host.decide(&case.compiled.encode(&case.facts).unwrap()).unwrap();
    assert_eq!((decision.results, decision.fault), (vec![], Fault::RowsFull));
    assert_eq!(host.bench.get(host.bench.port("leds")) >> 2, Fault::RowsFull as u32);
}
