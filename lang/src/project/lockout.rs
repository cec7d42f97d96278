//! Whether a coil must stay off, by three-valued abstract interpretation of a few scans.
//!
//! Each bit is on, off or unknown.

use std::collections::HashMap;

use super::{SignalBinding, SignalId};
use crate::ladder::{BlockType, Coil, Function, Gate, Kind, Ladder, Operand, Sense, VariableId};

/// A lock-out may pass through relays that each take a scan to follow.
const SCANS: usize = 4;

/// `None` where it may be either.
type Level = Option<bool>;

/// A standard ladder, and the signals that its variables read and drive.
pub struct WiredLadder {
    pub ladder: Ladder,
    pub reads: Vec<SignalBinding>,
    pub writes: Vec<SignalBinding>,
}

/// Whether nothing can turn the coil `off` on, while the coil `on` is on.
pub fn stays_off(ladders: &[WiredLadder], on: Option<SignalId>, off: SignalId) -> bool {
    let mut image = HashMap::<SignalId, Level>::new();
    let mut levels: Vec<_> =
        ladders.iter().map(|wired| vec![None; wired.ladder.variables.len()]).collect();
    for _ in 0..SCANS {
        if let Some(on) = on {
            image.insert(on, Some(true));
        }
        image.insert(off, Some(false));
        for (wired, levels) in ladders.iter().zip(&mut levels) {
            for SignalBinding { variable, signal } in wired.writes.iter().chain(&wired.reads) {
                levels[*variable] = image.get(signal).copied().flatten();
            }
            let held = wired.writes.iter().find(|write| Some(write.signal) == on);
            scan(&wired.ladder, levels, held.map(|write| write.variable));
        }
        for (wired, levels) in ladders.iter().zip(&levels) {
            image.extend(wired.writes.iter().map(|write| (write.signal, levels[write.variable])));
        }
    }
    image[&off] == Some(false)
}

fn both(a: Level, b: Level) -> Level {
    if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) }
}

fn not(level: Level) -> Level {
    level.map(|is_on| !is_on)
}

fn either(a: Level, b: Level) -> Level {
    not(both(not(a), not(b)))
}

fn sensed(level: Level, sense: Sense) -> Level {
    match sense {
        Sense::Plain => level,
        Sense::Negated => not(level),
        Sense::Rising => both(level, None),
        Sense::Falling => both(not(level), None),
    }
}

/// Follows what is certain through one scan, in which the variable `held` does not change.
fn scan(ladder: &Ladder, levels: &mut [Level], held: Option<VariableId>) {
    let (mut runs, mut arrivals) = (Some(true), HashMap::new());
    for rung in &ladder.rungs {
        let mut wires = Vec::<Level>::new();
        for element in &rung.elements {
            let inputs: Vec<_> = element
                .inputs
                .iter()
                .map(|wire| wire.source().map_or(Some(true), |source| wires[source]))
                .collect();
            let mut write = |variable: VariableId, when: Level, level: Level| {
                levels[variable] = match both(runs, when) {
                    _ if held == Some(variable) => levels[variable],
                    Some(true) => level,
                    Some(false) => levels[variable],
                    None => level.filter(|_| level == levels[variable]),
                };
                levels[variable]
            };
            let joined =
                |join: fn(Level, Level) -> Level| inputs.iter().copied().reduce(join).flatten();
            wires.push(match element.kind {
                Kind::Contact(Operand::Variable(variable), sense) => {
                    both(inputs[0], sensed(levels[variable], sense))
                }
                Kind::Contact(Operand::Constant(value, _), sense) => {
                    both(inputs[0], sensed(Some(value != 0), sense))
                }
                Kind::Gate(Gate::And) => joined(both),
                Kind::Gate(Gate::Or) => joined(either),
                Kind::Gate(Gate::Xor) => joined(|a, b| Some(a? != b?)),
                Kind::Gate(Gate::Sense(sense)) => sensed(inputs[0], sense),
                Kind::Coil(variable, Coil::Follow(sense)) => {
                    write(variable, Some(true), sensed(inputs[0], sense))
                }
                Kind::Coil(variable, coil) => write(variable, inputs[0], Some(coil == Coil::Set)),
                Kind::Function { function: Function::Compare(_), .. } => both(inputs[0], None),
                Kind::Block { instance, .. } => {
                    let instance = &ladder.instances[instance];
                    let level = match instance.kind {
                        BlockType::Ton | BlockType::RTrig => both(inputs[1], None),
                        BlockType::Rs => both(not(inputs[2]), None),
                        BlockType::Sr => either(inputs[1], both(not(inputs[2]), None)),
                        _ => None,
                    };
                    write(instance.outputs[0], inputs[0], level)
                }
                Kind::Jump { label, .. } => {
                    let arrives = arrivals.entry(label).or_insert(Some(false));
                    *arrives = either(*arrives, both(runs, inputs[0]));
                    runs = both(runs, not(inputs[0]));
                    None
                }
                Kind::Label(label) => {
                    let arrives = arrivals.remove(&label).unwrap_or(Some(false));
                    runs = if arrivals.is_empty() { Some(true) } else { either(runs, arrives) };
                    None
                }
                Kind::Function { .. } | Kind::Omron(_) => None,
            });
        }
    }
}
