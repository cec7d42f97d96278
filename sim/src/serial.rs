//! The host's UART, on the `rx` and `tx` pins of a simulated board.

use std::collections::VecDeque;

use anyhow::Result;
use rulefab_hdl::modbus::{BITS_IN_A_CHARACTER, ModbusServer, Parity, Serial};

use crate::{Bench, PortId};

pub struct SerialPort {
    pub bench: Bench,
    pub serial: Serial,
    /// The host's baud rate over the design's.
    pub pace: f64,
    /// A character with a wrong parity or stop bit is dropped.
    pub received: Vec<u8>,
    rx: PortId,
    tx: PortId,
    /// The levels that are yet to be sent, and the cycles for which the first has stood.
    outgoing: VecDeque<bool>,
    sending_for: f64,
    incoming: Option<Incoming>,
    quiet_cycles: usize,
    /// The cycles that the board may still need for a frame, after the silence that ends it.
    thought: usize,
}

/// The character that is coming in.
struct Incoming {
    levels: Vec<bool>,
    /// The cycles since its start.
    age: f64,
}

impl SerialPort {
    /// Also lets go of the button, if the board has one.
    pub fn new(mut bench: Bench, serial: Serial) -> Self {
        let (rx, tx) = (bench.port("rx"), bench.port("tx"));
        for port in bench.find_port("button").into_iter().chain([rx]) {
            bench.set(port, true);
        }
        Self {
            bench,
            serial,
            pace: 1.0,
            received: Vec::new(),
            rx,
            tx,
            outgoing: VecDeque::new(),
            sending_for: 0.0,
            incoming: None,
            quiet_cycles: 0,
            thought: 0,
        }
    }

    /// The levels of its bits, from the start bit on.
    pub fn character(&self, byte: u8) -> Vec<bool> {
        let is_odd = byte.count_ones() % 2 == 1;
        let parity = match self.serial.parity {
            Parity::Even => is_odd,
            Parity::Odd => !is_odd,
            Parity::None => true,
        };
        [false]
            .into_iter()
            .chain((0..8).map(|bit| byte >> bit & 1 == 1))
            .chain([parity, true])
            .collect()
    }

    pub fn queue_levels(&mut self, levels: impl IntoIterator<Item = bool>) {
        self.outgoing.extend(levels);
    }

    pub fn queue(&mut self, bytes: &[u8]) {
        self.thought = ModbusServer::longest_thought(bytes.len());
        for &byte in bytes {
            self.queue_levels(self.character(byte));
        }
    }

    /// The last frame has been answered, or never will be.
    pub fn is_free(&self) -> bool {
        let (silence, bit) = (Serial::silence_bits(self.serial.baud), self.serial.cycles_in_a_bit);
        self.has_paused(if self.thought == 0 {
            BITS_IN_A_CHARACTER
        } else {
            silence + self.thought.div_ceil(bit)
        })
    }

    /// Nothing has been on either wire for that many bits.
    pub fn has_paused(&self, bits: usize) -> bool {
        self.outgoing.is_empty() && self.quiet_cycles >= bits * self.serial.cycles_in_a_bit
    }

    pub fn cycle(&mut self) -> Result<()> {
        let bit_time = self.serial.cycles_in_a_bit as f64 / self.pace;
        self.bench.set(self.rx, self.outgoing.front().is_none_or(|&level| level));
        self.bench.cycle()?;
        self.quiet_cycles = if self.outgoing.is_empty() && self.incoming.is_none() {
            self.quiet_cycles + 1
        } else {
            0
        };
        self.sending_for = if self.outgoing.is_empty() { 0.0 } else { self.sending_for + 1.0 };
        while self.sending_for >= bit_time && self.outgoing.pop_front().is_some() {
            self.sending_for -= bit_time;
        }
        self.listen(self.bench.is_high(self.tx), bit_time);
        Ok(())
    }

    fn listen(&mut self, level: bool, bit_time: f64) {
        let starting = (!level).then(|| Incoming { levels: Vec::new(), age: 0.5 });
        let Some(Incoming { mut levels, age }) = self.incoming.take().or(starting) else {
            return;
        };
        levels.extend((age + 0.5 >= (levels.len() as f64 + 0.5) * bit_time).then_some(level));
        if levels.len() < BITS_IN_A_CHARACTER {
            self.incoming = Some(Incoming { levels, age: age + 1.0 });
            return;
        }
        let byte = levels[1..=8].iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
        self.thought = 0;
        self.received.extend((levels == self.character(byte)).then_some(byte));
    }
}
