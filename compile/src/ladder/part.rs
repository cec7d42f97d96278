//! What one core has to run, and which of its variables travel on the link bus.

use std::collections::{BTreeMap, BTreeSet};

use rulefab_lang::ladder::{
    Builder, Coil, Function, Ladder, Operand, Sense, Type, VariableId, Wire,
};
use rulefab_lang::project::{Project, SignalBinding, SignalId};

/// Something that has a place in a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Point {
    Signal(SignalId),
    /// A variable of a split ladder that is no signal.
    Hidden(VariableId),
}

/// A variable that a core puts on the link bus, and the point under which it travels.
#[derive(Clone, Copy)]
pub struct Sent {
    pub variable: VariableId,
    pub point: Point,
}

/// The ladder of one station.
pub struct Program {
    pub station: usize,
    pub machine: u8,
    /// In standard form, and it writes none of `reads`.
    pub ladder: Ladder,
    /// Presets are left out: they are variables that nothing writes.
    pub reads: BTreeMap<VariableId, SignalId>,
    pub writes: BTreeMap<VariableId, SignalId>,
}

pub struct Part<'a> {
    pub program: &'a Program,
    pub machine: u8,
    pub rungs: Vec<usize>,
    /// The variables that the others take from this core.
    pub owns: BTreeSet<VariableId>,
    /// Those that it reads, and takes from the link bus.
    pub receives: BTreeMap<VariableId, Point>,
}

pub fn programs(project: &Project, stations: &[usize]) -> Vec<Program> {
    let ladders = project.ladders().filter(|(station, _)| stations.contains(station));
    let programs = ladders.map(|(station, linked)| {
        let ladder = linked.ladder.standard();
        let mut builder = Builder::like(&ladder);
        let writers = ladder.writers();
        let mut reads = BTreeMap::new();
        for SignalBinding { variable, signal } in project
            .reads_of(station)
            .into_iter()
            .filter(|read| !project.signals[read.signal].declared.is_preset)
        {
            let kind = ladder.variables[variable].kind;
            let received = writers[variable].map_or(variable, |_| builder.hidden("input", kind));
            reads.insert(received, signal);
            if received != variable && kind == Type::Bool {
                let level = builder.contact(Wire::Rail, received, Sense::Plain);
                builder.coil(level, variable, Coil::Follow(Sense::Plain));
            } else if received != variable {
                builder.function(
                    Wire::Rail,
                    Function::Move,
                    &[Operand::Variable(received)],
                    [variable],
                );
            }
        }
        for rung in &ladder.rungs {
            builder.copy(rung, |builder, kind, inputs| builder.add(kind.clone(), inputs));
        }
        let writes = project.writes_of(station).into_iter();
        let writes = writes.map(|write| (write.variable, write.signal)).collect();
        Program {
            station,
            machine: project.stations[station].machine,
            ladder: builder.finish(),
            reads,
            writes,
        }
    });
    programs.collect()
}

impl Program {
    pub fn point(&self, variable: VariableId) -> Point {
        let signal = self.reads.get(&variable).or(self.writes.get(&variable));
        signal.map_or(Point::Hidden(variable), |&signal| Point::Signal(signal))
    }

    fn written_by(&self, rungs: &[usize]) -> BTreeSet<VariableId> {
        let elements = rungs.iter().flat_map(|&rung| &self.ladder.rungs[rung].elements);
        elements.flat_map(|element| element.writes(&self.ladder)).collect()
    }
}

impl<'a> Part<'a> {
    pub fn whole(program: &'a Program) -> Self {
        Self::new(
            program,
            program.machine,
            (0..program.ladder.rungs.len()).collect(),
            &mut BTreeSet::new(),
        )
    }

    /// It owns what it writes, unless that is `taken`.
    pub fn new(
        program: &'a Program,
        machine: u8,
        rungs: Vec<usize>,
        taken: &mut BTreeSet<VariableId>,
    ) -> Self {
        let ladder = &program.ladder;
        let written = program.written_by(&rungs);
        let writers = ladder.writers();
        let read = rungs
            .iter()
            .flat_map(|&rung| &ladder.rungs[rung].elements)
            .flat_map(|element| element.reads(ladder));
        let received = read.filter(|variable| {
            program.reads.contains_key(variable)
                || writers[*variable].is_some() && !written.contains(variable)
        });
        let receives = received.map(|variable| (variable, program.point(variable))).collect();
        let owns = written.into_iter().filter(|&variable| taken.insert(variable)).collect();
        Self { program, machine, rungs, owns, receives }
    }

    pub fn coils(&self) -> impl Iterator<Item = (VariableId, SignalId)> {
        self.owns
            .iter()
            .filter_map(|variable| Some((*variable, *self.program.writes.get(variable)?)))
    }

    /// Those of its own that are among `shared`.
    pub fn sends(&self, shared: &BTreeSet<Point>) -> Vec<Sent> {
        let point = |variable: &VariableId| {
            self.program
                .writes
                .get(variable)
                .map_or(Point::Hidden(*variable), |&signal| Point::Signal(signal))
        };
        let owned = self.owns.iter().map(|&variable| Sent { variable, point: point(&variable) });
        owned.filter(|sent| shared.contains(&sent.point)).collect()
    }
}

/// All that a core or an output terminal takes from the bus.
pub fn shared(project: &Project, parts: &[Part], read_by_logic: &[SignalId]) -> BTreeSet<Point> {
    let has_terminal = |signal: &SignalId| {
        project.signals[*signal].driver.is_on_a_terminal() || read_by_logic.contains(signal)
    };
    let terminals = (0..project.signals.len()).filter(has_terminal).map(Point::Signal);
    parts.iter().flat_map(|part| part.receives.values().copied()).chain(terminals).collect()
}
