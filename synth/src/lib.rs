//! From Verilog to an iCE40 bitstream: boards, pin files, the open tools and their reports.

mod board;
mod flow;
mod tool;

pub use board::{Board, Wishes};
pub use flow::{Report, Sources, build};
pub use tool::Tool;
