//! Reads input traces and recordings, in the unit that an option gives.

use std::path::Path;

use anyhow::Result;
use clap::Args;
use rulefab_files::{Spool, tell};
use rulefab_lang::project::{Project, SignalId, read_recording};
use rulefab_lang::trace::{self, Moment, Rows, Trace};
use rulefab_lang::{Source, Time, TimeUnit};

use crate::usage::only_for;

#[derive(Args)]
pub struct TraceReader {
    /// The unit of a trace's times, if their heading has none: `s`, `ms`, `us` or `ns`
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,
}

impl TraceReader {
    /// For a run that reads no trace.
    pub fn refuse(&self) -> Result<()> {
        only_for("a run on a trace", "--time-unit", self.time_unit.is_some())
    }

    /// The whole file is checked before any row is used. The plant's sensors need no column.
    pub fn read(
        &self,
        project: &Project,
        path: Option<&Path>,
        until: Option<Time>,
    ) -> Result<Spool<Moment>> {
        let mut rows = Spool::default();
        let Some(path) = path else { return self.refuse().map(|()| rows) };
        let sensors = project.plant.as_ref().map(|plant| plant.sensors()).unwrap_or_default();
        let mut inputs = Vec::from_iter(project.traced_inputs().into_iter().cloned());
        for &&sensor in &sensors {
            inputs[sensor].is_preset = true;
        }
        let inputs = Vec::from_iter(&inputs);
        let warnings = trace::read_file(path, &inputs, self.time_unit, |row| {
            if until.is_none_or(|until| row.time <= until) {
                rows.push(row);
            }
        })?;
        warnings.iter().for_each(tell);
        if !Rows::from(&rows).changing(&inputs, |input| sensors.contains(&&input)).is_empty() {
            tell("note: the plant drives its sensors, so their columns in the trace are not used");
        }
        Ok(rows)
    }

    /// A trace or a VCD of a machine at work, which has at least the `needed` signals.
    pub fn read_recording<'a>(
        &self,
        project: &Project,
        path: &Path,
        needed: impl Iterator<Item = &'a SignalId>,
        period: Time,
    ) -> Result<Trace> {
        let needed = Vec::from_iter(needed.copied());
        let (recording, warnings) =
            read_recording(&Source::read(path)?, project, &needed, period, self.time_unit)?;
        warnings.iter().for_each(tell);
        Ok(recording)
    }
}
