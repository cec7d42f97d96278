//! The page that `sim --report` writes. The template escapes all text.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use rulefab_lang::Source;
use rulefab_sim::rules::{Profile, Work};

use super::rule_text;
use super::timeline::{Palette, timeline};

/// A browser copes badly with more rows.
const MOST_ROWS: usize = 5000;

pub struct Report<'a> {
    pub source: &'a Source,
    pub summary: &'a str,
    /// Faults and mismatches, as they are shown on the terminal.
    pub problems: Option<&'a str>,
    pub profile: &'a Profile,
    pub results: Table,
}

pub struct Table {
    pub title: &'static str,
    pub header: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl Report<'_> {
    pub fn to_html(&self) -> String {
        let Self { source, profile, .. } = self;
        let palette = Palette { source, works: profile.cycles.keys().copied().collect() };
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (source.name) }
                    style { (PreEscaped(include_str!("report.css"))) }
                }
                body {
                    h1 { (source.name) }
                    p { (self.summary) }
                    @if let Some(problems) = self.problems { pre.problem { (problems) } }
                    h2 { "Timeline" }
                    p.note { "The longest decision of each group, from its first input fact. The colour says which rule a part works for." }
                    @for decision in profile.timelines.values() {
                        h3 { (decision.title) ": " (decision.cycles) " cycles" }
                        (timeline(decision, &profile.lanes, &palette))
                    }
                    (self.rules(&palette))
                    (self.fills())
                    (self.results.markup())
                }
            }
        };
        page.into_string() + "\n"
    }

    fn rules(&self, palette: &Palette) -> Markup {
        html! {
            h2 { "Cycles per rule" }
            p.note { "Over all decisions. The parts work side by side, so the columns do not add up to the time taken." }
            table {
                tr { th colspan="2" { "rule" } @for lane in &self.profile.lanes { th.number { (lane) } } }
                @for (&work, cycles) in &self.profile.cycles {
                    tr {
                        td.name { span.swatch style={ "background: " (palette.colour(work)) } {} (palette.name(work)) }
                        td { @if let Work::Rule(span) = work { (rule_text(self.source, span)) } }
                        @for count in cycles { td.number { (count) } }
                    }
                }
            }
        }
    }

    fn fills(&self) -> Markup {
        html! {
            h2 { "Highest fill of each table" }
            table {
                tr { th { "table" } th.number { "highest" } th.number { "size" } th {} }
                @for fill in &self.profile.fills {
                    tr {
                        td { (fill.table) }
                        td.number { (fill.highest) }
                        td.number { (fill.size) }
                        td { meter value=(fill.highest) max=(fill.size) {} }
                    }
                }
            }
        }
    }
}

impl Table {
    fn markup(&self) -> Markup {
        html! {
            h2 { (self.title) }
            table {
                tr { @for name in &self.header { th { (name) } } }
                @for row in self.rows.iter().take(MOST_ROWS) { tr { @for cell in row { td { (cell) } } } }
            }
            @if self.rows.len() > MOST_ROWS { p.note { "The first " (MOST_ROWS) " of " (self.rows.len()) " rows." } }
        }
    }
}
