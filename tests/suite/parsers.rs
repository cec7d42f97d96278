//! No input makes a parser panic or hang.

use fastrand::Rng;
use rulefab_export::plcopen;

use crate::common;
use crate::common::parsers::{accepts, samples};

const ODD: [&str; 22] = [
    "(",
    ")",
    "<",
    ">",
    "\"",
    "'",
    "\\",
    "#",
    "\n",
    "\t",
    ",",
    ".",
    "-",
    "0",
    "4294967296",
    "99999999999999999999",
    "1e999",
    "日",
    "１",
    "\u{3000}",
    "İ",
    "\u{202e}",
];

fn mutated(sample: &str, rng: &mut Rng) -> Vec<u8> {
    let mut pieces: Vec<_> =
        sample.split_inclusive(|character: char| !character.is_alphanumeric()).collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        match rng.u8(..6) {
            0 => pieces[at] = "",
            1 => pieces[at] = pieces[other],
            2 => pieces.swap(at, other),
            3 => pieces.insert(at, ODD[rng.usize(..ODD.len())]),
            4 => {
                _ = pieces.splice(
                    at..at,
                    pieces[other..pieces.len().min(other + 12)].repeat(rng.usize(1..40)),
                )
            }
            _ => pieces.truncate(at + 1),
        }
    }
    let mut bytes = pieces.concat().into_bytes();
    if rng.u8(..10) == 0 {
        bytes.insert(rng.usize(..=bytes.len()), rng.u8(..));
    }
    bytes
}

#[test]
fn mutations_of_every_kind_of_file_are_read_or_refused() {
    for (kind, sample) in samples() {
        let sample = if kind == "xml" {
            plcopen::write(&common::ladders::parse(&sample)).unwrap()
        } else {
            sample
        };
        assert!(accepts(kind, sample.as_bytes()), "{kind}");
        let cases = 8 * common::seeds();
        let accepted = (0..cases).filter(|&seed| {
            let bytes = mutated(&sample, &mut Rng::with_seed(seed));
            std::panic::catch_unwind(|| accepts(kind, &bytes)).unwrap_or_else(|_| {
                panic!("{kind}, seed {seed}:\n{}", String::from_utf8_lossy(&bytes))
            })
        });
        assert!((1..cases as usize).contains(&accepted.count()), "{kind}");
    }
}

#[test]
fn deep_and_long_inputs_are_refused() {
    let rules = "INPUT a MEANS a\nGROUP g WHEN go\nIF ";
    for (kind, start, repeated) in [
        ("dl", ".decl a(x: number)\na(", "("),
        ("dl", ".decl a(x: number)\na(1) :- a(1)", ", (a(1); a(2))"),
        ("rules", rules, "NOT "),
        ("rules", rules, "("),
        ("rules", "if ", "not "),
        ("rules", rules, "(\nFACTORY ok AND "),
        ("rules", rules, "(it is <\")\"> AND "),
        ("chart", "INPUT a\n", "FORK THREAD "),
        ("chart", "INPUT a\n", "REPEAT "),
        ("chart", "INPUT a\nWHEN ", "NOT ("),
        ("xml", "", "<a>"),
        ("project", "version = 1\ncontrollers = ", "["),
        ("reference", "version = 1\ngroups = ", "[{ a = "),
        ("vcd", "$timescale 1 us $end\n", "$scope module a $end\n"),
    ] {
        assert!(
            !accepts(kind, format!("{start}{}.", repeated.repeat(100_000)).as_bytes()),
            "{kind} {repeated}"
        );
    }
}
