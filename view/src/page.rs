//! The page that `--report` writes. The templates escape all text.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use rulefab_lang::printable;

/// A browser copes badly with more rows.
const MOST_ROWS: usize = 5000;

/// A part of the page.
pub struct Section(pub(crate) Markup);

pub struct Table {
    pub title: String,
    pub header: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

/// `problems` are faults and mismatches, as the terminal shows them.
pub fn page(title: &str, summary: &str, problems: Option<&str>, sections: &[Section]) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { (title) }
                p { (summary) }
                @if let Some(problems) = problems { pre.problem { (problems) } }
                @for section in sections { (section.0) }
            }
        }
    };
    printable(page.into_string()) + "\n"
}

impl From<Table> for Section {
    fn from(Table { title, header, rows }: Table) -> Self {
        Section(html! {
            h2 { (title) }
            table {
                tr { @for name in &header { th { (name) } } }
                @for row in rows.iter().take(MOST_ROWS) { tr { @for cell in row { td { (cell) } } } }
            }
            @if rows.len() > MOST_ROWS { p.note { "The first " (MOST_ROWS) " of " (rows.len()) " rows." } }
        })
    }
}
