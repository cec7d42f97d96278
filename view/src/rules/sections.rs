//! What a report shows of the rule engine.

use maud::{Markup, html};
use rulefab_lang::Source;
use rulefab_lang::rules::rule_text;
use rulefab_sim::rules::{Activity, Profile};

use super::timeline::{Palette, timeline};
use crate::Section;

/// `whose` follows each heading, such as " of planner".
pub fn profile(source: &Source, profile: &Profile, whose: &str) -> Section {
    let palette = Palette { source, activities: profile.cycles.keys().copied().collect() };
    Section(html! {
        h2 { "Timeline" (whose) }
        p.note { "The longest decision of each group, from its first input fact. The colour says which rule a part works for." }
        @for decision in profile.timelines.values() {
            h3 { (decision.title) ": " (decision.cycles) " cycles" }
            (timeline(decision, &profile.lanes, &palette))
        }
        h2 { "Cycles per rule" (whose) }
        (rules(profile, &palette))
        h2 { "Highest fill of each table" (whose) }
        (fills(profile))
    })
}

fn rules(profile: &Profile, palette: &Palette) -> Markup {
    html! {
        p.note { "Over all decisions. The parts work side by side, so the columns do not add up to the time taken." }
        table {
            tr { th colspan="2" { "rule" } @for lane in &profile.lanes { th.number { (lane) } } }
            @for (&activity, cycles) in &profile.cycles {
                tr {
                    td.name { span.swatch style={ "background: " (palette.colour(activity)) } {} (palette.name(activity)) }
                    td { @if let Activity::Rule(span) = activity { (rule_text(palette.source, span)) } }
                    @for count in cycles { td.number { (count) } }
                }
            }
        }
    }
}

fn fills(profile: &Profile) -> Markup {
    html! {
        table {
            tr { th { "table" } th.number { "highest" } th.number { "size" } th {} }
            @for fill in &profile.fills {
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
