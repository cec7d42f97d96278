//! Forces, triggers and initial values. A design of the first revision has only the registers
//! that all hosts share.

use anyhow::Result;
use rulefab_compile::board::Hosted;
use rulefab_compile::rules::Revision;
use rulefab_hdl::board::register_map::Point;

use crate::{Device, Wire};

impl<W: Wire> Device<W> {
    /// Whether a force holds against other hosts, and the button restores initial values.
    pub fn guards_inputs(&self) -> bool {
        self.room.revision != Revision::First
    }

    pub fn force(&mut self, hosted: &Hosted, signal: usize, value: i32) -> Result<()> {
        let (place, switch) = match self.guards_inputs() {
            true => (Point::WatchValue(signal), Point::WatchForced(signal)),
            false => (Point::Value(signal), Point::Forced(signal)),
        };
        self.set(hosted, place, value.into())?;
        self.set_if_there(hosted, switch, 1)
    }

    /// Ends the force of [`Device::force`], or if there is none, that of another host.
    pub fn release(&mut self, hosted: &Hosted, signal: usize) -> Result<()> {
        if self.guards_inputs() && self.get(hosted, Point::WatchForced(signal))? == 1 {
            return self.set(hosted, Point::WatchForced(signal), 0);
        }
        self.set_if_there(hosted, Point::Forced(signal), 0)
    }

    pub fn trigger(&mut self, hosted: &Hosted, signal: usize) -> Result<()> {
        let point = if self.guards_inputs() { Point::WatchTrigger } else { Point::Trigger };
        self.set(hosted, point(signal), 1)
    }

    /// What a host has written stays, unless the program gives the input another initial value.
    pub(crate) fn load_initial_values(&mut self, hosted: &Hosted) -> Result<()> {
        for (signal, initial) in hosted.payload.pinless_inputs() {
            let initial = i64::from(initial);
            let is_due = match self.guards_inputs() {
                true => self.get(hosted, Point::Initial(signal))? != initial,
                // Such a design starts every input at 0.
                false => self.get(hosted, Point::Value(signal))? == 0,
            };
            if is_due {
                // In this order, a load that is cut between the two leaves both to the next.
                self.set(hosted, Point::Value(signal), initial)?;
                self.set_if_there(hosted, Point::Initial(signal), initial)?;
            }
        }
        Ok(())
    }

    fn set_if_there(&mut self, hosted: &Hosted, point: Point, value: i64) -> Result<()> {
        hosted.map.find(point).map_or(Ok(()), |_| self.set(hosted, point, value))
    }
}
