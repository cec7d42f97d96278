//! Users' names stay text wherever they go. These tests need Icarus Verilog.

use crate::common::Sandbox;
use crate::common::ladders::xml;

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
    let each = |pattern: &str| String::from_iter(NAMES.map(|it| pattern.replace("NAME", it)));
    let all = NAMES.join(", ");
    let rules = each("OUTPUT NAME MEANS say NAME\n") + "GROUP reg WHEN always\n";
    for (file, text) in [
        ("-o \"a b\".rules", rules + &each("IF 1 < 2 THEN COMMAND say NAME\n")),
        ("$(x) 'y'.steps", format!("INPUT always\nOUTPUT {all}\nhere: JMP here -> {all}")),
        ("=日本;.lad", format!("LD always\n{}", each("OUT NAME\n"))),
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
