//! The five workloads: results and cycles.

use rulefab_lang::rules::Value;
use rulefab_sim::Engine;
use rulefab_sim::rules::Verdict;

use crate::common::{self, Case, WORKLOADS, gives_expected, options, project, workload};

fn cycles(name: &str, join_units: &str) -> u64 {
    let json = gives_expected("sim", &workload(name), &["--join-units", join_units]);
    assert_eq!(json["matches_model"], true);
    json["cycles"].as_u64().unwrap()
}

#[test]
fn the_model_gives_the_expected_results() {
    for name in WORKLOADS {
        gives_expected("run", &workload(name), &[]);
    }
}

#[test]
fn cycles_stay_within_two_and_a_half_stream_bounds_and_do_not_rise() {
    let index = std::fs::read_to_string(project("examples/workloads/index.tsv")).unwrap();
    let so_far = [609, 817, 875, 1041, 995];
    for ((name, line), so_far) in WORKLOADS.into_iter().zip(index.lines().skip(1)).zip(so_far) {
        assert!(line.starts_with(name));
        let bound: u64 = line.rsplit('\t').next().unwrap().parse().unwrap();
        let cycles = cycles(name, "2");
        assert!(2 * cycles <= 5 * bound && cycles <= so_far, "{name} takes {cycles} cycles");
    }
}

#[test]
fn a_second_join_unit_never_slows_and_once_gains_sixty_percent() {
    let gains = WORKLOADS.map(|name| cycles(name, "1") as f64 / cycles(name, "2") as f64);
    assert!(gains.iter().all(|gain| *gain >= 1.0), "{gains:?}");
    assert!(gains.iter().any(|gain| *gain >= 1.6), "{gains:?}");
}

#[test]
fn the_same_hardware_decides_on_other_facts() {
    let mut rng = fastrand::Rng::with_seed(1);
    for name in WORKLOADS {
        let case = Case::workload(name, &options(2, &[]));
        let mut driver = case.driver(Engine::Native);
        for _ in 0..3 {
            let mut facts = case.facts.clone();
            for rows in &mut facts {
                let column = |rng: &mut fastrand::Rng, at: usize| -> Value {
                    rows.iter().nth(rng.usize(..rows.len())).unwrap()[at].clone()
                };
                let mixed =
                    rows.iter().map(|row| (0..row.len()).map(|at| column(&mut rng, at)).collect());
                *rows = mixed.take(rows.len() * 3 / 4).collect();
            }
            let (_, verdict) = case.decide(&mut driver, &facts);
            assert!(matches!(verdict, Verdict::Matches(_)), "{name}: {verdict:?}");
        }
    }
}

#[test]
fn rules_that_cannot_hold_or_lead_nowhere_cost_no_cycle() {
    let useful = ".decl a(x: number)\n.output a\n.decl b(x: number)\n.decl none(x: number)\na(1).\na(x + 1) :- a(x), x < 3.\n";
    let idle = "b(x + y) :- a(x), a(y).\na(x) :- none(x).\na(9) :- a(_), 1 > 2.\nnone(x) :- none(x), a(x).";
    let [plain, padded] = [useful.into(), format!("{useful}{idle}")].map(|text: String| {
        let program = common::parse(&text);
        let case = Case::new(
            program.clone(),
            rulefab_lang::rules::facts::none(&program),
            &options(2, &[]),
        );
        let (decision, verdict) = case.decide(&mut case.driver(Engine::Native), &case.facts);
        assert!(matches!(verdict, Verdict::Matches(_)));
        decision.cycles
    });
    assert_eq!(plain, padded);
}
