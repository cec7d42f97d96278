//! Sets of facts, and the `.facts` and `.csv` files that hold them.

use std::collections::{BTreeMap, BTreeSet};
use std::num::IntErrorKind;
use std::path::Path;

use super::{Kind, Program, Relation, Value};
use crate::{Error, Problem, Source, Span, text};

pub type Row = Vec<Value>;
/// The rows of each relation, by [`super::RelationId`].
pub type Facts = Vec<BTreeSet<Row>>;

/// How Soufflé writes the one fact of a relation without columns.
const NO_COLUMNS: &str = "()";

pub fn none(program: &Program) -> Facts {
    vec![BTreeSet::new(); program.relations.len()]
}

/// Reads every input relation from `folder`, refusing numbers of more than `value_bits` bits. Also gives warnings.
pub fn read(
    program: &Program,
    folder: &Path,
    value_bits: usize,
) -> Result<(Facts, Vec<String>), Error> {
    let (mut facts, mut warnings) = (none(program), Vec::new());
    for (relation, rows) in program.relations.iter().zip(&mut facts) {
        for file in &relation.inputs {
            let path = folder.join(&file.name);
            if !path.exists() {
                let problem =
                    Problem::new(file.span, format!("there is no file {}", path.display()))
                        .help("name the folder of the facts with -F; an empty file holds no facts");
                return Err(program.source.error([problem]));
            }
            let source = Source::read(&path)?;
            rows.extend(parse(relation, &file.delimiter, &source, value_bits)?);
            warnings.extend(source.warnings(odd_symbols(relation, &file.delimiter, &source)));
        }
    }
    Ok((facts, warnings))
}

/// What a spreadsheet or a typist adds to a symbol without meaning to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Oddity {
    Space,
    Quotes,
    Invisible,
}

impl Oddity {
    fn of(symbol: &str) -> Option<Self> {
        let is_between =
            |quote| symbol.len() > 1 && symbol.starts_with(quote) && symbol.ends_with(quote);
        let is_invisible = |letter: char| {
            letter.is_control()
                || ['\u{a0}', '\u{ad}', '\u{200e}', '\u{200f}', '\u{202f}', '\u{2060}']
                    .contains(&letter)
        };
        let oddities = [
            (symbol.trim() != symbol, Oddity::Space),
            (is_between('"') || is_between('\''), Oddity::Quotes),
            (symbol.contains(is_invisible), Oddity::Invisible),
        ];
        oddities.into_iter().find_map(|(has, oddity)| has.then_some(oddity))
    }

    fn problem(self, span: Span, symbol: &str, count: usize) -> Problem {
        let (what, help) = match self {
            Oddity::Space => ("begins or ends with a space", "take the space away"),
            Oddity::Quotes => ("has its quotes as a part of it", "save the file without quotes"),
            Oddity::Invisible => ("holds a letter that cannot be seen", "type it afresh"),
        };
        let others = if count > 1 {
            format!(", as do {} more in this file", count - 1)
        } else {
            String::new()
        };
        Problem::new(span, format!("the symbol {symbol:?} {what}{others}"))
            .help(format!("it differs from the same symbol without: {help}, unless that is meant"))
    }
}

/// The first of each kind. They are read as they stand, as Soufflé reads them.
fn odd_symbols(relation: &Relation, delimiter: &str, source: &Source) -> Vec<Problem> {
    let mut found = BTreeMap::<Oddity, (Span, usize)>::new();
    for (span, line) in source.lines().filter(|(_, line)| !is_blank(relation, delimiter, line)) {
        for ((span, cell), kind) in cells(line, span, delimiter).zip(&relation.columns) {
            if let (Some(Kind::Symbol), Some(oddity)) = (kind, Oddity::of(cell)) {
                let (_, count) = found.entry(oddity).or_insert((span, 0));
                *count += 1;
            }
        }
    }
    found
        .into_iter()
        .map(|(oddity, (span, count))| oddity.problem(span, source.excerpt(span), count))
        .collect()
}

fn is_blank(relation: &Relation, delimiter: &str, line: &str) -> bool {
    // A symbol may be blank.
    let takes_blanks = !relation.columns.is_empty()
        && relation.columns.iter().all(|kind| *kind == Some(Kind::Symbol));
    if takes_blanks { line.is_empty() } else { line.replace(delimiter, "").trim().is_empty() }
}

fn cells<'a>(
    line: &'a str,
    span: Span,
    delimiter: &'a str,
) -> impl Iterator<Item = (Span, &'a str)> {
    line.split(delimiter).scan(span.start, |start, cell| {
        let span = Span::new(*start, *start + cell.len());
        *start = span.end + delimiter.len();
        Some((span, cell))
    })
}

pub fn parse(
    relation: &Relation,
    delimiter: &str,
    source: &Source,
    value_bits: usize,
) -> Result<Vec<Row>, Error> {
    let lines = source.lines().filter(|(_, line)| !is_blank(relation, delimiter, line));
    lines
        .map(|(span, line)| {
            parse_row(relation, delimiter, line, span, value_bits)
                .map_err(|problem| source.error([problem]))
        })
        .collect()
}

fn parse_row(
    relation: &Relation,
    delimiter: &str,
    line: &str,
    span: Span,
    value_bits: usize,
) -> Result<Row, Problem> {
    if relation.columns.is_empty() && line == NO_COLUMNS {
        return Ok(Row::new());
    }
    let cells: Vec<_> = cells(line, span, delimiter).collect();
    if cells.len() != relation.columns.len() {
        let (name, wanted) = (&relation.name, relation.columns.len());
        let message = format!("`{name}` takes {wanted} values, but this row has {}", cells.len());
        return Err(Problem::new(span, message).help(match wanted {
            0 => format!("write its one fact as {NO_COLUMNS}"),
            _ => format!("separate the values with {delimiter:?}"),
        }));
    }
    let values = cells.into_iter().zip(&relation.columns).map(|((span, cell), kind)| match kind {
        Some(Kind::Symbol) => Ok(Value::Symbol(cell.into())),
        _ => {
            parse_number(text::narrow_outside("", cell).trim(), value_bits, span).map(Value::Number)
        }
    });
    values.collect()
}

/// Reads a signed number of `bits` bits: decimal, or with `0x` or `0b`.
pub(crate) fn parse_number(text: &str, bits: usize, span: Span) -> Result<i32, Problem> {
    let (sign, magnitude) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (radix, digits) = match magnitude.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, magnitude),
    };
    let limit = 1_i64 << (bits - 1);
    match u32::from_str_radix(digits, radix).map(|magnitude| sign * i64::from(magnitude)) {
        Ok(number) if (-limit..limit).contains(&number) => Ok(number as i32),
        Err(error) if *error.kind() != IntErrorKind::PosOverflow => {
            Err(Problem::new(span, format!("`{text}` is not a whole number")))
        }
        _ => Err(Problem::new(span, format!("{text} is out of range")).help(format!(
            "numbers of {bits} bits run from {} to {}",
            -limit,
            limit - 1
        ))),
    }
}

/// The text of an output file.
pub fn format(rows: &BTreeSet<Row>, delimiter: &str) -> String {
    let line = |row: &Row| match row.is_empty() {
        true => format!("{NO_COLUMNS}\n"),
        false => row.iter().map(Value::to_string).collect::<Vec<_>>().join(delimiter) + "\n",
    };
    rows.iter().map(line).collect()
}
