//! The options that several verbs share, and what they ask for.

pub mod design;
pub mod input;
pub mod loaded;
pub mod stimulus;
pub mod target;
