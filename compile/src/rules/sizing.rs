//! Picks the sizes of the hardware: the roomiest that fit an HX8K's block RAM, if any do.

use anyhow::{Context, Result, ensure};
use rulefab_hdl::parts::bits_for;
use rulefab_hdl::rules::{Image, Operand, Sizes, StepOp};
use rulefab_lang::rules::Program;

use super::assemble::Assembly;
use super::indexes::Indexes;
use super::rehearsal::Rehearsal;
use super::{Encoding, Options, Size};

const BLOCK_RAMS: usize = 32;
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

/// What the program and the sample need.
pub struct Demand {
    /// For the constants and the input facts. No decision can start with less.
    given_bits: usize,
    computed_bits: usize,
    /// Nothing is known of the input facts, so values stay as wide as they can.
    blind: bool,
    arity: usize,
    rows: usize,
    facts: usize,
    lists: usize,
    buckets: usize,
    rounds: usize,
}

impl Demand {
    pub fn new(
        program: &Program,
        encoding: &Encoding,
        indexes: &Indexes,
        rehearsal: &Rehearsal,
        sampled: bool,
    ) -> Self {
        let sizes = || rehearsal.rows.iter().map(Vec::len).enumerate();
        Self {
            given_bits: signed_bits(encoding.range.0.into(), encoding.range.1.into()),
            computed_bits: signed_bits(rehearsal.range.0, rehearsal.range.1),
            blind: !sampled && program.relations.iter().any(|relation| !relation.inputs.is_empty()),
            arity: program
                .relations
                .iter()
                .map(|relation| relation.columns.len())
                .max()
                .unwrap_or(0),
            rows: sizes().map(|(relation, rows)| rows * indexes.of[relation].len()).sum(),
            facts: sizes()
                .filter(|(relation, _)| indexes.lists[*relation] != 0)
                .map(|(_, rows)| rows)
                .sum(),
            lists: indexes.lists.iter().copied().max().unwrap_or(0),
            buckets: indexes.buckets,
            rounds: rehearsal.most_rounds,
        }
    }
}

fn signed_bits(least: i64, greatest: i64) -> usize {
    bits_for(greatest.max(!least).max(0) as usize) + 1
}

pub fn choose(
    demand: &Demand,
    options: &Options,
    assemble: impl Fn(usize) -> Assembly,
) -> Result<(Sizes, Assembly)> {
    let mut roomiest = None;
    for headroom in HEADROOMS {
        let needed_bits = demand.given_bits.max(demand.computed_bits) + headroom.extra_bits;
        let value_bits = pick(
            options,
            Size::ValueBits,
            demand.given_bits,
            needed_bits.clamp(headroom.fewest_bits, 32),
        )?;
        let assembly = assemble(value_bits);
        let sizes = sizes(demand, options, &assembly, value_bits, headroom)?;
        if sizes.block_rams() <= BLOCK_RAMS || demand.blind {
            return Ok((sizes, assembly));
        }
        roomiest.get_or_insert((sizes, assembly));
    }
    Ok(roomiest.expect("there is a headroom"))
}

/// The user's choice, which must be at least `needed`, or else `preferred`.
fn pick(options: &Options, size: Size, needed: usize, preferred: usize) -> Result<usize> {
    let (value, name) = (options.size(size).unwrap_or(preferred.max(needed)), size.name());
    ensure!(value >= needed, "the program needs `--size {name}={needed}` or more, not {value}");
    size.check(value).context("the program is too large for the rule engine")?;
    Ok(value)
}

fn sizes(
    demand: &Demand,
    options: &Options,
    assembly: &Assembly,
    value_bits: usize,
    headroom: Headroom,
) -> Result<Sizes> {
    let Image { scans, steps } = &assembly.image;
    let exactly = |size, needed: usize| pick(options, size, needed, 1);
    let depth = |words: usize| words.next_power_of_two().max(SHALLOWEST_TABLE);
    let table = |size, words| pick(options, size, words, depth(words));
    // Too few rows are the user's to try: the hardware then says that the table is full.
    let rows = |size, rows: usize| {
        let wanted = (rows * headroom.rows_percent).div_ceil(100) + Sizes::RESERVED_ROWS;
        pick(options, size, 1, depth(wanted).min(Size::DEEPEST_TABLE) - Sizes::RESERVED_ROWS)
    };

    let computes = steps
        .iter()
        .any(|step| matches!(step.op, StepOp::Add | StepOp::Subtract | StepOp::Multiply));
    let arithmetic = pick(options, Size::Arithmetic, computes.into(), 0)? == 1;
    let arity = exactly(Size::Arity, demand.arity)?;
    Ok(Sizes {
        join_units: options.join_units,
        value_bits,
        constant_bits: exactly(Size::ConstantBits, constant_bits(&assembly.image))?,
        arity,
        columns: arity.max(if arithmetic { 3 } else { 2 }),
        lanes: exactly(Size::Lanes, assembly.lanes.max(arity))?,
        choices: exactly(Size::Choices, assembly.choices)?,
        rows: rows(Size::Rows, demand.rows)?,
        buckets: demand.buckets,
        facts: rows(Size::Facts, demand.facts)?,
        lists: pick(options, Size::Lists, demand.lists, (1 << bits_for(demand.lists)) - 1)?,
        steps: table(Size::Steps, steps.len())?,
        scans: table(Size::Scans, scans.len())?,
        rounds: demand.rounds,
        arithmetic,
    })
}

fn constant_bits(image: &Image) -> usize {
    let operands = image.steps.iter().flat_map(|step| &step.columns).filter_map(|column| {
        match column.operand {
            Operand::Constant(bits) => Some(bits),
            Operand::Lane(_) => None,
        }
    });
    let scanned = image.scans.iter().flat_map(|scan| &scan.constants).flatten().copied();
    bits_for(operands.chain(scanned).max().unwrap_or(0) as usize)
}
