//! What the user may fix about the hardware.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use rulefab_hdl::rules::controller::MakeProcedure;

use super::Size;
use crate::logic::ChipSpeed;

const BLOCK_RAMS_OF_AN_HX8K: usize = 32;

/// Which rule engine the tables are for. A board keeps the one that it was flashed with, and `watch`
/// knows its program by the tables. So those for an earlier revision must stay the same to the bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Revision {
    /// Any result out of range is a fault, even one that a later condition would rule out.
    First = 0,
    /// Join instructions have handlers for results out of range.
    #[default]
    WithHandlers = 1,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub revision: Revision,
    pub join_units: usize,
    /// The scan cores that one ladder is split over.
    pub cores: Option<usize>,
    /// What logic is scheduled for.
    pub chip: ChipSpeed,
    /// The block RAMs that sizes are chosen for. A program that needs more still compiles.
    pub block_rams: usize,
    /// Sizes that the compiler must use rather than choose.
    pub sizes: BTreeMap<Size, usize>,
    /// The blocks of the custom procedures, in the order in which the parser had them.
    pub procedures: Vec<MakeProcedure>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            revision: Revision::default(),
            join_units: 2,
            cores: None,
            chip: ChipSpeed::ICE40_HX,
            block_rams: BLOCK_RAMS_OF_AN_HX8K,
            sizes: BTreeMap::new(),
            procedures: Vec::new(),
        }
    }
}

impl Options {
    pub const JOIN_UNITS: RangeInclusive<usize> = 1..=4;

    pub fn size(&self, size: Size) -> Option<usize> {
        self.sizes.get(&size).copied()
    }

    pub(super) fn validate(&self) -> Result<()> {
        ensure!(Self::JOIN_UNITS.contains(&self.join_units), "there can be 1 to 4 join units");
        self.sizes.iter().try_for_each(|(size, value)| size.check(*value))
    }
}
