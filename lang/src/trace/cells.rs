//! The cells of a trace, as a spreadsheet or an instrument may have written them.

use crate::Signal;

const LEVELS: [[&str; 2]; 3] = [["false", "true"], ["off", "on"], ["no", "yes"]];

/// The rows that hold something.
pub fn records(text: &str, delimiter: char) -> impl Iterator<Item = csv::StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).trim(csv::Trim::All).delimiter(delimiter as u8);
    let records = builder.from_reader(text.as_bytes()).into_records();
    let records = records.map(|record| record.expect("rows of any length, from text in memory"));
    records.filter(|record| record.iter().any(|cell| !cell.is_empty()))
}

/// With a point. Where commas do not part the cells, `1.000` and `1,000` may each be a thousand.
pub fn decimal(cell: &str, delimiter: char) -> Result<String, String> {
    let usual_mark = if delimiter == ';' { ',' } else { '.' };
    let may_be_thousands = |mark| {
        cell.trim_start_matches(['-', '+']).split_once(mark).is_some_and(|(before, after)| {
            (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3
        })
    };
    match ['.', ','].into_iter().find(|&mark| mark != usual_mark && may_be_thousands(mark)) {
        Some(mark) => Err(format!(
            "`{cell}` is ambiguous: leave out a `{mark}` between thousands, and write decimals with `{usual_mark}`"
        )),
        None => Ok(without_exponent(cell.replace(',', "."))),
    }
}

pub fn value(cell: &str, delimiter: char, signal: &Signal) -> Result<i32, String> {
    let number = decimal(cell, delimiter)?;
    let level = LEVELS
        .iter()
        .find_map(|words| words.iter().position(|word| word.eq_ignore_ascii_case(cell)));
    let number = level.map_or(number, |level| level.to_string());
    signal.read(&number).ok_or_else(|| {
        let what = if signal.decimals == 0 { "whole numbers" } else { "milliseconds" };
        format!("`{}` takes {what} from {}, not `{cell}`", signal.name, signal.range_text())
    })
}

/// Moves the point of a number such as `1.5E-03`, which keeps it exact.
fn without_exponent(number: String) -> String {
    let Some((mantissa, Ok(exponent))) =
        number.split_once(['e', 'E']).map(|(before, after)| (before, after.parse::<i8>()))
    else {
        return number;
    };
    let (sign, magnitude) = mantissa.split_at(usize::from(mantissa.starts_with(['-', '+'])));
    let (whole, fraction) = magnitude.split_once('.').unwrap_or((magnitude, ""));
    if whole.is_empty() || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
    {
        return number;
    }
    let zeros = "0".repeat(1 + usize::from(exponent.unsigned_abs()));
    let digits = format!("{zeros}{whole}{fraction}{zeros}");
    let (whole, fraction) =
        digits.split_at((zeros.len() + whole.len()).saturating_add_signed(exponent.into()));
    format!("{sign}{:0>1}.{fraction}", whole.trim_start_matches('0'))
}
