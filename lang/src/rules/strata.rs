//! Checks stratification: refuses negation, aggregation and procedures through recursion, which have
//! no single meaning. A recursion is a strongly connected component of the dependency graph.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::*;
use crate::Problem;

pub fn check(relations: &[Relation], rules: &[&Rule]) -> Vec<Problem> {
    let reads = rules.iter().flat_map(|rule| {
        rule.atoms().map(|atom| (atom.relation as u32, rule.head.relation as u32))
    });
    // A relation that no rule reads is in no cycle.
    let mut component_of = vec![None; relations.len()];
    for (component, members) in
        kosaraju_scc(&DiGraph::<(), ()>::from_edges(reads)).iter().enumerate()
    {
        for member in members {
            component_of[member.index()] = Some(component);
        }
    }

    let mut problems = Vec::new();
    for rule in rules {
        for condition in &rule.body {
            let what = match condition.test {
                Test::Absent(_) => "negation",
                Test::Aggregate(_) => "aggregation",
                Test::Chosen(..) => "KEEP",
                _ => continue,
            };
            let circular =
                |atom: &&Atom| component_of[atom.relation] == component_of[rule.head.relation];
            problems.extend(condition.test.atoms().filter(circular).map(|atom| {
                let read = match condition.test {
                    Test::Chosen(..) => "what it chooses from".to_owned(),
                    _ => format!("`{}`", relations[atom.relation].name),
                };
                Problem::new(
                    atom.span,
                    format!("{what} through recursion: {read} depends on this rule's conclusion"),
                )
                .help(format!("{read} must be complete before this rule can use it so"))
            }));
        }
    }
    problems
}
