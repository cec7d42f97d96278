//! Results that may be too long for memory, and are put into words while they are printed.

use std::io::{self, Write};

use serde_json::Value;

pub type Items<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

pub trait LongResult {
    /// Each with its ending.
    fn lines(&self) -> Items<'_, String>;

    /// What belongs in the empty array at this JSON pointer.
    fn items(&self, pointer: &str) -> Option<Items<'_, Value>>;
}

/// Writes `json`, which is at `pointer`, with the long result's items in their places.
pub fn write_json(
    out: &mut impl Write,
    json: &Value,
    pointer: &str,
    long_result: &dyn LongResult,
) -> io::Result<()> {
    let comma = |at: usize| if at == 0 { "" } else { "," };
    match json {
        Value::Object(members) => {
            write!(out, "{{")?;
            for (at, (key, member)) in members.iter().enumerate() {
                write!(out, "{}{}:", comma(at), Value::from(key.as_str()))?;
                write_json(out, member, &format!("{pointer}/{key}"), long_result)?;
            }
            write!(out, "}}")
        }
        Value::Array(items) => {
            write!(out, "[")?;
            for (at, item) in items.iter().enumerate() {
                write!(out, "{}", comma(at))?;
                write_json(out, item, &format!("{pointer}/{at}"), long_result)?;
            }
            for (at, item) in long_result.items(pointer).into_iter().flatten().enumerate() {
                write!(out, "{}{item}", comma(at))?;
            }
            write!(out, "]")
        }
        plain => write!(out, "{plain}"),
    }
}
