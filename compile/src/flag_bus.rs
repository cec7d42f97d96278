//! How long flag writes can take.

use rulefab_hdl::steps::FlagBus;

/// From a decision, a scan or the last write until a station asks for the bus.
pub const CYCLES_TO_ASK: usize = 3;

/// The longest that so many flag writes of one controller can take.
pub fn sending_cycles(commands: usize, stations: usize) -> usize {
    commands * (FlagBus::longest_wait_with_time_outs(stations) + CYCLES_TO_ASK)
}
