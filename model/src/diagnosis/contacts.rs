//! Which contacts each coil of a ladder depends on.

use std::collections::BTreeSet;

use rulefab_lang::ladder::{Instruction, Kind, Ladder, Role, Type, VariableId};

pub struct Contacts<'a> {
    ladder: &'a Ladder,
    /// For each rung, what it reads. System bits and presets tie nothing together.
    read: Vec<BTreeSet<VariableId>>,
    /// For each rung, what the jumps and interlocks around it read.
    guards: Vec<BTreeSet<VariableId>>,
    /// For each variable, the rungs that write it.
    writers: Vec<Vec<usize>>,
}

/// The rungs that a jump or an interlock can skip.
struct Zone {
    /// The rung that opens it.
    rung: usize,
    /// The label that ends it. An interlock has none.
    label: Option<usize>,
}

impl<'a> Contacts<'a> {
    pub fn of(ladder: &'a Ladder) -> Self {
        let counts = |variable: &VariableId| {
            !matches!(
                ladder.variables[*variable].role,
                Role::FirstScan | Role::Clock(_) | Role::Preset
            )
        };
        let read: Vec<BTreeSet<_>> = ladder
            .rungs
            .iter()
            .map(|rung| {
                rung.elements
                    .iter()
                    .flat_map(|element| element.reads(ladder))
                    .filter(counts)
                    .collect()
            })
            .collect();
        let mut writers = vec![Vec::new(); ladder.variables.len()];
        let mut guards = Vec::new();
        let mut zones = Vec::<Zone>::new();
        for (number, rung) in ladder.rungs.iter().enumerate() {
            guards.push(zones.iter().flat_map(|zone| &read[zone.rung]).copied().collect());
            for element in &rung.elements {
                for variable in element.writes(ladder) {
                    writers[variable].push(number);
                }
                match element.kind {
                    Kind::Jump { label, .. } => {
                        zones.push(Zone { rung: number, label: Some(label) })
                    }
                    Kind::Label(label) => zones.retain(|zone| zone.label != Some(label)),
                    Kind::Omron(Instruction::Interlock) => {
                        zones.push(Zone { rung: number, label: None })
                    }
                    Kind::Omron(Instruction::InterlockEnd) => {
                        zones.retain(|zone| zone.label.is_some())
                    }
                    _ => {}
                }
            }
        }
        Self { ladder, read, guards, writers }
    }

    /// Its declared outputs, or without any, every coil.
    pub fn usual_outputs(&self) -> Vec<VariableId> {
        let coils = self.ladder.elements().filter_map(|element| match element.kind {
            Kind::Coil(coil, _) | Kind::Omron(Instruction::Keep(coil)) => Some(coil),
            _ => None,
        });
        let (mut seen, variables) = (BTreeSet::new(), &self.ladder.variables);
        match self.ladder.declares_outputs {
            true => (0..variables.len())
                .filter(|&variable| {
                    variables[variable].role == Role::Output && self.is_coil(variable)
                })
                .collect(),
            false => {
                coils.filter(|&coil| variables[coil].is_public() && seen.insert(coil)).collect()
            }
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
            waiting.extend(read.filter(|&&contact| seen.insert(contact)));
        }
        seen.into_iter().filter(|&variable| self.writers[variable].is_empty()).collect()
    }
}
