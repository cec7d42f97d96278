//! Bounds every relation of every group, for any inputs and any memory.

use rulefab_lang::rules::Exclusion;

use super::abstract_domain::{COUNTLESS, Domain, Extent, Source, combinations};
use super::abstract_interpreter::walk;
use super::layout::Layout;
use crate::rules::plan::{Choice, Plan, Stage};

/// For each group, the extent of each relation at the end of a decision.
pub fn extents(layout: &Layout) -> Vec<Vec<Extent>> {
    let memories = &layout.controller.memories;
    let relations = &layout.lowered.program.relations;
    let mut remembered: Vec<_> = memories
        .iter()
        .map(|it| Extent::empty(relations[it.relation].columns.len()).columns)
        .collect();
    loop {
        let extents: Vec<_> =
            layout.plans.iter().map(|plan| decision(layout, plan, &remembered)).collect();
        let before = remembered.clone();
        for (memory, columns) in memories.iter().zip(&mut remembered) {
            for (column, domain) in columns.iter_mut().enumerate() {
                extents
                    .iter()
                    .for_each(|group| domain.include(&group[memory.remember].columns[column]));
                // A line has a new value in each decision, so only the capacity bounds those.
                if !domain.is_known() {
                    *domain = Domain::unknown(
                        Source::Memory { relation: memory.relation, column },
                        memory.capacity as u64,
                    );
                }
            }
        }
        if remembered == before {
            return extents;
        }
    }
}

fn decision(layout: &Layout, plan: &Plan, remembered: &[Vec<Domain>]) -> Vec<Extent> {
    let relations = &layout.lowered.program.relations;
    let mut extents: Vec<_> =
        relations.iter().map(|relation| Extent::empty(relation.columns.len())).collect();
    for (memory, columns) in layout.controller.memories.iter().zip(remembered) {
        extents[memory.relation].add(memory.capacity as u64, columns);
    }
    for (line, fact) in layout.input_facts().enumerate() {
        let Some(fact) = fact else { continue };
        let domain = |term| {
            layout.constant(term).map_or(Domain::unknown(Source::Line(line), 1), Domain::only)
        };
        extents[fact.relation].add(1, &fact.terms.iter().map(domain).collect::<Vec<_>>());
    }
    for (relation, values) in layout.constants.facts.iter().chain(&plan.facts) {
        extents[*relation].add(1, &values.iter().copied().map(Domain::only).collect::<Vec<_>>());
    }
    for stage in &plan.stages {
        stage.choices.iter().for_each(|choice| choose(choice, &mut extents));
        let mut before = Vec::new();
        while extents != before {
            before.clone_from(&extents);
            conclude(stage, &mut extents);
            if !stage.repeats {
                break;
            }
        }
    }
    extents
}

fn choose(choice: &Choice, extents: &mut [Extent]) {
    let candidates = extents[choice.candidates].clone();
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
    extents[choice.kept].add(most.min(candidates.rows()), &candidates.columns);
}

fn conclude(stage: &Stage, extents: &mut [Extent]) {
    for (number, routine) in stage.routines.iter().enumerate() {
        let walk = walk(routine, number, extents, stage.repeats);
        match stage.repeats {
            true => extents[routine.conclusion].add_any_of(&walk.values),
            false => extents[routine.conclusion]
                .add(walk.threads.saturating_mul(walk.conclusions), &walk.values),
        }
    }
}
