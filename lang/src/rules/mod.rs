//! Rule programs: the front ends, and the checked form that they share.

mod alternatives;
mod controller;
pub mod datalog;
pub mod facts;
mod kinds;
mod limits;
mod lower;
mod procedure;
mod program;
mod quote;
mod ranges;
mod safety;
pub mod sentences;
mod strata;
mod syntax;

pub use controller::{Controller, Group, Input, Memory, Output};
pub use facts::{Facts, Row};
pub use procedure::{CustomProcedure, Exclusion, Procedure};
pub use program::*;
pub use quote::rule_text;
