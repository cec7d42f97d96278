//! A problem that a run has met.

use rulefab_lang::Problem;

/// A problem in the program of a station.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trouble {
    pub station: usize,
    pub problem: Problem,
}
