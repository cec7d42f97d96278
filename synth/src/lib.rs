//! From Verilog to an iCE40 bitstream: boards, pin files, the open tools and their reports.
//! A [`core`] is the Verilog without a board.

mod bitstream;
mod board;
mod cells;
mod children;
pub mod core;
mod design;
mod flow;
mod module_name;
mod mounting;
mod pin_file;
mod pinout;
mod pll;
mod port_file;
mod register_file;
mod repeated_inputs;
mod target;
mod tool;

pub use bitstream::{flash, read_back};
pub use board::Board;
pub use children::interrupt;
pub use design::BoardDesign;
pub use flow::{Report, build, build_at_any_speed};
pub use module_name::ModuleName;
pub use pin_file::PinFile;
pub use register_file::registers_csv;
pub use target::{ModbusSettings, Sources, Target};
pub use tool::Tool;
