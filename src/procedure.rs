//! A procedure that a user adds to the command.

use rulefab_hdl::rules::controller::MakeProcedure;
use rulefab_lang::rules::{CustomProcedure, Row};

/// A procedure for `KEEP BY name`.
#[derive(Clone, Copy)]
pub struct Procedure {
    pub name: &'static str,
    /// Whether the rows kept so far, the latest last, exclude a later row.
    pub model: fn(kept: &[Row], row: &Row) -> bool,
    /// The block that answers the same in hardware.
    pub hardware: MakeProcedure,
}

impl Procedure {
    pub(crate) fn for_parser(&self) -> CustomProcedure {
        CustomProcedure { name: self.name, excludes: self.model }
    }
}
