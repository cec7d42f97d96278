//! Writes a ladder as a project of PLCopen TC6 XML 2.01.

mod boxes;
mod conversions;
mod differences;
mod drawing;
mod identifiers;
mod literal;
mod portable;
mod sheet;
mod tag;

use std::path::Path;

pub use differences::differences;
use identifiers::{CONFIGURATION, INSTANCE, RESOURCE};
use literal::literal;
use rulefab_lang::Error;
use rulefab_lang::ladder::{Instance, Ladder, Role, Scan, Variable};
use tag::{Tag, documentation, own_data, tag};

/// The schema asks for one. A fixed one keeps two conversions of one ladder equal.
const CREATED: &str = "1970-01-01T00:00:00";

/// Fails on a ladder that is too large.
pub fn write(source: &Ladder) -> Result<String, Error> {
    let refusal = |problem| source.source.error([problem]);
    sheet::check_room(source).map_err(refusal)?;
    let original = portable::of(source);
    sheet::check_room(&original).map_err(refusal)?;
    let stem = Path::new(&source.source.name).file_stem().unwrap_or_default().to_string_lossy();
    let name = format!("{}_ladder", identifiers::well_formed(&stem));
    let mut ladder = original.clone();
    identifiers::rename(&mut ladder, &name);
    let body = drawing::body(&ladder).map_err(refusal)?;

    let header = tag("fileHeader")
        .with("companyName", "")
        .with("productName", "rulefab")
        .with("productVersion", env!("CARGO_PKG_VERSION"))
        .with("creationDateTime", CREATED);
    let scalings = ["fbd", "ld", "sfc"]
        .map(|language| tag(language).child(tag("scaling").with("x", 10).with("y", 10)));
    let content =
        tag("contentHeader").with("name", &name).child(tag("coordinateInfo").children(scalings));
    let unit = tag("pou")
        .with("name", &name)
        .with("pouType", "program")
        .child(interface(&ladder, &original))
        .child(tag("body").child(tag("LD").markup(body)))
        .children(own_data(
            ladder
                .axes
                .iter()
                .map(|axis| tag("axis").with("name", &axis.name).with("rate", axis.rate)),
        ));
    let interval = match ladder.scan.unwrap_or(Scan::DEFAULT) {
        // matiec has no unit below the millisecond.
        Scan::Every(period) => Some(format!("T#{}ms", period.milliseconds())),
        Scan::Free => None,
    };
    let task = tag("task").with("name", "scan").with("priority", 0).with_some("interval", interval);
    let task = task.child(tag("pouInstance").with("name", INSTANCE).with("typeName", &name));
    let resource = tag("resource").with("name", RESOURCE).child(task);
    let configuration = tag("configuration").with("name", CONFIGURATION).child(resource);
    let project = tag("project")
        .with("xmlns", "http://www.plcopen.org/xml/tc6_0201")
        .with("xmlns:xhtml", "http://www.w3.org/1999/xhtml")
        .child(header)
        .child(content)
        .child(tag("types").child(tag("dataTypes")).child(tag("pous").child(unit)))
        .child(tag("instances").child(tag("configurations").child(configuration)));
    Ok(project.to_document())
}

fn address(variable: &Variable) -> Option<&String> {
    variable.location.as_ref().filter(|location| location.starts_with('%'))
}

/// The list of declarations that a variable belongs in.
#[derive(PartialEq)]
struct VariableList {
    name: &'static str,
    is_constant: bool,
    /// Variables with an address need a list of their own.
    has_address: bool,
}

impl VariableList {
    fn of(variable: &Variable) -> Self {
        let has_address = address(variable).is_some();
        let name = match variable.role {
            Role::Input if !has_address => "inputVars",
            Role::Output if !has_address => "outputVars",
            _ => "localVars",
        };
        Self { name, is_constant: variable.role == Role::Preset, has_address }
    }
}

fn interface(ladder: &Ladder, original: &Ladder) -> Tag {
    let variables: Vec<_> = ladder
        .variables
        .iter()
        .zip(&original.variables)
        .filter(|(variable, _)| variable.role != Role::Member)
        .collect();
    let runs = variables
        .chunk_by(|(left, _), (right, _)| VariableList::of(left) == VariableList::of(right));
    let lists = runs.map(|run| {
        let (first, _) = run[0];
        let VariableList { name, is_constant, .. } = VariableList::of(first);
        tag(name)
            .with_some("constant", is_constant.then_some(true))
            .children(run.iter().map(|(variable, original)| declaration(variable, &original.name)))
    });
    let instances = (ladder.instances.iter().zip(&original.instances))
        .map(|(instance, original)| block_declaration(instance, &original.name));
    let instances = (!ladder.instances.is_empty()).then(|| tag("localVars").children(instances));
    tag("interface").children(lists).children(instances)
}

fn block_declaration(instance: &Instance, written: &str) -> Tag {
    let kind = tag("derived").with("name", instance.kind.pins().name);
    let original_name = (instance.name != written).then(|| tag("variable").with("name", written));
    tag("variable")
        .with("name", &instance.name)
        .child(tag("type").child(kind))
        .children(own_data(original_name))
}

fn declaration(variable: &Variable, written: &str) -> Tag {
    let Variable { name, kind, role, initial, comment, .. } = variable;
    let value = tag("simpleValue").with("value", literal(*kind, *initial));
    let (is_renamed, is_hidden) = (name != written, *role == Role::Hidden);
    let extras = tag("variable")
        .with_some("name", is_renamed.then_some(written))
        .with_some("hidden", is_hidden.then_some(true));
    tag("variable")
        .with("name", name)
        .with_some("address", address(variable))
        .child(tag("type").child(tag(kind.name())))
        .children(
            (*initial != 0 || *role == Role::Preset).then(|| tag("initialValue").child(value)),
        )
        .children(own_data((is_renamed || is_hidden).then_some(extras)))
        .children(documentation(comment))
}
