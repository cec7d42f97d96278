//! Chooses the order in which a rule's conditions are tried.

mod draft;

use std::collections::BTreeSet;

use rulefab_hdl::rules::THREADS;
use rulefab_lang::rules::{Program, RelationId};

use super::Encoding;
use super::plan::{Key, Routine};
use super::statistics::Statistics;
use draft::Draft;

/// How many of the cheapest beginnings are followed further.
const BEAM: usize = 24;
/// The matcher serves all join units, so its cycles weigh more than the passes of one.
const PASSES_PER_SCANNED_FACT: f64 = 1.0;

pub struct Planner<'a> {
    program: &'a Program,
    encoding: &'a Encoding,
    statistics: &'a Statistics<'a>,
    /// How many conditions read each relation, and so might share an index.
    readers: Vec<f64>,
    indexed: BTreeSet<(RelationId, Key)>,
}

impl<'a> Planner<'a> {
    pub fn new(program: &'a Program, encoding: &'a Encoding, statistics: &'a Statistics) -> Self {
        let mut readers = vec![0.0; program.relations.len()];
        program
            .rules
            .iter()
            .flat_map(|rule| rule.atoms())
            .for_each(|atom| readers[atom.relation] += 1.0);
        let whole = program.relations.iter().map(|relation| (0..relation.columns.len()).collect());
        Self { program, encoding, statistics, readers, indexed: whole.enumerate().collect() }
    }

    /// The cheapest routine found for a rule, and the passes of one of its threads. `first` is a
    /// condition that it must scan.
    pub fn routine(&mut self, rule: usize, first: Option<usize>) -> (Routine, f64) {
        let blank = Draft::new(&self.program.rules[rule], self.encoding, self.statistics);
        let firsts = first.map_or_else(|| blank.choices(), |first| vec![first]);
        let mut drafts: Vec<_> =
            firsts.into_iter().map(|first| blank.clone().scan(Some(first))).collect();
        if drafts.is_empty() {
            drafts.push(blank.scan(None));
        }
        loop {
            let mut priced: Vec<_> =
                drafts.into_iter().map(|draft| (self.cost(&draft), draft)).collect();
            priced.sort_by(|a, b| a.0.total_cmp(&b.0));
            if priced[0].1.choices().is_empty() {
                let (routine, passes) = priced.swap_remove(0).1.conclude(rule);
                self.indexed.extend(routine.searches());
                return (routine, passes);
            }
            drafts = Vec::new();
            for (_, draft) in priced.iter().take(BEAM) {
                drafts.extend(draft.choices().into_iter().map(|next| draft.clone().join(next)));
            }
        }
    }

    /// In passes: the work so far, a pass for each binding that it leaves, the time that a single
    /// thread takes, and a share of filling each new index.
    fn cost(&self, draft: &Draft) -> f64 {
        let passes = draft.passes + draft.bindings;
        let new = draft.searches().filter(|search| !self.indexed.contains(search));
        let filling: f64 =
            new.map(|(relation, _)| self.statistics.rows(relation) / self.readers[relation]).sum();
        draft.scanned * PASSES_PER_SCANNED_FACT
            + passes
            + THREADS as f64 * passes / draft.threads.max(1.0)
            + filling
    }
}
