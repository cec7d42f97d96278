//! Projects: several controllers on one flag bus, and the wires between them.

mod bus_usage;
mod file;
mod signals;

use std::path::Path;

use crate::rules::{Controller, CustomProcedure, sentences};
use crate::steps::{self, Operation, Sequence};
use crate::{Error, FlagWrite, Flags, Line, Problem, Source, Span};

/// An index into [`Project::signals`].
pub type SignalId = usize;

#[derive(Clone, Debug)]
pub struct Project {
    pub source: Source,
    /// In the order in which they take turns on the bus.
    pub stations: Vec<Station>,
    /// Those from outside come first.
    pub signals: Vec<Signal>,
    /// Names that only the synthesis flow can check.
    pub board: Option<(String, Span)>,
    pub pins: Vec<(SignalId, Vec<(String, Span)>)>,
}

#[derive(Clone, Debug)]
pub struct Station {
    pub name: String,
    pub machine: u8,
    pub program: Program,
    /// The signal that each input of the program reads.
    pub inputs: Vec<SignalId>,
}

#[derive(Clone, Debug)]
pub enum Program {
    Steps(Sequence),
    Rules(Controller),
}

#[derive(Clone, Debug)]
pub struct Signal {
    /// Named `station.line`, unless the project is a lone program or the line is the project's own.
    pub line: Line,
    pub driver: Driver,
}

/// The first number is a station, and the second an output of its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    Outside,
    Output(usize, usize),
    Strobe(usize, usize),
    Flag(usize, Flags),
}

impl Project {
    /// Reads a project file, and the programs that it names.
    pub fn read(path: &Path, procedures: &[CustomProcedure]) -> Result<Self, Error> {
        let folder = path.parent().unwrap_or(Path::new(""));
        file::project(Source::read(path)?, &|name| Source::read(&folder.join(name)), procedures)
    }

    /// `read` gives the text of each program.
    pub fn parse(
        source: Source,
        read: &dyn Fn(&str) -> Result<Source, Error>,
    ) -> Result<Self, Error> {
        file::project(source, read, &[])
    }

    /// A step program by itself, as machine 1.
    pub fn lone(sequence: Sequence) -> Self {
        let source = sequence.source.clone();
        let station = Station {
            name: String::new(),
            machine: 1,
            program: Program::Steps(sequence),
            inputs: Vec::new(),
        };
        let mut project = Self {
            source,
            stations: vec![station],
            signals: Vec::new(),
            board: None,
            pins: Vec::new(),
        };
        signals::connect(&mut project, &[]).expect("there is no wire to be wrong");
        project
    }

    pub fn input_lines(&self) -> Vec<&Line> {
        self.signals
            .iter()
            .filter(|signal| signal.driver == Driver::Outside)
            .map(|signal| &signal.line)
            .collect()
    }

    /// Each station that runs rules.
    pub fn rule_controllers(&self) -> impl Iterator<Item = (usize, &Controller)> {
        self.stations.iter().enumerate().filter_map(|(id, station)| match &station.program {
            Program::Rules(controller) => Some((id, controller)),
            Program::Steps(_) => None,
        })
    }

    /// Those that reach the board's pins: the outside inputs, the outputs that no wire takes, and
    /// whatever the file gives a pin.
    pub fn pinned_signals(&self) -> Vec<SignalId> {
        let is_pinned = |&id: &SignalId| match self.signals[id].driver {
            _ if self.pins.iter().any(|(signal, _)| *signal == id) => true,
            Driver::Outside => true,
            Driver::Flag(..) => false,
            Driver::Output(..) | Driver::Strobe(..) => {
                !self.stations.iter().any(|station| station.inputs.contains(&id))
            }
        };
        (0..self.signals.len()).filter(is_pinned).collect()
    }

    pub fn signal(&self, driver: Driver) -> Option<SignalId> {
        self.signals.iter().position(|signal| signal.driver == driver)
    }

    /// The station that a write of station `from` goes to, if there is one.
    pub fn receiver(&self, from: usize, write: FlagWrite) -> Option<usize> {
        write
            .machine
            .map_or(Some(from), |machine| self.stations.iter().position(|it| it.machine == machine))
    }

    /// Whether a step or a command of station `from` can give that flag of station `to` that level.
    pub fn can_write(&self, from: usize, to: usize, flag: Flags, on: bool) -> bool {
        let writes = self.stations[from].program.flag_writes();
        writes.into_iter().any(|(write, _)| {
            (self.receiver(from, write), write.flag, write.on) == (Some(to), flag, on)
        })
    }

    /// Those of all programs, ready to show.
    pub fn warnings(&self) -> Vec<String> {
        let of_station = |(id, station): (usize, &Station)| {
            let own = match &station.program {
                Program::Steps(sequence) => &sequence.warnings,
                Program::Rules(controller) => &controller.warnings,
            };
            let all = own.iter().cloned().chain(bus_usage::warnings(self, id));
            all.map(|warning| station.program.source().warning(warning)).collect::<Vec<_>>()
        };
        self.stations.iter().enumerate().flat_map(of_station).collect()
    }
}

impl Station {
    pub fn title(&self) -> String {
        if self.name.is_empty() { format!("machine {}", self.machine) } else { self.name.clone() }
    }
}

impl Program {
    fn parse(source: Source, procedures: &[CustomProcedure]) -> Result<Self, Error> {
        match source.name.ends_with(".steps") {
            true => steps::parse(source).map(Program::Steps),
            false => sentences::parse(source, procedures).map(Program::Rules),
        }
    }

    pub fn source(&self) -> &Source {
        match self {
            Program::Steps(sequence) => &sequence.source,
            Program::Rules(controller) => &controller.program.source,
        }
    }

    pub fn input_lines(&self) -> Vec<&Line> {
        match self {
            Program::Steps(sequence) => sequence.inputs.iter().collect(),
            Program::Rules(controller) => controller.input_lines(),
        }
    }

    pub fn flag_writes(&self) -> Vec<(FlagWrite, Span)> {
        match self {
            Program::Steps(sequence) => (sequence.steps.iter())
                .filter_map(|step| {
                    if let Operation::Flag(write) = step.operation {
                        Some((write, step.span))
                    } else {
                        None
                    }
                })
                .collect(),
            Program::Rules(controller) => {
                controller.outputs.iter().filter_map(|it| Some((it.flag?, it.line.span))).collect()
            }
        }
    }
}

type Problems = Vec<Problem>;
