//! Users' names stay text wherever they go. These tests need Icarus Verilog.

use rulefab_export::Format;

use crate::common::ladders::{converted, xml};
use crate::common::random_ladders::{self, means_the_same_after_conversion};
use crate::common::{self, Sandbox};

const NAMES: [&str; 6] = ["module", "wire", "clock", "top", "_1", "給水ポンプ"];

/// Runs the Verilog too, and requires that every file has those signals.
fn keeps(sandbox: &Sandbox, file: &str, names: &[&str]) {
    let flags = "--engine icarus --trace t.csv --vcd t.vcd --report t.html";
    sandbox
        .run(&Vec::from_iter(["sim"].into_iter().chain(flags.split(' ')).chain(["--", file])))
        .succeeds();
    sandbox.run(&["draw", "-o", "t.svg", "--", file]).succeeds();
    roxmltree::Document::parse(&sandbox.read("t.svg")).unwrap();
    let trace = sandbox.read("t.csv");
    assert_eq!(
        Vec::from_iter(trace.lines().next().unwrap().split(',').skip(1).take(names.len())),
        names
    );
    assert!(trace.contains(&",1".repeat(names.len())), "{trace}");
    let header = vcd::Parser::new(sandbox.read("t.vcd").as_bytes()).parse_header().unwrap();
    for name in names {
        assert!(header.find_var(&["top", "lines", name]).is_some(), "{name}");
        assert!(sandbox.read("t.html").contains(name) && sandbox.read("t.svg").contains(name));
    }
}

#[test]
fn verilogs_keywords_and_japanese_are_names_like_any_other() {
    let for_every_name =
        |pattern: &str| String::from_iter(NAMES.map(|name| pattern.replace("NAME", name)));
    let all = NAMES.join(", ");
    let rules = for_every_name("OUTPUT NAME MEANS say NAME\n") + "GROUP reg WHEN always\n";
    for (file, text) in [
        ("-o \"a b\".rules", rules + &for_every_name("IF 1 < 2 THEN COMMAND say NAME\n")),
        ("$(x) 'y'.steps", format!("INPUT always\nOUTPUT {all}\nhere: JMP here -> {all}")),
        ("=日本;.lad", format!("LD always\n{}", for_every_name("OUT NAME\n"))),
    ] {
        let sandbox = Sandbox::with(&[(file, &text), ("inputs.csv", "time_us,always\n0,1\n1,1")]);
        keeps(&sandbox, file, &NAMES);
    }
}

#[test]
fn names_that_a_spreadsheet_or_a_tool_would_act_on_are_refused() {
    for name in ["=1+1", "@SUM(1)", "-x", "a b", "a\"b", "a,b", "$end"] {
        let mut ladder = xml("a x", "1 contact a =0\n2 coil x =1");
        ladder = ladder.replace("'x'", &format!("'{name}'")).replace(">x<", &format!(">{name}<"));
        let project = format!(
            "version = 1\ncontrollers = [{{ name = '{name}', machine = 1, program = 'p.lad' }}]"
        );
        let sandbox =
            Sandbox::with(&[("p.xml", &ladder), ("p.toml", &project), ("p.lad", "LD a\nOUT x")]);
        sandbox.run(&["check", "p.xml"]).fails(1, &["p.xml:"]);
        sandbox.run(&["check", "p.toml"]).fails(1, &["p.toml:2:"]);
    }
}

#[test]
fn comments_and_file_names_come_back_from_xml() {
    let comment = "]]> <!-- \"a\" & 'b' --> =日本";
    let listing = format!("INPUT 入力 ' {comment}\n' {comment}\nLD 入力\nOUT wire\n");
    for file in ["<a> & \"b\".lad", ".hidden.lad", "1.lad"] {
        let sandbox = Sandbox::with(&[(file, &listing)]);
        sandbox.run(&["convert", file, "-o", "p.xml"]).succeeds();
        sandbox.run(&["convert", "p.xml", "-o", "p.lad"]).succeeds();
        let back = sandbox.read("p.lad");
        assert!(back.matches(comment).count() == 2 && back.contains("入力"), "{back}");
    }
}

#[test]
fn a_pin_file_has_names_in_its_comments_alone() {
    let sandbox = Sandbox::with(&[
        ("p.lad", "LD 入力\nOUT module"),
        ("my pins.pcf", "\u{feff}SET_IO\u{3000}入力 Ｇ１１\r\n"),
    ]);
    let flags = ["--no-modbus", "--pins", "my pins.pcf", "-o", "a \"b\"; $(c)"];
    sandbox.run(&[&["build", "p.lad"][..], &flags].concat()).succeeds();
    let pins = sandbox.read("a \"b\"; $(c)/top.pcf");
    assert!(
        pins.lines().any(|it| it.starts_with("set_io signal$") && it.contains(" G11 # 入力")),
        "{pins}"
    );
    assert!(!sandbox.read("a \"b\"; $(c)/top.v").contains("入力"));
}

#[test]
fn a_signal_named_like_the_time_of_a_trace_gets_a_warning() {
    let project = "version = 1\ncontrollers = [{ name = 'time', machine = 1, program = 'q.lad' }]";
    for (file, text, place) in [
        ("p.lad", "LD a\nOUT time_ms", "p.lad:2:"),
        ("p.xml", &xml("a time_ms", "1 contact a =0\n2 coil time_ms =1"), "p.xml:4:"),
        ("p.chart", "INPUT a\nDEVICE time_ms\nWHEN a DO time_ms ON", "p.chart:2:"),
        ("p.steps", "INPUT a\nOUTPUT time_ms\nhere: JMP here -> time_ms", "p.steps:2:"),
        (
            "p.rules",
            "GROUP g WHEN a\nOUTPUT time_ms MEANS go\nIF 1 < 2 THEN COMMAND go",
            "p.rules:2:",
        ),
        ("p.toml", project, "p.toml:2:"),
    ] {
        let sandbox = Sandbox::with(&[(file, text), ("q.lad", "LD a\nOUT ms")]);
        let warnings = sandbox.run(&["check", file]).succeeds().err;
        assert!(
            warnings.contains("like the time column") && warnings.contains(place),
            "{warnings}"
        );
    }
}

/// Keywords of either format, addresses, literals, and names that differ only where one format is blind.
const AWKWARD: &str = "not LD en AT and OR out END rate of bits INT TON ton.x tr0 TR1 TR P_On P_Off TRUE \
    FALSE P_1s P_EQ CF005 25313 T0 C1 D1 D01 DM HR TIM 100 5 0.01 00001 %IX0.0 1st step on action limit \
    step_1 a__b a_b a_b_ _ __ _held1 _branch1 _TMP_ADD3_OUT r_trig1 Config0 test_ladder Tür Tur ｔ t ß 入力";

#[test]
fn whatever_convert_writes_reads_back_and_means_the_same() {
    let names = Vec::from_iter(AWKWARD.split(' '));
    for seed in 0..4 * common::seeds() {
        let mut text = random_ladders::network(seed);
        let mut own = fastrand::Rng::with_seed(seed).choose_multiple(&names, 16);
        fastrand::Rng::with_seed(seed).shuffle(&mut own);
        let blocks = (1..12).map(|id| format!("block{id}"));
        let usual = "a b c q0 q1 q2 level n0 n1 passed".split(' ').map(String::from).chain(blocks);
        for (usual, awkward) in usual.zip(own) {
            text = text.replace(&format!("'{usual}'"), &format!("'{awkward}'"));
            text = text.replace(&format!(">{usual}<"), &format!(">{awkward}<"));
        }
        means_the_same_after_conversion(&text, seed, 30);
    }
}

#[test]
fn a_line_end_in_a_comment_does_not_become_code() {
    let comment = "<comment localId='9'><content>old&#13;OUT y</content></comment><leftPowerRail";
    let text = xml("a x", "1 contact a =0\n2 coil x =1 y:5").replace("<leftPowerRail", comment);
    assert!(converted(&text.replace("y='0'", "y='5'"), Format::Listing).contains("' old OUT y\n"));
}
