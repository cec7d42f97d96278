//! What the numbers at the ports of a `.dl` core stand for.

use rulefab_compile::rules::Encoding;
use rulefab_lang::rules::{Kind, Relation};
use serde::Serialize;

/// Each list is in the order of its numbers, from 0.
#[derive(Clone, Debug, Serialize)]
pub struct Legend {
    inputs: Vec<Signature>,
    outputs: Vec<Signature>,
    symbols: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
struct Signature {
    name: String,
    columns: Vec<&'static str>,
}

impl Legend {
    pub(super) fn new(inputs: &[&Relation], outputs: &[&Relation], encoding: &Encoding) -> Self {
        Self {
            inputs: inputs.iter().copied().map(Signature::of).collect(),
            outputs: outputs.iter().copied().map(Signature::of).collect(),
            symbols: encoding.symbols.iter().map(ToString::to_string).collect(),
        }
    }

    /// For the header.
    pub(super) fn lines(&self) -> Vec<String> {
        let symbols = self.symbols.iter().map(|symbol| format!("{symbol:?}"));
        [
            numbered("Input relations, by fact_relation:", self.inputs.iter().map(Signature::text)),
            numbered(
                "Output relations, by result_relation:",
                self.outputs.iter().map(Signature::text),
            ),
            numbered("Symbols, by value:", symbols),
        ]
        .concat()
    }
}

impl Signature {
    fn of(relation: &Relation) -> Self {
        let kind =
            |kind: &Option<Kind>| if *kind == Some(Kind::Symbol) { "symbol" } else { "number" };
        Self { name: relation.name.clone(), columns: relation.columns.iter().map(kind).collect() }
    }

    fn text(&self) -> String {
        format!("{}({})", self.name, self.columns.join(", "))
    }
}

/// Without items there is no title either.
fn numbered(title: &str, items: impl Iterator<Item = String>) -> Vec<String> {
    let lines =
        Vec::from_iter(items.enumerate().map(|(number, item)| format!("{number:4}  {item}")));
    if lines.is_empty() { lines } else { [vec![title.into()], lines].concat() }
}
