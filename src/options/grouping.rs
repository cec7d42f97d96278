//! The options that say how the outputs of ladders are grouped.

use anyhow::Result;
use clap::{Args, ValueEnum};
use rulefab_lang::project::Project;
use rulefab_model::diagnosis::{self as model, OutputGroups};

use crate::usage::BadUsage;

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

impl Grouping {
    pub fn measure(&self) -> model::Measure {
        match self.measure {
            Measure::Any => model::Measure::Any,
            Measure::Count => model::Measure::Count,
            Measure::Share => model::Measure::Share,
        }
    }

    pub fn apply<'a>(&self, project: &'a Project) -> Result<OutputGroups<'a>> {
        let limit = self.limit.map(|limit| limit as usize);
        let grouping = model::Grouping { outputs: &self.outputs, measure: self.measure(), limit };
        Ok(OutputGroups::new(project, &grouping).map_err(BadUsage)?)
    }
}
