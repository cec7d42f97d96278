//! The proof that a ladder comes to rest, which shortens its response time, against the model.

use fastrand::Rng;
use rulefab_compile::ladder::compile_link;
use rulefab_compile::scans_to_settle;
use rulefab_lang::Time;
use rulefab_lang::project::{Backend, Project};
use rulefab_lang::trace::{Moment, Trace};
use rulefab_sim::CLOCK_MHZ;

use crate::common::ladders::{lone, model, period, with_every_coil_shown};
use crate::common::{Sandbox, random_ladders, seeds};

/// Longer than any ladder that is proved takes to come to rest.
const SCANS_HELD: u64 = 10;

/// Time and counts are no part of a response.
fn has_time_or_counts(text: &str) -> bool {
    let words = ["TIM", "TON", "TOF", "TP", "P_0_", "ADD", "SUB", "XORW", "'XOR'"];
    let rungs = text.replace("TIME", "");
    words.iter().any(|word| rungs.contains(word))
}

fn held_inputs(project: &Project, seed: u64) -> Trace {
    let (mut rng, inputs) = (Rng::with_seed(seed), project.input_signals());
    let rows = (0..100).map(|row| {
        let values = inputs.iter().map(|input| match input.width {
            _ if input.is_preset => input.initial,
            Some(_) => rng.i32(0..4),
            None => rng.i32(0..2),
        });
        Moment { time: Time(row * SCANS_HELD * period(project).0), values: values.collect() }
    });
    Trace { signals: Vec::new(), rows: rows.collect() }
}

#[test]
fn no_coil_of_a_random_ladder_changes_later_than_is_proved() {
    let ladders = (0..).map(|seed| (seed, random_ladders::ladder(seed)));
    let mut late_changes = 0;
    for (seed, text) in
        ladders.filter(|(_, text)| !has_time_or_counts(text)).take(3 * seeds() as usize)
    {
        let mut project = with_every_coil_shown(&lone(&text));
        project.set_backend(Backend::Logic);
        let link = compile_link(&project, None, CLOCK_MHZ).unwrap().unwrap();
        let proved = scans_to_settle(&project, &link.blueprint, CLOCK_MHZ);
        let history = model(&project, &held_inputs(&project, seed));
        let outputs = &history.outputs;
        // A relay that blinks by itself is a clock, and so no part of a response either.
        let scan_of = |row: &Moment| row.time.0 / period(&project).0;
        let blinks = outputs.rows.iter().any(|row| scan_of(row) == SCANS_HELD - 1);
        if blinks || !history.troubles.is_empty() {
            continue;
        }
        for signal in 0..project.signals.len() {
            let Some(scans) = proved(signal) else { continue };
            let name = &project.signals[signal].declared.name;
            let column = outputs.signals.iter().position(|shown| shown == name).unwrap();
            for rows in outputs.rows.windows(2) {
                let scan = scan_of(&rows[1]);
                // The first inputs meet the start-up.
                if scan >= SCANS_HELD && rows[0].values[column] != rows[1].values[column] {
                    assert!(scan % SCANS_HELD < scans as u64, "{name} in scan {scan}:\n{text}");
                    late_changes += u64::from(!scan.is_multiple_of(SCANS_HELD));
                }
            }
        }
    }
    assert!(late_changes > 5 * seeds(), "{late_changes}");
}

#[test]
fn a_false_path_costs_no_scan_and_a_true_one_does() {
    let latch = "LD a\nANDNOT t\nSET x\nSET t\nLD b\nANDNOT t\nSET y\nSET t\n";
    let clears = "RSET x\nRSET y\nRSET t\n";
    let blocks = "LD a\nANDNOT t\nLD c\nRS p\nOUT x\nLD b\nANDNOT t\nLD c\nRS q\nOUT y\n";
    for (rungs, scans) in [
        (format!("LD c\n{clears}{latch}"), 1),
        (format!("{latch}LD c\n{clears}"), 1),
        (format!("{blocks}LD x\nOR y\nOUT t"), 1),
        (format!("LD c\n{clears}{}", latch.replace("LD a", "LD a\nTON w T#1s")), 1),
        (format!("LD P_1s\nADD n 1 => n\nLD c\n{clears}{latch}"), 1),
        // A fault that lasts trips it again in the scan after the edge.
        (format!("{latch}@LD c\n{clears}"), 2),
        (format!("LD t\nOUT z\nLD c\n{clears}{latch}"), 2),
        // What a timer or a sum reads a scan late, it gives a scan late.
        ("LD s\nOUT x\nLD r\nTON w T#1s\nOUT s\nLD a\nOUT r".into(), 3),
        ("LD P_On\nMOVE m => n\nADD n 1 => n\nGT n 1\nOUT x\nLD a\nMOVE 1 => m".into(), 2),
    ] {
        let ladder = format!("INPUT a, b, c\nOUTPUT x, y, z\nVAR m, n : INT\n{rungs}");
        let checked =
            Sandbox::with(&[("p.lad", &ladder)]).run_line("check p.lad --backend logic --json");
        assert_eq!(checked.succeeds().json()["response_scans"], scans, "{rungs}");
    }
}
