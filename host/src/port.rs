//! A serial port of this computer.

use std::io::ErrorKind;
use std::time::Duration;

use anyhow::{Context, Result};
use rulefab_hdl::modbus::{Parity, Serial};
use serialport::{ClearBuffer, SerialPort, StopBits};

use crate::Wire;

/// A board answers in milliseconds, but `serve` may be as slow as its engine.
const PATIENCE: Duration = Duration::from_secs(3);

pub struct Port {
    port: Box<dyn SerialPort>,
    silence: Duration,
}

impl Port {
    pub fn open(path: &str, baud: u32, parity: Parity) -> Result<Self> {
        let cannot = || format!("cannot open the serial port {path}");
        let mut port = serialport::new(path, baud).timeout(PATIENCE).open().with_context(cannot)?;
        let framed = match parity {
            Parity::Even => port.set_parity(serialport::Parity::Even),
            Parity::Odd => port.set_parity(serialport::Parity::Odd),
            Parity::None => port.set_stop_bits(StopBits::Two),
        };
        // A pseudo-terminal has no parity, and may say so.
        let is_pseudo =
            std::fs::canonicalize(path).is_ok_and(|target| target.starts_with("/dev/pts"));
        framed.or_else(|error| if is_pseudo { Ok(()) } else { Err(error) }).with_context(cannot)?;
        Ok(Self { port, silence: Duration::from_secs(Serial::silence_bits(baud) as u64) / baud })
    }
}

impl Wire for Port {
    fn send(&mut self, frame: &[u8]) -> Result<()> {
        std::thread::sleep(self.silence);
        self.port.clear(ClearBuffer::Input).context("the serial port has failed")?;
        self.port.write_all(frame).context("the serial port has failed")
    }

    fn receive(&mut self, bytes: &mut [u8]) -> Result<bool> {
        match self.port.read_exact(bytes) {
            Err(error) if error.kind() == ErrorKind::TimedOut => Ok(false),
            done => done.map(|()| true).context("the serial port has failed"),
        }
    }
}
