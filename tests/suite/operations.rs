//! Each operation of a step program, to the cycle. The hardware and the model both run.
//!
//! A cycle is 10 ns. An input is seen 2 cycles after it changes, and the next step begins 3 cycles
//! after a condition is seen to hold.

use crate::common::projects::{changes, history, steps};

const NO_INPUTS: &str = "time_ns\n";

/// When each step began, in the first `cycles`.
fn begun(program: &str, csv: &str, cycles: u64) -> Vec<(u64, usize)> {
    steps(&history(&[program], csv, cycles), 0)
}

/// The steps in the order in which they ran, before the program parks at its last.
fn order(program: &str, csv: &str) -> Vec<usize> {
    let begun = begun(&format!("{program}\nstop: JMP stop"), csv, 400);
    let last = begun.last().unwrap().1;
    begun.into_iter().map(|(_, step)| step).take_while(|&step| step != last).collect()
}

/// The cycle in which the program left its first step.
fn left(first: &str, csv: &str) -> Option<u64> {
    let program = format!("INPUT a, b\n{first}\nstop: JMP stop");
    begun(&program, &format!("time_ns,m1.a,m1.b\n{csv}"), 1000).get(1).map(|step| step.0)
}

#[test]
fn nop_end_and_jmp_leave_at_once() {
    let program = "NOP\nJMP on\nNOP\non: END\nJMP on";
    assert_eq!(begun(program, NO_INPUTS, 13), [(0, 0), (3, 1), (6, 3), (9, 0), (12, 1)]);
}

#[test]
fn no_step_that_need_not_wait_takes_more_than_3_cycles() {
    let program = "NOP\nJMP s\ns: AND NOT F1 NOT F2\nOR F1 NOT F2\nCNT 0 F1\nCJP t NOT F1
        t: CJP s F1\nu: RPT 2 u\nTIM 0us\nFSR F3 SET SELF\nFSR F4 SET 1\nEND";
    let order = [0, 1, 2, 3, 4, 5, 6, 7, 7, 8, 9, 10, 11, 0];
    assert_eq!(begun(program, NO_INPUTS, 40), Vec::from_iter((0..).step_by(3).zip(order)));
}

#[test]
fn outputs_are_on_for_as_long_as_their_steps_last() {
    let run = history(&["OUTPUT x, y\nNOP -> x\nTIM 1us -> x, y\nNOP -> y\nEND"], NO_INPUTS, 110);
    assert_eq!(changes(&run, "m1.x"), [0, 103, 109]);
    assert_eq!(changes(&run, "m1.y"), [3, 106]);
}

#[test]
fn and_needs_both_together() {
    assert_eq!(left("AND a b", "100,1,0\n200,0,1\n300,0,0"), None);
    assert_eq!(left("AND a b", "100,1,0\n200,1,1\n210,0,1"), Some(25));
    assert_eq!(left("AND a NOT b", "100,1,1\n200,1,0"), Some(25));
}

#[test]
fn or_needs_either() {
    assert_eq!(left("OR a b", "100,0,0"), None);
    assert_eq!(left("OR a b", "100,1,0\n110,0,0"), Some(15));
    assert_eq!(left("OR a b", "100,0,1"), Some(15));
}

#[test]
fn cnt_counts_rises() {
    let three = "100,1,0\n110,0,0\n120,1,0\n500,0,0\n900,1,0";
    let counts = [0, 1, 2, 3, 4].map(|count| left(&format!("CNT {count} a"), three));
    assert_eq!(counts, [Some(3), Some(15), Some(17), Some(95), None]);
    assert_eq!(left("CNT 1 NOT a", three), Some(16));
}

#[test]
fn cnt_ignores_a_signal_that_is_on_when_it_begins_and_starts_from_0_each_time() {
    let csv = "time_ns,m1.a\n100,1\n300,0\n400,1\n500,0\n600,1\n700,0\n800,1\n850,0\n900,1";
    let program = "INPUT a\nAND a a\nagain: CNT 2 a\nJMP again";
    assert_eq!(begun(program, csv, 96), [(0, 0), (15, 1), (65, 2), (68, 1), (95, 2)]);
}

#[test]
fn cjp_jumps_only_if_its_operand_is_on() {
    let program = "INPUT a\nNOP\nCJP over a\nNOP\nover: NOP";
    assert_eq!(order(program, "time_ns,m1.a\n0,1"), [0, 1, 3]);
    assert_eq!(order(program, "time_ns,m1.a\n0,0"), [0, 1, 2, 3]);
}

#[test]
fn rpt_runs_its_steps_so_many_times_and_at_least_once() {
    for (count, runs) in [(0, 1), (1, 1), (2, 2), (3, 3), (17, 17)] {
        assert_eq!(order(&format!("s: NOP\nRPT {count} s"), NO_INPUTS), [0, 1].repeat(runs));
    }
}

#[test]
fn nested_repeats_multiply() {
    let once = [&[0], &[1, 2, 1, 2, 3].repeat(3)[..], &[4]].concat();
    let program = "outer: NOP\ninner: NOP\nRPT 2 inner\nRPT 3 inner\nRPT 2 outer";
    assert_eq!(order(program, NO_INPUTS), once.repeat(2));
}

#[test]
fn a_repeat_that_is_left_starts_its_count_again() {
    let program = "s: CJP out F1\nCJP last F2\nFSR F1 SET SELF\nlast: RPT 2 s\nJMP stop
        out: FSR F1 RESET SELF\nFSR F2 SET SELF\nJMP s";
    assert_eq!(order(program, NO_INPUTS), [0, 1, 2, 3, 0, 5, 6, 7, 0, 1, 3, 0, 1, 3, 4]);
}

#[test]
fn tim_lasts_exactly_its_time() {
    let times =
        [("0s", 3), ("1us", 100), ("2 us", 200), ("0.5ms", 50_000), ("4294s", 429_400_000_000)];
    for (time, cycles) in times {
        let program = format!("NOP\nTIM {time}\nAND F1 F1\nEND");
        assert_eq!(begun(&program, NO_INPUTS, cycles + 500), [(0, 0), (3, 1), (3 + cycles, 2)]);
    }
}

#[test]
fn fsr_on_the_own_machine_stays_off_the_bus() {
    let run =
        history(&["FSR F2 SET SELF\nAND F2 F2\nFSR F2 RESET 1\nstop: JMP stop"], NO_INPUTS, 10);
    assert_eq!(steps(&run, 0), [(0, 0), (3, 1), (6, 2), (9, 3)]);
    assert_eq!(changes(&run, "m1.F2"), [1, 7]);
    assert_eq!(run.transfers, []);
}

#[test]
fn fsr_on_a_free_bus_takes_4_cycles() {
    let run = history(&["FSR F1 SET 2\nFSR F1 RESET 2\nstop: JMP stop", "END"], NO_INPUTS, 9);
    assert_eq!(steps(&run, 0), [(0, 0), (4, 1), (8, 2)]);
    assert_eq!(changes(&run, "m2.F1"), [2, 6]);
}

#[test]
fn a_flag_ends_a_wait_whether_it_is_set_before_or_during_it() {
    // The flag is on from cycle 5 + 3 * nops, and the wait begins in cycle 6 or 7.
    for (before, begins) in [("NOP\nNOP", 6), ("FSR F4 SET 1\nNOP", 7)] {
        for nops in 0..4 {
            let sender = format!("NOP\n{}FSR F1 SET 2\nstop: JMP stop", "NOP\n".repeat(nops));
            let waiter = format!("{before}\nAND F1 F1\nstop: JMP stop");
            let run = history(&[&sender, &waiter], NO_INPUTS, 30);
            assert_eq!(steps(&run, 1)[3], ((5 + 3 * nops as u64).max(begins) + 3, 3));
        }
    }
}
