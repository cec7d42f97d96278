//! A scan core: carries out one instruction in each cycle, on its own image of the link.
//!
//! A signal's digit is its stage. 1: the instruction leaves the table. 2: its cell leaves the image.
//! 3: it is carried out. 4: its result is written. A bit that is still on its way to the image is
//! taken from the stage that it has reached.

use super::arithmetic::Arithmetic;
use super::table::InstructionWord;
use super::{Instruction, Op, ScanCoreSizes};
use crate::design::{Design, visit_ports};
use crate::prelude::*;

#[derive(LogicBlock)]
pub struct ScanCore {
    pub clock: ClockIn,
    /// Goes back to the start of the table, and forgets a failed check. The image stays as it is.
    pub reset: Bus<In, Bit>,

    // To and from the link bus, which leads the scan.
    /// Runs the table once, from where the last run said. Must stay high until `finished`.
    pub executes: Bus<In, Bit>,
    /// High from the end of the run until the cycle after `executes` falls.
    pub finished: Bus<Out, Bit>,
    /// A check has failed. Stays until reset, and the run goes on.
    pub failed: Bus<Out, Bit>,
    /// The number of the first check that failed. Void unless `failed`.
    pub failed_check: Bus<Out>,

    // The link bus writes a cell.
    /// Never while an instruction is in stage 3, whose own write would be lost or spoilt.
    pub stores: Bus<In, Bit>,
    /// The cell. Read only with `stores`.
    pub address: Bus<In>,
    /// Read with `stores`, and is `written` in the next cycle.
    pub data: Bus<In>,

    // Every write to the image, in the cycle in which it is made.
    /// High for one cycle for each, be it an instruction's or the bus's.
    pub writes: Bus<Out, Bit>,
    /// Valid only with `writes`.
    pub written_cell: Bus<Out>,
    /// Valid with `writes` or `sends_number`. Of a cell that holds a bit, only bit 0 counts.
    pub written: Bus<Out>,
    /// Bit 0 of `written` goes to the outbox in this cycle.
    pub sends_bit: Bus<Out, Bit>,
    /// All of `written` goes to the outbox in this cycle.
    pub sends_number: Bus<Out, Bit>,

    // The host's way to the tables. Without a host, both inputs are 0.
    /// Laid out as [`access`] says. A table that it selects gives void words, so hold `reset`
    /// meanwhile.
    pub access: Bus<In>,
    /// The column to write, in the cycle in which `access` writes.
    pub load_data: Bus<In>,
    /// The selected column, two cycles after its address. It is 0 while no table is selected.
    pub read_back: Bus<Out>,

    instructions: ProgramTable<InstructionWord>,
    image: Ram,
    arithmetic: Vec<Arithmetic>,
    awake: Register<Bit>,
    running: Register<Bit>,
    ended: Register<Bit>,
    /// The address of the instruction that is fetched next.
    step: Register,
    valid1: Register<Bit>,
    cell1: Bus<Local>,

    op2: Register<Op>,
    inverts2: Register<Bit>,
    sends2: Register<Bit>,
    internal2: Register<Bit>,
    place2: Register,
    operand2: Register,
    cell2: Bus<Local>,
    /// Its cell is that of the instruction one, two or three ahead.
    shares2: Vec<Register<Bit>>,

    op3: Register<Op>,
    inverts3: Register<Bit>,
    sends3: Register<Bit>,
    pops3: Register<Bit>,
    takes_sign3: Register<Bit>,
    writes_bit3: Register<Bit>,
    follows3: Register<Bit>,
    operand3: Register,
    cell3: Bus<Local>,
    read3: Register<Bit>,
    old3: Bus<Local, Bit>,
    level3: Bus<Local, Bit>,
    new3: Bus<Local, Bit>,
    negative3: Bus<Local, Bit>,
    number3: Bus<Local>,
    condition: Register<Bit>,
    stack: Register,
    skips: Register<Bit>,
    has_failed: Register<Bit>,
    check: Register,

    writes4: Register<Bit>,
    cell4: Register,
    data4: Register,
    sends_bit4: Register<Bit>,
    sends_number4: Register<Bit>,
    writes5: Register<Bit>,
    bit5: Register<Bit>,
}

impl ScanCore {
    pub fn new(sizes: &ScanCoreSizes, instructions: &[Instruction]) -> Self {
        let (address, cell, operand) =
            (sizes.address_bits(), sizes.cell_bits(), sizes.operand_bits);
        let word = InstructionWord::new(sizes);
        Self {
            clock: Bus::default(),
            access: Bus::new(access::BITS),
            load_data: Bus::new(COLUMN_BITS),
            read_back: Bus::new(COLUMN_BITS),
            reset: Bus::default(),
            executes: Bus::default(),
            finished: Bus::default(),
            failed: Bus::default(),
            failed_check: Bus::new(operand),
            stores: Bus::default(),
            address: Bus::new(address),
            data: Bus::new(cell),
            writes: Bus::default(),
            written_cell: Bus::new(address),
            written: Bus::new(cell),
            sends_bit: Bus::default(),
            sends_number: Bus::default(),
            place2: Register::new(word.place.bits()),
            instructions: ProgramTable::new(0, sizes.instruction_bits(), word, instructions),
            image: Ram::new(address, &[cell]),
            arithmetic: several(sizes.has_numbers.into(), Arithmetic::default),
            awake: Register::default(),
            running: Register::default(),
            ended: Register::default(),
            step: Register::new(sizes.instruction_bits()),
            valid1: Register::default(),
            cell1: Bus::new(address),
            op2: Register::default(),
            inverts2: Register::default(),
            sends2: Register::default(),
            internal2: Register::default(),
            operand2: Register::new(operand),
            cell2: Bus::new(address),
            shares2: several(3, Register::default),
            op3: Register::default(),
            inverts3: Register::default(),
            sends3: Register::default(),
            pops3: Register::default(),
            takes_sign3: Register::default(),
            writes_bit3: Register::default(),
            follows3: Register::default(),
            operand3: Register::new(operand),
            cell3: Bus::new(address),
            read3: Register::default(),
            old3: Bus::default(),
            level3: Bus::default(),
            new3: Bus::default(),
            negative3: Bus::default(),
            number3: Bus::new(cell),
            condition: Register::default(),
            stack: Register::new(sizes.stack),
            skips: Register::default(),
            has_failed: Register::default(),
            check: Register::new(operand),
            writes4: Register::default(),
            cell4: Register::new(address),
            data4: Register::new(cell),
            sends_bit4: Register::default(),
            sends_number4: Register::default(),
            writes5: Register::default(),
            bit5: Register::default(),
        }
    }
}

impl Logic for ScanCore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, condition, stack, skips, has_failed, check);
        clock!(self, clock, instructions, image, awake, running, ended, valid1);
        clock!(self, clock, op2, inverts2, sends2, internal2, place2, operand2);
        clock!(
            self,
            clock,
            op3,
            inverts3,
            sends3,
            pops3,
            takes_sign3,
            writes_bit3,
            follows3,
            operand3,
            read3
        );
        clock!(self, clock, writes4, cell4, data4, sends_bit4, sends_number4, writes5, bit5);
        self.cell1.next = self.instructions.word.operand.val();
        self.cell2.next = self.operand2.q.val();
        self.cell3.next = self.operand3.q.val();

        self.awake.d.next = self.executes.val();
        self.ended.d.next =
            self.executes.val() && (self.ended.q.val() || (self.op2.q.val() == Op::End));
        self.running.d.next = self.awake.q.val() && !self.ended.q.val();
        self.valid1.d.next = self.running.q.val();
        self.instructions.access.next = self.access.val();
        self.instructions.load_data.next = self.load_data.val();
        self.read_back.next = self.instructions.read_back.val();
        self.instructions.enable.next = true;
        self.instructions.address.next = self.step.q.val();
        if self.running.q.val() {
            self.step.d.next = self.step.q.val() + 1;
        }

        self.op2.d.next = Op::Nop;
        if self.valid1.q.val() {
            self.op2.d.next = self.instructions.word.op.val();
        }
        if (self.op2.q.val() == Op::End) || self.reset.val() {
            self.running.d.next = false;
            self.valid1.d.next = false;
            self.op2.d.next = Op::Nop;
            self.step.d.next = self.operand2.q.val();
        }
        self.inverts2.d.next = self.instructions.word.inverts.val();
        self.sends2.d.next = self.instructions.word.sends.val();
        self.internal2.d.next = self.instructions.word.internal.val();
        self.place2.d.next = self.instructions.word.place.val();
        self.operand2.d.next = self.instructions.word.operand.val();
        self.image.read_enable.next = true;
        self.image.read_address.next = self.cell1.val();
        for i in 0..self.shares2.len() {
            self.shares2[i].clock.next = self.clock.val();
        }
        self.shares2[0].d.next = self.cell1.val() == self.cell2.val();
        self.shares2[1].d.next = self.cell1.val() == self.cell3.val();
        self.shares2[2].d.next = self.cell1.val() == self.cell4.q.val();

        self.op3.d.next = self.op2.q.val();
        self.inverts3.d.next = self.inverts2.q.val();
        self.sends3.d.next = self.sends2.q.val();
        self.operand3.d.next = self.operand2.q.val();
        self.pops3.d.next = self.internal2.q.val() && !self.place2.q.val().get_bit(0);
        self.takes_sign3.d.next = self.internal2.q.val() && self.place2.q.val().get_bit(0);
        self.writes_bit3.d.next = (self.op2.q.val() == Op::Out)
            || (self.op2.q.val() == Op::Save)
            || (self.op2.q.val() == Op::Set)
            || (self.op2.q.val() == Op::Reset)
            || (self.op2.q.val() == Op::Rise)
            || (self.op2.q.val() == Op::Fall);
        self.follows3.d.next = self.shares2[0].q.val() && self.writes_bit3.q.val();
        if self.shares2[1].q.val() && self.writes4.q.val() {
            self.read3.d.next = self.data4.q.val().get_bit(0);
        } else if self.shares2[2].q.val() && self.writes5.q.val() {
            self.read3.d.next = self.bit5.q.val();
        } else {
            self.read3.d.next = ((self.image.read[0].val() >> self.place2.q.val()) & 1).any();
        }
        self.negative3.next = false;
        self.number3.next = self.data.val();
        for a in 0..self.arithmetic.len() {
            self.arithmetic[a].clock.next = self.clock.val();
            self.arithmetic[a].op2.next = self.op2.q.val();
            self.arithmetic[a].read2.next = self.image.read[0].val();
            self.arithmetic[a].byte3.next = self.operand3.q.val();
            self.negative3.next = self.arithmetic[a].negative.val();
            self.number3.next = self.arithmetic[a].number.val();
        }

        self.old3.next = self.read3.q.val();
        if self.follows3.q.val() {
            self.old3.next = self.data4.q.val().get_bit(0);
        }
        if self.pops3.q.val() {
            self.level3.next = self.stack.q.val().get_bit(0) ^ self.inverts3.q.val();
        } else if self.takes_sign3.q.val() {
            self.level3.next = self.negative3.val() ^ self.inverts3.q.val();
        } else {
            self.level3.next = self.old3.val() ^ self.inverts3.q.val();
        }
        self.new3.next = self.condition.q.val() ^ self.inverts3.q.val();
        match self.op3.q.val() {
            Op::Guard => self.skips.d.next = !self.level3.val(),
            Op::Load => self.condition.d.next = self.level3.val(),
            Op::And => self.condition.d.next = self.condition.q.val() && self.level3.val(),
            Op::Or => self.condition.d.next = self.condition.q.val() || self.level3.val(),
            Op::Xor => self.condition.d.next = self.condition.q.val() ^ self.level3.val(),
            Op::Rise => self.condition.d.next = self.condition.q.val() && !self.old3.val(),
            Op::Fall => self.condition.d.next = !self.condition.q.val() && self.old3.val(),
            Op::Set => self.new3.next = self.old3.val() || self.condition.q.val(),
            Op::Reset => self.new3.next = self.old3.val() && !self.condition.q.val(),
            _ => {}
        }
        if self.skips.q.val() && (self.op3.q.val() != Op::Save) {
            self.new3.next = self.old3.val();
        }
        if self.op3.q.val() == Op::Load {
            self.stack.d.next = self.stack.q.val() << 1;
            if self.condition.q.val() {
                self.stack.d.next = (self.stack.q.val() << 1) | 1;
            }
        } else if self.pops3.q.val() {
            self.stack.d.next = self.stack.q.val() >> 1;
        }
        if !self.has_failed.q.val() {
            self.check.d.next = self.operand3.q.val();
            self.has_failed.d.next = (self.op3.q.val() == Op::Check)
                && self.condition.q.val()
                && !self.skips.q.val()
                && self.level3.val();
        }

        self.writes4.d.next = self.stores.val()
            || self.writes_bit3.q.val()
            || ((self.op3.q.val() == Op::Store) && self.condition.q.val() && !self.skips.q.val());
        self.sends_bit4.d.next = self.writes_bit3.q.val() && self.sends3.q.val();
        self.sends_number4.d.next = self.op3.q.val() == Op::Send;
        self.cell4.d.next = self.cell3.val();
        self.data4.d.next = self.number3.val();
        if self.stores.val() {
            self.cell4.d.next = self.address.val();
            self.data4.d.next = self.data.val();
        }
        if self.writes_bit3.q.val() {
            self.data4.d.next = self.data4.d.val() | 1;
            if !self.new3.val() {
                self.data4.d.next = self.data4.d.val() ^ 1;
            }
        }
        self.image.write_enable.next = self.writes4.q.val();
        self.image.write_address.next = self.cell4.q.val();
        self.image.write[0].next = self.data4.q.val();
        self.writes5.d.next = self.writes4.q.val();
        self.bit5.d.next = self.data4.q.val().get_bit(0);

        if self.reset.val() {
            self.step.d.next = 0.into();
            self.skips.d.next = false;
            self.has_failed.d.next = false;
        }
        self.finished.next = self.ended.q.val();
        self.failed.next = self.has_failed.q.val();
        self.failed_check.next = self.check.q.val();
        self.writes.next = self.writes4.q.val();
        self.written_cell.next = self.cell4.q.val();
        self.written.next = self.data4.q.val();
        self.sends_bit.next = self.sends_bit4.q.val();
        self.sends_number.next = self.sends_number4.q.val();
    }
}

impl Design for ScanCore {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        visit_ports!(self, visit: reset, executes, finished, failed, failed_check, stores, address, data);
        visit_ports!(self, visit: writes, written_cell, written, sends_bit, sends_number);
        visit_ports!(self, visit: access, load_data, read_back);
    }

    fn highlights(&self) -> Vec<String> {
        vec!["step".into(), "op3".into(), "condition".into()]
    }
}
