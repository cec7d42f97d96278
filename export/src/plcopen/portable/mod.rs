//! Says a ladder again with only what means the same in rulefab, OpenPLC and Beremiz.
//!
//! Those two editors share a generator, which turns the drawing into Structured Text for matiec.

mod blocks;
mod functions;
mod junctions;
mod order;
mod zones;

use rulefab_lang::ladder::{Builder, Coil, Ladder, Sense, Type, VariableId, Wire, standard};

/// A standard ladder without jumps, whose coils and results may run in the order of the page.
pub fn of(ladder: &Ladder) -> Ladder {
    let guarded = standard::finish(zones::as_contacts(&standard::with_interlocks(ladder)));
    junctions::tidy(&order::with_relays(&blocks::for_matiec(&guarded)))
}

/// A new hidden bit that follows the wire.
fn relay(builder: &mut Builder, stem: &str, wire: Wire) -> VariableId {
    let variable = builder.hidden(stem, Type::Bool);
    builder.coil(wire, variable, Coil::Follow(Sense::Plain));
    variable
}

fn contact_on_the_rail(builder: &mut Builder, variable: VariableId) -> Wire {
    builder.contact(Wire::Rail, variable, Sense::Plain)
}
