//! Says what a finding means: which outputs went wrong, and which inputs to check.

use rulefab_lang::diagnosis::{Group, Pattern, Reference, State, Transition};
use rulefab_lang::project::SignalId;

use super::{Finding, Symptom};

pub struct Report<'a> {
    pub finding: Finding,
    pub group: &'a Group,
    pub state: &'a State,
    /// The likeliest to have been meant. A state that was never left has none.
    pub expected: Option<&'a Transition>,
    pub changes: Vec<Change>,
    /// The likeliest first.
    pub suspects: Vec<Suspect>,
}

/// An output that is to go, or that has gone, to a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub output: SignalId,
    pub to: bool,
    pub is_due: bool,
    pub has_come: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Suspect {
    pub input: SignalId,
    pub level: bool,
    /// Otherwise it is as expected, and is suspect for setting off the change.
    pub differs: bool,
}

fn distance(a: &[bool], b: &[bool]) -> usize {
    a.iter().zip(b).filter(|it| it.0 != it.1).count()
}

fn nearest<'a>(patterns: &'a [Pattern], seen: &[bool]) -> Option<&'a Pattern> {
    patterns.iter().min_by_key(|it| distance(it, seen))
}

impl<'a> Report<'a> {
    pub fn new(reference: &'a Reference, finding: Finding) -> Self {
        let group = &reference.groups[finding.group];
        let state = &group.states[finding.state];
        let has_changed = finding.outputs != state.outputs;
        let expected = state.next.iter().min_by_key(|next| {
            let outputs = if has_changed {
                distance(&group.states[next.to].outputs, &finding.outputs)
            } else {
                0
            };
            let inputs = nearest(&next.inputs, &finding.inputs)
                .map_or(usize::MAX, |it| distance(it, &finding.inputs));
            (outputs, inputs, std::cmp::Reverse(next.seen))
        });
        let due = expected.map_or(&state.outputs, |it| &group.states[it.to].outputs);
        let changes = group.outputs.iter().enumerate().map(|(at, &output)| {
            let was = state.outputs[at];
            Change {
                output,
                to: !was,
                is_due: due[at] != was,
                has_come: finding.outputs[at] != was,
            }
        });
        let mut changes: Vec<_> = changes.filter(|it| it.is_due || it.has_come).collect();
        changes.sort_by_key(|it| (it.is_due == it.has_come, it.is_due, !it.to));
        let suspects = suspects(group, expected, &finding);
        Self { finding, group, state, expected, changes, suspects }
    }

    /// The inputs that it was measured against.
    pub fn expected_inputs(&self) -> Option<&'a Pattern> {
        nearest(&self.expected?.inputs, &self.finding.inputs)
    }
}

fn suspects(group: &Group, expected: Option<&Transition>, finding: &Finding) -> Vec<Suspect> {
    let ways_in =
        || group.states.iter().flat_map(|it| &it.next).filter(|it| it.to == finding.state);
    let on_entering: Vec<_> = ways_in().flat_map(|it| it.inputs.clone()).collect();
    let on_leaving = expected.map_or(&on_entering, |it| &it.inputs);
    let (wanted, triggers) =
        (nearest(on_leaving, &finding.inputs), expected.map_or(&[][..], |it| &it.triggers));
    // Ahead of time, what has yet to change is no news, and what has changed is.
    let is_ahead = matches!(finding.symptom, Symptom::Early | Symptom::Strange)
        && expected.and_then(|it| it.min).is_some_and(|min| finding.elapsed < min);
    let cue = group.states[finding.state].cue.map(|it| it.input);
    let ranked = finding.inputs.iter().enumerate().filter_map(|(at, &level)| {
        let (differs, is_trigger) =
            (wanted.is_some_and(|it| it[at] != level), triggers.contains(&at));
        // The button that led into a state with no known end may well have been let go.
        let is_spent = expected.is_none() && ways_in().any(|it| it.triggers.contains(&at));
        let is_never_so =
            differs && !is_spent && on_entering.iter().chain(on_leaving).all(|it| it[at] != level);
        let rank = match finding.symptom {
            Symptom::Early => [is_trigger && !differs, is_never_so, differs],
            _ if is_ahead => [is_never_so, is_trigger && !differs, differs],
            _ => [is_never_so, differs && is_trigger, differs],
        };
        let is_suspect = differs || cue.map_or(is_trigger, |it| it == at);
        is_suspect.then_some((rank, Suspect { input: group.inputs[at], level, differs }))
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort_by_key(|it| std::cmp::Reverse(it.0));
    ranked.into_iter().map(|it| it.1).collect()
}
