//! Dead-rule elimination: keeps the rules that can hold, and that lead to an output.

use std::collections::BTreeSet;

use rulefab_lang::rules::{Expression, Program, RelationId, Rule, Test};

use super::plan::accepts;
use super::{Encoding, Revision};

pub fn useful_rules(
    program: &Program,
    encoding: &Encoding,
    outputs: &[RelationId],
    revision: Revision,
) -> Vec<usize> {
    let mut may_have_facts: Vec<_> =
        program.relations.iter().map(|relation| !relation.inputs.is_empty()).collect();
    let mut can_hold = vec![false; program.rules.len()];
    mark_until_fixed(&mut can_hold, program, |rule| {
        let holds =
            rule.body.iter().all(|condition| may_pass(&condition.test, &may_have_facts, encoding));
        may_have_facts[rule.head.relation] |= holds;
        holds
    });
    let holding = (0..program.rules.len()).filter(|&rule| can_hold[rule]);
    let mut wanted = outputs.to_vec();
    if revision >= Revision::WithHandlers {
        // A rule's fault counts, even if only rules that cannot hold lead from it to an output.
        let written = leading_to(outputs.iter().copied(), program, 0..program.rules.len());
        let rules = written.into_iter().map(|rule| &program.rules[rule]);
        let may_fault = |rule: &&Rule| rule.body.iter().any(|condition| condition.test.computes());
        wanted.extend(rules.filter(may_fault).map(|rule| rule.head.relation));
    }
    leading_to(wanted.into_iter(), program, holding).into_iter().collect()
}

/// A backward slice: those of `rules` that the `wanted` relations depend on.
pub fn leading_to(
    wanted: impl Iterator<Item = RelationId>,
    program: &Program,
    rules: impl Iterator<Item = usize>,
) -> BTreeSet<usize> {
    let mut writers = vec![Vec::new(); program.relations.len()];
    for rule in rules {
        writers[program.rules[rule].head.relation].push(rule);
    }
    let (mut open, mut found) = (Vec::from_iter(wanted), BTreeSet::new());
    while let Some(relation) = open.pop() {
        let new_rules = std::mem::take(&mut writers[relation]);
        open.extend(
            new_rules
                .iter()
                .flat_map(|&rule| program.rules[rule].atoms())
                .map(|atom| atom.relation),
        );
        found.extend(new_rules);
    }
    found
}

/// Asks about each unmarked rule, until a round marks none.
fn mark_until_fixed(
    marks: &mut [bool],
    program: &Program,
    mut deserves: impl FnMut(&Rule) -> bool,
) {
    let mut order: Vec<_> = (0..marks.len()).filter(|&rule| !marks[rule]).collect();
    loop {
        let before = order.len();
        order.retain(|&rule| {
            marks[rule] = deserves(&program.rules[rule]);
            !marks[rule]
        });
        if order.len() == before {
            return;
        }
        // A chain of rules is as often written backwards as forwards.
        order.reverse();
    }
}

fn may_pass(test: &Test, may_have_facts: &[bool], encoding: &Encoding) -> bool {
    match test {
        Test::Present(atom) => may_have_facts[atom.relation],
        Test::Compare(Expression::Constant(left), how, Expression::Constant(right)) => {
            accepts(*how, encoding.known(left).cmp(&encoding.known(right)))
        }
        _ => true,
    }
}
