//! A rule controller by itself, as a project of one.
//!
//! It is run without a flag bus: a trace gives it its flags as inputs, and shows its flag writes as
//! outputs. On a board it has a station, like any other controller.

use super::{Program, Project, Station};
use crate::rules::Controller;
use crate::{Error, Flags, Problem, Signal};

impl Project {
    /// The controller, if the project is a `.rules` file.
    pub fn rules_alone(&self) -> Option<&Controller> {
        match &self.stations[..] {
            [Station { name, program: Program::Rules(controller), .. }] if name.is_empty() => {
                Some(controller)
            }
            _ => None,
        }
    }

    /// The columns of an input trace.
    pub fn traced_inputs(&self) -> Vec<&Signal> {
        self.rules_alone().map_or_else(|| self.input_signals(), Controller::input_signals)
    }

    /// A rule controller by itself takes its flags from a trace, which a board does not have.
    pub fn check_for_board(&self) -> Result<(), Error> {
        let Some(controller) = self.rules_alone() else { return Ok(()) };
        let inputs = controller.input_signals().into_iter();
        let reads = inputs.filter(|input| Flags::from_name(&input.name).is_some());
        let writes = controller.outputs.iter().filter(|output| output.flag.is_some());
        let Some(first) = reads.chain(writes.map(|output| &output.signal)).next() else {
            return Ok(());
        };
        let problem = Problem::new(first.span, "on a board, flags need a project");
        Err(self.source.error([problem.help("name this file in one")]))
    }
}
