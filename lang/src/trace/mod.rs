//! Signals over time, and the CSV files that hold them.

mod sheet;

use crate::{Error, Line, Problem, Source, Time};
use sheet::{Sheet, Strangers};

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
        let source = &source.narrowed("");
        let sheet = Sheet::find(&source.text).map_err(|it| source.error([it]))?;
        let (trace, found) =
            sheet.read(lines, Strangers::Refused).map_err(|it| source.error([it]))?;
        let header = sheet.header;
        let left_out =
            lines.iter().enumerate().filter(|(id, line)| !found.contains(id) && !line.is_preset);
        let warnings = left_out.map(|(_, Line { name, initial, .. })| {
            Problem::new(header, format!("there is no column `{name}`, so it stays {initial}"))
        });
        Ok((trace, source.warnings(warnings)))
    }

    /// Passes over the columns that are none of `lines`, and says which lines it found.
    pub(crate) fn read_some(text: &str, lines: &[&Line]) -> Result<(Self, Vec<usize>), Problem> {
        Sheet::find(text)?.read(lines, Strangers::Ignored)
    }

    /// Signals are named by letters, digits, `_`, `%` and dots, so nothing needs quotes.
    pub fn csv_header(signals: &[String]) -> String {
        format!("time_ms{}\n", String::from_iter(signals.iter().map(|it| format!(",{it}"))))
    }

    pub fn to_csv(&self) -> String {
        [Self::csv_header(&self.signals)]
            .into_iter()
            .chain(self.rows.iter().map(Moment::csv_row))
            .collect()
    }
}

impl Moment {
    pub fn csv_row(&self) -> String {
        format!(
            "{}{}\n",
            self.time.milliseconds(),
            String::from_iter(self.values.iter().map(|it| format!(",{it}")))
        )
    }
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
