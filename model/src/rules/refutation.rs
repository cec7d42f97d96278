//! Why a fact does not hold.

use rulefab_lang::rules::*;

use super::explain::{Explanation, leaf, listed, values};
use super::search::{Bindings, Extended};
use super::{Fault, Knowledge};

/// A rule may fail for many bindings; these are enough to see why.
const FAILURES_SHOWN: usize = 4;

impl Knowledge<'_> {
    /// For each rule that could conclude `atom`, the furthest condition that it reaches.
    pub(super) fn failures(
        &self,
        atom: &Atom,
        bindings: &Bindings,
    ) -> Result<Vec<Explanation>, Fault> {
        let mut failures = Vec::new();
        for (rule, start) in self.candidates(atom, bindings) {
            let mut reached = vec![start];
            for condition in &rule.body {
                let mut next = Vec::new();
                for bindings in &reached {
                    self.search().each(
                        std::slice::from_ref(condition),
                        bindings,
                        &mut |extended| {
                            next.push(extended.to_vec());
                            Ok(())
                        },
                    )?;
                }
                if next.is_empty() {
                    failures.extend(self.failure(rule, condition, &reached)?);
                    break;
                }
                reached = next;
            }
        }
        if failures.is_empty() {
            failures.push(leaf("it is not given, and no rule in use concludes it".into()));
        }
        Ok(failures)
    }

    fn failure(
        &self,
        rule: &Rule,
        condition: &Condition,
        reached: &[Extended],
    ) -> Result<Vec<Explanation>, Fault> {
        let mut because = Vec::new();
        match &condition.test {
            // The user wrote one rule, so its hidden parts speak for it.
            Test::Present(atom) if self.program.relations[atom.relation].role == Role::Kept => {
                return self.failures(atom, &reached[0]);
            }
            Test::Chosen(atom, _) if self.rows(atom, &reached[0])?.is_empty() => {
                return self.failures(atom, &reached[0]);
            }
            Test::Chosen(..) => {
                let kept = self.rows(&rule.head, &vec![None; rule.variables.len()])?;
                because.extend(
                    kept.iter()
                        .map(|row| leaf(format!("it kept {}", listed(&rule.variables, row)))),
                );
            }
            _ => {
                for bindings in reached.iter().take(FAILURES_SHOWN) {
                    because.push(leaf(self.why_not(rule, condition, bindings)?));
                }
                let more = reached.len().saturating_sub(FAILURES_SHOWN);
                because.extend(
                    (more > 0).then(|| leaf(format!("and so for {more} more combinations"))),
                );
                because.dedup();
            }
        }
        let (line, written) = (self.program.source.line(rule.span), self.written(condition));
        let not = if matches!(condition.test, Test::Absent(_)) { "not " } else { "" };
        Ok(vec![Explanation {
            text: format!("the rule at line {line} fails at: {not}{written}"),
            because,
        }])
    }

    fn why_not(
        &self,
        rule: &Rule,
        condition: &Condition,
        bindings: &Bindings,
    ) -> Result<String, Fault> {
        Ok(match &condition.test {
            Test::Present(atom) => {
                format!("there is no fact: {}", self.filled(atom, bindings, &rule.variables))
            }
            Test::Absent(atom) => {
                format!(
                    "there is the fact: {}",
                    self.program.relations[atom.relation].fact(&self.rows(atom, bindings)?[0])
                )
            }
            Test::Aggregate(_) => {
                format!("it has no facts to range over{}", values(rule, condition, bindings))
            }
            _ => format!("it is false{}", values(rule, condition, bindings)),
        })
    }
}
