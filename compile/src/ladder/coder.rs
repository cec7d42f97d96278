//! Code generation: writes the instructions of one core.

use std::collections::{BTreeSet, HashMap};

use rulefab_hdl::ladder::Op;
use rulefab_lang::Span;
use rulefab_lang::ladder::mnemonics::{self, Mnemonic, Reader, Term};
use rulefab_lang::ladder::{
    Coil, Element, Gate, Kind, Ladder, Operand, Rung, Sense, Type, VariableId,
};

use super::code::{Cell, CellRef, Code, TRUE, in_a_cell};
use super::part::{Part, Point, Sent};
use crate::fitting::tag;

/// What one of the core's own cells is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Use {
    Variable(VariableId),
    Constant(i32),
    /// Something that an instance remembers.
    State(usize, &'static str),
    /// An edge, by the place of its first instruction.
    Before(usize),
    /// Within one rung.
    Saved(usize),
    /// Of the block at hand.
    Input(usize),
    Preset,
    /// A jump has been taken, and its label is yet to come.
    Jumping,
    JumpingTo(usize),
    /// The time of this scan: milliseconds, and cycles beyond them.
    Now,
    Fraction,
    /// The period, in the same units, and the cycles in a millisecond.
    Period,
    PeriodFraction,
    Millisecond,
}

pub struct Coder<'a> {
    pub ladder: &'a Ladder,
    part: &'a Part<'a>,
    pub code: Code,
    pub cells: HashMap<Use, usize>,
    /// Something reads it, or a block hands it on.
    pub is_used: Vec<bool>,
    is_written: Vec<bool>,
    pub checks: Vec<Span>,
    pub rung_lengths: Vec<usize>,
    /// In the order in which they go to the outbox.
    pub sent_bits: Vec<Sent>,
    pub sent_numbers: Vec<Sent>,
}

impl<'a> Coder<'a> {
    /// `is_in_milliseconds` says that the period is a whole number of them. `order` has the tags of
    /// what it sends, if a design has fixed them.
    pub fn scan(
        part: &'a Part,
        shared: &BTreeSet<Point>,
        is_in_milliseconds: bool,
        order: Option<&[u16]>,
    ) -> Self {
        let ladder = &part.program.ladder;
        let mut coder = Self {
            ladder,
            part,
            code: Code::default(),
            cells: HashMap::new(),
            is_used: ladder.readers().iter().map(Option::is_some).collect(),
            is_written: ladder.writers().iter().map(Option::is_some).collect(),
            checks: Vec::new(),
            rung_lengths: Vec::new(),
            sent_bits: Vec::new(),
            sent_numbers: Vec::new(),
        };
        for element in ladder.elements() {
            if let Kind::Block { instance, results, .. } = &element.kind
                && let Some(number) = ladder.instances[*instance].number
            {
                coder.is_used[number] |= !results.is_empty();
            }
        }
        for &rung in &part.rungs {
            let before = coder.code.instructions.len();
            coder.rung(&ladder.rungs[rung]);
            coder.rung_lengths.push(coder.code.instructions.len() - before);
        }
        if coder.has(Use::Now) {
            coder.advance_time(is_in_milliseconds);
        }
        coder.send(part.sends(shared), order.unwrap_or_default());
        coder
    }

    pub fn cell(&mut self, purpose: Use) -> Cell {
        let next = self.cells.len();
        match purpose {
            Use::Constant(0) => Cell::Zero,
            _ => Cell::Own(*self.cells.entry(purpose).or_insert(next)),
        }
    }

    fn has(&self, purpose: Use) -> bool {
        self.cells.contains_key(&purpose)
    }

    /// The value of a literal, or of a variable that nothing changes.
    pub fn constant(&self, operand: Operand) -> Option<i32> {
        match operand {
            Operand::Constant(value, kind) => Some(in_a_cell(value, kind)),
            Operand::Variable(variable) => {
                let is_fixed =
                    !self.is_written[variable] && !self.part.receives.contains_key(&variable);
                let declared = &self.ladder.variables[variable];
                is_fixed.then(|| in_a_cell(declared.initial, declared.kind))
            }
        }
    }

    pub fn operand(&mut self, operand: Operand) -> CellRef {
        match (self.constant(operand), operand) {
            (Some(level), _) if operand.kind(self.ladder) == Type::Bool => {
                CellRef { cell: Cell::Zero, inverts: level != 0 }
            }
            (None, Operand::Variable(variable)) => match self.part.receives.get(&variable) {
                Some(&point) => Cell::Linked(point).into(),
                None => self.cell(Use::Variable(variable)).into(),
            },
            (value, _) => self.cell(Use::Constant(value.unwrap_or(0))).into(),
        }
    }

    /// On unless a jump is under way.
    pub fn running(&mut self) -> Option<CellRef> {
        self.has(Use::Jumping).then(|| !self.cell(Use::Jumping))
    }

    fn rung(&mut self, rung: &Rung) {
        let mut saved = HashMap::new();
        for mnemonic in mnemonics::of(rung, Reader::Core) {
            match mnemonic {
                Mnemonic::Load(term) => self.term(Op::Load, term, rung, &saved),
                Mnemonic::Join(gate, term) => self.term(joining(gate), term, rung, &saved),
                Mnemonic::JoinBlocks(gate) => _ = self.code.push(joining(gate), Cell::Stack),
                Mnemonic::Sense(sense) => _ = self.sense(sense),
                Mnemonic::Save(element) => {
                    let cell = self.cell(Use::Saved(saved.len()));
                    saved.insert(element, cell);
                    self.code.save(cell);
                }
                Mnemonic::Input(pin) => {
                    if let (0, Some(running)) = (pin, self.running()) {
                        self.code.and(running);
                    }
                    let cell = self.cell(Use::Input(pin));
                    self.code.save(cell);
                }
                Mnemonic::Act(element) => self.action(&rung.elements[element]),
            }
        }
    }

    fn term(&mut self, op: Op, term: Term, rung: &Rung, saved: &HashMap<usize, Cell>) {
        let (operand, sense) = match term {
            Term::Rail => (TRUE, Sense::Plain),
            Term::Saved(element) => (saved[&element].into(), Sense::Plain),
            Term::Contact(element) => match rung.elements[element].kind {
                Kind::Contact(operand, sense) => (self.operand(operand), sense),
                _ => unreachable!("the term is a contact"),
            },
        };
        if let Sense::Plain | Sense::Negated = sense {
            self.code.push(
                op,
                CellRef { inverts: operand.inverts != (sense == Sense::Negated), ..operand },
            );
            return;
        }
        self.code.load(operand);
        self.sense(sense);
        if op != Op::Load {
            self.code.push(op, Cell::Stack);
        }
    }

    /// An edge leaves what the condition was in a cell.
    fn sense(&mut self, sense: Sense) -> Option<Cell> {
        let op = match sense {
            Sense::Plain => return None,
            Sense::Negated => {
                self.code.push(Op::Xor, TRUE);
                return None;
            }
            Sense::Rising => Op::Rise,
            Sense::Falling => Op::Fall,
        };
        let before = self.cell(Use::Before(self.code.instructions.len()));
        self.code.push(op, before);
        Some(before)
    }

    fn action(&mut self, element: &Element) {
        match element.kind {
            Kind::Coil(variable, coil) => {
                let cell = self.cell(Use::Variable(variable));
                match coil {
                    Coil::Set => self.code.set(cell),
                    Coil::Reset => self.code.reset(cell),
                    Coil::Follow(Sense::Negated) => self.code.out(!cell),
                    Coil::Follow(sense) => match self.sense(sense) {
                        Some(condition) => self.code.out(cell).load(condition),
                        None => self.code.out(cell),
                    },
                };
            }
            Kind::Function { function, ref operands, ref results } => {
                self.function(function, operands, results, element.span)
            }
            Kind::Block { .. } => self.block(element),
            Kind::Jump { label, .. } => {
                let (jumping, taken) = (self.cell(Use::Jumping), self.cell(Use::JumpingTo(label)));
                self.code.set(taken).set(jumping).guard(!jumping);
            }
            Kind::Label(label) if self.has(Use::JumpingTo(label)) => {
                let (jumping, taken) = (self.cell(Use::Jumping), self.cell(Use::JumpingTo(label)));
                self.code.guard(TRUE).load(taken).reset(jumping).reset(taken).guard(!jumping);
            }
            Kind::Label(_) => {}
            _ => unreachable!("a standard ladder has no other action"),
        }
    }

    /// Scans come at a fixed pace, so counting them tells the time.
    fn advance_time(&mut self, is_in_milliseconds: bool) {
        let [now, period] = [Use::Now, Use::Period].map(|purpose| self.cell(purpose));
        self.code.load(TRUE).fetch(now).plus(period).store(now);
        if !is_in_milliseconds {
            let [fraction, period, whole, one] =
                [Use::Fraction, Use::PeriodFraction, Use::Millisecond, Use::Constant(1)]
                    .map(|purpose| self.cell(purpose));
            self.code
                .fetch(fraction)
                .plus(period)
                .store(fraction)
                .minus(whole)
                .load(!Cell::Sign)
                .store(fraction);
            self.code.fetch(now).plus(one).store(now);
        }
    }

    /// A bit goes with its last write, which costs no cycle. Those that `order` wants later are written again.
    fn send(&mut self, variables: Vec<Sent>, order: &[u16]) {
        let instructions = self.code.instructions.iter().enumerate();
        let writes = instructions.filter(|(_, instruction)| instruction.op.writes_bit());
        let last_writes: HashMap<_, _> =
            writes.map(|(at, instruction)| (instruction.operand.cell, at)).collect();
        let variables: Vec<_> = variables
            .into_iter()
            .map(|sent| (sent, self.cell(Use::Variable(sent.variable))))
            .collect();
        let (mut bits, mut numbers): (Vec<_>, Vec<_>) = variables
            .into_iter()
            .partition(|(sent, _)| self.ladder.variables[sent.variable].kind == Type::Bool);
        bits.sort_by_key(|(_, cell)| last_writes[cell]);
        for sends in [&mut bits, &mut numbers] {
            let mut untaken: Vec<_> = order.iter().copied().map(Some).collect();
            let mut places = sends.iter().map(|(sent, _)| {
                let name = &self.ladder.variables[sent.variable].name;
                let place = untaken.iter().position(|fixed_tag| *fixed_tag == Some(tag(name)))?;
                untaken[place] = None;
                Some(place)
            });
            let places: HashMap<_, _> =
                sends.iter().map(|(_, cell)| (*cell, places.next())).collect();
            sends.sort_by_key(|(_, cell)| places[cell]);
        }
        let mut latest = None;
        for (sent, cell) in bits {
            let mut at = last_writes[&cell];
            if latest > Some(at) {
                at = self.code.load(cell).save(cell).instructions.len() - 1;
            }
            self.code.instructions[at].sends = true;
            latest = Some(at);
            self.sent_bits.push(sent);
        }
        for (sent, cell) in numbers {
            self.code.fetch(cell).push(Op::Send, Cell::Zero);
            self.sent_numbers.push(sent);
        }
    }
}

fn joining(gate: Gate) -> Op {
    match gate {
        Gate::And => Op::And,
        Gate::Or => Op::Or,
        Gate::Xor => Op::Xor,
        Gate::Sense(_) => unreachable!("it has one input"),
    }
}
