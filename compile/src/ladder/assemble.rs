//! Turns a core's code into the words of its table.

use std::collections::BTreeMap;

use rulefab_hdl::ladder::{Instruction, Op, ScanCoreSizes, Source};
use rulefab_hdl::parts::bits_for;
use rulefab_lang::ladder::{Type, VariableId};

use super::code::{Cell, Code, TRUE};
use super::coder::{Coder, Use};
use super::part::Point;
use super::slots::Slots;

/// A block RAM is no cheaper for holding fewer words.
const FEWEST_WORDS: usize = 256;
const USUAL_STACK: usize = 8;

impl Coder<'_> {
    pub fn own(&self, variable: VariableId) -> Cell {
        Cell::Own(self.cells[&Use::Variable(variable)])
    }

    pub fn cell_of(&self, variable: VariableId, slots: &Slots) -> usize {
        slots.locate(self.own(variable)).0
    }

    /// The table's first run: gives cells their first values, and the others what they start from.
    fn setup(&self, period: usize, millisecond: usize) -> Code {
        let mut code = Code::default();
        code.load(TRUE);
        for (cell, purpose) in
            BTreeMap::from_iter(self.cells.iter().map(|(purpose, cell)| (*cell, *purpose)))
        {
            let (value, is_bit) = match purpose {
                Use::Variable(it) => (
                    self.ladder.variables[it].initial,
                    self.ladder.variables[it].kind == Type::Bool,
                ),
                Use::Constant(value) => (value, false),
                Use::Step => ((period / millisecond) as i32, false),
                Use::FractionStep => ((period % millisecond) as i32, false),
                Use::Millisecond => (millisecond as i32, false),
                _ => continue,
            };
            match (value, is_bit) {
                (0, _) => {}
                (_, true) => _ = code.set(Cell::Own(cell)),
                _ => code.store_constant(Cell::Own(cell), value),
            }
        }
        let starts_from_zero = |sent: &[(VariableId, Point)]| {
            sent.iter().all(|it| self.ladder.variables[it.0].initial == 0)
        };
        if !starts_from_zero(&self.sent_bits) {
            code.load(Cell::Zero);
            let first = code.lines.len();
            self.sent_bits.iter().for_each(|it| _ = code.set(self.own(it.0)));
            code.lines[first..].iter_mut().for_each(|line| line.sends = true);
        }
        if !starts_from_zero(&self.sent_numbers) {
            self.sent_numbers
                .iter()
                .for_each(|it| _ = code.fetch(self.own(it.0)).push(Op::Send, Cell::Zero));
        }
        code
    }

    /// Also says how many of the instructions each scan carries out.
    pub fn assemble(
        &self,
        slots: &Slots,
        period: usize,
        millisecond: usize,
    ) -> (ScanCoreSizes, Vec<Instruction>, usize) {
        let (mut setup, mut scan) = (self.setup(period, millisecond), self.code.clone());
        let start = setup.lines.len() + 1;
        for code in [&mut setup, &mut scan] {
            code.push(Op::End, Cell::Literal(start));
        }
        let instructions = setup.lines.iter().chain(&scan.lines).map(|line| {
            let (cell, place) = slots.locate(line.operand.cell);
            Instruction {
                op: line.op,
                inverts: line.operand.inverts,
                sends: line.sends,
                source: line.internal_source().unwrap_or(Source::Bit(place)),
                cell: line.check.unwrap_or(cell),
            }
        });
        let instructions: Vec<_> = instructions.collect();
        let words = |needed: usize| needed.next_power_of_two().max(FEWEST_WORDS);
        let cells = words(slots.locate(Cell::Own(self.cells.len())).0);
        let sizes = ScanCoreSizes {
            instructions: words(instructions.len()),
            cells,
            operand_bits: bits_for((cells - 1).max(start).max(self.checks.len())),
            stack: scan.deepest_stack().max(USUAL_STACK),
            has_numbers: instructions.iter().any(|it| it.op == Op::Fetch),
            sent_bits: self.sent_bits.len(),
            sent_numbers: self.sent_numbers.len(),
        };
        (sizes, instructions, scan.lines.len())
    }
}
