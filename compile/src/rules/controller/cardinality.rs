//! Cardinality bounds: how many facts each relation of each group can hold, for any inputs and any
//! memory. They come from abstract interpretation of the plans, repeated until a fixed point.

use rulefab_lang::rules::Exclusion;

use super::abstract_domain::{COUNTLESS, Domain, RelationBound, Source, combinations};
use super::abstract_interpreter::interpret;
use super::layout::TableLayout;
use crate::rules::plan::{Choice, Plan, Stage, WrittenFact};

/// For each group, the bound of each relation at the end of a decision.
pub fn bounds_by_group(layout: &TableLayout) -> Vec<Vec<RelationBound>> {
    let memories = &layout.controller.memories;
    let relations = &layout.lowered.program.relations;
    let mut remembered: Vec<_> = memories
        .iter()
        .map(|memory| RelationBound::empty(relations[memory.relation].columns.len()).columns)
        .collect();
    loop {
        let bounds: Vec<_> =
            layout.plans.iter().map(|plan| decision(layout, plan, &remembered)).collect();
        let before = remembered.clone();
        for (memory, columns) in memories.iter().zip(&mut remembered) {
            for (column, domain) in columns.iter_mut().enumerate() {
                for group in &bounds {
                    domain.include(&group[memory.remember].columns[column]);
                }
                // An input has a new value in each decision, so only the capacity bounds those.
                if !domain.is_known() {
                    *domain = Domain::unknown(
                        Source::Memory { relation: memory.relation, column },
                        memory.capacity as u64,
                    );
                }
            }
        }
        if remembered == before {
            return bounds;
        }
    }
}

fn decision(layout: &TableLayout, plan: &Plan, remembered: &[Vec<Domain>]) -> Vec<RelationBound> {
    let relations = &layout.lowered.program.relations;
    let mut bounds: Vec<_> =
        relations.iter().map(|relation| RelationBound::empty(relation.columns.len())).collect();
    for (memory, columns) in layout.controller.memories.iter().zip(remembered) {
        bounds[memory.relation].add(memory.capacity as u64, columns);
    }
    for (input, fact) in layout.input_facts().enumerate() {
        let Some(fact) = fact else { continue };
        let domain = |term| {
            layout.constant(term).map_or(Domain::unknown(Source::Input(input), 1), Domain::only)
        };
        bounds[fact.relation].add(1, &fact.terms.iter().map(domain).collect::<Vec<_>>());
    }
    for WrittenFact { relation, values } in layout.constants.facts.iter().chain(&plan.facts) {
        bounds[*relation].add(1, &values.iter().copied().map(Domain::only).collect::<Vec<_>>());
    }
    for stage in &plan.stages {
        for choice in &stage.choices {
            choose(choice, &mut bounds);
        }
        let mut before = Vec::new();
        while bounds != before {
            before.clone_from(&bounds);
            conclude(stage, &mut bounds);
            if !stage.repeats {
                break;
            }
        }
    }
    bounds
}

fn choose(choice: &Choice, bounds: &mut [RelationBound]) {
    let candidates = bounds[choice.candidates].clone();
    let domains = |columns: &[usize]| {
        columns.iter().map(|&column| &candidates.columns[column]).collect::<Vec<_>>()
    };
    let most = match &choice.procedure.exclusion {
        Exclusion::AllOf(columns) => combinations(domains(columns)),
        Exclusion::AnyOf(columns) => {
            domains(columns).into_iter().map(Domain::size).min().unwrap_or(COUNTLESS)
        }
        Exclusion::Custom(..) => COUNTLESS,
    };
    bounds[choice.kept].add(most.min(candidates.rows()), &candidates.columns);
}

fn conclude(stage: &Stage, bounds: &mut [RelationBound]) {
    for (number, routine) in stage.routines.iter().enumerate() {
        let bound = interpret(routine, number, bounds, stage.repeats);
        match stage.repeats {
            true => bounds[routine.conclusion].add_any_of(&bound.values),
            false => bounds[routine.conclusion]
                .add(bound.threads.saturating_mul(bound.conclusions), &bound.values),
        }
    }
}
