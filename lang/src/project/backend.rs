//! The two kinds of hardware that a ladder can become.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Backend {
    /// Data in block RAM, which a core runs.
    Tables,
    /// Gates and registers.
    Logic,
}

impl FromStr for Backend {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named = [Self::Tables, Self::Logic].into_iter().find(|kind| kind.to_string() == text);
        named.ok_or("write `tables` or `logic`".into())
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Tables => "tables",
            Self::Logic => "logic",
        })
    }
}
