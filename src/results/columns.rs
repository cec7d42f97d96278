//! Tables for a terminal.

use unicode_width::UnicodeWidthStr;

/// Lines up the columns, those of `to_the_right` at their right edges. Leaves out an empty one.
pub fn aligned(header: &[&str], rows: Vec<Vec<String>>, to_the_right: &[usize]) -> String {
    aligned_lines(header, || rows.iter().cloned(), to_the_right).collect()
}

/// The same line by line, for rows that need not fit in memory. They are gone through twice.
pub fn aligned_lines<R: Iterator<Item = Vec<String>>>(
    header: &[&str],
    rows: impl Fn() -> R,
    to_the_right: &[usize],
) -> impl Iterator<Item = String> {
    let mut widths = vec![None; header.len()];
    for row in rows() {
        for (column, cell) in row.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            widths[column] = widths[column].max(Some(cell.width().max(header[column].width())));
        }
    }
    let has_cells = widths.iter().any(Option::is_some);
    let line = move |row: Vec<String>| {
        let cells = row.iter().enumerate().filter_map(|(column, cell)| {
            let gap = " ".repeat(widths[column]? - cell.width());
            Some(if to_the_right.contains(&column) { gap + cell } else { format!("{cell}{gap}") })
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    let header = header.iter().map(|name| name.to_string()).collect();
    std::iter::once(header).chain(rows()).take_while(move |_| has_cells).map(line)
}
