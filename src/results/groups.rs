//! The result of `group`.

use std::fmt::{self, Display};

use rulefab_model::diagnosis::{Coupling, Measure, OutputGroups};
use serde::{Serialize, Serializer};

use super::Report;
use super::columns::aligned;

/// The coupling table grows with the square of these.
const MOST_OUTPUTS_PRINTED: usize = 24;

#[derive(Serialize)]
pub struct Groups {
    groups: Vec<Vec<String>>,
    #[serde(rename = "contacts", serialize_with = "by_name")]
    outputs: Vec<Output>,
    couplings: Option<Vec<NamedCoupling>>,
}

struct Output {
    name: String,
    contacts: Vec<String>,
}

#[derive(Serialize)]
struct NamedCoupling {
    outputs: [String; 2],
    value: f64,
    #[serde(skip)]
    numbers: [usize; 2],
    #[serde(skip)]
    text: String,
}

impl Groups {
    pub fn new(grouped: &OutputGroups, couplings: Option<&[Coupling]>, measure: Measure) -> Self {
        let names = grouped.names();
        let group =
            |group: Vec<usize>| group.into_iter().map(|output| names[output].clone()).collect();
        let coupling = |coupling: &Coupling| {
            let numbers = coupling.outputs.map(|output| output as usize);
            NamedCoupling {
                outputs: numbers.map(|output| names[output].clone()),
                value: coupling.strength(measure),
                numbers,
                text: coupling.text(measure),
            }
        };
        let outputs = names.iter().cloned().zip(grouped.contacts());
        Self {
            groups: grouped.groups().into_iter().map(group).collect(),
            outputs: outputs.map(|(name, contacts)| Output { name, contacts }).collect(),
            couplings: couplings.map(|couplings| couplings.iter().map(coupling).collect()),
        }
    }

    fn coupling_table(&self, couplings: &[NamedCoupling]) -> String {
        let count = self.outputs.len();
        let numbers: Vec<_> = (1..=count).map(|number| number.to_string()).collect();
        let header: Vec<_> =
            ["coupling"].into_iter().chain(numbers.iter().map(String::as_str)).collect();
        let rows = (1..).zip(&self.outputs).map(|(number, Output { name, .. })| {
            [vec![format!("{number:>2} {name}")], vec![".".into(); count]].concat()
        });
        let mut rows: Vec<_> = rows.collect();
        for &NamedCoupling { numbers: [first, second], ref text, .. } in couplings {
            rows[first][1 + second] = text.clone();
            rows[second][1 + first] = text.clone();
        }
        aligned(&header, rows, &Vec::from_iter(1..=count))
    }
}

fn by_name<S: Serializer>(outputs: &[Output], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(outputs.iter().map(|Output { name, contacts }| (name, contacts)))
}

impl Report for Groups {}

impl Display for Groups {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rows = (1..).zip(&self.outputs).map(|(number, Output { name, contacts })| {
            vec![format!("{number}"), name.clone(), contacts.join(" ")]
        });
        writeln!(f, "{}", aligned(&["", "output", "contacts"], rows.collect(), &[0]))?;
        if let Some(couplings @ [_, ..]) = self.couplings.as_deref()
            && self.outputs.len() <= MOST_OUTPUTS_PRINTED
        {
            writeln!(f, "{}", self.coupling_table(couplings))?;
        }
        for (number, group) in (1..).zip(&self.groups) {
            writeln!(f, "group {number}: {}", group.join(" "))?;
        }
        Ok(())
    }
}
