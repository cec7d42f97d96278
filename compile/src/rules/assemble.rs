//! Lays a plan out as the words of the scan and step tables.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rulefab_hdl::rules::{self as hdl, Accept, Column, Image, Scan, ScanOp, Step, StepOp};
use rulefab_lang::rules::{Comparison, Operator, Program, RelationId};

use super::Encoding;
use super::indexes::{Index, Indexes};
use super::lanes::Lanes;
use super::plan::{Action, Mode, Operand, Plan, Routine, Slot, accepts, key};

/// What a step works for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The relation that it leads to a fact of.
    pub relation: RelationId,
    /// `None` while an input fact or a fact written in the program is stored.
    pub rule: Option<usize>,
}

#[derive(Default)]
pub struct Assembly {
    pub image: Image,
    pub origins: Vec<Origin>,
    pub inputs: Vec<(RelationId, usize)>,
    pub outputs: Vec<RelationId>,
    pub lanes: usize,
    pub choices: usize,
}

pub struct Assembler<'a> {
    pub program: &'a Program,
    pub plan: &'a Plan,
    pub indexes: &'a Indexes,
}

impl Assembler<'_> {
    /// `value_bits` must hold every constant.
    pub fn assemble(&self, value_bits: usize) -> Assembly {
        let mut writing = Writing { indexes: self.indexes, value_bits, out: Assembly::default() };
        let relations = || self.program.relations.iter().enumerate();

        let mut entries = BTreeMap::new();
        let mut entry = |writing: &mut Writing, relation: RelationId| {
            let arity = self.program.relations[relation].columns.len();
            *entries.entry(relation).or_insert_with(|| writing.entry(relation, arity))
        };
        for (relation, _) in relations().filter(|(_, relation)| !relation.inputs.is_empty()) {
            let number = entry(&mut writing, relation);
            writing.out.inputs.push((relation, number));
        }
        for (relation, values) in &self.plan.facts {
            let target = entry(&mut writing, *relation);
            let constants = values.iter().map(|value| Some(writing.bits(*value))).collect();
            writing.scan(Scan { op: ScanOp::Fact, target, constants, list: 0 });
        }

        for stage in &self.plan.stages {
            if writing.out.image.scans.last().is_none_or(|last| last.op != ScanOp::Repeat) {
                writing.scan(Scan { op: ScanOp::Wait, ..Scan::default() });
            }
            let start = writing.out.image.scans.len();
            stage.routines.iter().for_each(|routine| writing.routine(routine, stage.repeats));
            if stage.repeats {
                writing.scan(Scan { op: ScanOp::Repeat, target: start, ..Scan::default() });
            }
        }

        writing.scan(Scan { op: ScanOp::Settle, ..Scan::default() });
        for (relation, _) in relations().filter(|(_, relation)| !relation.outputs.is_empty()) {
            let (list, target) = (self.indexes.lists[relation], writing.out.outputs.len());
            writing.scan(Scan { op: ScanOp::Report, list, target, constants: Vec::new() });
            writing.out.outputs.push(relation);
        }
        writing.scan(Scan { op: ScanOp::Finish, ..Scan::default() });
        writing.out
    }
}

struct Writing<'a> {
    indexes: &'a Indexes,
    value_bits: usize,
    out: Assembly,
}

impl Writing<'_> {
    fn scan(&mut self, scan: Scan) {
        self.out.image.scans.push(scan);
    }

    fn steps(&mut self) -> &mut Vec<Step> {
        &mut self.out.image.steps
    }

    /// Writes the steps that store the fact which a thread starts with, and returns their address.
    fn entry(&mut self, relation: RelationId, arity: usize) -> usize {
        let address = self.steps().len();
        self.store(
            Origin { relation, rule: None },
            &(0..arity).map(hdl::Operand::Lane).collect::<Vec<_>>(),
        );
        address
    }

    fn routine(&mut self, routine: &Routine, only_new: bool) {
        let lanes = Lanes::assign(routine);
        self.out.lanes = self.out.lanes.max(lanes.count);
        self.out.choices = self.out.choices.max(lanes.choices);

        let mut scan = Scan { op: ScanOp::Fact, target: self.steps().len(), ..Scan::default() };
        if let Some(scanned) = &routine.scan {
            scan.op = if only_new { ScanOp::New } else { ScanOp::All };
            scan.list = self.indexes.lists[scanned.relation];
            let constant = |slot: &Slot| match slot.equals()? {
                Operand::Constant(value) => Some(self.bits(value)),
                _ => unreachable!("nothing is bound before the scan"),
            };
            scan.constants = scanned.slots.iter().map(constant).collect();
        }
        self.scan(scan);
        self.actions(&routine.actions, &lanes);
        let values: Vec<_> =
            routine.values.iter().map(|value| self.operand(*value, &lanes)).collect();
        self.store(Origin { relation: routine.conclusion, rule: Some(routine.rule) }, &values);
    }

    fn actions(&mut self, actions: &[Action], lanes: &Lanes) {
        for action in actions {
            let step = match action {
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
                    let fork = self.steps().len();
                    self.steps().push(Step { op: StepOp::Fork, ..Step::default() });
                    self.actions(inner, lanes);
                    self.end_branch();
                    self.steps()[fork].base = self.steps().len();
                    continue;
                }
            };
            self.steps().push(step);
        }
    }

    fn compute(
        &self,
        left: Operand,
        operation: Option<(Operator, Operand)>,
        slot: &Slot,
        lanes: &Lanes,
    ) -> Step {
        let op = match operation {
            None => StepOp::Copy,
            Some((Operator::Add, _)) => StepOp::Add,
            Some((Operator::Subtract, _)) => StepOp::Subtract,
            Some((Operator::Multiply, _)) => StepOp::Multiply,
        };
        let mut result = self.column(slot, lanes);
        if let (StepOp::Multiply, Some(lane)) = (op, result.bind) {
            result.operand = hdl::Operand::Lane(lane);
        }
        let operands = [left].into_iter().chain(operation.map(|(_, right)| right));
        let operands =
            operands.map(|it| Column { operand: self.operand(it, lanes), ..Column::default() });
        Step { op, columns: [result].into_iter().chain(operands).collect(), ..Step::default() }
    }

    /// Ends a routine: stores the values in each index of the relation, unless the first has them.
    fn store(&mut self, origin: Origin, values: &[hdl::Operand]) {
        let same =
            |&operand| Column { operand, accept: accept(Comparison::Equal), ..Column::default() };
        let indexes = self.indexes;
        for (at, index) in indexes.of[origin.relation].iter().enumerate() {
            let (op, list) = if at == 0 {
                (StepOp::Conclude, indexes.lists[origin.relation])
            } else {
                (StepOp::Append, 0)
            };
            self.steps()
                .push(Step { list, ..in_index(op, index, values.iter().map(same).collect()) });
        }
        self.end_branch();
        self.out.origins.resize(self.out.image.steps.len(), origin);
    }

    fn end_branch(&mut self) {
        self.steps().last_mut().expect("a branch has a step").last = true;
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

    fn operand(&self, operand: Operand, lanes: &Lanes) -> hdl::Operand {
        let sign = 1 << (self.value_bits - 1);
        match operand {
            Operand::Variable(variable) => hdl::Operand::Lane(lanes.of(variable)),
            Operand::Constant(value) => hdl::Operand::Constant(self.bits(value)),
            Operand::Least => hdl::Operand::Constant(sign),
            Operand::Greatest => hdl::Operand::Constant(sign - 1),
        }
    }

    fn bits(&self, constant: i32) -> u32 {
        Encoding::to_bits(constant, self.value_bits)
            .expect("values are wide enough for the constants")
    }
}

fn in_index(op: StepOp, index: &Index, mut columns: Vec<Column>) -> Step {
    index.key.iter().for_each(|&column| columns[column].hashed = true);
    Step { op, base: index.base, hash_bits: index.hash_bits, columns, ..Step::default() }
}

fn accept(comparison: Comparison) -> Accept {
    Accept {
        not_less: !accepts(comparison, Ordering::Less),
        not_equal: !accepts(comparison, Ordering::Equal),
        not_greater: !accepts(comparison, Ordering::Greater),
    }
}
