//! `rulefab group`

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use rulefab_files as files;
use rulefab_lang::ladder::{Ladder, VariableId};
use rulefab_lang::project::{Monitoring, Project};
use rulefab_lang::trace::column_of;
use rulefab_model::diagnosis::{self as model, Contacts, Coupling};
use rulefab_view::diagnosis::coupling_table;
use serde_json::{Value, json};

use crate::Procedure;
use crate::options::loaded::{load, with_ladders};
use crate::results::columns::aligned;
use crate::results::outcome::{BadUsage, Outcome};

/// The table grows with the square of these.
const MOST_OUTPUTS_PRINTED: usize = 24;
const MOST_OUTPUTS_IN_A_TABLE: usize = 200;

#[derive(Args)]
pub struct Arguments {
    /// A ladder, a chart, or a project that has some
    file: PathBuf,
    #[command(flatten)]
    grouping: Grouping,
    /// Draw the coupling table
    #[arg(short, long, value_name = "FILE.svg")]
    output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Grouping {
    /// The coils to group [default: the declared outputs; without any, every coil]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    outputs: Vec<String>,
    /// The most outputs in a group [default: a group is all that is coupled]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    limit: Option<u32>,
    #[arg(long, value_enum, default_value = "share")]
    measure: Measure,
}

#[derive(Clone, Copy, ValueEnum)]
enum Measure {
    /// 1 if two outputs share a contact
    Any,
    /// The number of contacts that they share
    Count,
    /// That number, over the number that either reads
    Share,
}

/// The outputs of one ladder.
pub struct Grouped<'a> {
    pub station: usize,
    pub contacts: Contacts<'a>,
    ladder: &'a Ladder,
    /// Stands before its names, if the project has several ladders.
    prefix: String,
    pub outputs: Vec<VariableId>,
    lists: Vec<BTreeSet<VariableId>>,
    /// Of indexes into `outputs`.
    pub groups: Vec<Vec<usize>>,
}

impl Grouped<'_> {
    fn name(&self, variable: VariableId) -> String {
        format!("{}{}", self.prefix, self.ladder.variables[variable].name)
    }
}

impl Grouping {
    fn measure(&self) -> model::Measure {
        [model::Measure::Any, model::Measure::Count, model::Measure::Share][self.measure as usize]
    }

    pub fn apply<'a>(&self, project: &'a Project) -> Result<Vec<Grouped<'a>>> {
        let each = project.ladders().map(|(station, linked)| {
            let is_alone = project.ladders().count() == 1;
            let prefix = if is_alone {
                String::new()
            } else {
                format!("{}.", project.stations[station].name)
            };
            let (ladder, contacts) = (&linked.ladder, Contacts::of(&linked.ladder));
            let outputs =
                if self.outputs.is_empty() { contacts.usual_outputs() } else { Vec::new() };
            Grouped {
                station,
                contacts,
                ladder,
                prefix,
                outputs,
                lists: Vec::new(),
                groups: Vec::new(),
            }
        });
        let mut all: Vec<_> = each.collect();
        self.choose(&mut all)?;
        for own in &mut all {
            own.lists = own.outputs.iter().map(|&it| own.contacts.list(it)).collect();
            own.groups =
                model::groups(&own.lists, self.measure(), self.limit.map(|it| it as usize));
        }
        Ok(all)
    }

    fn choose(&self, all: &mut [Grouped]) -> Result<()> {
        let coils = all.iter().enumerate().flat_map(|(at, own)| {
            let coils = (0..own.ladder.variables.len())
                .filter(|&it| own.contacts.is_coil(it) && own.ladder.variables[it].is_public());
            coils.map(move |it| ((at, it), own.name(it)))
        });
        let (coils, names): (Vec<_>, Vec<_>) = coils.unzip();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        for wanted in &self.outputs {
            let Some(found) = column_of(wanted, &names) else {
                bail!(BadUsage(format!("there is no coil `{wanted}`")))
            };
            let (outputs, coil) = (&mut all[coils[found].0].outputs, coils[found].1);
            outputs.extend((!outputs.contains(&coil)).then_some(coil));
        }
        Ok(())
    }
}

pub fn run(
    Arguments { file, grouping, output }: &Arguments,
    procedures: &[Procedure],
) -> Result<Outcome> {
    let project = with_ladders(load(file, procedures, Monitoring::Blind)?, file)?;
    let (mut names, mut lists, mut groups, mut couplings) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let all = grouping.apply(&project)?;
    let has_table = all.iter().map(|it| it.outputs.len()).sum::<usize>() <= MOST_OUTPUTS_IN_A_TABLE;
    for own in &all {
        let first = names.len();
        names.extend(own.outputs.iter().map(|&it| own.name(it)));
        lists.extend(
            own.lists.iter().map(|list| Vec::from_iter(list.iter().map(|&it| own.name(it)))),
        );
        groups.extend(
            own.groups.iter().map(|group| Vec::from_iter(group.iter().map(|it| first + it))),
        );
        let pairs = if has_table { Coupling::all(&own.lists) } else { Vec::new() };
        couplings.extend(
            pairs
                .into_iter()
                .map(|it| Coupling { outputs: it.outputs.map(|own| own + first as u32), ..it }),
        );
    }
    let measure = grouping.measure();
    match output {
        Some(path) if has_table => {
            files::write(path, coupling_table(&names, &groups, &couplings, measure))?
        }
        Some(_) => bail!(BadUsage(format!(
            "a table has at most {MOST_OUTPUTS_IN_A_TABLE} outputs: choose some with --outputs"
        ))),
        None => {}
    }

    let groups: Vec<Vec<_>> =
        groups.iter().map(|group| group.iter().map(|&it| &*names[it]).collect()).collect();
    let rows = (1..)
        .zip(&names)
        .zip(&lists)
        .map(|((number, name), list)| vec![format!("{number}"), name.clone(), list.join(" ")]);
    let mut text = aligned(&["", "output", "contacts"], rows.collect(), &[0])
        + "\n"
        + &table(&names, &couplings, measure);
    text.extend(
        (1..).zip(&groups).map(|(number, group)| format!("group {number}: {}\n", group.join(" "))),
    );
    let couplings = couplings.iter().map(|it| json!({ "outputs": it.outputs.map(|own| &names[own as usize]), "value": it.strength(measure) }));
    let contacts = Value::from_iter(names.iter().cloned().zip(lists));
    Ok(Outcome::done(
        text,
        json!({ "groups": groups, "contacts": contacts, "couplings": has_table.then(|| Value::from_iter(couplings)) }),
    ))
}

fn table(names: &[String], couplings: &[Coupling], measure: model::Measure) -> String {
    if names.len() > MOST_OUTPUTS_PRINTED || couplings.is_empty() {
        return String::new();
    }
    let header: Vec<_> =
        ["coupling".into()].into_iter().chain((1..=names.len()).map(|it| it.to_string())).collect();
    let mut rows: Vec<_> = (1..)
        .zip(names)
        .map(|(number, name)| {
            [vec![format!("{number:>2} {name}")], vec![".".into(); names.len()]].concat()
        })
        .collect();
    for coupling in couplings {
        let [first, second] = coupling.outputs.map(|it| it as usize);
        rows[first][1 + second] = coupling.text(measure);
        rows[second][1 + first] = coupling.text(measure);
    }
    aligned(
        &Vec::from_iter(header.iter().map(String::as_str)),
        rows,
        &Vec::from_iter(1..=names.len()),
    ) + "\n"
}
