//! Writes a trace while the run goes on, so that a long one need not fit in memory.

use std::io::Write;
use std::path::Path;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;

use anyhow::{Result, anyhow};
use rulefab_files::Draft;
use rulefab_lang::trace::{Moment, Trace};

const ROWS_UNDER_WAY: usize = 4096;

/// Without a path, the rows are dropped.
pub struct TraceFile(Option<Draft>);

impl TraceFile {
    pub fn create(path: Option<&Path>, signals: &[String]) -> Result<Self> {
        let mut draft = path.map(Draft::new).transpose()?;
        if let Some(draft) = &mut draft {
            draft.write_all(Trace::csv_header(signals).as_bytes())?;
        }
        Ok(Self(draft))
    }

    pub fn write(&mut self, rows: impl IntoIterator<Item = Moment>) -> Result<()> {
        let Some(draft) = &mut self.0 else { return Ok(()) };
        for row in rows {
            draft.write_all(row.csv_row().as_bytes())?;
        }
        Ok(())
    }

    /// Writes the last rows, and puts the file in its place.
    pub fn finish(mut self, rows: impl IntoIterator<Item = Moment>) -> Result<()> {
        self.write(rows)?;
        Ok(self.0.map_or(Ok(()), |mut draft| draft.finish())?)
    }
}

/// Writes a trace file on a thread of its own, from the rows that a run sends.
pub struct Listener(JoinHandle<Result<TraceFile>>);

impl Listener {
    pub fn start(mut file: TraceFile) -> (Self, SyncSender<Moment>) {
        let (sender, rows) = sync_channel(ROWS_UNDER_WAY);
        (Self(std::thread::spawn(move || file.write(rows).map(|()| file))), sender)
    }

    /// Waits until the sender is dropped, and then writes the rows that were not sent.
    pub fn finish(self, last_rows: impl IntoIterator<Item = Moment>) -> Result<()> {
        let file = self.0.join().map_err(|_| anyhow!("the trace was not written"))??;
        file.finish(last_rows)
    }
}
