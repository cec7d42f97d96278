//! Turns conditions into actions, in a given order of joins, and estimates their work.

use std::rc::Rc;

use rulefab_lang::rules::{
    Atom, Comparison, Expression, Operator, RelationId, Rule, Term, Test, Variable,
};

use super::handling::Handling;
use crate::rules::plan::{Action, Key, Mode, PlannedSweep, Routine, Slot, ValueSource, key};
use crate::rules::statistics::Statistics;
use crate::rules::{Encoding, Revision};

/// The share of bindings that a test is assumed to keep.
const KEPT: f64 = 0.5;
pub const NO: ValueSource = ValueSource::Constant(0);
pub const YES: ValueSource = ValueSource::Constant(1);

/// A routine in the making.
#[derive(Clone)]
pub struct Draft<'a> {
    rule: &'a Rule,
    encoding: &'a Encoding,
    statistics: &'a Statistics<'a>,
    revision: Revision,
    /// The variables that only an aggregate gives a value.
    pub(super) results: Rc<[Variable]>,
    /// `None` while join orders are compared, which handlers have no part in.
    pub(super) handling: Option<Rc<Handling>>,
    /// A result out of range at the next action leads to a handler, rather than to a fault.
    pub(super) is_caught: bool,
    pub(super) waiting: Vec<&'a Test>,
    /// As [`Routine::joins`].
    pub(super) joins: Vec<usize>,
    /// The variables that are read after the last condition.
    pub(super) wanted: Vec<Variable>,
    /// Inside a sum, where every combination of facts counts, even if it binds nothing.
    pub(super) counting: bool,
    /// What stands for each variable that has a value.
    pub(super) operands: Vec<Option<ValueSource>>,
    /// How many different values each variable takes.
    spreads: Vec<f64>,
    sweep: Option<PlannedSweep>,
    pub(super) actions: Vec<Action>,
    pub swept: f64,
    pub threads: f64,
    /// How many bindings reach the next action.
    pub bindings: f64,
    pub passes: f64,
}

impl<'a> Draft<'a> {
    pub fn new(
        rule: &'a Rule,
        encoding: &'a Encoding,
        statistics: &'a Statistics,
        revision: Revision,
    ) -> Self {
        let tests = rule.body.iter().flat_map(|condition| condition.test.with_inner());
        let results = tests.filter_map(|test| match test {
            Test::Aggregate(aggregate) => Some(aggregate.result),
            _ => None,
        });
        Self {
            rule,
            encoding,
            statistics,
            revision,
            results: results.collect(),
            handling: None,
            is_caught: false,
            waiting: rule.body.iter().map(|condition| &condition.test).collect(),
            joins: Vec::new(),
            wanted: rule.head.variables().collect(),
            counting: false,
            operands: vec![None; rule.variables.len()],
            spreads: vec![1.0; rule.variables.len()],
            sweep: None,
            actions: Vec::new(),
            swept: 0.0,
            threads: 1.0,
            bindings: 1.0,
            passes: 0.0,
        }
    }

    /// The waiting conditions that can be joined next.
    pub fn choices(&self) -> Vec<usize> {
        (0..self.waiting.len()).filter(|&at| matches!(self.waiting[at], Test::Present(_))).collect()
    }

    /// How many facts fit one of the [`Self::choices`] that binds nothing that is used; else 0.
    pub fn idle_matches(&self, choice: usize) -> f64 {
        let mut rest = self.clone();
        let atom = rest.take_atom(choice);
        if atom.variables().any(|variable| rest.is_needed(variable)) {
            0.0
        } else {
            self.fan_out(atom)
        }
    }

    pub fn searches(&self) -> impl Iterator<Item = (RelationId, Key)> {
        self.actions.iter().flat_map(Action::searches)
    }

    /// Starts from the facts of one of the [`Self::choices`], or with a single thread.
    pub fn sweep(mut self, choice: Option<usize>) -> Self {
        if let Some(choice) = choice {
            let atom = self.take_atom(choice);
            self.swept = self.statistics.rows(atom.relation);
            self.threads = self.fan_out(atom);
            self.bindings = self.threads;
            let (slots, repeats) = self.slots(atom);
            self.sweep = Some(PlannedSweep { relation: atom.relation, slots });
            self.actions.extend(repeats);
        }
        self.settle();
        self
    }

    /// Joins one of the [`Self::choices`].
    pub fn join(mut self, choice: usize) -> Self {
        self.search(choice);
        self.settle();
        self
    }

    pub(super) fn search(&mut self, choice: usize) {
        let atom = self.take_atom(choice);
        let fan_out = self.fan_out(atom);
        let (mut slots, repeats) = self.slots(atom);
        let kept = fan_out * KEPT.powi(self.absorb_comparisons(&mut slots));
        if repeats.is_empty() {
            for slot in &mut slots {
                slot.bind = slot.bind.filter(|&variable| self.is_needed(variable));
            }
        }
        let may_repeat = self.counting && key(&slots).len() < slots.len();
        let mode = if may_repeat || slots.iter().any(|slot| slot.bind.is_some()) {
            Mode::Each
        } else {
            Mode::Exists
        };
        let (tried, kept) = match mode {
            Mode::Each => (fan_out, kept),
            _ => (fan_out / kept.max(1.0), kept.min(1.0)),
        };
        self.passes += self.bindings * tried.max(1.0);
        let is_idle = !self.counting
            && !repeats.is_empty()
            && slots.iter().filter_map(|slot| slot.bind).all(|variable| !self.is_needed(variable));
        let search =
            [vec![Action::Search { mode, relation: atom.relation, slots }], repeats].concat();
        if is_idle && self.revision >= Revision::WithHandlers {
            self.go_on_once(search);
        } else {
            self.bindings *= kept;
            self.actions.extend(search);
        }
    }

    /// For a search that takes several instructions to accept a row, and so cannot end at the first.
    fn go_on_once(&mut self, mut search: Vec<Action>) {
        let found = self.temporary();
        self.act(Action::copy(NO, Slot::binding(found)));
        search.push(Action::copy(YES, Slot::binding(found)));
        self.act(Action::Exhaust(search));
        self.test(Action::copy(
            ValueSource::Variable(found),
            Slot::testing(Comparison::Equal, YES),
        ));
    }

    /// The join that comes next in the routine that gets handlers, or else greedily the narrowest.
    pub(super) fn next_join(&self) -> Option<usize> {
        let atoms = self.waiting.iter().enumerate().filter_map(|(at, test)| match test {
            Test::Present(atom) => Some((at, atom)),
            _ => None,
        });
        let rank = |atom| match &self.handling {
            Some(handling) => handling.turn_of(self.number_of(atom)) as f64,
            None => self.fan_out(atom),
        };
        atoms
            .map(|(at, atom)| (at, rank(atom)))
            .min_by(|(_, one), (_, other)| one.total_cmp(other))
            .map(|(at, _)| at)
    }

    /// A draft for actions that nest in this one's. [`Self::take_back`] ends it.
    pub(super) fn nested(&mut self) -> Self {
        let actions = std::mem::take(&mut self.actions);
        let nested = self.clone();
        self.actions = actions;
        nested
    }

    pub(super) fn take_back(&mut self, nested: Self) -> Vec<Action> {
        self.operands.resize(nested.operands.len(), None);
        (self.spreads, self.passes, self.joins) = (nested.spreads, nested.passes, nested.joins);
        nested.actions
    }

    /// The routine, and the passes of one of its threads.
    pub fn conclude(self, rule: usize) -> (Routine, f64) {
        let head = &self.rule.head;
        let values =
            head.terms.iter().map(|term| self.term(term).expect("the head is bound")).collect();
        let routine = Routine {
            rule,
            sweep: self.sweep,
            actions: self.actions,
            conclusion: head.relation,
            values,
            variables: self.operands.len(),
            joins: self.joins,
            is_too_intricate: self.handling.is_some_and(|handling| handling.has_given_up()),
        };
        (routine, (self.passes + self.bindings) / self.threads)
    }

    fn take_atom(&mut self, choice: usize) -> &'a Atom {
        let Test::Present(atom) = self.waiting.remove(choice) else {
            unreachable!("only atoms are choices")
        };
        self.joins.push(self.number_of(atom));
        atom
    }

    fn number_of(&self, atom: &Atom) -> usize {
        self.rule.atoms().position(|other| std::ptr::eq(other, atom)).expect("it is in the rule")
    }

    fn term(&self, term: &Term) -> Option<ValueSource> {
        match term {
            Term::Variable(variable) => self.operands[*variable],
            Term::Constant(value) => Some(ValueSource::Constant(self.encoding.known(value))),
            Term::Any => None,
        }
    }

    fn leaf(&self, expression: &Expression) -> Option<ValueSource> {
        match expression {
            Expression::Variable(variable) => self.operands[*variable],
            Expression::Constant(value) => Some(ValueSource::Constant(self.encoding.known(value))),
            Expression::Binary(..) => None,
        }
    }

    pub(super) fn bind(&mut self, variable: Variable) -> Slot {
        self.operands[variable] = Some(ValueSource::Variable(variable));
        Slot::binding(variable)
    }

    pub(super) fn temporary(&mut self) -> Variable {
        self.operands.push(None);
        self.spreads.push(1.0);
        self.operands.len() - 1
    }

    fn is_needed(&self, variable: Variable) -> bool {
        self.wanted.contains(&variable)
            || self.waiting.iter().any(|test| test.variables().contains(&variable))
    }

    /// How many facts fit `atom` under one binding, if its columns are independent.
    fn fan_out(&self, atom: &Atom) -> f64 {
        let known: Key = (0..atom.terms.len())
            .filter(|&column| self.term(&atom.terms[column]).is_some())
            .collect();
        let values = known.iter().map(|&column| {
            let keys = self.statistics.spread(atom.relation, &[column]).keys;
            if let Term::Variable(variable) = atom.terms[column] {
                keys.max(self.spreads[variable])
            } else {
                keys
            }
        });
        self.statistics.rows(atom.relation) / values.product::<f64>()
    }

    /// A slot for each term, and the tests for a new variable that stands in several.
    fn slots(&mut self, atom: &Atom) -> (Vec<Slot>, Vec<Action>) {
        let known: Vec<_> = atom.terms.iter().map(|term| self.term(term)).collect();
        let mut repeats = Vec::new();
        let slots =
            atom.terms.iter().enumerate().map(|(column, term)| match (known[column], term) {
                (Some(operand), _) => Slot::testing(Comparison::Equal, operand),
                (None, &Term::Variable(variable)) => match self.operands[variable] {
                    None => {
                        self.spreads[variable] =
                            self.statistics.spread(atom.relation, &[column]).keys;
                        self.bind(variable)
                    }
                    Some(first) => {
                        let again = self.temporary();
                        repeats.push(Action::copy(
                            ValueSource::Variable(again),
                            Slot::testing(Comparison::Equal, first),
                        ));
                        Slot::binding(again)
                    }
                },
                (None, _) => Slot::default(),
            });
        (slots.collect(), repeats)
    }

    /// Lets each column test its new variable against an older value, which saves a pass.
    fn absorb_comparisons(&mut self, slots: &mut [Slot]) -> i32 {
        let new: Vec<_> =
            slots.iter().filter_map(|slot| slot.bind).map(ValueSource::Variable).collect();
        let mut absorbed = 0;
        for slot in slots {
            let Some(variable) = slot.bind.map(Expression::Variable) else { continue };
            let found = self.waiting.iter().enumerate().find_map(|(at, test)| {
                let (comparison, other) = match test {
                    Test::Compare(left, how, right) if *left == variable => (*how, right),
                    Test::Compare(left, how, right) if *right == variable => (how.mirrored(), left),
                    _ => return None,
                };
                self.leaf(other)
                    .filter(|other| !new.contains(other))
                    .map(|other| (at, (comparison, other)))
            });
            if let Some((at, test)) = found {
                self.waiting.remove(at);
                slot.test = Some(test);
                absorbed += 1;
            }
        }
        absorbed
    }

    /// Carries out every waiting condition that needs no join first, the cheapest first.
    pub(super) fn settle(&mut self) {
        while let Some((_, at)) =
            (0..self.waiting.len()).filter_map(|at| Some((self.rank(at)?, at))).min()
        {
            let test = self.waiting.remove(at);
            self.carry_out_with_handler(test);
        }
    }

    pub(super) fn carry_out(&mut self, test: &'a Test) {
        match test {
            Test::Absent(atom) => {
                let (slots, _) = self.slots(atom);
                self.test(Action::Search { mode: Mode::Absent, relation: atom.relation, slots });
            }
            Test::Compare(left, comparison, right) => self.compare(left, *comparison, right),
            Test::Aggregate(aggregate) => self.aggregate(aggregate),
            Test::Present(_) | Test::Chosen(..) => unreachable!("a join has no rank"),
        }
    }

    /// `None` while the condition cannot run, or has a value that only the conclusion needs.
    pub(super) fn rank(&self, at: usize) -> Option<u8> {
        let is_bound = |variable: Variable| self.operands[variable].is_some();
        let known = |side: &Expression| side.variables().all(is_bound);
        let computes = |side: &Expression| matches!(side, Expression::Binary(..));
        let is_due = |variable: Variable| {
            let others = self.waiting.iter().enumerate().filter(|(other, _)| *other != at);
            self.choices().is_empty()
                || others.into_iter().any(|(_, test)| test.variables().contains(&variable))
        };
        match self.waiting[at] {
            Test::Present(_) | Test::Chosen(..) => None,
            Test::Absent(atom) => atom.variables().all(is_bound).then_some(1),
            Test::Compare(left, _, right) if known(left) && known(right) => {
                Some(if computes(left) || computes(right) { 2 } else { 0 })
            }
            Test::Compare(left, Comparison::Equal, right) => {
                let (variable, value) = self.assignment(left, right)?;
                let ready = known(value) && (!computes(value) || is_due(variable));
                ready.then_some(if computes(value) { 3 } else { 0 })
            }
            Test::Compare(..) => None,
            Test::Aggregate(aggregate) => {
                aggregate.outer.iter().all(|&outer| is_bound(outer)).then_some(4)
            }
        }
    }

    /// The side that is a variable without a value, and the other side. An aggregate's result
    /// gets its value from the aggregate alone.
    fn assignment<'e>(
        &self,
        left: &'e Expression,
        right: &'e Expression,
    ) -> Option<(Variable, &'e Expression)> {
        let is_result = |variable| self.results.contains(&variable);
        [(left, right), (right, left)].into_iter().find_map(|(side, other)| match *side {
            Expression::Variable(variable)
                if self.operands[variable].is_none() && !is_result(variable) =>
            {
                Some((variable, other))
            }
            _ => None,
        })
    }

    pub(super) fn test(&mut self, action: Action) {
        self.act(action);
        self.bindings *= KEPT;
    }

    pub(super) fn act(&mut self, action: Action) {
        self.passes += self.bindings;
        self.actions.push(action);
    }

    fn compare(&mut self, left: &Expression, comparison: Comparison, right: &Expression) {
        if let Some((variable, value)) = self.assignment(left, right) {
            self.operands[variable] = Some(self.evaluate(value));
        } else if self.leaf(left).is_some() && self.leaf(right).is_none() {
            self.compare(right, comparison.mirrored(), left);
        } else {
            let slot = Slot::testing(comparison, self.evaluate(right));
            let action = match left {
                // A product takes many passes, and only the last has the value to test.
                Expression::Binary(first, operator, second) if *operator != Operator::Multiply => {
                    self.operation(first, *operator, second, slot)
                }
                _ => Action::copy(self.evaluate(left), slot),
            };
            self.test(action);
        }
    }

    pub(super) fn evaluate(&mut self, expression: &Expression) -> ValueSource {
        let Expression::Binary(left, operator, right) = expression else {
            return self.leaf(expression).expect("its variables are bound");
        };
        let result = self.temporary();
        let action = self.operation(left, *operator, right, Slot::binding(result));
        self.act(action);
        ValueSource::Variable(result)
    }

    fn operation(
        &mut self,
        left: &Expression,
        operator: Operator,
        right: &Expression,
        slot: Slot,
    ) -> Action {
        Action::Compute {
            left: self.evaluate(left),
            operation: Some((operator, self.evaluate(right))),
            slot,
        }
    }
}
