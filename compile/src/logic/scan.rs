//! One scan of all the ladders that are logic, as one step of a circuit.

use std::collections::{BTreeMap, BTreeSet};

use rulefab_circuit::{Builder, Circuit, Sign, Value};
use rulefab_lang::ladder::Role;
use rulefab_lang::project::{Driver, Project, SignalBinding, SignalId};

use super::number::Format;
use super::pace::Pace;
use super::quote;
use super::rungs::Execution;
use super::variables::Variables;

/// The signals at the ports of a scan's circuit, in their order.
pub struct Ports {
    pub inputs: Vec<SignalId>,
    /// Coils that leave the logic.
    pub coils: Vec<SignalId>,
}

impl Ports {
    /// `stations` are those in logic.
    pub fn of(project: &Project, stations: &[usize]) -> Self {
        let is_own = |&signal: &SignalId| matches!(project.signals[signal].driver, Driver::Coil { station, .. } if stations.contains(&station));
        let read = |in_logic: bool| -> BTreeSet<SignalId> {
            let readers = project.ladders().map(|(station, _)| station);
            let readers = readers.filter(|station| stations.contains(station) == in_logic);
            readers.flat_map(|station| project.reads_of(station)).map(|read| read.signal).collect()
        };
        let is_wire =
            |signal: &SignalId| !is_own(signal) && !project.signals[*signal].declared.is_preset;
        let read_by_tables = read(false);
        let leaves = |signal: &SignalId| {
            project.signals[*signal].driver.is_on_a_terminal() || read_by_tables.contains(signal)
        };
        Self {
            inputs: read(true).into_iter().filter(is_wire).collect(),
            coils: (0..project.signals.len()).filter(is_own).filter(leaves).collect(),
        }
    }
}

/// What a scan's circuit is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Hardware,
    /// It has a first input more, which lets time pass.
    Proof,
}

pub fn lower(
    project: &Project,
    stations: &[usize],
    ports: &Ports,
    period_cycles: usize,
    clock_mhz: u32,
    purpose: Purpose,
) -> Circuit {
    let mut builder = Builder::default();
    let time_passes = match purpose {
        Purpose::Hardware => builder.bit(true),
        Purpose::Proof => builder.input("time passes", 1, Sign::Unsigned),
    };
    let pace = Pace::new(&mut builder, period_cycles, clock_mhz, time_passes);
    let mut image = read_inputs(&mut builder, project, &ports.inputs, pace);
    let mut ladders = Vec::new();
    for (station, linked) in project.ladders().filter(|(station, _)| stations.contains(station)) {
        let variables = Variables::new(&mut builder, project, station, &linked.ladder);
        // Each ladder sees what the others wrote in the last scan.
        for SignalBinding { variable, signal } in project.writes_of(station) {
            image.insert(signal, variables.now(variable));
        }
        ladders.push((station, linked, variables));
    }
    let mut written = BTreeMap::new();
    for (station, linked, mut variables) in ladders {
        for SignalBinding { variable, signal } in project.reads_of(station) {
            let declared = &project.signals[signal].declared;
            let preset = builder.constant(declared.initial as u64, declared.bits() as u32);
            variables.cells[variable].now = image.get(&signal).copied().unwrap_or(preset);
        }
        set_system_bits(&mut builder, &mut variables, pace);
        let mut execution = Execution::new(&mut builder, &mut variables, pace);
        for (rung, place) in linked.ladder.rungs.iter().zip(quote::places(linked)) {
            execution.builder.begin(place);
            execution.rung(rung);
        }
        execution.finish();
        let writes = project.writes_of(station).into_iter();
        written.extend(writes.map(|write| (write.signal, variables.now(write.variable))));
    }
    for signal in &ports.coils {
        let declared = &project.signals[*signal].declared;
        builder.output(&declared.name, written[signal], Format::of_signal(declared).sign);
    }
    builder.finish()
}

fn read_inputs(
    builder: &mut Builder,
    project: &Project,
    inputs: &[SignalId],
    pace: Pace,
) -> BTreeMap<SignalId, Value> {
    let read = |&signal: &SignalId| {
        let declared = &project.signals[signal].declared;
        let Format { width, sign } = Format::of_signal(declared);
        let mut value = builder.input(&declared.name, width, sign);
        // The terminals of a ladder in tables are off until its first scan has ended.
        if matches!(project.signals[signal].driver, Driver::Coil { .. }) && declared.initial != 0 {
            let initial = builder.constant(declared.initial as u64, width);
            value = builder.select(pace.is_first_scan, initial, value);
        }
        (signal, value)
    };
    inputs.iter().map(read).collect()
}

fn set_system_bits(builder: &mut Builder, variables: &mut Variables, pace: Pace) {
    for (cell, variable) in variables.cells.iter_mut().zip(&variables.ladder.variables) {
        match variable.role {
            Role::FirstScan => cell.now = pace.is_first_scan,
            Role::Clock(milliseconds) => {
                let level = pace.clock_bit(builder, &variable.name, milliseconds as u64);
                cell.now = builder.name(level, &variable.name);
            }
            _ => {}
        }
    }
}
