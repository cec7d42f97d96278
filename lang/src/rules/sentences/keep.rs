//! Splits a rule with `KEEP` in three: one finds the candidates, one chooses, one concludes.

use super::statement::{Identifier, Keep, Method};
use super::vocabulary::Vocabulary;
use crate::Problem;
use crate::rules::syntax::{self, Clause, Expression, Form, Formula};
use crate::rules::*;

/// The clauses before and after the choice, and the rule that makes it.
pub fn split(
    clause: Clause,
    keep: &Keep,
    vocabulary: &mut Vocabulary,
    procedures: &[CustomProcedure],
) -> Result<([Clause; 2], Rule), Problem> {
    let variables = columns(&clause, keep);
    let named = || {
        keep.variables
            .iter()
            .filter_map(|name| variables.iter().position(|variable| variable.text == name.text))
            .collect()
    };
    let exclusion = match &keep.method {
        Method::OneForEach => Exclusion::AllOf(named()),
        Method::OneToOne => Exclusion::AnyOf(named()),
        Method::Custom(name) => custom(name, procedures)?,
    };
    let procedure = Procedure {
        descending: keep.order.as_ref().is_some_and(|order| order.descending),
        exclusion,
    };

    let slots: Vec<_> = variables.iter().map(|name| format!("{} = <_>", name.text)).collect();
    let number = vocabulary.relations.len();
    let [(candidates, found), (kept, chosen)] =
        [("candidate", Role::Candidates), ("choice", Role::Kept)].map(|(what, role)| {
            let name = format!("{what} {number} ({})", slots.join(", "));
            let relation = vocabulary.hidden(name.clone(), role, keep.span);
            let arguments = variables.iter().map(|name| Expression {
                form: Form::Variable(name.text.clone()),
                span: name.span,
            });
            let terms = (0..variables.len()).map(Term::Variable).collect();
            (
                Atom { relation, terms, span: keep.span },
                syntax::Atom { name, arguments: arguments.collect(), span: keep.span },
            )
        });
    let span = clause.span;
    let choice = Rule {
        head: kept,
        body: vec![Condition { test: Test::Chosen(candidates, procedure), span: keep.span }],
        variables: variables.iter().map(|name| name.text.clone()).collect(),
        span,
    };
    let before = Clause { heads: vec![found], body: clause.body, span };
    Ok(([before, Clause { heads: clause.heads, body: Formula::Atom(chosen), span }], choice))
}

/// The variables of a candidate, in the order that ranks it.
fn columns(clause: &Clause, keep: &Keep) -> Vec<Identifier> {
    let mut names: Vec<_> = keep.order.iter().map(|order| order.variable.clone()).collect();
    if let Method::Custom(_) = keep.method {
        names.extend(keep.variables.iter().cloned());
    }
    for slot in clause.heads.iter().flat_map(|head| &head.arguments) {
        names.extend(
            slot.names().into_iter().map(|text| Identifier { text: text.into(), span: slot.span }),
        );
    }
    names.extend(keep.variables.iter().cloned());
    let mut seen = std::collections::BTreeSet::new();
    names.retain(|name| seen.insert(name.text.clone()));
    names
}

fn custom(name: &Identifier, procedures: &[CustomProcedure]) -> Result<Exclusion, Problem> {
    let Some(number) = procedures.iter().position(|procedure| procedure.name == name.text) else {
        let problem = Problem::new(name.span, format!("there is no procedure `{}`", name.text));
        let names = procedures.iter().map(|procedure| procedure.name);
        return Err(problem
            .help("docs/procedures.md shows how to add one")
            .suggest(&name.text, names));
    };
    Ok(Exclusion::Custom(number, procedures[number]))
}
