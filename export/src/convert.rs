//! Writes a ladder in either format, and makes sure that it can be read again.

use std::collections::BTreeSet;

use rulefab_lang::ladder::Ladder;
use rulefab_lang::{Error, Source};

use crate::{listing, plcopen};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Listing,
    Xml,
}

/// Gives only text that reads back, with the same signals.
pub fn convert(ladder: &Ladder, format: Format) -> Result<String, Error> {
    let (name, text) = match format {
        Format::Listing => ("the result.lad", listing::write(ladder)),
        Format::Xml => ("the result.xml", plcopen::write(ladder)?),
    };
    let refusal = |cause: String| {
        let source = &ladder.source.name;
        Error::unplaced(format!("{source} cannot be converted, as the result would {cause}"))
    };
    let copy = Source::decode(name.into(), text.as_bytes())
        .and_then(Ladder::parse)
        .map_err(|error| refusal(format!("be refused:\n\n{error}")))?;
    if copy.time_unit != ladder.time_unit {
        return Err(refusal("count its times in another unit".into()));
    }
    match signals(ladder).symmetric_difference(&signals(&copy)).next() {
        Some(signal) => Err(refusal(format!("not have the same signal `{}`", signal.name))),
        None => Ok(text),
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Signal<'a> {
    name: &'a str,
    kind: &'static str,
    initial: i64,
}

fn signals(ladder: &Ladder) -> BTreeSet<Signal<'_>> {
    let public = ladder.variables.iter().filter(|variable| variable.is_public());
    public
        .map(|variable| Signal {
            name: &variable.name,
            kind: variable.kind.name(),
            initial: variable.initial,
        })
        .collect()
}
