//! Writes a trace while the run goes on, so that a long one need not fit in memory.

use std::io::{self, Write};
use std::path::Path;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;

use anyhow::{Result, anyhow};
use rulefab_files::Draft;
use rulefab_lang::trace::{Moment, Trace};

const ROWS_UNDER_WAY: usize = 4096;

/// Writes a trace file on a thread of its own, from the rows that a run sends.
pub struct Listener {
    writer: JoinHandle<io::Result<Option<Draft>>>,
    /// For each column.
    decimals: Vec<u32>,
}

impl Listener {
    /// Without a path nobody receives the rows, so sending them fails and does no harm.
    pub fn start(
        path: Option<&Path>,
        signals: &[String],
        decimals: &[u32],
    ) -> Result<(Self, SyncSender<Moment>)> {
        let mut draft = path.map(Draft::new).transpose()?;
        if let Some(draft) = &mut draft {
            draft.write_all(Trace::csv_header(signals).as_bytes())?;
        }
        let (sender, rows) = sync_channel(ROWS_UNDER_WAY);
        let copy = decimals.to_vec();
        let writer = move || match draft {
            Some(mut draft) => write_rows(&mut draft, rows, &copy).map(|()| Some(draft)),
            None => Ok(None),
        };
        Ok((Self { writer: std::thread::spawn(writer), decimals: decimals.to_vec() }, sender))
    }

    /// Waits until the sender is dropped, writes the rows that were not sent, and puts the file in
    /// its place.
    pub fn finish(self, last_rows: &[Moment]) -> Result<()> {
        let written = self.writer.join().map_err(|_| anyhow!("the trace was not written"))?;
        if let Some(mut draft) = written? {
            write_rows(&mut draft, last_rows.iter().cloned(), &self.decimals)?;
            draft.finish()?;
        }
        Ok(())
    }
}

fn write_rows(
    draft: &mut Draft,
    rows: impl IntoIterator<Item = Moment>,
    decimals: &[u32],
) -> io::Result<()> {
    rows.into_iter().try_for_each(|row| draft.write_all(row.csv_row(decimals).as_bytes()))
}
