//! Several stations on the flag bus.

use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_model::project::History;
use rulefab_sim::{CLOCK_MHZ, Engine, Pace, Setup};

use crate::common::projects::{self, changes, cycle, history, steps};

const NO_INPUTS: &str = "time_ns\n";

fn senders(history: &History) -> Vec<(u64, usize)> {
    history.transfers.iter().map(|sent| (cycle(sent.time), sent.sender)).collect()
}

fn troubles(history: &History) -> Vec<&str> {
    history.troubles.iter().map(|trouble| &*trouble.problem.message).collect()
}

#[test]
fn eight_stations_that_all_send_take_turns() {
    let programs = [2, 3, 4, 5, 6, 7, 8, 1].map(|to| format!("s: FSR F1 SET {to}\nJMP s"));
    let project = projects::parse(&programs, "");
    for engine in [Engine::Native, Engine::Verilator] {
        let setup = Setup { engine, ..Setup::default() };
        let inputs = projects::trace(&project, NO_INPUTS);
        let run = projects::run(&project, &inputs, 120, Pace::EveryCycle, &setup);
        assert_eq!(senders(&run), Vec::from_iter((0..40).map(|n| (2 + 3 * n, n as usize % 8))));
    }
}

#[test]
fn two_stations_that_send_to_each_other_both_get_through() {
    let programs = [2, 1].map(|to| format!("FSR F1 SET {to}\nAND F1 F1\nstop: JMP stop"));
    let project = projects::parse(&programs, "");
    for engine in [Engine::Native, Engine::Verilator] {
        let setup = Setup { engine, ..Setup::default() };
        let inputs = projects::trace(&project, NO_INPUTS);
        let run = projects::run(&project, &inputs, 10, Pace::EveryCycle, &setup);
        assert_eq!(steps(&run, 0), [(0, 0), (4, 1), (8, 2)]);
        assert_eq!(steps(&run, 1), [(0, 0), (7, 1), (10, 2)]);
    }
}

#[test]
fn a_remote_write_wins_over_a_local_one_in_the_same_cycle() {
    // The first writes take 4 and 3 cycles, so both last writes land in cycle 8.
    for (remote, local, expected) in [("SET", "RESET", vec![8]), ("RESET", "SET", vec![])] {
        let sender = format!("NOP\nNOP\nFSR F1 {remote} 2\nstop: JMP stop");
        let receiver = format!("FSR F4 SET 1\nNOP\nFSR F1 {local} SELF\nstop: JMP stop");
        assert_eq!(changes(&history(&[&sender, &receiver], NO_INPUTS, 30), "m2.F1"), expected);
    }
}

#[test]
fn a_write_that_nobody_answers_halts_its_sender_and_frees_the_bus() {
    let programs = ["OUTPUT x\nFSR F1 SET 9 -> x\nEND", "FSR F1 SET 1\nstop: JMP stop"];
    let run = history(&programs, NO_INPUTS, 100);
    assert_eq!(troubles(&run), ["bus time-out at 0.00004 ms: machine 9 does not answer"]);
    assert_eq!(steps(&run, 0), [(0, 0)]);
    assert_eq!(changes(&run, "m1.x"), [0, 5]);
    assert_eq!(changes(&run, "m1.F1"), [7]);
}

#[test]
fn stations_that_wait_for_each_other_are_reported_with_their_steps() {
    let programs = ["NOP\nAND F1 F1\nFSR F2 SET 2\nEND", "w: CNT 2 F2\nFSR F1 SET 1\nEND", "END"];
    assert_eq!(
        troubles(&history(&programs, NO_INPUTS, 100)),
        [
            "deadlock: m1 waits for ever at step 1, `AND F1 F1`",
            "deadlock: m2 waits for ever at step 0, `w: CNT 2 F2`"
        ]
    );
}

#[test]
fn a_wait_that_an_input_or_a_timer_can_end_is_no_deadlock() {
    for first in ["OR F2 a", "TIM 1s"] {
        let other = format!("INPUT a\n{first}\nFSR F1 SET 1\nEND");
        let run = history(&["AND F1 F1\nFSR F2 SET 2\nEND", &other], NO_INPUTS, 100);
        assert_eq!(run.troubles, []);
    }
}

#[test]
fn a_rule_controller_reads_its_flags_and_writes_those_of_others() {
    let rules = "INPUT F2 MEANS it is urgent
        OUTPUT SET F3 OF MACHINE 1 MEANS hurry\nOUTPUT SET F4 OF MACHINE 1 MEANS go
        OUTPUT RESET F1 OF SELF MEANS take note
        GROUP g WHEN F1
        IF it is urgent THEN COMMAND hurry
        IF NOT it is urgent THEN COMMAND go AND COMMAND take note";
    let asks = "TIM 20us\nFSR F1 SET 2\nAND F4 F4\nFSR F2 SET 2\nTIM 1us\nFSR F1 SET 2\nAND F3 F3
        stop: JMP stop";
    let run = history(&[asks, rules], NO_INPUTS, 4000);
    let project = projects::parse(&[asks, rules], "");
    assert_eq!(
        Vec::from_iter(run.transfers.iter().map(|sent| sent.describe(&project))),
        ["set m2.F1", "set m1.F4", "set m2.F2", "set m2.F1", "set m1.F3"]
    );
    assert_eq!(run.last_steps[0], Some(7));
}

#[test]
fn the_worst_case_of_a_decision_covers_its_writes_on_a_crowded_bus() {
    let outputs = (1..=8).map(|to| format!("OUTPUT SET F2 OF MACHINE {to} MEANS tell <{to}>\n"));
    let commands = Vec::from_iter((1..=8).map(|to| format!("COMMAND tell <{to}>"))).join(" AND ");
    let rules =
        format!("{}FACT so\nGROUP g WHEN go IF so THEN {commands}", String::from_iter(outputs));
    let mut programs = vec!["s: FSR F1 SET 9\nJMP s".to_owned(); 8];
    programs.push(rules);
    let project = projects::parse(&programs, "");
    let inputs = projects::trace(&project, "time_us,m9.go\n10,1");
    let run = projects::run(&project, &inputs, 2000, Pace::SkipWaits, &Setup::default());
    let written = Vec::from_iter(senders(&run).into_iter().filter(|sent| sent.1 == 8));
    let compiled = compile_project(&project, &Options::default(), CLOCK_MHZ).unwrap();
    let bound = compiled.controllers[8].as_ref().unwrap().worst_cases[0].decision;
    assert_eq!(written.len(), 8);
    assert!(written[7].0 - 1000 <= bound, "{written:?} {bound}");
}
