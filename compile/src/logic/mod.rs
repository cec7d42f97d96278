//! The logic back end: compiles ladders into one circuit, in which all rungs work at once.

mod bcd;
mod block;
mod cell;
mod counter;
mod functions;
mod motor;
mod number;
mod pace;
mod quote;
mod rungs;
mod scan;
mod shell;
mod stopwatch;
mod variables;

use std::cell::LazyCell;
use std::sync::Arc;

use rulefab_circuit::{Builder, Delays, Schedule, Sign, Value};
use rulefab_hdl::ladder::{AxisBlueprint, LinkBlueprint, LogicBlueprint};
use rulefab_lang::project::{Project, SignalId};

use scan::{Ports, Purpose};
use shell::Shell;

/// How fast a family of chips is, in picoseconds, as nextpnr reckons it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChipSpeed {
    /// From a clock edge to a register's output, and from its input to the next edge.
    register: u32,
    /// A lookup table, with the routing to it.
    table: u32,
    carry: u32,
}

impl ChipSpeed {
    pub const ICE40_HX: Self = Self { register: 1400, table: 1700, carry: 150 };
    pub const ICE40_UP: Self = Self { register: 3600, table: 4400, carry: 360 };

    fn at(self, clock_mhz: u32) -> Delays {
        let cycle = (1_000_000 / clock_mhz).saturating_sub(self.register);
        Delays { cycle, table: self.table, carry: self.carry }
    }
}

/// The ladders of a project that are logic.
pub(crate) struct Logic<'a> {
    project: &'a Project,
    stations: &'a [usize],
    ports: Ports,
    clock_mhz: u32,
    delays: Delays,
}

impl<'a> Logic<'a> {
    pub fn new(
        project: &'a Project,
        stations: &'a [usize],
        chip: ChipSpeed,
        clock_mhz: u32,
    ) -> Self {
        Self {
            project,
            stations,
            ports: Ports::of(project, stations),
            clock_mhz,
            delays: chip.at(clock_mhz),
        }
    }

    /// The signals that it takes from wires.
    pub fn inputs(&self) -> &[SignalId] {
        &self.ports.inputs
    }

    /// Timers count scans, so the circuit depends on the period.
    /// `axes` are its own if it is the whole link, and `None` beside ladders in tables.
    pub fn blueprint(&self, period: usize, axes: Option<&[AxisBlueprint]>) -> LogicBlueprint {
        let scan = scan::lower(
            self.project,
            self.stations,
            &self.ports,
            period,
            self.clock_mhz,
            Purpose::Hardware,
        );
        let schedule = &Schedule::of(&scan, self.delays);
        let groups = self.project.reference.iter().flat_map(|reference| &reference.groups);
        let taps: Vec<SignalId> = groups.flat_map(|group| group.inputs.clone()).collect();
        let shell = Shell::new(self.project, &self.ports, &taps, schedule);
        LogicBlueprint {
            circuit: Arc::new(match axes {
                Some(axes) => shell.leading(period, axes),
                None => shell.following(),
            }),
            stages: schedule.cycles() as usize,
            overlaps: self.overlaps(),
        }
    }

    /// Whether a scan may read its inputs before the last has shown its outputs. It may not if
    /// something else on the chip answers the outputs of each scan.
    fn overlaps(&self) -> bool {
        let project = self.project;
        !project.has_flag_bus && project.reference.is_none() && project.axes().next().is_none()
    }
}

/// For a project whose ladders are all logic: the scans in which a coil is proved to have answered
/// any change of the inputs, where there is such a proof.
pub fn scans_to_settle<'a>(
    project: &'a Project,
    link: &'a LinkBlueprint,
    clock_mhz: u32,
) -> impl Fn(SignalId) -> Option<usize> + 'a {
    // Most ladders have no path of more than one scan, and then nobody asks.
    let scan = LazyCell::new(move || {
        let stations: Vec<usize> = project.ladders().map(|(station, _)| station).collect();
        let ports = Ports::of(project, &stations);
        let circuit =
            scan::lower(project, &stations, &ports, link.period, clock_mhz, Purpose::Proof);
        (circuit, ports.coils)
    });
    move |signal| {
        link.logic_alone()?;
        let (circuit, coils) = &*scan;
        circuit.steps_to_settle(coils.iter().position(|&coil| coil == signal)?, 0)
    }
}

/// Less one, and less the cycles that a simulation skips.
fn count_down(builder: &mut Builder, count: Value, skipped: Value) -> Value {
    let skipped = builder.resize(skipped, builder.width(count), Sign::Unsigned);
    let minus_both = builder.not(skipped);
    builder.add(count, minus_both)
}
