//! A board as it is set up for a design, and the sources that the tools get for it.

use anyhow::{Result, ensure};
use rulefab_hdl::board::{BoardBlueprint, Fittings, Payload, PinnedPort};
use rulefab_hdl::ladder::LinkBlueprint;
use rulefab_hdl::modbus::{Parity, Serial};

use crate::cells::surround;
use crate::pinout::{Pinout, PortBit};
use crate::pll::Pll;
use crate::{Board, ModuleName, PinFile};

/// Block RAM reads 0 for some microseconds after configuration.
const RESET_MICROSECONDS: usize = 15;
const LONGEST_DEBOUNCE_MICROSECONDS: usize = 10_000_000;
/// The Modbus specification allows a sender so much.
const BAUD_TOLERANCE: f64 = 0.01;

#[derive(Clone, Debug)]
pub struct Target {
    pub board: Board,
    pub clock_mhz: u32,
    pub has_shield: bool,
    pub debounce_microseconds: Option<usize>,
    pub pin_file: PinFile,
}

/// How a host reaches the Modbus server.
#[derive(Clone, Copy, Debug)]
pub struct ModbusSettings {
    pub unit_address: u8,
    pub baud: u32,
    pub parity: Parity,
}

impl ModbusSettings {
    pub const USUAL: Self = Self { unit_address: 1, baud: 115_200, parity: Parity::Even };
}

/// What the tools start from.
pub struct Sources {
    /// Its top module is `top`.
    pub verilog: String,
    pub pin_file: String,
    /// What ends the name of the module that has the ladders in logic.
    pub logic_module: Option<&'static str>,
}

impl From<Board> for Target {
    fn from(board: Board) -> Self {
        Self {
            board,
            clock_mhz: board.clock_mhz,
            has_shield: false,
            debounce_microseconds: None,
            pin_file: PinFile::default(),
        }
    }
}

impl Target {
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.debounce_microseconds <= Some(LONGEST_DEBOUNCE_MICROSECONDS),
            "the longest debounce is 10 s"
        );
        self.pll().map(drop)
    }

    fn pll(&self) -> Result<Option<Pll>> {
        (self.clock_mhz != self.board.oscillator_mhz)
            .then(|| Pll::new(self.board.oscillator_mhz, self.clock_mhz))
            .transpose()
    }

    pub fn serial(&self, settings: ModbusSettings) -> Result<Serial> {
        let ModbusSettings { unit_address, baud, parity } = settings;
        let exact = f64::from(self.clock_mhz) * 1e6 / f64::from(baud);
        let cycles_in_a_bit = exact.round() as usize;
        ensure!(
            cycles_in_a_bit >= Serial::FEWEST_CYCLES_IN_A_BIT
                && (exact.round() / exact - 1.0).abs() <= BAUD_TOLERANCE,
            "a clock of {} MHz cannot make {baud} baud to within 1%: choose a lower --baud",
            self.clock_mhz
        );
        Ok(Serial { unit_address, parity, baud, cycles_in_a_bit })
    }

    /// Without the PLL and the shield, which need cells of the chip.
    pub fn fittings(&self) -> Fittings {
        Fittings {
            reset_cycles: RESET_MICROSECONDS * self.clock_mhz as usize,
            has_button: self.board.button.is_some(),
            has_pll: false,
            leds: self.board.leds.split(' ').count(),
            leds_are_active_low: self.board.leds_are_active_low,
            debounce_cycles: self
                .debounce_microseconds
                .map(|microseconds| microseconds * self.clock_mhz as usize),
            switches: Vec::new(),
        }
    }

    pub fn sources(&self, blueprint: &BoardBlueprint, ports: &[PinnedPort]) -> Result<Sources> {
        let pin_file = self.pinout(ports)?.to_pcf(blueprint.modbus.is_some());
        let logic_module = match &blueprint.payload {
            Payload::Project(project, _) => {
                project.link.as_ref().and_then(LinkBlueprint::logic_part)
            }
            Payload::Datalog(..) => None,
        };
        Ok(Sources { verilog: self.verilog(blueprint, ports, None)?, pin_file, logic_module })
    }

    fn pinout<'a>(&self, ports: &'a [PinnedPort]) -> Result<Pinout<'a>> {
        Pinout::new(self.board, self.has_shield, &self.pin_file, ports)
    }

    /// Why a build would fail for want of block RAM or pins. Only synthesis can count logic cells.
    pub fn shortages(&self, block_rams: usize, ports: &[PinnedPort]) -> Vec<anyhow::Error> {
        let checks = [self.board.check_block_rams(block_rams), self.pinout(ports).map(drop)];
        checks.into_iter().filter_map(Result::err).collect()
    }

    /// The most cycles from a change of an input pin until the controllers have it.
    pub fn input_delay(&self, ports: &[PinnedPort]) -> usize {
        // Signals that do not fit the shield are on none of its switches.
        self.fittings_for(ports).unwrap_or_else(|_| self.fittings()).input_delay(ports)
    }

    /// Without the shield, the ports need not fit the board's pins.
    fn floating_switches<'a>(&self, ports: &'a [PinnedPort]) -> Result<Vec<PortBit<'a>>> {
        Ok(if self.has_shield { self.pinout(ports)?.floating_switches() } else { Vec::new() })
    }

    /// With the PLL and the shield.
    pub fn fittings_for(&self, ports: &[PinnedPort]) -> Result<Fittings> {
        let floating = self.floating_switches(ports)?;
        let mut switches =
            Vec::from_iter(floating.iter().filter_map(|switch| switch.pinned.signal));
        switches.dedup();
        Ok(Fittings { has_pll: self.pll()?.is_some(), switches, ..self.fittings() })
    }

    /// Without `module`, the top module is `top`.
    pub fn verilog(
        &self,
        blueprint: &BoardBlueprint,
        ports: &[PinnedPort],
        module: Option<&ModuleName>,
    ) -> Result<String> {
        let design = blueprint.design(&self.fittings_for(ports)?);
        let switches = self.floating_switches(ports)?;
        Ok(surround(&design, module, self.pll()?, self.board.has_pll_pad, &switches))
    }
}
