//! Gives each shape of sentence a relation.

use std::collections::BTreeMap;

use super::statement::Action;
use crate::rules::syntax::Atom;
use crate::rules::{Relation, RelationId, Role};
use crate::{Problem, Span};

const SLOT: &str = "<_>";

#[derive(Default)]
pub struct Vocabulary {
    pub relations: Vec<Relation>,
    by_shape: BTreeMap<String, RelationId>,
}

/// What two spellings of one sentence share: neither case nor the spaces beside a slot matter.
fn shape(action: Action, name: &str) -> String {
    let pieces: Vec<_> = name.split(SLOT).map(str::trim).collect();
    format!("{}{}", action.prefix(), pieces.join(SLOT).to_lowercase())
}

impl Vocabulary {
    /// Gives the sentence the name of its relation, which is the first spelling met.
    pub fn learn(&mut self, action: Action, sentence: &mut Atom) -> RelationId {
        let id =
            *self.by_shape.entry(shape(action, &sentence.name)).or_insert(self.relations.len());
        if id == self.relations.len() {
            let name = format!("{}{}", action.prefix(), sentence.name);
            let role = match action {
                Action::Infer => Role::Fact,
                Action::Command => Role::Command,
                Action::Remember | Action::Forget => Role::MemoryChange,
            };
            self.relations.push(relation(name, role, sentence.span));
        }
        sentence.name.clone_from(&self.relations[id].name);
        id
    }

    /// A relation that no sentence names. `name` must be new, and holds `<_>` for each column.
    pub fn hidden(&mut self, name: String, role: Role, span: Span) -> RelationId {
        self.relations.push(relation(name, role, span));
        self.relations.len() - 1
    }
}

fn relation(name: String, role: Role, span: Span) -> Relation {
    let wording: Vec<_> = name.replace(SLOT, "<\n>").split('\n').map(String::from).collect();
    let columns = vec![None; wording.len() - 1];
    Relation { name, wording, role, span, columns, inputs: Vec::new(), outputs: Vec::new() }
}

/// The sentence under the name of each relation that it could mean.
pub fn readings(
    relations: &[Relation],
    action: Option<Action>,
    sentence: &Atom,
) -> Result<Vec<Atom>, Problem> {
    let actions = action.map_or(vec![Action::Command, Action::Infer], |action| vec![action]);
    let named = |action: Action| {
        let wanted = shape(action, &sentence.name);
        relations.iter().find(|relation| {
            let its_action = Action::ALL
                .into_iter()
                .rfind(|candidate| relation.name.starts_with(candidate.prefix()))
                .unwrap_or(Action::Infer);
            shape(its_action, &relation.name[its_action.prefix().len()..]) == wanted
        })
    };
    let found: Vec<_> = actions
        .into_iter()
        .filter_map(named)
        .map(|relation| Atom { name: relation.name.clone(), ..sentence.clone() })
        .collect();
    if found.is_empty() {
        let problem = Problem::new(sentence.span, "the program has no such sentence");
        let names = relations.iter().map(|relation| relation.name.as_str());
        return Err(problem
            .help("write its values in angle brackets, such as <3>")
            .suggest(&sentence.name, names));
    }
    Ok(found)
}
