//! Finds the bindings that satisfy a list of conditions, from left to right.

use rulefab_lang::Span;
use rulefab_lang::rules::*;

use super::store::Store;
use super::{Fault, procedure};

/// The value of each variable that has one.
pub type Bindings = [Option<Value>];
pub type Extended = Vec<Option<Value>>;
type Visit<'a> = dyn FnMut(&Bindings) -> Result<(), Fault> + 'a;

pub struct Search<'a> {
    pub store: &'a Store,
    /// One atom that skips so many of its relation's rows.
    pub only_new: Option<(&'a Atom, usize)>,
}

impl Search<'_> {
    /// Calls `visit` once for each combination of facts that satisfies `body`.
    pub fn each(
        &self,
        body: &[Condition],
        bindings: &Bindings,
        visit: &mut Visit,
    ) -> Result<(), Fault> {
        let Some((Condition { test, span }, rest)) = body.split_first() else {
            return visit(bindings);
        };
        let extended = match test {
            Test::Present(atom) => {
                self.fitting(atom, bindings)?.into_iter().map(|it| it.1).collect()
            }
            Test::Chosen(atom, how) => {
                let kept = procedure::keep(how, self.store.rows(atom.relation).to_vec());
                kept.iter().filter_map(|row| unify(atom, row, bindings)).collect()
            }
            Test::Absent(atom) if self.fitting(atom, bindings)?.is_empty() => {
                vec![bindings.to_vec()]
            }
            Test::Absent(_) => Vec::new(),
            Test::Compare(left, how, right) => {
                Vec::from_iter(compare(left, *how, right, bindings, *span)?)
            }
            Test::Aggregate(aggregate) => {
                let result = self.aggregate(aggregate, bindings, *span)?;
                let fits = |value: &Value| {
                    bindings[aggregate.result].as_ref().is_none_or(|it| it == value)
                };
                Vec::from_iter(
                    result.filter(fits).map(|value| with(bindings, aggregate.result, value)),
                )
            }
        };
        extended.iter().try_for_each(|bindings| self.each(rest, bindings, visit))
    }

    /// The facts that fit `atom`, each with the bindings that it leads to.
    pub fn fitting(
        &self,
        atom: &Atom,
        bindings: &Bindings,
    ) -> Result<Vec<(&Row, Extended)>, Fault> {
        let first = self.only_new.filter(|(new, _)| std::ptr::eq(*new, atom)).map_or(0, |it| it.1);
        let known: Vec<_> = atom.terms.iter().map(|term| term_value(term, bindings)).collect();
        let rows = self.store.candidates(atom.relation, &known, first);
        let rows = rows.ok_or(Fault::NeverSettles(atom.span))?;
        Ok(rows.into_iter().filter_map(|row| Some((row, unify(atom, row, bindings)?))).collect())
    }

    fn aggregate(
        &self,
        aggregate: &Aggregate,
        bindings: &Bindings,
        span: Span,
    ) -> Result<Option<Value>, Fault> {
        let mut values = Vec::new();
        self.each(&aggregate.body, bindings, &mut |inner| {
            values.push(number(&aggregate.value, inner, span)?);
            Ok(())
        })?;
        let result = match aggregate.function {
            Function::Sum => Some(values.into_iter().sum()),
            Function::Min => values.into_iter().min(),
            Function::Max => values.into_iter().max(),
        };
        result.map(|result| in_range(result, span)).transpose()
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

fn compare(
    left: &Expression,
    how: Comparison,
    right: &Expression,
    bindings: &Bindings,
    span: Span,
) -> Result<Option<Extended>, Fault> {
    for (side, other) in [(left, right), (right, left)] {
        if let Expression::Variable(variable) = side
            && bindings[*variable].is_none()
        {
            return Ok(Some(with(bindings, *variable, value(other, bindings, span)?)));
        }
    }
    let (left, right) = (value(left, bindings, span)?, value(right, bindings, span)?);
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

fn value(expression: &Expression, bindings: &Bindings, span: Span) -> Result<Value, Fault> {
    match expression {
        Expression::Constant(value) => Ok(value.clone()),
        Expression::Variable(variable) => {
            Ok(bindings[*variable].clone().expect("conditions are in a safe order"))
        }
        Expression::Binary(left, operator, right) => {
            let (left, right) = (number(left, bindings, span)?, number(right, bindings, span)?);
            let result = match operator {
                Operator::Add => left + right,
                Operator::Subtract => left - right,
                Operator::Multiply => left * right,
            };
            in_range(result, span)
        }
    }
}

fn number(expression: &Expression, bindings: &Bindings, span: Span) -> Result<i64, Fault> {
    match value(expression, bindings, span)? {
        Value::Number(number) => Ok(number.into()),
        Value::Symbol(_) => unreachable!("a checked program computes with numbers only"),
    }
}

fn in_range(number: i64, span: Span) -> Result<Value, Fault> {
    i32::try_from(number).map(Value::Number).map_err(|_| Fault::OutOfRange(span))
}
