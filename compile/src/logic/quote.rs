//! The source of each rung, for the comments in its Verilog.

use std::collections::BTreeSet;

use rulefab_circuit::Place;
use rulefab_lang::Source;
use rulefab_lang::ladder::{Ladder, Rung};
use rulefab_lang::project::LinkedLadder;

pub fn places(LinkedLadder { ladder, chart, .. }: &LinkedLadder) -> Vec<Place> {
    let Source { name, .. } = &ladder.source;
    let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let (starts, texts): (Vec<usize>, Vec<&str>) =
        ladder.source.lines().map(|(span, text)| (span.start, text.trim())).unzip();
    let place = |(number, rung): (usize, &Rung)| {
        let spans = rung.elements.iter().map(|element| element.span);
        let spans = spans.filter(|span| span.start < span.end);
        let mut lines: BTreeSet<usize> =
            spans.map(|span| starts.partition_point(|&start| start <= span.start) - 1).collect();
        let (Some(&first), Some(&last)) = (lines.first(), lines.last()) else {
            return Place {
                heading: format!("Rung {number}, {file}"),
                lines: vec![summary(ladder, rung)],
            };
        };
        // A listing has a line for what joins blocks, and no element. A chart's rung has lines from all over.
        if chart.is_none() {
            lines.extend(first..last);
        }
        let lines = match &*Source::extension(name) {
            "xml" => {
                rung.comment.lines().map(String::from).chain([summary(ladder, rung)]).collect()
            }
            _ => lines.into_iter().map(|line| texts[line].to_owned()).collect(),
        };
        Place { heading: format!("Rung {number}, {file}:{}", first + 1), lines }
    };
    (1..).zip(&ladder.rungs).map(place).collect()
}

/// Stands in for source that is not meant to be read.
fn summary(ladder: &Ladder, rung: &Rung) -> String {
    let written = rung.elements.iter().flat_map(|element| element.writes(ladder));
    let names: BTreeSet<&str> = written.map(|id| &*ladder.variables[id].name).collect();
    match names.is_empty() {
        true => "(writes nothing)".into(),
        false => format!("(writes {})", Vec::from_iter(names).join(", ")),
    }
}
