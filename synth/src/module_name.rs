//! The name of a top module.

use std::fmt::{self, Display};
use std::str::FromStr;

use rulefab_circuit::Names;
use serde::Serialize;

/// Verilator refuses a top module that is named like a port of its own. The rest are modules that
/// a board's design has or uses.
const TAKEN: [&str; 6] = ["clock", "reset", "inner", "SB_IO", "SB_PLL40_CORE", "SB_PLL40_PAD"];

/// Every other module of its file is named `NAME$…`. It has no `$` itself, so two files with
/// different names share no module.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ModuleName(String);

impl ModuleName {
    pub fn made_legal(wanted: &str) -> Self {
        Self(Names::without(TAKEN).take(wanted))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// That of the design inside a top module that only surrounds it.
    pub(crate) fn inner(&self) -> String {
        format!("{self}$inner")
    }
}

impl FromStr for ModuleName {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let legal = Self::made_legal(name);
        let rule = match Names::is_legal(name) {
            true if legal.0 == name => return Ok(legal),
            true => "rulefab's designs use that name themselves",
            false => {
                "a module's name has only letters, digits and `_`, begins with no digit, and is no keyword"
            }
        };
        Err(format!("{rule}; try `{legal}`"))
    }
}

impl Display for ModuleName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}
