//! Which contacts each coil of a ladder depends on.

use std::collections::BTreeSet;

use rulefab_lang::ladder::{Instruction, Kind, Ladder, Role, Type, VariableId};

pub struct Contacts<'a> {
    ladder: &'a Ladder,
    /// For each rung, what it reads. System flags and presets tie nothing together.
    read: Vec<BTreeSet<VariableId>>,
    /// For each rung, what the jumps and interlocks around it read.
    guards: Vec<BTreeSet<VariableId>>,
    /// For each variable, the rungs that write it.
    writers: Vec<Vec<usize>>,
}

impl<'a> Contacts<'a> {
    pub fn of(ladder: &'a Ladder) -> Self {
        let counts = |it: &VariableId| {
            !matches!(ladder.variables[*it].role, Role::FirstScan | Role::Clock(_) | Role::Preset)
        };
        let read: Vec<BTreeSet<_>> = ladder
            .rungs
            .iter()
            .map(|rung| {
                rung.elements.iter().flat_map(|it| it.reads(ladder)).filter(counts).collect()
            })
            .collect();
        let mut writers = vec![Vec::new(); ladder.variables.len()];
        // Each with the label that ends it, which an interlock has not.
        let (mut guards, mut zones) = (Vec::new(), Vec::<(Option<usize>, usize)>::new());
        for (number, rung) in ladder.rungs.iter().enumerate() {
            guards.push(zones.iter().flat_map(|it| &read[it.1]).copied().collect());
            for element in &rung.elements {
                element
                    .writes(ladder)
                    .into_iter()
                    .for_each(|variable| writers[variable].push(number));
                match element.kind {
                    Kind::Jump { label, .. } => zones.push((Some(label), number)),
                    Kind::Label(label) => zones.retain(|it| it.0 != Some(label)),
                    Kind::Omron(Instruction::Interlock) => zones.push((None, number)),
                    Kind::Omron(Instruction::InterlockEnd) => zones.retain(|it| it.0.is_some()),
                    _ => {}
                }
            }
        }
        Self { ladder, read, guards, writers }
    }

    /// Its declared outputs, or without any, every coil.
    pub fn usual_outputs(&self) -> Vec<VariableId> {
        let coils = self.ladder.elements().filter_map(|it| match it.kind {
            Kind::Coil(coil, _) | Kind::Omron(Instruction::Keep(coil)) => Some(coil),
            _ => None,
        });
        let (mut seen, variables) = (BTreeSet::new(), &self.ladder.variables);
        match self.ladder.declares_outputs {
            true => (0..variables.len())
                .filter(|&it| variables[it].role == Role::Output && self.is_coil(it))
                .collect(),
            false => coils.filter(|&it| variables[it].is_public() && seen.insert(it)).collect(),
        }
    }

    pub fn is_coil(&self, variable: VariableId) -> bool {
        self.ladder.variables[variable].kind == Type::Bool && !self.writers[variable].is_empty()
    }

    /// What its rungs read. A rung whose one contact is a coil elsewhere has that coil's list, and a
    /// loop of such rungs has the coils on it.
    pub fn list(&self, coil: VariableId) -> BTreeSet<VariableId> {
        let (mut list, mut passed, mut waiting) =
            (BTreeSet::new(), BTreeSet::from([coil]), vec![coil]);
        while let Some(coil) = waiting.pop() {
            for read in self.writers[coil].iter().map(|&rung| &self.read[rung]) {
                match read
                    .first()
                    .filter(|&&only| read.len() == 1 && !self.writers[only].is_empty())
                {
                    Some(&only) => waiting.extend(passed.insert(only).then_some(only)),
                    None => list.extend(read),
                }
            }
        }
        if list.is_empty() && passed.len() > 1 { passed } else { list }
    }

    /// The variables that nothing writes, and from which a chain of rungs leads to one of these.
    pub fn sources(&self, coils: &[VariableId]) -> BTreeSet<VariableId> {
        let (mut seen, mut waiting) = (BTreeSet::new(), coils.to_vec());
        while let Some(variable) = waiting.pop() {
            let read = self.writers[variable]
                .iter()
                .flat_map(|&rung| self.read[rung].iter().chain(&self.guards[rung]));
            waiting.extend(read.filter(|&&it| seen.insert(it)));
        }
        seen.into_iter().filter(|&it| self.writers[it].is_empty()).collect()
    }
}
