//! Times the workloads as CLIPS rules.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use rulefab_lang::rules::{Atom, Comparison, Expression, Program, Rule, Term, Test};
use rulefab_synth::Tool;

use crate::workload::{RUNS, Rows, Workload};

const CLIPS: Tool = Tool::new("clips", "clips");

/// The best time of a decision, and its facts.
pub fn measure(workload: &Workload) -> Result<(Duration, Vec<Rows>)> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("bench.clp"), script(workload)?)?;
    let printed = CLIPS.run(folder.path(), &["-f2", "bench.clp"])?;

    let best = printed.lines().find_map(|line| line.strip_prefix("best "));
    let seconds =
        best.with_context(|| format!("CLIPS printed no time:\n{printed}"))?.trim().parse()?;
    let mut facts = vec![Rows::new(); workload.facts.len()];
    for fact in printed.lines().filter_map(|line| line.split_once("(r")?.1.strip_suffix(')')) {
        let numbers = fact.split(' ').map(str::parse).collect::<Result<Vec<i32>, _>>()?;
        facts[numbers[0] as usize].push(numbers[1..].to_vec());
    }
    Ok((Duration::from_secs_f64(seconds), facts))
}

fn script(Workload { program, facts, .. }: &Workload) -> Result<String> {
    let strata = strata(program);
    let mut text = String::new();
    for (number, rule) in program.rules.iter().enumerate() {
        let salience = -strata[rule.head.relation];
        let (conditions, head) = (conditions(rule)?, pattern(&rule.head));
        text += &format!(
            "(defrule rule{number} (declare (salience {salience})) {conditions} => (assert {head}))\n"
        );
    }
    let mut asserts = String::new();
    for (relation, rows) in facts.iter().enumerate() {
        for row in rows {
            asserts += &format!(
                "(assert (r{relation}{}))",
                row.iter().map(|value| format!(" {value}")).collect::<String>()
            );
        }
    }
    Ok(format!(
        r#"{text}(deffunction measure ()
            (bind ?best 1000.0)
            (loop-for-count {RUNS} (reset) (bind ?start (time)) {asserts} (run) (bind ?best (min ?best (- (time) ?start))))
            (printout t crlf "best " ?best crlf))
        (measure)
        (facts)
        (exit)
        "#
    ))
}

/// A rule must not fire before those that fill a relation which it negates.
fn strata(program: &Program) -> Vec<i32> {
    let mut strata = vec![0; program.relations.len()];
    for _ in &program.relations {
        for rule in &program.rules {
            for condition in &rule.body {
                let gap = i32::from(matches!(condition.test, Test::Absent(_)));
                let after = condition
                    .test
                    .atoms()
                    .map(|atom| strata[atom.relation] + gap)
                    .max()
                    .unwrap_or(0);
                strata[rule.head.relation] = strata[rule.head.relation].max(after);
            }
        }
    }
    strata
}

fn conditions(rule: &Rule) -> Result<String> {
    let patterns = rule.body.iter().map(|condition| {
        Ok(match &condition.test {
            Test::Present(atom) => pattern(atom),
            Test::Absent(atom) => format!("(not {})", pattern(atom)),
            Test::Compare(
                Expression::Variable(left),
                Comparison::Less,
                Expression::Variable(right),
            ) => {
                format!("(test (< ?v{left} ?v{right}))")
            }
            Test::Compare(
                Expression::Variable(left),
                Comparison::AtMost,
                Expression::Variable(right),
            ) => {
                format!("(test (<= ?v{left} ?v{right}))")
            }
            other => bail!("the benchmark cannot translate {other:?}"),
        })
    });
    patterns.collect()
}

fn pattern(atom: &Atom) -> String {
    let terms = atom.terms.iter().map(|term| match term {
        Term::Variable(variable) => format!(" ?v{variable}"),
        Term::Constant(value) => format!(" {value}"),
        Term::Any => " ?".into(),
    });
    format!("(r{}{})", atom.relation, terms.collect::<String>())
}
