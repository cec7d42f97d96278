//! Lays a plan out as the words of the sweep table and the table of join instructions.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rulefab_hdl::rules::{
    self as hdl, Accept, Column, Image, JoinInstruction, ScanOp, StepOp, Sweep,
};
use rulefab_lang::rules::{Comparison, Operator, Program, RelationId};
use rulefab_lang::{Error, Problem};

use super::indexes::{Index, Indexes};
use super::lane_allocation::Lanes;
use super::plan::{
    Action, Choice, Mode, Plan, Routine, Slot, ValueSource, WrittenFact, accepts, key,
};
use super::{Encoding, Size};

/// What a join instruction works for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The relation that it leads to a fact of.
    pub relation: Option<RelationId>,
    /// `None` while an input fact or a fact written in the program is stored.
    pub rule: Option<usize>,
}

#[derive(Default)]
pub struct Assembly {
    pub image: Image,
    pub origins: Vec<Origin>,
    pub lanes: usize,
    pub choices: usize,
    /// Why the first rule that no engine can run is too long.
    pub refusal: Option<Error>,
}

/// An instruction whose address is not known yet, by its place in [`Jumps::addresses`].
type Label = usize;

/// Where the instructions of a routine jump with a result out of range.
#[derive(Default)]
struct Jumps<'a> {
    addresses: Vec<usize>,
    /// Each instruction that jumps, and its target.
    targets: BTreeMap<usize, Label>,
    /// They come after the routine, so that no other thread has to pass over them.
    handlers: Vec<Handler<'a>>,
}

struct Handler<'a> {
    label: Label,
    actions: &'a [Action],
    on_overflow: Option<Label>,
}

impl Jumps<'_> {
    fn new_label(&mut self) -> Label {
        self.addresses.push(0);
        self.addresses.len() - 1
    }
}

pub struct Assembler<'a> {
    program: &'a Program,
    indexes: &'a Indexes,
    value_bits: usize,
    entries: BTreeMap<RelationId, usize>,
    pub out: Assembly,
}

impl<'a> Assembler<'a> {
    /// `value_bits` must hold every constant.
    pub fn new(program: &'a Program, indexes: &'a Indexes, value_bits: usize) -> Self {
        Self { program, indexes, value_bits, entries: BTreeMap::new(), out: Assembly::default() }
    }

    pub fn sweeps(&mut self) -> &mut Vec<Sweep> {
        &mut self.out.image.sweeps
    }

    fn instructions(&mut self) -> &mut Vec<JoinInstruction> {
        &mut self.out.image.instructions
    }

    pub fn control(&mut self, op: ScanOp) {
        self.sweeps().push(Sweep { op, ..Sweep::default() });
    }

    /// Reports the facts that hold the `constants`, under the relation number `target`.
    pub fn report(&mut self, relation: RelationId, target: usize, constants: &[Option<i32>]) {
        let constants =
            constants.iter().map(|constant| constant.map(|value| self.bits(value))).collect();
        let list = self.indexes.lists[relation];
        self.sweeps().push(Sweep { op: ScanOp::Report, list, target, constants });
    }

    /// The address of the instructions that store the fact which a thread starts with.
    pub fn entry(&mut self, relation: RelationId) -> usize {
        if !self.entries.contains_key(&relation) {
            self.entries.insert(relation, self.out.image.instructions.len());
            let lanes: Vec<_> = (0..self.program.relations[relation].columns.len())
                .map(hdl::ColumnSource::Lane)
                .collect();
            self.store(relation, None, &lanes);
        }
        self.entries[&relation]
    }

    /// Fills the instruction table up to `address` with instructions that end their thread.
    pub fn pad(&mut self, address: usize) {
        self.instructions()
            .resize(address, JoinInstruction { last: true, ..JoinInstruction::default() });
        self.out.origins.resize(address, Origin::default());
    }

    pub fn facts(&mut self, facts: &[WrittenFact]) {
        for WrittenFact { relation, values } in facts {
            let target = self.entry(*relation);
            let constants = values.iter().map(|value| Some(self.bits(*value))).collect();
            self.sweeps().push(Sweep { op: ScanOp::Fact, target, constants, list: 0 });
        }
    }

    /// Writes the facts and the stages, up to the wait for their end. `is_quiet` says that no thread
    /// runs at the start. `route` gives the relation number for the candidates of a choice.
    pub fn plan(&mut self, plan: &Plan, is_quiet: bool, route: impl Fn(&Choice) -> usize) {
        self.facts(&plan.facts);
        let mut is_quiet = is_quiet && plan.facts.is_empty();
        for stage in &plan.stages {
            if !is_quiet {
                self.control(ScanOp::Wait);
            }
            for choice in &stage.choices {
                self.report(choice.candidates, route(choice), &[]);
                self.control(ScanOp::Ask);
            }
            let target = self.sweeps().len();
            for routine in &stage.routines {
                self.routine(routine, stage.repeats);
            }
            if stage.repeats {
                self.sweeps().push(Sweep { op: ScanOp::Repeat, target, ..Sweep::default() });
            }
            is_quiet = stage.repeats;
        }
        self.control(ScanOp::Settle);
    }

    fn routine(&mut self, routine: &Routine, only_new: bool) {
        let lanes = Lanes::assign(routine);
        if let Err(why) = check_length(routine, &lanes) {
            let span = self.program.rules[routine.rule].span;
            let problem =
                Problem::new(span, format!("this rule is too long for the rule engine: {why}"));
            self.out.refusal.get_or_insert_with(|| {
                self.program.source.error([problem.help("split it in two")])
            });
        }
        self.out.lanes = self.out.lanes.max(lanes.count);
        self.out.choices = self.out.choices.max(lanes.choices);

        let mut sweep =
            Sweep { op: ScanOp::Fact, target: self.instructions().len(), ..Sweep::default() };
        if let Some(swept) = &routine.sweep {
            sweep.op = if only_new { ScanOp::New } else { ScanOp::All };
            sweep.list = self.indexes.lists[swept.relation];
            let constant = |slot: &Slot| match slot.equals()? {
                ValueSource::Constant(value) => Some(self.bits(value)),
                _ => unreachable!("nothing is bound before the scan"),
            };
            sweep.constants = swept.slots.iter().map(constant).collect();
        }
        self.sweeps().push(sweep);
        let mut jumps = Jumps::default();
        self.actions(&routine.actions, &lanes, &mut jumps, None);
        let values: Vec<_> =
            routine.values.iter().map(|value| self.operand(*value, &lanes)).collect();
        self.store(routine.conclusion, Some(routine.rule), &values);

        while let Some(Handler { label, actions, on_overflow }) = jumps.handlers.pop() {
            jumps.addresses[label] = self.instructions().len();
            self.actions(actions, &lanes, &mut jumps, on_overflow);
            self.end_branch();
        }
        for (instruction, label) in jumps.targets {
            self.instructions()[instruction].base = jumps.addresses[label];
        }
        let origin = Origin { relation: Some(routine.conclusion), rule: Some(routine.rule) };
        self.out.origins.resize(self.out.image.instructions.len(), origin);
    }

    fn actions<'r>(
        &mut self,
        actions: &'r [Action],
        lanes: &Lanes,
        jumps: &mut Jumps<'r>,
        on_overflow: Option<Label>,
    ) {
        for action in actions {
            if let (Action::Compute { operation: Some(_), .. } | Action::Check(_), Some(label)) =
                (action, on_overflow)
            {
                jumps.targets.insert(self.instructions().len(), label);
            }
            let instruction = match action {
                Action::Search { mode, relation, slots } => {
                    let op = match mode {
                        Mode::Each => StepOp::Each,
                        Mode::Exists => StepOp::Exists,
                        Mode::Absent => StepOp::Absent,
                    };
                    let columns = slots.iter().map(|slot| self.column(slot, lanes)).collect();
                    in_index(op, self.indexes.serving(*relation, &key(slots)), columns)
                }
                Action::Compute { left, operation, slot } => {
                    self.compute(*left, *operation, slot, lanes)
                }
                Action::Exhaust(inner) => {
                    let fork = self.instructions().len();
                    self.instructions()
                        .push(JoinInstruction { op: StepOp::Fork, ..JoinInstruction::default() });
                    self.actions(inner, lanes, jumps, on_overflow);
                    self.end_branch();
                    self.instructions()[fork].base = self.instructions().len();
                    continue;
                }
                Action::Check(operand) => JoinInstruction {
                    op: StepOp::Check,
                    ..self.compute(*operand, None, &Slot::default(), lanes)
                },
                Action::Try { body, handler } => {
                    let label = jumps.new_label();
                    jumps.handlers.push(Handler { label, actions: handler, on_overflow });
                    self.actions(body, lanes, jumps, Some(label));
                    continue;
                }
                Action::Attempt(inner) => {
                    let end = jumps.new_label();
                    self.actions(inner, lanes, jumps, Some(end));
                    jumps.addresses[end] = self.instructions().len();
                    continue;
                }
            };
            self.instructions().push(instruction);
        }
    }

    fn compute(
        &self,
        left: ValueSource,
        operation: Option<(Operator, ValueSource)>,
        slot: &Slot,
        lanes: &Lanes,
    ) -> JoinInstruction {
        let op = match operation {
            None => StepOp::Copy,
            Some((Operator::Add, _)) => StepOp::Add,
            Some((Operator::Subtract, _)) => StepOp::Subtract,
            Some((Operator::Multiply, _)) => StepOp::Multiply,
        };
        let mut result = self.column(slot, lanes);
        if let (StepOp::Multiply, Some(lane)) = (op, result.bind) {
            result.operand = hdl::ColumnSource::Lane(lane);
        }
        let operands = [left].into_iter().chain(operation.map(|(_, right)| right));
        let operands = operands
            .map(|source| Column { operand: self.operand(source, lanes), ..Column::default() });
        JoinInstruction {
            op,
            columns: [result].into_iter().chain(operands).collect(),
            ..JoinInstruction::default()
        }
    }

    /// Ends a routine: stores the values in each index of the relation, unless the first has them.
    pub fn store(
        &mut self,
        relation: RelationId,
        rule: Option<usize>,
        values: &[hdl::ColumnSource],
    ) {
        let same =
            |&operand| Column { operand, accept: accept(Comparison::Equal), ..Column::default() };
        let indexes = self.indexes;
        for (at, index) in indexes.of[relation].iter().enumerate() {
            let (op, list) = if at == 0 {
                (StepOp::Conclude, indexes.lists[relation])
            } else {
                (StepOp::Append, 0)
            };
            self.instructions().push(JoinInstruction {
                list,
                ..in_index(op, index, values.iter().map(same).collect())
            });
        }
        self.end_branch();
        self.out
            .origins
            .resize(self.out.image.instructions.len(), Origin { relation: Some(relation), rule });
    }

    fn end_branch(&mut self) {
        self.instructions().last_mut().expect("a branch has a step").last = true;
    }

    fn column(&self, slot: &Slot, lanes: &Lanes) -> Column {
        let (accept, operand) = slot
            .test
            .map(|(how, operand)| (accept(how), self.operand(operand, lanes)))
            .unwrap_or_default();
        Column {
            operand,
            accept,
            hashed: false,
            bind: slot.bind.map(|variable| lanes.of(variable)),
        }
    }

    fn operand(&self, operand: ValueSource, lanes: &Lanes) -> hdl::ColumnSource {
        let sign = 1 << (self.value_bits - 1);
        match operand {
            ValueSource::Variable(variable) => hdl::ColumnSource::Lane(lanes.of(variable)),
            ValueSource::Constant(value) => hdl::ColumnSource::Constant(self.bits(value)),
            ValueSource::Least => hdl::ColumnSource::Constant(sign),
            ValueSource::Greatest => hdl::ColumnSource::Constant(sign - 1),
        }
    }

    pub fn bits(&self, constant: i32) -> u32 {
        Encoding::to_bits(constant, self.value_bits)
            .expect("values are wide enough for the constants")
    }
}

fn check_length(routine: &Routine, lanes: &Lanes) -> anyhow::Result<()> {
    anyhow::ensure!(
        !routine.is_too_intricate,
        "too many of its conditions compute with each other"
    );
    Size::Lanes.check(lanes.count.max(1))?;
    Size::Choices.check(lanes.choices.max(1))
}

fn in_index(op: StepOp, index: &Index, mut columns: Vec<Column>) -> JoinInstruction {
    for &column in &index.key {
        columns[column].hashed = true;
    }
    JoinInstruction {
        op,
        base: index.base,
        hash_bits: index.hash_bits,
        columns,
        ..JoinInstruction::default()
    }
}

fn accept(comparison: Comparison) -> Accept {
    Accept {
        not_less: !accepts(comparison, Ordering::Less),
        not_equal: !accepts(comparison, Ordering::Equal),
        not_greater: !accepts(comparison, Ordering::Greater),
    }
}
