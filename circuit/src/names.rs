//! Makes the user's names legal in Verilog, and keeps them apart.

use std::collections::{BTreeMap, BTreeSet};

/// Those of SystemVerilog, and those of C++, which Verilator warns of.
const KEYWORDS: &str = include_str!("keywords.txt");

/// The names that are taken in one module.
#[derive(Clone, Debug)]
pub struct Names {
    taken: BTreeSet<String>,
    /// How many forms of each stem have been tried.
    attempts: BTreeMap<String, usize>,
}

impl Names {
    /// Neither a keyword nor one of `reserved` is ever given out.
    pub fn without<'a>(reserved: impl IntoIterator<Item = &'a str>) -> Self {
        let taken = KEYWORDS.split_whitespace().chain(reserved).map(str::to_owned);
        Self { taken: taken.collect(), attempts: BTreeMap::new() }
    }

    /// Whether it can name a module or a port as it is.
    pub fn is_legal(name: &str) -> bool {
        spelling(name) == name && !KEYWORDS.split_whitespace().any(|keyword| keyword == name)
    }

    /// `a.b` becomes `a_b`. If that is taken, it gets an underscore, and then a number.
    pub fn take(&mut self, wanted: &str) -> String {
        let stem = spelling(wanted);
        let attempts = self.attempts.entry(stem.clone()).or_default();
        loop {
            let name = match *attempts {
                0 => stem.clone(),
                1 => format!("{stem}_"),
                attempt => format!("{stem}_{attempt}"),
            };
            *attempts += 1;
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    /// A name that is legal as it is keeps its spelling, wherever it stands in the list.
    pub fn take_all(&mut self, wanted: &[&str]) -> Vec<String> {
        let keeps = |name: &&str| spelling(name) == *name && self.taken.insert((*name).to_owned());
        let kept: Vec<bool> = wanted.iter().map(keeps).collect();
        let names = wanted.iter().zip(kept);
        names.map(|(&name, is_kept)| if is_kept { name.into() } else { self.take(name) }).collect()
    }
}

fn spelling(name: &str) -> String {
    let mut spelled = String::new();
    for letter in name.chars() {
        match letter {
            'a'..='z' | 'A'..='Z' | '0'..='9' => spelled.push(letter),
            _ if letter.is_ascii() => spelled.push('_'),
            _ => spelled += &format!("u{:04x}", u32::from(letter)),
        }
    }
    if !spelled.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
        spelled.insert(0, '_');
    }
    spelled
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_made_legal_and_distinct() {
        let mut names = Names::without(["clock"]);
        assert_eq!(
            names.take_all(&["a.b", "a_b", "0.01", "wire", "clock", "起", "a-b", "switch"]),
            ["a_b_", "a_b", "_0_01", "wire_", "clock_", "u8d77", "a_b_2", "switch_"]
        );
        assert!(Names::is_legal("pump_2"));
        assert!(!["", "2pumps", "a b", "module"].into_iter().any(Names::is_legal));
    }
}
