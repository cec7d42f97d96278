//! Watches a group's outputs against its reference, up to the first finding.

use rulefab_lang::Time;
use rulefab_lang::diagnosis::{Group, Pattern, Reference};
use rulefab_lang::project::SignalId;
use rulefab_lang::trace::Trace;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub group: usize,
    /// The state that the group was in, and for how long.
    pub state: usize,
    pub elapsed: Time,
    pub time: Time,
    pub symptom: Symptom,
    pub outputs: Pattern,
    pub inputs: Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    /// The outputs are those of no state that may follow.
    Strange,
    Early,
    /// The change came too late, or has not come.
    Late,
    /// The state goes on, though its cue has come.
    Unmoved,
}

#[derive(Clone)]
pub struct Monitor<'a> {
    id: usize,
    group: &'a Group,
    state: usize,
    entered: Time,
    /// Nobody knows how long the first state had lasted before the watch began.
    is_first: bool,
    cued: Option<Time>,
    pub finding: Option<Finding>,
}

/// If the state lasts beyond this time, the monitor finds this symptom.
struct Deadline {
    time: Time,
    symptom: Symptom,
}

pub fn pattern(signals: &[SignalId], values: &[i32]) -> Pattern {
    signals.iter().map(|&signal| values[signal] != 0).collect()
}

impl<'a> Monitor<'a> {
    /// One for each group, at power-on.
    pub fn all(reference: &'a Reference) -> Vec<Self> {
        let monitors = reference.groups.iter().enumerate().map(|(id, group)| Self {
            id,
            group,
            state: group.rest(),
            entered: Time(0),
            is_first: true,
            cued: None,
            finding: None,
        });
        monitors.collect()
    }

    /// `values` has every signal of the project.
    pub fn see(&mut self, time: Time, values: &[i32]) {
        if self.finding.is_none()
            && let Some(symptom) = self.advance(time, values)
        {
            let (outputs, inputs) =
                (pattern(&self.group.outputs, values), pattern(&self.group.inputs, values));
            let elapsed = Time(time.0 - self.entered.0);
            self.finding = Some(Finding {
                group: self.id,
                state: self.state,
                elapsed,
                time,
                symptom,
                outputs,
                inputs,
            });
        }
    }

    fn advance(&mut self, time: Time, values: &[i32]) -> Option<Symptom> {
        let (group, elapsed) = (self.group, Time(time.0 - self.entered.0));
        let shows = |state: usize| {
            group
                .outputs
                .iter()
                .map(|&output| values[output] != 0)
                .eq(group.states[state].outputs.iter().copied())
        };
        if !shows(self.state) {
            let Some(next) = group.states[self.state].next.iter().find(|next| shows(next.to))
            else {
                return Some(Symptom::Strange);
            };
            match (next.min, next.max) {
                (Some(min), _) if elapsed < min && !self.is_first => return Some(Symptom::Early),
                (_, Some(max)) if elapsed > max && !self.is_first => return Some(Symptom::Late),
                _ => {
                    (self.state, self.entered, self.is_first, self.cued) =
                        (next.to, time, false, None)
                }
            }
        }
        let is_cued = group.states[self.state]
            .cue
            .is_some_and(|cue| (values[group.inputs[cue.input]] != 0) == cue.level);
        self.cued = is_cued.then(|| self.cued.unwrap_or(time));
        self.deadlines().find(|deadline| time > deadline.time).map(|deadline| deadline.symptom)
    }

    fn deadlines(&self) -> impl Iterator<Item = Deadline> {
        let state = &self.group.states[self.state];
        let limit = state
            .limit()
            .filter(|_| !self.is_first)
            .map(|limit| Deadline { time: Time(self.entered.0 + limit.0), symptom: Symptom::Late });
        let cue = self.cued.zip(state.cue).map(|(since, cue)| Deadline {
            time: Time(since.0 + cue.within.0),
            symptom: Symptom::Unmoved,
        });
        limit.into_iter().chain(cue)
    }
}

/// Watches a recording of every signal, as if it were seen every `period`. It may begin in any state.
pub fn judge(reference: &Reference, recording: &Trace, period: Time) -> Vec<Finding> {
    let findings = Monitor::all(reference).into_iter().filter_map(|mut monitor| {
        let first = recording.rows.first()?;
        let shown = monitor.group.state_of(&pattern(&monitor.group.outputs, &first.values));
        monitor.state = shown.unwrap_or(monitor.state);
        monitor.entered = first.time;
        for (row, next) in
            recording.rows.iter().zip(recording.rows.iter().skip(1).map(Some).chain([None]))
        {
            monitor.see(row.time, &row.values);
            let overdue = monitor
                .deadlines()
                .map(|deadline| Time((deadline.time.0 + 1).next_multiple_of(period.0)))
                .min();
            if let Some(time) = overdue.filter(|time| next.is_some_and(|next| *time < next.time)) {
                monitor.see(time, &row.values);
            }
        }
        monitor.finding
    });
    let mut findings: Vec<_> = findings.collect();
    findings.sort_by_key(|finding| finding.time);
    findings
}
