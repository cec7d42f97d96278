//! What verbs have to say.

pub mod campaign;
pub mod columns;
pub mod decisions;
pub mod facts;
pub mod findings;
pub mod live;
pub mod long_list;
pub mod outcome;
pub mod project_run;
