//! A ladder between its rails, rung under rung.

mod rung;
mod symbol;

use maud::html;
use rulefab_lang::ladder::Ladder;

use rung::Placed;

const LEFT_RAIL: usize = 50;
const MARGIN: usize = 24;
const LINE: usize = 15;
const LETTER: usize = 7;
const NARROWEST: usize = 520;
const INK: &str = "#1c2430";
const REMARK: &str = "#2e7d4f";

pub fn picture(ladder: &Ladder) -> String {
    let rungs: Vec<_> = ladder.rungs.iter().map(|rung| Placed::new(rung, ladder)).collect();
    let right_rail = LEFT_RAIL + rungs.iter().map(Placed::width).fold(NARROWEST, usize::max);
    let mut drawn = Vec::new();
    let mut bottom = MARGIN + LINE;
    for ((number, rung), placed) in (1..).zip(&ladder.rungs).zip(&rungs) {
        let comment = textwrap::wrap(&rung.comment, (right_rail - LEFT_RAIL - MARGIN) / LETTER);
        let top = bottom + if rung.comment.is_empty() { 0 } else { LINE * comment.len() + 8 };
        drawn.push(html! {
            g.rung {
                line x1=(LEFT_RAIL) x2=(right_rail) y1=(bottom) y2=(bottom) stroke="#e1e5e9" {}
                text x=(LEFT_RAIL - 10) y=(top + rung::FIRST_WIRE + 4) text-anchor="end" font-weight="bold" { (number) }
                @for (row, line) in comment.iter().enumerate().filter(|(_, line)| !line.is_empty()) {
                    text x=(LEFT_RAIL + 10) y=(bottom + LINE * (row + 1) + 2) text-anchor="start" fill=(REMARK) { (line) }
                }
                g transform={ "translate(" (LEFT_RAIL) " " (top) ")" } { (placed.draw(right_rail - LEFT_RAIL)) }
            }
        });
        bottom = top + placed.height();
    }
    let (width, height) = (right_rail + MARGIN, bottom + MARGIN);
    let picture = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
            font-family="sans-serif" font-size="12" text-anchor="middle" fill=(INK) {
            title { (ladder.source.name) }
            rect width=(width) height=(height) fill="white" {}
            text x=(LEFT_RAIL) y=(MARGIN) text-anchor="start" font-weight="bold" { (ladder.source.name) }
            @for rung in &drawn { (rung) }
            @for x in [LEFT_RAIL, right_rail] {
                line.rail x1=(x) x2=(x) y1=(MARGIN + LINE) y2=(bottom) stroke=(INK) stroke-width="3" {}
            }
        }
    };
    picture.into_string() + "\n"
}
