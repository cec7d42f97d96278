//! Projects: several controllers on one flag bus and one link bus, and the wires between them.

mod backend;
mod bus_usage;
mod file;
mod ladder_signals;
mod linked;
mod lockout;
pub mod plant;
mod plant_wiring;
mod program;
mod races;
mod recording;
mod reference_file;
mod rules_alone;
mod signals;

use std::path::Path;

pub use crate::SignalId;
pub use backend::Backend;
pub use ladder_signals::WiredAxis;
pub use linked::{CoilCommand, LinkedLadder, SignalBinding};
pub use program::Program;
pub use recording::read_recording;
pub use reference_file::REFERENCE_VERSION;

use crate::diagnosis::Reference;
use crate::ladder::{Scan, VariableId};
use crate::rules::{Controller, CustomProcedure};
use crate::trace::{self, Rows};
use crate::{Error, FlagWrite, Flags, Problem, Signal, Source, Span};

#[derive(Clone, Debug)]
pub struct Project {
    pub source: Source,
    /// In the order in which they take turns on the bus.
    pub stations: Vec<Station>,
    /// Those from outside come first, and those of the link last: coils, axes and the monitor.
    pub signals: Vec<ProjectSignal>,
    /// Ladders alone, which write no flag, need none. There are then no flags.
    pub has_flag_bus: bool,
    /// That of all its ladders.
    pub scan: Scan,
    pub plant: Option<plant::Plant>,
    /// What the monitor watches, if there is one.
    pub reference: Option<Reference>,
    pub mounting: Mounting,
    /// Names that only the synthesis flow can check. A signal with none is the host's alone.
    pub pins: Vec<PinAssignment>,
}

/// The pins that a project file gives a signal, one for each bit.
#[derive(Clone, Debug)]
pub struct PinAssignment {
    pub signal: SignalId,
    pub pins: Vec<SpannedName>,
}

/// A name, and where the project file has it.
#[derive(Clone, Debug)]
pub struct SpannedName {
    pub name: String,
    pub span: Span,
}

/// What a project says of its board.
#[derive(Clone, Debug, Default)]
pub struct Mounting {
    pub board: Option<SpannedName>,
    pub clock_mhz: Option<u32>,
    pub has_shield: bool,
    pub debounce: Option<crate::Time>,
}

#[derive(Clone, Debug)]
pub struct Station {
    pub name: String,
    pub machine: u8,
    pub program: Program,
    /// The one that the user asks for.
    pub backend: Option<Backend>,
    /// The signal that each input of the program reads.
    pub inputs: Vec<SignalId>,
}

#[derive(Clone, Debug)]
pub struct ProjectSignal {
    /// Named `station.signal`, unless the project is a lone program or the signal is the project's own.
    pub declared: Signal,
    pub driver: Driver,
}

/// The first number is a station, and the second an output of its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    Outside,
    Output(usize, usize),
    Strobe(usize, usize),
    Flag(usize, Flags),
    /// A variable that the ladder of `station` writes, and the station whose terminals it is on.
    Coil {
        station: usize,
        variable: VariableId,
        terminals: usize,
        reach: Reach,
    },
    /// A pulse generator of that station's ladder.
    Axis {
        station: usize,
        axis: usize,
        signal: AxisSignal,
    },
    /// The monitor's `fault` signal.
    Monitor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monitoring {
    AsTheFileSays,
    /// Leaves the reference unread, as one that is yet to be learned must be.
    Blind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AxisSignal {
    Position,
    Step,
    Direction,
}

/// How far the value of a coil goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// To ladders only.
    Image,
    /// To controllers of other kinds too.
    Chip,
    Pin,
}

impl Project {
    /// Reads a project file, and the files that it names.
    pub fn read(path: &Path, procedures: &[CustomProcedure]) -> Result<Self, Error> {
        Self::read_with(path, procedures, Monitoring::AsTheFileSays)
    }

    pub fn read_with(
        path: &Path,
        procedures: &[CustomProcedure],
        monitoring: Monitoring,
    ) -> Result<Self, Error> {
        let folder = path.parent().unwrap_or(Path::new(""));
        file::project(
            Source::read(path)?,
            &|name| Source::read(&folder.join(name)),
            procedures,
            monitoring,
        )
    }

    /// `read` gives the text of each program.
    pub fn parse(
        source: Source,
        read: &dyn Fn(&str) -> Result<Source, Error>,
    ) -> Result<Self, Error> {
        file::project(source, read, &[], Monitoring::AsTheFileSays)
    }

    /// A program by itself, as machine 1.
    pub fn lone(program: Program) -> Self {
        let source = program.source().clone();
        let station =
            Station { name: String::new(), machine: 1, program, backend: None, inputs: Vec::new() };
        let mut project = Self::new(source, vec![station]);
        signals::connect(&mut project, &[]).expect("there is no wire to be wrong");
        project
    }

    fn new(source: Source, stations: Vec<Station>) -> Self {
        let mut project = Self {
            source,
            stations,
            signals: Vec::new(),
            has_flag_bus: false,
            scan: Scan::DEFAULT,
            plant: None,
            reference: None,
            mounting: Mounting::default(),
            pins: Vec::new(),
        };
        project.has_flag_bus = project.ladders().count() < project.stations.len();
        let scan = project.ladders().find_map(|(_, linked)| linked.ladder.scan);
        project.scan = scan.unwrap_or(Scan::DEFAULT);
        project
    }

    pub fn set_scan(&mut self, scan: Scan) {
        self.scan = scan;
        for station in &mut self.stations {
            if let Program::Ladder(linked) = &mut station.program {
                linked.ladder.scan = Some(scan);
            }
        }
    }

    /// For all its ladders.
    pub fn set_backend(&mut self, backend: Backend) {
        for station in &mut self.stations {
            if let Program::Ladder(_) = station.program {
                station.backend = Some(backend);
            }
        }
    }

    /// Makes an input of each preset that the trace changes.
    pub fn follow<'a>(&mut self, inputs: impl Into<Rows<'a>>) {
        let signals = self.input_signals();
        for preset in inputs.into().changing(&signals, |input| signals[input].is_preset) {
            self.signals[preset].declared.is_preset = false;
        }
    }

    /// Each station that runs a ladder.
    pub fn ladders(&self) -> impl Iterator<Item = (usize, &LinkedLadder)> {
        self.stations.iter().enumerate().filter_map(|(id, station)| match &station.program {
            Program::Ladder(linked) => Some((id, &**linked)),
            _ => None,
        })
    }

    /// The variables of that station's ladder that each scan takes from signals.
    pub fn reads_of(&self, station: usize) -> Vec<SignalBinding> {
        let Station { program: Program::Ladder(linked), inputs, .. } = &self.stations[station]
        else {
            return Vec::new();
        };
        let pairs = linked.inputs.iter().zip(inputs);
        pairs.map(|(&variable, &signal)| SignalBinding { variable, signal }).collect()
    }

    /// The variables of that station's ladder that drive signals.
    pub fn writes_of(&self, writer: usize) -> Vec<SignalBinding> {
        let writes =
            self.signals.iter().enumerate().filter_map(|(id, signal)| match signal.driver {
                Driver::Coil { station, variable, .. } if station == writer => {
                    Some(SignalBinding { variable, signal: id })
                }
                _ => None,
            });
        writes.collect()
    }

    /// The signals that some element of that station's ladder reads from elsewhere.
    pub fn contacts_of(&self, station: usize) -> Vec<SignalId> {
        let Program::Ladder(linked) = &self.stations[station].program else { return Vec::new() };
        let readers = linked.ladder.readers();
        let read = self
            .reads_of(station)
            .into_iter()
            .filter(|binding| readers[binding.variable].is_some());
        read.map(|binding| binding.signal)
            .filter(|&signal| !self.signals[signal].declared.is_preset)
            .collect()
    }

    /// Gives the project a monitor, or its monitor another reference.
    pub fn watch(&mut self, reference: Reference) {
        for &output in reference.groups.iter().flat_map(|group| &group.outputs) {
            self.extend_reach(output, Reach::Chip);
        }
        if self.reference.is_none() {
            self.signals.push(ladder_signals::monitor());
        }
        self.reference = Some(reference);
    }

    /// Without its controller's name, if it is of the only ladder and that leaves no doubt.
    pub fn short_name(&self, signal: SignalId) -> &str {
        let name = &self.signals[signal].declared.name;
        let mut ladders = self.ladders().map(|(station, _)| self.stations[station].qualified(""));
        let short = ladders
            .next()
            .filter(|_| ladders.next().is_none())
            .and_then(|prefix| name.strip_prefix(&prefix));
        let names: Vec<_> = self.signals.iter().map(|other| &*other.declared.name).collect();
        short.filter(|short| trace::column_of(short, &names) == Some(signal)).unwrap_or(name)
    }

    /// Lets a coil go at least that far.
    fn extend_reach(&mut self, signal: SignalId, least: Reach) {
        if let Driver::Coil { reach, .. } = &mut self.signals[signal].driver {
            *reach = least.max(*reach);
        }
    }

    pub fn input_signals(&self) -> Vec<&Signal> {
        self.signals
            .iter()
            .filter(|signal| signal.driver == Driver::Outside)
            .map(|signal| &signal.declared)
            .collect()
    }

    /// Each station that runs rules.
    pub fn rule_controllers(&self) -> impl Iterator<Item = (usize, &Controller)> {
        self.stations.iter().enumerate().filter_map(|(id, station)| match &station.program {
            Program::Rules(controller) => Some((id, controller)),
            _ => None,
        })
    }

    /// Those that reach the board's pins: the outside inputs, a ladder's outputs, the other outputs
    /// that no wire takes, and whatever the file gives a pin.
    pub fn pinned_signals(&self) -> Vec<SignalId> {
        let is_pinned = |&id: &SignalId| match self.signals[id].driver {
            _ if let Some(given) = self.pins.iter().find(|given| given.signal == id) => {
                !given.pins.is_empty()
            }
            Driver::Outside => !self.signals[id].declared.is_preset,
            Driver::Coil { reach, .. } => reach == Reach::Pin,
            Driver::Axis { signal, .. } => signal != AxisSignal::Position,
            Driver::Flag(..) => false,
            Driver::Output(..) | Driver::Strobe(..) | Driver::Monitor => {
                !self.stations.iter().any(|station| station.inputs.contains(&id))
            }
        };
        (0..self.signals.len()).filter(is_pinned).collect()
    }

    /// Those that a fault turns off.
    pub fn pinned_outputs(&self) -> Vec<SignalId> {
        let mut pinned = self.pinned_signals();
        pinned.retain(|&signal| self.signals[signal].driver != Driver::Outside);
        pinned
    }

    pub fn signal(&self, driver: Driver) -> Option<SignalId> {
        self.signals.iter().position(|signal| signal.driver == driver)
    }

    /// The station that a write of station `from` goes to, if there is one.
    pub fn receiver(&self, from: usize, write: FlagWrite) -> Option<usize> {
        write.machine.map_or(Some(from), |machine| {
            self.stations.iter().position(|station| station.machine == machine)
        })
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
            let of_program = match &station.program {
                Program::Steps(sequence) => sequence.warnings.clone(),
                Program::Rules(controller) => controller.warnings.clone(),
                Program::Ladder(linked) => ladder_signals::warnings(self, id, linked),
            };
            let problems = of_program.into_iter().chain(bus_usage::warnings(self, id));
            station.program.source().warnings(problems)
        };
        let of_project = self.source.warnings(signals::warnings(self));
        self.stations.iter().enumerate().flat_map(of_station).chain(of_project).collect()
    }
}

impl Driver {
    /// Whether it is something that the link drives at the end of each scan.
    pub fn is_on_a_terminal(self) -> bool {
        matches!(self, Driver::Coil { reach: Reach::Chip | Reach::Pin, .. } | Driver::Monitor)
    }
}

impl Station {
    fn qualified(&self, signal: &str) -> String {
        if self.name.is_empty() { signal.into() } else { format!("{}.{signal}", self.name) }
    }

    pub fn title(&self) -> String {
        if self.name.is_empty() { format!("machine {}", self.machine) } else { self.name.clone() }
    }
}

type Problems = Vec<Problem>;
