//! Says a ladder again with the elements of IEC 61131-3 alone.

mod counters;
mod moves;
mod system_bits;
mod words;

use super::{
    BlockType, Builder, Coil, Element, Gate, Instruction, Kind, Ladder, Sense, VariableId, Wire,
};

impl Ladder {
    /// Has no [`Kind::Omron`], no first-scan bit, no clock, and only jumps that power takes. Every
    /// variable keeps its number.
    pub fn standard(&self) -> Ladder {
        finish(without_interlocks(&with_interlocks(self)))
    }
}

/// The first stage: IL and ILC are still there, and nothing ends the first scan.
pub fn with_interlocks(ladder: &Ladder) -> Ladder {
    let mut builder = Builder::like(ladder);
    system_bits::start_scan(&mut builder);
    let counters = counters::declare(&mut builder);
    let mut is_in_zone = false;
    for rung in &ladder.rungs {
        builder.copy(rung, |builder, kind, inputs| {
            match kind {
                Kind::Omron(Instruction::Keep(variable)) => {
                    builder.coil(inputs[0], *variable, Coil::Set);
                    builder.coil(inputs[1], *variable, Coil::Reset);
                }
                Kind::Omron(Instruction::Count(counter)) => {
                    counters[*counter].run(builder, inputs, is_in_zone)
                }
                Kind::Omron(Instruction::Shift(bits)) => shift(builder, inputs, bits),
                Kind::Omron(Instruction::Move { from, to }) => {
                    moves::copy(builder, inputs[0], from, to, &counters)
                }
                Kind::Omron(bound) => {
                    is_in_zone = matches!(bound, Instruction::Interlock);
                    builder.add(kind.clone(), inputs);
                }
                Kind::Jump { label, when: false } => {
                    let off = builder.not(inputs[0]);
                    builder.add(Kind::Jump { label: *label, when: true }, &[off]);
                }
                _ => return builder.add(kind.clone(), inputs),
            }
            Wire::Rail
        });
    }
    builder.finish()
}

/// The last stage, once the interlocks are gone.
pub fn finish(mut builder: Builder) -> Ladder {
    system_bits::end_scan(&mut builder);
    Ladder { counters: Vec::new(), ..builder.finish() }
}

fn shift(builder: &mut Builder, inputs: &[Wire], bits: &[VariableId]) {
    let pulse = builder.gate(Gate::Sense(Sense::Rising), &[inputs[1]]);
    for pair in bits.windows(2).rev() {
        for (sense, coil) in [(Sense::Plain, Coil::Set), (Sense::Negated, Coil::Reset)] {
            let lower = builder.contact(pulse, pair[0], sense);
            builder.coil(lower, pair[1], coil);
        }
    }
    builder.assign(pulse, inputs[0], bits[0]);
    for &bit in bits {
        builder.coil(inputs[2], bit, Coil::Reset);
    }
}

/// An interlock that is off clears the coils and timers up to its end, and jumps there.
fn without_interlocks(ladder: &Ladder) -> Builder {
    let elements: Vec<_> = ladder.elements().collect();
    let is_end = |element: &Element| matches!(element.kind, Kind::Omron(Instruction::InterlockEnd));
    let labels = elements.iter().filter_map(|element| match element.kind {
        Kind::Label(label) => Some(label + 1),
        _ => None,
    });
    let mut label = labels.max().unwrap_or(0);
    let mut is_awaited = false;
    let mut at = 0;
    let mut builder = Builder::like(ladder);
    for rung in &ladder.rungs {
        builder.copy(rung, |builder, kind, inputs| {
            at += 1;
            match kind {
                Kind::Omron(Instruction::Interlock) => {
                    let off = builder.not(inputs[0]);
                    for element in elements[at..].iter().take_while(|element| !is_end(element)) {
                        clear(builder, off, element);
                    }
                    is_awaited = true;
                    builder.add(Kind::Jump { label, when: true }, &[off])
                }
                Kind::Omron(_) if !is_awaited => Wire::Rail,
                Kind::Omron(_) => {
                    (label, is_awaited) = (label + 1, false);
                    builder.add(Kind::Label(label - 1), &[])
                }
                _ => builder.add(kind.clone(), inputs),
            }
        });
    }
    if is_awaited {
        builder.add(Kind::Label(label), &[]);
    }
    builder
}

fn clear(builder: &mut Builder, power: Wire, element: &Element) {
    match element.kind {
        Kind::Coil(variable, Coil::Follow(Sense::Plain | Sense::Negated)) => {
            builder.coil(power, variable, Coil::Reset)
        }
        Kind::Block { instance, .. }
            if builder.ladder.instances[instance].kind == BlockType::Ton =>
        {
            let off = builder.off();
            builder.add(element.kind.clone(), &[power, off]);
        }
        _ => {}
    }
}
