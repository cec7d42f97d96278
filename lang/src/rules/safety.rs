//! Checks range restriction (safety): every variable of a rule must get a value. Orders the rule's
//! conditions so that each variable has its value before it is needed.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::{Problem, Span};

type Bound = BTreeSet<Variable>;

/// Why a rule has no such order.
pub struct Unsafe {
    pub problem: Problem,
    /// The names of the variables that get no value.
    pub unbound: BTreeSet<String>,
}

pub fn arrange(mut rule: Rule) -> Result<Rule, Unsafe> {
    let mut bound = Bound::new();
    rule.body =
        arrange_body(rule.body, &mut bound, &mut rule.variables).map_err(|mut refusal| {
            let head = require(rule.head.variables(), &bound, &rule.variables, rule.head.span);
            if let Err(head) = head {
                refusal.unbound.extend(head.unbound);
            }
            refusal
        })?;
    require(rule.head.variables(), &bound, &rule.variables, rule.head.span)?;
    Ok(rule)
}

fn arrange_body(
    mut waiting: Vec<Condition>,
    bound: &mut Bound,
    names: &mut Vec<String>,
) -> Result<Vec<Condition>, Unsafe> {
    let mut arranged = Vec::new();
    while !waiting.is_empty() {
        let Some(next) = (0..waiting.len()).find(|&at| is_ready(&waiting, at, bound)) else {
            if !free_witnesses(&mut waiting, bound, names) {
                return Err(stuck(&waiting, bound, names));
            }
            continue;
        };
        let mut condition = waiting.remove(next);
        if let Test::Aggregate(aggregate) = &mut condition.test {
            let mut inside = aggregate.outer.iter().copied().collect();
            aggregate.body = arrange_body(std::mem::take(&mut aggregate.body), &mut inside, names)?;
            require(aggregate.value.variables(), &inside, names, condition.span)?;
        }
        bound.extend(condition.test.variables());
        arranged.push(condition);
    }
    Ok(arranged)
}

fn is_ready(waiting: &[Condition], at: usize, bound: &Bound) -> bool {
    let known = |side: &Expression| side.variables().all(|variable| bound.contains(&variable));
    let lone = |side: &Expression| matches!(side, Expression::Variable(_));
    match &waiting[at].test {
        Test::Aggregate(aggregate) => aggregate.outer.iter().all(|outer| bound.contains(outer)),
        test if awaits_aggregate(test, waiting) => false,
        Test::Present(_) | Test::Chosen(..) => true,
        Test::Absent(atom) => atom.variables().all(|variable| bound.contains(&variable)),
        Test::Compare(left, Comparison::Equal, right) => {
            known(left) && (known(right) || lone(right)) || known(right) && lone(left)
        }
        Test::Compare(left, _, right) => known(left) && known(right),
    }
}

fn awaits_aggregate(test: &Test, waiting: &[Condition]) -> bool {
    waiting.iter().any(
        |other| matches!(&other.test, Test::Aggregate(aggregate) if test.variables().contains(&aggregate.result)),
    )
}

/// A variable that only a min or max gives a value is a *witness*: it names the facts that reach
/// the extreme. Finds the extreme without it, then the facts again as ordinary conditions.
fn free_witnesses(waiting: &mut Vec<Condition>, bound: &Bound, names: &mut Vec<String>) -> bool {
    let found = waiting.iter_mut().find_map(|condition| match &mut condition.test {
        Test::Aggregate(aggregate)
            if aggregate.function != Function::Sum && binds_its_outer(aggregate, bound) =>
        {
            Some((aggregate, condition.span))
        }
        _ => None,
    });
    let Some((aggregate, span)) = found else { return false };
    let mut again = aggregate.body.clone();
    let result = Expression::Variable(aggregate.result);
    let test = Test::Compare(aggregate.value.clone(), Comparison::Equal, result);
    again.push(Condition { test, span });

    aggregate.outer.retain(|variable| bound.contains(variable));
    let mut renamed: BTreeMap<_, _> = bound.iter().map(|&variable| (variable, variable)).collect();
    rename_inside(aggregate, &mut |variable| {
        *variable = *renamed.entry(*variable).or_insert_with(|| {
            names.push(names[*variable].clone());
            names.len() - 1
        });
    });
    waiting.extend(again);
    true
}

fn binds_its_outer(aggregate: &Aggregate, bound: &Bound) -> bool {
    let matched = |variable: &Variable| {
        aggregate.body.iter().any(|inner| {
            matches!(&inner.test, Test::Present(atom) if atom.terms.contains(&Term::Variable(*variable)))
        })
    };
    aggregate.outer.iter().all(|variable| bound.contains(variable) || matched(variable))
}

fn rename_inside(aggregate: &mut Aggregate, rename: &mut impl FnMut(&mut Variable)) {
    rename_expression(&mut aggregate.value, rename);
    for condition in &mut aggregate.body {
        match &mut condition.test {
            Test::Present(atom) | Test::Absent(atom) | Test::Chosen(atom, _) => {
                for term in &mut atom.terms {
                    if let Term::Variable(variable) = term {
                        rename(variable);
                    }
                }
            }
            Test::Compare(left, _, right) => {
                rename_expression(left, rename);
                rename_expression(right, rename);
            }
            Test::Aggregate(inner) => {
                rename(&mut inner.result);
                for variable in &mut inner.outer {
                    rename(variable);
                }
                rename_inside(inner, rename);
            }
        }
    }
}

fn rename_expression(expression: &mut Expression, rename: &mut impl FnMut(&mut Variable)) {
    match expression {
        Expression::Variable(variable) => rename(variable),
        Expression::Constant(_) => {}
        Expression::Binary(left, _, right) => {
            rename_expression(left, rename);
            rename_expression(right, rename);
        }
    }
}

fn stuck(waiting: &[Condition], bound: &Bound, names: &[String]) -> Unsafe {
    let refusals = waiting.iter().filter_map(|condition| {
        require(condition.test.variables(), bound, names, condition.span).err()
    });
    let merged =
        refusals.reduce(|first, next| Unsafe { unbound: &first.unbound | &next.unbound, ..first });
    merged.unwrap_or_else(|| Unsafe {
        problem: Problem::new(waiting[0].span, "this condition depends on its own result"),
        unbound: BTreeSet::new(),
    })
}

fn require(
    variables: impl IntoIterator<Item = Variable>,
    bound: &Bound,
    names: &[String],
    span: Span,
) -> Result<(), Unsafe> {
    let unbound = variables.into_iter().filter(|variable| !bound.contains(variable));
    let unbound: Vec<_> =
        unbound.map(|variable| names[variable].clone()).filter(|name| !name.is_empty()).collect();
    let Some(first) = unbound.first() else { return Ok(()) };
    let problem = Problem::new(span, format!("the variable `{first}` is unbound"))
        .help("use it in a condition that is not negated, or give it a value with `=`");
    Err(Unsafe { problem, unbound: unbound.into_iter().collect() })
}
