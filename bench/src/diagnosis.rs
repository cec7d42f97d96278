//! How fast outputs are grouped, and what a monitor costs.

use std::time::Instant;

use anyhow::Result;
use rulefab_lang::Source;
use rulefab_lang::ladder::Ladder;
use rulefab_lang::project::{Monitoring, Project};
use rulefab_model::diagnosis::{Contacts, Measure, groups};

use crate::{example, ladders};

const OUTPUTS: usize = 2000;

pub fn print() -> Result<()> {
    println!("## Diagnosis\n\n{}", ladders::HEADER);
    for (name, monitoring) in [
        ("the drilling cell", Monitoring::Blind),
        ("with its three monitors", Monitoring::AsTheFileSays),
    ] {
        ladders::row(
            name,
            &Project::read_with(&example("drilling/project.toml"), &[], monitoring)?,
            ladders::Form::Cores(1),
        )?;
    }
    println!("\n| {OUTPUTS} outputs | groups | seconds |\n| --- | ---: | ---: |");
    for (name, limit) in [("connected parts", None), ("a limit of 8", Some(8))] {
        let rung = |output| {
            format!(
                "LD in{output}\nOR out{output}\nANDNOT cell{}\nAND run\nOUT out{output}\n",
                output / 8
            )
        };
        let text = String::from_iter((0..OUTPUTS).map(rung));
        let start = Instant::now();
        let project = Project::lone(Ladder::parse(Source::new("wide.lad", text))?.into());
        let lists = project.ladders().flat_map(|(_, linked)| {
            let contacts = Contacts::of(&linked.ladder);
            Vec::from_iter(contacts.usual_outputs().into_iter().map(|coil| contacts.list(coil)))
        });
        let count = groups(&Vec::from_iter(lists), Measure::Share, limit).len();
        println!("| {name} | {count} | {:.2} |", start.elapsed().as_secs_f64());
    }
    println!();
    Ok(())
}
