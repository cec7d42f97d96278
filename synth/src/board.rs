//! The boards that a design can be built for. docs/boards.md says where their pins are from.

use std::str::FromStr;

use anyhow::{Result, ensure};
use rulefab_compile::ChipSpeed;
use rust_hdl_bsp_alchitry_cu::pins::map_alchitry_pin_to_cu_pad;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Board {
    pub name: &'static str,
    pub oscillator_mhz: u32,
    /// The clock of a design that names none.
    pub clock_mhz: u32,
    pub logic_cells: usize,
    pub block_rams: usize,
    pub(crate) speed: ChipSpeed,
    pub(crate) chip: &'static str,
    pub(crate) package: &'static str,
    /// The clock's pin is the PLL's own pad.
    pub(crate) has_pll_pad: bool,
    pub(crate) clock: &'static str,
    pub(crate) button: Option<&'static str>,
    pub(crate) serial: [&'static str; 2],
    pub(crate) leds: &'static str,
    pub(crate) leds_are_active_low: bool,
    /// It is the first Cu, whose header the board crate knows and whose shield has no pull-downs.
    pub(crate) is_first_cu: bool,
    /// Each with the number of its first pin. A dash stands for a pin that no signal can use.
    connectors: &'static [(&'static str, usize, &'static str)],
}

/// One that a signal can use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pin {
    /// Such as `io_led[3]`.
    pub name: String,
    pub ball: String,
}

pub(crate) const SMALLER: &str = "for rules, use fewer `--join-units`, or a smaller `--size` for \
    value-bits, rows or facts; for sequencers, fewer steps or outputs; for ladders, fewer `--cores`";

/// The pins of the first Cu's header A, by their numbers there.
const HEADER_A: [u8; 32] = [
    2, 3, 5, 6, 8, 9, 11, 12, 14, 15, 17, 18, 20, 21, 23, 24, 27, 28, 30, 31, 33, 34, 36, 37, 39,
    40, 42, 43, 45, 46, 48, 49,
];

impl Board {
    pub const ALL: [Board; 4] =
        [Self::ALCHITRY_CU, Self::ALCHITRY_CU_V2, Self::ICEBREAKER, Self::HX8K_BREAKOUT];

    pub const ALCHITRY_CU: Board = Board {
        name: "alchitry-cu",
        oscillator_mhz: 100,
        clock_mhz: 100,
        logic_cells: 7680,
        block_rams: 32,
        speed: ChipSpeed::ICE40_HX,
        chip: "--hx8k",
        package: "cb132",
        has_pll_pad: false,
        clock: "P7",
        button: Some("P8"),
        serial: ["P14", "M9"],
        leds: "J11 K11 K12 K14 L12 L14 M12 N14",
        leds_are_active_low: false,
        is_first_cu: true,
        connectors: &[
            (
                "io_led",
                0,
                "G14 F14 E12 E14 D14 C14 B14 A12 C10 C9 A11 A10 A7 A6 A4 A3 A2 A1 C3 D3 B1 C1 D1 E1",
            ),
            (
                "io_dip",
                0,
                "G12 F12 F11 E11 D12 D11 C12 C11 D10 D9 D7 D6 C7 C6 A5 C5 D5 C4 D4 E4 F4 F3 H4 G4",
            ),
            ("io_button", 0, "G11 H11 H12 J12 P2"),
            ("io_select", 0, "G3 G1 H1 H3"),
            ("io_segment", 0, "J1 J3 N1 K4 K3 L1 M1 P1"),
        ],
    };

    const ALCHITRY_CU_V2: Board = Board {
        name: "alchitry-cu-v2",
        leds: "J11 K11 G12 H12 K14 J12 L14 K12",
        is_first_cu: false,
        connectors: &[
            (
                "io_led",
                0,
                "E12 D14 F12 E14 C14 D12 B14 C12 C11 A12 C10 A11 C9 A10 A7 C7 A6 C6 A5 C5 A4 C4 G4 D5",
            ),
            (
                "io_dip",
                0,
                "H11 G11 F11 E11 D11 D10 G1 D9 H1 D7 D6 M6 P4 M4 P3 L4 P2 L1 J3 M1 K3 N1 P1 M3",
            ),
            ("io_button", 0, "D1 E4 E1 F4 H4"),
            ("io_select", 0, "H3 J1 F3 G3"),
            ("io_segment", 0, "B1 C1 C3 D4 A1 D3 A3 A2"),
        ],
        ..Self::ALCHITRY_CU
    };

    const ICEBREAKER: Board = Board {
        name: "icebreaker",
        oscillator_mhz: 12,
        clock_mhz: 30,
        logic_cells: 5280,
        block_rams: 30,
        speed: ChipSpeed::ICE40_UP,
        chip: "--up5k",
        package: "sg48",
        has_pll_pad: true,
        clock: "35",
        button: Some("10"),
        serial: ["6", "9"],
        leds: "37 11",
        leds_are_active_low: true,
        is_first_cu: false,
        connectors: &[
            ("pmod1a", 1, "4 2 47 45 - - 3 48 46 44"),
            ("pmod1b", 1, "43 38 34 31 - - 42 36 32 28"),
            ("pmod2", 1, "27 25 21 19 - - 26 23 20 18"),
        ],
    };

    const HX8K_BREAKOUT: Board = Board {
        name: "hx8k-breakout",
        oscillator_mhz: 12,
        clock_mhz: 96,
        package: "ct256",
        clock: "J3",
        button: None,
        serial: ["B10", "B12"],
        leds: "B5 B4 A2 A1 C5 C4 B3 C3",
        is_first_cu: false,
        connectors: &[
            (
                "j2",
                4,
                "R15 P16 P15 - - N16 M15 M16 L16 K15 K16 - - K14 J14 G14 F14 J15 H14 - - H16 G15 G16 F15 F16 E14 - - E16 D15 D16 D14 C16 B16",
            ),
            (
                "j3",
                1,
                "R16 - T15 T16 T13 T14 - - N12 P13 N10 M11 T11 P10 - - T10 R10 P8 P9 T9 R9 - - T7 T8 T6 R6 T5 R5 - - R3 R4 R2 T3 T1 T2",
            ),
            (
                "j4",
                4,
                "R1 P1 P2 - - N3 N2 M2 M1 L3 L1 - - K3 K1 J2 J1 H2 - - - G2 H1 F2 G1 E2 F1 - - D1 D2 C1 C2 B1 B2",
            ),
        ],
        ..Self::ALCHITRY_CU
    };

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

    /// In the order in which signals take them. A ball may have two names.
    pub(crate) fn pins(self) -> Vec<Pin> {
        let header = HEADER_A.iter().filter(|_| self.is_first_cu).map(|number| Pin {
            name: format!("header_a[{number}]"),
            ball: map_alchitry_pin_to_cu_pad(&format!("A{number}")).into(),
        });
        let others = self.connectors.iter().flat_map(|&(connector, first, balls)| {
            let numbered = (first..).zip(balls.split(' ')).filter(|&(_, ball)| ball != "-");
            numbered.map(move |(number, ball)| Pin {
                name: format!("{connector}[{number}]"),
                ball: ball.into(),
            })
        });
        header.chain(others).collect()
    }

    /// The ports that every design may have, and their balls.
    pub(crate) fn fixed_pins(self) -> Vec<Pin> {
        let single = [
            ("clock", Some(self.clock)),
            ("button", self.button),
            ("rx", Some(self.serial[0])),
            ("tx", Some(self.serial[1])),
        ];
        let single = single.into_iter().filter_map(|(name, ball)| Some((name.to_owned(), ball?)));
        let leds = self.leds.split(' ').enumerate().map(|(at, ball)| (format!("leds[{at}]"), ball));
        single.chain(leds).map(|(name, ball)| Pin { name, ball: ball.into() }).collect()
    }

    /// The ball of a pin that a signal can use, by either of its names.
    pub fn ball(self, pin: &str) -> Result<String, String> {
        let pins = self.pins();
        let unknown = || {
            let balls = Vec::from_iter(pins.iter().map(|free| &*free.ball)).join(" ");
            format!(
                "{pin} is not a free pin of {}; these are: {balls}, also by names like {}",
                self.name, pins[0].name
            )
        };
        pins.iter()
            .find(|free| free.name == pin || free.ball == pin)
            .map(|free| free.ball.clone())
            .ok_or_else(unknown)
    }

    /// The text of its file in `constraints`.
    pub fn constraints(self) -> String {
        let lines = self.fixed_pins().into_iter().chain(self.pins());
        let lines: String =
            lines.map(|pin| format!("set_io -nowarn {} {}\n", pin.name, pin.ball)).collect();
        format!(
            "# The pins of {}. A project or a pin file may use these names.\n{lines}",
            self.name
        )
    }
}

impl FromStr for Board {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = || format!("the boards are {}", Self::ALL.map(|board| board.name).join(", "));
        Self::ALL.into_iter().find(|board| board.name == name).ok_or_else(known)
    }
}
