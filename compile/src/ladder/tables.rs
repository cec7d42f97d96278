//! The ladders of a link that scan cores run.

use std::collections::BTreeMap;

use rulefab_hdl::ladder::LinkBlueprint;
use rulefab_lang::Span;
use rulefab_lang::project::{Project, SignalId};

use super::coder::Coder;
use super::part::Part;
use super::slots::Slots;

/// Where a coil is held: a core, and a cell of its image.
#[derive(Clone, Copy, Debug)]
pub struct CoilCell {
    pub core: usize,
    pub cell: usize,
}

#[derive(Clone, Debug)]
pub struct CompiledCore {
    pub station: usize,
    /// The element that each range check belongs to.
    pub checks: Vec<Span>,
    /// The names of what it sends: bits, then numbers.
    pub(crate) sent: Vec<String>,
}

pub struct Tables<'a> {
    parts: &'a [Part<'a>],
    coders: Vec<Coder<'a>>,
    slots: Slots,
}

impl<'a> Tables<'a> {
    /// `read_by_logic` has the signals that the other ladders need on wires.
    pub fn new(
        project: &Project,
        parts: &'a [Part],
        coders: Vec<Coder<'a>>,
        read_by_logic: &[SignalId],
    ) -> Self {
        Self { slots: Slots::new(project, parts, &coders, read_by_logic), parts, coders }
    }

    /// Gives the link its cores and their terminals.
    pub fn assemble(&self, link: &mut LinkBlueprint, clock_mhz: u32) {
        let Self { parts, coders, slots } = self;
        let cycles_in_a_millisecond = 1000 * clock_mhz as usize;
        let cores = coders.iter().zip(*parts).map(|(coder, part)| {
            coder.assemble(part.machine, slots, link.period, cycles_in_a_millisecond)
        });
        link.cores = cores.collect();
        link.roster = parts.iter().map(|part| part.machine).collect();
        link.inputs = slots.inputs.clone();
        link.outputs = slots.outputs.clone();
        link.taps = slots.taps.clone();
    }

    pub fn coils(&self) -> BTreeMap<SignalId, CoilCell> {
        let cores = self.parts.iter().zip(&self.coders).enumerate();
        let coils = cores.flat_map(|(core, (part, coder))| {
            part.coils().map(move |(variable, signal)| {
                (signal, CoilCell { core, cell: coder.cell_of(variable, &self.slots) })
            })
        });
        coils.collect()
    }

    pub fn cores(&self) -> Vec<CompiledCore> {
        let cores = self.parts.iter().zip(&self.coders).map(|(part, coder)| {
            let sent = coder.sent_bits.iter().chain(&coder.sent_numbers);
            CompiledCore {
                station: part.program.station,
                checks: coder.checks.clone(),
                sent: sent.map(|sent| coder.ladder.variables[sent.variable].name.clone()).collect(),
            }
        });
        cores.collect()
    }
}
