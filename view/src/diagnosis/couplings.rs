//! The coupling of each output with each other, group by group.

use maud::html;
use rulefab_lang::printable;
use rulefab_model::diagnosis::{Coupling, Measure};
use textwrap::core::display_width;

use crate::scale::{colour, round};

const CELL: usize = 38;
const MARGIN: usize = 16;

pub fn coupling_table(
    names: &[String],
    groups: &[Vec<usize>],
    couplings: &[Coupling],
    measure: Measure,
) -> String {
    let labels = 2 * MARGIN + 7 * names.iter().map(|name| display_width(name)).max().unwrap_or(0);
    let mut edges = vec![0; names.len()];
    for (place, &output) in groups.iter().flatten().enumerate() {
        edges[output] = labels + CELL * place;
    }
    let size = labels + CELL * names.len() + MARGIN;
    let strongest = couplings.iter().map(|coupling| coupling.strength(measure)).fold(0.0, f64::max);
    let picture = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(size) height=(size) viewBox={ "0 0 " (size) " " (size) } font-family="sans-serif" font-size="12" fill="#1c2430" {
            title { "Coupling of the outputs" }
            rect width=(size) height=(size) fill="white" {}
            @for (name, &edge) in names.iter().zip(&edges) {
                text x=(labels - 8) y=(edge + CELL / 2 + 4) text-anchor="end" { (name) }
                text transform={ "translate(" (edge + CELL / 2 + 4) " " (labels - 8) ") rotate(-90)" } { (name) }
                rect x=(edge) y=(edge) width=(CELL) height=(CELL) fill="#e1e5e9" {}
                path d={ "M" (labels) " " (edge + CELL) "H" (size - MARGIN) "M" (edge + CELL) " " (labels) "V" (size - MARGIN) } stroke="#e1e5e9" {}
            }
            @for coupling in couplings {
                @let [first, second] = coupling.outputs.map(|output| edges[output as usize]);
                @for (x, y) in [(first, second), (second, first)] {
                    rect x=(x) y=(y) width=(CELL) height=(CELL) fill="#1f6fb5" fill-opacity=(round(0.55 * coupling.strength(measure) / strongest)) {}
                    text x=(x + CELL / 2) y=(y + CELL / 2 + 4) text-anchor="middle" font-size="11" { (coupling.text(measure)) }
                }
            }
            @for (number, group) in groups.iter().enumerate() {
                rect x=(edges[group[0]] + 1) y=(edges[group[0]] + 1) width=(CELL * group.len() - 2) height=(CELL * group.len() - 2)
                    fill="none" stroke=(colour(number + 1)) stroke-width="2.5" { title { "group " (number + 1) } }
            }
        }
    };
    printable(picture.into_string()) + "\n"
}
