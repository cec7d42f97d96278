//! A result, from which both the text and the JSON come.

use std::fmt::{self, Display};
use std::io::{self, Write};

use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::Value;

pub type Items<'a, T> = Box<dyn Iterator<Item = T> + 'a>;
pub type JsonItems<'a> = Items<'a, serde_json::Result<Value>>;

pub trait Report: Display + ToJson {
    /// The items of the [`LongList`] at this JSON pointer.
    fn long_list(&self, _pointer: &str) -> Option<JsonItems<'_>> {
        None
    }
}

/// `Serialize` for a trait object. A `Value` has its keys in alphabetical order.
pub trait ToJson {
    fn to_json(&self) -> serde_json::Result<Value>;
}

impl<T: Serialize> ToJson for T {
    fn to_json(&self) -> serde_json::Result<Value> {
        serde_json::to_value(self)
    }
}

/// So that one report can hold another.
impl Serialize for dyn Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_json().map_err(S::Error::custom)?.serialize(serializer)
    }
}

/// Holds the place of a list that may be too long for memory, and is made while it is printed.
#[derive(Default, Serialize)]
pub struct LongList([(); 0]);

pub fn json_items<'a, T: Serialize + 'a>(items: impl Iterator<Item = T> + 'a) -> JsonItems<'a> {
    Box::new(items.map(serde_json::to_value))
}

/// The result of a verb that has only a fault to show, or has printed all.
#[derive(Serialize)]
pub struct Nothing {}

impl Report for Nothing {}

impl Display for Nothing {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        Ok(())
    }
}

pub fn write_json(out: &mut impl Write, report: &dyn Report) -> io::Result<()> {
    write_value(out, &report.to_json()?, "", report)?;
    writeln!(out)
}

/// Writes `json`, which is at `pointer`, with the report's long lists in their places.
fn write_value(
    out: &mut impl Write,
    json: &Value,
    pointer: &str,
    report: &dyn Report,
) -> io::Result<()> {
    let comma = |at: usize| if at == 0 { "" } else { "," };
    match json {
        Value::Object(members) => {
            write!(out, "{{")?;
            for (at, (key, member)) in members.iter().enumerate() {
                write!(out, "{}{}:", comma(at), Value::from(key.as_str()))?;
                write_value(out, member, &format!("{pointer}/{key}"), report)?;
            }
            write!(out, "}}")
        }
        Value::Array(items) => {
            write!(out, "[")?;
            for (at, item) in items.iter().enumerate() {
                write!(out, "{}", comma(at))?;
                write_value(out, item, &format!("{pointer}/{at}"), report)?;
            }
            for (at, item) in report.long_list(pointer).into_iter().flatten().enumerate() {
                write!(out, "{}{}", comma(at), item?)?;
            }
            write!(out, "]")
        }
        plain => write!(out, "{plain}"),
    }
}
