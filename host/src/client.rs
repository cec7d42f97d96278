//! Reads and writes registers, and tries again when a frame is lost.

use anyhow::{Result, bail};
use rmodbus::client::ModbusRequest;
use rmodbus::{ErrorKind, ModbusProto, guess_response_frame_len};

const ATTEMPTS: usize = 3;
const MOST_READ: usize = 125;
const MOST_WRITTEN: usize = 123;
/// So many bytes of an answer tell its length.
const HEAD: usize = 3;
const EXCEPTION: u8 = 0x80;

pub trait Wire {
    /// After the silence that parts frames. Drops what was received before.
    fn send(&mut self, frame: &[u8]) -> Result<()>;

    /// Fills `bytes`, or says that they did not come in time.
    fn receive(&mut self, bytes: &mut [u8]) -> Result<bool>;
}

pub struct Client<W> {
    pub wire: W,
    pub unit_address: u8,
}

impl<W: Wire> Client<W> {
    pub fn read(&mut self, address: usize, count: usize) -> Result<Vec<u16>> {
        let mut values = Vec::new();
        for first in (address..address + count).step_by(MOST_READ) {
            let count = MOST_READ.min(address + count - first);
            let (request, answer) = self.ask(first, ATTEMPTS, |request, frame| {
                request.generate_get_holdings(first as u16, count as u16, frame)
            })?;
            let mut registers = Vec::new();
            request.parse_u16(&answer, &mut registers)?;
            anyhow::ensure!(
                registers.len() == count,
                "the board has answered with {} registers, not {count}",
                registers.len()
            );
            values.extend(registers);
        }
        Ok(values)
    }

    /// It is repeated when an answer is lost.
    pub fn write(&mut self, address: usize, values: &[u16]) -> Result<()> {
        self.write_in(ATTEMPTS, address, values)
    }

    /// A write that would do harm twice gets one attempt.
    pub(crate) fn write_in(
        &mut self,
        attempts: usize,
        address: usize,
        values: &[u16],
    ) -> Result<()> {
        for (first, values) in (address..).step_by(MOST_WRITTEN).zip(values.chunks(MOST_WRITTEN)) {
            self.ask(first, attempts, |request, frame| {
                request.generate_set_holdings_bulk(first as u16, values, frame)
            })?;
        }
        Ok(())
    }

    fn ask(
        &mut self,
        address: usize,
        attempts: usize,
        make: impl FnOnce(&mut ModbusRequest, &mut Vec<u8>) -> Result<(), ErrorKind>,
    ) -> Result<(ModbusRequest, Vec<u8>)> {
        let (mut request, mut frame) =
            (ModbusRequest::new(self.unit_address, ModbusProto::Rtu), Vec::new());
        make(&mut request, &mut frame)?;
        for _ in 0..attempts {
            self.wire.send(&frame)?;
            // The late answer to an earlier request may have another function.
            let Some(answer) = self.answer()?.filter(|answer| answer[1] & !EXCEPTION == frame[1])
            else {
                continue;
            };
            match request.parse_ok(&answer) {
                Ok(()) => return Ok((request, answer)),
                Err(ErrorKind::FrameBroken | ErrorKind::FrameCRCError | ErrorKind::OOB) => {}
                Err(exception) => {
                    bail!("the board has refused the request for register {address}: {exception}")
                }
            }
        }
        bail!(
            "station {} does not answer: see that --station, --baud and --parity are the design's, and that it was built with Modbus",
            self.unit_address
        )
    }

    fn answer(&mut self) -> Result<Option<Vec<u8>>> {
        let mut answer = vec![0; HEAD];
        if !self.wire.receive(&mut answer)? {
            return Ok(None);
        }
        let Ok(length) = guess_response_frame_len(&answer, ModbusProto::Rtu) else {
            return Ok(None);
        };
        answer.resize(length.into(), 0);
        Ok(self.wire.receive(&mut answer[HEAD..])?.then_some(answer))
    }
}
