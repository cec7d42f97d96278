//! Resolves `.type`, `.decl`, `.input` and `.output` into relations.

use std::collections::{BTreeMap, BTreeSet};

use super::grammar::{Direction, Item};
use super::token::{Token, unsupported};
use crate::Problem;
use crate::rules::lower::Relations;
use crate::rules::{FactFile, Kind, Relation, Role};

type Types<'a> = BTreeMap<&'a str, Kind>;

pub fn relations(items: &[Item]) -> Result<Vec<Relation>, Problem> {
    let mut relations = declare(items, &types(items)?)?;
    let declared = relations.clone();
    let names = Relations::new(&declared);
    let mut written = BTreeMap::new();
    for item in items {
        let Item::Files { direction, names: listed, options } = item else { continue };
        for name in listed {
            let id = names.find(name.text, name.span)?;
            let file = fact_file(*direction, name, options)?;
            if let Direction::Input = direction {
                relations[id].inputs.push(file);
                continue;
            }
            let content = (id, file.delimiter.clone());
            match written.insert(file.name.clone(), content.clone()) {
                None => relations[id].outputs.push(file),
                Some(earlier) if earlier == content => {}
                Some(_) => {
                    return Err(Problem::new(
                        name.span,
                        format!("two outputs write {}", file.name),
                    )
                    .help("give one of them another `filename`"));
                }
            }
        }
    }
    Ok(relations)
}

fn types<'a>(items: &[Item<'a>]) -> Result<Types<'a>, Problem> {
    let mut types = Types::from([("number", Kind::Number), ("symbol", Kind::Symbol)]);
    let mut declared: BTreeSet<_> = types.keys().copied().collect();
    types.extend(
        [("NUMBER", Kind::Number), ("SYMBOL", Kind::Symbol)]
            .into_iter()
            .filter(|(name, _)| !declares(items, name)),
    );
    let mut waiting = Vec::new();
    for item in items {
        if let Item::Type(name, parts) = item {
            if !declared.insert(name.text) {
                return Err(Problem::new(
                    name.span,
                    format!("the type `{}` is declared twice", name.text),
                ));
            }
            waiting.push((name, parts));
        }
    }
    if let Some(part) = waiting
        .iter()
        .flat_map(|&(_, parts)| parts)
        .find(|part| !declared.contains(part.text) && !types.contains_key(part.text))
    {
        return Err(unknown_type(part));
    }
    while let Some((first, _)) = waiting.first() {
        let ready = waiting
            .iter()
            .position(|(_, parts)| parts.iter().all(|part| types.contains_key(part.text)));
        let circular = || {
            Problem::new(first.span, format!("the type `{}` is defined in a circle", first.text))
        };
        let (name, parts) = waiting.remove(ready.ok_or_else(circular)?);
        let kind = parts.first().map_or(Kind::Symbol, |part| types[part.text]);
        if parts.iter().any(|part| types[part.text] != kind) {
            return Err(Problem::new(
                name.span,
                format!("the type `{}` mixes numbers and symbols", name.text),
            ));
        }
        types.insert(name.text, kind);
    }
    Ok(types)
}

fn declares(items: &[Item], wanted: &str) -> bool {
    items.iter().any(|item| matches!(item, Item::Type(name, _) if name.text == wanted))
}

fn unknown_type(name: &Token) -> Problem {
    match name.text {
        "float" | "unsigned" => unsupported(&format!("the type `{}`", name.text), name.span),
        other => Problem::new(name.span, format!("the type `{other}` is not declared"))
            .help(format!("write `number` or `symbol`, or declare it: `.type {other} <: symbol`")),
    }
}

fn declare(items: &[Item], types: &Types) -> Result<Vec<Relation>, Problem> {
    let mut relations = Vec::new();
    let mut declared = BTreeSet::new();
    for item in items {
        let Item::Relations { names, column_types } = item else { continue };
        let kind = |name: &Token| {
            types.get(name.text).map(|kind| Some(*kind)).ok_or_else(|| unknown_type(name))
        };
        let columns: Vec<_> = column_types.iter().map(kind).collect::<Result<_, _>>()?;
        for name in names {
            if !declared.insert(name.text) {
                return Err(Problem::new(
                    name.span,
                    format!("the relation `{}` is declared twice", name.text),
                ));
            }
            relations.push(Relation {
                name: name.text.to_owned(),
                wording: wording(name.text, columns.len()),
                role: Role::Fact,
                span: name.span,
                columns: columns.clone(),
                inputs: Vec::new(),
                outputs: Vec::new(),
            });
        }
    }
    Ok(relations)
}

fn wording(name: &str, arity: usize) -> Vec<String> {
    format!("{name}({})", vec!["\n"; arity].join(", ")).split('\n').map(String::from).collect()
}

fn fact_file(
    direction: Direction,
    name: &Token,
    options: &[(Token, String)],
) -> Result<FactFile, Problem> {
    let extension = match direction {
        Direction::Input => "facts",
        Direction::Output => "csv",
    };
    let mut file = FactFile {
        name: format!("{}.{extension}", name.text),
        delimiter: "\t".into(),
        span: name.span,
    };
    for (key, value) in options {
        match (key.text, value.as_str()) {
            ("filename" | "delimiter", "") => {
                return Err(Problem::new(key.span, format!("the {} is empty", key.text)));
            }
            ("filename", _) => file.name = value.clone(),
            ("delimiter", _) => file.delimiter = value.clone(),
            ("IO", "file") => {}
            ("IO", other) => return Err(unsupported(&format!("`IO={other}`"), key.span)),
            (other, _) => return Err(unsupported(&format!("the option `{other}`"), key.span)),
        }
    }
    Ok(file)
}
