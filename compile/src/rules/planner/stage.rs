//! Picks one candidate for each rule of a stage by hill climbing, so that the stage ends soonest.

use std::collections::BTreeMap;

use rulefab_hdl::rules::THREADS;
use rulefab_lang::rules::RelationId;

use crate::rules::plan::{Key, Routine};

// The constants of the cost are fitted to the example workloads.
/// Plans are made for two join units, whatever their number.
const CYCLES_IN_A_PASS: f64 = 0.5;
/// The units stand empty now and then.
const SLACK_IN_THE_UNITS: f64 = 1.3;
/// It has to be written, and takes buckets from the other indexes.
const CYCLES_FOR_AN_INDEXED_ROW: f64 = 2.0;
/// The matcher and the units hold each other up, so work costs some time even where there is room for it.
const FRICTION: f64 = 0.1;
/// Improving a stage takes time with the square of its rules.
const MOST_RULES_TO_IMPROVE: usize = 200;
/// How often the search goes through all rules.
const IMPROVING_ROUNDS: usize = 2;

/// One way to run a rule.
#[derive(Clone)]
pub struct Candidate {
    pub routine: Routine,
    /// Those that it needs besides the ones by all columns, and their rows.
    pub indexes: Vec<((RelationId, Key), f64)>,
    /// Its share of the rows of those that no earlier rule needs.
    pub filling: f64,
    /// The cycles of the matcher.
    pub sweeping: f64,
    pub passes: f64,
    pub longest_thread: f64,
}

impl Candidate {
    pub fn work(&self) -> f64 {
        self.sweeping + CYCLES_FOR_AN_INDEXED_ROW * self.filling + CYCLES_IN_A_PASS * self.passes
    }
}

/// Begins with the least work for each rule, and changes one rule at a time.
pub fn choose(rules: &[Vec<Candidate>]) -> Vec<Routine> {
    let mut chosen: Vec<_> = rules
        .iter()
        .filter_map(|candidates| candidates.iter().min_by(|a, b| a.work().total_cmp(&b.work())))
        .collect();
    let rounds = if rules.len() <= MOST_RULES_TO_IMPROVE { IMPROVING_ROUNDS } else { 0 };
    let mut best = cycles(&chosen);
    for (rule, candidates) in rules
        .iter()
        .enumerate()
        .cycle()
        .take(rounds * rules.len())
        .filter(|(_, candidates)| candidates.len() > 1)
    {
        for candidate in candidates {
            let before = std::mem::replace(&mut chosen[rule], candidate);
            match cycles(&chosen) {
                fewer if fewer < best => best = fewer,
                _ => chosen[rule] = before,
            }
        }
    }
    in_order(&chosen).into_iter().map(|candidate| candidate.routine.clone()).collect()
}

/// The stage ends with its last thread, so long threads start first.
fn in_order<'a>(chosen: &[&'a Candidate]) -> Vec<&'a Candidate> {
    let mut ordered = chosen.to_vec();
    ordered.sort_by(|a, b| b.longest_thread.total_cmp(&a.longest_thread));
    ordered
}

fn cycles(chosen: &[&Candidate]) -> f64 {
    let indexes: BTreeMap<_, _> = chosen
        .iter()
        .flat_map(|candidate| &candidate.indexes)
        .map(|(index, rows)| (index, *rows))
        .collect();
    let (mut sweeping, mut joining, mut last_end) = (0.0, 0.0, 0.0_f64);
    for candidate in in_order(chosen) {
        sweeping += candidate.sweeping;
        joining += CYCLES_IN_A_PASS * candidate.passes;
        last_end = last_end.max(sweeping + THREADS as f64 * candidate.longest_thread);
    }
    CYCLES_FOR_AN_INDEXED_ROW * indexes.values().sum::<f64>()
        + last_end.max(SLACK_IN_THE_UNITS * joining)
        + FRICTION * (sweeping + joining)
}
