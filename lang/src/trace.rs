//! Signals over time, and the CSV files that hold them.

use crate::{Error, Line, Problem, Source, Span, Time};

/// Before the first row every signal has its initial value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    pub signals: Vec<String>,
    pub rows: Vec<Moment>,
}

/// The value of every signal from a time on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moment {
    pub time: Time,
    pub values: Vec<i32>,
}

impl Trace {
    /// All signals 0 at time 0.
    pub fn at_rest(signals: Vec<String>) -> Self {
        Self { rows: vec![Moment { time: Time(0), values: vec![0; signals.len()] }], signals }
    }

    /// Adds a row if the values differ from the last.
    pub fn record(&mut self, time: Time, values: &[i32]) {
        if self.rows.last().is_none_or(|last| last.values != values) {
            self.rows.push(Moment { time, values: values.to_vec() });
        }
    }

    /// Makes it say that nothing changed up to that time.
    pub fn extend_to(&mut self, time: Time) {
        let last = self.rows.last().filter(|last| last.time < time);
        self.rows.extend(last.map(|last| Moment { time, values: last.values.clone() }));
    }

    /// Reads the values of `lines`, and warns of those that the file leaves out.
    pub fn read(source: &Source, lines: &[&Line]) -> Result<(Self, Vec<String>), Error> {
        let (trace, found) = parse(&source.text, lines, Strangers::Refused)
            .map_err(|problem| source.error([problem]))?;
        let header = records(&source.text).next().unwrap_or_default().0;
        let left_out =
            lines.iter().enumerate().filter(|(id, line)| !found.contains(id) && !line.is_preset);
        let warnings = left_out.map(|(_, Line { name, initial, .. })| {
            source.warning(Problem::new(
                header,
                format!("there is no column `{name}`, so it stays {initial}"),
            ))
        });
        Ok((trace, warnings.collect()))
    }

    /// Passes over the columns that are none of `lines`, and says which lines it found.
    pub(crate) fn read_some(text: &str, lines: &[&Line]) -> Result<(Self, Vec<usize>), Problem> {
        parse(text, lines, Strangers::Ignored)
    }

    /// Signals are named by letters, digits, `_`, `%` and dots, so nothing needs quotes.
    pub fn to_csv(&self) -> String {
        let row = |first: String, rest: Vec<String>| [vec![first], rest].concat().join(",") + "\n";
        let rows = self
            .rows
            .iter()
            .map(|it| row(it.time.milliseconds(), it.values.iter().map(i32::to_string).collect()));
        [row("time_ms".into(), self.signals.clone())].into_iter().chain(rows).collect()
    }
}

/// What becomes of a column that is no line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strangers {
    Refused,
    Ignored,
}

fn parse(
    text: &str,
    lines: &[&Line],
    strangers: Strangers,
) -> Result<(Trace, Vec<usize>), Problem> {
    let mut records = records(text);
    let (header_span, header) = records.next().unwrap_or_default();
    let unit = header
        .get(0)
        .and_then(|first| first.strip_prefix("time_"))
        .filter(|unit| Time::is_unit(unit));
    let unit = unit.ok_or_else(|| {
        Problem::new(header_span, "the first column must be the time").help(
            "name it time_ms, time_s, time_us or time_ns, and separate the columns with commas",
        )
    })?;
    let columns = columns(&header, header_span, lines, strangers)?;

    let mut trace =
        Trace { signals: lines.iter().map(|line| line.name.clone()).collect(), rows: Vec::new() };
    let mut values: Vec<_> = lines.iter().map(|line| line.initial).collect();
    for (span, record) in records {
        let problem = |message: String| Problem::new(span, message);
        if record.len() != header.len() {
            return Err(problem(format!(
                "this row has {} cells, and the header {}",
                record.len(),
                header.len()
            )));
        }
        let time = Time::in_unit(&record[0], unit).map_err(problem)?;
        if trace.rows.last().is_some_and(|last| last.time >= time) {
            return Err(problem("this row is not later than the one before".into()));
        }
        let cells = columns.iter().zip(record.iter().skip(1)).filter(|(_, cell)| !cell.is_empty());
        for (line, cell) in cells.filter_map(|(line, cell)| Some(((*line)?, cell))) {
            let (name, range) = (&lines[line].name, lines[line].range());
            values[line] =
                cell.parse().ok().filter(|value| range.contains(value)).ok_or_else(|| {
                    problem(format!(
                        "`{name}` takes whole numbers from {} to {}, not `{cell}`",
                        range.start(),
                        range.end()
                    ))
                })?;
        }
        trace.rows.push(Moment { time, values: values.clone() });
    }
    Ok((trace, columns.into_iter().flatten().collect()))
}

/// The rows that hold something, each with its first line.
fn records(text: &str) -> impl Iterator<Item = (Span, csv::StringRecord)> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let records = reader
        .into_records()
        .map(|record| record.expect("rows of any length, from text in memory"));
    records.filter(|record| record.iter().any(|cell| !cell.is_empty())).map(|record| {
        let rest = text[record.position().map_or(0, |at| at.byte() as usize)..].trim_start();
        let start = text.len() - rest.len();
        (Span::new(start, start + rest.find(['\r', '\n']).unwrap_or(rest.len())), record)
    })
}

/// The line that each column after the time stands for.
fn columns(
    header: &csv::StringRecord,
    span: Span,
    lines: &[&Line],
    strangers: Strangers,
) -> Result<Vec<Option<usize>>, Problem> {
    let (mut columns, all) =
        (Vec::new(), Vec::from_iter(lines.iter().map(|line| line.name.as_str())));
    for name in header.iter().skip(1) {
        let line = column_of(name, &all);
        if line.is_none() && strangers == Strangers::Refused {
            return Err(Problem::new(span, format!("the program has no input `{name}`"))
                .help(format!("its inputs are {}", all.join(", ")))
                .suggest(name, all));
        }
        if line.is_some() && columns.contains(&line) {
            return Err(Problem::new(span, format!("there are two columns `{name}`")));
        }
        columns.push(line);
    }
    Ok(columns)
}

/// The signal that `name` stands for. Its case and its controller's name may be left out, if that
/// leaves no doubt.
pub fn column_of(name: &str, signals: &[&str]) -> Option<usize> {
    signals.iter().position(|it| *it == name).or_else(|| {
        let lower = name.to_lowercase();
        let mut meant = (0..signals.len()).filter(|&at| {
            let own = signals[at].to_lowercase();
            own == lower || own.split_once('.').is_some_and(|it| it.1 == lower)
        });
        meant.next().filter(|_| meant.next().is_none())
    })
}
