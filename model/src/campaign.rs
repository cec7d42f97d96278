//! Breaks each sensor and each actuator in turn, and sees what the monitor makes of it.

use rulefab_lang::Time;
use rulefab_lang::project::{Driver, Project, SignalId};
use rulefab_lang::trace::{Rows, Trace};

use crate::diagnosis::Report;
use crate::ladder::Timing;
use crate::plant::{Defect, Failure};
use crate::project::{History, Scenario, run_ideally};

/// Shares of the run. They are uneven, so as not to fall on one phase of the machine's cycle.
const MOMENTS: [f64; 5] = [0.0, 0.0313, 0.0719, 0.1217, 0.1931];

/// A sensor counts as named if it is among so many suspects.
pub const FIRST_NAMED: usize = 2;

pub struct Trial {
    pub failure: Failure,
    /// An output of the machine did something else than in the healthy run.
    pub changes_behaviour: bool,
    /// If the monitor has found something, the first inputs that its first finding names.
    pub suspects: Option<Vec<SignalId>>,
}

impl Trial {
    pub fn is_detected(&self) -> bool {
        self.suspects.is_some()
    }

    /// For a stuck sensor that the monitor has noticed.
    pub fn is_named(&self) -> Option<bool> {
        let Defect::Stuck { sensor, .. } = self.failure.defect else { return None };
        Some(self.suspects.as_ref()?.contains(&sensor))
    }

    pub fn is_missed(&self) -> bool {
        !self.is_detected() || self.is_named() == Some(false)
    }
}

/// The project has a monitor. Fails with the time of a finding in the healthy run.
pub fn campaign(
    project: &Project,
    timing: Timing,
    inputs: Rows,
    until: Time,
) -> Result<Vec<Trial>, Time> {
    let run = |failures: &[Failure], end: Time| {
        let scenario =
            Scenario { failures, records_inputs: true, ..Scenario::new(inputs.clone(), Some(end)) };
        run_ideally(project, Some(timing), scenario).history
    };
    let healthy = run(&[], until);
    if let Some(alarm) = healthy.findings.first() {
        return Err(alarm.time);
    }
    let expected = behaviour(project, &healthy);
    let sensors = project
        .input_signals()
        .into_iter()
        .enumerate()
        .filter(|(_, input)| input.width.is_none() && !input.is_preset);
    let stuck =
        sensors.flat_map(|(sensor, _)| [true, false].map(|on| Defect::Stuck { sensor, on }));
    let actuators = 0..project.plant.as_ref().map_or(0, |plant| plant.actuators().len());
    let slow = actuators.flat_map(|actuator| {
        [0.0, Defect::USUALLY_SLOW].map(|speed| Defect::Slow { actuator, speed })
    });
    let moments = MOMENTS.map(|share| Time((until.as_milliseconds() * share) as u64 * 1_000_000));
    let failures: Vec<_> =
        stuck.chain(slow).flat_map(|defect| moments.map(|from| Failure { from, defect })).collect();
    let trials = failures.into_iter().map(|failure| {
        let trial = |end: Time| {
            let history = run(&[failure], end);
            let suspects = history.findings.first().zip(project.reference.as_ref()).map(
                |(finding, reference)| {
                    let suspects = Report::new(reference, finding.clone()).suspects;
                    suspects.iter().take(FIRST_NAMED).map(|suspect| suspect.input).collect()
                },
            );
            let is_the_same = behaviour(project, &history)
                .rows
                .iter()
                .eq(expected.rows.iter().take_while(|row| row.time <= history.end));
            Trial { failure, changes_behaviour: !is_the_same, suspects }
        };
        // Most failures show soon, and nothing that comes later changes the result.
        let first = trial(Time(failure.from.0 + until.0 / 20));
        if first.changes_behaviour && first.is_detected() { first } else { trial(until) }
    });
    Ok(trials.collect())
}

/// The changes of the outputs that have pins.
fn behaviour(project: &Project, history: &History) -> Trace {
    let mut outputs = project.pinned_signals();
    outputs.retain(|&signal| {
        !matches!(project.signals[signal].driver, Driver::Outside | Driver::Monitor)
    });
    let mut trace = Trace::default();
    for row in &history.outputs.rows {
        trace.record(row.time, &Vec::from_iter(outputs.iter().map(|&signal| row.values[signal])));
    }
    trace
}
