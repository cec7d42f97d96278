//! The boards that a design can be built for.

use std::collections::BTreeMap;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use rulefab_hdl::Port;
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

pub(crate) const SMALLER: &str = "for rules, use fewer `--join-units`, or a smaller `--size` for \
    value-bits, rows or facts; for sequencers, fewer steps or outputs; for ladders, fewer `--cores`";

/// The board crate does not know the reset button.
const BUTTON: &str = "P8";
/// The pins of header A, by their numbers there.
const HEADER_A: [u8; 32] = [
    2, 3, 5, 6, 8, 9, 11, 12, 14, 15, 17, 18, 20, 21, 23, 24, 27, 28, 30, 31, 33, 34, 36, 37, 39,
    40, 42, 43, 45, 46, 48, 49,
];
/// Further balls that reach the headers, which the board crate does not know either.
const MORE_BALLS: &str = "G14 F14 E12 E14 D14 C14 B14 A12 C10 C9 A11 A10 A7 A6 G12 F12 F11 E11 D12 D11 C12 C11 \
    D10 D9 D7 D6 C7 C6 G11 H11 H12 J12 P2";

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

    /// The balls that lines can use, each with where it is found.
    fn line_pins(self) -> Vec<(String, String)> {
        let header = HEADER_A.map(|pin| {
            let pin = format!("A{pin}");
            (pins::map_alchitry_pin_to_cu_pad(&pin).to_owned(), format!("header pin {pin}"))
        });
        let more = MORE_BALLS
            .split(' ')
            .map(|ball| (ball.to_owned(), "a pin of the Io shield".to_owned()));
        header.into_iter().chain(more).collect()
    }

    pub fn check_ball(self, ball: &str) -> Result<(), String> {
        let balls: Vec<_> = self.line_pins().into_iter().map(|pin| pin.0).collect();
        let unknown =
            || format!("{ball} is not a free pin of {}; these are: {}", self.name, balls.join(" "));
        balls.iter().any(|it| it == ball).then_some(()).ok_or_else(unknown)
    }

    /// Ports other than `button` and `leds` get the pins that `wishes` fix, or else those that are
    /// left, in order.
    pub fn pin_file(self, ports: &[Port], wishes: &Wishes) -> Result<String> {
        let all = self.line_pins();
        let needed: usize = ports
            .iter()
            .filter(|port| !matches!(&*port.name, "button" | "leds"))
            .map(|port| port.width)
            .sum();
        let (board, available) = (self.name, all.len());
        ensure!(
            needed <= available,
            "the design does not fit: it needs {needed} pins and {board} has {available}; use fewer or narrower lines"
        );

        let mut free =
            all.iter().filter(|(ball, _)| !wishes.balls.values().flatten().any(|it| it == ball));
        let mut text =
            format!("# The pins on {board}.\nset_io clock {}\n", balls(&pins::clock())[0]);
        for Port { name: port, width, .. } in ports {
            let name = wishes.names.iter().find(|(it, _)| it == port).map(|(_, name)| name);
            for bit in 0..*width {
                let index = if *width > 1 { format!("[{bit}]") } else { String::new() };
                text += &match port.as_str() {
                    "button" => format!("set_io -pullup yes button {BUTTON}\n"),
                    "leds" => format!("set_io leds{index} {}\n", balls(&pins::leds())[bit]),
                    _ => {
                        let pin = match wishes.balls.get(port) {
                            Some(balls) => {
                                all.iter().find(|(ball, _)| Some(ball) == balls.get(bit))
                            }
                            None => free.next(),
                        };
                        let (ball, place) =
                            pin.with_context(|| format!("{board} has no pin for {port}"))?;
                        let line = name.map_or(String::new(), |name| format!("{name}{index}, "));
                        format!("set_io {port}{index} {ball} # {line}{place}\n")
                    }
                };
            }
        }
        Ok(text)
    }
}

/// What the user says of a design's ports.
#[derive(Clone, Debug, Default)]
pub struct Wishes {
    /// A port, and the name of its line.
    pub names: Vec<(String, String)>,
    /// The balls of a port, from bit 0 up.
    pub balls: BTreeMap<String, Vec<String>>,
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
