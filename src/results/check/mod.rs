//! The result of `check`.

mod ladders;
mod project;
mod rules;

use std::fmt::{self, Display};

use rulefab_lang::project::Backend;
use serde::Serialize;

use super::Report;
pub use project::ProjectHardware;
pub use rules::{Engine, RuleHardware};

#[derive(Serialize)]
pub struct Checked {
    #[serde(skip)]
    pub file: String,
    pub clock_mhz: u32,
    /// `logic` if any controller is.
    pub backend: Backend,
    /// Into the block RAM and onto the pins of the board.
    pub fits: bool,
    #[serde(flatten)]
    pub hardware: Box<dyn Report>,
}

impl Report for Checked {}

impl Display for Checked {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: no errors\n{}", self.file, self.hardware)
    }
}
