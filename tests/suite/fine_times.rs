//! Times and scan periods below a millisecond, on the model.

use rulefab_export::Format;
use rulefab_lang::Time;
use rulefab_lang::ladder::Scan;
use rulefab_lang::trace::{Moment, Trace};

use crate::common::ladders::{
    conversions, converted, inputs, lone, model, parse, period, wave, xml,
};
use crate::common::{Finished, Sandbox};

/// Requires one wave of the ladder or chart, and of each of its conversions.
#[track_caller]
fn gives(text: &str, given: &str, name: &str, expected: &[i32]) {
    for text in [text.to_owned()].into_iter().chain(conversions(text)) {
        let project = lone(&text);
        let history = model(&project, &inputs(&project, given));
        assert_eq!((&history.troubles[..], &history.disagreement), (&[][..], &None));
        assert_eq!(
            wave(&history.outputs, name, period(&project), expected.len()),
            expected,
            "{text}"
        );
    }
}

fn command(sandbox: &Sandbox, words: &str) -> Finished {
    sandbox.run(&Vec::from_iter(words.split(' ')))
}

#[test]
fn the_finest_time_sets_the_unit() {
    for (first, second, unit, place) in [
        ("T#2s", "T#3000us", 1_000_000, None),
        ("T#2s", "T#1.5ms", 1000, Some("T#1.5ms")),
        ("T#20us", "T#250ns", 1, Some("T#20us")),
        ("T#1h", "T#5000000001ns", 1, Some("T#5000000001ns")),
        ("T#1h", "T#0.0000000005m", 1, Some("T#0.0000000005m")),
    ] {
        let ladder = parse(&format!("LD a\nTON t {first}\nTON u {second}\nOUT q"));
        assert_eq!(ladder.time_unit, Time(unit));
        assert_eq!(ladder.first_fine_time.map(|span| ladder.source.excerpt(span)), place);
    }
    let chart = parse("#\nINPUT a TIMER t 1s\nWHEN a WITHIN 250ns DO RUN t\nWHEN t");
    assert_eq!(chart.time_unit, Time(1));
    assert_eq!(chart.source.excerpt(chart.first_fine_time.unwrap()), "250ns");
    assert_eq!(parse(&xml("q delay:TIME=T#20us", "1 coil q =0")).time_unit, Time(1000));
    assert_eq!(parse(&xml("q", "1 coil q =0\n2 inVariable T#20us")).time_unit, Time(1_000_000));
}

#[test]
fn a_timer_goes_by_the_exact_time_and_shows_whole_units() {
    let timer = |block, preset| {
        format!(
            "SCAN 700ns\nOUTPUT q\nOUTPUT passed : TIME\nLD a\n{block} t {preset} => passed\nOUT q"
        )
    };
    // It starts at 700 ns. A clock of whole microseconds would end it a scan sooner.
    gives(&timer("TON", "T#2us"), "a 0111110", "q", &[0, 0, 0, 0, 1, 1, 0]);
    gives(&timer("TON", "T#2us"), "a 0111110", "passed", &[0, 0, 0, 1, 2, 2, 0]);
    gives(&timer("TON", "T#1400ns"), "a 01111", "passed", &[0, 0, 700, 1400, 1400]);
    gives(&timer("TON", "T#1401ns"), "a 01111", "q", &[0, 0, 0, 0, 1]);
    gives(&timer("TOF", "T#2us"), "a 100000", "q", &[1, 1, 1, 1, 0, 0]);
    gives(&timer("TP", "T#2us"), "a 010000", "q", &[0, 1, 1, 1, 0, 0]);
}

#[test]
fn one_fine_time_makes_every_timer_exact() {
    // They start at 0.9 ms. Three scans take 2.7 ms, and eleven take 9.9 ms.
    let rungs =
        "SCAN 900us\nLD a\nTON t T#3ms\nOUT q\nLD a\nTIMH 1 #1\nLD T1\nOUT r\nLD P_On\nMOV T1 D0";
    let fine = format!("CONST tick : TIME := T#1us\n{rungs}");
    let (given, off_for) = ("a 01111111111111", |scans| [vec![0; scans], vec![1]].concat());
    gives(rungs, given, "q", &off_for(4));
    gives(rungs, given, "r", &off_for(12));
    gives(&fine, given, "q", &off_for(5));
    gives(&fine, given, "r", &off_for(13));
    gives(&fine, given, "D0", &[vec![1; 13], vec![0]].concat());
}

#[test]
fn a_clock_bit_does_not_drift_when_the_period_is_finer_than_the_unit() {
    let scans = 12_000;
    let expected = Vec::from_iter((0..scans).map(|scan| (scan * 1990 / 5_000_000) % 2));
    let given = format!("none {}", "0".repeat(scans as usize));
    for tick in ["T#1us", "T#1ns"] {
        let text = format!("SCAN 1990ns\nCONST tick : TIME := {tick}\nLD P_0_01s\nOUT q");
        gives(&text, &given, "q", &expected);
    }
}

#[test]
fn an_hour_can_be_timed_beside_nanoseconds() {
    let project = lone("SCAN 10s\nLD a\nTON short T#250ns\nTON long T#1h\nOUT q");
    let row = |seconds: u64| Moment { time: Time(seconds * 1_000_000_000), values: vec![1] };
    let history = model(&project, &Trace { signals: Vec::new(), rows: vec![row(0), row(4000)] });
    assert_eq!(history.outputs.rows.last(), Some(&row(3610)));
}

#[test]
fn a_chart_times_below_a_millisecond() {
    let chart = "#\nSCAN 100ns INPUT a DEVICE x TIMER t 250ns\nDO x ON, RUN t\nWHEN t DO x OFF\nWHEN a WITHIN 200ns";
    gives(chart, "a 000000000", "x", &[1, 1, 1, 1, 0, 0]);
    gives(chart, "a 000000000", "fault", &[0, 0, 0, 0, 0, 0, 0, 1]);
}

const DELAY: &str = "SCAN 10us\nINPUT a\nINPUT delay : TIME := T#20us\nOUTPUT q\nOUTPUT passed : TIME\n\
    LD a\nTON t delay => passed\nOUT q\n";

#[test]
fn traces_have_times_in_milliseconds_with_decimals() {
    let rows = "time_ms,a,delay\n0,1,0.025\n0.04,0,-1.5E-2\n0.05,1,\n0.06,1,\n";
    let sandbox = Sandbox::with(&[("p.lad", DELAY), ("inputs.csv", rows)]);
    let run = command(&sandbox, "run p.lad --trace out.csv").succeeds();
    assert!(run.out.contains("passed = 0.025"), "{}", run.out);
    assert_eq!(
        sandbox.read("out.csv"),
        "time_ms,q,passed\n0,0,0\n0.01,0,0.01\n0.02,0,0.02\n0.03,1,0.025\n0.04,0,0\n0.06,1,-0.015\n"
    );
    for cell in ["0.0205", "1073741.824", "0.-1", "."] {
        std::fs::write(sandbox.path("inputs.csv"), format!("time_ms,a,delay\n0,1,{cell}")).unwrap();
        let range = "takes milliseconds from -1073741.824 to 1073741.823 in steps of 0.001";
        command(&sandbox, "run p.lad").fails(1, &["inputs.csv:2:1", range]);
    }
    std::fs::write(sandbox.path("inputs.csv"), "time_ms,a\n0,1").unwrap();
    assert!(command(&sandbox, "run p.lad").succeeds().err.contains("so it stays 0.02"));
}

#[test]
fn a_public_time_has_31_bits_of_the_unit() {
    let sandbox = Sandbox::with(&[
        ("write.lad", "SCAN 500ms\nOUTPUT passed : TIME\nLD P_On\nTON t T#1h1ns => passed\nOUT q"),
        ("start.lad", "LD a\nTON t T#250ns\nTON u long\nOUT q\nCONST long : TIME := T#2s"),
    ]);
    let limit = "in steps of T#1ns, it holds T#-1s73ms741us824ns to T#1s73ms741us823ns";
    command(&sandbox, "run write.lad --until 2s")
        .fails(3, &["write.lad:4:1", "gives T#1s500ms, which is out of range for `passed`", limit]);
    command(&sandbox, "run start.lad --until 2s")
        .fails(1, &["start.lad:5:7", "T#2s is out of range for `long`", limit]);
}

#[test]
fn signals_of_different_units_cannot_be_joined() {
    let run = |name: &str, text: &str, wire: &str| {
        let project = format!(
            "version = 1\n[[controllers]]\nname = 'near'\nmachine = 1\nprogram = 'near.lad'\n\
            [[controllers]]\nname = 'far'\nmachine = 2\nprogram = '{name}'\n{wire}"
        );
        let files = [("near.lad", DELAY), (name, text), ("p.toml", &project)];
        let sandbox = Sandbox::with(&files);
        std::fs::write(sandbox.path("inputs.csv"), "time_ms,near.a\n0,1\n0.1,1").unwrap();
        command(&sandbox, "run p.toml")
    };
    let wire = "[[wires]]\nfrom = 'near.passed'\nto = 'far.span'";
    let far = "SCAN 10us\nINPUT span : TIME\nOUTPUT copy : TIME\nLD P_On\nMOVE span => copy\n";
    let help = "CONST tick : TIME := T#1us";
    let message = "`near.passed` counts microseconds, and `far.span` counts milliseconds";
    run("far.lad", far, wire).fails(1, &["p.toml:11:8", message, help]);
    let joined = run("far.lad", &format!("{help}\n{far}"), wire).succeeds();
    assert!(joined.out.contains("copy = 0.02"), "{}", joined.out);

    let reads = "SCAN 10us\nINPUT near.passed : TIME\nLD P_On\nGT near.passed T#1ms\nOUT q";
    run("far.lad", reads, "").fails(1, &["far.lad:2:7", "counts microseconds", help]);
    let writes = "SCAN 10us\nVAR near.passed : TIME\nLD P_On\nMOVE T#1ms => near.passed";
    run("far.lad", writes, "")
        .fails(1, &["far.lad:4:1", "`near.passed` counts microseconds", help]);
    run("far.rules", RULES, wire).fails(1, &["p.toml:11:8", message, "a bit or an INT"]);
}

const RULES: &str = "INPUT span OF 31 SIGNED BITS MEANS it took <t>\nOUTPUT late MEANS it is late\n\
    GROUP judge WHEN go\nIF it took <t> AND <t> > 5 THEN COMMAND it is late";

#[test]
fn a_period_is_whole_nanoseconds_and_whole_cycles() {
    let fast = "SCAN 50ns\nLD a\nOUT q";
    for text in conversions(fast) {
        assert_eq!(lone(&text).scan, Scan::Every(Time(50)));
    }
    let motor = "AXIS m RATE 100\nLD a\nOUT m_run\nMOVE 5 => m_target";
    let sandbox = Sandbox::with(&[
        ("fine.lad", DELAY),
        ("plain.lad", "LD a\nTON t T#1ms\nOUT q"),
        ("motor.lad", motor),
        ("inputs.csv", "time_ms,a\n0,1\n1.1,1"),
    ]);
    let run = command(&sandbox, "run fine.lad --scan 50ns --until 30us --json").succeeds();
    assert_eq!(run.json()["controllers"][0]["scans"], 601);
    let run = command(&sandbox, "sim plain.lad --scan 1510ns").succeeds();
    assert!(run.out.contains("1.00113 ms"), "{}", run.out);
    for file in ["fine.lad", "plain.lad"] {
        command(&sandbox, &format!("run {file} --scan 1505ns"))
            .fails(1, &["1505 ns is no whole number of clock cycles at 100 MHz", "1510 ns"]);
    }
    command(&sandbox, "run motor.lad --scan 1500ns").fails(1, &["whole microseconds"]);
    command(&sandbox, "run plain.lad --scan 0.5ns").fails(2, &["write a period"]);
}

#[test]
fn a_fast_scan_leaves_time_for_its_flag_writes() {
    let project = "version = 1\nflags = [{ when = 'plc.ask', set = 'arm.F1' }]\n\
        [[controllers]]\nname = 'plc'\nmachine = 1\nprogram = 'plc.lad'\n\
        [[controllers]]\nname = 'arm'\nmachine = 2\nprogram = 'arm.lad'";
    let sandbox = Sandbox::with(&[
        ("plc.lad", "LD P_On\nTON t T#250ns\nOUT ask"),
        ("arm.lad", "LD F1\nOUT moves"),
        ("p.toml", project),
    ]);
    let run = command(&sandbox, "run p.toml --scan free --until 2us").succeeds();
    assert!(run.out.contains("moves on"), "{}", run.out);
    command(&sandbox, "run p.toml --scan 10ns --until 2us").fails(1, &["flag writes of one scan"]);
}

#[test]
fn explain_sees_what_a_fine_ladder_gives_the_rules() {
    let project = "version = 1\nwires = [{ from = 'plc.done', to = 'judge.go' }]\n\
        [[controllers]]\nname = 'plc'\nmachine = 1\nprogram = 'plc.lad'\n\
        [[controllers]]\nname = 'judge'\nmachine = 2\nprogram = 'judge.rules'";
    let sandbox = Sandbox::with(&[
        ("plc.lad", "SCAN 50ns\nLD P_On\nTON t T#250ns\nOUT done"),
        ("judge.rules", RULES),
        ("p.toml", project),
    ]);
    let run = sandbox.run(&["explain", "p.toml", "it is late", "--until", "2us"]).succeeds();
    assert!(run.out.contains("at 0.00028 ms, in group judge"), "{}", run.out);
}

#[test]
fn the_tables_refuse_a_fine_time_that_the_other_verbs_take() {
    let chart = "INPUT a\nDEVICE x\nWHEN a WITHIN 20us DO x ON";
    let sandbox = Sandbox::with(&[("p.lad", "LD a\nTON t T#20us\nOUT q"), ("c.chart", chart)]);
    let message = "the tables back end cannot keep a time that is finer than a millisecond";
    for (file, place) in [("p.lad", "p.lad:2:7"), ("c.chart", "c.chart:3:15")] {
        command(&sandbox, &format!("check {file} --backend tables")).fails(1, &[place, message]);
        command(&sandbox, &format!("sim {file} --until 1ms --cores 1")).fails(1, &[place, message]);
        command(&sandbox, &format!("sim {file} --until 0.1ms")).succeeds();
        command(&sandbox, &format!("run {file} --until 1ms")).succeeds();
        command(&sandbox, &format!("convert {file} -o out.xml")).succeeds();
        command(&sandbox, &format!("draw {file} -o out.svg")).succeeds();
        assert!(sandbox.read("out.svg").contains("20us"));
    }
}

#[test]
fn xml_has_fine_times_in_milliseconds_as_matiec_has_no_smaller_unit() {
    let text = converted("VAR lead : TIME := T#-20us\nLD a\nTON t T#1s250ns\nOUT q", Format::Xml);
    assert!(text.contains("T#-0.02ms") && text.contains("T#1000.00025ms"), "{text}");
}
