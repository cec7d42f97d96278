//! The reference as a `.toml` file.

use serde::Deserialize;
use toml::Spanned;

use super::{Driver, Project, SignalId};
use crate::diagnosis::{Cue, Group, Pattern, Reference, State, Transition};
use crate::trace::column_of;
use crate::versioned::{self, span};
use crate::{Error, Problem, Source, Time};

pub const REFERENCE_VERSION: u32 = 1;

type WrittenName = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    groups: Vec<GroupEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GroupEntry {
    name: WrittenName,
    outputs: Vec<WrittenName>,
    #[serde(default)]
    inputs: Vec<WrittenName>,
    states: Vec<StateEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StateEntry {
    number: Spanned<u32>,
    on: Vec<WrittenName>,
    cue: Option<CueEntry>,
    #[serde(default)]
    next: Vec<NextEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CueEntry {
    input: WrittenName,
    on: bool,
    within_ms: Milliseconds,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NextEntry {
    state: Spanned<u32>,
    #[serde(default)]
    seen: u64,
    mean_ms: Option<Milliseconds>,
    min_ms: Option<Milliseconds>,
    max_ms: Option<Milliseconds>,
    #[serde(default)]
    triggers: Vec<WrittenName>,
    #[serde(default)]
    inputs_on: Vec<Vec<WrittenName>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
struct Milliseconds(Time);

impl TryFrom<f64> for Milliseconds {
    type Error = String;

    fn try_from(milliseconds: f64) -> Result<Self, String> {
        Time::of_milliseconds(milliseconds).map(Self)
    }
}

fn require(holds: bool, at: crate::Span, message: impl Into<String>) -> Result<(), Problem> {
    if holds { Ok(()) } else { Err(Problem::new(at, message)) }
}

fn find(name: &WrittenName, kind: &str, among: &[&str]) -> Result<usize, Problem> {
    column_of(name.get_ref(), among).ok_or_else(|| {
        Problem::new(span(name), format!("`{name}` is not {kind}"))
            .suggest(name.get_ref(), among.iter().copied())
    })
}

fn pattern(on: &[WrittenName], kind: &str, among: &[&str]) -> Result<Pattern, Problem> {
    let on = on.iter().map(|name| find(name, kind, among)).collect::<Result<Vec<_>, _>>()?;
    Ok((0..among.len()).map(|at| on.contains(&at)).collect())
}

fn signals(
    project: &Project,
    names: &[WrittenName],
    kind: &str,
    is_allowed: impl Fn(SignalId) -> bool,
) -> Result<Vec<SignalId>, Problem> {
    let allowed: Vec<_> = (0..project.signals.len())
        .filter(|&id| is_allowed(id) && project.signals[id].declared.width.is_none())
        .collect();
    let among = Vec::from_iter(allowed.iter().map(|&id| &*project.signals[id].declared.name));
    let mut signals = Vec::new();
    for name in names {
        let signal = allowed[find(name, kind, &among)?];
        require(!signals.contains(&signal), span(name), format!("`{name}` is listed twice"))?;
        signals.push(signal);
    }
    Ok(signals)
}

impl GroupEntry {
    fn resolve(&self, project: &Project) -> Result<Group, Problem> {
        let is_coil =
            |signal: SignalId| matches!(project.signals[signal].driver, Driver::Coil { .. });
        let read: Vec<_> =
            project.ladders().flat_map(|(station, _)| project.contacts_of(station)).collect();
        let outputs = signals(project, &self.outputs, "an on/off coil of a ladder", is_coil)?;
        let inputs =
            signals(project, &self.inputs, "an on/off input that a ladder reads", |signal| {
                !is_coil(signal) && read.contains(&signal)
            })?;
        let [output_names, input_names] = [&outputs, &inputs]
            .map(|ids| Vec::from_iter(ids.iter().map(|&id| &*project.signals[id].declared.name)));
        let mut states = Vec::<State>::new();
        for entry in &self.states {
            let state = self.state(entry, &output_names, &input_names)?;
            require(
                states.iter().all(|earlier| earlier.number != state.number),
                span(&entry.number),
                "two states have this number",
            )?;
            require(
                states.iter().all(|earlier| earlier.outputs != state.outputs),
                span(&entry.number),
                "an earlier state has the same outputs on",
            )?;
            states.push(state);
        }
        require(!outputs.is_empty(), span(&self.name), "a group needs an output")?;
        require(
            states.iter().any(|state| !state.outputs.contains(&true)),
            span(&self.name),
            "a group needs a state with `on = []`, for power-on",
        )?;
        Ok(Group { name: self.name.get_ref().clone(), outputs, inputs, states })
    }

    fn state(
        &self,
        entry: &StateEntry,
        outputs: &[&str],
        inputs: &[&str],
    ) -> Result<State, Problem> {
        const INPUT: &str = "an input of this group";
        let next = entry.next.iter().enumerate().map(|(at, next)| {
            let place = span(&next.state);
            let [mean, min, max] = [next.mean_ms, next.min_ms, next.max_ms]
                .map(|given| given.map(|Milliseconds(time)| time));
            let to = self
                .states
                .iter()
                .position(|state| state.number == next.state)
                .ok_or(Problem::new(place, "this group has no such state"))?;
            require(next.state != entry.number, place, "a state cannot follow itself")?;
            require(
                entry.next[..at].iter().all(|earlier| earlier.state != next.state),
                place,
                "this state is listed twice as the next",
            )?;
            require(max.is_none() || min <= max, place, "`min_ms` is more than `max_ms`")?;
            let triggers = next
                .triggers
                .iter()
                .map(|name| find(name, INPUT, inputs))
                .collect::<Result<_, _>>()?;
            let inputs = next
                .inputs_on
                .iter()
                .map(|on| pattern(on, INPUT, inputs))
                .collect::<Result<_, _>>()?;
            Ok(Transition { to, seen: next.seen, mean, min, max, triggers, inputs })
        });
        let cue = entry.cue.as_ref().map(|cue| {
            Ok(Cue {
                input: find(&cue.input, INPUT, inputs)?,
                level: cue.on,
                within: cue.within_ms.0,
            })
        });
        Ok(State {
            number: *entry.number.get_ref(),
            outputs: pattern(&entry.on, "an output of this group", outputs)?,
            cue: cue.transpose()?,
            next: next.collect::<Result<_, Problem>>()?,
        })
    }
}

impl Reference {
    pub fn parse(source: &Source, project: &Project) -> Result<Self, Error> {
        let source = &source.as_program(versioned::QUOTES)?;
        let file: File = versioned::parse(&source.text, "references", REFERENCE_VERSION)
            .map_err(|problem| source.error([problem]))?;
        let (mut groups, mut problems) = (Vec::<Group>::new(), Vec::new());
        for entry in &file.groups {
            let is_new = groups.iter().all(|group| group.name != *entry.name.get_ref());
            match require(is_new, span(&entry.name), "two groups have this name")
                .and_then(|()| entry.resolve(project))
            {
                Ok(group) => groups.push(group),
                Err(problem) => problems.push(problem),
            }
        }
        if problems.is_empty() { Ok(Self { groups }) } else { Err(source.error(problems)) }
    }
}
