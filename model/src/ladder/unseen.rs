//! Finds the values of inputs that came and went between two scans.

use rulefab_lang::project::{Project, SignalBinding, SignalId};
use rulefab_lang::{Problem, Span, Time};

use crate::Trouble;

#[derive(Clone)]
pub struct UnseenChanges {
    inputs: Vec<Input>,
}

#[derive(Clone)]
struct Input {
    signal: SignalId,
    /// The first ladder that reads it, and where.
    station: usize,
    span: Span,
    value: i32,
    /// When it took that value, if that was after the last scan.
    changed: Option<Time>,
    first_missed: Option<Pulse>,
    missed: u64,
}

#[derive(Clone, Copy)]
struct Pulse {
    value: i32,
    from: Time,
    to: Time,
}

impl UnseenChanges {
    /// For the signals before `first_coil` that some rung reads.
    pub(super) fn new(project: &Project, first_coil: SignalId) -> Self {
        let mut inputs = Vec::new();
        for (station, linked) in project.ladders() {
            let readers = linked.ladder.readers();
            for SignalBinding { variable, signal } in project.reads_of(station) {
                if let Some(span) = readers[variable].filter(|_| signal < first_coil) {
                    let value = project.signals[signal].declared.initial;
                    let (changed, first_missed) = (None, None);
                    inputs.push(Input {
                        signal,
                        station,
                        span,
                        value,
                        changed,
                        first_missed,
                        missed: 0,
                    });
                }
            }
        }
        inputs.sort_by_key(|input| input.signal);
        inputs.dedup_by_key(|input| input.signal);
        Self { inputs }
    }

    /// The signals have these values from that time on.
    pub(crate) fn follow(&mut self, time: Time, signals: &[i32]) {
        for input in self.inputs.iter_mut().filter(|input| input.value != signals[input.signal]) {
            let value = std::mem::replace(&mut input.value, signals[input.signal]);
            if let Some(from) = input.changed.replace(time) {
                input.first_missed.get_or_insert(Pulse { value, from, to: time });
                input.missed += 1;
            }
        }
    }

    pub(super) fn scan(&mut self) {
        for input in &mut self.inputs {
            input.changed = None;
        }
    }

    /// One for each input that has had any.
    pub(crate) fn warnings(&self, project: &Project, period: Time) -> Vec<Trouble> {
        let warning = |input: &Input| {
            let Pulse { value, from, to } = input.first_missed?;
            let declared = &project.signals[input.signal].declared;
            let level = match (declared.width, value) {
                (None, 0) => "off".into(),
                (None, _) => "on".into(),
                (Some(_), _) => format!("at {}", declared.show(value)),
            };
            let more = match input.missed - 1 {
                0 => String::new(),
                1 => ", nor 1 later change of it".into(),
                more => format!(", nor {more} later changes of it"),
            };
            let message =
                format!("no scan saw `{}` {level} from {from} to {to}{more}", declared.name);
            let help = format!(
                "a scan reads its inputs once in {period}: hold the input longer, or shorten the period"
            );
            Some(Trouble {
                station: input.station,
                problem: Problem::new(input.span, message).help(help),
            })
        };
        self.inputs.iter().filter_map(warning).collect()
    }
}
