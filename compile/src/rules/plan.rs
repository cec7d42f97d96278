//! How the rules will be evaluated, before anything has an address or a width.

use std::cmp::Ordering;

use rulefab_lang::rules::{
    Comparison, Operator, Procedure, Program, RelationId, Rule, Test, Variable,
};

/// The facts of one relation, with symbols as numbers.
pub type Rows = Vec<Vec<i32>>;
/// Column numbers, in order.
pub type Key = Vec<usize>;

/// The routines of a stage run side by side, once those of the stages before have ended.
#[derive(Debug, Default)]
pub struct Plan {
    /// The facts written in the program. They are stored along with the inputs.
    pub facts: Vec<WrittenFact>,
    pub stages: Vec<Stage>,
}

#[derive(Debug)]
pub struct WrittenFact {
    pub relation: RelationId,
    pub values: Vec<i32>,
}

/// Either the recursive rules of one stratum, or its other rules.
#[derive(Debug, Default)]
pub struct Stage {
    pub choices: Vec<Choice>,
    pub routines: Vec<Routine>,
    /// Semi-naive evaluation: the stage runs in rounds until one stores nothing, and each round sweeps
    /// only the new facts of the round before.
    pub repeats: bool,
}

/// A procedure, which the engine leaves to the controller around it.
#[derive(Clone, Debug)]
pub struct Choice {
    pub rule: usize,
    pub candidates: RelationId,
    pub kept: RelationId,
    pub procedure: Procedure,
}

impl Choice {
    /// `None` for an ordinary rule.
    pub fn of(program: &Program, rule: usize) -> Option<Self> {
        let Rule { head, body, .. } = &program.rules[rule];
        let Test::Chosen(atom, procedure) = &body.first()?.test else { return None };
        Some(Self {
            rule,
            candidates: atom.relation,
            kept: head.relation,
            procedure: procedure.clone(),
        })
    }
}

/// What one thread does for one rule.
#[derive(Clone, Debug)]
pub struct Routine {
    pub rule: usize,
    /// Without a sweep there is a single thread.
    pub sweep: Option<PlannedSweep>,
    pub actions: Vec<Action>,
    pub conclusion: RelationId,
    pub values: Vec<ValueSource>,
    pub variables: usize,
    /// The rule's atoms, by their places in [`Rule::atoms`], in the order in which they are joined.
    pub joins: Vec<usize>,
    /// Some of its handlers are missing, since they grew past every table.
    pub is_too_intricate: bool,
}

/// Starts a thread for each fact that its slots accept. They test for equal constants only.
#[derive(Clone, Debug)]
pub struct PlannedSweep {
    pub relation: RelationId,
    pub slots: Vec<Slot>,
}

#[derive(Clone, Debug)]
pub enum Action {
    Search {
        mode: Mode,
        relation: RelationId,
        slots: Vec<Slot>,
    },
    /// Gives the slot `left`, or the result of an operation on it.
    Compute {
        left: ValueSource,
        operation: Option<(Operator, ValueSource)>,
        slot: Slot,
    },
    /// Runs the actions for all their choices, then goes on once.
    Exhaust(Vec<Action>),
    /// Goes on if the operand is 0. Anything else counts as a result out of range.
    Check(ValueSource),
    /// If a result in `body` is out of range, the thread runs `handler` and goes back. Outside every
    /// `Try` and `Attempt`, such a result is a fault. No later action goes back to a choice of `body`.
    Try {
        body: Vec<Action>,
        handler: Vec<Action>,
    },
    /// If a result in these actions is out of range, the thread skips the rest of them. They leave no choice.
    Attempt(Vec<Action>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Each,
    Exists,
    Absent,
}

/// What happens to one value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub test: Option<(Comparison, ValueSource)>,
    pub bind: Option<Variable>,
}

/// Where an action gets a value from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueSource {
    Variable(Variable),
    Constant(i32),
    /// The ends of the range, which depend on the width of a value.
    Least,
    Greatest,
}

impl Slot {
    pub fn binding(variable: Variable) -> Self {
        Self { test: None, bind: Some(variable) }
    }

    pub fn testing(comparison: Comparison, operand: ValueSource) -> Self {
        Self { test: Some((comparison, operand)), bind: None }
    }

    pub fn equals(&self) -> Option<ValueSource> {
        self.test
            .filter(|(comparison, _)| *comparison == Comparison::Equal)
            .map(|(_, operand)| operand)
    }
}

/// The columns whose values are known.
pub fn key(slots: &[Slot]) -> Key {
    (0..slots.len()).filter(|&column| slots[column].equals().is_some()).collect()
}

impl Action {
    pub fn copy(value: ValueSource, slot: Slot) -> Self {
        Action::Compute { left: value, operation: None, slot }
    }

    pub fn add(left: ValueSource, right: ValueSource, slot: Slot) -> Self {
        Action::Compute { left, operation: Some((Operator::Add, right)), slot }
    }

    /// This action, and all those inside it.
    fn with_inner(&self) -> Vec<&Action> {
        let inner: [&[Action]; 2] = match self {
            Action::Exhaust(actions) | Action::Attempt(actions) => [actions, &[]],
            Action::Try { body, handler } => [body, handler],
            _ => [&[], &[]],
        };
        [self].into_iter().chain(inner.into_iter().flatten().flat_map(Action::with_inner)).collect()
    }

    pub fn operators(&self) -> impl Iterator<Item = Operator> {
        self.with_inner().into_iter().filter_map(|action| match action {
            Action::Compute { operation: Some((operator, _)), .. } => Some(*operator),
            _ => None,
        })
    }

    pub fn searches(&self) -> impl Iterator<Item = (RelationId, Key)> {
        self.with_inner().into_iter().filter_map(|action| match action {
            Action::Search { relation, slots, .. } => Some((*relation, key(slots))),
            _ => None,
        })
    }
}

impl Routine {
    pub fn searches(&self) -> impl Iterator<Item = (RelationId, Key)> {
        self.actions.iter().flat_map(Action::searches)
    }
}

impl Plan {
    pub fn routines(&self) -> impl Iterator<Item = &Routine> {
        self.stages.iter().flat_map(|stage| &stage.routines)
    }
}

/// Whether a value passes a test, if it is so ordered against the operand.
pub fn accepts(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::Unequal => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::AtLeast => order.is_ge(),
    }
}
