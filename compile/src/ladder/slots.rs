//! Gives everything that travels on the link bus its slot, which is also its cell in every image.

use std::collections::{BTreeMap, BTreeSet};

use rulefab_hdl::ladder::{BITS_IN_A_SLOT, IDLE_SLOTS, Slot, Terminal};
use rulefab_lang::project::{Driver, Project, Reach, SignalId};

use super::code::Cell;
use super::coder::Coder;
use super::part::{Part, Point};

pub struct Slots {
    pub inputs: Vec<Slot>,
    pub outputs: Vec<Slot>,
    /// The inputs that the monitor keeps.
    pub taps: Vec<Slot>,
    places: BTreeMap<Point, Place>,
    count: usize,
}

/// The address of a cell, and the bit there. A slot's number is its address.
#[derive(Clone, Copy)]
pub struct Place {
    pub address: usize,
    pub bit: usize,
}

impl Slots {
    pub fn new(
        project: &Project,
        parts: &[Part],
        coders: &[Coder],
        read_by_logic: &[SignalId],
    ) -> Self {
        let mut slots = Self {
            inputs: Vec::new(),
            outputs: Vec::new(),
            taps: Vec::new(),
            places: BTreeMap::new(),
            count: 0,
        };
        let mut inputs = Vec::new();
        for (machine, signals) in input_terminals(project, parts) {
            let (bits, numbers): (Vec<_>, Vec<_>) = signals
                .iter()
                .partition(|&&signal| project.signals[signal].declared.width.is_none());
            slots.add(bits.into_iter().map(Point::Signal), numbers.into_iter().map(Point::Signal));
            inputs.extend(signals.into_iter().map(|signal| (machine, signal)));
        }
        let is_kept = |signal| {
            project
                .reference
                .iter()
                .flat_map(|reference| &reference.groups)
                .any(|group| group.inputs.contains(signal))
        };
        slots.taps = slots.terminals(
            project,
            inputs.iter().filter(|(_, signal)| is_kept(signal)).copied().collect(),
        );
        slots.inputs = slots.terminals(project, inputs);
        if slots.count == 0 {
            slots.inputs.push(Slot {
                number: 0,
                machine: parts[0].machine,
                is_signed: false,
                terminals: Vec::new(),
            });
            slots.count = 1;
        }
        for coder in coders {
            slots.add(
                coder.sent_bits.iter().rev().map(|sent| sent.point),
                coder.sent_numbers.iter().rev().map(|sent| sent.point),
            );
        }
        let outputs = parts.iter().flat_map(|part| {
            part.coils().filter_map(|(_, signal)| match project.signals[signal].driver {
                Driver::Coil { reach: Reach::Image, .. } if !read_by_logic.contains(&signal) => {
                    None
                }
                Driver::Coil { station, terminals, .. } if terminals != station => {
                    Some((project.stations[terminals].machine, signal))
                }
                _ => Some((part.machine, signal)),
            })
        });
        slots.outputs = slots.terminals(project, outputs.collect());
        slots
    }

    fn add(
        &mut self,
        bits: impl ExactSizeIterator<Item = Point>,
        numbers: impl Iterator<Item = Point>,
    ) {
        let first = self.count;
        self.count += bits.len().div_ceil(BITS_IN_A_SLOT);
        for (at, point) in bits.enumerate() {
            let place = Place { address: first + at / BITS_IN_A_SLOT, bit: at % BITS_IN_A_SLOT };
            self.places.insert(point, place);
        }
        for number in numbers {
            self.places.insert(number, Place { address: self.count, bit: 0 });
            self.count += 1;
        }
    }

    fn terminals(&self, project: &Project, signals: Vec<(u8, SignalId)>) -> Vec<Slot> {
        let mut slots = BTreeMap::new();
        for (machine, signal) in signals {
            let Place { address: number, bit: place } = self.places[&Point::Signal(signal)];
            let declared = &project.signals[signal].declared;
            let is_signed = declared.width.is_some_and(|width| width.signed);
            let slot = slots.entry((number, machine)).or_insert(Slot {
                number,
                machine,
                is_signed,
                terminals: Vec::new(),
            });
            slot.terminals.push(Terminal { signal, place, bits: declared.bits() });
        }
        slots.into_values().collect()
    }

    pub fn locate(&self, cell: Cell) -> Place {
        let whole = |address| Place { address, bit: 0 };
        match cell {
            Cell::Zero | Cell::Stack | Cell::Sign => whole(self.count),
            Cell::Own(number) => whole(self.count + IDLE_SLOTS + number),
            Cell::Linked(point) => self.places[&point],
            Cell::Literal(number) => whole(number),
        }
    }
}

/// An input is on the terminals of the controller that it is named after, or else of its first reader.
fn input_terminals(project: &Project, parts: &[Part]) -> BTreeMap<u8, BTreeSet<SignalId>> {
    let has_a_core = |station| parts.iter().any(|part| part.program.station == station);
    let mut machines = BTreeMap::new();
    let received = BTreeSet::from_iter(parts.iter().flat_map(|part| part.receives.values()));
    for part in parts {
        // Also those that no rung reads yet, so that a program that does can be loaded.
        let declared = part.program.reads.values().map(|&signal| Point::Signal(signal));
        for point in part
            .receives
            .values()
            .copied()
            .chain(declared.filter(|point| !received.contains(point)))
        {
            if let Point::Signal(signal) = point
                && !matches!(project.signals[signal].driver, Driver::Coil { station, .. } if has_a_core(station))
            {
                let prefix = project.signals[signal].declared.name.split('.').next();
                let is_named =
                    |other: &&Part| Some(&*project.stations[other.program.station].name) == prefix;
                let owner = [part].into_iter().chain(parts).find(is_named).unwrap_or(part);
                machines.entry(signal).or_insert(owner.machine);
            }
        }
    }
    let mut terminals = BTreeMap::<_, BTreeSet<_>>::new();
    for (signal, machine) in machines {
        terminals.entry(machine).or_default().insert(signal);
    }
    terminals
}
