//! One ladder at work.

use rulefab_lang::ladder::{
    BlockType, Coil, Comparison, Counting, Element, Function, Gate, Instruction, Kind, Ladder,
    MILLISECOND, Operand, Role, Sense, Type, VariableId, Wire, Word,
};
use rulefab_lang::{Problem, Time};

use super::block::Block;
use super::counter::{Count, decode};
use crate::clock::Clock;

#[derive(Clone)]
pub struct Machine<'a> {
    ladder: &'a Ladder,
    /// One for each variable. A TIME is in nanoseconds.
    pub values: Vec<i64>,
    /// For each element, the level that it looks for edges in, as it last saw it.
    before: Vec<bool>,
    blocks: Vec<Block>,
    counts: Vec<Count>,
    clock: Clock,
    has_scanned: bool,
    mode: Mode,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Running,
    JumpingTo(usize),
    Interlocked,
}

/// A number that does not fit.
struct Overflow {
    value: i64,
    kind: Type,
    /// The one that it was to be written to, which may hold less than its type.
    variable: Option<VariableId>,
}

fn within(value: i64, kind: Type) -> Result<i64, Overflow> {
    if kind.range().contains(&value) {
        Ok(value)
    } else {
        Err(Overflow { value, kind, variable: None })
    }
}

impl<'a> Machine<'a> {
    pub fn new(ladder: &'a Ladder) -> Self {
        let counts = ladder.counters.iter().map(|counter| {
            let mut count = Count::default();
            if let Word::Whole(Operand::Constant(word, _)) = counter.set {
                count.set = decode(word, counter.is_bcd);
            }
            count
        });
        Self {
            ladder,
            values: ladder.variables.iter().map(|variable| variable.initial).collect(),
            before: vec![false; ladder.elements().count()],
            blocks: vec![Block::default(); ladder.instances.len()],
            counts: counts.collect(),
            clock: Clock::at(Time(0), ladder.time_unit),
            has_scanned: false,
            mode: Mode::Running,
        }
    }

    pub fn scan(&mut self, time: Time) -> Result<(), Problem> {
        self.clock = Clock::at(time, self.ladder.time_unit);
        let milliseconds = time.0 / MILLISECOND;
        for (value, variable) in self.values.iter_mut().zip(&self.ladder.variables) {
            match variable.role {
                Role::FirstScan => *value = (!self.has_scanned).into(),
                Role::Clock(period) => {
                    *value = (milliseconds % period as u64 >= period as u64 / 2).into()
                }
                _ => {}
            }
        }
        (self.has_scanned, self.mode) = (true, Mode::Running);
        let (mut wires, mut inputs, mut id) = (Vec::new(), Vec::new(), 0);
        for (number, rung) in (1..).zip(&self.ladder.rungs) {
            wires.clear();
            for element in &rung.elements {
                inputs.clear();
                let is_powered = |input: &Wire| input.source().is_none_or(|source| wires[source]);
                inputs.extend(element.inputs.iter().map(is_powered));
                let output = match self.mode {
                    Mode::Running => self.evaluate(element, id, &inputs),
                    _ => self.pass_over(element).map(|()| false),
                };
                wires.push(output.map_err(|Overflow { value, kind, variable }| {
                    let limit = variable.map_or(kind.name().into(), |id| self.ladder.limit_of(id));
                    let value = kind.literal(value);
                    Problem::new(
                        element.span,
                        format!("rung {number} gives {value}, which is out of range for {limit}"),
                    )
                })?);
                id += 1;
            }
        }
        Ok(())
    }

    fn pass_over(&mut self, element: &Element) -> Result<(), Overflow> {
        match (&element.kind, self.mode) {
            (Kind::Label(label), Mode::JumpingTo(target)) if *label == target => {
                self.mode = Mode::Running
            }
            (_, Mode::JumpingTo(_)) => {}
            (Kind::Omron(Instruction::InterlockEnd), _) => self.mode = Mode::Running,
            (Kind::Coil(variable, Coil::Follow(Sense::Plain | Sense::Negated)), _) => {
                self.values[*variable] = 0
            }
            (Kind::Omron(Instruction::Count(id)), _) => {
                let counter = &self.ladder.counters[*id];
                if let Counting::Time(_) = counter.counting {
                    self.values[counter.done] =
                        self.counts[*id].run(counter, &[false], false, self.clock.now).into();
                }
            }
            (Kind::Block { instance, .. }, _)
                if self.ladder.instances[*instance].kind == BlockType::Ton =>
            {
                self.evaluate(element, 0, &[true, false])?;
            }
            _ => {}
        }
        Ok(())
    }

    fn value(&self, operand: Operand) -> i64 {
        match operand {
            Operand::Variable(variable) => self.values[variable],
            Operand::Constant(value, _) => value,
        }
    }

    fn write(&mut self, variables: &[VariableId], value: i64) -> Result<(), Overflow> {
        for &variable in variables {
            if !self.ladder.range_of(variable).contains(&value) {
                let kind = self.ladder.variables[variable].kind;
                return Err(Overflow { value, kind, variable: Some(variable) });
            }
            self.values[variable] = value;
        }
        Ok(())
    }

    fn sense(&mut self, id: usize, level: bool, sense: Sense) -> bool {
        let before = std::mem::replace(&mut self.before[id], level);
        match sense {
            Sense::Plain => level,
            Sense::Negated => !level,
            Sense::Rising => level && !before,
            Sense::Falling => !level && before,
        }
    }

    /// Gives the element's output, if it has one.
    fn evaluate(
        &mut self,
        element: &Element,
        id: usize,
        inputs: &[bool],
    ) -> Result<bool, Overflow> {
        let power = inputs.first() == Some(&true);
        match element.kind {
            Kind::Contact(operand, sense) => {
                return Ok(self.sense(id, self.value(operand) != 0, sense) && power);
            }
            Kind::Gate(Gate::Or) => return Ok(inputs.contains(&true)),
            Kind::Gate(Gate::And) => return Ok(!inputs.contains(&false)),
            Kind::Gate(Gate::Xor) => {
                return Ok(inputs.iter().filter(|&&is_on| is_on).count() % 2 == 1);
            }
            Kind::Gate(Gate::Sense(sense)) => return Ok(self.sense(id, power, sense)),
            Kind::Coil(variable, Coil::Follow(sense)) => {
                self.values[variable] = self.sense(id, power, sense).into()
            }
            Kind::Coil(variable, coil) if power => {
                self.values[variable] = (coil == Coil::Set).into()
            }
            Kind::Function { function, ref operands, ref results } if power => {
                let value = self.function(function, operands)?;
                return self.write(results, value).map(|()| value != 0);
            }
            Kind::Block { instance, preset, ref results } => {
                let declared = &self.ladder.instances[instance];
                if power {
                    let preset = preset.map_or(0, |operand| self.value(operand));
                    self.blocks[instance].call(declared.kind, &inputs[1..], preset, self.clock);
                    let Block { outputs, number, .. } = self.blocks[instance];
                    for (&output, level) in declared.outputs.iter().zip(outputs) {
                        self.values[output] = level.into();
                    }
                    self.write(declared.number.as_slice(), number)?;
                    self.write(results, number)?;
                }
                return Ok(self.blocks[instance].outputs[0]);
            }
            Kind::Jump { label, when } if power == when => self.mode = Mode::JumpingTo(label),
            Kind::Omron(ref instruction) => self.instruction(instruction, id, inputs)?,
            _ => {}
        }
        Ok(false)
    }

    fn function(&self, function: Function, operands: &[Operand]) -> Result<i64, Overflow> {
        let mut value = self.value(operands[0]);
        for pair in operands.windows(2) {
            let (before, next) = (self.value(pair[0]), self.value(pair[1]));
            value = match function {
                Function::Add if pair[0].kind(self.ladder) == Type::Time => {
                    within(value + next, Type::Time)?
                }
                Function::Add => value + next,
                Function::Sub => value - next,
                Function::And => value & next,
                Function::Or => value | next,
                Function::Xor => value ^ next,
                Function::Compare(comparison) if !holds(comparison, before, next) => return Ok(0),
                Function::Compare(_) => 1,
                Function::Move => unreachable!("it has one operand"),
            };
        }
        Ok(value)
    }

    fn word(&self, word: &Word) -> i64 {
        match word {
            Word::Whole(operand) => self.value(*operand),
            Word::Bits(_, bits) => {
                bits.iter().rev().fold(0, |word, &bit| word << 1 | self.values[bit])
            }
            Word::Present(id) => self.counts[*id].present(&self.ladder.counters[*id]),
        }
    }

    fn instruction(
        &mut self,
        instruction: &Instruction,
        id: usize,
        inputs: &[bool],
    ) -> Result<(), Overflow> {
        match instruction {
            Instruction::Keep(variable) => {
                self.values[*variable] =
                    (!inputs[1] && (inputs[0] || self.values[*variable] != 0)).into()
            }
            Instruction::Count(index) => {
                let counter = &self.ladder.counters[*index];
                if self.counts[*index].takes_set_value(counter, inputs) {
                    let set = decode(within(self.word(&counter.set), Type::Word)?, counter.is_bcd);
                    let is_timer = matches!(counter.counting, Counting::Time(_));
                    self.counts[*index].set = if is_timer { set } else { within(set, Type::Int)? };
                }
                let was = self.values[counter.done] != 0;
                self.values[counter.done] =
                    self.counts[*index].run(counter, inputs, was, self.clock.now).into();
            }
            Instruction::Shift(bits) => {
                let (shifts, mut carry) =
                    (self.sense(id, inputs[1], Sense::Rising), inputs[0].into());
                for &bit in bits {
                    if inputs[2] {
                        self.values[bit] = 0;
                    } else if shifts {
                        std::mem::swap(&mut self.values[bit], &mut carry);
                    }
                }
            }
            Instruction::Move { from, to: Word::Bits(_, bits) } if inputs[0] => {
                let word = within(self.word(from), Type::Word)?;
                for (place, &bit) in bits.iter().enumerate() {
                    self.values[bit] = word >> place & 1;
                }
            }
            Instruction::Move { from, to: Word::Whole(to) } if inputs[0] => {
                self.write(to.variable().as_slice(), self.word(from))?
            }
            Instruction::Interlock if !inputs[0] => self.mode = Mode::Interlocked,
            _ => {}
        }
        Ok(())
    }
}

fn holds(comparison: Comparison, left: i64, right: i64) -> bool {
    match comparison {
        Comparison::Eq => left == right,
        Comparison::Ne => left != right,
        Comparison::Lt => left < right,
        Comparison::Le => left <= right,
        Comparison::Gt => left > right,
        Comparison::Ge => left >= right,
    }
}
