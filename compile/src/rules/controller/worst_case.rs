//! An upper bound on the cycles of a decision. docs/worst-case.md gives the argument.
//!
//! Counts are floating-point numbers, since those of a wild program would overflow any integer.

use rulefab_hdl::rules::THREADS;
use rulefab_hdl::rules::controller::{ControllerSizes, RouteKind};
use rulefab_lang::rules::RelationId;

use super::abstract_domain::RelationBound;
use super::abstract_interpreter::{Task, interpret};
use super::layout::TableLayout;
use crate::rules::indexes::Index;
use crate::rules::plan::{Plan, Stage};

const PASS: f64 = THREADS as f64;
/// From a wait to the first thread after it, and from the last thread to the end of the next wait.
const AROUND_A_STAGE: f64 = 18.0;
/// From a trigger's pin to the first input fact.
const SYNCHRONISING: f64 = 10.0;
/// The engine and the conductor hand over to each other.
const HANDOVER: f64 = 10.0;
const CYCLES_A_REPORTED_FACT: f64 = 2.0;
const CYCLES_A_RESTORED_FACT: f64 = 3.0;

/// In cycles, for any inputs and any memory that end without a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorstCase {
    /// From the trigger's edge until the last command is out, if the controller was ready.
    pub decision: u64,
    /// From the trigger's edge until the controller is ready again.
    pub period: u64,
    /// As `decision`, for a trigger that takes the last place of a queue full of all triggers.
    pub queued: u64,
}

impl WorstCase {
    /// As seen from pins that are so many cycles before the controller's terminals.
    pub fn delayed(mut self, cycles: u64) -> Self {
        for bound in [&mut self.decision, &mut self.period, &mut self.queued] {
            *bound = bound.saturating_add(cycles);
        }
        self
    }
}

pub fn worst_cases(
    layout: &TableLayout,
    sizes: &ControllerSizes,
    bounds: &[Vec<RelationBound>],
) -> Vec<WorstCase> {
    let groups = bounds.iter().enumerate().map(|(group, bounds)| {
        let bounder = Bounder { layout, sizes, bounds };
        let decision = bounder.decision(group);
        (decision, decision + bounder.recovery())
    });
    let groups: Vec<_> = groups.collect();
    let periods = || groups.iter().map(|&(_, period)| period);
    let queued =
        (periods().fold(0.0, f64::max) + sizes.queue as f64 * periods().sum::<f64>()) as u64;
    groups
        .iter()
        .map(|&(decision, period)| WorstCase {
            decision: decision as u64,
            period: period as u64,
            queued,
        })
        .collect()
}

/// The threads between two waits.
#[derive(Default)]
struct StageLoad {
    matcher_cycles: f64,
    threads: f64,
    passes: f64,
    /// The most passes of one thread, and the most of those that store.
    longest: f64,
    longest_storing: f64,
}

impl StageLoad {
    fn add(&mut self, threads: f64, searching: f64, storing: f64) {
        self.threads += threads;
        self.passes += threads * (searching + storing);
        if threads > 0.0 {
            self.longest = self.longest.max(searching + storing);
            self.longest_storing = self.longest_storing.max(storing);
        }
    }

    fn cycles(&self, join_units: usize, rounds: f64) -> f64 {
        // After the last match, a thread may wait for another's place and then run itself. In each
        // place it can lose the writer to two threads of every unit before its own.
        let generations = if self.threads <= PASS { 1.0 } else { 2.0 };
        let rivals = (2.0 * (join_units - 1) as f64).min((self.threads - 1.0).max(0.0));
        let tail = PASS * (1.0 + generations * (self.longest + rivals * self.longest_storing));
        self.matcher_cycles
            + (PASS * self.passes).min(self.passes + rounds * tail)
            + rounds * AROUND_A_STAGE
    }
}

struct Bounder<'a> {
    layout: &'a TableLayout<'a>,
    sizes: &'a ControllerSizes,
    bounds: &'a [RelationBound],
}

impl Bounder<'_> {
    fn decision(&self, group: usize) -> f64 {
        let plan = &self.layout.plans[group];
        let inputs = self.layout.input_facts().map(|fact| (fact.map(|fact| fact.relation), 1.0));
        let stages: f64 = plan.stages.iter().map(|stage| self.stage(stage)).sum();
        SYNCHRONISING
            + HANDOVER
            + self.storing(inputs)
            + self.facts(plan)
            + stages
            + self.commands(group)
    }

    /// From the last command until the controller is ready.
    fn recovery(&self) -> f64 {
        let memories = self
            .layout
            .controller
            .memories
            .iter()
            .map(|memory| (Some(memory.relation), self.rows(memory.relation)));
        let restoring = CYCLES_A_RESTORED_FACT * self.sizes.memory as f64 + self.storing(memories);
        self.sizes.engine.clear_cycles() as f64
            + 3.0 * HANDOVER
            + restoring
            + self.facts(self.layout.constants)
    }

    fn facts(&self, plan: &Plan) -> f64 {
        if plan.facts.is_empty() {
            0.0
        } else {
            self.storing(plan.facts.iter().map(|fact| (Some(fact.relation), 1.0)))
        }
    }

    /// So many facts of each relation, as a stage. An input without one starts a thread all the same.
    fn storing(&self, facts: impl Iterator<Item = (Option<RelationId>, f64)>) -> f64 {
        let mut load = StageLoad::default();
        for (relation, count) in facts {
            load.matcher_cycles += count;
            load.add(count, 0.0, relation.map_or(1.0, |relation| self.store_passes(relation)));
        }
        load.cycles(self.sizes.engine.join_units, 1.0)
    }

    fn stage(&self, stage: &Stage) -> f64 {
        let choosing = stage.choices.iter().map(|choice| {
            let candidates = self.table_rows(self.rows(choice.candidates));
            let kept = self.rows(choice.kept);
            let reporting = AROUND_A_STAGE + CYCLES_A_REPORTED_FACT * candidates;
            reporting
                + 2.0 * HANDOVER
                + chooser_cycles(candidates, kept)
                + self.storing([(Some(choice.kept), kept)].into_iter())
        });
        choosing.sum::<f64>() + if stage.routines.is_empty() { 0.0 } else { self.routines(stage) }
    }

    fn routines(&self, stage: &Stage) -> f64 {
        // Each round but the last stores a fact. A fact is passed over once, and then swept once.
        let concluded: std::collections::BTreeSet<_> =
            stage.routines.iter().map(|routine| routine.conclusion).collect();
        let new_facts: f64 = concluded.iter().map(|&relation| self.rows(relation)).sum();
        let (rounds, visits) = if stage.repeats {
            ((new_facts + 1.0).min(self.sizes.engine.rounds as f64), 2.0)
        } else {
            (1.0, 1.0)
        };

        let mut load = StageLoad::default();
        for (number, routine) in stage.routines.iter().enumerate() {
            let bound = interpret(routine, number, self.bounds, stage.repeats);
            let swept = routine.sweep.as_ref().map_or(1.0, |sweep| self.rows(sweep.relation));
            let searching = bound.tasks.iter().map(|(task, times)| {
                let passes = match task {
                    Task::Search(relation, key) => {
                        let chain =
                            self.chain(*relation, self.layout.indexes.serving(*relation, key));
                        // A pass is void if its bucket is written while it is read.
                        chain.max(1.0) + if concluded.contains(relation) { chain } else { 0.0 }
                    }
                    Task::Multiply => self.sizes.engine.value_bits as f64,
                    Task::OnePass => 1.0,
                };
                passes * *times as f64
            });
            load.matcher_cycles += visits * swept + rounds;
            let storing = bound.conclusions as f64 * self.store_passes(routine.conclusion);
            load.add(swept.min(bound.threads as f64), searching.sum(), storing);
        }
        load.cycles(self.sizes.engine.join_units, rounds)
    }

    /// Reporting, sorting and sending.
    fn commands(&self, group: usize) -> f64 {
        let (mut reporting, mut commands, mut values) = (0.0, 0.0, 0.0);
        for report in &self.layout.lowered.groups[group].reports {
            let rows = self.rows(report.pattern.relation);
            reporting += 1.0 + CYCLES_A_REPORTED_FACT * rows;
            if self.layout.lowered.routes[report.route].route.kind == RouteKind::Numeric {
                commands += rows;
                values += self.table_rows(rows) * report.pattern.terms.len() as f64;
            }
        }
        let commands = self.table_rows(commands);
        let sending = commands + values * (1 + 2 * self.sizes.hold) as f64;
        AROUND_A_STAGE + reporting + HANDOVER + chooser_cycles(commands, commands) + sending
    }

    /// The search for a duplicate starts again, after a void pass, whenever its bucket grows. A
    /// further index refuses the row once for each other row that enters its bucket.
    fn store_passes(&self, relation: RelationId) -> f64 {
        let mut chains =
            self.layout.indexes.of[relation].iter().map(|index| self.chain(relation, index));
        let first = chains.next().unwrap_or(0.0);
        1.0 + first * (first + 3.0) / 2.0 + chains.sum::<f64>()
    }

    fn chain(&self, relation: RelationId, index: &Index) -> f64 {
        (self.bounds[relation].chain(index, self.sizes.engine.value_bits) as f64)
            .min(self.rows(relation))
    }

    fn rows(&self, relation: RelationId) -> f64 {
        self.bounds[relation].rows().min(self.sizes.engine.rows as u64) as f64
    }

    fn table_rows(&self, rows: f64) -> f64 {
        rows.min(self.sizes.commands as f64)
    }
}

/// The chooser reads its table once for each kept row and once more, and the table loses a row each time.
fn chooser_cycles(rows: f64, kept: f64) -> f64 {
    let kept = kept.min(rows);
    let visits = rows + kept * rows - kept * (kept - 1.0) / 2.0;
    3.0 * (visits + kept + 1.0)
}
