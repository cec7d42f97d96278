//! Cost-based join ordering: a beam search chooses the order in which a rule's conditions are tried.

mod aggregate;
mod draft;
mod handler;
mod handling;
mod stage;

use std::collections::BTreeSet;

use rulefab_hdl::rules::THREADS;
use rulefab_lang::rules::{Program, RelationId};

use super::plan::{Action, Key, Routine};
use super::profiling::{Trial, Trials};
use super::statistics::Statistics;
use super::{Encoding, Revision};
use draft::Draft;
use stage::Candidate;
pub use stage::choose;

/// The width of the beam: how many of the cheapest beginnings are followed further.
const BEAM_WIDTH: usize = 24;
/// How many of the cheapest routines are measured: of those that sweep, and of those that do not.
const SWEEPS_TRIED: usize = 12;
const LOOKUPS_TRIED: usize = 4;
/// More facts are better shared out among threads.
const MOST_LOOKED_UP: f64 = 4.0;
const MOST_PASSES_IN_A_TRIAL: u64 = 200_000;

pub struct Planner<'a> {
    program: &'a Program,
    encoding: &'a Encoding,
    statistics: &'a Statistics<'a>,
    /// How many conditions read each relation, and so might share an index.
    readers: Vec<f64>,
    indexed: BTreeSet<(RelationId, Key)>,
    trials: Option<Trials>,
    revision: Revision,
}

impl<'a> Planner<'a> {
    pub fn new(
        program: &'a Program,
        encoding: &'a Encoding,
        statistics: &'a Statistics,
        trials: Option<Trials>,
        revision: Revision,
    ) -> Self {
        let mut readers = vec![0.0; program.relations.len()];
        for atom in program.rules.iter().flat_map(|rule| rule.atoms()) {
            readers[atom.relation] += 1.0;
        }
        let whole = program.relations.iter().map(|relation| (0..relation.columns.len()).collect());
        Self {
            program,
            encoding,
            statistics,
            readers,
            indexed: whole.enumerate().collect(),
            trials,
            revision,
        }
    }

    /// The routines of a rule that are estimated to be cheapest, as measured if there are trials.
    /// `first` is a condition that they must sweep.
    pub fn candidates(&mut self, rule: usize, first: Option<usize>) -> Vec<Candidate> {
        let blank = self.blank(rule);
        let firsts = first.map_or_else(|| self.worth_sweeping(&blank), |first| vec![first]);
        let sweeping: Vec<_> =
            firsts.into_iter().map(|first| blank.clone().sweep(Some(first))).collect();
        let mut drafts = self.complete(if sweeping.is_empty() {
            vec![blank.clone().sweep(None)]
        } else {
            sweeping
        });
        drafts.truncate(SWEEPS_TRIED);
        // One thread that looks its first facts up leaves the matcher free for other rules.
        if first.is_none() && self.trials.is_some() {
            let lone = blank.sweep(None);
            let looked_up =
                lone.choices().into_iter().map(|choice| lone.clone().join(choice)).filter(
                    |draft| {
                        draft.bindings <= MOST_LOOKED_UP
                            && draft.searches().all(|(_, key)| !key.is_empty())
                    },
                );
            drafts.extend(self.complete(looked_up.collect()).into_iter().take(LOOKUPS_TRIED));
        }
        let mut estimated: Vec<_> =
            drafts.into_iter().map(|draft| self.candidate(draft, rule)).collect();
        let measured = estimated.iter().filter_map(|candidate| {
            let Trial { passes, longest_thread } =
                self.trials.as_mut()?.measure(&candidate.routine, MOST_PASSES_IN_A_TRIAL)?;
            Some(Candidate { passes, longest_thread, ..candidate.clone() })
        });
        let mut candidates: Vec<_> = measured.collect();
        if candidates.is_empty() {
            candidates.push(estimated.swap_remove(0));
        }
        let likeliest = candidates.iter().min_by(|a, b| a.work().total_cmp(&b.work()));
        if let Some(likeliest) = likeliest {
            self.indexed.extend(likeliest.routine.searches());
        }
        candidates
    }

    /// The same routine, but a result out of range is a fault only if no condition rules it out.
    pub fn with_handlers(&self, routine: Routine) -> Routine {
        let computes = routine.actions.iter().flat_map(Action::operators).next().is_some();
        if computes && self.revision >= Revision::WithHandlers {
            self.blank(routine.rule).with_handlers(&routine)
        } else {
            routine
        }
    }

    fn blank(&self, rule: usize) -> Draft<'a> {
        Draft::new(&self.program.rules[rule], self.encoding, self.statistics, self.revision)
    }

    /// A sweep cannot stop at its first match, which is enough for a condition that binds nothing.
    fn worth_sweeping(&self, blank: &Draft) -> Vec<usize> {
        let mut choices = blank.choices();
        if self.revision >= Revision::WithHandlers {
            choices.retain(|&choice| blank.idle_matches(choice) <= MOST_LOOKED_UP);
        }
        choices
    }

    fn candidate(&self, draft: Draft, rule: usize) -> Candidate {
        let sweeping = draft.swept + 1.0;
        let filling = self.filling(&draft);
        let passes = draft.passes + draft.bindings;
        let by_part = draft
            .searches()
            .filter(|(relation, key)| key.len() < self.program.relations[*relation].columns.len());
        let indexes = by_part
            .map(|(relation, key)| ((relation, key), self.statistics.rows(relation)))
            .collect();
        let (routine, longest_thread) = draft.conclude(rule);
        Candidate { routine, indexes, sweeping, filling, passes, longest_thread }
    }

    /// The beam search: joins all the conditions that are left. The cheapest comes first.
    fn complete(&self, mut drafts: Vec<Draft<'a>>) -> Vec<Draft<'a>> {
        loop {
            let mut priced: Vec<_> =
                drafts.into_iter().map(|draft| (self.cost(&draft), draft)).collect();
            priced.sort_by(|(one, _), (other, _)| one.total_cmp(other));
            if priced.iter().all(|(_, draft)| draft.choices().is_empty()) {
                return priced.into_iter().map(|(_, draft)| draft).collect();
            }
            drafts = Vec::new();
            for (_, draft) in priced.iter().take(BEAM_WIDTH) {
                drafts.extend(draft.choices().into_iter().map(|next| draft.clone().join(next)));
            }
        }
    }

    /// In passes: the work so far, a pass for each binding that it leaves, the time that a single
    /// thread takes, and a share of filling each new index.
    fn cost(&self, draft: &Draft) -> f64 {
        let passes = draft.passes + draft.bindings;
        draft.swept
            + passes
            + THREADS as f64 * passes / draft.threads.max(1.0)
            + self.filling(draft)
    }

    fn filling(&self, draft: &Draft) -> f64 {
        let new = draft.searches().filter(|search| !self.indexed.contains(search));
        new.map(|(relation, _)| self.statistics.rows(relation) / self.readers[relation]).sum()
    }
}
