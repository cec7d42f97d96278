//! Compiles a rule program for the rule engine.
//!
//! Sample facts guide the join orders, the indexes and the sizes. They never change what the
//! tables mean: any facts that fit give right results.

mod assemble;
mod encoding;
mod indexes;
mod lanes;
mod options;
mod plan;
mod planner;
mod rehearsal;
mod schedule;
mod sizing;
mod statistics;

pub use assemble::Origin;
pub use encoding::Encoding;
pub use options::{Options, Size};

use anyhow::Result;
use rulefab_hdl::rules::{Image, Sizes};
use rulefab_lang::rules::{Facts, Program, RelationId};

use indexes::Indexes;
use rehearsal::rehearse;
use statistics::Statistics;

#[derive(Clone, Debug)]
pub struct Compiled {
    pub sizes: Sizes,
    pub image: Image,
    pub encoding: Encoding,
    /// Each input relation, and its number at the fact port.
    pub inputs: Vec<(RelationId, usize)>,
    /// The output relations, by their numbers at the result port.
    pub outputs: Vec<RelationId>,
    /// What each step belongs to.
    pub origins: Vec<Origin>,
    /// A rough count of the cycles that the sample takes.
    pub expected_cycles: u64,
}

pub fn compile(program: &Program, sample: Option<&Facts>, options: &Options) -> Result<Compiled> {
    options.validate()?;
    let encoding = Encoding::new(program, sample);
    let inputs = encoding.sample(program, sample);

    // The first plan knows the inputs only. Rehearsing it shows the derived relations to the second.
    let first = schedule::plan(program, &encoding, &Statistics::new(&inputs));
    let first_rehearsal = rehearse(&first, &inputs, options);
    let statistics = Statistics::new(&first_rehearsal.rows);
    let plan = schedule::plan(program, &encoding, &statistics);
    let rehearsal = if first_rehearsal.settled {
        rehearse(&plan, &inputs, options)
    } else {
        first_rehearsal.clone()
    };

    let indexes = Indexes::choose(program, &plan, &statistics, options)?;
    let assembler = assemble::Assembler { program, plan: &plan, indexes: &indexes };
    let demand = sizing::Demand::new(program, &encoding, &indexes, &rehearsal, sample.is_some());
    let (sizes, assembly) =
        sizing::choose(&demand, options, |value_bits| assembler.assemble(value_bits))?;
    Ok(Compiled {
        sizes,
        image: assembly.image,
        encoding,
        inputs: assembly.inputs,
        outputs: assembly.outputs,
        origins: assembly.origins,
        expected_cycles: rehearsal.cycles(),
    })
}
