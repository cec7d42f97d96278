//! Passes that shorten a circuit's longest path, at the price of more nodes.

mod comparisons;
mod cover;
mod gates;
mod selects;
mod split;

pub(crate) use comparisons::push_comparisons;
pub(crate) use gates::balance_gates;
pub(crate) use selects::balance_selects;
pub(crate) use split::split_selects;
