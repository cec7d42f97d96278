//! Picks the sizes of the hardware: the roomiest that fit the chip's block RAM, if any do.

use anyhow::{Context, Result, ensure};
use rulefab_hdl::parts::bits_for;
use rulefab_hdl::rules::{ColumnSource, Image, Sizes, StepOp};
use rulefab_lang::rules::Program;

use super::assemble::Assembly;
use super::indexes::{Fill, Indexes};
use super::{Options, Size};

/// A block RAM is this deep anyway.
const SHALLOWEST_TABLE: usize = 256;

/// How much more than the sample needs.
#[derive(Clone, Copy)]
struct Headroom {
    fewest_bits: usize,
    extra_bits: usize,
    rows_percent: usize,
}

/// From the roomiest down.
const HEADROOMS: [Headroom; 6] = [
    Headroom { fewest_bits: 16, extra_bits: 2, rows_percent: 200 },
    Headroom { fewest_bits: 12, extra_bits: 2, rows_percent: 200 },
    Headroom { fewest_bits: 8, extra_bits: 2, rows_percent: 200 },
    Headroom { fewest_bits: 8, extra_bits: 2, rows_percent: 110 },
    Headroom { fewest_bits: 8, extra_bits: 0, rows_percent: 110 },
    Headroom { fewest_bits: 8, extra_bits: 0, rows_percent: 100 },
];

/// What a program and its facts need.
#[derive(Clone)]
pub struct Demand {
    /// For the constants and the input facts. No decision can start with less.
    pub given_bits: usize,
    pub computed_bits: usize,
    /// Stands whatever the headroom.
    pub fixed_bits: Option<usize>,
    pub fill: Fill,
    /// What the user may not go below.
    pub least_fill: Fill,
    pub rounds: usize,
}

pub struct Sizer<'a> {
    pub program: &'a Program,
    pub indexes: &'a Indexes,
    pub options: &'a Options,
    /// Makes the tables for values of so many bits.
    pub assemble: &'a dyn Fn(usize) -> Assembly,
}

impl Sizer<'_> {
    /// For the first demand that can be met within the block RAM, the most headroom that can. If
    /// none can, the first with all the headroom. `block_rams` counts those of the whole design.
    pub fn choose(
        &self,
        demands: &[Demand],
        block_rams: impl Fn(&Sizes) -> usize,
    ) -> Result<(Sizes, Assembly)> {
        let mut roomiest = None;
        for (demand, headroom) in
            demands.iter().flat_map(|demand| HEADROOMS.map(|headroom| (demand, headroom)))
        {
            let needed_bits = demand.given_bits.max(demand.computed_bits) + headroom.extra_bits;
            let preferred =
                demand.fixed_bits.unwrap_or(needed_bits.clamp(headroom.fewest_bits, 32));
            let value_bits = pick(self.options, Size::ValueBits, demand.given_bits, preferred)?;
            let assembly = (self.assemble)(value_bits);
            let sizes = self.sizes(demand, &assembly, value_bits, headroom)?;
            if block_rams(&sizes) <= self.options.block_rams {
                return Ok((sizes, assembly));
            }
            roomiest.get_or_insert((sizes, assembly));
        }
        roomiest.context("nothing is demanded")
    }

    fn sizes(
        &self,
        demand: &Demand,
        assembly: &Assembly,
        value_bits: usize,
        headroom: Headroom,
    ) -> Result<Sizes> {
        let Self { program, indexes, options, .. } = self;
        if let Some(refusal) = &assembly.refusal {
            return Err(refusal.clone().into());
        }
        let Image { sweeps, instructions } = &assembly.image;
        let exactly = |size, needed: usize| pick(options, size, needed, 1);
        let depth = |words: usize| words.next_power_of_two().max(SHALLOWEST_TABLE);
        let table = |size, words| pick(options, size, words, depth(words));
        // Too few rows are the user's to try: the hardware then says that the table is full.
        let rows = |size, least: usize, rows: usize| {
            let wanted = (rows * headroom.rows_percent).div_ceil(100) + Sizes::RESERVED_ROWS;
            pick(
                options,
                size,
                least.max(1),
                depth(wanted).min(Size::DEEPEST_TABLE) - Sizes::RESERVED_ROWS,
            )
        };

        let computes = instructions.iter().any(|instruction| {
            matches!(instruction.op, StepOp::Add | StepOp::Subtract | StepOp::Multiply)
        });
        let arithmetic = pick(options, Size::Arithmetic, computes.into(), 0)? == 1;
        let arity = program.relations.iter().map(|relation| relation.columns.len()).max();
        let arity = exactly(Size::Arity, arity.unwrap_or(0))?;
        let lists = indexes.lists.iter().copied().max().unwrap_or(0);
        Ok(Sizes {
            join_units: options.join_units,
            value_bits,
            constant_bits: exactly(Size::ConstantBits, constant_bits(&assembly.image))?,
            arity,
            columns: arity.max(if arithmetic { 3 } else { 2 }),
            lanes: exactly(Size::Lanes, assembly.lanes.max(arity))?,
            choices: exactly(Size::Choices, assembly.choices)?,
            rows: rows(Size::Rows, demand.least_fill.rows, demand.fill.rows)?,
            buckets: indexes.buckets,
            facts: rows(Size::Facts, demand.least_fill.facts, demand.fill.facts)?,
            lists: pick(options, Size::Lists, lists, (1 << bits_for(lists)) - 1)?,
            steps: table(Size::Steps, instructions.len())?,
            scans: table(Size::Scans, sweeps.len())?,
            rounds: demand.rounds,
            arithmetic,
        })
    }
}

/// The user's choice, which must be at least `needed`, or else `preferred`.
pub fn pick(options: &Options, size: Size, needed: usize, preferred: usize) -> Result<usize> {
    let value = options.size(size).unwrap_or(preferred.max(needed));
    let name = size.name();
    ensure!(value >= needed, "the program needs `--size {name}={needed}` or more, not {value}");
    size.check(value).context("the program is too large for the rule engine")?;
    Ok(value)
}

fn constant_bits(image: &Image) -> usize {
    let columns = image.instructions.iter().flat_map(|instruction| &instruction.columns);
    let operands = columns.filter_map(|column| match column.operand {
        ColumnSource::Constant(bits) => Some(bits),
        ColumnSource::Lane(_) => None,
    });
    let swept = image.sweeps.iter().flat_map(|sweep| &sweep.constants).flatten().copied();
    bits_for(operands.chain(swept).max().unwrap_or(0) as usize)
}
