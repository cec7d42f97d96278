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
use rulefab_lang::ladder::Kind;

use super::coder::Coder;
use super::part::{Part, Program};

pub fn split(program: &Program, cores: usize) -> Vec<Part<'_>> {
    let costs = Coder::scan(&Part::whole(program), &BTreeSet::new(), true, None).rung_lengths;
    let mut needs = needs(program);
    needs.sort_by_cached_key(|rungs| {
        std::cmp::Reverse(rungs.iter().map(|&it| costs[it]).sum::<usize>())
    });
    let even = costs.iter().sum::<usize>().div_ceil(cores);
    let mut limits = std::iter::successors(Some(even), |limit| Some(limit + 1 + limit / 100));
    let shares =
        limits.find_map(|limit| pack(&needs, &costs, cores, limit)).expect("one core can take all");

    // A label costs nothing where no jump leads to it.
    let rungs = &program.ladder.rungs;
    let labels =
        || (0..rungs.len()).filter(|&it| matches!(rungs[it].elements[0].kind, Kind::Label(_)));
    let mut taken = BTreeSet::new();
    let parts = (1..).zip(shares).map(|(machine, mut share)| {
        share.extend(labels());
        Part::new(program, machine, share.into_iter().collect(), &mut taken)
    });
    parts.collect()
}

/// Rungs that write the same variables are a set. Lists each set that no other needs, with all that it needs.
fn needs(program: &Program) -> Vec<Vec<usize>> {
    let ladder = &program.ladder;
    let (mut sets, mut first_writers) = (UnionFind::new(ladder.rungs.len()), HashMap::new());
    let (mut edges, mut jumps) = (Vec::new(), Vec::new());
    for (rung, own) in ladder.rungs.iter().enumerate() {
        edges.extend(jumps.iter().map(|&(_, jump)| (rung, jump)));
        for element in &own.elements {
            edges.extend(
                element.reads(ladder).iter().filter_map(|it| Some((rung, *first_writers.get(it)?))),
            );
            for variable in element.writes(ladder) {
                sets.union(rung, *first_writers.entry(variable).or_insert(rung));
            }
            match element.kind {
                Kind::Jump { label, .. } => jumps.push((label, rung)),
                Kind::Label(label) => jumps.retain(|it| it.0 != label),
                _ => {}
            }
        }
    }
    let sets = sets.into_labeling();
    let (mut members, mut needed) = (vec![Vec::new(); sets.len()], DiGraphMap::<_, ()>::new());
    sets.iter().enumerate().for_each(|(rung, &set)| members[needed.add_node(set)].push(rung));
    needed.extend(edges.into_iter().map(|(from, to)| (sets[from], sets[to])));
    // Readers come first, so a set that another needs has no list of its own.
    let (mut lists, mut is_listed) = (Vec::<Vec<_>>::new(), vec![false; sets.len()]);
    for cycle in kosaraju_scc(&needed).into_iter().rev() {
        if !is_listed[cycle[0]] {
            let reached = Dfs::from_parts(vec![cycle[0]], HashSet::new())
                .iter(&needed)
                .inspect(|&it| is_listed[it] = true);
            lists.push(reached.flat_map(|it| &members[it]).copied().collect());
        }
    }
    lists.sort();
    lists
}

/// Each need goes where it adds least, and then where there is most room.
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
                rungs.iter().filter(|it| !share.contains(*it)).map(|&it| costs[it]).sum();
            (added, load, share)
        });
        let fitting = offers.filter(|(added, load, _)| added + **load <= limit);
        let (added, load, share) = fitting.min_by_key(|(added, load, _)| (*added, **load))?;
        *load += added;
        share.extend(rungs);
    }
    Some(shares.into_iter().map(|it| it.1).collect())
}
