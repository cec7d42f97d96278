//! Sorts the rules into as few stages as their dependencies allow, since each ends with a wait.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rulefab_lang::rules::{Program, Rule, Term, Test};

use super::plan::{Choice, Plan, Stage};
use super::planner::{Planner, choose};
use super::profiling::Trials;
use super::statistics::Statistics;
use super::{Encoding, Revision};

pub fn plan(
    program: &Program,
    rules: &[usize],
    encoding: &Encoding,
    statistics: &Statistics,
    trials: Option<Trials>,
    revision: Revision,
) -> Plan {
    let (cycle, level) = dependencies(program, rules);
    let mut planner = Planner::new(program, encoding, statistics, trials, revision);
    let mut plan = Plan::default();
    let mut stages = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
    for &id in rules {
        let rule = &program.rules[id];
        let head = rule.head.relation;
        if let Some(values) = written_fact(rule, encoding) {
            plan.facts.push((head, values));
            continue;
        }
        let is_recursive = |at: &usize| match &rule.body[*at].test {
            Test::Present(atom) => cycle[atom.relation] == cycle[head],
            _ => false,
        };
        let recursive: Vec<_> = (0..rule.body.len()).filter(is_recursive).collect();
        let (choices, routines) = stages.entry((level[head], !recursive.is_empty())).or_default();
        if let Some(choice) = Choice::of(program, id) {
            choices.push(choice);
        } else if recursive.is_empty() {
            routines.push(planner.candidates(id, None));
        }
        // A new conclusion needs a new fact, so one routine starts from each place it could be in.
        routines.extend(recursive.into_iter().map(|first| planner.candidates(id, Some(first))));
    }
    for ((_, repeats), (choices, candidates)) in stages {
        let chosen = choose(&candidates).into_iter();
        let routines = chosen.map(|routine| planner.with_handlers(routine)).collect();
        plan.stages.push(Stage { choices, routines, repeats });
    }
    plan
}

fn written_fact(rule: &Rule, encoding: &Encoding) -> Option<Vec<i32>> {
    let values = rule.head.terms.iter().map(|term| match term {
        Term::Constant(value) => Some(encoding.known(value)),
        _ => None,
    });
    values.collect::<Option<_>>().filter(|_| rule.body.is_empty())
}

/// For each relation: the cycle of recursion that it is in, and how many cycles lead up to it.
fn dependencies(program: &Program, rules: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let rules = || rules.iter().map(|&id| &program.rules[id]);
    let mut reads = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = program.relations.iter().map(|_| reads.add_node(())).collect();
    for rule in rules() {
        for atom in rule.atoms() {
            reads.add_edge(nodes[rule.head.relation], nodes[atom.relation], ());
        }
    }
    let (mut cycle, mut level) = (vec![usize::MAX; nodes.len()], vec![0; nodes.len()]);
    let mut is_derived = vec![false; nodes.len()];
    rules().for_each(|rule| is_derived[rule.head.relation] |= !rule.body.is_empty());
    // A cycle comes after all that it reads.
    for (number, members) in kosaraju_scc(&reads).into_iter().enumerate() {
        members.iter().for_each(|member| cycle[member.index()] = number);
        let read = members.iter().flat_map(|member| reads.neighbors(*member)).map(|it| it.index());
        let after =
            read.filter(|&it| cycle[it] != number && is_derived[it]).map(|it| level[it] + 1).max();
        members.iter().for_each(|member| level[member.index()] = after.unwrap_or(0));
    }
    (cycle, level)
}
