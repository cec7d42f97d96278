//! Makes a reference from a recording of a healthy machine.

use std::collections::{BTreeMap, BTreeSet};

use rulefab_lang::Time;
use rulefab_lang::diagnosis::{Cue, Group, Pattern, State, Transition};
use rulefab_lang::project::SignalId;
use rulefab_lang::trace::Trace;

use super::monitor::pattern;

/// With fewer times than this, a transition gets no limits.
const FEWEST_TIMES: usize = 3;
/// A group whose commonest transition is rarer than this has hardly been seen at work.
const TRUSTED_CYCLES: u64 = 20;
/// A ladder may take so many scans to answer an input, through relays.
const SCANS_TO_ANSWER: u64 = 3;
/// An input is a trigger if it has set off a transition in one of so many cases.
const TRIGGER_ODDS: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct Learning {
    pub period: Time,
    /// The share by which limits lie outside the times that were seen, besides two scans.
    pub margin: f64,
    /// A wait may last so many times the longest that was seen. Without it, for ever.
    pub patience: Option<f64>,
}

pub struct Watched {
    pub name: String,
    pub outputs: Vec<SignalId>,
    pub inputs: Vec<SignalId>,
}

/// One stay in a state.
struct Visit {
    state: usize,
    /// The first has none, as it began before the recording.
    length: Option<Time>,
    /// The last has none.
    exit: Option<Exit>,
    /// For each input and level, the longest that it held.
    holds: Vec<[Time; 2]>,
}

struct Exit {
    to: usize,
    inputs: Pattern,
    triggers: Vec<usize>,
}

/// Also gives a warning if it saw too little.
pub fn learn(
    Watched { name, outputs, inputs }: Watched,
    recording: &Trace,
    how: &Learning,
) -> (Group, Option<String>) {
    let (patterns, visits) = visits(&outputs, &inputs, recording, how.period);
    let mut by_state = vec![Vec::new(); patterns.len()];
    for visit in &visits {
        by_state[visit.state].push(visit);
    }
    // The state at power-on is the first to be met, and is numbered last, as a machine cycle ends in it.
    let count = patterns.len();
    let states = patterns.into_iter().zip(by_state).enumerate().map(|(id, (outputs, visits))| {
        let mut state = State {
            number: if id == 0 { count } else { id } as u32,
            outputs,
            cue: None,
            next: how.transitions(&visits),
        };
        let waits = id == 0 || state.next.iter().any(|next| next.min.is_none());
        state.cue = how.cue(&state, &visits).filter(|_| waits);
        state
    });
    let group = Group { name, outputs, inputs, states: states.collect() };
    let cycles =
        group.states.iter().flat_map(|state| &state.next).map(|next| next.seen).max().unwrap_or(0);
    let warning = format!(
        "too few cycles to trust the reference of {}: {cycles} seen, {TRUSTED_CYCLES} needed",
        group.name
    );
    (group, (cycles < TRUSTED_CYCLES).then_some(warning))
}

/// Also the patterns, from that with every output off.
fn visits(
    outputs: &[SignalId],
    inputs: &[SignalId],
    recording: &Trace,
    period: Time,
) -> (Vec<Pattern>, Vec<Visit>) {
    let new_visit =
        |state| Visit { state, length: None, exit: None, holds: vec![[Time(0); 2]; inputs.len()] };
    let (mut patterns, mut visits, mut visit) =
        (vec![vec![false; outputs.len()]], Vec::new(), new_visit(0));
    let Some(first) = recording.rows.first() else { return (patterns, visits) };
    let (mut levels, mut changed, mut entered) =
        (pattern(inputs, &first.values), vec![None; inputs.len()], first.time);
    let mut numbers: std::collections::HashMap<_, _> = patterns.iter().cloned().zip(0..).collect();
    for row in &recording.rows {
        let since = |time: Time| Time(row.time.0 - time.0);
        for (input, level) in pattern(inputs, &row.values).into_iter().enumerate() {
            let held = &mut visit.holds[input][usize::from(levels[input])];
            *held = since(changed[input].unwrap_or(entered).max(entered)).max(*held);
            if std::mem::replace(&mut levels[input], level) != level {
                changed[input] = Some(row.time);
            }
        }
        // What is on in the first row was on before it.
        visit.length = (!visits.is_empty() && entered > first.time).then(|| since(entered));
        let shown = pattern(outputs, &row.values);
        if shown != patterns[visit.state] {
            let to = *numbers.entry(shown.clone()).or_insert(patterns.len());
            patterns.extend((to == patterns.len()).then_some(shown));
            let is_trigger = |input: &usize| {
                changed[*input].is_some_and(|time| {
                    time > entered && since(time).0 <= SCANS_TO_ANSWER * period.0
                })
            };
            visit.exit = Some(Exit {
                to,
                inputs: levels.clone(),
                triggers: (0..inputs.len()).filter(is_trigger).collect(),
            });
            visits.push(std::mem::replace(&mut visit, new_visit(to)));
            entered = row.time;
        }
    }
    visits.push(visit);
    (patterns, visits)
}

impl Learning {
    /// In whole scans.
    fn stretched(&self, time: Time, factor: f64, scans: f64) -> Time {
        let exact = time.0 as f64 * factor / self.period.0 as f64 + scans;
        Time(if scans < 0.0 { exact.floor() } else { exact.ceil() } as u64 * self.period.0)
    }

    fn transitions(&self, visits: &[&Visit]) -> Vec<Transition> {
        let mut exits = BTreeMap::<_, Vec<_>>::new();
        for visit in visits {
            if let Some(exit) = &visit.exit {
                exits.entry(exit.to).or_default().push((exit, visit.length));
            }
        }
        let unfinished =
            visits.iter().find(|visit| visit.exit.is_none()).and_then(|visit| visit.length);
        let transitions = exits.into_iter().map(|(to, exits)| {
            let times: Vec<_> = exits.iter().filter_map(|&(_, length)| length).collect();
            let (min, max) = self.limits(&times, unfinished);
            let mean = times
                .iter()
                .map(|time| time.0)
                .sum::<u64>()
                .checked_div(times.len() as u64)
                .map(|mean| Time(mean - mean % (self.period.0 / 10).max(1)));
            let triggered = exits.iter().filter(|(exit, _)| !exit.triggers.is_empty()).count();
            let mut counts = BTreeMap::<_, usize>::new();
            for &input in exits.iter().flat_map(|(exit, _)| &exit.triggers) {
                *counts.entry(input).or_default() += 1;
            }
            let mut triggers: Vec<_> = counts
                .keys()
                .copied()
                .filter(|input| TRIGGER_ODDS * counts[input] >= triggered)
                .collect();
            triggers.sort_by_key(|input| std::cmp::Reverse(counts[input]));
            let inputs = BTreeSet::from_iter(exits.iter().map(|(exit, _)| exit.inputs.clone()))
                .into_iter()
                .collect();
            Transition { to, seen: exits.len() as u64, mean, min, max, triggers, inputs }
        });
        transitions.collect()
    }

    /// A time that varies by more than a factor of two is a wait.
    fn limits(&self, times: &[Time], unfinished: Option<Time>) -> (Option<Time>, Option<Time>) {
        let (Some(&least), Some(&most), FEWEST_TIMES..) =
            (times.iter().min(), times.iter().chain(&unfinished).max(), times.len())
        else {
            return (None, None);
        };
        match most > self.stretched(least, 2.0, 2.0) {
            true => (None, self.patience.map(|patience| self.stretched(most, patience, 2.0))),
            false => (
                Some(self.stretched(least, 1.0 - self.margin, -2.0)),
                Some(self.stretched(most, 1.0 + self.margin, 2.0)),
            ),
        }
    }

    /// The trigger of the commonest way out, if the state never lasted long after it.
    fn cue(&self, state: &State, visits: &[&Visit]) -> Option<Cue> {
        let way = state.next.iter().max_by_key(|next| next.seen)?;
        let cues = way.triggers.iter().filter_map(|&input| {
            let level = Some(way.inputs[0][input])
                .filter(|&level| way.inputs.iter().all(|pattern| pattern[input] == level))?;
            let held = visits.iter().map(|visit| visit.holds[input][usize::from(level)]).max()?;
            let within = self.stretched(held, 1.0 + self.margin, 2.0);
            (held.0 <= SCANS_TO_ANSWER * self.period.0).then_some(Cue { input, level, within })
        });
        cues.min_by_key(|cue| cue.within)
    }
}
