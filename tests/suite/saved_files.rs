//! Files as people save and type them give what a clean file gives.

use std::fs;

use encoding_rs::{SHIFT_JIS, WINDOWS_1252};

use crate::common;
use crate::common::Sandbox;

/// Each with a trace that it acts on. `NAME` stands for a name in some language.
const PROGRAMS: [(&str, &str); 4] = [
    (
        "p.rules",
        "INPUT a MEANS a is on\nOUTPUT NAME MEANS NAME\nGROUP g WHEN a\nIF a is on AND NOT 2 < 1\nTHEN COMMAND NAME\n",
    ),
    ("p.steps", "INPUT a\nOUTPUT NAME\nAND a a\nTIM 2ms -> NAME\nEND\n"),
    ("p.lad", "INPUT a\nOUTPUT NAME\nLD a\nTIMH 1 #0001\nLD a\nAND NOT TIM 1\nOUT NAME\n"),
    ("p.chart", "INPUT a\nDEVICE NAME\nWHEN a DO NAME ON\nWHEN NOT a WITHIN 2s DO NAME OFF\n"),
];
const TRACE: &str = "time_ms,a\n0,0\n1.5,1\n20,0\n21,0\n";

fn outputs(files: &[(&str, &[u8])], program: &str) -> String {
    let sandbox = Sandbox::with(&[]);
    for (name, bytes) in files {
        fs::write(sandbox.path(name), bytes).unwrap();
    }
    sandbox.run(&["run", program, "--trace", "out.csv"]).succeeds();
    sandbox.read("out.csv")
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// In every way that suits any language.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\n\n").into(),
        text.replace('é', "e\u{301}").replace('ブ', "フ\u{3099}").into(),
    ]
}

fn full_width(text: &str) -> String {
    let widened = text.chars().map(|character| match character {
        ' ' => '\u{3000}',
        '!'..='~' => char::from_u32(character as u32 - '!' as u32 + '！' as u32).unwrap(),
        _ => character,
    });
    widened.collect()
}

#[test]
fn programs_in_any_encoding_width_and_case() {
    for (name, legacy) in [("électrovanne", WINDOWS_1252), ("給水バルブを開く", SHIFT_JIS)]
    {
        for (file, text) in PROGRAMS {
            let text = text.replace("NAME", name);
            let run =
                |bytes: &[u8]| outputs(&[(file, bytes), ("inputs.csv", TRACE.as_bytes())], file);
            let clean = run(text.as_bytes());
            assert!(clean.contains(name) && clean.contains(",1"), "{clean}");
            let typed = [full_width(&text), text.to_lowercase()].map(String::into_bytes);
            for bytes in
                saved(&text).into_iter().chain(typed).chain([legacy.encode(&text).0.into()])
            {
                assert_eq!(run(&bytes), clean, "{}", String::from_utf8_lossy(&bytes));
            }
        }
    }
}

#[test]
fn projects_and_xml_in_any_encoding() {
    let ladder = common::ladders::parse("INPUT a\nOUTPUT é\nLD a\nOUT é");
    let xml = rulefab_export::plcopen::write(&ladder).unwrap();
    let project = "version = 1\n[[controllers]]\nname = 'clé'\nmachine = 1\nprogram = 'p.xml'\n";
    let run = |project: &[u8], xml: &[u8]| {
        outputs(&[("p.toml", project), ("p.xml", xml), ("inputs.csv", TRACE.as_bytes())], "p.toml")
    };
    let clean = run(project.as_bytes(), xml.as_bytes());
    assert_eq!(clean, "time_ms,clé.é\n0,0\n2,1\n20,0\n");
    for (project, xml) in saved(project).iter().zip(&saved(&xml)) {
        assert_eq!(run(project, xml), clean);
    }
}

#[test]
fn datalog_and_its_facts_in_any_encoding() {
    let program = ".decl a(n: number, s: symbol)\n.input a\n.decl b(n: number, s: symbol)\n.output b\nb(n, s) :- a(n, s), s != \"café\".\n";
    // The symbols keep their full width, and a kanji that NFC would replace.
    let facts = "1\tcafé\n２\tＡ\u{fa19} é\n";
    for (program, facts) in saved(program).into_iter().zip(saved(facts).into_iter().rev()) {
        let sandbox = Sandbox::with(&[]);
        fs::write(sandbox.path("p.dl"), program).unwrap();
        fs::write(sandbox.path("a.facts"), facts).unwrap();
        assert_eq!(sandbox.run(&["run", "p.dl"]).succeeds().out, "b:\n2\tＡ\u{fa19} é\n\n");
    }
}

const FOLLOWER: &str = "SCAN 500us\nINPUT a, n : INT\nINPUT b\nOUTPUT x\nLD b\nGE n 100\nOUT x";

#[test]
fn traces_as_spreadsheets_save_them() {
    let run = |csv: &[u8]| outputs(&[("p.lad", FOLLOWER.as_bytes()), ("inputs.csv", csv)], "p.lad");
    let clean = "time_ms,b,n\n0,0,100\n1.5,1,\n3,,-7\n";
    let typed = [
        "Line 4, night shift\n\ntime_ms,b,n\n0,0,100\n,,\n1.5,1,\n3,,-7\n",
        "sep=;\ntime_ms;b;n\n0;FALSE;100,0\n1,5;TRUE;\n3;;-7\n",
        "\"Time [s]\"\t\"B\"\t\"N\"\n0\toff\t100\n0.0015\tON\t\n0.003\t\t−7\n",
        "n,b,time_us,,\n100,no,0,,\n,Yes,1500,,\n-7,,3000,,",
        "time_s,b,n\n0.00E+00,0,1E2\n1.5E-03,1,\n3e-3,,-7.0E+00\n",
        &full_width(clean),
    ];
    for csv in saved(clean).into_iter().chain(typed.map(Vec::from)) {
        assert_eq!(run(&csv), "time_ms,x\n0,0\n1.5,1\n3,0\n", "{}", String::from_utf8_lossy(&csv));
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    let russian = encoding_rs::WINDOWS_1251.encode("Ночная смена, вторая линия\ntime_ms,b\n0,1").0;
    let damaged = ["給水バルブ\ntime_ms,b\n0,".as_bytes(), b"\xff"].concat();
    for (csv, parts) in [
        (&b"time_ms;b\n1.000;1"[..], ["inputs.csv:2:1", "`1.000` is ambiguous"]),
        (b"time_ms,b\n\"1,000\",1", ["inputs.csv:2:1", "`1,000` is ambiguous"]),
        (b"time_ms,b\n0,\"1\n1,0\n2,1", ["inputs.csv:2:1", "not closed"]),
        (b"time,b\n1,1", ["inputs.csv:1:1", "name it time_ms"]),
        (b"time_ms,n\n0,1.5E0", ["inputs.csv:2:1", "takes whole numbers"]),
        (b"time_ms,b\n\"-100,000\",1", ["inputs.csv:2:1", "`-100,000` is ambiguous"]),
        (b"PK\x03\x04\0\0\0\0", ["inputs.csv:1", "not a text file"]),
        (&russian, ["inputs.csv:1:1", "windows-1251"]),
        (&damaged, ["inputs.csv:3:3", "not UTF-8"]),
    ] {
        let sandbox = Sandbox::with(&[("p.lad", FOLLOWER)]);
        fs::write(sandbox.path("inputs.csv"), csv).unwrap();
        sandbox.run(&["run", "p.lad"]).fails(1, &parts);
    }
}

#[test]
fn small_words_in_a_sentence_are_no_keywords() {
    let program = "INPUT a MEANS salt and pepper are not out\nOUTPUT x MEANS stir or shake\nGROUP g WHEN a\nIF\nsalt and pepper are not out THEN COMMAND stir or shake";
    let files = [("p.rules", program.as_bytes()), ("inputs.csv", TRACE.as_bytes())];
    assert_eq!(outputs(&files, "p.rules"), "time_ms,x\n0,0\n1.5,1\n");
}
