//! A rung as code for a stack of conditions, which both a listing and a scan core are.
//!
//! Series-parallel reduction folds the contacts and gates into conditions.

use std::collections::HashSet;

use super::{Gate, Kind, Rung, Sense, Wire};

/// A condition that needs so much of the stack is saved, rather than made part of another.
const DEEP: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mnemonic {
    /// Pushes a term.
    Load(Term),
    /// Joins a term to the condition, by AND, OR or XOR.
    Join(Gate, Term),
    /// Joins the last two conditions.
    JoinBlocks(Gate),
    Sense(Sense),
    /// Keeps the condition, which is the output of that element.
    Save(usize),
    /// The condition is that input of a block. An EN on the rail is left out.
    Input(usize),
    /// Carries out that element. A block or a comparison leaves its output as the condition, and
    /// the others leave the condition as it is.
    Act(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    Rail,
    /// That element, by itself.
    Contact(usize),
    Saved(usize),
}

/// Code that pushes one condition. Without any, the condition always holds.
#[derive(Clone, Default)]
struct Condition {
    code: Vec<Mnemonic>,
    depth: usize,
}

impl Condition {
    fn of(term: Term) -> Self {
        Self { code: vec![Mnemonic::Load(term)], depth: 1 }
    }

    fn spelt_out(self) -> Self {
        if self.code.is_empty() { Self::of(Term::Rail) } else { self }
    }

    fn join(self, gate: Gate, other: Self) -> Self {
        if gate == Gate::And && (self.code.is_empty() || other.code.is_empty()) {
            return if self.code.is_empty() { other } else { self };
        }
        let (mut joined, other) = (self.spelt_out(), other.spelt_out());
        let is_alike = |mnemonic: &Mnemonic| matches!(mnemonic, Mnemonic::Join(joining, _) if *joining == gate);
        match other.code[..] {
            [Mnemonic::Load(first), ref rest @ ..] if rest.iter().all(is_alike) => {
                joined.code.push(Mnemonic::Join(gate, first));
                joined.code.extend(rest);
            }
            _ => {
                joined.code.extend(other.code);
                joined.code.push(Mnemonic::JoinBlocks(gate));
                joined.depth = joined.depth.max(1 + other.depth);
            }
        }
        joined
    }
}

/// The wire at which a part of the rung begins, and what stands between that and its output.
struct Branch {
    from: Wire,
    condition: Condition,
}

impl Branch {
    /// With nothing after the wire.
    fn at(from: Wire) -> Self {
        Self { from, condition: Condition::default() }
    }

    /// The condition from the rail on.
    fn whole(self) -> Condition {
        match self.from {
            Wire::Rail => self.condition,
            Wire::From(source) => {
                Condition::of(Term::Saved(source)).join(Gate::And, self.condition)
            }
        }
    }
}

/// Series-parallel reduction of a rung. The elements that remain are saved.
#[derive(Default)]
struct Reducer {
    /// For each contact and gate that is not yet part of another.
    branches: Vec<Option<Branch>>,
    uses: Vec<usize>,
}

impl Reducer {
    /// Reduces in series: takes in the elements before it, for as long as nothing else uses them.
    fn extend(&mut self, mut branch: Branch) -> Branch {
        while let Wire::From(source) = branch.from
            && self.uses[source] == 1
            && branch.condition.depth < DEEP
            && let Some(before) =
                self.branches[source].take_if(|before| before.condition.depth < DEEP)
        {
            branch = Branch {
                from: before.from,
                condition: before.condition.join(Gate::And, branch.condition),
            };
        }
        branch
    }

    fn condition(&mut self, wire: Wire) -> Condition {
        self.extend(Branch::at(wire)).whole()
    }

    /// Reduces in parallel: merges the branches that begin at one wire.
    fn junction(&mut self, inputs: &[Wire]) -> Branch {
        let mut branches: Vec<_> = inputs.iter().copied().map(Branch::at).collect();
        loop {
            let before = branches.len();
            let mut merged = Vec::<Branch>::new();
            for branch in branches {
                let Branch { from, mut condition } = self.extend(branch);
                match merged.iter_mut().find(|other| other.from == from) {
                    Some(Branch { condition: other, .. }) => {
                        if condition.depth >= DEEP {
                            std::mem::swap(other, &mut condition);
                        }
                        *other = std::mem::take(other).join(Gate::Or, condition);
                        if let Some(source) = from.source() {
                            self.uses[source] -= 1;
                        }
                    }
                    None => merged.push(Branch { from, condition }),
                }
            }
            branches = merged;
            if branches.len() == 1 {
                return branches.remove(0);
            }
            if branches.len() == before {
                let condition = joined(Gate::Or, branches.into_iter().map(Branch::whole));
                return Branch { from: Wire::Rail, condition };
            }
        }
    }
}

fn joined(gate: Gate, conditions: impl Iterator<Item = Condition>) -> Condition {
    conditions.reduce(|so_far, next| so_far.join(gate, next)).unwrap_or_default()
}

/// A listing is for people, to whom a block's borrowed first input looks like a missing LD.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Person,
    Core,
}

pub fn of(rung: &Rung, reader: Reader) -> Vec<Mnemonic> {
    let mut reducer = Reducer { branches: Vec::new(), uses: rung.uses() };
    let mut inputs = Vec::new();
    for (at, element) in rung.elements.iter().enumerate() {
        let mut conditions =
            || element.inputs.iter().map(|&input| reducer.condition(input)).collect::<Vec<_>>();
        inputs.push(if element.is_action() { conditions() } else { Vec::new() });
        let branch = match element.kind {
            Kind::Contact(..) => Some(Branch {
                from: element.inputs[0],
                condition: Condition::of(Term::Contact(at)),
            }),
            Kind::Gate(Gate::Or) => Some(reducer.junction(&element.inputs)),
            Kind::Gate(Gate::Sense(sense)) => {
                let mut condition = conditions().remove(0).spelt_out();
                condition.code.push(Mnemonic::Sense(sense));
                Some(Branch { from: Wire::Rail, condition })
            }
            Kind::Gate(gate) => {
                Some(Branch { from: Wire::Rail, condition: joined(gate, conditions().into_iter()) })
            }
            _ => None,
        };
        let branch = branch.map(|branch| reducer.extend(branch));
        reducer.branches.push(branch);
    }

    let mut code = Code::default();
    for (at, (branch, inputs)) in reducer.branches.into_iter().zip(inputs).enumerate() {
        let element = &rung.elements[at];
        if let Some(branch) = branch {
            code.push(branch.whole());
            code.save(at);
        }
        let is_block = matches!(element.kind, Kind::Block { .. });
        let left_out = usize::from(is_block && element.inputs[0] == Wire::Rail);
        if reader == Reader::Person && inputs.len() > left_out + 1 {
            code.on_top = None;
        }
        for (pin, condition) in inputs.into_iter().enumerate().skip(left_out) {
            code.push(condition);
            if is_block {
                code.mnemonics.push(Mnemonic::Input(pin));
                code.on_top = None;
            }
        }
        if element.is_action() {
            code.mnemonics.push(Mnemonic::Act(at));
            if reducer.uses[at] > 0 {
                code.save(at);
            }
        }
    }
    code.without_needless_saves()
}

#[derive(Default)]
struct Code {
    mnemonics: Vec<Mnemonic>,
    /// The element whose output the condition is.
    on_top: Option<usize>,
}

impl Code {
    fn push(&mut self, condition: Condition) {
        let code = condition.spelt_out().code;
        let first =
            if let Mnemonic::Load(Term::Saved(element)) = code[0] { Some(element) } else { None };
        self.mnemonics.extend(&code[usize::from(first.is_some() && first == self.on_top)..]);
        self.on_top = first.filter(|_| code.len() == 1);
    }

    fn save(&mut self, element: usize) {
        self.mnemonics.push(Mnemonic::Save(element));
        self.on_top = Some(element);
    }

    fn without_needless_saves(mut self) -> Vec<Mnemonic> {
        let needed: HashSet<_> =
            self.mnemonics.iter().filter_map(|mnemonic| mnemonic.saved()).collect();
        self.mnemonics.retain(
            |mnemonic| !matches!(mnemonic, Mnemonic::Save(element) if !needed.contains(element)),
        );
        self.mnemonics
    }
}

impl Mnemonic {
    /// The element whose saved output it reads.
    pub fn saved(self) -> Option<usize> {
        match self {
            Mnemonic::Load(Term::Saved(element)) | Mnemonic::Join(_, Term::Saved(element)) => {
                Some(element)
            }
            _ => None,
        }
    }
}
