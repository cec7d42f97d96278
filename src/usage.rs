//! Refuses options that do not go with the kind of program.

use std::fmt;

use anyhow::{Result, ensure};

pub const DATALOG: &str = "a .dl program";
pub const CONTROLLER: &str = "a controller or a project";

/// Ends the command with the status of bad usage.
#[derive(Debug)]
pub struct BadUsage(pub String);

impl fmt::Display for BadUsage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BadUsage {}

/// Refuses `options` if one of them is given.
pub fn only_for(kind: &str, options: &str, is_given: bool) -> Result<()> {
    ensure!(!is_given, BadUsage(format!("only {kind} takes {options}")));
    Ok(())
}
