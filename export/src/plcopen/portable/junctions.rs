//! Junctions in the form that the drawing and the generator need.

use std::collections::HashSet;

use crate::layout::is_junction;
use rulefab_lang::ladder::{Builder, Gate, Kind, Ladder, Operand, Sense};

pub fn tidy(ladder: &Ladder) -> Ladder {
    let mut builder = Builder::like(ladder);
    for rung in &ladder.rungs {
        let (mut uses, mut used_once) = (rung.uses().into_iter(), HashSet::new());
        builder.copy(rung, |builder, kind, inputs| {
            let mut inputs = inputs.to_vec();
            let junction =
                inputs[0].source().filter(|&first| is_junction(&builder.elements[first]));
            match (kind, junction) {
                // A chain of junctions would be drawn as a staircase of wires.
                (Kind::Gate(Gate::Or), Some(first)) if used_once.contains(&inputs[0]) => {
                    let more = inputs.split_off(1);
                    inputs = std::mem::take(&mut builder.elements[first].inputs);
                    inputs.extend(more);
                }
                // The generator finds the type of a gate from what feeds it, but not through a junction.
                (Kind::Gate(gate), Some(_)) if *gate != Gate::Or => {
                    inputs[0] = builder.add(Kind::Contact(Operand::ON, Sense::Plain), &inputs[..1]);
                }
                _ => {}
            }
            let output = builder.add(kind.clone(), &[]);
            builder.elements.last_mut().expect("it was just added").inputs = inputs;
            if uses.next() == Some(1) {
                used_once.insert(output);
            }
            output
        });
    }
    builder.finish()
}
