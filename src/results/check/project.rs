//! The controllers of a project, and what they share.

use std::fmt::{self, Display};

use rulefab_compile::ladder::Choice;
use rulefab_compile::project::CompiledProject;
use rulefab_compile::rules::CompiledController;
use rulefab_lang::project::{Backend, Program, Project};
use serde::Serialize;

use super::ladders::ScanTimes;
use super::rules::RuleHardware;
use crate::results::Report;

#[derive(Serialize)]
pub struct ProjectHardware {
    block_rams: usize,
    bus_wait_cycles: usize,
    controllers: Vec<CheckedController>,
    #[serde(flatten)]
    ladders: Option<ScanTimes>,
    #[serde(skip)]
    has_flag_bus: bool,
}

#[derive(Serialize)]
struct CheckedController {
    name: String,
    machine: u8,
    backend: Backend,
    /// Why a ladder has it.
    #[serde(skip)]
    choice: Option<Choice>,
    #[serde(skip)]
    file: String,
    #[serde(flatten)]
    program: CheckedProgram,
}

#[derive(Serialize)]
#[serde(untagged)]
enum CheckedProgram {
    Rules(RuleHardware),
    Steps {
        steps: usize,
    },
    Ladder {
        rungs: usize,
        /// Those of a chart, each with its number.
        #[serde(skip)]
        marks: Vec<String>,
    },
}

impl ProjectHardware {
    /// `input_delay` is the cycles from a pin to the controllers.
    pub fn new(
        project: &Project,
        compiled: &CompiledProject,
        block_rams: usize,
        input_delay: usize,
        clock_mhz: u32,
    ) -> Self {
        let choice = |id: usize| compiled.link.as_ref()?.choices.get(&id).copied();
        let controllers = project.stations.iter().zip(&compiled.controllers).enumerate();
        let controllers = controllers.map(|(id, (station, rules))| CheckedController {
            backend: choice(id).map_or(Backend::Tables, Choice::backend),
            choice: choice(id),
            name: station.title(),
            machine: station.machine,
            file: station.program.source().name.clone(),
            program: CheckedProgram::new(&station.program, rules.as_ref(), clock_mhz),
        });
        let link = compiled.blueprint.link.as_ref();
        Self {
            block_rams,
            bus_wait_cycles: compiled.longest_bus_wait(),
            controllers: controllers.collect(),
            ladders: link.map(|link| ScanTimes::new(project, link, input_delay, clock_mhz)),
            has_flag_bus: project.has_flag_bus,
        }
    }
}

impl CheckedProgram {
    fn new(program: &Program, rules: Option<&CompiledController>, clock_mhz: u32) -> Self {
        match program {
            Program::Rules(controller) => {
                let compiled = rules.expect("rules are compiled");
                let block_rams = compiled.blueprint.sizes.block_rams();
                Self::Rules(RuleHardware::new(controller, compiled, block_rams, clock_mhz))
            }
            Program::Steps(sequence) => Self::Steps { steps: sequence.steps.len() },
            Program::Ladder(linked) => {
                let marks = linked.chart.iter().flat_map(|chart| {
                    chart
                        .marks()
                        .map(|mark| format!("mark {}: {}", mark.number, chart.describe(mark)))
                });
                Self::Ladder { rungs: linked.ladder.rungs.len(), marks: marks.collect() }
            }
        }
    }
}

impl Report for ProjectHardware {}

impl Display for ProjectHardware {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} block RAMs", self.block_rams)?;
        if self.has_flag_bus {
            write!(f, "; a flag write is answered within {} cycles", self.bus_wait_cycles)?;
        }
        writeln!(f)?;
        for CheckedController { file, machine, program, backend, choice, .. } in &self.controllers {
            write!(f, "\n{file}, machine {machine}\n{program}")?;
            if let Some(choice) = choice {
                writeln!(f, "back end: {backend}, {choice}")?;
            }
        }
        self.ladders.as_ref().map_or(Ok(()), |ladders| write!(f, "\n{ladders}"))
    }
}

impl Display for CheckedProgram {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Rules(rules) => rules.fmt(f),
            Self::Steps { steps } => writeln!(f, "{steps} steps"),
            Self::Ladder { rungs, marks } => {
                writeln!(f, "rungs: {rungs}")?;
                marks.iter().try_for_each(|mark| writeln!(f, "  {mark}"))
            }
        }
    }
}
