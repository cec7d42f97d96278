//! Keeps a number that comes in on several pins from being seen half changed.
//!
//! The filter has no reset. It follows the pins while the controllers are held in theirs, so that
//! they start from what is there. It gives 0 only until its first value after power-on.

use std::collections::BTreeMap;
use std::sync::Arc;

use rulefab_circuit::{Builder, CLOCK, Circuit, Names, Sign, Value};

use crate::compiled::CircuitBlock;
use crate::netlist::{Netlist, Node};

/// A number is taken after so many equal samples in a row.
pub const EQUAL_SAMPLES: usize = 3;
/// The clock edges from a change of an input until its output has it. Two of them synchronise.
pub const DELAY: usize = 2 + EQUAL_SAMPLES;
/// The edges from power-on until every output has a value of its pins, even if a number changes
/// meanwhile: the old value and the half-changed one can each fall one sample short.
pub const START_UP: usize = 2 * (EQUAL_SAMPLES - 1) + DELAY;

#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    /// Any text. Its ports and registers are named after it.
    pub name: &'a str,
    /// From 1 to 64.
    pub bits: u32,
}

/// Whether a design whose inputs on pins have these widths gets the filter.
pub fn is_needed(widths: impl IntoIterator<Item = usize>) -> bool {
    widths.into_iter().any(|bits| bits > 1)
}

/// [`DELAY`] for a design that gets the filter, and otherwise 0.
pub fn delay_for(widths: impl IntoIterator<Item = usize>) -> usize {
    if is_needed(widths) { DELAY } else { 0 }
}

/// It has an input and an output for each of `inputs`, in order, and a step is a clock cycle.
/// The inputs may change at any time, and each output comes straight from a register.
pub fn circuit(inputs: &[Input]) -> Circuit {
    let (mut builder, mut ports) = (Builder::default(), Names::without([CLOCK]));
    builder.remark(&format!("A number counts after {EQUAL_SAMPLES} equal samples."));
    for &Input { name, bits } in inputs {
        let pins = builder.input(&ports.take(name), bits, Sign::Unsigned);
        let filter = if bits > 1 { steady_number } else { delayed_bit };
        let filtered = filter(&mut builder, name, pins);
        builder.output(&ports.take(&format!("{name}_filtered")), filtered, Sign::Unsigned);
    }
    builder.finish()
}

fn steady_number(builder: &mut Builder, name: &str, pins: Value) -> Value {
    let caught = builder.delayed(&format!("{name}_caught"), pins);
    let sample = builder.delayed(&format!("{name}_sample"), caught);
    let previous = builder.delayed(&format!("{name}_previous"), sample);
    let is_same = builder.equal(sample, previous);
    builder.name(is_same, &format!("{name}_is_same"));
    // One bit stands for the third sample.
    let was_same = builder.delayed(&format!("{name}_was_same"), is_same);
    let steady = builder.register(&format!("{name}_steady"), builder.width(pins), 0);
    let has_stood = builder.and(is_same, was_same);
    let next = builder.select(has_stood, previous, steady);
    builder.set_next(steady, next);
    steady
}

/// As late as a number, so that a strobe never comes before its number.
fn delayed_bit(builder: &mut Builder, name: &str, pin: Value) -> Value {
    let last = DELAY as u32 - 1;
    let samples = builder.register(&format!("{name}_samples"), last + 1, 0);
    let kept = builder.slice(samples, 0, last);
    let shifted = builder.concat(kept, pin);
    builder.set_next(samples, shifted);
    builder.slice(samples, last, 1)
}

/// Leads the pins of these signals through the filter, if they need it. Gives the cycles it adds.
pub(crate) fn add(netlist: &mut Netlist, pins: &mut BTreeMap<usize, Node>) -> usize {
    if !is_needed(pins.values().map(|&pin| netlist.width(pin))) {
        return 0;
    }
    let names = Vec::from_iter(pins.keys().map(|signal| format!("signal{signal}")));
    let inputs = names.iter().zip(pins.values());
    let inputs = inputs.map(|(name, &pin)| Input { name, bits: netlist.width(pin) as u32 });
    let circuit = Arc::new(circuit(&Vec::from_iter(inputs)));
    let filter = netlist.add("filter", CircuitBlock::new(circuit.clone()));
    for ((pin, input), output) in pins.values_mut().zip(circuit.inputs()).zip(circuit.outputs()) {
        netlist.drive(filter, &input.name, *pin);
        *pin = netlist.port(filter, &output.name);
    }
    DELAY
}
