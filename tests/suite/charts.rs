//! What a chart does, scan by scan: by its own meaning, as a ladder, on the hardware, and converted.

use std::fs;

use rulefab_lang::ladder::{Coil, Kind};
use rulefab_lang::project::Program;
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{Source, Time};
use rulefab_sim::{Engine, Setup};

use crate::common::ladders::{gives, hardware, inputs, lone, parse, period, wave};
use crate::common::{self, Sandbox, project};

/// With a scan every 10 ms.
fn chart(steps: &str) -> String {
    format!("#\nSCAN 10ms INPUT a, b, c DEVICE x, y FLAG f TIMER t 20ms\n{steps}")
}

#[track_caller]
fn check(steps: &str, given: &str, expected: &str) {
    gives(&chart(steps), given, expected);
}

#[test]
fn one_sensor_means_two_things_at_two_times() {
    check(
        "WHEN a DO x ON WHEN b DO x OFF WHEN a DO y ON WHEN NOT a DO y OFF",
        "a 01000110011\n b 10010000000",
        "x 01100000011\n y 00000110000",
    );
}

#[test]
fn a_thread_takes_one_step_in_a_scan_and_a_scan_to_come_round() {
    check(
        "WHEN a DO x ON WHEN x DO x OFF, y ON WHEN a DO y OFF",
        "a 11111111",
        "x 10001000\n y 01000100",
    );
}

#[test]
fn all_of_one_alternative_must_hold() {
    check(
        "WHEN a AND NOT b OR c DO x ON WHEN x DO x OFF",
        "a 110000\n b 100000\n c 000010",
        "x 010010",
    );
}

#[test]
fn a_timer_counts_from_the_next_scan_and_starts_afresh() {
    check(
        "WHEN a DO RUN t, x ON WHEN t DO RUN t, x OFF WHEN t DO y ON",
        "a 10000000",
        "x 11100000\n y 00000011",
    );
}

#[test]
fn threads_run_side_by_side_and_the_join_waits_for_all() {
    check(
        "FORK THREAD WHEN a DO x ON, f ON THREAD WHEN b DO y ON WHEN f JOIN DO x OFF, y OFF, f OFF",
        "a 00010010000\n b 01000001100",
        "x 00011000000\n y 01111001111",
    );
}

#[test]
fn the_first_case_whose_event_comes_is_taken() {
    check(
        "CHOOSE CASE WHEN a DO x ON WHEN c DO x OFF CASE WHEN b DO y ON END DO y OFF",
        "a 0100000001\n b 0110001000\n c 0001000000",
        "x 0110000001\n y 0000001000",
    );
    check(
        "CHOOSE CASE WHEN a DO x ON CASE DO y ON END WHEN b DO x OFF, y OFF",
        "a 01001\n b 00100",
        "x 00001\n y 11000",
    );
}

#[test]
fn loops_count_or_test_and_nest() {
    check(
        "WHEN a REPEAT 2 TIMES DO x ON WHEN x DO x OFF END DO y ON",
        "a 100000000",
        "x 010010000\n y 000000011",
    );
    check(
        "REPEAT REPEAT 1 TIMES DO x ON END DO x OFF UNTIL b DO y ON WHEN c",
        "b 0100000100",
        "x 1100110000\n y 0000000011",
    );
}

#[test]
fn a_broken_condition_halts_until_reset() {
    check(
        "WHEN a DO x ON WHEN b IF NOT f IF c DO y ON",
        "a 1000011\n b 0101100\n c 0001100\n reset 0000110",
        "x 1111001\n y 0000000\n fault 0111000\n fault_mark 0222000",
    );
    check("WHEN a WHILE NOT b DO x ON", "a 0011\n b 0100", "x 0000\n fault_mark 0111");
}

#[test]
fn an_event_in_the_last_scan_of_its_time_is_in_time() {
    let steps = "DO x ON WHEN a WITHIN 20ms DO y ON WHEN b";
    check(steps, "a 00010", "y 00011\n fault 00000");
    check(steps, "a 00001", "y 00000\n fault 00011");
}

#[test]
fn a_fault_in_one_thread_stops_the_actions_of_all() {
    check(
        "FORK THREAD WHEN a DO x ON THREAD WHEN a IF b DO y ON JOIN",
        "a 011",
        "x 000\n y 000\n fault 011",
    );
}

#[test]
fn safe_states_are_taken_in_the_scan_of_the_fault_and_the_rest_keep_theirs() {
    check(
        "DEVICE ram SAFE OFF DEVICE horn SAFE ON FLAG free SAFE OFF STARTS ON
        WHEN a DO ram ON, x ON WHEN b WHILE NOT c",
        "a 1000001\n c 0010000\n reset 0000100",
        "ram 1100001\n horn 0011000\n free 1100111\n x 1111001\n fault 0011000",
    );
    check(
        "DEVICE ram SAFE OFF FORK THREAD WHEN a DO ram ON THREAD WHEN b WITHIN 20ms JOIN",
        "a 0010",
        "ram 0000\n fault 0011",
    );
}

#[test]
fn a_latch_keeps_a_press_that_comes_while_the_chart_is_busy() {
    check(
        "FLAG asked LATCHES a WHEN b WHEN asked DO asked OFF, x ON",
        "a 010000\n b 000100",
        "asked 011100\n x 000011",
    );
}

#[test]
fn a_latch_counts_a_long_press_once_and_outlasts_an_order_of_the_same_scan() {
    let steps = "DEVICE lamp LATCHES a WHEN lamp AND b DO lamp OFF";
    check(steps, "a 111111\n b 111111", "lamp 100000");
    check(steps, "a 10100\n b 00101", "lamp 11110");
}

#[test]
fn a_latch_rests_in_a_fault_and_a_reset() {
    check(
        "DEVICE lamp LATCHES a WHEN b IF c",
        "a 0101110\n b 1000000\n reset 0001100",
        "lamp 0000011\n fault 1110000",
    );
}

#[test]
fn safe_and_latches_are_still_names() {
    gives(
        "#\nSCAN 10ms INPUT safe DEVICE latches safe: WHEN safe DO latches ON WHEN NOT safe",
        "safe 010",
        "latches 011",
    );
    check("DEVICE z latches: WHEN a DO z ON", "a 01", "z 01");
}

#[test]
fn a_timed_step_lasts_its_time_in_whole_scans_and_one_more() {
    for (time, expected) in [("30ms", "x 111100"), ("21ms", "x 111100"), ("20ms", "x 111000")] {
        let steps = format!("TIMER u {time} WHEN a DO x ON, RUN u WHEN u DO x OFF");
        check(&steps, "a 100000", expected);
    }
}

const TABLE: &str = "#\nSCAN 1ms INPUT a, b MOTOR m RATE 2000 POSITIONS home -1, far 2\n\
    WHEN a DO m TO far WHEN m AT far WHILE NOT b DO m TO home WHEN m AT home";

/// The times in microseconds at which the signal changes, and its values.
fn changes(given: &str, engine: Engine, name: &str) -> Vec<(u64, i32)> {
    let project = lone(TABLE);
    let outputs =
        hardware(&project, &inputs(&project, given), 1, &Setup { engine, ..Setup::default() })
            .outputs;
    let column = outputs.signals.iter().position(|signal| signal == name).unwrap();
    let runs = outputs.rows.chunk_by(|a, b| a.values[column] == b.values[column]);
    runs.skip(1).map(|rows| (rows[0].time.0 / 1000, rows[0].values[column])).collect()
}

#[test]
fn a_motor_steps_to_its_position_and_reports_it() {
    let given = "a 100000000";
    for engine in [Engine::Native, Engine::Icarus] {
        let steps = changes(given, engine, "m_step")
            .into_iter()
            .filter(|&(_, level)| level == 1)
            .map(|(time, _)| time);
        assert_eq!(Vec::from_iter(steps), [1500, 2000, 2500, 4500, 5000, 5500]);
    }
    assert_eq!(changes(given, Engine::Native, "m_dir"), [(1250, 1), (4250, 0)]);
    assert_eq!(changes(given, Engine::Native, "m_at_far"), [(3000, 1), (4000, 0)]);
    assert_eq!(changes(given, Engine::Native, "m_at_home"), [(1000, 0), (6000, 1)]);
}

#[test]
fn a_fault_stops_a_motor_where_it_is_and_a_reset_takes_it_home() {
    let given = "a 1000000000\n b 0100000000\n reset 0000010000";
    assert_eq!(
        changes(given, Engine::Native, "m_position"),
        [(1500, 0), (2000, 1), (6500, 0), (7000, -1)]
    );
}

#[test]
fn a_ladder_that_departs_from_its_chart_is_a_mismatch() {
    let mut project = lone(&chart("WHEN a DO x ON"));
    let Program::Ladder(linked) = &mut project.stations[0].program else { panic!() };
    let action = linked
        .ladder
        .rungs
        .iter_mut()
        .find(|rung| rung.comment.ends_with(": x ON") && !rung.comment.contains("WHEN"))
        .unwrap();
    let Kind::Coil(_, coil) = &mut action.elements[1].kind else { panic!() };
    *coil = Coil::Reset;
    let trouble = common::ladders::model(&project, &inputs(&project, "a 01")).disagreement.unwrap();
    assert_eq!(
        trouble.problem.message,
        "mismatch: at 10 ms, x is 0 in the ladder and 1 in the chart"
    );
}

fn press() -> String {
    project("examples/press/press.chart").display().to_string()
}

#[test]
fn the_ladder_has_four_sections_and_each_rung_names_its_line() {
    let text = fs::read_to_string(press()).unwrap();
    let rungs = parse(&text).rungs;
    let headings = rungs
        .iter()
        .flat_map(|rung| rung.comment.lines())
        .filter(|line| line.starts_with("SECTION"));
    assert_eq!(String::from_iter(headings.map(|it| &it[8..9])), "1234");
    assert!(rungs.iter().all(|rung| rung.comment.lines().last().unwrap().starts_with("line ")));
    let line = 1 + text.lines().position(|line| line.contains("WHEN pressure")).unwrap();
    assert!(
        rungs.iter().any(|rung| rung.comment == format!("line {line}: WHEN pressure WITHIN 1s"))
    );
    assert!(parse(&text).variables.iter().any(|it| it.name == "step3_1"));
}

#[test]
fn the_press_its_listing_and_its_xml_give_one_trace() {
    let (sandbox, inputs) = (Sandbox::with(&[]), project("examples/press/inputs.csv"));
    for converted in ["p.lad", "p.xml"] {
        sandbox.run(&["convert", &press(), "-o", converted]).succeeds();
    }
    let trace = |verb, program: &str| {
        let finished = sandbox
            .run(&[verb, program, "--inputs", inputs.to_str().unwrap(), "--trace", "t.csv"])
            .succeeds();
        assert!(!finished.err.contains("warning"), "{}", finished.err);
        assert_eq!(
            (finished.out.matches("feeder off").count(), finished.out.matches("fault").count()),
            (3, 0)
        );
        sandbox.read("t.csv")
    };
    let expected = trace("run", &press());
    assert!(
        expected.starts_with("time_ms,fault,fault_mark,feeder,")
            && expected.contains(",table_step,")
    );
    for program in [&*press(), "p.lad", "p.xml"] {
        assert!(trace("sim", program) == expected, "{program}");
    }
}

#[test]
fn each_stuck_sensor_halts_the_press_at_its_mark() {
    let (sandbox, file) = (Sandbox::with(&[]), project("examples/press/project.toml"));
    // Each sensor sticks at power-on, and at a moment in the first cycle.
    for (fault, mark) in [
        ("guard=off", 1),
        ("guard=off@1s", 13),
        ("guard=off@1200ms", 13),
        ("work=on", 1),
        ("work=off", 3),
        ("work=on@1s", 12),
        ("clamped=on", 2),
        ("clamped=off", 4),
        ("clamped=on@1s", 10),
        ("unclamped=off", 1),
        ("unclamped=on", 4),
        ("unclamped=off@1s", 10),
        ("ram_down=on", 2),
        ("ram_down=off", 7),
        ("ram_down=on@1200ms", 8),
        ("ram_up=off", 1),
        ("ram_up=on", 7),
        ("ram_up=off@1s", 8),
        ("pressure=on", 2),
        ("pressure=off", 6),
        ("pressure=on@1s", 9),
        ("ram=slow", 7),
        ("clamp=stop", 4),
    ] {
        let arguments = [
            "sim",
            file.to_str().unwrap(),
            "--until",
            "5s",
            "--fault",
            fault,
            "--trace",
            "t.csv",
            "--json",
        ];
        let json =
            sandbox.run(&[&arguments[..], &["--engine", "verilator"]].concat()).succeeds().json();
        let [halt] = &json["halts"].as_array().unwrap()[..] else { panic!("{fault}: {json}") };
        assert_eq!(halt["mark"], mark, "{fault}");

        let trace = sandbox.read("t.csv");
        let cells = |line: &'_ str| line.split(',').map(String::from).collect::<Vec<_>>();
        let (header, rows) = (
            cells(trace.lines().next().unwrap()),
            Vec::from_iter(trace.lines().skip(1).map(cells)),
        );
        let halted =
            rows.iter().position(|row| row[0].parse::<f64>().unwrap() == halt["time_ms"]).unwrap();
        for name in ["feeder", "clamp", "pump", "ram", "pressed", "table_target", "table_position"]
        {
            let column =
                header.iter().position(|column| *column == format!("press.{name}")).unwrap();
            let is_safe_off = ["pump", "ram"].contains(&name);
            let expected = if is_safe_off { "0" } else { &rows[halted - 1][column] };
            assert!(rows[halted..].iter().all(|row| row[column] == expected), "{fault}: {name}");
        }
    }
}

#[test]
fn the_press_stops_in_whichever_scan_of_its_cycle_the_guard_opens() {
    let press = lone(&fs::read_to_string(press()).unwrap());
    let text = fs::read_to_string(project("examples/press/inputs.csv")).unwrap();
    let (recorded, _) =
        Trace::read(&Source::new("inputs.csv", text), &press.input_signals()).unwrap();
    let guard = recorded.signals.iter().position(|name| name == "guard").unwrap();
    let scan_time = period(&press);
    // The first cycle begins at 100 ms and ends at 2,845 ms.
    for opened in 21..=569 {
        let rows = (0..opened + 3).map(|scan| {
            let time = Time(scan as u64 * scan_time.0);
            let mut values =
                recorded.rows.iter().rfind(|row| row.time <= time).unwrap().values.clone();
            values[guard] = (scan != opened).into();
            Moment { time, values }
        });
        let inputs = Trace { signals: recorded.signals.clone(), rows: rows.collect() };
        let outputs = common::ladders::model(&press, &inputs).outputs;
        let levels = |name| wave(&outputs, name, scan_time, opened + 3).split_off(opened);
        assert_eq!(
            ["fault", "ram", "pump", "table_run"].map(levels),
            [[1; 3], [0; 3], [0; 3], [0; 3]],
            "scan {opened}"
        );
    }
}

#[test]
fn the_factory_lifts_its_ram_from_a_work_that_comes_loose() {
    let text = fs::read_to_string(project("examples/factory/press.chart")).unwrap();
    gives(&text, "work 1111\n clamped 0110\n ram_up 1100", "ram 0110\n clamp 1111\n fault 0001");
}

#[test]
fn the_press_runs_against_its_plant_and_says_what_failed() {
    let (sandbox, file) =
        (Sandbox::with(&[]), project("examples/press/project.toml").display().to_string());
    let healthy = sandbox.run(&["sim", &file, "--seed", "7"]).succeeds().out;
    assert!(healthy.matches("feeder off").count() == 3 && !healthy.contains("fault"), "{healthy}");
    let broken = sandbox.run(&["run", &file, "--fault", "pressure=off"]).succeeds().out;
    assert!(broken.contains("halted by mark 6, the time-out at line 36: WITHIN 1s"), "{broken}");
}

#[test]
fn the_drawing_notes_safe_states_and_latches() {
    let sandbox = Sandbox::with(&[("p.chart", &chart("DEVICE z SAFE ON LATCHES a OR b WHEN z"))]);
    sandbox.run(&["draw", "p.chart", "-o", "p.svg"]).succeeds();
    assert!(sandbox.read("p.svg").contains(">SAFE ON, LATCHES a OR b<"));
}
