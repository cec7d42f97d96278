//! TOML files that begin with the version of their format.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::{Problem, Span};

pub const QUOTES: &str = "\"'";

/// Read first, so that a newer file is not refused for the keys that it has gained.
#[derive(Deserialize)]
struct Versioned {
    version: Spanned<u32>,
}

pub fn span<T>(spanned: &Spanned<T>) -> Span {
    Span::new(spanned.span().start, spanned.span().end)
}

/// `kind` is such as "project files".
pub fn parse<T: DeserializeOwned>(text: &str, kind: &str, known: u32) -> Result<T, Problem> {
    let problem = |error: toml::de::Error| {
        Problem::new(
            error.span().map_or(Span::default(), |range| Span::new(range.start, range.end)),
            error.message(),
        )
    };
    let version = toml::from_str::<Versioned>(text).map_err(problem)?.version;
    if *version.get_ref() != known {
        let message = format!("this rulefab reads {kind} of version {known}");
        return Err(
            Problem::new(span(&version), message).help("a later version needs a newer rulefab")
        );
    }
    toml::from_str(text).map_err(problem)
}
