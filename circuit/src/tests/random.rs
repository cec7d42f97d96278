//! Random circuits. They are made without the builder, so that its identities are tested too.

use fastrand::Rng;

use crate::graph::{Circuit, Fault, Memory, Node, Place, Port, Register, Update, Value, Write};
use crate::operation::{Operation, Sign, ones};

pub(super) struct Generator {
    rng: Rng,
    circuit: Circuit,
    /// Few widths, so that values meet often.
    widths: Vec<u32>,
}

/// Every fourth is mostly single bits, in long chains.
pub(super) fn circuit(seed: u64) -> Circuit {
    let mut rng = Rng::with_seed(seed);
    let widths = match seed % 4 {
        0 => vec![1, 1, 1, 1, 1, 1, 1, 3],
        1 => vec![1, 2, 5],
        _ => vec![1, rng.u32(2..=16), rng.u32(17..=63), 64],
    };
    let mut generator = Generator { rng, circuit: Circuit::default(), widths };
    generator.add_sources();
    for _ in 0..generator.rng.usize(5..120) {
        generator.add_operation();
    }
    generator.add_sinks();
    assert_eq!(generator.circuit.verify(), Ok(()));
    generator.circuit
}

pub(super) fn inputs(circuit: &Circuit, rng: &mut Rng) -> Vec<u64> {
    circuit.inputs.iter().map(|input| bits(rng, circuit.width(input.value))).collect()
}

/// Mostly at the ends of the range, where mistakes are.
fn bits(rng: &mut Rng, width: u32) -> u64 {
    let sign_bit = 1_u64 << (width - 1);
    let bits = match rng.u8(0..6) {
        0 | 1 => rng.u64(0..4),
        2 => !rng.u64(0..3),
        3 => sign_bit.wrapping_sub(rng.u64(0..2)),
        4 => 1 << rng.u32(0..width),
        _ => rng.u64(..),
    };
    bits & ones(width)
}

impl Generator {
    fn push(&mut self, operation: Operation, operands: &[Value], width: u32) -> Value {
        let name = (self.rng.u8(0..8) == 0).then(|| format!("it's {}", self.rng.u8(0..9)));
        let place = self.circuit.places.len().checked_sub(1);
        self.circuit.nodes.push(Node { operation, operands: operands.into(), width, name, place });
        Value(self.circuit.nodes.len() - 1)
    }

    fn width(&mut self) -> u32 {
        self.widths[self.rng.usize(..self.widths.len())]
    }

    fn sign(&mut self) -> Sign {
        if self.rng.bool() { Sign::Signed } else { Sign::Unsigned }
    }

    fn constant(&mut self, width: u32) -> Value {
        let bits = bits(&mut self.rng, width);
        self.push(Operation::Constant(bits), &[], width)
    }

    /// Often the latest, which makes chains.
    fn value(&mut self, width: u32) -> Value {
        let circuit = &self.circuit;
        let is_variable = |value: &Value| circuit.constant(*value).is_none();
        let variables: Vec<Value> = circuit.values().filter(is_variable).collect();
        let fitting: Vec<Value> =
            variables.iter().copied().filter(|&value| circuit.width(value) == width).collect();
        match self.rng.u8(0..12) {
            0 => self.constant(width),
            1 | 2 if width > 1 => self.constant(width),
            3..=6 if !fitting.is_empty() => fitting[fitting.len() - 1],
            7..=10 if !fitting.is_empty() => fitting[self.rng.usize(..fitting.len())],
            _ => {
                let other = variables[self.rng.usize(..variables.len())];
                self.resized(other, width)
            }
        }
    }

    fn resized(&mut self, value: Value, width: u32) -> Value {
        let operation = match self.circuit.width(value).checked_sub(width) {
            Some(spare) => Operation::Slice(self.rng.u32(0..=spare)),
            None => Operation::Extend(self.sign()),
        };
        self.push(operation, &[value], width)
    }

    fn add_sources(&mut self) {
        for index in 0..self.rng.usize(2..10) {
            let (width, sign) = (self.width(), self.sign());
            let value = self.push(Operation::Input(index), &[], width);
            self.circuit.inputs.push(Port { name: format!("in{index}"), value, sign });
        }
        for index in 0..self.rng.usize(0..8) {
            let width = self.width();
            let value = self.push(Operation::Register(index), &[], width);
            let update = Update { next: value, enable: value, reset: value };
            let initial = if self.rng.bool() { 0 } else { bits(&mut self.rng, width) };
            self.circuit.registers.push(Register { value, initial, update });
        }
        for index in 0..self.rng.usize(0..5).saturating_sub(2) {
            let width = self.width();
            let initial = (0..2 << self.rng.u8(0..3)).map(|_| bits(&mut self.rng, width)).collect();
            let name = format!("table {index}");
            self.circuit.memories.push(Memory { name, width, initial, writes: Vec::new() });
        }
    }

    fn add_operation(&mut self) {
        use Operation::*;
        let (width, other, sign) = (self.width(), self.width(), self.sign());
        let (a, b) = (self.value(width), self.value(width));
        match self.rng.u8(0..24) {
            0 | 1 => self.push(Not, &[a], width),
            2..=4 => self.push(And, &[a, b], width),
            5..=7 => self.push(Or, &[a, b], width),
            8..=11 => {
                let operation = [Xor, Add, Subtract][self.rng.usize(..3)];
                self.push(operation, &[a, b], width)
            }
            12 => {
                let operation = [Multiply, Divide, Remainder][self.rng.usize(..3)];
                self.push(operation, &[a, b], width)
            }
            13 | 14 => self.push(Equal, &[a, b], 1),
            15 | 16 => self.push(Less(sign), &[a, b], 1),
            17 => {
                let distance = self.value(other);
                let operation = if self.rng.bool() { ShiftLeft } else { ShiftRight(sign) };
                self.push(operation, &[a, distance], width)
            }
            18 if width + other <= 64 => {
                let low = self.value(other);
                self.push(Concat, &[a, low], width + other)
            }
            19 if !self.circuit.memories.is_empty() => self.add_read(),
            20 => {
                let heading = format!("a b.lad:{}", self.circuit.nodes.len());
                self.circuit.places.push(Place { heading, lines: vec!["LD \"a\" # \\".into()] });
                self.resized(a, other)
            }
            _ => (0..self.rng.usize(1..7)).fold(a, |rest, _| self.add_select(rest)),
        };
    }

    fn add_select(&mut self, rest: Value) -> Value {
        let width = self.circuit.width(rest);
        let arm = if self.rng.bool() { self.constant(width) } else { self.value(width) };
        let (condition, arms) =
            (self.value(1), if self.rng.bool() { [arm, rest] } else { [rest, arm] });
        self.push(Operation::Select, &[condition, arms[0], arms[1]], width)
    }

    fn add_read(&mut self) -> Value {
        let index = self.rng.usize(..self.circuit.memories.len());
        let address = self.value(self.circuit.memories[index].address_width());
        self.push(Operation::Read(index), &[address], self.circuit.memories[index].width)
    }

    fn mostly(&mut self, level: u64) -> Value {
        if self.rng.u8(0..4) == 0 {
            self.value(1)
        } else {
            self.push(Operation::Constant(level), &[], 1)
        }
    }

    fn add_sinks(&mut self) {
        for index in 0..self.circuit.registers.len() {
            let next = self.value(self.circuit.width(self.circuit.registers[index].value));
            let update = Update { next, enable: self.mostly(1), reset: self.mostly(0) };
            self.circuit.registers[index].update = update;
        }
        for index in 0..self.circuit.memories.len() {
            for _ in 0..self.rng.usize(0..3) {
                let address = self.value(self.circuit.memories[index].address_width());
                let (data, enable) =
                    (self.value(self.circuit.memories[index].width), self.value(1));
                self.circuit.memories[index].writes.push(Write { address, data, enable });
            }
        }
        for index in 0..self.rng.usize(0..3) {
            let fault =
                Fault { condition: self.value(1), message: format!("no {index}"), place: None };
            self.circuit.faults.push(fault);
        }
        for index in 0..self.rng.usize(2..10) {
            let (width, sign) = (self.width(), self.sign());
            let value = self.value(width);
            self.circuit.outputs.push(Port { name: format!("out{index}"), value, sign });
        }
    }
}
