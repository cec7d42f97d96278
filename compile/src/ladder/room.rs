//! What synthesis has fixed about a link, and fitting ladders into that.

use anyhow::{Result, ensure};
use rulefab_hdl::ladder::{CoreBlueprint, ScanCoreSizes};
use serde::{Deserialize, Serialize};

use super::monitor::CompiledMonitor;
use crate::fitting::widen;

/// A part of the description that boards in use hold, so its fields cannot change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LinkRoom {
    pub period: usize,
    pub cores: Vec<CoreRoom>,
    pub monitors: Vec<MonitorRoom>,
}

/// Boards hold these fields too, in this order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CoreRoom {
    pub sizes: ScanCoreSizes,
    /// The tags of what the core sends, in their order.
    pub sent_tags: Vec<u16>,
}

/// Boards hold these fields too, in this order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MonitorRoom {
    pub words: usize,
    pub value_bits: usize,
}

pub fn fit(
    cores: &mut [CoreBlueprint],
    monitors: &mut [CompiledMonitor],
    room: &LinkRoom,
) -> Result<()> {
    for (CoreBlueprint { sizes, .. }, CoreRoom { sizes: fixed, .. }) in
        cores.iter_mut().zip(&room.cores)
    {
        ensure!(
            fixed.has_numbers || !sizes.has_numbers,
            "it has timers, counters or numbers, and the design has none"
        );
        sizes.has_numbers = fixed.has_numbers;
        widen(&mut sizes.instructions, fixed.instructions, "words of instructions")?;
        widen(&mut sizes.cells, fixed.cells, "cells for variables")?;
        widen(&mut sizes.operand_bits, fixed.operand_bits, "bits in an operand")?;
        widen(&mut sizes.stack, fixed.stack, "open blocks in a rung")?;
    }
    for (CompiledMonitor { blueprint, .. }, &MonitorRoom { words, value_bits }) in
        monitors.iter_mut().zip(&room.monitors)
    {
        widen(&mut blueprint.words, words, "words for a monitor")?;
        widen(&mut blueprint.value_bits, value_bits, "bits for a monitor's times")?;
    }
    Ok(())
}
