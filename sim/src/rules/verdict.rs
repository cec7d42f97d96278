//! Compares what the hardware decided with what the program means.

use rulefab_compile::rules::{CompiledDatalog, Encoding, Revision};
use rulefab_hdl::rules::Fault;
use rulefab_lang::Problem;
use rulefab_lang::rules::{Facts, Program, Relation, Row, facts};
use rulefab_model::rules::{Survey, evaluate, survey};

use super::limits::{Limits, is_same};
use super::{Decision, faults};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The output relations, as both the hardware and the model have them.
    Matches(Facts),
    /// A fault that both have.
    SameFault(Problem),
    /// A fault that follows from the hardware's sizes, or from the model's limits.
    Fault(Problem),
    Mismatch(Problem),
}

impl Verdict {
    pub fn matches_model(&self) -> bool {
        matches!(self, Verdict::Matches(_) | Verdict::SameFault(_))
    }

    pub fn into_results(self) -> Result<Facts, Problem> {
        match self {
            Verdict::Matches(results) => Ok(results),
            Verdict::SameFault(problem) | Verdict::Fault(problem) | Verdict::Mismatch(problem) => {
                Err(problem)
            }
        }
    }
}

pub fn judge(
    program: &Program,
    compiled: &CompiledDatalog,
    inputs: &Facts,
    decision: &Decision,
) -> Verdict {
    let survey = survey(program, inputs, compiled.sizes.value_bits);
    if decision.fault != Fault::None {
        return judge_fault(program, compiled, inputs, decision, &survey);
    }
    if let Some(&rule) = survey.overflowed.first() {
        return Verdict::Mismatch(faults::mismatch(rule, faults::MISSED_OVERFLOW));
    }
    if let Some(fault) = survey.unsettled {
        return Verdict::Fault(fault.problem());
    }
    let expected = survey.facts;
    let found = match decode(program, compiled, decision) {
        Ok(found) => found,
        Err(problem) => return Verdict::Mismatch(problem),
    };
    for (id, relation) in
        program.relations.iter().enumerate().filter(|(_, relation)| !relation.outputs.is_empty())
    {
        let extra = found[id].difference(&expected[id]).map(|row| (row, "hardware", "model"));
        let missing = expected[id].difference(&found[id]).map(|row| (row, "model", "hardware"));
        let differences: Vec<_> = extra.chain(missing).collect();
        if let Some((row, has, lacks)) = differences.first() {
            let what = format!("the {has} has {} and the {lacks} does not", relation.fact(row));
            let count = format!(
                "`{}` differs in {} facts after {} cycles",
                relation.name,
                differences.len(),
                decision.cycles
            );
            return Verdict::Mismatch(mismatch(relation, &format!("{what}; {count}")));
        }
    }
    Verdict::Matches(found)
}

fn judge_fault(
    program: &Program,
    compiled: &CompiledDatalog,
    inputs: &Facts,
    &Decision { fault, fault_instruction, .. }: &Decision,
    survey: &Survey,
) -> Verdict {
    let CompiledDatalog { sizes, storage, origins, revision, .. } = compiled;
    let origin = origins.get(fault_instruction).copied().unwrap_or_default();
    let problem = faults::of_engine(program, sizes, fault, origin);
    let is_explained = Limits { program, sizes, storage }.explain(fault, origin, survey)
        || (fault, *revision) == (Fault::OutOfRange, Revision::First);
    match fault {
        _ if !is_explained => {
            Verdict::Mismatch(faults::mismatch(problem.span, &faults::unexplained(&problem)))
        }
        Fault::OutOfRange | Fault::Unsettled
            if evaluate(program, inputs).is_err_and(|in_model| is_same(fault, in_model)) =>
        {
            Verdict::SameFault(problem)
        }
        _ => Verdict::Fault(problem),
    }
}

fn decode(
    program: &Program,
    compiled: &CompiledDatalog,
    decision: &Decision,
) -> Result<Facts, Problem> {
    let mut found = facts::none(program);
    for beat in &decision.results {
        let unknown = || {
            Problem::new(
                Default::default(),
                format!("mismatch: no output has the number {}", beat.relation),
            )
        };
        let id = *compiled.outputs.get(beat.relation as usize).ok_or_else(unknown)?;
        let relation = &program.relations[id];
        let values = relation.columns.iter().zip(&beat.values).map(|(kind, bits)| {
            compiled.encoding.value(Encoding::from_bits(*bits, compiled.sizes.value_bits), *kind)
        });
        let row = values
            .collect::<Option<Row>>()
            .ok_or_else(|| mismatch(relation, "the hardware has an unknown symbol"))?;
        if let Some(row) = found[id].replace(row) {
            return Err(mismatch(
                relation,
                &format!("the hardware has {} twice", relation.fact(&row)),
            ));
        }
    }
    Ok(found)
}

fn mismatch(relation: &Relation, what: &str) -> Problem {
    faults::mismatch(relation.span, what)
}
