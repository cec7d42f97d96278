//! From Verilog to an iCE40 bitstream: boards, pin files, the open tools and their reports.

mod bitstream;
mod board;
mod cells;
mod children;
mod flow;
mod pin_file;
mod pinout;
mod pll;
mod target;
mod tool;

pub use bitstream::{flash, read_back};
pub use board::Board;
pub use children::interrupt;
pub use flow::{Report, build, build_at_any_speed};
pub use pin_file::PinFile;
pub use target::{Sources, Target};
pub use tool::Tool;
