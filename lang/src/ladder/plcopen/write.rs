//! Writes a ladder as a project of PLCopen TC6 XML 2.01.

use std::collections::HashSet;
use std::path::Path;

use super::tag::{Tag, documentation, tag};
use super::{OWN_DATA, drawing};
use crate::ladder::{Ladder, Role, Scan, Variable, value};

/// The schema asks for one. A fixed one keeps two conversions of one ladder equal.
const CREATED: &str = "1970-01-01T00:00:00";

pub fn write(ladder: &Ladder) -> String {
    let mut ladder = ladder.standard();
    let written: Vec<_> = ladder.variables.iter().map(|it| it.name.clone()).collect();
    make_identifiers(&mut ladder);
    let name = identifier(
        &Path::new(&ladder.source.name).file_stem().unwrap_or_default().to_string_lossy(),
    );
    let name = format!("{name}_ladder");

    let header = tag("fileHeader")
        .with("companyName", "")
        .with("productName", "rulefab")
        .with("productVersion", env!("CARGO_PKG_VERSION"))
        .with("creationDateTime", CREATED);
    let scalings =
        ["fbd", "ld", "sfc"].map(|it| tag(it).child(tag("scaling").with("x", 10).with("y", 10)));
    let content =
        tag("contentHeader").with("name", &name).child(tag("coordinateInfo").children(scalings));
    let unit = tag("pou")
        .with("name", &name)
        .with("pouType", "program")
        .child(interface(&ladder, &written))
        .child(tag("body").child(tag("LD").children(drawing::elements(&ladder))))
        .children(own_data(
            ladder.axes.iter().map(|it| tag("axis").with("name", &it.name).with("rate", it.rate)),
        ));
    let interval = match ladder.scan.unwrap_or(Scan::DEFAULT) {
        Scan::Every(period) => Some(format!("T#{}", value::duration_text(period.0))),
        Scan::Free => None,
    };
    let task = tag("task").with("name", "scan").with("priority", 0).with_some("interval", interval);
    let task = task.child(tag("pouInstance").with("name", "instance0").with("typeName", &name));
    let resource = tag("resource").with("name", "resource0").child(task);
    let configuration = tag("configuration").with("name", "configuration0").child(resource);
    tag("project")
        .with("xmlns", "http://www.plcopen.org/xml/tc6_0201")
        .with("xmlns:xhtml", "http://www.w3.org/1999/xhtml")
        .child(header)
        .child(content)
        .child(tag("types").child(tag("dataTypes")).child(tag("pous").child(unit)))
        .child(tag("instances").child(tag("configurations").child(configuration)))
        .to_document()
}

/// `100.00` becomes `_100_00`.
fn identifier(name: &str) -> String {
    let name = name.replace(|it: char| !it.is_alphanumeric(), "_");
    if name.starts_with(|first: char| !first.is_numeric()) { name } else { format!("_{name}") }
}

/// Other tools cannot take an address for a name.
fn make_identifiers(ladder: &mut Ladder) {
    let names = ladder
        .variables
        .iter()
        .map(|it| &it.name)
        .chain(ladder.instances.iter().map(|it| &it.name));
    let mut taken: HashSet<_> = names.map(|it| it.to_lowercase()).collect();
    let mut rename = |name: &mut String| {
        let mut new = identifier(name);
        while new != *name && !taken.insert(new.to_lowercase()) {
            new += "x";
        }
        *name = new;
    };
    ladder
        .variables
        .iter_mut()
        .filter(|it| it.role != Role::Member)
        .for_each(|it| rename(&mut it.name));
    for instance in &mut ladder.instances {
        let length = instance.name.len();
        rename(&mut instance.name);
        for &member in instance.outputs.iter().chain(&instance.number) {
            ladder.variables[member].name.replace_range(..length, &instance.name);
        }
    }
}

fn own_data(tags: impl IntoIterator<Item = Tag>) -> Option<Tag> {
    let data = |own: Tag| {
        tag("data")
            .with("name", OWN_DATA)
            .with("handleUnknown", "preserve")
            .child(own.with("xmlns", OWN_DATA))
    };
    let all: Vec<_> = tags.into_iter().map(data).collect();
    (!all.is_empty()).then(|| tag("addData").children(all))
}

fn address(variable: &Variable) -> Option<&String> {
    variable.location.as_ref().filter(|it| it.starts_with('%'))
}

fn interface(ladder: &Ladder, written: &[String]) -> Tag {
    // Variables with an address need a list of their own.
    let list = |variable: &Variable| match (variable.role, address(variable).is_some()) {
        (Role::Input, false) => ("inputVars", false, false),
        (Role::Output, false) => ("outputVars", false, false),
        (role, has_address) => ("localVars", role == Role::Preset, has_address),
    };
    let variables: Vec<_> =
        ladder.variables.iter().zip(written).filter(|it| it.0.role != Role::Member).collect();
    let lists = variables.chunk_by(|a, b| list(a.0) == list(b.0)).map(|run| {
        let (name, is_constant, _) = list(run[0].0);
        tag(name)
            .with_some("constant", is_constant.then_some(true))
            .children(run.iter().map(|it| declaration(it.0, it.1)))
    });
    let instances = ladder.instances.iter().map(|instance| {
        let kind = tag("derived").with("name", instance.kind.pins().name);
        tag("variable").with("name", &instance.name).child(tag("type").child(kind))
    });
    let instances = (!ladder.instances.is_empty()).then(|| tag("localVars").children(instances));
    tag("interface").children(lists).children(instances)
}

fn declaration(variable: &Variable, written: &str) -> Tag {
    let Variable { name, kind, role, initial, comment, .. } = variable;
    let value = tag("simpleValue").with("value", kind.literal(*initial));
    let (is_renamed, is_hidden) = (name != written, *role == Role::Hidden);
    let own = tag("variable")
        .with_some("name", is_renamed.then_some(written))
        .with_some("hidden", is_hidden.then_some(true));
    tag("variable")
        .with("name", name)
        .with_some("address", address(variable))
        .child(tag("type").child(tag(kind.name())))
        .children(
            (*initial != 0 || *role == Role::Preset).then(|| tag("initialValue").child(value)),
        )
        .children(own_data((is_renamed || is_hidden).then_some(own)))
        .children(documentation(comment))
}
