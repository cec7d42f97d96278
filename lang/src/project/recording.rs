//! A machine's signals as they were recorded: a trace, or a VCD from a logic analyser or from `sim`.

use std::collections::HashMap;

use vcd::{Command, IdCode, ScopeItem, Value};

use super::{Project, SignalId};
use crate::limits::DEEPEST_TAGS;
use crate::trace::{Moment, Reading, Strangers, Trace};
use crate::{Error, Problem, Signal, Source, Span, Time, TimeUnit};

/// Outputs that change together reach an analyser a little apart.
const SKEW: Time = Time(100_000);

/// Has a column for each signal of the project. Those that are not `needed` may be missing from the
/// file, and are then 0. Changes closer than half of `period` may be taken for one. Also gives
/// the warnings.
pub fn read_recording(
    source: &Source,
    project: &Project,
    needed: &[SignalId],
    period: Time,
    unit: Option<TimeUnit>,
) -> Result<(Trace, Vec<String>), Error> {
    let source = &source.narrowed("");
    let signals: Vec<_> = project.signals.iter().map(|signal| &signal.declared).collect();
    let is_vcd = source.text.trim_start().starts_with('$');
    let start = source.lines().next().map_or(Span::default(), |(span, _)| span);
    let Reading { mut trace, found, warnings } = match (is_vcd, unit) {
        (false, _) => Reading::of(source, &signals, unit, Strangers::Ignored)?,
        (true, None) => {
            waveform(&source.text, &signals).map_err(|problem| source.error([problem]))?
        }
        (true, Some(_)) => {
            let problem = Problem::new(start, "a VCD has its unit in its $timescale");
            return Err(source.error([problem.help("leave out --time-unit")]));
        }
    };
    let missing = needed.iter().filter(|signal| !found.contains(signal));
    let mut problems: Vec<_> = missing
        .map(|&signal| {
            Problem::new(
                start,
                format!("the recording has no signal `{}`", project.short_name(signal)),
            )
        })
        .collect();
    if trace.rows.is_empty() {
        problems.push(Problem::new(start, "the recording is empty"));
    }
    trace.rows.dedup_by(|later, earlier| {
        let is_together = later.time.0 - earlier.time.0 < SKEW.0.min(period.0 / 2);
        if is_together {
            std::mem::swap(&mut later.values, &mut earlier.values);
        }
        is_together
    });
    if problems.is_empty() { Ok((trace, warnings)) } else { Err(source.error(problems)) }
}

/// Each one-bit variable with its path, in lower case.
fn variables(items: &[ScopeItem], path: &str, found: &mut Vec<(String, IdCode)>) {
    for item in items {
        match item {
            ScopeItem::Scope(scope) => {
                variables(&scope.items, &format!("{path}.{}", scope.identifier), found)
            }
            ScopeItem::Var(variable) if variable.size == 1 => {
                found.push((format!("{path}.{}", variable.reference).to_lowercase(), variable.code))
            }
            _ => {}
        }
    }
}

/// An unknown level counts as off.
fn waveform(text: &str, signals: &[&Signal]) -> Result<Reading, Problem> {
    // The parser recurses into scopes.
    let marks = text.split_whitespace().scan(0_usize, |depth, word| {
        *depth = (*depth + usize::from(word == "$scope"))
            .saturating_sub(usize::from(word == "$upscope"));
        Some(*depth)
    });
    if marks.max() > Some(DEEPEST_TAGS) {
        return Err(Problem::new(
            Span::default(),
            format!("scopes nest more than {DEEPEST_TAGS} deep"),
        ));
    }
    let mut parser = vcd::Parser::new(text.as_bytes());
    let problem = |line: u64, why: &dyn std::fmt::Display| {
        let start = text.split_inclusive('\n').take(line as usize - 1).map(str::len).sum();
        Problem::new(Span::new(start, start), format!("this VCD cannot be read: {why}"))
    };
    let header = parser.parse_header().map_err(|why| problem(parser.line(), &why))?;
    let (count, unit) = header.timescale.ok_or(problem(1, &"it has no $timescale"))?;
    let mut declared = Vec::new();
    variables(&header.items, "", &mut declared);
    let (mut signals_by_code, mut found) = (HashMap::<_, Vec<_>>::new(), Vec::new());
    for (id, signal) in signals.iter().enumerate() {
        let name = signal.name.to_lowercase();
        // `sim` keeps the user's signals apart from those of the hardware.
        let endings = [
            format!(".lines.{name}"),
            format!(".{name}"),
            format!(".{}", name.split_once('.').map_or(&*name, |(_, short)| short)),
        ];
        let mut fitting = endings.iter().map(|ending| {
            Vec::from_iter(declared.iter().filter(|(path, _)| path.ends_with(ending)))
        });
        if let Some([(path, code), others @ ..]) =
            fitting.find(|matches| !matches.is_empty()).as_deref()
        {
            if let Some((other, _)) = others.iter().find(|(_, other_code)| other_code != code) {
                let why = format!("`{}` may be {} or {}", signal.name, &path[1..], &other[1..]);
                return Err(
                    problem(1, &why).help("keep one of them, or name it with its controller")
                );
            }
            signals_by_code.entry(*code).or_default().push(id);
            found.push(id);
        }
    }

    let mut now = Moment { time: Time(0), values: vec![0; signals.len()] };
    let names = signals.iter().map(|signal| signal.name.clone()).collect();
    let mut trace = Trace { signals: names, rows: Vec::new() };
    let mut has_begun = false;
    while let Some(command) = parser.next() {
        let (code, level) = match command.map_err(|why| problem(parser.line(), &why))? {
            Command::ChangeScalar(code, level) => (code, Some(level)),
            Command::ChangeVector(code, levels) => (code, levels.iter().last()),
            Command::Timestamp(ticks) => {
                let nanoseconds = u128::from(ticks) * u128::from(count) * 1_000_000_000
                    / u128::from(unit.divisor());
                let time = Time::in_unit(&nanoseconds.to_string(), "ns")
                    .ok()
                    .filter(|time| *time >= now.time);
                if std::mem::replace(&mut has_begun, true) {
                    trace.record(now.time, &now.values);
                }
                now.time = time
                    .ok_or_else(|| problem(parser.line(), &"its time goes back, or is too late"))?;
                continue;
            }
            _ => continue,
        };
        for &signal in signals_by_code.get(&code).into_iter().flatten() {
            now.values[signal] = (level == Some(Value::V1)).into();
        }
    }
    if has_begun {
        trace.rows.push(now);
    }
    Ok(Reading { trace, found, warnings: Vec::new() })
}
