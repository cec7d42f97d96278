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
    /// The slot, and the bit in it.
    places: BTreeMap<Point, (usize, usize)>,
    count: usize,
}

impl Slots {
    pub fn new(project: &Project, parts: &[Part], coders: &[Coder]) -> Self {
        let mut slots = Self {
            inputs: Vec::new(),
            outputs: Vec::new(),
            taps: Vec::new(),
            places: BTreeMap::new(),
            count: 0,
        };
        let mut inputs = Vec::new();
        for (machine, signals) in input_terminals(project, parts) {
            let (bits, numbers): (Vec<_>, Vec<_>) =
                signals.iter().partition(|&&it| project.signals[it].declared.width.is_none());
            slots.add(bits.into_iter().map(Point::Signal), numbers.into_iter().map(Point::Signal));
            inputs.extend(signals.into_iter().map(|signal| (machine, signal)));
        }
        let is_kept = |signal| {
            project.reference.iter().flat_map(|it| &it.groups).any(|it| it.inputs.contains(signal))
        };
        slots.taps =
            slots.terminals(project, inputs.iter().filter(|it| is_kept(&it.1)).copied().collect());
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
                coder.sent_bits.iter().rev().map(|it| it.1),
                coder.sent_numbers.iter().rev().map(|it| it.1),
            );
        }
        let outputs = parts.iter().flat_map(|part| {
            part.coils().filter_map(|(_, signal)| match project.signals[signal].driver {
                Driver::Coil { reach: Reach::Image, .. } => None,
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
        self.places.extend(
            bits.enumerate()
                .map(|(at, bit)| (bit, (first + at / BITS_IN_A_SLOT, at % BITS_IN_A_SLOT))),
        );
        for number in numbers {
            self.places.insert(number, (self.count, 0));
            self.count += 1;
        }
    }

    fn terminals(&self, project: &Project, signals: Vec<(u8, SignalId)>) -> Vec<Slot> {
        let mut slots = BTreeMap::new();
        for (machine, signal) in signals {
            let ((number, place), line) =
                (self.places[&Point::Signal(signal)], &project.signals[signal].declared);
            let is_signed = line.width.is_some_and(|it| it.signed);
            let slot = slots.entry((number, machine)).or_insert(Slot {
                number,
                machine,
                is_signed,
                terminals: Vec::new(),
            });
            slot.terminals.push(Terminal { signal, place, bits: line.bits() });
        }
        slots.into_values().collect()
    }

    /// The address, and the bit there.
    pub fn locate(&self, cell: Cell) -> (usize, usize) {
        match cell {
            Cell::Zero | Cell::Stack | Cell::Sign => (self.count, 0),
            Cell::Own(own) => (self.count + IDLE_SLOTS + own, 0),
            Cell::Linked(point) => self.places[&point],
            Cell::Literal(number) => (number, 0),
        }
    }
}

/// An input is on the terminals of the controller that it is named after, or else of its first reader.
fn input_terminals(project: &Project, parts: &[Part]) -> BTreeMap<u8, BTreeSet<SignalId>> {
    let mut machines = BTreeMap::new();
    let received = BTreeSet::from_iter(parts.iter().flat_map(|part| part.receives.values()));
    for part in parts {
        // Also those that no rung reads yet, so that a program that does can be loaded.
        let declared = part.program.reads.values().map(|&it| Point::Signal(it));
        for point in
            part.receives.values().copied().chain(declared.filter(|it| !received.contains(it)))
        {
            if let Point::Signal(signal) = point
                && !matches!(project.signals[signal].driver, Driver::Coil { .. })
            {
                let prefix = project.signals[signal].declared.name.split('.').next();
                let is_named =
                    |it: &&Part| Some(&*project.stations[it.program.station].name) == prefix;
                let owner = [part].into_iter().chain(parts).find(is_named).unwrap_or(part);
                machines.entry(signal).or_insert(owner.machine);
            }
        }
    }
    let mut terminals = BTreeMap::<_, BTreeSet<_>>::new();
    machines
        .into_iter()
        .for_each(|(signal, machine)| _ = terminals.entry(machine).or_default().insert(signal));
    terminals
}
