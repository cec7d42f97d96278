//! Times the workloads as Ascent compiles them.

use std::time::Duration;

use anyhow::{Context, Result};

use crate::workload::{RUNS, Rows, Workload};

type Decide = fn(&[Rows]) -> (Duration, Vec<Rows>);

#[allow(warnings, clippy::all)]
mod programs {
    include!(concat!(env!("OUT_DIR"), "/programs.rs"));
}

/// The best time of a decision, and its facts.
pub fn measure(workload: &Workload) -> Result<(Duration, Vec<Rows>)> {
    let decide = programs::named(&workload.name).context("no such workload")?;
    let facts = crate::workload::numbers(&workload.facts);
    (0..RUNS).map(|_| decide(&facts)).min_by_key(|&(time, _)| time).context("no runs")
}
