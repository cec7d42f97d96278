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

    /// Reads the values of `lines`, and warns of those that the file leaves out.
    pub fn read(source: &Source, lines: &[&Line]) -> Result<(Self, Vec<String>), Error> {
        let (trace, warnings) =
            parse(&source.text, lines).map_err(|problem| source.error([problem]))?;
        Ok((trace, warnings.into_iter().map(|warning| source.warning(warning)).collect()))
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

fn parse(text: &str, lines: &[&Line]) -> Result<(Trace, Vec<Problem>), Problem> {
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
    let columns = columns(&header, header_span, lines)?;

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
        for (&line, cell) in
            columns.iter().zip(record.iter().skip(1)).filter(|(_, cell)| !cell.is_empty())
        {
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
    let left_out =
        (0..lines.len()).filter(|line| !columns.contains(line) && !lines[*line].is_preset);
    let warning = |line: usize| {
        Problem::new(
            header_span,
            format!(
                "there is no column `{}`, so it stays {}",
                lines[line].name, lines[line].initial
            ),
        )
    };
    Ok((trace, left_out.map(warning).collect()))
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
fn columns(header: &csv::StringRecord, span: Span, lines: &[&Line]) -> Result<Vec<usize>, Problem> {
    let (mut columns, all) =
        (Vec::new(), Vec::from_iter(lines.iter().map(|line| line.name.as_str())));
    for name in header.iter().skip(1) {
        let line = column_of(name, &all).ok_or_else(|| {
            let names = || all.iter().copied();
            Problem::new(span, format!("the program has no input `{name}`"))
                .help(format!("its inputs are {}", names().collect::<Vec<_>>().join(", ")))
                .suggest(name, names())
        })?;
        if columns.contains(&line) {
            return Err(Problem::new(span, format!("there are two columns `{name}`")));
        }
        columns.push(line);
    }
    Ok(columns)
}

/// The signal that `name` stands for. Its case and its controller's name may be left out, if that
/// leaves no doubt.
pub fn column_of(name: &str, signals: &[&str]) -> Option<usize> {
    let lower = name.to_lowercase();
    let is_meant = |at: &usize| {
        let own = signals[*at].to_lowercase();
        own == lower || own.split_once('.').is_some_and(|it| it.1 == lower)
    };
    let meant: Vec<_> = (0..signals.len()).filter(is_meant).collect();
    signals
        .iter()
        .position(|it| *it == name)
        .or(meant.first().copied().filter(|_| meant.len() == 1))
}
