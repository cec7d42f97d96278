//! A design on a board, as its registers show it.

use anyhow::{Context, Result, ensure};
use rulefab_compile::board::{FORMAT, Hosted, MAGIC, Room};
use rulefab_hdl::board::register_map::{Entry, Point};

use crate::{Client, Wire};

pub struct Device<W> {
    pub client: Client<W>,
    pub room: Room,
}

impl<W: Wire> Device<W> {
    pub fn connect(mut client: Client<W>) -> Result<Self> {
        let head = client.read(0, 4)?;
        ensure!(head[0] == MAGIC, "station {} is not a design of rulefab", client.unit_address);
        ensure!(
            head[1] == FORMAT,
            "the design has format {}, and this rulefab knows {FORMAT}: install a later one",
            head[1]
        );
        let room = Room::from_registers(&client.read(head[2].into(), head[3].into())?)?;
        Ok(Self { client, room })
    }

    pub fn get(&mut self, hosted: &Hosted, point: Point) -> Result<i64> {
        let entry = entry(hosted, point)?;
        Ok(join(entry, &self.client.read(entry.address, entry.registers())?))
    }

    pub fn set(&mut self, hosted: &Hosted, point: Point, value: i64) -> Result<()> {
        let entry = entry(hosted, point)?;
        let (address, values) = (entry.address, split(entry, value));
        match point {
            Point::Trigger(_) | Point::WatchTrigger(_) => self
                .client
                .write_in(1, address, &values)
                .context("the trigger may or may not have been given"),
            _ => self.client.write(address, &values),
        }
    }

    /// Names and values would be wrong for any other.
    pub fn require_program(&mut self, hosted: &Hosted) -> Result<()> {
        ensure!(
            self.get(hosted, Point::Seal)? == 1,
            "a load was interrupted, and the board is stopped: `load` again"
        );
        ensure!(
            self.get(hosted, Point::Program)? == i64::from(hosted.checksum),
            "the board has another program: `load` this one first"
        );
        Ok(())
    }
}

pub(crate) fn entry(hosted: &Hosted, point: Point) -> Result<&Entry> {
    hosted.map.find(point).with_context(|| format!("the design has no register for {point:?}"))
}

pub(crate) fn join(entry: &Entry, registers: &[u16]) -> i64 {
    let bits = registers.iter().fold(0, |high, &register| high << 16 | i64::from(register));
    let above = 64 - 16 * registers.len();
    if entry.signed { bits << above >> above } else { bits }
}

pub(crate) fn split(entry: &Entry, value: i64) -> Vec<u16> {
    (0..entry.registers()).rev().map(|half| (value >> (16 * half)) as u16).collect()
}
