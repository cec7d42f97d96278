//! Finds the bindings that satisfy a list of conditions, by backtracking from left to right.

use std::cell::Cell;

use rulefab_lang::Span;
use rulefab_lang::rules::*;

use super::store::Store;
use super::{Fault, VALUE_BITS, procedure};

/// The value of each variable that has one.
pub type Bindings = [Option<Value>];
pub type Extended = Vec<Option<Value>>;
type Visit<'a> = dyn FnMut(&Bindings) -> Result<(), Fault> + 'a;

/// The part that a variable plays in its rule.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The conditions, folded values and conclusions that it stands in.
    places: usize,
    is_result: bool,
}

/// For each variable.
pub fn usages(rule: &Rule) -> Vec<Usage> {
    let mut usages = vec![Usage::default(); rule.variables.len()];
    let mut places = vec![Vec::from_iter(rule.head.variables())];
    for test in rule.body.iter().flat_map(|condition| condition.test.with_inner()) {
        places.push(test.variables());
        if let Test::Aggregate(aggregate) = test {
            usages[aggregate.result].is_result = true;
            places.push(aggregate.value.variables().collect());
        }
    }
    for mut variables in places {
        variables.sort_unstable();
        variables.dedup();
        for variable in variables {
            usages[variable].places += 1;
        }
    }
    usages
}

#[derive(Clone, Copy)]
pub struct Search<'a> {
    store: &'a Store,
    usages: &'a [Usage],
    /// Inside a sum, where every combination of facts counts, even if it binds nothing.
    counting: bool,
    pub value_bits: usize,
    /// One atom that skips so many of its relation's rows.
    pub only_new: Option<(&'a Atom, usize)>,
    /// Is set in the place of a fault for a result out of range, and the search goes on without that binding.
    pub overflow: Option<&'a Cell<bool>>,
}

impl<'a> Search<'a> {
    pub fn new(store: &'a Store, usages: &'a [Usage]) -> Self {
        Self {
            store,
            usages,
            counting: false,
            value_bits: VALUE_BITS,
            only_new: None,
            overflow: None,
        }
    }

    /// Calls `visit` for each combination of facts that satisfies `body`. Of those that differ only in values
    /// that nothing uses, it takes one.
    pub fn for_each_match(
        &self,
        body: &[Condition],
        bindings: &Bindings,
        visit: &mut Visit,
    ) -> Result<(), Fault> {
        let Some((condition, rest)) = body.split_first() else {
            return visit(bindings);
        };
        match self.extend(condition, bindings) {
            Ok(extended) => {
                extended.iter().try_for_each(|bindings| self.for_each_match(rest, bindings, visit))
            }
            Err(Fault::OutOfRange(_)) if self.rule_out(&Vec::from_iter(rest), bindings)? => Ok(()),
            Err(fault) => match (fault, self.overflow) {
                (Fault::OutOfRange(_), Some(overflow)) => {
                    overflow.set(true);
                    Ok(())
                }
                _ => Err(fault),
            },
        }
    }

    /// Whether one of the conditions is false, whichever facts they take. One that is out of range itself
    /// is not false, and nor is one that cannot get its values.
    fn rule_out(&self, conditions: &[&Condition], bindings: &Bindings) -> Result<bool, Fault> {
        let Some(next) = conditions.iter().position(|next| self.is_ready(&next.test, bindings))
        else {
            return Ok(false);
        };
        let rest = [&conditions[..next], &conditions[next + 1..]].concat();
        let extended = match (Self { counting: false, ..*self }).extend(conditions[next], bindings)
        {
            Err(Fault::OutOfRange(_)) => vec![bindings.to_vec()],
            other => other?,
        };
        for bindings in &extended {
            if !self.rule_out(&rest, bindings)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_ready(&self, test: &Test, bindings: &Bindings) -> bool {
        let is_bound = |variable: Variable| bindings[variable].is_some();
        let known = |side: &Expression| side.variables().all(is_bound);
        let takes_a_value = |side: &Expression| matches!(side, Expression::Variable(variable) if !self.usages[*variable].is_result);
        match test {
            Test::Present(_) | Test::Chosen(..) => true,
            Test::Absent(atom) => atom.variables().all(is_bound),
            Test::Compare(left, Comparison::Equal, right) => {
                known(left) && (known(right) || takes_a_value(right))
                    || known(right) && takes_a_value(left)
            }
            Test::Compare(left, _, right) => known(left) && known(right),
            Test::Aggregate(aggregate) => aggregate.outer.iter().copied().all(is_bound),
        }
    }

    /// The bindings with which one condition holds.
    pub fn extend(
        &self,
        Condition { test, span }: &Condition,
        bindings: &Bindings,
    ) -> Result<Vec<Extended>, Fault> {
        Ok(match test {
            Test::Present(atom) => {
                let is_used = |variable: Variable| {
                    bindings[variable].is_none() && self.usages[variable].places > 1
                };
                let most =
                    if self.counting || atom.variables().any(is_used) { usize::MAX } else { 1 };
                let fitting = self.fitting(atom, bindings, most)?;
                fitting.into_iter().map(|(_, extended)| extended).collect()
            }
            Test::Chosen(atom, how) => {
                let kept = procedure::keep(how, self.store.rows(atom.relation).to_vec());
                kept.iter().filter_map(|row| unify(atom, row, bindings)).collect()
            }
            Test::Absent(atom) if self.fitting(atom, bindings, 1)?.is_empty() => {
                vec![bindings.to_vec()]
            }
            Test::Absent(_) => Vec::new(),
            Test::Compare(left, how, right) => {
                Vec::from_iter(self.compare(left, *how, right, bindings, *span)?)
            }
            Test::Aggregate(aggregate) => {
                let result = self.aggregate(aggregate, bindings, *span)?;
                let fits = |value: &Value| {
                    bindings[aggregate.result].as_ref().is_none_or(|known| known == value)
                };
                Vec::from_iter(
                    result.filter(fits).map(|value| with(bindings, aggregate.result, value)),
                )
            }
        })
    }

    /// The `most` oldest facts that fit `atom`, each with the bindings that it leads to.
    pub fn fitting(
        &self,
        atom: &Atom,
        bindings: &Bindings,
        most: usize,
    ) -> Result<Vec<(&'a Row, Extended)>, Fault> {
        let only_new = self.only_new.filter(|(new, _)| std::ptr::eq(*new, atom));
        let known: Vec<_> = atom.terms.iter().map(|term| term_value(term, bindings)).collect();
        let rows = self.store.candidates(atom.relation, &known, only_new.map_or(0, |(_, old)| old));
        let fitting = rows.filter_map(|row| Some((row, unify(atom, row, bindings)?)));
        let fitting = fitting.take(most).collect();
        if self.store.is_overworked() { Err(Fault::NeverSettles(atom.span)) } else { Ok(fitting) }
    }

    fn aggregate(
        &self,
        aggregate: &Aggregate,
        bindings: &Bindings,
        span: Span,
    ) -> Result<Option<Value>, Fault> {
        let counting = aggregate.function == Function::Sum;
        let mut result = counting.then_some(0);
        Self { counting, overflow: None, ..*self }.for_each_match(
            &aggregate.body,
            bindings,
            &mut |inner| {
                let value = self.number(&aggregate.value, inner, span)?;
                result = Some(result.map_or(value, |so_far| match aggregate.function {
                    Function::Sum => so_far + value,
                    Function::Min => so_far.min(value),
                    Function::Max => so_far.max(value),
                }));
                Ok(())
            },
        )?;
        result.map(|result| self.in_range(result, span)).transpose()
    }

    fn compare(
        &self,
        left: &Expression,
        how: Comparison,
        right: &Expression,
        bindings: &Bindings,
        span: Span,
    ) -> Result<Option<Extended>, Fault> {
        let value = |side| self.value(side, bindings, span);
        for (side, other) in [(left, right), (right, left)] {
            if let Expression::Variable(variable) = side
                && bindings[*variable].is_none()
            {
                return Ok(Some(with(bindings, *variable, value(other)?)));
            }
        }
        let (left, right) = (value(left)?, value(right)?);
        let holds = match how {
            Comparison::Equal => left == right,
            Comparison::Unequal => left != right,
            Comparison::Less => left < right,
            Comparison::AtMost => left <= right,
            Comparison::Greater => left > right,
            Comparison::AtLeast => left >= right,
        };
        Ok(holds.then(|| bindings.to_vec()))
    }

    fn value(
        &self,
        expression: &Expression,
        bindings: &Bindings,
        span: Span,
    ) -> Result<Value, Fault> {
        match expression {
            Expression::Constant(value) => Ok(value.clone()),
            Expression::Variable(variable) => {
                Ok(bindings[*variable].clone().expect("conditions are in a safe order"))
            }
            Expression::Binary(left, operator, right) => {
                let number = |side| self.number(side, bindings, span);
                let (left, right) = (number(left)?, number(right)?);
                let result = match operator {
                    Operator::Add => left + right,
                    Operator::Subtract => left - right,
                    Operator::Multiply => left * right,
                };
                self.in_range(result, span)
            }
        }
    }

    fn number(
        &self,
        expression: &Expression,
        bindings: &Bindings,
        span: Span,
    ) -> Result<i64, Fault> {
        match self.value(expression, bindings, span)? {
            Value::Number(number) => Ok(number.into()),
            Value::Symbol(_) => unreachable!("a checked program computes with numbers only"),
        }
    }

    fn in_range(&self, number: i64, span: Span) -> Result<Value, Fault> {
        let limit = 1 << (self.value_bits - 1);
        let fits = (-limit..limit).contains(&number);
        if fits { Ok(Value::Number(number as i32)) } else { Err(Fault::OutOfRange(span)) }
    }
}

pub fn term_value<'a>(term: &'a Term, bindings: &'a Bindings) -> Option<&'a Value> {
    match term {
        Term::Constant(value) => Some(value),
        Term::Variable(variable) => bindings[*variable].as_ref(),
        Term::Any => None,
    }
}

fn with(bindings: &Bindings, variable: Variable, value: Value) -> Extended {
    let mut extended = bindings.to_vec();
    extended[variable] = Some(value);
    extended
}

pub fn unify(atom: &Atom, row: &Row, bindings: &Bindings) -> Option<Extended> {
    let mut extended = bindings.to_vec();
    for (term, value) in atom.terms.iter().zip(row) {
        if term_value(term, &extended).is_some_and(|known| known != value) {
            return None;
        }
        if let Term::Variable(variable) = term {
            extended[*variable] = Some(value.clone());
        }
    }
    Some(extended)
}
