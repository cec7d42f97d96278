//! Reads one rule with sets of values in the place of values.

use super::values::{Interval, Values};
use super::{Ranges, Supply};
use crate::Span;
use crate::rules::*;

/// What is known of one condition.
pub struct Finding<'a> {
    pub span: Span,
    /// `None` if it can go either way, as far as is known.
    pub doubt: Option<Doubt<'a>>,
}

pub enum Doubt<'a> {
    /// No fact fits the atom, whose terms have these values, or any.
    Unmatched {
        atom: &'a Atom,
        terms: Vec<Option<Values>>,
        is_negated: bool,
    },
    /// A variable never has the constant that it is compared with.
    NeverEqual {
        constant: &'a Value,
        values: Values,
        is_negated: bool,
    },
    NeverTrue,
}

pub struct RuleReading<'a> {
    ranges: &'a Ranges<'a>,
    rule: usize,
    variables: Vec<Option<Values>>,
    /// Operations that a comparison has narrowed.
    narrowed: Vec<(&'a Expression, Values)>,
    /// The most combinations of facts that satisfy the conditions so far.
    combinations: u64,
    /// Holds the result of every operation that the conditions before it allow.
    pub results: Interval,
    pub findings: Vec<Finding<'a>>,
}

impl<'a> RuleReading<'a> {
    pub fn of(ranges: &'a Ranges<'a>, rule: usize) -> Self {
        let Rule { body, variables, .. } = &ranges.program.rules[rule];
        let mut reading = Self {
            ranges,
            rule,
            variables: vec![None; variables.len()],
            narrowed: Vec::new(),
            combinations: 1,
            results: Interval::default(),
            findings: Vec::new(),
        };
        reading.body(body);
        reading
    }

    /// `None` if the rule cannot hold.
    pub fn conclusion(&self) -> Option<Supply> {
        let head = &self.ranges.program.rules[self.rule].head;
        let columns = self.terms(head).into_iter().collect::<Option<_>>()?;
        let groups = self.ranges.groups[self.rule];
        (self.combinations > 0).then(|| Supply::new(columns, self.combinations, groups))
    }

    pub fn terms(&self, atom: &Atom) -> Vec<Option<Values>> {
        let values = atom.terms.iter().map(|term| match term {
            Term::Variable(variable) => self.variables[*variable].clone(),
            Term::Constant(value) => Some(Values::only(value)),
            Term::Any => None,
        });
        values.collect()
    }

    /// Those that the rule's groups have, and that can give a fact with these values.
    pub fn fitting(&self, relation: RelationId, terms: &[Option<Values>]) -> Vec<&'a Supply> {
        let fits = |supply: &&Supply| {
            let mut columns = supply.columns.iter().zip(terms);
            supply.groups & self.ranges.groups[self.rule] != 0
                && columns.all(|(column, wanted)| {
                    wanted.as_ref().is_none_or(|wanted| column.meets(wanted))
                })
        };
        self.ranges.supplies[relation].values().filter(fits).collect()
    }

    /// Any order gives true bounds. Those of operations are closest if what needs none comes first.
    fn body(&mut self, body: &'a [Condition]) {
        let (atoms, others): (Vec<_>, Vec<_>) = body
            .iter()
            .partition(|condition| matches!(condition.test, Test::Present(_) | Test::Chosen(..)));
        for condition in atoms {
            self.condition(condition);
        }
        let (plain, rest): (Vec<_>, Vec<_>) = others.into_iter().partition(|condition| {
            let is_bound = |&variable: &Variable| self.variables[variable].is_some();
            !condition.test.computes() && condition.test.variables().iter().all(is_bound)
        });
        for condition in plain.into_iter().chain(rest) {
            self.condition(condition);
        }
    }

    fn condition(&mut self, Condition { test, span }: &'a Condition) {
        let doubt = match test {
            Test::Present(atom) | Test::Chosen(atom, _) => self.join(atom),
            Test::Absent(atom) => {
                let terms = self.terms(atom);
                let is_unmatched = self.fitting(atom.relation, &terms).is_empty();
                is_unmatched.then_some(Doubt::Unmatched { atom, terms, is_negated: true })
            }
            Test::Compare(left, how, right) => self.compare(left, *how, right),
            Test::Aggregate(aggregate) => return self.aggregate(aggregate),
        };
        self.findings.push(Finding { span: *span, doubt });
    }

    fn join(&mut self, atom: &'a Atom) -> Option<Doubt<'a>> {
        let terms = self.terms(atom);
        let fitting = self.fitting(atom.relation, &terms);
        let facts = fitting.iter().map(|supply| supply.count).fold(0, u64::saturating_add);
        let is_lookup = terms.iter().all(Option::is_some);
        self.combinations =
            self.combinations.saturating_mul(if is_lookup { facts.min(1) } else { facts });
        for (column, term) in atom.terms.iter().enumerate() {
            let Term::Variable(variable) = *term else { continue };
            let mut values = Values::NONE;
            for supply in &fitting {
                values.include(&supply.columns[column]);
            }
            if let Some(earlier) = &self.variables[variable] {
                values = values.such_that(Comparison::Equal, earlier);
            }
            if values == Values::NONE {
                // The other conditions are still read, each for its own mistakes.
                self.combinations = 0;
                values = Values::any(self.ranges.program.relations[atom.relation].columns[column]);
            }
            self.variables[variable] = Some(values);
        }
        fitting.is_empty().then_some(Doubt::Unmatched { atom, terms, is_negated: false })
    }

    fn compare(
        &mut self,
        left: &'a Expression,
        how: Comparison,
        right: &'a Expression,
    ) -> Option<Doubt<'a>> {
        for (side, other) in [(left, right), (right, left)] {
            if let Expression::Variable(variable) = *side
                && self.variables[variable].is_none()
            {
                self.variables[variable] = Some(self.value(other));
                return None;
            }
        }
        let (lefts, rights) = (self.value(left), self.value(right));
        let passing = [lefts.such_that(how, &rights), rights.such_that(how.mirrored(), &lefts)];
        let can_hold = !passing.contains(&Values::NONE);
        if can_hold {
            for (side, values) in [left, right].into_iter().zip(passing) {
                self.narrow(side, values);
            }
        } else {
            self.combinations = 0;
        }
        let is_negated = how == Comparison::Unequal;
        match ((left, lefts), (right, rights)) {
            ((Expression::Constant(_), _), (Expression::Constant(_), _)) => None,
            ((Expression::Constant(constant), _), (Expression::Variable(_), values))
            | ((Expression::Variable(_), values), (Expression::Constant(constant), _))
                if (is_negated || how == Comparison::Equal) && !values.contains(constant) =>
            {
                Some(Doubt::NeverEqual { constant, values, is_negated })
            }
            _ => (!can_hold).then_some(Doubt::NeverTrue),
        }
    }

    fn narrow(&mut self, side: &'a Expression, values: Values) {
        match side {
            Expression::Variable(variable) => self.variables[*variable] = Some(values),
            Expression::Constant(_) => {}
            Expression::Binary(..) => self.narrowed.push((side, values)),
        }
    }

    fn value(&mut self, expression: &Expression) -> Values {
        match expression {
            Expression::Variable(variable) => {
                self.variables[*variable].clone().expect("conditions are in a safe order")
            }
            Expression::Constant(value) => Values::only(value),
            Expression::Binary(left, operator, right) => {
                let mut result = self.value(left).apply(*operator, &self.value(right));
                self.note(&result);
                for (_, passing) in self.narrowed.iter().filter(|(same, _)| *same == expression) {
                    result = result.such_that(Comparison::Equal, passing);
                }
                result
            }
        }
    }

    fn note(&mut self, result: &Values) {
        if let Some(interval) = result.interval().filter(|_| self.combinations > 0) {
            self.results = self.results.hull(interval);
        }
    }

    fn aggregate(&mut self, aggregate: &'a Aggregate) {
        let (variables, narrowed, outer) =
            (self.variables.clone(), self.narrowed.len(), self.combinations);
        self.combinations = outer.min(1);
        self.body(&aggregate.body);
        let (mut result, terms) = (self.value(&aggregate.value), self.combinations);
        (self.variables, self.combinations) = (variables, outer);
        self.narrowed.truncate(narrowed);
        if aggregate.function == Function::Sum {
            // Behind a condition that cannot hold, nothing is known of the count.
            let most = if outer == 0 { i64::MAX } else { i64::try_from(terms).unwrap_or(i64::MAX) };
            let term = result.interval().unwrap_or_default();
            result = Values::Between(
                term.apply(Operator::Multiply, Interval { least: 0, greatest: most }),
            );
            self.note(&result);
        } else if terms == 0 {
            self.combinations = 0;
        }
        self.variables[aggregate.result] = Some(result);
    }
}
