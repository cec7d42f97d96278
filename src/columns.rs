//! Tables for a terminal.

use unicode_width::UnicodeWidthStr;

/// Lines up the columns, those of `to_the_right` at their right edges. Leaves out an empty one.
pub fn aligned(header: &[&str], rows: Vec<Vec<String>>, to_the_right: &[usize]) -> String {
    let columns: Vec<_> = (0..header.len())
        .filter(|&column| rows.iter().any(|row| !row[column].is_empty()))
        .collect();
    let rows: Vec<Vec<_>> =
        [header.iter().map(|name| name.to_string()).collect()].into_iter().chain(rows).collect();
    let widths: Vec<_> = (0..header.len())
        .map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        let cells = columns.iter().map(|&column| {
            let (cell, gap) = (&row[column], " ".repeat(widths[column] - row[column].width()));
            if to_the_right.contains(&column) { gap + cell } else { format!("{cell}{gap}") }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    if columns.is_empty() { String::new() } else { rows.iter().map(line).collect() }
}
