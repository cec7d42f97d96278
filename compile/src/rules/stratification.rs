//! Stratification: sorts the rules into as few stages as their dependencies allow, since each ends
//! with a wait.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rulefab_lang::rules::{Program, Rule, Term, Test};

use super::plan::{Choice, Plan, Stage, WrittenFact};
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
    let Strata { component, stratum } = stratify(program, rules);
    let mut planner = Planner::new(program, encoding, statistics, trials, revision);
    let mut plan = Plan::default();
    let mut stages = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
    for &id in rules {
        let rule = &program.rules[id];
        let head = rule.head.relation;
        if let Some(values) = written_fact(rule, encoding) {
            plan.facts.push(WrittenFact { relation: head, values });
            continue;
        }
        let is_recursive = |at: &usize| match &rule.body[*at].test {
            Test::Present(atom) => component[atom.relation] == component[head],
            _ => false,
        };
        let recursive: Vec<_> = (0..rule.body.len()).filter(is_recursive).collect();
        let (choices, routines) = stages.entry((stratum[head], !recursive.is_empty())).or_default();
        if let Some(choice) = Choice::of(program, id) {
            choices.push(choice);
        } else if recursive.is_empty() {
            routines.push(planner.candidates(id, None));
        }
        // Semi-naive evaluation: a new conclusion needs a new fact, so one routine starts from each
        // place that the fact could be in.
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

/// Where each relation stands in the graph of dependencies.
struct Strata {
    /// The number of its strongly connected component.
    component: Vec<usize>,
    /// The longest chain of derived components that leads up to its own.
    stratum: Vec<usize>,
}

fn stratify(program: &Program, rules: &[usize]) -> Strata {
    let rules = || rules.iter().map(|&id| &program.rules[id]);
    let mut reads = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = program.relations.iter().map(|_| reads.add_node(())).collect();
    for rule in rules() {
        for atom in rule.atoms() {
            reads.add_edge(nodes[rule.head.relation], nodes[atom.relation], ());
        }
    }
    let mut component = vec![usize::MAX; nodes.len()];
    let mut stratum = vec![0; nodes.len()];
    let mut is_derived = vec![false; nodes.len()];
    for rule in rules() {
        is_derived[rule.head.relation] |= !rule.body.is_empty();
    }
    // A component comes after all that it reads.
    for (number, members) in kosaraju_scc(&reads).into_iter().enumerate() {
        for member in &members {
            component[member.index()] = number;
        }
        let read =
            members.iter().flat_map(|member| reads.neighbors(*member)).map(|node| node.index());
        let after = read
            .filter(|&relation| component[relation] != number && is_derived[relation])
            .map(|relation| stratum[relation] + 1)
            .max();
        for member in &members {
            stratum[member.index()] = after.unwrap_or(0);
        }
    }
    Strata { component, stratum }
}
