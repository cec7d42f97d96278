use std::sync::Arc;

use fastrand::Rng;

use super::random;
use crate::{Builder, Circuit, Interpreter, Sign, Value};

/// With every input fixed, the solver must find just what the interpreter finds.
#[test]
fn the_solver_computes_what_the_interpreter_does() {
    let mut tried = 0;
    for seed in 0..1500 {
        let mut circuit = random::circuit(seed);
        circuit.faults.clear();
        circuit.outputs.truncate(1);
        let circuit = circuit.simplified();
        let inputs = random::inputs(&circuit, &mut Rng::with_seed(seed));
        let mut interpreter = Interpreter::new(Arc::new(circuit.clone()));
        interpreter.evaluate(&inputs);
        let mut builder = Builder::default();
        builder.circuit = circuit.clone();
        let given = circuit.inputs.iter().map(|port| port.value).zip(inputs);
        let given = given.chain(circuit.registers.iter().map(|state| (state.value, state.initial)));
        let given: Vec<Value> =
            given.map(|(value, bits)| builder.equal_constant(value, bits)).collect();
        let is_given = builder.all(&given);
        let agrees = builder.equal_constant(circuit.outputs[0].value, interpreter.output(0));
        let (right, wrong) = (builder.and(is_given, agrees), builder.and_not(is_given, agrees));
        assert!(!builder.circuit.proves_off(right), "seed {seed}");
        let text = circuit.to_string();
        let is_beyond = ["multiply", "divide", "remainder", "shift", "read"]
            .iter()
            .any(|word| text.contains(word));
        assert_eq!(builder.circuit.proves_off(wrong), !is_beyond, "seed {seed}");
        tried += usize::from(!is_beyond && circuit.nodes.len() > 20);
    }
    assert!(tried > 50, "{tried}");
}

/// Its inputs are `time_passes` and `a`.
fn steps(make: impl Fn(&mut Builder, Value, Value) -> Value) -> Option<usize> {
    let mut builder = Builder::default();
    let [time_passes, a] = ["time_passes", "a"].map(|name| builder.input(name, 1, Sign::Unsigned));
    let output = make(&mut builder, time_passes, a);
    builder.output("x", output, Sign::Unsigned);
    Circuit::steps_to_settle(&builder.finish(), 0, 0)
}

fn delayed(builder: &mut Builder, value: Value, steps: usize) -> Value {
    (0..steps).fold(value, |value, _| builder.delayed("late", value))
}

#[test]
fn each_register_on_the_way_takes_a_step() {
    let found = [0, 1, 2, 3].map(|count| steps(|builder, _, a| delayed(builder, a, count)));
    assert_eq!(found, [Some(1), Some(2), Some(3), None]);
}

#[test]
fn a_latch_settles_at_once_and_an_oscillator_never() {
    let with = |join: fn(&mut Builder, Value, Value) -> Value| {
        steps(|builder, _, a| {
            let kept = builder.register("kept", 1, 0);
            let next = join(builder, a, kept);
            builder.set_next(kept, next);
            next
        })
    };
    assert_eq!((with(Builder::or), with(Builder::xor)), (Some(1), None));
}

#[test]
fn a_clock_stands_still_and_beside_a_timer_only_one_step_is_claimed() {
    let found = [(false, 0), (false, 1), (true, 0), (true, 1)].map(|(is_timer, count)| {
        steps(|builder, time_passes, a| {
            let clock = builder.register("clock", 1, 0);
            let next = if is_timer { builder.xor(clock, time_passes) } else { builder.not(clock) };
            builder.set_next(clock, next);
            let late = delayed(builder, a, count);
            builder.and(late, clock)
        })
    });
    assert_eq!(found, [Some(1), Some(2), Some(1), None]);
}
