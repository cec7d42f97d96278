//! Picks the sizes of a controller: for the worst that can happen, if the block RAM allows.

use anyhow::Result;
use rulefab_hdl::board::block_rams_of_rules;
use rulefab_hdl::rules::Sizes;
use rulefab_hdl::rules::controller::{ControllerSizes, NumericSignal, RouteKind};
use rulefab_lang::Signal;
use rulefab_lang::rules::{Operator, RelationId};

use super::abstract_domain::RelationBound;
use super::layout::TableLayout;
use crate::rules::assemble::Assembly;
use crate::rules::indexes::Fill;
use crate::rules::plan::{Action, Plan};
use crate::rules::profiling::ProfilingRun;
use crate::rules::sizing::{Demand, Sizer, pick};
use crate::rules::{Options, Size};

const QUEUE: usize = 4;
/// A bound above this is most likely far from the truth, and not worth its simulation.
const MOST_ROWS_FOR_CERTAINTY: usize = 1 << 14;
/// What a block RAM holds anyway.
const COMMANDS_WITHOUT_CERTAINTY: usize = 255;
const FEWEST_BITS_FOR_ARITHMETIC: usize = 16;
const BITS_FOR_SUMS: usize = 4;

pub struct ChosenSizes {
    pub sizes: ControllerSizes,
    pub assembly: Assembly,
    pub never_fills: bool,
}

pub fn choose(
    layout: &TableLayout,
    bounds: &[Vec<RelationBound>],
    profiling_runs: &[ProfilingRun],
    options: &Options,
) -> Result<ChosenSizes> {
    let TableLayout { lowered, indexes, .. } = layout;
    let fills =
        bounds.iter().map(|group| indexes.fill(group.iter().map(|bound| bound.rows() as usize)));
    let certain = fills.fold(Fill::default(), Fill::max);
    let profiled = profiling_runs
        .iter()
        .map(|run| indexes.fill(run.rows.iter().map(Vec::len)))
        .fold(Fill::default(), Fill::max);
    let given_bits = layout.encoding.range.signed_bits();
    let computed_bits = profiling_runs.iter().map(|run| run.range.signed_bits()).max().unwrap_or(0);
    let typical_bits = typical_bits(layout.plans, given_bits).max(computed_bits).min(32);
    let demand = |(fill, bits)| Demand {
        given_bits,
        computed_bits,
        fixed_bits: Some(bits),
        fill,
        least_fill: before_the_trigger(layout),
        rounds: profiling_runs.iter().map(|run| run.round_limit).min().unwrap_or(1),
    };
    let fills =
        (certain.rows <= MOST_ROWS_FOR_CERTAINTY).then_some(certain).into_iter().chain([profiled]);
    let mut widths = vec![typical_bits.max(layout.controller.bits_of_results), typical_bits];
    widths.dedup();
    let demands = widths.into_iter().flat_map(|bits| fills.clone().map(move |fill| (fill, bits)));
    let demands: Vec<_> = demands.map(demand).collect();

    let most_commands = most_commands(layout, bounds);
    let around = shell(layout, most_commands, options)?;
    let sizer = Sizer {
        program: &lowered.program,
        indexes,
        options,
        assemble: &|bits| layout.assemble(bits),
    };
    let (engine, assembly) =
        sizer.choose(&demands, |engine| block_rams_of_rules(&around(engine), true))?;
    let sizes = around(&engine);
    let never_fills = certain.rows <= engine.rows
        && certain.facts <= engine.facts
        && most_commands <= sizes.commands;
    Ok(ChosenSizes { sizes, assembly, never_fills })
}

/// Room for edits, and what a controller gets if its widest results do not fit the block RAM. Values
/// that are only passed on need no headroom.
fn typical_bits(plans: &[Plan], given_bits: usize) -> usize {
    let operators: Vec<_> = plans
        .iter()
        .flat_map(Plan::routines)
        .flat_map(|routine| &routine.actions)
        .flat_map(Action::operators)
        .collect();
    match (operators.is_empty(), operators.contains(&Operator::Multiply)) {
        (true, _) => given_bits,
        (false, false) => (given_bits + BITS_FOR_SUMS).max(FEWEST_BITS_FOR_ARITHMETIC),
        (false, true) => (2 * given_bits).max(FEWEST_BITS_FOR_ARITHMETIC),
    }
}

/// The memories and the constant facts must fit, or the controller would never be ready.
fn before_the_trigger(layout: &TableLayout) -> Fill {
    let mut sizes = vec![0; layout.lowered.program.relations.len()];
    for memory in &layout.controller.memories {
        sizes[memory.relation] = memory.capacity;
    }
    for fact in &layout.constants.facts {
        sizes[fact.relation] += 1;
    }
    layout.indexes.fill(sizes)
}

/// The most rows that the command table can get at once.
fn most_commands(
    TableLayout { lowered, .. }: &TableLayout,
    bounds: &[Vec<RelationBound>],
) -> usize {
    let row_counts = lowered.groups.iter().zip(bounds).flat_map(|(group, bounds)| {
        let numeric = group
            .reports
            .iter()
            .filter(|report| lowered.routes[report.route].route.kind == RouteKind::Numeric);
        let commands = numeric.map(|report| bounds[report.pattern.relation].rows()).sum();
        lowered.choices.iter().map(|choice| bounds[choice.candidates].rows()).chain([commands])
    });
    row_counts.max().unwrap_or(0) as usize
}

/// The sizes of the controller around an engine.
fn shell<'a>(
    layout: &'a TableLayout,
    most_commands: usize,
    options: &Options,
) -> Result<impl Fn(&Sizes) -> ControllerSizes + 'a> {
    let TableLayout { controller, lowered, .. } = layout;
    let arity = |relation: RelationId| lowered.program.relations[relation].columns.len();
    let numeric = |signal: &Signal, values| {
        signal.width.map(|width| NumericSignal { bits: width.bits, signed: width.signed, values })
    };
    let numeric_inputs: Vec<_> =
        lowered.inputs.iter().filter_map(|&id| numeric(&controller.inputs[id].signal, 1)).collect();
    let outputs = lowered.numeric.iter().map(|&id| &controller.outputs[id]);
    let numeric_outputs: Vec<_> = outputs
        .filter_map(|output| numeric(&output.signal, output.command.variables().count()))
        .collect();

    let rows = numeric_outputs
        .iter()
        .map(|signal| signal.values)
        .chain(lowered.choices.iter().map(|choice| arity(choice.kept).max(1)));
    let command_arity = rows.max().unwrap_or(0);
    let preferred = if most_commands <= MOST_ROWS_FOR_CERTAINTY {
        most_commands
    } else {
        COMMANDS_WITHOUT_CERTAINTY
    };
    let commands = if command_arity == 0 {
        0
    } else {
        pick(options, Size::Commands, 1, (preferred + 1).next_power_of_two() - 1)?
    };
    let queue = pick(options, Size::Queue, 1, QUEUE)?;
    let hold = pick(options, Size::Hold, 1, 1)?;
    let numbers = lowered.routes.iter().map(|placed| placed.route.number);
    let largest_number =
        numbers.chain([lowered.on_off.len(), lowered.numeric.len()]).max().unwrap_or(0);
    let memory_arity =
        controller.memories.iter().map(|memory| arity(memory.relation)).max().unwrap_or(0);
    Ok(move |engine: &Sizes| ControllerSizes {
        engine: engine.clone(),
        numeric_inputs: numeric_inputs.clone(),
        on_off_inputs: controller.inputs.len() - numeric_inputs.len() - controller.groups.len(),
        groups: controller.groups.len(),
        numeric_outputs: numeric_outputs.clone(),
        on_off_outputs: lowered.on_off.len(),
        queue,
        hold,
        commands,
        command_arity,
        memory: controller.memories.iter().map(|memory| memory.capacity).sum(),
        memory_arity,
        routes: lowered.routes.len().max(1),
        largest_number,
        entry_bits: layout.entries.bits,
        first_input_entry: layout.entries.first_input,
    })
}
