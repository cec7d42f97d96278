//! Turns a core's code into the words of its table.

use std::collections::BTreeMap;

use rulefab_hdl::ladder::{CoreBlueprint, Instruction, Op, ScanCoreSizes, Source};
use rulefab_hdl::parts::bits_for;
use rulefab_lang::ladder::{Type, VariableId};

use super::code::{Cell, Code, TRUE, in_a_cell};
use super::coder::{Coder, Use};
use super::part::Sent;
use super::slots::{Place, Slots};

/// A block RAM is no cheaper for holding fewer words.
const FEWEST_WORDS: usize = 256;
const USUAL_STACK: usize = 8;

impl Coder<'_> {
    pub fn own_cell(&self, variable: VariableId) -> Cell {
        Cell::Own(self.cells[&Use::Variable(variable)])
    }

    pub fn cell_of(&self, variable: VariableId, slots: &Slots) -> usize {
        slots.locate(self.own_cell(variable)).address
    }

    /// The table's first run: gives cells their first values, and the others what they start from.
    fn setup(&self, period: usize, millisecond: usize) -> Code {
        let mut code = Code::default();
        code.load(TRUE);
        for (cell, purpose) in
            BTreeMap::from_iter(self.cells.iter().map(|(purpose, cell)| (*cell, *purpose)))
        {
            let (value, is_bit) = match purpose {
                Use::Variable(id) => {
                    let variable = &self.ladder.variables[id];
                    (in_a_cell(variable.initial, variable.kind), variable.kind == Type::Bool)
                }
                Use::Constant(value) => (value, false),
                Use::Period => ((period / millisecond) as i32, false),
                Use::PeriodFraction => ((period % millisecond) as i32, false),
                Use::Millisecond => (millisecond as i32, false),
                _ => continue,
            };
            match (value, is_bit) {
                (0, _) => {}
                (_, true) => _ = code.set(Cell::Own(cell)),
                _ => code.store_constant(Cell::Own(cell), value),
            }
        }
        let starts_from_zero = |sends: &[Sent]| {
            sends.iter().all(|sent| self.ladder.variables[sent.variable].initial == 0)
        };
        if !starts_from_zero(&self.sent_bits) {
            code.load(Cell::Zero);
            let first = code.instructions.len();
            for sent in &self.sent_bits {
                code.set(self.own_cell(sent.variable));
            }
            for instruction in &mut code.instructions[first..] {
                instruction.sends = true;
            }
        }
        if !starts_from_zero(&self.sent_numbers) {
            for sent in &self.sent_numbers {
                code.fetch(self.own_cell(sent.variable)).push(Op::Send, Cell::Zero);
            }
        }
        code
    }

    pub fn assemble(
        &self,
        machine: u8,
        slots: &Slots,
        period: usize,
        millisecond: usize,
    ) -> CoreBlueprint {
        let mut setup = self.setup(period, millisecond);
        let mut scan = self.code.clone();
        let start = setup.instructions.len() + 1;
        for code in [&mut setup, &mut scan] {
            code.push(Op::End, Cell::Literal(start));
        }
        let instructions = setup.instructions.iter().chain(&scan.instructions).map(|instruction| {
            let Place { address, bit } = slots.locate(instruction.operand.cell);
            Instruction {
                op: instruction.op,
                inverts: instruction.operand.inverts,
                sends: instruction.sends,
                source: instruction.internal_source().unwrap_or(Source::Bit(bit)),
                cell: instruction.check.unwrap_or(address),
            }
        });
        let instructions: Vec<_> = instructions.collect();
        let words = |needed: usize| needed.next_power_of_two().max(FEWEST_WORDS);
        let cells = words(slots.locate(Cell::Own(self.cells.len())).address);
        let sizes = ScanCoreSizes {
            instructions: words(instructions.len()),
            cells,
            operand_bits: bits_for((cells - 1).max(start).max(self.checks.len())),
            stack: scan.deepest_stack().max(USUAL_STACK),
            has_numbers: instructions.iter().any(|instruction| instruction.op == Op::Fetch),
            sent_bits: self.sent_bits.len(),
            sent_numbers: self.sent_numbers.len(),
        };
        CoreBlueprint { machine, sizes, instructions, scanned: scan.instructions.len() }
    }
}
