//! Sets of facts, and the `.facts` and `.csv` files that hold them.

use std::collections::BTreeSet;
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

/// Reads every input relation from `folder`, refusing numbers of more than `value_bits` bits.
pub fn read(program: &Program, folder: &Path, value_bits: usize) -> Result<Facts, Error> {
    let mut facts = none(program);
    for (relation, rows) in program.relations.iter().zip(&mut facts) {
        for file in &relation.inputs {
            let path = folder.join(&file.name);
            if !path.exists() {
                let problem =
                    Problem::new(file.span, format!("there is no file {}", path.display()))
                        .help("name the folder of the facts with -F; an empty file holds no facts");
                return Err(program.source.error([problem]));
            }
            rows.extend(parse(relation, &file.delimiter, &Source::read(&path)?, value_bits)?);
        }
    }
    Ok(facts)
}

pub fn parse(
    relation: &Relation,
    delimiter: &str,
    source: &Source,
    value_bits: usize,
) -> Result<Vec<Row>, Error> {
    // A symbol may be blank.
    let takes_blanks =
        !relation.columns.is_empty() && relation.columns.iter().all(|it| *it == Some(Kind::Symbol));
    let is_blank = |line: &str| {
        if takes_blanks { line.is_empty() } else { line.replace(delimiter, "").trim().is_empty() }
    };
    let lines = source.lines().filter(|(_, line)| !is_blank(line));
    lines
        .map(|(span, line)| {
            parse_row(relation, delimiter, line, span, value_bits).map_err(|it| source.error([it]))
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
    let cells: Vec<_> = line.split(delimiter).collect();
    if cells.len() != relation.columns.len() {
        let (name, wanted) = (&relation.name, relation.columns.len());
        let message = format!("`{name}` takes {wanted} values, but this row has {}", cells.len());
        return Err(Problem::new(span, message).help(match wanted {
            0 => format!("write its one fact as {NO_COLUMNS}"),
            _ => format!("separate the values with {delimiter:?}"),
        }));
    }
    let mut start = span.start;
    let values = cells.into_iter().zip(&relation.columns).map(|(cell, kind)| {
        let span = Span::new(start, start + cell.len());
        start = span.end + delimiter.len();
        match kind {
            Some(Kind::Symbol) => Ok(Value::Symbol(cell.into())),
            _ => parse_number(text::narrow_outside("", cell).trim(), value_bits, span)
                .map(Value::Number),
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
