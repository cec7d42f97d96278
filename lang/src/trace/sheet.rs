//! Reads a trace from CSV, as a spreadsheet may have saved it.

use super::{Moment, Trace, column_of};
use crate::{Line, Problem, Span, Time};

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
const MOST_TITLE_ROWS: usize = 1000;
const UNCLOSED: &str = "a quote in this row is not closed on its line";
const LEVELS: [[&str; 2]; 3] = [["false", "true"], ["off", "on"], ["no", "yes"]];

/// What becomes of a column that is no line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strangers {
    Refused,
    Ignored,
}

pub struct Sheet<'a> {
    text: &'a str,
    /// What stands above it is a title.
    pub header: Span,
    delimiter: char,
    time_column: usize,
    unit: String,
}

impl<'a> Sheet<'a> {
    pub fn find(text: &'a str) -> Result<Self, Problem> {
        let lines = text.split_inclusive('\n').scan(0, |end, line| {
            *end += line.len();
            Some((Span::new(*end - line.len(), *end - line.len() + line.trim_end().len()), line))
        });
        let is_data = |line: &str| {
            line.split(DELIMITERS)
                .next()
                .is_some_and(|it| it.trim().trim_matches('"').parse::<f64>().is_ok())
        };
        let mut above = lines.filter(|it| !it.1.trim().is_empty());
        let first = above.clone().next().map_or(Span::default(), |it| it.0);
        let found = above.by_ref().take(MOST_TITLE_ROWS).take_while(|it| !is_data(it.1)).find_map(
            |(header, line)| {
                // A lone column may have decimal commas.
                let delimiter = line.chars().find(|it| DELIMITERS.contains(it)).unwrap_or(';');
                let headings = records(line, delimiter).next()?;
                let (time_column, unit) =
                    headings.iter().enumerate().find_map(|(at, it)| Some((at, time_unit(it)?)))?;
                Some(Self { text, header, delimiter, time_column, unit })
            },
        );
        found.ok_or(
            Problem::new(first, "there is no column for the time")
                .help("name it time_ms, time_s, time_us or time_ns"),
        )
    }

    /// Also says which of `lines` it has.
    pub fn read(
        &self,
        lines: &[&Line],
        strangers: Strangers,
    ) -> Result<(Trace, Vec<usize>), Problem> {
        let mut records = self.rows();
        let header = records.next().unwrap_or_default().1;
        if header.iter().any(|cell| cell.contains('\n')) {
            return Err(Problem::new(self.header, UNCLOSED));
        }
        let columns = self.columns(&header, lines, strangers)?;
        let mut trace = Trace {
            signals: lines.iter().map(|line| line.name.clone()).collect(),
            rows: Vec::new(),
        };
        let mut values: Vec<_> = lines.iter().map(|line| line.initial).collect();
        for (span, record) in records {
            let problem = |message: String| Problem::new(span, message);
            if record.iter().any(|cell| cell.contains('\n')) {
                return Err(problem(UNCLOSED.into()));
            }
            if record.len() < columns.len()
                || record.iter().skip(columns.len()).any(|it| !it.is_empty())
            {
                return Err(problem(format!(
                    "this row has {} cells, and the header {}",
                    record.len(),
                    columns.len()
                )));
            }
            let time = self
                .decimal(&record[self.time_column])
                .and_then(|it| Time::in_unit(&it, &self.unit))
                .map_err(problem)?;
            if trace.rows.last().is_some_and(|last| last.time >= time) {
                return Err(problem("this row is not later than the one before".into()));
            }
            let cells = columns.iter().zip(&record).filter(|(_, cell)| !cell.is_empty());
            for (line, cell) in cells.filter_map(|(line, cell)| Some(((*line)?, cell))) {
                values[line] = self.value(cell, lines[line]).map_err(problem)?;
            }
            trace.rows.push(Moment { time, values: values.clone() });
        }
        Ok((trace, columns.into_iter().flatten().collect()))
    }

    /// With a point. Where commas do not part the cells, `1.000` and `1,000` may each be a thousand.
    fn decimal(&self, cell: &str) -> Result<String, String> {
        let usual_mark = if self.delimiter == ';' { ',' } else { '.' };
        let may_be_thousands = |mark| {
            cell.split_once(mark).is_some_and(|(before, after)| {
                (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3
            })
        };
        match ['.', ','].into_iter().find(|&it| it != usual_mark && may_be_thousands(it)) {
            Some(mark) => Err(format!(
                "`{cell}` is ambiguous: leave out a `{mark}` between thousands, and write decimals with `{usual_mark}`"
            )),
            None => Ok(without_exponent(cell.replace(',', "."))),
        }
    }

    fn value(&self, cell: &str, line: &Line) -> Result<i32, String> {
        let (number, range) = (self.decimal(cell)?, line.range());
        let level = LEVELS
            .iter()
            .find_map(|words| words.iter().position(|it| it.eq_ignore_ascii_case(cell)));
        let whole = number
            .split_once('.')
            .filter(|it| it.1.bytes().all(|it| it == b'0'))
            .map_or(&*number, |it| it.0);
        let value =
            level.map(|it| it as i32).or(whole.parse().ok()).filter(|it| range.contains(it));
        value.ok_or_else(|| {
            format!(
                "`{}` takes whole numbers from {} to {}, not `{cell}`",
                line.name,
                range.start(),
                range.end()
            )
        })
    }

    /// The rows from the header on, each with its first line.
    fn rows(&self) -> impl Iterator<Item = (Span, csv::StringRecord)> {
        let (text, first) = (self.text, self.header.start);
        records(&text[first..], self.delimiter).map(move |record| {
            let rest =
                text[first + record.position().map_or(0, |at| at.byte() as usize)..].trim_start();
            let start = text.len() - rest.len();
            (Span::new(start, start + rest.find(['\r', '\n']).unwrap_or(rest.len())), record)
        })
    }

    /// The line that each column stands for. Empty ones at the end do not count.
    fn columns(
        &self,
        header: &csv::StringRecord,
        lines: &[&Line],
        strangers: Strangers,
    ) -> Result<Vec<Option<usize>>, Problem> {
        let (mut columns, all) =
            (Vec::new(), Vec::from_iter(lines.iter().map(|line| line.name.as_str())));
        let empty = header.iter().rev().take_while(|it| it.is_empty()).count();
        for (at, name) in header.iter().take(header.len() - empty).enumerate() {
            if at == self.time_column {
                columns.push(None);
                continue;
            }
            let line = column_of(name, &all);
            if line.is_none() && strangers == Strangers::Refused {
                let problem =
                    Problem::new(self.header, format!("the program has no input `{name}`"));
                let inputs = match all.is_empty() {
                    true => "it has no inputs".into(),
                    false => format!("its inputs are {}", all.join(", ")),
                };
                return Err(problem.help(inputs).suggest(name, all));
            }
            if line.is_some() && columns.contains(&line) {
                return Err(Problem::new(self.header, format!("there are two columns `{name}`")));
            }
            columns.push(line);
        }
        Ok(columns)
    }
}

/// The rows that hold something.
fn records(text: &str, delimiter: char) -> impl Iterator<Item = csv::StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).trim(csv::Trim::All).delimiter(delimiter as u8);
    let records = builder.from_reader(text.as_bytes()).into_records();
    let records = records.map(|record| record.expect("rows of any length, from text in memory"));
    records.filter(|record| record.iter().any(|cell| !cell.is_empty()))
}

/// Moves the point of a number such as `1.5E-03`, which keeps it exact.
fn without_exponent(number: String) -> String {
    let Some((mantissa, Ok(exponent))) =
        number.split_once(['e', 'E']).map(|(before, after)| (before, after.parse::<i8>()))
    else {
        return number;
    };
    let (sign, magnitude) = mantissa.split_at(usize::from(mantissa.starts_with('-')));
    let (whole, fraction) = magnitude.split_once('.').unwrap_or((magnitude, ""));
    if whole.is_empty() || !whole.bytes().chain(fraction.bytes()).all(|it| it.is_ascii_digit()) {
        return number;
    }
    let zeros = "0".repeat(1 + usize::from(exponent.unsigned_abs()));
    let digits = format!("{zeros}{whole}{fraction}{zeros}");
    let (whole, fraction) =
        digits.split_at((zeros.len() + whole.len()).saturating_add_signed(exponent.into()));
    format!("{sign}{:0>1}.{fraction}", whole.trim_start_matches('0'))
}

/// From a heading such as `time_ms` or `Time [s]`.
fn time_unit(heading: &str) -> Option<String> {
    let letters: String =
        heading.to_lowercase().chars().filter(|it| it.is_alphanumeric()).collect();
    let is_a_word = heading.eq_ignore_ascii_case("times");
    letters.strip_prefix("time").filter(|it| Time::is_unit(it) && !is_a_word).map(String::from)
}
