//! Finds the headings of a trace, and what each column is.

use super::{cells, column_of};
use crate::{Problem, Signal, Span, TimeUnit};

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
const MOST_TITLE_ROWS: usize = 1000;
const NAME_THE_UNIT: &str = "name it time_ms, time_s, time_us or time_ns";
/// From this likeness on, a heading may be meant for an input that has no column.
const ALIKE: f64 = 0.5;

/// What becomes of a column that is no signal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strangers {
    /// A warning, or an error if it looks like a mistyped signal.
    Reported,
    Ignored,
}

pub struct Header {
    /// What stands above it is a title.
    pub span: Span,
    pub delimiter: char,
    pub time_column: usize,
    pub unit: TimeUnit,
    headings: csv::StringRecord,
}

/// A row above the data, which may hold the headings.
struct Candidate {
    span: Span,
    delimiter: char,
    headings: csv::StringRecord,
}

impl Header {
    pub fn find(text: &str, signals: &[&Signal], given: Option<TimeUnit>) -> Result<Self, Problem> {
        let rows = text.split_inclusive('\n').scan(0, |end, row| {
            let start = std::mem::replace(end, *end + row.len());
            Some(Span::new(start, start + row.trim_end().len()))
        });
        let is_data = |span: &Span| {
            let first = text[span.start..span.end].split(DELIMITERS).next();
            first.is_some_and(|cell| cell.trim().trim_matches('"').parse::<f64>().is_ok())
        };
        let rows = rows.filter(|span| span.start < span.end);
        let first = rows.clone().next().unwrap_or_default();
        let above_data = rows.take(MOST_TITLE_ROWS).take_while(|span| !is_data(span));
        let candidates = Vec::from_iter(above_data.filter_map(|span| {
            let row = &text[span.start..span.end];
            // A lone column may have decimal commas.
            let delimiter = row.chars().find(|letter| DELIMITERS.contains(letter)).unwrap_or(';');
            Some(Candidate { span, delimiter, headings: cells::records(row, delimiter).next()? })
        }));

        let names = Vec::from_iter(signals.iter().map(|signal| signal.name.as_str()));
        let usual = candidates.iter().find_map(|row| {
            let mut headings = row.headings.iter().enumerate();
            headings.find_map(|(at, heading)| Some((row, at, Some(usual_unit(heading)?))))
        });
        // A title may hold such a word too, so the lowest row counts.
        let other = || {
            candidates.iter().rev().find_map(|row| {
                let mut free = row.headings.iter().enumerate();
                free.find_map(|(at, heading)| {
                    let unit = other_unit(heading)?;
                    column_of(heading, &names).is_none().then_some((row, at, unit))
                })
            })
        };
        let Some((Candidate { span, delimiter, headings }, time_column, named)) =
            usual.or_else(other)
        else {
            return Err(Problem::new(first, "there is no column for the time").help(NAME_THE_UNIT));
        };
        let unit = unit_of(&headings[time_column], *span, named, given)?;
        Ok(Self {
            span: *span,
            delimiter: *delimiter,
            time_column,
            unit,
            headings: headings.clone(),
        })
    }

    /// The signal that each column stands for. Empty ones at the end do not count.
    pub fn columns(&self, signals: &[&Signal]) -> Result<Vec<Option<usize>>, Problem> {
        let names = Vec::from_iter(signals.iter().map(|signal| signal.name.as_str()));
        let empty = self.headings.iter().rev().take_while(|heading| heading.is_empty()).count();
        let mut columns = Vec::new();
        for (at, heading) in self.headings.iter().take(self.headings.len() - empty).enumerate() {
            let signal = column_of(heading, &names).filter(|_| at != self.time_column);
            if signal.is_some() && columns.contains(&signal) {
                return Err(Problem::new(self.span, format!("there are two columns `{heading}`")));
            }
            columns.push(signal);
        }
        Ok(columns)
    }

    /// Warns of the columns that are no signal, and of the signals that have no column.
    pub fn report(
        &self,
        columns: &[Option<usize>],
        signals: &[&Signal],
    ) -> Result<Vec<Problem>, Problem> {
        let has_column = |signal: usize| columns.contains(&Some(signal));
        let names = Vec::from_iter(signals.iter().map(|signal| signal.name.as_str()));
        let has_none = !signals.is_empty() && columns.iter().all(Option::is_none);
        let mut warnings = Vec::new();
        for at in (0..columns.len()).filter(|&at| columns[at].is_none() && at != self.time_column) {
            let heading = &self.headings[at];
            let meant = (0..signals.len())
                .filter(|&signal| is_mistyped(heading, names[signal], has_column(signal)))
                .min_by_key(|&signal| {
                    (has_column(signal), strsim::levenshtein(heading, names[signal]))
                });
            let problem = Problem::new(self.span, format!("the program has no input `{heading}`"));
            if let Some(signal) = meant {
                let help = format!("did you mean `{}`? If not, remove the column", names[signal]);
                return Err(problem.help(help));
            }
            if has_none && signals.iter().any(|signal| !signal.is_preset) {
                return Err(problem.help(format!("its inputs are {}", names.join(", "))));
            }
            let message = match heading {
                "" => format!("column {} has no heading, so it is left out", at + 1),
                _ => format!("{}, so that column is left out", problem.message),
            };
            warnings.push(Problem::new(self.span, message));
        }
        for (id, signal) in signals.iter().enumerate() {
            if !has_column(id) && !signal.is_preset {
                let (name, initial) = (&signal.name, signal.show(signal.initial));
                let message = format!("there is no column `{name}`, so it stays {initial}");
                warnings.push(Problem::new(self.span, message));
            }
        }
        Ok(warnings)
    }
}

fn unit_of(
    heading: &str,
    span: Span,
    named: Option<TimeUnit>,
    given: Option<TimeUnit>,
) -> Result<TimeUnit, Problem> {
    match (named, given) {
        (Some(named), Some(given)) if named != given => {
            let message = format!("`{heading}` is in {named}, and --time-unit says {given}");
            Err(Problem::new(span, message).help("leave the option out, or correct the heading"))
        }
        (Some(unit), _) | (_, Some(unit)) => Ok(unit),
        (None, None) => Err(Problem::new(span, format!("`{heading}` does not say its unit"))
            .help(format!("give --time-unit s, ms, us or ns, or {NAME_THE_UNIT}"))),
    }
}

/// In small letters.
fn words(heading: &str) -> Vec<String> {
    let words = heading.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// From a heading such as `time_ms` or `Time [s]`, which no signal can take for itself.
fn usual_unit(heading: &str) -> Option<TimeUnit> {
    let is_a_word = heading.eq_ignore_ascii_case("times");
    words(heading).concat().strip_prefix("time").filter(|_| !is_a_word)?.parse().ok()
}

/// From a heading such as `t [s]` or `microseconds`. A plain `Time` is the time, in no unit.
fn other_unit(heading: &str) -> Option<Option<TimeUnit>> {
    let spelled_out = |word: &str| match word {
        "sec" | "seconds" => "s".parse().ok(),
        "msec" | "milliseconds" => "ms".parse().ok(),
        "usec" | "microseconds" => "us".parse().ok(),
        "nsec" | "nanoseconds" => "ns".parse().ok(),
        _ => None,
    };
    let is_time = |word: &str| ["time", "timestamp", "t"].contains(&word);
    let mut words = words(heading);
    words.retain(|word| word != "in");
    match &words[..] {
        [word] if is_time(word) => Some(None),
        [unit] => spelled_out(unit).map(Some),
        [word, unit] if is_time(word) => unit.parse().ok().or(spelled_out(unit)).map(Some),
        _ => None,
    }
}

/// A signal that has a column already needs a closer likeness than one that lacks it.
fn is_mistyped(heading: &str, name: &str, has_column: bool) -> bool {
    let heading_words = words(heading);
    let heading = heading_words.concat();
    let without_controller = name.split_once('.').map_or(name, |(_, short)| short);
    [name, without_controller].map(|name| words(name).concat()).iter().any(|name| {
        let slips = strsim::damerau_levenshtein(&heading, name);
        if has_column {
            // `D2` beside `D0` and `D1` is a spare channel.
            let letters = |text: &str| text.replace(|letter: char| letter.is_ascii_digit(), "");
            let is_long = name.chars().count() > 3;
            return slips == 0 || slips == 1 && is_long && letters(&heading) != letters(name);
        }
        !heading.is_empty()
            && (slips <= 1
                || heading_words.contains(name)
                || strsim::normalized_damerau_levenshtein(&heading, name) >= ALIKE)
    })
}
