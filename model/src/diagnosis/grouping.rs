//! Splits outputs into groups that run independently, by the contacts that they share.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use petgraph::unionfind::UnionFind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Measure {
    /// 1 if two outputs share a contact.
    Any,
    Count,
    /// The contacts that both read, over those that either does.
    #[default]
    Share,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coupling {
    /// The earlier comes first.
    pub outputs: [u32; 2],
    pub shared: u32,
    pub either: u32,
}

impl Coupling {
    /// Every pair that shares a contact, in the order of the lists.
    pub fn all(lists: &[BTreeSet<usize>]) -> Vec<Self> {
        let mut readers = HashMap::<_, Vec<_>>::new();
        for (output, list) in lists.iter().enumerate() {
            for contact in list {
                readers.entry(contact).or_default().push(output);
            }
        }
        let (mut couplings, mut shared) = (Vec::new(), vec![0; lists.len()]);
        for (first, list) in lists.iter().enumerate() {
            for others in list.iter().map(|contact| &readers[contact]) {
                for &later in &others[others.partition_point(|&other| other <= first)..] {
                    shared[later] += 1;
                }
            }
            for (second, count) in
                shared.iter_mut().enumerate().skip(first).filter(|(_, count)| **count > 0)
            {
                let shared = std::mem::take(count);
                let both = (list.len() + lists[second].len()) as u32;
                couplings.push(Self {
                    outputs: [first as u32, second as u32],
                    shared,
                    either: both - shared,
                });
            }
        }
        couplings
    }

    pub fn strength(&self, measure: Measure) -> f64 {
        match measure {
            Measure::Any => 1.0,
            Measure::Count => self.shared.into(),
            Measure::Share => f64::from(self.shared) / f64::from(self.either),
        }
    }

    pub fn text(&self, measure: Measure) -> String {
        if measure == Measure::Share {
            format!("{}/{}", self.shared, self.either)
        } else {
            self.strength(measure).to_string()
        }
    }
}

/// `lists` has the contacts of each output. Without a limit, the groups are the connected components.
/// With one, pairs are joined from the strongest down, for as long as their group stays within it.
pub fn groups(
    lists: &[BTreeSet<usize>],
    measure: Measure,
    limit: Option<usize>,
) -> Vec<Vec<usize>> {
    let mut sets = UnionFind::new(lists.len());
    match limit {
        None => {
            let mut first_readers = HashMap::new();
            for (output, list) in lists.iter().enumerate() {
                for contact in list {
                    sets.union(output, *first_readers.entry(contact).or_insert(output));
                }
            }
        }
        Some(limit) => {
            // There may be millions of pairs, and few strengths. These are positive, so their bits sort as they do.
            let mut by_strength = BTreeMap::<_, Vec<_>>::new();
            for coupling in Coupling::all(lists) {
                by_strength
                    .entry(coupling.strength(measure).to_bits())
                    .or_default()
                    .push(coupling.outputs);
            }
            let mut sizes = vec![1; lists.len()];
            for pair in by_strength.into_values().rev().flatten() {
                let [first, second] = pair.map(|output| sets.find_mut(output as usize));
                let size = sizes[first] + sizes[second];
                if size <= limit && sets.union(first, second) {
                    (sizes[first], sizes[second]) = (size, size);
                }
            }
        }
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (output, set) in sets.into_labeling().into_iter().enumerate() {
        groups.entry(set).or_default().push(output);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort();
    groups
}
