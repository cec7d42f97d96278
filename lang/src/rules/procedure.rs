//! Procedures, which choose among the bindings of a rule before its conclusions are written.

use super::Row;

/// Keeps the first row, strikes out the rows that it excludes, and goes on with the rest. Rows are
/// ordered by their values from left to right, so the outcome depends on the values alone.
#[derive(Clone, Debug)]
pub struct Procedure {
    /// The first column orders from the greatest down.
    pub descending: bool,
    pub exclusion: Exclusion,
}

/// Which rows a kept row excludes.
#[derive(Clone, Debug)]
pub enum Exclusion {
    /// Those that agree with it in all these columns: every row, if there are none.
    AllOf(Vec<usize>),
    /// Those that agree with it in one of these columns or more.
    AnyOf(Vec<usize>),
    /// Those that a user's procedure says, with its place in the list given to the parser.
    Custom(usize, CustomProcedure),
}

/// A procedure that a user adds, by the name after `KEEP BY`.
#[derive(Clone, Copy, Debug)]
pub struct CustomProcedure {
    pub name: &'static str,
    /// Whether the rows kept so far, the latest last, exclude a later row.
    pub excludes: fn(kept: &[Row], row: &Row) -> bool,
}
