//! An irredundant sum of products for a truth table, by the method of Minato and Morreale.

use crate::cut::VARIABLES;

#[derive(Clone, Copy, Debug)]
pub(super) struct Literal {
    pub variable: usize,
    pub is_inverted: bool,
}

/// An OR of ANDs.
pub(super) type Cover = Vec<Vec<Literal>>;

pub(super) fn cover(table: u64) -> Cover {
    let mut cover = Cover::new();
    cover_between(table, table, VARIABLES.len(), &mut cover);
    cover
}

/// Adds products that cover all of `least` and nothing outside `most`, and gives their table.
fn cover_between(least: u64, most: u64, variables: usize, cover: &mut Cover) -> u64 {
    if least == 0 {
        return 0;
    }
    if most == u64::MAX {
        cover.push(Vec::new());
        return u64::MAX;
    }
    let variable = variables - 1;
    let (least, most) = (cofactors(least, variable), cofactors(most, variable));
    let [off, on] = [0, 1].map(|level| {
        let first = cover.len();
        let table = cover_between(least[level] & !most[1 - level], most[level], variable, cover);
        for product in &mut cover[first..] {
            product.push(Literal { variable, is_inverted: level == 0 });
        }
        table
    });
    let rest = least[0] & !off | least[1] & !on;
    let either = cover_between(rest, most[0] & most[1], variable, cover);
    off & !VARIABLES[variable] | on & VARIABLES[variable] | either
}

/// The function with the variable off, and with it on.
fn cofactors(table: u64, variable: usize) -> [u64; 2] {
    let (off, on) = (table & !VARIABLES[variable], table & VARIABLES[variable]);
    let distance = 1 << variable;
    [off | off << distance, on | on >> distance]
}
