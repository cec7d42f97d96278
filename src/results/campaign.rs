//! Shows the results of `diagnose --campaign`.

use anyhow::{Result, anyhow};
use rulefab_lang::Time;
use rulefab_lang::project::Project;
use rulefab_lang::trace::Rows;
use rulefab_model::campaign::{FIRST_NAMED, Trial, campaign};
use rulefab_model::ladder::Timing;
use serde_json::{Value, json};

use crate::results::columns::aligned;
use crate::results::outcome::Outcome;

pub fn run(project: &Project, timing: Timing, inputs: Rows, until: Time) -> Result<Outcome> {
    let trials = campaign(project, timing, inputs, until)
        .map_err(|time| anyhow!("the healthy machine raises an alarm at {time}"))?;
    let harmful: Vec<_> = trials.iter().filter(|it| it.changes_behaviour).collect();
    let count = |holds: fn(&Trial) -> bool| harmful.iter().filter(|it| holds(it)).count();
    let (detected, of_sensors, named) = (
        count(|it| it.is_detected()),
        count(|it| it.is_named().is_some()),
        count(|it| it.is_named() == Some(true)),
    );
    let misses: Vec<_> = harmful.iter().filter(|it| it.is_missed()).collect();
    let fault = |trial: &Trial| trial.failure.describe(project);
    let suspects = |trial: &Trial| {
        Some(Vec::from_iter(trial.suspects.as_ref()?.iter().map(|&it| project.short_name(it))))
    };

    let rows = misses.iter().map(|it| {
        vec![
            fault(it),
            suspects(it).map_or("not detected".into(), |names| {
                format!(
                    "named {}",
                    if names.is_empty() { "nothing".into() } else { names.join(", ") }
                )
            }),
        ]
    });
    let percent =
        |part: usize, whole: usize| format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64);
    let text = format!(
        "{}{} faults, of which {} change what the machine does\n{detected} of those are detected: {}\n\
        {named} of {of_sensors} detected sensors are among the first {FIRST_NAMED} named: {}\n",
        aligned(&["miss", "result"], rows.collect(), &[]),
        trials.len(),
        harmful.len(),
        percent(detected, harmful.len()),
        percent(named, of_sensors)
    );
    let misses = Value::from_iter(
        misses.iter().map(|it| json!({ "fault": fault(it), "named": suspects(it) })),
    );
    let json = json!({ "faults": trials.len(), "harmful": harmful.len(), "detected": detected, "detected_sensors": of_sensors, "named": named, "misses": misses });
    Ok(Outcome::done(text, json))
}
