//! Writes the trace of a project while it runs, so that a long run need not fit in memory.

use std::io::Write;
use std::path::Path;
use std::sync::mpsc::sync_channel;
use std::thread::JoinHandle;

use anyhow::{Result, anyhow};
use rulefab_lang::files::Draft;
use rulefab_lang::project::Project;
use rulefab_lang::trace::Trace;
use rulefab_model::project::History;

const ROWS_UNDER_WAY: usize = 4096;

pub struct TraceFile(JoinHandle<Result<Option<Draft>>>);

impl TraceFile {
    /// Listens to the project's next run. Without a path, the rows are dropped.
    pub fn start(path: Option<&Path>, project: &mut Project) -> Result<Self> {
        let (mut draft, (sender, rows)) =
            (path.map(Draft::new).transpose()?, sync_channel(ROWS_UNDER_WAY));
        project.listener = Some(sender);
        let header = Trace::csv_header(&History::empty(project).outputs.signals);
        Ok(Self(std::thread::spawn(move || {
            let Some(file) = &mut draft else { return Ok(None) };
            [header]
                .into_iter()
                .chain(rows.iter().map(|it| it.csv_row()))
                .try_for_each(|line| file.write_all(line.as_bytes()))?;
            Ok(draft)
        })))
    }

    pub fn finish(self, project: &mut Project, history: &History) -> Result<()> {
        project.listener = None;
        let Some(mut draft) = self.0.join().map_err(|_| anyhow!("the trace was not written"))??
        else {
            return Ok(());
        };
        history
            .outputs
            .rows
            .last()
            .into_iter()
            .try_for_each(|row| draft.write_all(row.csv_row().as_bytes()))?;
        Ok(draft.finish()?)
    }
}
