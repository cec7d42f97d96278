//! Reads the rows of a trace from CSV, which may come in pieces.

use super::header::{Header, Strangers};
use super::{Moment, cells};
use crate::{Problem, Signal, Span, Time, TimeUnit};

const UNCLOSED: &str = "a quote in this row is not closed on its line";

pub struct Sheet<'a> {
    signals: &'a [&'a Signal],
    header: Header,
    /// The signal that each stands for.
    columns: Vec<Option<usize>>,
    values: Vec<i32>,
    /// The nanoseconds of the file that are time 0 of a run, and those of the row before.
    origin: i64,
    latest: Option<i64>,
    /// Those of the piece that is being read.
    pub warnings: Vec<Problem>,
}

impl<'a> Sheet<'a> {
    /// Reads the first piece, which has the headings.
    pub fn begin(
        text: &str,
        signals: &'a [&'a Signal],
        unit: Option<TimeUnit>,
        strangers: Strangers,
        on_row: &mut impl FnMut(Moment),
    ) -> Result<Self, Problem> {
        let header = Header::find(text, signals, unit)?;
        let mut rows = rows(text, header.span.start, header.delimiter);
        if rows.next().is_some_and(|(_, headings)| is_unclosed(&headings)) {
            return Err(Problem::new(header.span, UNCLOSED));
        }
        let columns = header.columns(signals)?;
        let warnings = match strangers {
            Strangers::Reported => header.report(&columns, signals)?,
            Strangers::Ignored => Vec::new(),
        };
        let values = signals.iter().map(|signal| signal.initial).collect();
        let mut sheet =
            Self { signals, header, columns, values, origin: 0, latest: None, warnings };
        rows.try_for_each(|(span, record)| sheet.row(span, &record).map(&mut *on_row))?;
        Ok(sheet)
    }

    /// Reads a later piece.
    pub fn go_on(&mut self, text: &str, on_row: &mut impl FnMut(Moment)) -> Result<(), Problem> {
        rows(text, 0, self.header.delimiter)
            .try_for_each(|(span, record)| self.row(span, &record).map(&mut *on_row))
    }

    /// The signals that have a column.
    pub fn found(&self) -> Vec<usize> {
        self.columns.iter().flatten().copied().collect()
    }

    fn row(&mut self, span: Span, record: &csv::StringRecord) -> Result<Moment, Problem> {
        let problem = |message: String| Problem::new(span, message);
        let width = self.columns.len();
        if is_unclosed(record) {
            return Err(problem(UNCLOSED.into()));
        }
        if record.len() < width || record.iter().skip(width).any(|cell| !cell.is_empty()) {
            let count = record.len();
            return Err(problem(format!("this row has {count} cells, and the header {width}")));
        }
        let time = self.time(span, &record[self.header.time_column])?;
        for (&signal, cell) in self.columns.iter().zip(record) {
            if let Some(signal) = signal.filter(|_| !cell.is_empty()) {
                self.values[signal] =
                    cells::value(cell, self.header.delimiter, self.signals[signal])
                        .map_err(problem)?;
            }
        }
        Ok(Moment { time, values: self.values.clone() })
    }

    fn time(&mut self, span: Span, cell: &str) -> Result<Time, Problem> {
        let nanoseconds = cells::decimal(cell, self.header.delimiter)
            .and_then(|number| self.header.unit.nanoseconds(&number))
            .map_err(|message| Problem::new(span, message))?;
        match self.latest.replace(nanoseconds) {
            Some(before) if before >= nanoseconds => {
                let problem = Problem::new(span, "this row is not later than the one before");
                return Err(problem.help("times must rise, by a nanosecond or more"));
            }
            None if nanoseconds < 0 => {
                self.origin = nanoseconds;
                let lead = Time(nanoseconds.unsigned_abs());
                let message = format!(
                    "the trace starts at -{lead}, so the run has each of its times {lead} later"
                );
                self.warnings.push(Problem::new(span, message));
            }
            _ => {}
        }
        Ok(Time(nanoseconds.abs_diff(self.origin)))
    }
}

fn is_unclosed(record: &csv::StringRecord) -> bool {
    record.as_slice().contains('\n')
}

/// The rows from the byte `first` on, each with its first line.
fn rows(
    text: &str,
    first: usize,
    delimiter: char,
) -> impl Iterator<Item = (Span, csv::StringRecord)> {
    cells::records(&text[first..], delimiter).map(move |record| {
        let rest =
            text[first + record.position().map_or(0, |at| at.byte() as usize)..].trim_start();
        let start = text.len() - rest.len();
        (Span::new(start, start + rest.find('\n').unwrap_or(rest.len())), record)
    })
}
