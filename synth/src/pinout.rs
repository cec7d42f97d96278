//! Gives each bit of each port its ball.

use anyhow::{Context, Result, anyhow, bail, ensure};
use rulefab_hdl::board::PinnedPort;

use crate::board::Pin;
use crate::{Board, PinFile};

pub struct Pinout<'a> {
    board: Board,
    pins: Vec<Pin>,
    has_shield: bool,
    bits: Vec<Bit<'a>>,
}

struct Bit<'a> {
    /// As in Verilog, and as the user calls it.
    port: String,
    name: String,
    /// The ports of the board itself have none.
    signal: Option<PortBit<'a>>,
    ball: Option<String>,
    pull_up: bool,
}

/// One bit of a port.
#[derive(Clone, Copy)]
pub struct PortBit<'a> {
    pub pinned: &'a PinnedPort,
    pub bit: usize,
}

impl<'a> Pinout<'a> {
    /// The pin file comes first, then the project. Other ports take the pins that are left, in order.
    pub fn new(
        board: Board,
        has_shield: bool,
        file: &PinFile,
        ports: &'a [PinnedPort],
    ) -> Result<Self> {
        let pins = board.pins();
        ensure!(
            !has_shield || pins.iter().any(|pin| pin.name.starts_with("io_")),
            "{} takes no Io shield",
            board.name
        );
        let fixed = board.fixed_pins().into_iter().map(|Pin { name, ball }| Bit {
            pull_up: ["button", "rx"].contains(&&*name),
            port: name.clone(),
            name,
            signal: None,
            ball: Some(ball),
        });
        let mut pinout = Self { board, pins, has_shield, bits: fixed.collect() };
        for pinned in ports {
            for bit in 0..pinned.bits {
                let index = if pinned.bits > 1 { format!("[{bit}]") } else { String::new() };
                let ball = pinned
                    .pins
                    .get(bit)
                    .map(|pin| board.ball(pin))
                    .transpose()
                    .map_err(|why| anyhow!("`{}`: {why}", pinned.name))?;
                let (port, name) =
                    (format!("{}{index}", pinned.port), format!("{}{index}", pinned.name));
                let signal = Some(PortBit { pinned, bit });
                pinout.bits.push(Bit { port, name, signal, ball, pull_up: false });
            }
        }
        pinout.follow(file)?;
        pinout.fill()?;
        Ok(pinout)
    }

    fn follow(&mut self, file: &PinFile) -> Result<()> {
        for wish in &file.wishes {
            let named = self.pins.iter().find(|pin| pin.name == wish.pin).map(|pin| &pin.ball);
            let (place, ball) = (&wish.place, named.unwrap_or(&wish.pin));
            ensure!(
                ball.chars().all(|character| character.is_ascii_alphanumeric()),
                "{place}: {} has no pin {ball}",
                self.board.name
            );
            // A signal may be called `clock` too. It comes later than the board's port.
            match self.bits.iter_mut().rfind(|bit| bit.name == wish.name || bit.port == wish.name) {
                Some(bit) => {
                    (bit.ball, bit.pull_up) =
                        (Some(ball.clone()), wish.pull_up.unwrap_or(bit.pull_up))
                }
                None if self.pins.iter().any(|pin| pin.name == wish.name) => {}
                None => bail!("{place}: the design has no line `{}`", wish.name),
            }
        }
        for (at, bit) in self.bits.iter().enumerate() {
            if let (Some(ball), Some(other)) =
                (&bit.ball, self.bits[..at].iter().find(|earlier| earlier.ball == bit.ball))
            {
                bail!("`{}` and `{}` are both on the pin {ball}", other.name, bit.name);
            }
        }
        Ok(())
    }

    fn fill(&mut self) -> Result<()> {
        for at in 0..self.bits.len() {
            let Bit { signal: Some(PortBit { pinned, .. }), ball: None, .. } = self.bits[at] else {
                continue;
            };
            let connectors: &[_] = match (self.has_shield, pinned.is_input, pinned.is_trigger) {
                (false, ..) => &[""],
                (true, false, _) => &["io_led"],
                (true, true, true) => &["io_button", "io_dip"],
                (true, true, false) => &["io_dip", "io_button"],
            };
            let mut offered = connectors.iter().flat_map(|connector| {
                self.pins.iter().filter(move |pin| pin.name.starts_with(connector))
            });
            let free = offered
                .find(|pin| self.bits.iter().all(|bit| bit.ball.as_ref() != Some(&pin.ball)));
            self.bits[at].ball = Some(free.with_context(|| self.shortage())?.ball.clone());
        }
        Ok(())
    }

    fn shortage(&self) -> String {
        let count = |is_input| {
            self.bits
                .iter()
                .filter(|bit| bit.signal.is_some_and(|signal| signal.pinned.is_input == is_input))
                .count()
        };
        let balls =
            std::collections::BTreeSet::from_iter(self.pins.iter().map(|pin| &pin.ball)).len();
        let lack = match self.has_shield {
            true => format!(
                "{} inputs and {} outputs, and the shield has 29 switches and 24 LEDs",
                count(true),
                count(false)
            ),
            false => {
                format!("{} pins and {} has {balls}", count(true) + count(false), self.board.name)
            }
        };
        format!(
            "the design does not fit: it needs {lack}; use fewer or narrower lines, or give some the pin \"modbus\""
        )
    }

    fn names_of<'b>(&'b self, bit: &'b Bit) -> impl Iterator<Item = &'b str> {
        self.pins.iter().filter(|pin| Some(&pin.ball) == bit.ball.as_ref()).map(|pin| &*pin.name)
    }

    /// The bits of inputs that are on switches without a pull-down.
    pub fn floating_switches(&self) -> Vec<PortBit<'a>> {
        let is_switch = |bit: &&Bit| {
            self.names_of(bit)
                .any(|name| name.starts_with("io_dip") || name.starts_with("io_button"))
        };
        let floating = self
            .bits
            .iter()
            .filter(|_| self.has_shield && self.board.is_first_cu)
            .filter(is_switch);
        floating.filter_map(|bit| bit.signal).filter(|signal| signal.pinned.is_input).collect()
    }

    pub fn to_pcf(&self, has_serial: bool) -> String {
        let used = self.bits.iter().filter(|bit| has_serial || !["rx", "tx"].contains(&&*bit.port));
        let lines = used.map(|bit| {
            let names = [&*bit.name].into_iter().chain(self.names_of(bit));
            let comment = bit.signal.map_or(String::new(), |_| {
                format!(" # {}", Vec::from_iter(names).join(", ").replace(char::is_control, " "))
            });
            let pull_up = if bit.pull_up { "-pullup yes " } else { "" };
            let ball = bit.ball.as_deref().unwrap_or_default();
            format!("set_io {pull_up}{} {ball}{comment}\n", bit.port)
        });
        format!("# The pins on {}.\n{}", self.board.name, String::from_iter(lines))
    }
}
