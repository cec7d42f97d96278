//! The report and the drawing, and the README that shows them.

use std::collections::BTreeSet;
use std::fs;

use crate::common::{self, Finished, Sandbox, project, random_ladders, workload};

const HOSTILE: &str = r#"OUTPUT out MEANS say <"<script>alert(1)</script>"> & "more"
GROUP g WHEN go
IF it's <"</svg><img src=x>"> & so THEN COMMAND say <"<script>alert(1)</script>"> & "more"
FACT it's <"</svg><img src=x>"> & so
"#;

#[test]
fn users_text_is_escaped_and_nothing_is_fetched() {
    let sandbox = Sandbox::with(&[("<b>.rules", HOSTILE), ("inputs.csv", "time_ms,go\n0,1")]);
    sandbox.run(&["sim", "<b>.rules", "--report", "r.html"]).succeeds();
    sandbox.run(&["draw", "<b>.rules", "-o", "r.svg"]).succeeds();
    for text in [sandbox.read("r.html"), sandbox.read("r.svg")] {
        assert!(
            text.contains("&lt;script&gt;alert(1)")
                && text.contains("&lt;b&gt;.rules")
                && text.contains("&amp; so")
        );
        assert!(
            !["<script", "<img", "<b>", "href", "<link"].iter().any(|it| text.contains(it)),
            "{text}"
        );
    }
}

#[test]
fn control_characters_do_not_break_a_picture_a_report_or_an_export() {
    const ODD: &str = "a\u{c}b\u{1b}c\u{85}d\u{ffff}e";
    let has_none = |text: &str| !text.contains(['\u{c}', '\u{1b}', '\u{85}', '\u{ffff}']);
    for (extension, text) in [
        ("lad", "INPUT a ' ODD\n' ODD\nLD a ' ODD\nOUT x"),
        ("chart", "INPUT a # ODD\nDEVICE x # ODD\nWHEN a DO x ON"),
        ("steps", "INPUT a\nOUTPUT x\nhere: JMP here -> x"),
        (
            "rules",
            "OUTPUT x MEANS say <\"ODD\">\nGROUP g WHEN a\nIF 1 < 2 THEN COMMAND say <\"ODD\">",
        ),
    ] {
        let (file, text) = (format!("\u{1b}.{extension}"), text.replace("ODD", ODD));
        let sandbox = Sandbox::with(&[(&file, &text), ("inputs.csv", "time_us,a\n0,1\n1,1")]);
        sandbox.run(&["sim", &file, "--report", "r.html"]).succeeds();
        assert!(has_none(&sandbox.read("r.html")), "{file}");
        let converts = ["lad", "chart"].contains(&extension).then_some(["convert", "p.xml"]);
        for [verb, output] in [["draw", "p.svg"]].into_iter().chain(converts) {
            sandbox.run(&[verb, &file, "-o", output]).succeeds();
            roxmltree::Document::parse(&sandbox.read(output)).unwrap();
            assert!(has_none(&sandbox.read(output)), "{file}");
        }
    }
}

#[test]
fn the_report_has_a_lane_for_each_part_and_true_counts() {
    let program = ".decl a, b(x: number) .output b\na(1). a(2). a(3).\nb(x) :- a(x), x > 1.";
    let sandbox = Sandbox::with(&[("p.dl", program)]);
    sandbox.run(&["sim", "p.dl", "--join-units", "3", "--report", "r.html"]).succeeds();
    let page = sandbox.read("r.html");
    let cells = page.split("<tr>").map(|row| {
        let texts = row.split('<').filter_map(|tag| tag.split_once('>')).map(|(_, text)| text);
        texts.filter(|text| !text.is_empty()).collect::<Vec<_>>()
    });
    let rows: Vec<_> = cells.collect();
    let row = |first: &str| &rows.iter().find(|row| row[0] == first).unwrap()[1..];
    assert_eq!(row("rule"), ["matcher", "join unit 1", "join unit 2", "join unit 3", "writer"]);
    // Three facts are scanned and compared, and two of them stored.
    let counts: Vec<u32> = row("line 3")[1..6].iter().map(|count| count.parse().unwrap()).collect();
    assert_eq!((counts[0], counts[1..4].iter().sum::<u32>(), counts[4]), (3, 5, 2));
    assert_eq!((row("rows")[0], row("facts")[0]), ("5", "5"));
    assert!(page.contains("<td>b(3)</td>"));
}

#[test]
fn a_run_with_a_fault_has_a_report_too() {
    let (sandbox, program) = (Sandbox::with(&[]), workload("routing"));
    sandbox
        .run(&["sim", program.to_str().unwrap(), "--size", "rows=150", "--report", "r.html"])
        .fails(3, &["table full"]);
    assert!(sandbox.read("r.html").contains("the 150 rows are used up"));
}

#[test]
fn the_drawing_has_a_box_for_each_rule_and_an_arrow_for_each_use() {
    let program = ".decl a, b, c(x: number) .input a .output c\nb(x) :- a(x).\nb(x + 1) :- b(x), x < 3.\nc(x) :- a(x), !b(x + 2).";
    let sandbox = Sandbox::with(&[("p.dl", program), ("empty.dl", "")]);
    sandbox.run(&["draw", "p.dl", "-o", "p.svg"]).succeeds();
    let count = |text: &str| sandbox.read("p.svg").matches(text).count();
    // Input, three rules and output. From a: 2; to line 3: 2; under negation: 2; to the output: 1.
    assert_eq!((count("<g "), count("marker-end"), count("stroke-dasharray")), (5, 7, 2));
    sandbox.run(&["draw", "empty.dl", "-o", "empty.svg"]).succeeds();
    sandbox.run(&["draw", "p.dl", "-o", "p.png"]).fails(2, &[".svg"]);
}

#[test]
fn long_chains_and_many_paths_are_drawn_whole() {
    let drawn = |stages: usize, rules: fn(usize) -> String| {
        let backwards: String = (0..stages).rev().map(rules).collect();
        let program = format!(".decl a, r(x: number) .input a\nr(0) :- a(0).\n{backwards}");
        let sandbox = Sandbox::with(&[("p.dl", &program)]);
        sandbox.run(&["draw", "p.dl", "-o", "p.svg"]).succeeds();
        let picture = sandbox.read("p.svg");
        let places: BTreeSet<_> =
            picture.split('"').filter(|part| part.contains("translate")).collect();
        (places.len(), picture.matches("marker-end").count())
    };
    // The input and the first rule have a box each, and an arrow between them.
    assert_eq!(drawn(2000, |n| format!("r({}) :- r({n}).\n", n + 1)), (2002, 2001));
    assert_eq!(drawn(2000, |n| format!("r({}) :- r({n}), a({n}).\n", n + 1)), (2002, 4001));
    // Two rules for each stage make 2^60 paths.
    assert_eq!(drawn(60, |n| format!("r({}) :- r({n}).\n", n + 1).repeat(2)), (122, 239));
}

#[test]
fn too_many_arrows_are_refused() {
    let program = format!(".decl r(x: number)\n{}", "r(x + 1) :- r(x), x < 9.\n".repeat(400));
    let sandbox = Sandbox::with(&[("p.dl", &program)]);
    sandbox
        .run(&["draw", "p.dl", "-o", "p.svg"])
        .fails(1, &["p.dl:252", "more than 100000 arrows"]);
}

/// `RULEFAB_REDRAW=1 cargo test pictures::` draws them anew.
fn is_current(path: &str, picture: &str) {
    if std::env::var_os("RULEFAB_REDRAW").is_some() {
        fs::write(project(path), picture).unwrap();
    }
    assert!(fs::read_to_string(project(path)).unwrap() == picture, "{path} is out of date");
}

#[test]
fn the_readme_shows_what_its_first_command_gives() {
    let readme = fs::read_to_string(project("README.md")).unwrap();
    let command =
        readme.lines().find_map(|line| line.strip_prefix("cargo run --release -- ")).unwrap();
    let sandbox = Sandbox::with(&[]);
    std::os::unix::fs::symlink(project("examples"), sandbox.path("examples")).unwrap();
    let out = Finished::of(sandbox.command(&command.split(' ').collect::<Vec<_>>()).env_clear())
        .succeeds()
        .out;
    assert!(readme.contains(&out), "{out}");
    assert!(sandbox.path("dispatch.vcd").exists());

    let page = sandbox.read("dispatch.html");
    is_current(
        "docs/timeline.svg",
        &page[page.find("<svg").unwrap()..page.find("</svg>").unwrap() + "</svg>".len()],
    );
    sandbox.run(&["draw", "examples/dispatch/dispatch.rules", "-o", "rules.svg"]).succeeds();
    is_current("docs/rules.svg", &sandbox.read("rules.svg"));
    sandbox.run(&["draw", "examples/conveyor/conveyor.lad", "-o", "ladder.svg"]).succeeds();
    is_current("docs/ladder.svg", &sandbox.read("ladder.svg"));
    sandbox.run(&["draw", "examples/press/press.chart", "-o", "chart.svg"]).succeeds();
    is_current("docs/chart.svg", &sandbox.read("chart.svg"));
}

#[test]
fn a_ladder_has_rails_numbers_names_and_comments() {
    let sandbox = Sandbox::with(&[(
        "p.lad",
        "INPUT a ' <b>lid\n' First & last\nLD a\nORNOT 0.01\nOUT x\nLD x\nTIM 4 #0150",
    )]);
    sandbox.run(&["draw", "p.lad", "-o", "p.svg"]).succeeds();
    let picture = sandbox.read("p.svg");
    let texts: Vec<_> =
        picture.split("</text>").filter_map(|part| part.rsplit('>').next()).collect();
    assert_eq!(
        texts[..texts.len() - 1],
        [
            "p.lad",
            "1",
            "First &amp; last",
            "a",
            "&lt;b&gt;lid",
            "0.01",
            "x",
            "2",
            "x",
            "TIM",
            "T4",
            "SV",
            "#0150"
        ]
    );
    assert_eq!(picture.matches("class=\"rail\"").count(), 2);
}

/// A wire along a row must not touch an element or another wire, or the picture would lie.
#[test]
fn nothing_overlaps_in_the_layout_of_a_rung() {
    use rulefab_export::layout::{Layout, is_junction};
    let texts =
        (0..300).flat_map(|seed| [random_ladders::listing(seed), random_ladders::network(seed)]);
    for ladder in texts.map(|text| common::ladders::parse(&text)) {
        for rung in &ladder.rungs {
            let (places, mut taken) =
                (Layout::of(rung, &ladder).places, std::collections::HashSet::new());
            for (element, place) in rung.elements.iter().zip(&places) {
                let own = (place.row..place.bottom)
                    .filter(|_| !is_junction(element))
                    .map(|row| (place.column, row));
                let wires = place.pins.iter().flat_map(|&(pin, row)| {
                    let source = element.inputs[pin].source().map(|source| &places[source]);
                    assert!(source.is_none_or(|it| it.gutter <= place.column && it.row <= row));
                    (source.map_or(0, |source| source.gutter)..place.column)
                        .map(move |column| (column, row))
                });
                assert!(own.chain(wires).all(|cell| taken.insert(cell)), "{}", ladder.source.text);
            }
        }
    }
}

#[test]
fn a_chart_has_its_marks_and_an_arrow_from_each_cause_to_each_effect() {
    let chart = "INPUT a, b, c # <b>\nDEVICE x, y\nWHEN a AND b IF c WITHIN 2s DO x ON, y ON\nREPEAT DO x OFF UNTIL a WHEN c";
    let sandbox = Sandbox::with(&[("p.chart", chart)]);
    sandbox.run(&["draw", "p.chart", "-o", "p.svg"]).succeeds();
    let picture = sandbox.read("p.svg");
    let count = |class| picture.matches(&format!("class=\"{class}\"")).count();
    assert_eq!(["event", "action", "condition", "time-out", "cause"].map(count), [4, 3, 1, 1, 5]);
    assert!(
        picture.contains(">2s<") && picture.contains("repeat until") && !picture.contains("<b>")
    );
}
