//! Makes the clocked circuit of a schedule.
//!
//! Inputs and state stand still during a scan. So a value needs one register however many stages
//! later it is used, and that register needs no enable: it is simply right from its stage on.

use super::phases::Phases;
use super::ports::Ports;
use super::stages::READ_CYCLES;
use super::{Controls, Running, Schedule};
use crate::builder::Builder;
use crate::delay::is_slow;
use crate::graph::{Update, Value};
use crate::operation::Operation;

struct Building<'a> {
    schedule: &'a Schedule,
    builder: &'a mut Builder,
    phases: Phases,
    memories: Vec<Ports<'a>>,
    /// Each node as its own stage computes it.
    computed: Vec<Value>,
    /// And as later stages take it.
    held: Vec<Option<Value>>,
}

impl Schedule {
    /// `inputs` must stand still from the cycle of `start` to that of `done`.
    pub fn build(&self, builder: &mut Builder, controls: Controls, inputs: &[Value]) -> Running {
        let scan = &self.scan;
        let outer_place = builder.place;
        let first_place = builder.circuit.places.len();
        builder.circuit.places.extend(scan.places.iter().cloned());
        let mut building = Building {
            schedule: self,
            phases: Phases::new(controls.start, controls.reset, self.cycles()),
            memories: scan.memories.iter().map(|memory| Ports::new(builder, memory)).collect(),
            computed: Vec::new(),
            held: vec![None; scan.nodes.len()],
            builder,
        };
        let done = building.phases.at(building.builder, self.cycles() - 1);
        for value in scan.values() {
            let place = scan.node(value).place.map(|place| first_place + place);
            building.builder.place = place.or(outer_place);
            building.add(value, inputs);
        }
        building.builder.place = building.builder.circuit.places.len().checked_sub(1);
        building.finish(done)
    }
}

impl Building<'_> {
    fn stage(&self, value: Value) -> u32 {
        self.schedule.stages.slots[value.0].stage
    }

    fn add(&mut self, value: Value, inputs: &[Value]) {
        let scan = &self.schedule.scan;
        let (node, stage) = (scan.node(value), self.stage(value));
        let operands = self.operands_in(value, stage);
        let computed = match node.operation {
            Operation::Input(index) => inputs[index],
            Operation::Register(index) => {
                let name = node.name.as_deref().unwrap_or("state");
                self.builder.register(name, node.width, scan.registers[index].initial)
            }
            Operation::Read(memory) => {
                let (port, asks) = (&mut self.memories[memory], stage - READ_CYCLES);
                port.read(self.builder, &mut self.phases, asks, operands[0])
            }
            _ if is_slow(node) => self.run_unit(value, &operands),
            operation => self.builder.node(operation, &operands, node.width),
        };
        if let Some(name) = &node.name {
            self.builder.name(computed, name);
        }
        self.computed.push(computed);
    }

    fn operands_in(&mut self, value: Value, stage: u32) -> Vec<Value> {
        let operands = &self.schedule.scan.node(value).operands;
        operands.iter().map(|&operand| self.taken_in(operand, stage)).collect()
    }

    fn taken_in(&mut self, value: Value, stage: u32) -> Value {
        let (node, slot) = (self.schedule.scan.node(value), self.schedule.stages.slots[value.0]);
        if slot.stage == stage || slot.time == 0 {
            return self.computed[value.0];
        }
        if let Some(held) = self.held[value.0] {
            return held;
        }
        let is_inverter = node.operation == Operation::Not && node.is_gate();
        let held = if node.operation.is_wiring() || is_inverter {
            let operands = self.operands_in(value, stage);
            self.builder.node(node.operation, &operands, node.width)
        } else {
            let name = format!("{}_held", node.name.as_deref().unwrap_or("term"));
            self.builder.delayed(&name, self.computed[value.0])
        };
        *self.held[value.0].insert(held)
    }

    fn run_unit(&mut self, value: Value, operands: &[Value]) -> Value {
        let node = self.schedule.scan.node(value);
        let units = &self.schedule.units;
        let begins = self.stage(value) - units.cycles(node);
        let (first, again) =
            (self.phases.at(self.builder, begins), self.builder.register("unit_goes_on", 1, 0));
        let controls = Controls { start: self.builder.or(first, again), reset: self.phases.reset };
        let running = units.of(node).build(self.builder, controls, operands);
        let goes_on = self.builder.and(running.done, running.outputs[0]);
        self.builder.set_next_or_reset(again, goes_on, self.phases.reset);
        running.outputs[1]
    }

    fn finish(mut self, done: Value) -> Running {
        let Schedule { scan, stages, .. } = self.schedule;
        let last = stages.count - 1;
        for register in &scan.registers {
            let [enable, reset] = [register.update.enable, register.update.reset].map(|control| {
                let control = self.taken_in(control, last);
                self.builder.and(done, control)
            });
            let reset = self.builder.or(self.phases.reset, reset);
            let next = self.computed[register.update.next.0];
            self.builder.update(self.computed[register.value.0], Update { next, enable, reset });
        }
        let mut restoring = Vec::new();
        let memories = std::mem::take(&mut self.memories).into_iter().zip(&scan.memories);
        for ((mut ports, memory), &first) in memories.zip(&stages.first_writes) {
            for (stage, write) in (first..).zip(&memory.writes) {
                let write = write.map(|value| self.taken_in(value, stage));
                let is_its_cycle = self.phases.at(self.builder, stage);
                ports.write(self.builder, is_its_cycle, write);
            }
            restoring.push(ports.finish(self.builder, self.phases.reset));
        }
        let faults = scan.faults.iter().map(|fault| self.taken_in(fault.condition, last));
        let faults: Vec<Value> = faults.collect();
        let is_restoring = self.builder.any(&restoring);
        Running {
            ready: self.builder.not(is_restoring),
            done,
            fails: self.builder.any(&faults),
            outputs: scan.outputs.iter().map(|output| self.computed[output.value.0]).collect(),
        }
    }
}
