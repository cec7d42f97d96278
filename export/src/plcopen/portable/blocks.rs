//! Calls of blocks, in forms on which rulefab and matiec's library agree.

use std::collections::HashSet;

use super::contact_on_the_rail;
use super::functions::{self, copy_first_result};
use rulefab_lang::ladder::{
    BlockType, Builder, Coil, Comparison, Function, Gate, Kind, Ladder, Operand, Role, Sense, Type,
    Variable, VariableId, Wire,
};

const HIGHEST_COUNT: Operand = Operand::Constant(i16::MAX as i64, Type::Int);

/// Every call then has one result at most, and no wire leaves a call that has one.
pub fn for_matiec(ladder: &Ladder) -> Ladder {
    let mut builder = Builder::like(ladder);
    let mut reached = vec![None; ladder.instances.len()];
    for instance in counters_that_pass_their_preset(ladder) {
        reached[instance].get_or_insert_with(|| take_over_first_output(&mut builder, instance));
    }
    let with_enable = blocks_with_enable(ladder);
    for rung in &ladder.rungs {
        builder.copy(rung, |builder, kind, inputs| match *kind {
            Kind::Function { function, ref operands, ref results } => {
                functions::add(builder, inputs[0], function, operands, results)
            }
            Kind::Block { instance, preset, ref results } => {
                let mut call = BlockCall { instance, preset, results, inputs: inputs.to_vec() };
                if inputs[0] == Wire::Rail && with_enable.contains(&instance) {
                    call.inputs[0] =
                        builder.add(Kind::Contact(Operand::ON, Sense::Plain), &[Wire::Rail]);
                }
                match (ladder.instances[instance].kind, reached[instance]) {
                    (_, Some(reached)) => call.count_on(builder, reached),
                    (BlockType::FTrig, _) => call.detect_fall(builder),
                    _ => call.add(builder),
                }
            }
            _ => builder.add(kind.clone(), inputs),
        });
    }
    builder.finish()
}

/// matiec remembers EN from one call to the next, so a block that has it once needs it always.
fn blocks_with_enable(ladder: &Ladder) -> HashSet<usize> {
    let instances = ladder.elements().filter_map(|element| match element.kind {
        Kind::Block { instance, .. } if element.inputs[0] != Wire::Rail => Some(instance),
        _ => None,
    });
    instances.collect()
}

/// matiec's counters stop at PV, and rulefab's count on. A CTU with one fixed preset and an unread
/// count shows no difference.
fn counters_that_pass_their_preset(ladder: &Ladder) -> Vec<usize> {
    let (readers, writers) = (ladder.readers(), ladder.writers());
    let mut first_presets = vec![None; ladder.instances.len()];
    let counters = ladder.elements().filter_map(|element| {
        let Kind::Block { instance, preset: Some(preset), ref results } = element.kind else {
            return None;
        };
        let block = &ladder.instances[instance];
        let may_change = preset.variable().is_some_and(|variable| {
            ladder.variables[variable].role != Role::Preset || writers[variable].is_some()
        });
        let differs = *first_presets[instance].get_or_insert(preset) != preset;
        let is_read = !results.is_empty() || readers[block.number?].is_some();
        let shows = match block.kind {
            BlockType::Ctu => differs || may_change || is_read && preset != HIGHEST_COUNT,
            kind => kind == BlockType::Ctud,
        };
        shows.then_some(instance)
    });
    counters.collect()
}

/// Makes a hidden bit of the variable that contacts know as the block's Q, and gives the block a new Q.
fn take_over_first_output(builder: &mut Builder, instance: usize) -> VariableId {
    let old = builder.ladder.instances[instance].outputs[0];
    let member = builder.ladder.variables[old].clone();
    let name = builder.unused_name("reached");
    builder.ladder.variables[old] = Variable::new(name, member.span, Type::Bool, Role::Hidden);
    builder.ladder.instances[instance].outputs[0] = builder.variable(member);
    old
}

struct BlockCall<'a> {
    instance: usize,
    preset: Option<Operand>,
    results: &'a [VariableId],
    /// EN comes first.
    inputs: Vec<Wire>,
}

impl BlockCall<'_> {
    fn add(&self, builder: &mut Builder) -> Wire {
        let Self { instance, preset, .. } = *self;
        let results = Vec::from_iter(self.results.first().copied());
        let output = builder.add(Kind::Block { instance, preset, results }, &self.inputs);
        if self.results.is_empty() {
            return output;
        }
        copy_first_result(builder, self.inputs[0], self.results);
        contact_on_the_rail(builder, builder.ladder.instances[instance].outputs[0])
    }

    /// OpenPLC's F_TRIG is silent in the first scan. An R_TRIG on the inverse is the standard's F_TRIG.
    fn detect_fall(mut self, builder: &mut Builder) -> Wire {
        builder.ladder.instances[self.instance].kind = BlockType::RTrig;
        self.inputs[1] = builder.not(self.inputs[1]);
        self.add(builder)
    }

    /// Counts with the highest preset, and compares the count with the true one.
    fn count_on(mut self, builder: &mut Builder, reached: VariableId) -> Wire {
        let count = builder.ladder.instances[self.instance].number.expect("a counter has a CV");
        let (enable, mut preset) = (self.inputs[0], self.preset.expect("a counter has a PV"));
        if preset
            .variable()
            .is_some_and(|variable| variable == count || self.results.contains(&variable))
        {
            let copy = builder.hidden("preset", preset.kind(&builder.ladder));
            builder.function(Wire::Rail, Function::Move, &[preset], [copy]);
            preset = Operand::Variable(copy);
        }
        self.preset = Some(HIGHEST_COUNT);
        // A CTUD also loads its PV.
        if let [_, _, _, reset, load] = self.inputs[..] {
            let (limit, not_reset) = (builder.hidden("limit", Type::Int), builder.not(reset));
            let loads = builder.gate(Gate::And, &[enable, load, not_reset]);
            builder.function(Wire::Rail, Function::Move, &[HIGHEST_COUNT], [limit]);
            builder.function(loads, Function::Move, &[preset], [limit]);
            self.preset = Some(Operand::Variable(limit));
        }
        self.add(builder);
        let operands = [Operand::Variable(count), preset];
        let level =
            builder.function(Wire::Rail, Function::Compare(Comparison::Ge), &operands, None);
        match enable {
            Wire::Rail => builder.coil(level, reached, Coil::Follow(Sense::Plain)),
            _ => builder.assign(enable, level, reached),
        }
        contact_on_the_rail(builder, reached)
    }
}
