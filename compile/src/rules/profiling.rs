//! The profiling run: interprets a plan on the sample, to see how many rows and how wide numbers
//! it needs.
//!
//! Only sizes and estimates come of this. No fact found here reaches the hardware.

use std::collections::{BTreeMap, HashMap, HashSet};

use rulefab_hdl::rules::THREADS;
use rulefab_lang::rules::{Operator, RelationId};

use super::encoding::ValueRange;
use super::plan::{Action, Key, Mode, Plan, Routine, Rows, Slot, Stage, ValueSource, accepts, key};
use super::{Options, Size};

#[derive(Clone, Copy)]
struct Limits {
    rounds: usize,
    derived: usize,
    passes: u64,
}

/// A sample that goes past these is taken never to settle.
const GENEROUS: Limits = Limits { rounds: 65_535, derived: 1 << 20, passes: 1 << 26 };
/// Hardware for such a sample is sized for this much of it, so that its fault comes soon.
const SHORT: Limits = Limits { rounds: 255, derived: 1 << 9, passes: 1 << 18 };

pub struct ProfilingRun {
    pub rows: Vec<Rows>,
    /// The least and the greatest result of arithmetic.
    pub range: ValueRange,
    pub settled: bool,
    /// It ended at a result out of range.
    has_faulted: bool,
    pub round_limit: usize,
    passes: u64,
    waits: u64,
}

impl ProfilingRun {
    pub fn cycles(&self) -> u64 {
        const PASSES_IN_A_STAGE: u64 = 4;
        self.passes + self.waits * PASSES_IN_A_STAGE * THREADS as u64
    }
}

pub fn profile(plan: &Plan, inputs: &[Rows], options: &Options) -> ProfilingRun {
    let within = |limits: Limits| {
        let limits = Limits {
            rounds: options.size(Size::Rounds).unwrap_or(limits.rounds),
            derived: options.size(Size::Rows).unwrap_or(limits.derived),
            ..limits
        };
        Interpreter::new(plan, inputs, limits).finish(plan)
    };
    let whole = within(GENEROUS);
    if whole.settled || whole.has_faulted { whole } else { within(SHORT) }
}

/// Measures routines on all the facts of a profiling run, which shows what estimates miss.
pub struct Trials(Interpreter);

/// In passes.
#[derive(Clone, Copy)]
pub struct Trial {
    pub passes: f64,
    pub longest_thread: f64,
}

impl Trials {
    pub fn new(rows: &[Rows]) -> Self {
        Self(Interpreter::new(&Plan::default(), rows, GENEROUS))
    }

    /// Gives up after so many passes.
    pub fn measure(&mut self, routine: &Routine, most_passes: u64) -> Option<Trial> {
        let Self(interpreter) = self;
        for (relation, key) in routine.searches() {
            interpreter.tables[relation].add_index(key);
        }
        interpreter.passes = 0;
        interpreter.limits.passes = most_passes;
        let mut longest = 0;
        let threads =
            routine.sweep.as_ref().map_or(1, |sweep| interpreter.tables[sweep.relation].rows.len());
        for fact in 0..threads {
            let before = interpreter.passes;
            interpreter.thread(routine, fact).ok()?;
            longest = longest.max(interpreter.passes - before);
        }
        Some(Trial { passes: interpreter.passes as f64, longest_thread: longest as f64 })
    }
}

/// Why a thread does not come to its end.
enum Stop {
    PastLimit,
    OutOfRange,
}

#[derive(Default)]
struct Table {
    rows: Rows,
    set: HashSet<Vec<i32>>,
    indexes: BTreeMap<Key, HashMap<Vec<i32>, Vec<usize>>>,
}

/// Runs routines as the engine would, one thread after another.
struct Interpreter {
    tables: Vec<Table>,
    limits: Limits,
    room: usize,
    values: Vec<i32>,
    range: ValueRange,
    passes: u64,
    waits: u64,
}

impl Interpreter {
    fn new(plan: &Plan, inputs: &[Rows], limits: Limits) -> Self {
        let mut tables: Vec<_> = inputs.iter().map(|_| Table::default()).collect();
        for (relation, key) in plan.routines().flat_map(Routine::searches) {
            tables[relation].add_index(key);
        }
        let given =
            inputs.iter().enumerate().flat_map(|(id, rows)| rows.iter().map(move |row| (id, row)));
        let mut passes = 0;
        for (relation, row) in
            given.chain(plan.facts.iter().map(|fact| (fact.relation, &fact.values)))
        {
            tables[relation].insert(row.clone());
            passes += 1;
        }
        Self {
            tables,
            limits,
            room: limits.derived,
            values: Vec::new(),
            range: ValueRange::default(),
            passes,
            waits: 0,
        }
    }

    fn finish(mut self, plan: &Plan) -> ProfilingRun {
        let end = plan.stages.iter().try_for_each(|stage| self.stage(stage));
        ProfilingRun {
            rows: self.tables.into_iter().map(|table| table.rows).collect(),
            range: self.range,
            settled: end.is_ok(),
            has_faulted: matches!(end, Err(Stop::OutOfRange)),
            round_limit: self.limits.rounds,
            passes: self.passes,
            waits: self.waits,
        }
    }

    fn stage(&mut self, Stage { choices, routines, repeats }: &Stage) -> Result<(), Stop> {
        // For sizes it is enough to take every candidate as kept.
        for choice in choices {
            for row in self.tables[choice.candidates].rows.clone() {
                self.tables[choice.kept].insert(row);
            }
        }
        // Semi-naive evaluation: a routine starts only from the facts that it has not seen.
        let mut seen = vec![0; routines.len()];
        for _ in 0..self.limits.rounds {
            self.waits += 1;
            let room = self.room;
            let sizes = routines.iter().map(|routine| {
                routine.sweep.as_ref().map_or(1, |sweep| self.tables[sweep.relation].rows.len())
            });
            let sizes: Vec<_> = sizes.collect();
            for (at, routine) in routines.iter().enumerate() {
                for fact in seen[at]..sizes[at] {
                    self.thread(routine, fact)?;
                }
            }
            if !repeats || self.room == room {
                return Ok(());
            }
            seen = sizes;
        }
        Err(Stop::PastLimit)
    }

    fn thread(&mut self, routine: &Routine, fact: usize) -> Result<(), Stop> {
        self.values.resize(routine.variables, 0);
        if let Some(sweep) = &routine.sweep
            && !self.offer_row(sweep.relation, fact, &sweep.slots)
        {
            return Ok(());
        }
        self.actions(&routine.actions, Some(routine)).map(drop)
    }

    /// Runs `actions` for all their choices, and stores the conclusion of `routine` for each. Says
    /// whether any got to the end.
    fn actions(&mut self, actions: &[Action], routine: Option<&Routine>) -> Result<bool, Stop> {
        self.pass()?;
        let Some((action, rest)) = actions.split_first() else {
            return routine.map_or(Ok(()), |routine| self.conclude(routine)).map(|()| true);
        };
        let mut has_ended = false;
        let goes_on = match action {
            Action::Search { mode, relation, slots } => {
                let known: Vec<_> = slots
                    .iter()
                    .filter_map(Slot::equals)
                    .map(|operand| self.value(operand))
                    .collect();
                let rows = self.tables[*relation].indexes[&key(slots)].get(&known).cloned();
                let mut found = false;
                for (at, row) in rows.unwrap_or_default().into_iter().enumerate() {
                    if at > 0 {
                        self.pass()?;
                    }
                    found = self.offer_row(*relation, row, slots);
                    match mode {
                        Mode::Each if found => has_ended |= self.actions(rest, routine)?,
                        _ if found => break,
                        _ => {}
                    }
                }
                *mode != Mode::Each && found == (*mode == Mode::Exists)
            }
            Action::Compute { left, operation, slot } => {
                let value = self.compute(*left, *operation, slot)?;
                self.offer(value, slot)
            }
            Action::Exhaust(inner) => {
                self.actions(inner, None)?;
                true
            }
            Action::Check(operand) if self.value(*operand) == 0 => true,
            Action::Check(_) => return Err(Stop::OutOfRange),
            Action::Try { body, handler } => match self.actions(body, None) {
                Err(Stop::OutOfRange) => self.actions(handler, None).map(|_| false)?,
                other => other?,
            },
            Action::Attempt(inner) => match self.actions(inner, None) {
                Err(Stop::OutOfRange) => true,
                other => other?,
            },
        };
        if goes_on { self.actions(rest, routine) } else { Ok(has_ended) }
    }

    fn conclude(&mut self, routine: &Routine) -> Result<(), Stop> {
        let row = routine.values.iter().map(|operand| self.value(*operand)).collect();
        if self.tables[routine.conclusion].insert(row) {
            self.room = self.room.checked_sub(1).ok_or(Stop::PastLimit)?;
        }
        Ok(())
    }

    fn compute(
        &mut self,
        left: ValueSource,
        operation: Option<(Operator, ValueSource)>,
        slot: &Slot,
    ) -> Result<i32, Stop> {
        let Some((operator, right)) = operation else { return Ok(self.value(left)) };
        let (a, b) = (i64::from(self.value(left)), i64::from(self.value(right)));
        let result = match operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
        };
        self.range.include(result);
        // As in the hardware, the low bits are bound in any case. A sum goes on from them.
        if let Some(variable) = slot.bind {
            self.values[variable] = result as i32;
        }
        i32::try_from(result).map_err(|_| Stop::OutOfRange)
    }

    fn offer_row(&mut self, relation: RelationId, row: usize, slots: &[Slot]) -> bool {
        slots
            .iter()
            .enumerate()
            .all(|(column, slot)| self.offer(self.tables[relation].rows[row][column], slot))
    }

    fn offer(&mut self, value: i32, slot: &Slot) -> bool {
        if let Some(variable) = slot.bind {
            self.values[variable] = value;
        }
        slot.test.is_none_or(|(comparison, operand)| {
            accepts(comparison, value.cmp(&self.value(operand)))
        })
    }

    fn value(&self, operand: ValueSource) -> i32 {
        match operand {
            ValueSource::Variable(variable) => self.values[variable],
            ValueSource::Constant(value) => value,
            ValueSource::Least => i32::MIN,
            ValueSource::Greatest => i32::MAX,
        }
    }

    fn pass(&mut self) -> Result<(), Stop> {
        self.passes += 1;
        if self.passes > self.limits.passes { Err(Stop::PastLimit) } else { Ok(()) }
    }
}

impl Table {
    fn add_index(&mut self, key: Key) {
        self.indexes.entry(key).or_insert_with_key(|key| {
            let mut index = HashMap::<_, Vec<_>>::new();
            for (at, row) in self.rows.iter().enumerate() {
                index.entry(key.iter().map(|&column| row[column]).collect()).or_default().push(at);
            }
            index
        });
    }

    fn insert(&mut self, row: Vec<i32>) -> bool {
        if !self.set.insert(row.clone()) {
            return false;
        }
        for (key, index) in &mut self.indexes {
            index
                .entry(key.iter().map(|&column| row[column]).collect())
                .or_default()
                .push(self.rows.len());
        }
        self.rows.push(row);
        true
    }
}
