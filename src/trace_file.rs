//! Writes a trace while the run goes on, so that a long one need not fit in memory.

use std::io::Write;
use std::path::Path;
use std::sync::mpsc::sync_channel;
use std::thread::JoinHandle;

use anyhow::{Result, anyhow};
use rulefab_files::Draft;
use rulefab_lang::project::Project;
use rulefab_lang::trace::{Moment, Trace};
use rulefab_model::project::History;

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
        Ok(rows.into_iter().try_for_each(|row| draft.write_all(row.csv_row().as_bytes()))?)
    }

    /// Writes the last rows, and puts the file in its place.
    pub fn finish(mut self, rows: impl IntoIterator<Item = Moment>) -> Result<()> {
        self.write(rows)?;
        Ok(self.0.map_or(Ok(()), |mut draft| draft.finish())?)
    }
}

/// Takes the rows of a project's next run to a trace file.
pub struct Listener(JoinHandle<Result<TraceFile>>);

impl Listener {
    pub fn start(path: Option<&Path>, project: &mut Project) -> Result<Self> {
        let mut file = TraceFile::create(path, &History::empty(project).outputs.signals)?;
        let (sender, rows) = sync_channel(ROWS_UNDER_WAY);
        project.listener = Some(sender);
        Ok(Self(std::thread::spawn(move || file.write(rows).map(|()| file))))
    }

    pub fn finish(self, project: &mut Project, history: &History) -> Result<()> {
        project.listener = None;
        let file = self.0.join().map_err(|_| anyhow!("the trace was not written"))??;
        file.finish(history.outputs.rows.last().cloned())
    }
}
