//! What runs beside the model of a project: ideal rule controllers, or the hardware.

use std::ops::ControlFlow;

use super::System;
use crate::rules::Trigger;

/// A trigger of the rule controller at a station.
pub struct StationTrigger {
    pub station: usize,
    pub trigger: Trigger,
}

/// Makes the decisions of the rule controllers, and may check the system as it goes.
pub trait Companion {
    type Error;

    /// Advances `system` by one cycle, in which these triggers come.
    fn cycle(
        &mut self,
        system: &mut System,
        triggers: Vec<StationTrigger>,
    ) -> Result<ControlFlow<()>, Self::Error>;

    /// Whether the rule controller at this station has nothing to do.
    fn is_idle(&self, station: usize) -> bool;

    /// Lets time pass in which only timers run, and perhaps a scan.
    fn skip(&mut self, system: &System, microseconds: u32) -> Result<(), Self::Error>;

    /// The run has come to its end.
    fn finish(&mut self, _system: &System) -> Result<(), Self::Error> {
        Ok(())
    }
}
