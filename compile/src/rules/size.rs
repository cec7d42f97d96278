//! The sizes of the rule hardware, by the names that users give them.

use std::str::FromStr;

use anyhow::{Result, ensure};
use rulefab_hdl::rules::Sizes;
use rulefab_hdl::rules::controller::ControllerSizes;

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
        let around_the_engine = [
            (Size::Commands, sizes.commands),
            (Size::Queue, sizes.queue),
            (Size::Hold, sizes.hold),
        ];
        [&Self::of_engine(&sizes.engine)[..], &around_the_engine].concat()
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
