//! What each element of a ladder depends on.

use rulefab_lang::ladder::{Element, Instruction, Kind, Ladder, VariableId, Word};

/// Elements go by their place in the whole ladder, which is their order in a scan.
pub struct Dependent<'a> {
    pub element: &'a Element,
    /// The element at each of its inputs. The rail is none.
    pub wires: Vec<Option<usize>>,
    /// The jumps and interlocks that can skip it.
    pub skippers: Vec<usize>,
    pub reads: Vec<VariableId>,
    pub writes: Vec<VariableId>,
}

impl Dependent<'_> {
    /// The elements that say whether it has power.
    pub fn conditions(&self) -> impl Iterator<Item = usize> {
        self.wires.iter().flatten().chain(&self.skippers).copied()
    }
}

pub fn of(ladder: &Ladder) -> Vec<Dependent<'_>> {
    let mut dependents = Vec::<Dependent>::new();
    let mut skippers = Vec::<usize>::new();
    for rung in &ladder.rungs {
        let first = dependents.len();
        for element in &rung.elements {
            skippers.retain(|&skipper| !ends(&element.kind, &dependents[skipper].element.kind));
            dependents.push(Dependent {
                element,
                wires: element.inputs.iter().map(|wire| Some(first + wire.source()?)).collect(),
                skippers: skippers.clone(),
                reads: reads(element, ladder),
                writes: element.writes(ladder),
            });
            if let Kind::Jump { .. } | Kind::Omron(Instruction::Interlock) = element.kind {
                skippers.push(dependents.len() - 1);
            }
        }
    }
    dependents
}

fn ends(end: &Kind, skipper: &Kind) -> bool {
    match (end, skipper) {
        (Kind::Label(reached), Kind::Jump { label, .. }) => reached == label,
        (Kind::Omron(Instruction::InterlockEnd), Kind::Omron(Instruction::Interlock)) => true,
        _ => false,
    }
}

/// The outputs of a block or a counter stand for its memory too.
fn reads(element: &Element, ladder: &Ladder) -> Vec<VariableId> {
    let mut reads = element.reads(ladder);
    match &element.kind {
        Kind::Block { instance, .. } => reads.extend(&ladder.instances[*instance].outputs),
        Kind::Omron(Instruction::Move { from: Word::Present(counter), .. }) => {
            reads.push(ladder.counters[*counter].done)
        }
        _ => {}
    }
    reads
}
