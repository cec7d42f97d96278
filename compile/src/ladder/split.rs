//! Splits one ladder over several cores, with the same results in every scan.
//!
//! A core sees another's variables as the last scan left them. That is right for a rung that comes
//! before every write. Any other reader needs the writing rungs on its own core, which may repeat
//! rungs that another core runs too.

use std::collections::{BTreeSet, HashMap};

use petgraph::unionfind::UnionFind;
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

/// For each set of rungs that write the same variables: those, and all that they need beside them.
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
    let (mut members, mut needed) =
        (vec![Vec::new(); sets.len()], vec![BTreeSet::new(); sets.len()]);
    sets.iter().enumerate().for_each(|(rung, &set)| members[set].push(rung));
    edges.into_iter().for_each(|(from, to)| _ = needed[sets[from]].insert(sets[to]));
    let closure = |first: usize| {
        let (mut is_seen, mut waiting, mut rungs) =
            (vec![false; sets.len()], vec![first], Vec::new());
        while let Some(set) = waiting.pop() {
            if !std::mem::replace(&mut is_seen[set], true) {
                rungs.extend(&members[set]);
                waiting.extend(&needed[set]);
            }
        }
        rungs
    };
    (0..sets.len()).filter(|&set| !members[set].is_empty()).map(closure).collect()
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
        if shares.iter().any(|(_, share)| share.contains(&rungs[0])) {
            continue;
        }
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
