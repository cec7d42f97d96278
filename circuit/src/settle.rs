//! Proves after how many steps an output has answered a change of the inputs, by unrolling.

use crate::builder::Builder;
use crate::graph::{Circuit, Value};
use crate::operation::{Operation, Sign};
use crate::optimise::prune;

const MOST_STEPS: usize = 3;

impl Circuit {
    /// The steps with the same inputs after which neither the output nor the state behind it
    /// changes again, from any state that a step can lead to. `None` if that is not proved.
    ///
    /// Time stands still meanwhile: the input `time_passes` is off, and what runs without any
    /// input, such as a clock, holds. Where that input matters, more than one step is never claimed, as
    /// a change could take that many both before and after a wait.
    pub fn steps_to_settle(&self, output: usize, time_passes: usize) -> Option<usize> {
        let mut cone = Circuit { faults: Vec::new(), ..self.clone() };
        cone.outputs = vec![self.outputs[output].clone()];
        let cone = prune(&cone);
        if !cone.memories.is_empty() {
            return None;
        }
        let follows_inputs = cone.follows_inputs();
        let runs_freely = |index: usize| {
            let register = &cone.registers[index];
            !follows_inputs[register.value.0] && cone.constant(register.update.enable) != Some(0)
        };
        let has_timer = cone.uses()[cone.inputs[time_passes].value.0] > 0;

        let mut builder = Builder::default();
        let mut free = |values: Vec<Value>| -> Vec<Value> {
            let named = |value: Value| {
                let name = builder.circuit.inputs.len().to_string();
                builder.input(&name, cone.width(value), Sign::Unsigned)
            };
            values.into_iter().map(named).collect()
        };
        let [earlier, mut inputs] =
            [(); 2].map(|()| free(cone.inputs.iter().map(|port| port.value).collect()));
        let any_state = free(cone.registers.iter().map(|register| register.value).collect());
        inputs[time_passes] = builder.bit(false);
        let mut last = cone.step(&mut builder, &any_state, &earlier);
        for steps in 0..=if has_timer { 1 } else { MOST_STEPS } {
            let mut next = cone.step(&mut builder, &last.state, &inputs);
            for index in (0..next.state.len()).filter(|&index| runs_freely(index)) {
                next.state[index] = last.state[index];
            }
            if steps > 0 && last.is_always(&next, &mut builder) {
                return Some(steps);
            }
            last = next;
        }
        None
    }

    /// For each node, whether an input reaches it, through registers too.
    fn follows_inputs(&self) -> Vec<bool> {
        let mut follows = vec![false; self.nodes.len()];
        loop {
            let before = follows.clone();
            for (index, node) in self.nodes.iter().enumerate() {
                follows[index] = match node.operation {
                    Operation::Input(_) => true,
                    Operation::Register(register) => self.registers[register]
                        .update
                        .values()
                        .iter()
                        .any(|value| follows[value.0]),
                    _ => node.operands.iter().any(|operand| follows[operand.0]),
                };
            }
            if follows == before {
                return follows;
            }
        }
    }

    /// One step as nodes without registers.
    fn step(&self, builder: &mut Builder, state: &[Value], inputs: &[Value]) -> Step {
        let mut copies: Vec<Value> = Vec::new();
        for node in &self.nodes {
            let operands: Vec<Value> =
                node.operands.iter().map(|operand| copies[operand.0]).collect();
            copies.push(match node.operation {
                Operation::Input(index) => inputs[index],
                Operation::Register(index) => state[index],
                operation => builder.node(operation, &operands, node.width),
            });
        }
        let state = self.registers.iter().zip(state).map(|(register, &held)| {
            let update = register.update.map(|value| copies[value.0]);
            let next = builder.select(update.enable, update.next, held);
            let initial = builder.constant_like(register.initial, held);
            builder.select(update.reset, initial, next)
        });
        Step { state: state.collect(), output: copies[self.outputs[0].value.0] }
    }
}

struct Step {
    state: Vec<Value>,
    output: Value,
}

impl Step {
    fn is_always(&self, other: &Step, builder: &mut Builder) -> bool {
        let pairs = self.state.iter().zip(&other.state).chain([(&self.output, &other.output)]);
        let equalities: Vec<Value> =
            pairs.map(|(&own, &others)| builder.equal(own, others)).collect();
        let is_same = builder.all(&equalities);
        let differs = builder.not(is_same);
        builder.circuit.proves_off(differs)
    }
}
