//! Joins a simulated board to a pseudo-terminal.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use anyhow::Result;
use rulefab_sim::VirtualBoard;

use crate::Terminal;

const WORTH_A_SLEEP: Duration = Duration::from_millis(1);

/// Each burst reaches the board as one frame. While its port is idle, the board runs no faster than
/// real time.
pub fn relay(mut board: VirtualBoard, mut terminal: Terminal) -> Result<Infallible> {
    let (baud, mut start) = (board.port.serial.baud, Instant::now());
    loop {
        board.advance()?;
        if board.port.has_paused(2) && !board.port.received.is_empty() {
            terminal.write(&std::mem::take(&mut board.port.received))?;
        }
        if !board.port.is_free() {
            continue;
        }
        if let Some(burst) = terminal.next_burst()? {
            board.port.pace = f64::from(burst.baud.max(1)) / f64::from(baud);
            board.port.queue(&burst.bytes);
        }
        match (start + Duration::from_nanos(board.time().0)).checked_duration_since(Instant::now())
        {
            Some(ahead) if ahead > WORTH_A_SLEEP => std::thread::sleep(WORTH_A_SLEEP),
            Some(_) => {}
            // Time that is lost is not made up for.
            None => start = Instant::now() - Duration::from_nanos(board.time().0),
        }
    }
}
