//! Signals over time, and the CSV files that hold them.

mod cells;
mod header;
mod pieces;
mod rows;
mod sheet;

use std::fmt::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{Decimal, Error, Signal, Source, Time, TimeUnit};
pub(crate) use header::Strangers;
pub use rows::Rows;
use sheet::Sheet;

/// Before the first row every signal has its initial value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    pub signals: Vec<String>,
    pub rows: Vec<Moment>,
}

/// The value of every signal from a time on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Moment {
    pub time: Time,
    pub values: Vec<i32>,
}

/// A trace that has been read whole.
pub(crate) struct Reading {
    pub trace: Trace,
    /// The signals that have a column.
    pub found: Vec<usize>,
    pub warnings: Vec<String>,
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
        if let Some(last) = self.rows.last()
            && last.time < time
        {
            self.rows.push(Moment { time, values: last.values.clone() });
        }
    }

    /// Reads the values of `signals`, and gives the warnings.
    pub fn read(source: &Source, signals: &[&Signal]) -> Result<(Self, Vec<String>), Error> {
        let reading = Reading::of(&source.narrowed(""), signals, None, Strangers::Reported)?;
        Ok((reading.trace, reading.warnings))
    }

    /// Signals are named by letters, digits, `_`, `%` and dots, so nothing needs quotes.
    pub fn csv_header(signals: &[String]) -> String {
        format!("time_ms{}\n", String::from_iter(signals.iter().map(|name| format!(",{name}"))))
    }

    /// `decimals` are as for [`Moment::csv_row`].
    pub fn to_csv(&self, decimals: &[u32]) -> String {
        [Self::csv_header(&self.signals)]
            .into_iter()
            .chain(self.rows.iter().map(|row| row.csv_row(decimals)))
            .collect()
    }
}

impl Reading {
    pub(crate) fn of(
        source: &Source,
        signals: &[&Signal],
        unit: Option<TimeUnit>,
        strangers: Strangers,
    ) -> Result<Self, Error> {
        let names = signals.iter().map(|signal| signal.name.clone()).collect();
        let mut rows = Vec::new();
        let sheet = Sheet::begin(&source.text, signals, unit, strangers, &mut |row| rows.push(row))
            .map_err(|problem| source.error([problem]))?;
        let found = sheet.found();
        Ok(Self {
            trace: Trace { signals: names, rows },
            found,
            warnings: source.warnings(sheet.warnings),
        })
    }
}

/// Gives `on_row` the values of `signals` row by row, and then returns the warnings. `unit` is for a time
/// whose heading has none.
pub fn read_file(
    path: &Path,
    signals: &[&Signal],
    unit: Option<TimeUnit>,
    mut on_row: impl FnMut(Moment),
) -> Result<Vec<String>, Error> {
    let (mut sheet, mut warnings) = (None::<Sheet>, Vec::new());
    pieces::read(path, |piece, lines_above| {
        let piece = piece.narrowed("");
        let placed = |problem| piece.error_below(lines_above, problem);
        let sheet = match &mut sheet {
            Some(sheet) => sheet.go_on(&piece.text, &mut on_row).map(|()| sheet),
            none => Sheet::begin(&piece.text, signals, unit, Strangers::Reported, &mut on_row)
                .map(|begun| none.insert(begun)),
        };
        warnings
            .extend(piece.warnings_below(lines_above, sheet.map_err(placed)?.warnings.drain(..)));
        Ok(())
    })?;
    Ok(warnings)
}

impl Moment {
    /// `decimals` has [`Signal::decimals`] for each column.
    pub fn csv_row(&self, decimals: &[u32]) -> String {
        let mut row = self.time.milliseconds();
        for (&value, &decimals) in self.values.iter().zip(decimals) {
            _ = write!(row, ",{}", Decimal { value: value.into(), decimals });
        }
        row + "\n"
    }
}

/// The signal that `name` stands for. Its case and its controller's name may be left out, if that
/// leaves no doubt.
pub fn column_of(name: &str, signals: &[&str]) -> Option<usize> {
    signals.iter().position(|signal| *signal == name).or_else(|| {
        let lower = name.to_lowercase();
        let mut meant = (0..signals.len()).filter(|&at| {
            let signal = signals[at].to_lowercase();
            signal == lower || signal.split_once('.').is_some_and(|(_, short)| short == lower)
        });
        meant.next().filter(|_| meant.next().is_none())
    })
}
