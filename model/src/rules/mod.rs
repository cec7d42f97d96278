//! The meaning of a rule program: the least set of facts that its rules leave unchanged.

mod search;
mod store;

use rulefab_lang::rules::{Facts, Program, Row, Rule, Test};
use rulefab_lang::{Problem, Span};

use search::Search;
use store::Store;

/// Past this many derived facts, a program is taken never to settle.
const MOST_FACTS: usize = 1 << 20;

/// Why a program has no result, and the place in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    OutOfRange(Span),
    NeverSettles(Span),
}

impl Fault {
    pub fn problem(self) -> Problem {
        match self {
            Fault::OutOfRange(span) => {
                Problem::new(span, "number out of range: this needs more than 32 bits")
            }
            Fault::NeverSettles(span) => {
                Problem::new(span, "this rule does not settle within the model's limits")
                    .help("bound its recursion with a comparison")
            }
        }
    }
}

/// All facts that follow from `inputs`, and those too.
pub fn evaluate(program: &Program, inputs: &Facts) -> Result<Facts, Fault> {
    let mut store = Store::new(inputs);
    let most = store.total() + MOST_FACTS;
    for rules in strata(program) {
        // Each round uses only combinations that hold a fact of the round before.
        let mut old: Option<Vec<usize>> = None;
        while old != Some(store.sizes()) {
            let sizes = store.sizes();
            for rule in &rules {
                apply(rule, &mut store, old.as_deref(), most)?;
            }
            old = Some(sizes);
        }
    }
    Ok(store.into_facts())
}

/// Adds what `rule` concludes. The first `old` rows of each relation have been tried together.
fn apply(rule: &Rule, store: &mut Store, old: Option<&[usize]>, most: usize) -> Result<(), Fault> {
    let searches = match old {
        None => vec![None],
        Some(old) => (rule.body.iter())
            .filter_map(|condition| match &condition.test {
                Test::Present(atom) if store.size(atom.relation) > old[atom.relation] => {
                    Some(Some((atom, old[atom.relation])))
                }
                _ => None,
            })
            .collect(),
    };
    for only_new in searches {
        let mut found = std::collections::BTreeSet::new();
        let search = Search { store, only_new };
        search.each(&rule.body, &vec![None; rule.variables.len()], &mut |bindings| {
            let values =
                rule.head.terms.iter().map(|term| search::term_value(term, bindings).cloned());
            found.insert(values.collect::<Option<Row>>().expect("the head is bound"));
            if found.len() > most { Err(Fault::NeverSettles(rule.span)) } else { Ok(()) }
        })?;
        found.into_iter().for_each(|row| store.insert(rule.head.relation, row));
    }
    if store.total() > most { Err(Fault::NeverSettles(rule.span)) } else { Ok(()) }
}

/// Groups the rules so that whatever one negates or aggregates is complete in an earlier group.
fn strata(program: &Program) -> Vec<Vec<&Rule>> {
    let mut stratum = vec![0; program.relations.len()];
    loop {
        let before = stratum.clone();
        for rule in &program.rules {
            for condition in &rule.body {
                let gap = usize::from(!matches!(condition.test, Test::Present(_)));
                for atom in condition.test.atoms() {
                    let head = rule.head.relation;
                    stratum[head] = stratum[head].max(stratum[atom.relation] + gap);
                }
            }
        }
        if stratum == before {
            break;
        }
    }
    let mut groups = vec![Vec::new(); stratum.iter().max().map_or(0, |last| last + 1)];
    program.rules.iter().for_each(|rule| groups[stratum[rule.head.relation]].push(rule));
    groups
}
