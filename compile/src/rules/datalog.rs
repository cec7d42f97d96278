//! Compiles a program whose facts come and go through the engine's ports.

use anyhow::{Context, Result};
use rulefab_hdl::rules::{Image, ScanOp, Sizes};
use rulefab_lang::rules::{Facts, Program, Relation, RelationId, Value};

use super::assemble::Assembler;
use super::dead_rules::useful_rules;
use super::indexes::{Fill, Indexes};
use super::profiling::{Trials, profile};
use super::sizing::{Demand, Sizer};
use super::statistics::Statistics;
use super::{Encoding, Options, Origin, Revision, Storage, stratification};

/// When nothing is known of the input facts.
const UNSAMPLED_BITS: usize = 16;

#[derive(Clone, Debug)]
pub struct CompiledDatalog {
    pub revision: Revision,
    pub sizes: Sizes,
    pub image: Image,
    pub encoding: Encoding,
    pub inputs: Vec<InputRelation>,
    /// The output relations, by their numbers at the result port.
    pub outputs: Vec<RelationId>,
    /// What each join instruction belongs to.
    pub origins: Vec<Origin>,
    /// For each relation.
    pub storage: Vec<Storage>,
    /// A rough count of the cycles that the sample takes.
    pub expected_cycles: u64,
}

/// A relation that takes facts from outside.
#[derive(Clone, Copy, Debug)]
pub struct InputRelation {
    pub relation: RelationId,
    /// Its number at the fact port.
    pub number: usize,
}

/// One fact on a port.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Beat {
    pub relation: u32,
    pub values: Vec<u32>,
}

impl CompiledDatalog {
    /// The input facts as the fact port takes them.
    pub fn encode(&self, facts: &Facts) -> Result<Vec<Beat>> {
        let bits = |value: &Value| {
            let number = self
                .encoding
                .number(value)
                .with_context(|| format!("the symbol `{value}` has no number"))?;
            let width = self.sizes.value_bits;
            Encoding::to_bits(number, width)
                .with_context(|| format!("{value} does not fit a value of {width} bits"))
        };
        let rows = self
            .inputs
            .iter()
            .flat_map(|input| facts[input.relation].iter().map(move |row| (input.number, row)));
        rows.map(|(number, row)| {
            Ok(Beat {
                relation: number as u32,
                values: row.iter().map(bits).collect::<Result<_>>()?,
            })
        })
        .collect()
    }
}

/// The sample guides the join orders, the indexes and the sizes. It never changes what the tables
/// mean: any facts that fit give right results.
pub fn compile(
    program: &Program,
    sample: Option<&Facts>,
    options: &Options,
) -> Result<CompiledDatalog> {
    options.validate()?;
    let encoding = Encoding::new(program, sample.into_iter().flatten().flatten().flatten());
    let given = encoding.sample(program, sample);
    let relations_where = |is_wanted: fn(&Relation) -> bool| -> Vec<_> {
        (0..program.relations.len()).filter(|&id| is_wanted(&program.relations[id])).collect()
    };
    let inputs = relations_where(|relation| !relation.inputs.is_empty());
    let outputs = relations_where(|relation| !relation.outputs.is_empty());

    let rules = useful_rules(program, &encoding, &outputs, options.revision);

    // The first plan knows the inputs only. Its profiling run shows the derived relations to the second.
    let first_run = profile(
        &stratification::plan(
            program,
            &rules,
            &encoding,
            &Statistics::new(&given),
            None,
            options.revision,
        ),
        &given,
        options,
    );
    let statistics = Statistics::new(&first_run.rows);
    let plan = stratification::plan(
        program,
        &rules,
        &encoding,
        &statistics,
        first_run.settled.then(|| Trials::new(&first_run.rows)),
        options.revision,
    );
    let profiling_run = profile(&plan, &given, options);
    let indexes =
        Indexes::choose(program, std::slice::from_ref(&plan), &outputs, &statistics, options)?;

    let start = |value_bits| {
        let mut assembler = Assembler::new(program, &indexes, value_bits);
        let entries: Vec<_> = inputs
            .iter()
            .map(|&relation| InputRelation { relation, number: assembler.entry(relation) })
            .collect();
        (assembler, entries)
    };
    let assemble = |value_bits| {
        let (mut assembler, _) = start(value_bits);
        assembler.plan(&plan, false, |_| unreachable!("only a controller has procedures"));
        for (number, &relation) in outputs.iter().enumerate() {
            assembler.report(relation, number, &[]);
        }
        assembler.control(ScanOp::Finish);
        assembler.out
    };
    let given_bits = encoding.range.signed_bits();
    let computed_bits = profiling_run.range.signed_bits();
    let demand = Demand {
        given_bits,
        computed_bits,
        fixed_bits: (sample.is_none() && !inputs.is_empty())
            .then_some(computed_bits.clamp(UNSAMPLED_BITS, 32)),
        fill: indexes.fill(profiling_run.rows.iter().map(Vec::len)),
        least_fill: Fill::default(),
        rounds: profiling_run.round_limit,
    };
    let sizer = Sizer { program, indexes: &indexes, options, assemble: &assemble };
    let (sizes, assembly) = sizer.choose(&[demand], Sizes::block_rams)?;
    let (_, entries) = start(sizes.value_bits);
    Ok(CompiledDatalog {
        inputs: entries,
        revision: options.revision,
        storage: indexes.storage(std::slice::from_ref(&plan)),
        sizes,
        image: assembly.image,
        encoding,
        outputs,
        origins: assembly.origins,
        expected_cycles: profiling_run.cycles(),
    })
}
