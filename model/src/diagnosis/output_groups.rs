//! Groups the outputs of all ladders of a project.

use std::collections::BTreeSet;

use rulefab_lang::ladder::{Ladder, VariableId};
use rulefab_lang::project::{Driver, Project, SignalBinding, SignalId};
use rulefab_lang::trace::column_of;

use super::{Contacts, Coupling, Measure, Watched, groups};

/// How to group.
pub struct Grouping<'a> {
    /// The names of the coils to group. Without any, each ladder's usual outputs.
    pub outputs: &'a [String],
    pub measure: Measure,
    /// The most outputs in a group.
    pub limit: Option<usize>,
}

/// Outputs are numbered through all ladders, in the order of the project.
pub struct OutputGroups<'a> {
    project: &'a Project,
    ladders: Vec<GroupedLadder<'a>>,
}

struct GroupedLadder<'a> {
    station: usize,
    ladder: &'a Ladder,
    /// Stands before its names, if the project has several ladders.
    prefix: String,
    contacts: Contacts<'a>,
    outputs: Vec<VariableId>,
    /// The contacts of each output.
    lists: Vec<BTreeSet<VariableId>>,
    /// Of indexes into `outputs`.
    groups: Vec<Vec<usize>>,
    /// The number of its first output.
    first: usize,
}

impl<'a> OutputGroups<'a> {
    /// Fails if a name is that of no coil.
    pub fn new(project: &'a Project, grouping: &Grouping) -> Result<Self, String> {
        let is_alone = project.ladders().count() == 1;
        let ladders = project.ladders().map(|(station, linked)| GroupedLadder {
            station,
            ladder: &linked.ladder,
            prefix: match is_alone {
                true => String::new(),
                false => format!("{}.", project.stations[station].name),
            },
            contacts: Contacts::of(&linked.ladder),
            outputs: Vec::new(),
            lists: Vec::new(),
            groups: Vec::new(),
            first: 0,
        });
        let mut ladders: Vec<_> = ladders.collect();
        choose_outputs(&mut ladders, grouping.outputs)?;
        let mut first = 0;
        for grouped in &mut ladders {
            grouped.lists =
                grouped.outputs.iter().map(|&coil| grouped.contacts.list(coil)).collect();
            grouped.groups = groups(&grouped.lists, grouping.measure, grouping.limit);
            grouped.first = first;
            first += grouped.outputs.len();
        }
        Ok(Self { project, ladders })
    }

    /// Those of the outputs.
    pub fn names(&self) -> Vec<String> {
        self.ladders.iter().flat_map(|grouped| grouped.names(&grouped.outputs)).collect()
    }

    /// For each output, the names of its contacts.
    pub fn contacts(&self) -> Vec<Vec<String>> {
        let lists = self
            .ladders
            .iter()
            .flat_map(|grouped| grouped.lists.iter().map(|list| grouped.names(list)));
        lists.collect()
    }

    /// For each group, the numbers of its outputs.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let groups = self.ladders.iter().flat_map(|GroupedLadder { groups, first, .. }| {
            groups.iter().map(move |group| group.iter().map(|output| first + output).collect())
        });
        groups.collect()
    }

    /// They can be as many as the square of the outputs.
    pub fn couplings(&self) -> Vec<Coupling> {
        let couplings = self.ladders.iter().flat_map(|GroupedLadder { lists, first, .. }| {
            Coupling::all(lists).into_iter().map(|coupling| Coupling {
                outputs: coupling.outputs.map(|output| output + *first as u32),
                ..coupling
            })
        });
        couplings.collect()
    }

    /// The signals of each group, with the on/off inputs that they depend on.
    pub fn watched(&self, as_one_group: bool) -> Vec<Watched> {
        let mut watched = Vec::<Watched>::new();
        for grouped in &self.ladders {
            let reads = self.project.reads_of(grouped.station);
            let writes = self.project.writes_of(grouped.station);
            for group in &grouped.groups {
                if !as_one_group || watched.is_empty() {
                    let name = format!("group {}", watched.len() + 1);
                    watched.push(Watched { name, outputs: Vec::new(), inputs: Vec::new() });
                }
                let Watched { outputs, inputs, .. } =
                    watched.last_mut().expect("one has been added");
                let coils: Vec<_> = group.iter().map(|&output| grouped.outputs[output]).collect();
                outputs.extend(
                    coils.iter().filter_map(|&coil| SignalBinding::signal_of(coil, &writes)),
                );
                let sources = grouped.contacts.sources(&coils).into_iter();
                let sources =
                    sources.filter_map(|variable| SignalBinding::signal_of(variable, &reads));
                inputs.extend(sources.filter(|&signal| self.is_on_off_input(signal)));
                inputs.sort();
                inputs.dedup();
            }
        }
        watched
    }

    fn is_on_off_input(&self, signal: SignalId) -> bool {
        let signal = &self.project.signals[signal];
        signal.declared.width.is_none()
            && !matches!(signal.driver, Driver::Coil { .. } | Driver::Monitor)
    }
}

impl GroupedLadder<'_> {
    fn names<'v>(&self, variables: impl IntoIterator<Item = &'v VariableId>) -> Vec<String> {
        let name = |&variable: &VariableId| {
            format!("{}{}", self.prefix, self.ladder.variables[variable].name)
        };
        variables.into_iter().map(name).collect()
    }

    fn public_coils(&self) -> Vec<VariableId> {
        let is_public_coil = |&variable: &VariableId| {
            self.contacts.is_coil(variable) && self.ladder.variables[variable].is_public()
        };
        (0..self.ladder.variables.len()).filter(is_public_coil).collect()
    }
}

fn choose_outputs(ladders: &mut [GroupedLadder], wanted: &[String]) -> Result<(), String> {
    let (mut places, mut names) = (Vec::new(), Vec::new());
    for (at, grouped) in ladders.iter_mut().enumerate() {
        if wanted.is_empty() {
            grouped.outputs = grouped.contacts.usual_outputs();
        }
        let coils = grouped.public_coils();
        names.extend(grouped.names(&coils));
        places.extend(coils.into_iter().map(|coil| (at, coil)));
    }
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    for name in wanted {
        let found = column_of(name, &names).ok_or_else(|| format!("there is no coil `{name}`"))?;
        let (ladder, coil) = places[found];
        if !ladders[ladder].outputs.contains(&coil) {
            ladders[ladder].outputs.push(coil);
        }
    }
    Ok(())
}
