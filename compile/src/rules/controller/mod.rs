//! Compiles a rule controller. Its signals and memories bound its facts, so it needs no sample.

mod abstract_domain;
mod abstract_interpreter;
mod cardinality;
mod layout;
mod lowering;
mod room;
mod sizing;
mod worst_case;

pub use worst_case::WorstCase;

use anyhow::Result;
use rulefab_hdl::rules::controller::{ControllerBlueprint, ControllerSizes};
use rulefab_lang::Span;
use rulefab_lang::rules::{Controller, Program, RelationId, Term, Value, facts};

use super::indexes::Indexes;
use super::plan::{Plan, Rows};
use super::profiling::profile;
use super::statistics::Statistics;
use super::{Encoding, Options, Origin, Storage, stratification};
use crate::PortName;
use layout::{Entries, TableLayout};
use lowering::Lowered;

#[derive(Clone, Debug)]
pub struct CompiledController {
    pub blueprint: ControllerBlueprint,
    /// The user's program, and the rules that carry out its memories and output maps.
    pub program: Program,
    /// For each group, the rules of that program that its decisions run.
    pub rules: Vec<Vec<usize>>,
    /// For each relation of that program.
    pub storage: Vec<Storage>,
    /// Each set of relations whose facts are in the command table together.
    pub tabled: Vec<Vec<RelationId>>,
    /// What each join instruction belongs to, and the place that each route stands for.
    pub origins: Vec<Origin>,
    pub route_spans: Vec<Span>,
    /// The user's inputs and outputs, in the hardware's order.
    pub inputs: Vec<usize>,
    pub on_off: Vec<usize>,
    pub numeric: Vec<usize>,
    /// For each group.
    pub worst_cases: Vec<WorstCase>,
    /// Whether the tables hold whatever the inputs and the memories can lead to.
    pub never_fills: bool,
}

impl CompiledController {
    /// Each port of the hardware that is a signal, and the user's name for it.
    pub fn port_names(&self, controller: &Controller) -> Vec<PortName> {
        let output = |id: &usize| &controller.outputs[*id].signal;
        let ports: [(_, Vec<_>); 4] = [
            (
                "inputs",
                self.inputs.iter().map(|&id| controller.inputs[id].signal.name.clone()).collect(),
            ),
            ("on_off", self.on_off.iter().map(|id| output(id).name.clone()).collect()),
            ("numeric", self.numeric.iter().map(|id| output(id).name.clone()).collect()),
            ("strobes", self.numeric.iter().map(|id| output(id).strobe_name()).collect()),
        ];
        let named = ports.into_iter().flat_map(|(port, names)| {
            names
                .into_iter()
                .enumerate()
                .map(move |(at, signal)| PortName { port: format!("{port}${at}"), signal })
        });
        named.collect()
    }
}

pub fn compile_controller(
    controller: &Controller,
    options: &Options,
) -> Result<CompiledController> {
    compile_within(controller, options, None)
}

/// `fixed` has the sizes of a design that it is to be loaded into.
pub(crate) fn compile_within(
    controller: &Controller,
    options: &Options,
    fixed: Option<&ControllerSizes>,
) -> Result<CompiledController> {
    let options = &fixed.map_or_else(|| options.clone(), |fixed| room::options_for(fixed, options));
    options.validate()?;
    let lowered = Lowered::new(controller);
    let program = &lowered.program;
    let encoding = Encoding::new(program, &signal_values(controller));
    let plan = |rules: &[usize], statistics: &Statistics| {
        stratification::plan(program, rules, &encoding, statistics, None, options.revision)
    };

    // Join orders and indexes are chosen for the busiest inputs: every signal on.
    let constants = plan(&lowered.constants, &Statistics::new(&encoding.sample(program, None)));
    let mut given = encoding.sample(program, Some(&all_inputs_on(controller, program)));
    for fact in &constants.facts {
        given[fact.relation].push(fact.values.clone());
    }
    let profiling_runs = lowered
        .groups
        .iter()
        .map(|group| profile(&plan(&group.rules, &Statistics::new(&given)), &given, options));
    let profiling_runs: Vec<_> = profiling_runs.collect();
    let largest = |relation: usize| {
        profiling_runs.iter().map(|run| &run.rows[relation]).max_by_key(|rows| rows.len()).cloned()
    };
    let sample: Vec<Rows> =
        (0..given.len()).map(|relation| largest(relation).unwrap_or_default()).collect();
    let statistics = Statistics::new(&sample);
    let plans: Vec<Plan> =
        lowered.groups.iter().map(|group| plan(&group.rules, &statistics)).collect();

    let reported = lowered
        .groups
        .iter()
        .flat_map(|group| &group.reports)
        .map(|report| report.pattern.relation);
    let reported: Vec<_> =
        reported.chain(lowered.choices.iter().map(|choice| choice.candidates)).collect();
    let indexes = Indexes::choose(program, &plans, &reported, &statistics, options)?;
    let layout = TableLayout {
        controller,
        lowered: &lowered,
        encoding: &encoding,
        indexes: &indexes,
        constants: &constants,
        plans: &plans,
        entries: Entries::choose(controller, &lowered, &indexes, fixed)?,
    };
    let bounds = cardinality::bounds_by_group(&layout);
    let sizing::ChosenSizes { mut sizes, assembly, never_fills } =
        sizing::choose(&layout, &bounds, &profiling_runs, options)?;
    match fixed {
        Some(fixed) => room::fit(&mut sizes, fixed)?,
        None => room::add_headroom(&mut sizes, options),
    }
    let worst_cases = worst_case::worst_cases(&layout, &sizes, &bounds);

    let rules = lowered.groups.iter().map(|group| [&lowered.constants[..], &group.rules].concat());
    let rules = rules.collect();
    let storage = indexes.storage(&plans);
    let tabled = lowered.tabled();
    let Lowered { program, routes, inputs, on_off, numeric, .. } = lowered;
    let (routes, route_spans) =
        routes.into_iter().map(|placed| (placed.route, placed.span)).unzip();
    Ok(CompiledController {
        blueprint: ControllerBlueprint {
            sizes,
            image: assembly.image,
            routes,
            procedures: options.procedures.clone(),
        },
        program,
        rules,
        storage,
        tabled,
        origins: assembly.origins,
        route_spans,
        inputs,
        on_off,
        numeric,
        worst_cases,
        never_fills,
    })
}

/// The constants in the sentences of the signals, and the ends of each signal's range.
fn signal_values(controller: &Controller) -> Vec<Value> {
    let facts = controller.inputs.iter().filter_map(|input| input.fact.as_ref());
    let terms = facts
        .chain(controller.outputs.iter().map(|output| &output.command))
        .flat_map(|atom| &atom.terms);
    let constants =
        terms.filter_map(
            |term| if let Term::Constant(value) = term { Some(value.clone()) } else { None },
        );
    let signals = controller
        .input_signals()
        .into_iter()
        .chain(controller.outputs.iter().map(|output| &output.signal));
    constants
        .chain(
            signals
                .flat_map(|signal| [*signal.range().start(), *signal.range().end()])
                .map(Value::Number),
        )
        .collect()
}

fn all_inputs_on(controller: &Controller, program: &Program) -> facts::Facts {
    let mut facts = facts::none(program);
    for fact in controller.inputs.iter().filter_map(|input| input.fact.as_ref()) {
        let value = |term: &Term| {
            if let Term::Constant(value) = term { value.clone() } else { Value::Number(1) }
        };
        facts[fact.relation].insert(fact.terms.iter().map(value).collect());
    }
    facts
}
