//! A rung as code for a stack of conditions, which both a listing and a scan core are.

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
        let is_alike = |it: &Mnemonic| matches!(it, Mnemonic::Join(own, _) if *own == gate);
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

/// Folds the rung's series and parallel parts. The elements that remain are saved.
#[derive(Default)]
struct Folder {
    /// For each contact and gate that is not yet part of another: a wire, and what stands between
    /// that and its output.
    paths: Vec<Option<(Wire, Condition)>>,
    uses: Vec<usize>,
}

impl Folder {
    /// Takes in the elements before `from`, for as long as nothing else uses them.
    fn extend(&mut self, mut from: Wire, mut path: Condition) -> (Wire, Condition) {
        while let Wire::From(source) = from
            && self.uses[source] == 1
            && path.depth < DEEP
            && let Some((earlier, before)) = self.paths[source].take_if(|it| it.1.depth < DEEP)
        {
            (from, path) = (earlier, before.join(Gate::And, path));
        }
        (from, path)
    }

    fn condition(&mut self, wire: Wire) -> Condition {
        let (from, path) = self.extend(wire, Condition::default());
        whole(from, path)
    }

    fn junction(&mut self, inputs: &[Wire]) -> (Wire, Condition) {
        let mut branches: Vec<_> = inputs.iter().map(|&it| (it, Condition::default())).collect();
        loop {
            let (before, mut merged) = (branches.len(), Vec::<(Wire, Condition)>::new());
            for (from, path) in branches {
                let (from, mut path) = self.extend(from, path);
                match merged.iter_mut().find(|it| it.0 == from) {
                    Some((_, other)) => {
                        if path.depth >= DEEP {
                            std::mem::swap(other, &mut path);
                        }
                        *other = std::mem::take(other).join(Gate::Or, path);
                        from.source().into_iter().for_each(|source| self.uses[source] -= 1);
                    }
                    None => merged.push((from, path)),
                }
            }
            branches = merged;
            if branches.len() == 1 {
                return branches.remove(0);
            }
            if branches.len() == before {
                let each = branches.into_iter().map(|(from, path)| whole(from, path));
                return (Wire::Rail, joined(Gate::Or, each));
            }
        }
    }
}

fn whole(from: Wire, path: Condition) -> Condition {
    from.source().map_or(path.clone(), |it| Condition::of(Term::Saved(it)).join(Gate::And, path))
}

fn joined(gate: Gate, conditions: impl Iterator<Item = Condition>) -> Condition {
    conditions.reduce(|all, next| all.join(gate, next)).unwrap_or_default()
}

/// A listing is for people, to whom a block's borrowed first line looks like a missing LD.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Person,
    Core,
}

pub fn of(rung: &Rung, reader: Reader) -> Vec<Mnemonic> {
    let mut folder = Folder { paths: Vec::new(), uses: rung.uses() };
    let mut inputs = Vec::new();
    for (at, element) in rung.elements.iter().enumerate() {
        let mut each = || element.inputs.iter().map(|&it| folder.condition(it)).collect::<Vec<_>>();
        inputs.push(if element.is_action() { each() } else { Vec::new() });
        let path = match element.kind {
            Kind::Contact(..) => Some((element.inputs[0], Condition::of(Term::Contact(at)))),
            Kind::Gate(Gate::Or) => Some(folder.junction(&element.inputs)),
            Kind::Gate(Gate::Sense(sense)) => {
                let mut condition = each().remove(0).spelt_out();
                condition.code.push(Mnemonic::Sense(sense));
                Some((Wire::Rail, condition))
            }
            Kind::Gate(gate) => Some((Wire::Rail, joined(gate, each().into_iter()))),
            _ => None,
        };
        let path = path.map(|(from, path)| folder.extend(from, path));
        folder.paths.push(path);
    }

    let mut code = Code::default();
    for (at, (path, inputs)) in folder.paths.into_iter().zip(inputs).enumerate() {
        let element = &rung.elements[at];
        if let Some((from, path)) = path {
            code.push(whole(from, path));
            code.save(at);
        }
        let is_block = matches!(element.kind, Kind::Block { .. });
        let left_out = usize::from(is_block && element.inputs[0] == Wire::Rail);
        code.on_top.take_if(|_| reader == Reader::Person && inputs.len() > left_out + 1);
        for (pin, condition) in inputs.into_iter().enumerate().skip(left_out) {
            code.push(condition);
            code.mnemonics.extend(is_block.then_some(Mnemonic::Input(pin)));
            code.on_top.take_if(|_| is_block);
        }
        if element.is_action() {
            code.mnemonics.push(Mnemonic::Act(at));
            if folder.uses[at] > 0 {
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
        let first = if let Mnemonic::Load(Term::Saved(it)) = code[0] { Some(it) } else { None };
        self.mnemonics.extend(&code[usize::from(first.is_some() && first == self.on_top)..]);
        self.on_top = first.filter(|_| code.len() == 1);
    }

    fn save(&mut self, element: usize) {
        self.mnemonics.push(Mnemonic::Save(element));
        self.on_top = Some(element);
    }

    fn without_needless_saves(mut self) -> Vec<Mnemonic> {
        let needed: HashSet<_> = self.mnemonics.iter().filter_map(|it| it.saved()).collect();
        self.mnemonics.retain(|it| !matches!(it, Mnemonic::Save(own) if !needed.contains(own)));
        self.mnemonics
    }
}

impl Mnemonic {
    /// The element whose saved output it reads.
    pub fn saved(self) -> Option<usize> {
        match self {
            Mnemonic::Load(Term::Saved(it)) | Mnemonic::Join(_, Term::Saved(it)) => Some(it),
            _ => None,
        }
    }
}
