//! The boards that a design can be built for.

use std::str::FromStr;

use anyhow::{Result, ensure};
use rulefab_hdl::core::{Atom, Constraint};
use rust_hdl_bsp_alchitry_cu::pins;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Board {
    pub name: &'static str,
    pub clock_mhz: u32,
    pub logic_cells: usize,
    pub block_rams: usize,
    pub(crate) nextpnr_device: [&'static str; 3],
}

pub(crate) const SMALLER: &str =
    "use fewer `--join-units`, or a smaller `--size` for value-bits, rows or facts";

/// The board crate does not know the reset button.
const BUTTON: &str = "P8";
const IN_DATA: [&str; 8] = ["A2", "A3", "A5", "A6", "A8", "A9", "A11", "A12"];
const OUT_DATA: [&str; 8] = ["A14", "A15", "A17", "A18", "A20", "A21", "A23", "A24"];

impl Board {
    pub const ALCHITRY_CU: Board = Board {
        name: "alchitry-cu",
        clock_mhz: (pins::CLOCK_SPEED_100MHZ / 1_000_000) as u32,
        logic_cells: 7680,
        block_rams: 32,
        nextpnr_device: ["--hx8k", "--package", "cb132"],
    };

    /// Block RAM reads 0 for some microseconds after configuration.
    pub fn reset_cycles(self) -> usize {
        const RESET_MICROSECONDS: usize = 15;
        RESET_MICROSECONDS * self.clock_mhz as usize
    }

    pub fn check_block_rams(self, needed: usize) -> Result<()> {
        self.check_fit(needed, self.block_rams, "block RAMs")
    }

    pub(crate) fn check_logic_cells(self, needed: usize) -> Result<()> {
        self.check_fit(needed, self.logic_cells, "logic cells")
    }

    fn check_fit(self, needed: usize, available: usize, what: &str) -> Result<()> {
        let name = self.name;
        ensure!(
            needed <= available,
            "the design does not fit: it needs {needed} {what} and {name} has {available}; {SMALLER}"
        );
        Ok(())
    }

    pub fn pin_file(self) -> String {
        let header = |names: &[&'static str]| -> Vec<String> {
            names.iter().map(|name| pins::map_alchitry_pin_to_cu_pad(name).to_owned()).collect()
        };
        // The pull-ups keep a port that has no partner from taking noise for requests.
        let ports = [
            ("clock", "", balls(&pins::clock())),
            ("button", "-pullup yes ", vec![BUTTON.to_owned()]),
            ("leds", "", balls(&pins::leds())),
            ("in_data", "", header(&IN_DATA)),
            ("in_request", "-pullup yes ", header(&["A27"])),
            ("in_acknowledge", "", header(&["A28"])),
            ("out_data", "", header(&OUT_DATA)),
            ("out_request", "", header(&["A30"])),
            ("out_acknowledge", "-pullup yes ", header(&["A31"])),
        ];
        let mut text = format!("# The pins that `rulefab build` uses on {}.\n", self.name);
        for (port, options, balls) in ports {
            for (bit, ball) in balls.iter().enumerate() {
                let index = if balls.len() > 1 { format!("[{bit}]") } else { String::new() };
                text += &format!("set_io {options}{port}{index} {ball}\n");
            }
        }
        text
    }
}

fn balls(signal: &dyn Atom) -> Vec<String> {
    let located = signal.constraints().into_iter().filter_map(|pin| match pin.constraint {
        Constraint::Location(ball) => Some(ball),
        _ => None,
    });
    located.collect()
}

impl FromStr for Board {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = Self::ALCHITRY_CU;
        if name == known.name {
            Ok(known)
        } else {
            Err(format!("the one board known is {}", known.name))
        }
    }
}
