//! The result of `diagnose --campaign`.

use std::fmt::{self, Display};

use rulefab_lang::project::Project;
use rulefab_model::campaign::{FIRST_NAMED, Trial};
use serde::Serialize;

use super::Report;
use super::columns::aligned;

/// All but `faults` count only the failures that change what the machine does.
#[derive(Serialize)]
pub struct Campaign {
    faults: usize,
    harmful: usize,
    detected: usize,
    detected_sensors: usize,
    named: usize,
    misses: Vec<Miss>,
}

#[derive(Serialize)]
struct Miss {
    fault: String,
    /// The first suspects, if it was detected.
    named: Option<Vec<String>>,
}

impl Campaign {
    pub fn new(project: &Project, trials: &[Trial]) -> Self {
        let harmful = || trials.iter().filter(|trial| trial.changes_behaviour);
        let misses = harmful().filter(|trial| trial.is_missed()).map(|trial| Miss {
            fault: trial.failure.describe(project),
            named: trial.suspects.as_ref().map(|suspects| {
                suspects.iter().map(|&suspect| project.short_name(suspect).into()).collect()
            }),
        });
        Self {
            faults: trials.len(),
            harmful: harmful().count(),
            detected: harmful().filter(|trial| trial.is_detected()).count(),
            detected_sensors: harmful().filter_map(Trial::is_named).count(),
            named: harmful().filter(|trial| trial.is_named() == Some(true)).count(),
            misses: misses.collect(),
        }
    }
}

impl Report for Campaign {}

impl Display for Campaign {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { faults, harmful, detected, detected_sensors, named, .. } = *self;
        let rows = self.misses.iter().map(|miss| {
            let result = match miss.named.as_deref() {
                None => "not detected".into(),
                Some([]) => "named nothing".into(),
                Some(names) => format!("named {}", names.join(", ")),
            };
            vec![miss.fault.clone(), result]
        });
        let percent = |part: usize, whole: usize| 100.0 * part as f64 / whole.max(1) as f64;
        f.write_str(&aligned(&["miss", "result"], rows.collect(), &[]))?;
        writeln!(f, "{faults} faults, of which {harmful} change what the machine does")?;
        writeln!(f, "{detected} of those are detected: {:.1}%", percent(detected, harmful))?;
        writeln!(
            f,
            "{named} of {detected_sensors} detected sensors are among the first {FIRST_NAMED} named: {:.1}%",
            percent(named, detected_sensors)
        )
    }
}
