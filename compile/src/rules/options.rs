//! What the user may fix about the hardware.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::str::FromStr;

use anyhow::{Result, ensure};
use rulefab_hdl::rules::Sizes;
use rulefab_hdl::rules::controller::{ControllerSizes, MakeProcedure};

const BLOCK_RAMS_OF_AN_HX8K: usize = 32;

#[derive(Clone, Debug)]
pub struct Options {
    pub join_units: usize,
    /// The scan cores that one ladder is split over.
    pub cores: Option<usize>,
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
            join_units: 2,
            cores: None,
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

/// See [`Sizes`] and [`ControllerSizes`] for the meaning of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    ValueBits,
    ConstantBits,
    Arity,
    Lanes,
    Choices,
    Rows,
    Buckets,
    Facts,
    Lists,
    Steps,
    Scans,
    Rounds,
    Arithmetic,
    Commands,
    Queue,
    Hold,
}

impl Size {
    const ALL: [Size; 16] = [
        Size::ValueBits,
        Size::ConstantBits,
        Size::Arity,
        Size::Lanes,
        Size::Choices,
        Size::Rows,
        Size::Buckets,
        Size::Facts,
        Size::Lists,
        Size::Steps,
        Size::Scans,
        Size::Rounds,
        Size::Arithmetic,
        Size::Commands,
        Size::Queue,
        Size::Hold,
    ];
    pub(super) const DEEPEST_TABLE: usize = 1 << 22;

    pub fn name(self) -> &'static str {
        match self {
            Size::ValueBits => "value-bits",
            Size::ConstantBits => "constant-bits",
            Size::Arity => "arity",
            Size::Lanes => "lanes",
            Size::Choices => "choices",
            Size::Rows => "rows",
            Size::Buckets => "buckets",
            Size::Facts => "facts",
            Size::Lists => "lists",
            Size::Steps => "steps",
            Size::Scans => "scans",
            Size::Rounds => "rounds",
            Size::Arithmetic => "arithmetic",
            Size::Commands => "commands",
            Size::Queue => "queue",
            Size::Hold => "hold",
        }
    }

    pub fn of_engine(sizes: &Sizes) -> Vec<(Size, usize)> {
        vec![
            (Size::ValueBits, sizes.value_bits),
            (Size::ConstantBits, sizes.constant_bits),
            (Size::Arity, sizes.arity),
            (Size::Lanes, sizes.lanes),
            (Size::Choices, sizes.choices),
            (Size::Rows, sizes.rows),
            (Size::Buckets, sizes.buckets),
            (Size::Facts, sizes.facts),
            (Size::Lists, sizes.lists),
            (Size::Steps, sizes.steps),
            (Size::Scans, sizes.scans),
            (Size::Rounds, sizes.rounds),
            (Size::Arithmetic, sizes.arithmetic.into()),
        ]
    }

    pub fn of_controller(sizes: &ControllerSizes) -> Vec<(Size, usize)> {
        let own = [
            (Size::Commands, sizes.commands),
            (Size::Queue, sizes.queue),
            (Size::Hold, sizes.hold),
        ];
        [&Self::of_engine(&sizes.engine)[..], &own].concat()
    }

    pub fn check(self, value: usize) -> Result<()> {
        let range = match self {
            Size::ValueBits => 2..=32,
            Size::ConstantBits | Size::Choices | Size::Queue => 1..=32,
            Size::Arity | Size::Lanes => 1..=256,
            Size::Arithmetic => 0..=1,
            Size::Hold => 1..=1 << 30,
            _ => 1..=Self::DEEPEST_TABLE,
        };
        ensure!(
            range.contains(&value),
            "{} can be {} to {}, not {value}",
            self.name(),
            range.start(),
            range.end()
        );
        Ok(())
    }
}

impl FromStr for Size {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|size| size.name() == name);
        found.ok_or_else(|| {
            anyhow::anyhow!("the sizes are {}", Self::ALL.map(Size::name).join(", "))
        })
    }
}
