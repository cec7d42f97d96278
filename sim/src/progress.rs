//! Tells the user that a long run is alive.

use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use rulefab_files::tell;

const QUIET_AT_FIRST: Duration = Duration::from_secs(2);
const BETWEEN_LOG_LINES: Duration = Duration::from_secs(5);

/// A line that updates itself on a terminal; elsewhere, a new line now and then.
pub struct Progress {
    spinner: ProgressBar,
    due: Instant,
}

impl Progress {
    pub fn new() -> Self {
        Self { spinner: ProgressBar::new_spinner(), due: Instant::now() + QUIET_AT_FIRST }
    }

    pub fn show(&mut self, cycles: u64) {
        if Instant::now() < self.due {
            return;
        }
        let message = format!("simulated {cycles} cycles");
        if self.spinner.is_hidden() {
            tell(message);
            self.due = Instant::now() + BETWEEN_LOG_LINES;
        } else {
            self.spinner.set_message(message);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.spinner.finish_and_clear();
    }
}
