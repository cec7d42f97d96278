//! Splits one ladder over several cores, with the same results in every scan.
//!
//! A core sees another's variables as the last scan left them. That is right for a rung that comes
//! before every write. Any other reader needs the writing rungs on its own core, which may repeat
//! rungs that another core runs too.

use std::collections::{BTreeSet, HashMap, HashSet};

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use petgraph::unionfind::UnionFind;
use petgraph::visit::{Dfs, Walker};
use rulefab_lang::ladder::{Kind, Rung};

use super::coder::Coder;
use super::part::{Part, Program};

pub fn split(program: &Program, cores: usize) -> Vec<Part<'_>> {
    let costs = Coder::scan(&Part::whole(program), &BTreeSet::new(), true, None).rung_lengths;
    let mut needs = needs(program);
    needs.sort_by_cached_key(|rungs| {
        std::cmp::Reverse(rungs.iter().map(|&rung| costs[rung]).sum::<usize>())
    });
    let even = costs.iter().sum::<usize>().div_ceil(cores);
    let mut limits = std::iter::successors(Some(even), |limit| Some(limit + 1 + limit / 100));
    let shares =
        limits.find_map(|limit| pack(&needs, &costs, cores, limit)).expect("one core can take all");

    // A label costs nothing where no jump leads to it.
    let rungs = &program.ladder.rungs;
    let labels =
        || (0..rungs.len()).filter(|&rung| matches!(rungs[rung].elements[0].kind, Kind::Label(_)));
    let mut taken = BTreeSet::new();
    let parts = (1..).zip(shares).map(|(machine, mut share)| {
        share.extend(labels());
        Part::new(program, machine, share.into_iter().collect(), &mut taken)
    });
    parts.collect()
}

/// Rungs that write the same variables are a set. Lists each set that no other needs, with its
/// backward slice: all that it needs.
fn needs(program: &Program) -> Vec<Vec<usize>> {
    let ladder = &program.ladder;
    let mut sets = UnionFind::new(ladder.rungs.len());
    let mut first_writers = HashMap::new();
    let (mut edges, mut jumps) = (Vec::new(), Vec::new());
    for (rung, Rung { elements, .. }) in ladder.rungs.iter().enumerate() {
        edges.extend(jumps.iter().map(|&(_, jump)| (rung, jump)));
        for element in elements {
            edges.extend(
                element
                    .reads(ladder)
                    .iter()
                    .filter_map(|variable| Some((rung, *first_writers.get(variable)?))),
            );
            for variable in element.writes(ladder) {
                sets.union(rung, *first_writers.entry(variable).or_insert(rung));
            }
            match element.kind {
                Kind::Jump { label, .. } => jumps.push((label, rung)),
                Kind::Label(label) => jumps.retain(|&(target, _)| target != label),
                _ => {}
            }
        }
    }
    let sets = sets.into_labeling();
    let mut members = vec![Vec::new(); sets.len()];
    let mut needed = DiGraphMap::<_, ()>::new();
    for (rung, &set) in sets.iter().enumerate() {
        members[needed.add_node(set)].push(rung);
    }
    needed.extend(edges.into_iter().map(|(from, to)| (sets[from], sets[to])));
    // Readers come first, so a set that another needs has no list of its own.
    let mut lists = Vec::<Vec<_>>::new();
    let mut is_listed = vec![false; sets.len()];
    for component in kosaraju_scc(&needed).into_iter().rev() {
        if !is_listed[component[0]] {
            let reached = Dfs::from_parts(vec![component[0]], HashSet::new())
                .iter(&needed)
                .inspect(|&set| is_listed[set] = true);
            lists.push(reached.flat_map(|set| &members[set]).copied().collect());
        }
    }
    lists.sort();
    lists
}

/// Greedy bin packing: each need goes where it adds least, and then where there is most room.
fn pack(
    needs: &[Vec<usize>],
    costs: &[usize],
    cores: usize,
    limit: usize,
) -> Option<Vec<BTreeSet<usize>>> {
    let mut shares = vec![(0, BTreeSet::new()); cores];
    for rungs in needs {
        let offers = shares.iter_mut().map(|(load, share)| {
            let added: usize =
                rungs.iter().filter(|rung| !share.contains(*rung)).map(|&rung| costs[rung]).sum();
            (added, load, share)
        });
        let fitting = offers.filter(|(added, load, _)| added + **load <= limit);
        let (added, load, share) = fitting.min_by_key(|(added, load, _)| (*added, **load))?;
        *load += added;
        share.extend(rungs);
    }
    Some(shares.into_iter().map(|(_, share)| share).collect())
}
