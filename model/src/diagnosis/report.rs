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
    a.iter().zip(b).filter(|(left, right)| left != right).count()
}

fn nearest<'a>(patterns: &'a [Pattern], seen: &[bool]) -> Option<&'a Pattern> {
    patterns.iter().min_by_key(|pattern| distance(pattern, seen))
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
                .map_or(usize::MAX, |pattern| distance(pattern, &finding.inputs));
            (outputs, inputs, std::cmp::Reverse(next.seen))
        });
        let due = expected.map_or(&state.outputs, |next| &group.states[next.to].outputs);
        let changes = group.outputs.iter().enumerate().map(|(at, &output)| {
            let was = state.outputs[at];
            Change {
                output,
                to: !was,
                is_due: due[at] != was,
                has_come: finding.outputs[at] != was,
            }
        });
        let mut changes: Vec<_> =
            changes.filter(|change| change.is_due || change.has_come).collect();
        changes.sort_by_key(|change| (change.is_due == change.has_come, change.is_due, !change.to));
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
        || group.states.iter().flat_map(|state| &state.next).filter(|way| way.to == finding.state);
    let on_entering: Vec<_> = ways_in().flat_map(|way| way.inputs.clone()).collect();
    let on_leaving = expected.map_or(&on_entering, |next| &next.inputs);
    let wanted = nearest(on_leaving, &finding.inputs);
    let triggers = expected.map_or(&[][..], |next| &next.triggers);
    // Ahead of time, what has yet to change is no news, and what has changed is.
    let is_ahead = matches!(finding.symptom, Symptom::Early | Symptom::Strange)
        && expected.and_then(|next| next.min).is_some_and(|min| finding.elapsed < min);
    let cue = group.states[finding.state].cue.map(|cue| cue.input);
    let ranked = finding.inputs.iter().enumerate().filter_map(|(at, &level)| {
        let differs = wanted.is_some_and(|pattern| pattern[at] != level);
        let is_trigger = triggers.contains(&at);
        // The button that led into a state with no known end may well have been let go.
        let is_spent = expected.is_none() && ways_in().any(|way| way.triggers.contains(&at));
        let is_never_so = differs
            && !is_spent
            && on_entering.iter().chain(on_leaving).all(|pattern| pattern[at] != level);
        let rank = match finding.symptom {
            Symptom::Early => [is_trigger && !differs, is_never_so, differs],
            _ if is_ahead => [is_never_so, is_trigger && !differs, differs],
            _ => [is_never_so, differs && is_trigger, differs],
        };
        let is_suspect = differs || cue.map_or(is_trigger, |cued| cued == at);
        is_suspect.then_some((rank, Suspect { input: group.inputs[at], level, differs }))
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort_by_key(|&(rank, _)| std::cmp::Reverse(rank));
    ranked.into_iter().map(|(_, suspect)| suspect).collect()
}
