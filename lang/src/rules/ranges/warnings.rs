//! Warns of conditions that the facts can never change, and of remembered numbers without a bound.

use std::collections::BTreeMap;

use super::reading::{Doubt, Finding, RuleReading};
use super::values::Values;
use super::{Ranges, Supplier, Supply};
use crate::rules::*;
use crate::source::MOST_PROBLEMS_SHOWN;
use crate::{Problem, Span};

impl Ranges<'_> {
    pub fn warnings(&self) -> Vec<Problem> {
        // A condition stands in a rule for each alternative and conclusion. One use of it is enough.
        let mut doubts = BTreeMap::<Span, Option<(usize, Doubt)>>::new();
        for rule in 0..self.program.rules.len() {
            let reading = RuleReading::of(self, rule);
            let forgetting = self.forgetting(rule, &reading);
            for Finding { span, doubt } in reading.findings.into_iter().chain(forgetting) {
                match doubt {
                    Some(doubt) => drop(doubts.entry(span).or_insert(Some((rule, doubt)))),
                    None => drop(doubts.insert(span, None)),
                }
            }
        }
        let is_hidden = |doubt: &Doubt| matches!(doubt, Doubt::Unmatched { atom, .. } if self.program.relations[atom.relation].role.is_hidden());
        let doubts = doubts.into_iter().filter_map(|(span, doubt)| Some((span, doubt?)));
        let doubts = doubts.filter(|(_, (_, doubt))| !is_hidden(doubt)).enumerate();
        let conditions = doubts.map(|(number, (span, (rule, doubt)))| {
            let help = (number < MOST_PROBLEMS_SHOWN).then(|| self.help(rule, &doubt)).flatten();
            Problem { span, message: self.message(&doubt).into(), help }
        });
        conditions.chain(self.memories.iter().filter_map(|memory| self.growth(memory))).collect()
    }

    /// Whether what the rule forgets can be in the memory.
    fn forgetting(&self, rule: usize, reading: &RuleReading) -> Option<Finding<'_>> {
        let atom = &self.program.rules[rule].head;
        let terms = reading.terms(atom);
        let is_unmatched = reading.fitting(self.forgotten_by(atom)?, &terms).is_empty();
        let doubt = is_unmatched.then_some(Doubt::Unmatched { atom, terms, is_negated: false });
        reading.conclusion().map(|_| Finding { span: atom.span, doubt })
    }

    fn forgotten_by(&self, atom: &Atom) -> Option<RelationId> {
        let memory = self.memories.iter().find(|memory| memory.forget == atom.relation);
        memory.map(|memory| memory.relation)
    }

    fn message(&self, doubt: &Doubt) -> &'static str {
        match doubt {
            Doubt::Unmatched { atom, .. } if self.forgotten_by(atom).is_some() => {
                "no remembered fact can ever match this, so nothing is forgotten"
            }
            Doubt::Unmatched { is_negated: true, .. } => {
                "no fact can ever match this condition, so its negation always holds"
            }
            Doubt::Unmatched { .. } => "no fact can ever match this condition",
            Doubt::NeverEqual { is_negated: true, .. } => {
                "no fact can ever have this value, so the two always differ"
            }
            Doubt::NeverEqual { .. } => {
                "no fact can ever have this value, so the two are never equal"
            }
            Doubt::NeverTrue => "no facts can ever satisfy this comparison",
        }
    }

    fn help(&self, rule: usize, doubt: &Doubt) -> Option<String> {
        let nearest = match doubt {
            Doubt::NeverTrue => return None,
            Doubt::NeverEqual { constant, values, .. } => {
                nearest(values, &Values::only(constant))?.value.written()
            }
            Doubt::Unmatched { atom, terms, .. } => {
                let relation = self.forgotten_by(atom).unwrap_or(atom.relation);
                let supplies = self.supplies[relation].values();
                let seen = supplies.filter(|supply| supply.groups & self.groups[rule] != 0);
                let facts = seen.map(|supply| self.nearest_fact(rule, atom, terms, supply));
                match facts.min_by(|a, b| a.distance.total_cmp(&b.distance)) {
                    Some(fact) => self.program.relations[relation].phrase(fact.value),
                    None => {
                        return Some("no input gives such facts, and no rule that can hold".into());
                    }
                }
            }
        };
        Some(format!("the nearest that can is `{nearest}`"))
    }

    fn nearest_fact(
        &self,
        rule: usize,
        atom: &Atom,
        terms: &[Option<Values>],
        supply: &Supply,
    ) -> Near<Vec<String>> {
        let mut fact = Near { value: Vec::new(), distance: 0.0 };
        for ((term, wanted), column) in atom.terms.iter().zip(terms).zip(&supply.columns) {
            let unmet = wanted.as_ref().filter(|wanted| !column.meets(wanted));
            let near = unmet.and_then(|wanted| nearest(column, wanted));
            fact.distance += near.as_ref().map_or(0.0, |near| 1.0 + near.distance);
            let names = &self.program.rules[rule].variables;
            fact.value.push(match (near, term) {
                (Some(near), _) => near.value.written(),
                (_, Term::Constant(value)) => value.written(),
                (_, Term::Variable(variable)) if !names[*variable].is_empty() => {
                    names[*variable].clone()
                }
                _ => "_".into(),
            });
        }
        fact
    }

    fn growth(&self, memory: &Memory) -> Option<Problem> {
        let is_unbounded = |supply: &Supply| {
            supply
                .columns
                .iter()
                .filter_map(Values::interval)
                .any(|interval| !interval.is_bounded())
        };
        let growing = self.supplies[memory.remember].iter().filter_map(|supplied| match supplied {
            (&Supplier::Rule(rule), supply) if is_unbounded(supply) => {
                Some(&self.program.rules[rule])
            }
            _ => None,
        });
        let only_copies =
            |rule: &&Rule| !rule.body.iter().any(|condition| condition.test.computes());
        let problem = Problem::new(
            growing.min_by_key(only_copies)?.head.span,
            "this remembered number can grow without bound, and a number out of range is a fault",
        );
        Some(problem.help("bound it with a comparison, and say what happens at the bound"))
    }
}

struct Near<T> {
    value: T,
    /// For one value, from 0 up to 1.
    distance: f64,
}

/// The one of the `possible` values that is most like one of the `wanted`.
fn nearest(possible: &Values, wanted: &Values) -> Option<Near<Value>> {
    let (possible, wanted) = (samples(possible), samples(wanted));
    let pairs = possible.iter().flat_map(|value| wanted.iter().map(move |other| (value, other)));
    let candidates =
        pairs.map(|(value, other)| Near { value: value.clone(), distance: distance(value, other) });
    candidates.min_by(|a, b| a.distance.total_cmp(&b.distance))
}

/// Of an interval, only its ends can be nearest to what is outside it.
fn samples(values: &Values) -> Vec<Value> {
    match values {
        Values::Listed(values) => values.iter().cloned().collect(),
        Values::Between(interval) => [interval.least, interval.greatest]
            .map(|end| Value::Number(end.clamp(i32::MIN.into(), i32::MAX.into()) as i32))
            .into(),
        Values::AnySymbol => Vec::new(),
    }
}

fn distance(a: &Value, b: &Value) -> f64 {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => 1.0 - 1.0 / (1.0 + f64::from(a.abs_diff(*b))),
        _ => {
            let [a, b] = [a, b].map(|value| value.to_string().to_lowercase());
            1.0 - strsim::normalized_damerau_levenshtein(&a, &b)
        }
    }
}
