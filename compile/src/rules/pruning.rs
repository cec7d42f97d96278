//! Finds the rules that are worth running: those that can hold, and that lead to an output.

use rulefab_lang::rules::{Expression, Program, RelationId, Rule, Test};

use super::Encoding;
use super::plan::accepts;

pub fn useful_rules(program: &Program, encoding: &Encoding, outputs: &[RelationId]) -> Vec<usize> {
    let mut may_have_facts: Vec<_> =
        program.relations.iter().map(|it| !it.inputs.is_empty()).collect();
    let mut can_hold = vec![false; program.rules.len()];
    settle(&mut can_hold, program, |rule| {
        let holds = rule.body.iter().all(|it| may_pass(&it.test, &may_have_facts, encoding));
        may_have_facts[rule.head.relation] |= holds;
        holds
    });

    let mut is_read: Vec<_> =
        (0..program.relations.len()).map(|it| outputs.contains(&it)).collect();
    let mut is_useful: Vec<_> = can_hold.iter().map(|it| !it).collect();
    settle(&mut is_useful, program, |rule| {
        let leads_on = is_read[rule.head.relation];
        rule.atoms().for_each(|atom| is_read[atom.relation] |= leads_on);
        leads_on
    });
    (0..program.rules.len()).filter(|&it| can_hold[it] && is_useful[it]).collect()
}

/// Asks about each unmarked rule, until a sweep marks none.
fn settle(marks: &mut [bool], program: &Program, mut deserves: impl FnMut(&Rule) -> bool) {
    let mut order: Vec<_> = (0..marks.len()).filter(|&it| !marks[it]).collect();
    loop {
        let before = order.len();
        order.retain(|&it| {
            marks[it] = deserves(&program.rules[it]);
            !marks[it]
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
