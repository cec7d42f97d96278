//! The parts of a join unit, wired together.

use super::arithmetic::Arithmetic;
use super::column::Column;
use super::flow::Flow;
use super::index::Index;
use super::lane::Lane;
use crate::prelude::*;
use crate::rules::tables::FIRST_INSTRUCTION_TABLE;
use crate::rules::tables::InstructionWord;
use crate::rules::{JoinInstruction, Sizes, StepOp};

#[derive(LogicBlock)]
pub struct JoinUnit {
    pub clock: ClockIn,
    /// Held for a whole pass, ends every thread.
    pub flush: Bus<In, Bit>,
    /// A thread was in the ring in the last cycle.
    pub busy: Bus<Out, Bit>,

    /// Starts a thread at `start_step`, with the values in its first lanes. Only while `vacant`.
    pub start: Bus<In, Bit>,
    pub start_step: Bus<In>,
    pub start_values: Vec<Bus<In>>,
    pub vacant: Bus<Out, Bit>,

    // A thread at an instruction that stores tells the writer, stage by stage.
    pub claims3: Bus<Out, Bit>,
    pub bucket4: Bus<Out>,
    pub running6: Bus<Out, Bit>,
    pub step6: Bus<Out>,
    pub head6: Bus<Out>,
    pub list6: Bus<Out>,
    pub operands6: Vec<Bus<Out>>,
    pub would_store7: Bus<Out, Bit>,
    pub may_store7: Bus<In, Bit>,
    /// The result of `step6` does not fit a value, and the instruction has no handler.
    pub out_of_range6: Bus<Out, Bit>,

    // From the writer, to the index.
    pub write_bucket_enable: Bus<In, Bit>,
    pub write_bucket: Bus<In>,
    pub write_row_enable: Bus<In, Bit>,
    pub write_row: Bus<In>,
    pub write_link: Bus<In>,
    pub write_values: Vec<Bus<In>>,

    // The host's way to the tables: see [`ProgramTable`].
    pub access: Bus<In>,
    pub load_data: Bus<In>,
    pub read_back: Bus<Out>,

    flow: Flow,
    /// The join instructions.
    steps: ProgramTable<InstructionWord>,
    lanes: Vec<Lane>,
    columns: Vec<Column>,
    index: Index,
    /// One or none.
    arithmetic: Vec<Arithmetic>,

    op2: Register<StepOp>,
    op4: Delay<StepOp>,
    op6: Delay<StepOp>,
    list: Delay,
    stores3: Register<Bit>,
    resumes4: Delay<Bit>,
    cursor4: Delay,
    copied5: Delay,
    copies5: Register<Bit>,
    computes5: Register<Bit>,
    has_own_link5: Register<Bit>,
    own_link5: Register,
    first_value5: Bus<Local>,
    link6: Register,
    accepted7: Vec<Bus<Local, Bit>>,
}

impl JoinUnit {
    pub fn new(sizes: &Sizes, unit: usize, instructions: &[JoinInstruction]) -> Self {
        let (instruction, row, cursor) =
            (sizes.instruction_bits(), sizes.row_bits(), sizes.cursor_bits());
        Self {
            clock: Bus::default(),
            access: Bus::new(access::BITS),
            load_data: Bus::new(COLUMN_BITS),
            read_back: Bus::new(COLUMN_BITS),
            flush: Bus::default(),
            busy: Bus::default(),
            start: Bus::default(),
            start_step: Bus::new(instruction),
            start_values: sizes.values(sizes.arity),
            vacant: Bus::default(),
            claims3: Bus::default(),
            bucket4: Bus::new(sizes.bucket_bits()),
            running6: Bus::default(),
            step6: Bus::new(instruction),
            head6: Bus::new(row),
            list6: Bus::new(sizes.list_bits()),
            operands6: sizes.values(sizes.arity),
            would_store7: Bus::default(),
            may_store7: Bus::default(),
            out_of_range6: Bus::default(),
            write_bucket_enable: Bus::default(),
            write_bucket: Bus::new(sizes.bucket_bits()),
            write_row_enable: Bus::default(),
            write_row: Bus::new(row),
            write_link: Bus::new(row),
            write_values: sizes.values(sizes.arity),
            flow: Flow::new(sizes),
            steps: ProgramTable::new(
                FIRST_INSTRUCTION_TABLE + unit,
                instruction,
                InstructionWord::new(sizes),
                instructions,
            ),
            lanes: (0..sizes.lanes).map(|lane| Lane::new(sizes, lane)).collect(),
            columns: (0..sizes.columns).map(|column| Column::new(sizes, column)).collect(),
            index: Index::new(sizes),
            arithmetic: several(sizes.arithmetic.into(), || Arithmetic::new(sizes)),
            op2: Register::default(),
            op4: Delay::by(2),
            op6: Delay::by(2),
            list: Delay::new(sizes.list_bits(), 5),
            stores3: Register::default(),
            resumes4: Delay::by(2),
            cursor4: Delay::new(row, 2),
            copied5: Delay::new(sizes.value_bits, 2),
            copies5: Register::default(),
            computes5: Register::default(),
            has_own_link5: Register::default(),
            own_link5: Register::new(cursor),
            first_value5: Bus::new(sizes.value_bits),
            link6: Register::new(cursor),
            accepted7: several(sizes.columns + 1, Bus::default),
        }
    }
}

impl Logic for JoinUnit {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, flow, steps, index, op2, op4, op6, list, stores3, resumes4, cursor4);
        clock!(self, clock, copied5, copies5, computes5, has_own_link5, own_link5, link6);

        self.flow.flush.next = self.flush.val();
        self.busy.next = self.flow.busy.val();
        self.vacant.next = self.flow.vacant0.val();
        self.flow.start0.next = self.start.val();
        self.flow.first_step0.next = self.start_step.val();
        self.steps.access.next = self.access.val();
        self.steps.load_data.next = self.load_data.val();
        self.read_back.next = self.steps.read_back.val();
        self.steps.enable.next = true;
        self.steps.address.next = self.flow.next_step0.val();
        for l in 0..self.lanes.len() {
            self.lanes[l].clock.next = self.clock.val();
            self.lanes[l].vacant0.next = self.flow.vacant0.val();
            for c in 0..self.start_values.len() {
                self.lanes[l].binds6[c].next = self.columns[c].binds6.val();
                self.lanes[l].values6[c].next = self.columns[c].value6.val();
            }
        }
        for l in 0..self.start_values.len() {
            self.lanes[l].first_value0.next = self.start_values[l].val();
        }
        for l in self.start_values.len()..self.lanes.len() {
            self.lanes[l].first_value0.next = 0.into();
        }

        self.flow.last1.next = self.steps.word.last.val();
        self.op2.d.next = self.steps.word.op.val();
        self.list.d.next = self.steps.word.list.val();
        self.index.base1.next = self.steps.word.base.val();
        self.index.hash_bits1.next = self.steps.word.hash_bits.val();
        self.accepted7[0].next = true;
        for c in 0..self.columns.len() {
            self.columns[c].clock.next = self.clock.val();
            self.columns[c].is_constant1.next = self.steps.word.is_constant[c].val();
            self.columns[c].operand1.next = self.steps.word.operand[c].val();
            self.columns[c].hashed1.next = self.steps.word.hashed[c].val();
            self.columns[c].refuse1.next = self.steps.word.refuse[c].val();
            self.columns[c].binds1.next = self.steps.word.binds[c].val();
            for l in 0..self.lanes.len() {
                self.columns[c].lanes2[l].next = self.lanes[l].value2.val();
            }
            self.accepted7[c + 1].next = self.accepted7[c].val() && self.columns[c].accepted7.val();
        }
        for c in 0..self.start_values.len() {
            self.index.hashes3[c].next = self.columns[c].hash3.val();
            self.operands6[c].next = self.columns[c].operand6.val();
            self.index.write_values[c].next = self.write_values[c].val();
        }

        self.op4.d.next = self.op2.q.val();
        self.stores3.d.next = self.flow.running2.val()
            && ((self.op2.q.val() == StepOp::Conclude) || (self.op2.q.val() == StepOp::Append));
        self.resumes4.d.next = self.flow.resumes2.val();
        self.cursor4.d.next = self.flow.cursor2.val();
        self.claims3.next = self.stores3.q.val();
        self.copied5.d.next = self.columns[1].operand3.val();

        self.index.resumes4.next = self.resumes4.q.val();
        self.index.cursor4.next = self.cursor4.q.val();
        self.bucket4.next = self.index.bucket4.val();
        self.op6.d.next = self.op4.q.val();
        self.copies5.d.next = self.op4.q.val() == StepOp::Copy;
        self.computes5.d.next = (self.op4.q.val() == StepOp::Add)
            || (self.op4.q.val() == StepOp::Subtract)
            || (self.op4.q.val() == StepOp::Multiply)
            || (self.op4.q.val() == StepOp::Check);
        self.has_own_link5.d.next =
            (self.op4.q.val() == StepOp::Fork) || (self.op4.q.val() == StepOp::Multiply);
        self.own_link5.d.next = self.index.bucket4.val();

        // Column 0 takes a copy or a result in the place of a row's value.
        if self.copies5.q.val() {
            self.first_value5.next = self.copied5.q.val();
        } else {
            self.first_value5.next = self.index.values5[0].val();
        }
        self.out_of_range6.next = false;
        self.flow.caught6.next = false;
        self.flow.handler6.next = 0.into();
        for a in 0..self.arithmetic.len() {
            self.arithmetic[a].clock.next = self.clock.val();
            self.arithmetic[a].op2.next = self.op2.q.val();
            self.arithmetic[a].resumes2.next = self.flow.resumes2.val();
            self.arithmetic[a].cursor2.next = self.flow.cursor2.val();
            self.arithmetic[a].product3.next = self.columns[0].operand3.val();
            self.arithmetic[a].left3.next = self.columns[1].operand3.val();
            self.arithmetic[a].right3.next = self.columns[2].operand3.val();
            self.arithmetic[a].handler4.next = self.index.bucket4.val();
            self.arithmetic[a].computes5.next = self.computes5.q.val();
            if self.op4.q.val() == StepOp::Multiply {
                self.own_link5.d.next = self.arithmetic[a].bits_to_do4.val();
            }
            if self.computes5.q.val() {
                self.first_value5.next = self.arithmetic[a].result5.val();
            }
            self.out_of_range6.next =
                self.flow.running6.val() && self.arithmetic[a].out_of_range6.val();
            self.flow.caught6.next = self.arithmetic[a].caught6.val();
            self.flow.handler6.next = self.arithmetic[a].handler6.val();
        }
        self.columns[0].value5.next = self.first_value5.val();
        for c in 1..self.start_values.len() {
            self.columns[c].value5.next = self.index.values5[c].val();
        }
        for c in self.start_values.len()..self.columns.len() {
            self.columns[c].value5.next = 0.into();
        }
        if self.has_own_link5.q.val() {
            self.link6.d.next = self.own_link5.q.val();
        } else {
            self.link6.d.next = self.index.link5.val();
        }

        self.flow.op6.next = self.op6.q.val();
        self.flow.link6.next = self.link6.q.val();
        self.flow.empty6.next = self.index.empty6.val();
        self.flow.collided6.next = self.index.collided6.val();
        self.flow.grown6.next = self.index.grown6.val();
        self.running6.next = self.flow.running6.val();
        self.step6.next = self.flow.step6.val();
        self.head6.next = self.index.head6.val();
        self.list6.next = self.list.q.val();

        for last in self.columns.len()..self.accepted7.len() {
            self.flow.accepted7.next = self.accepted7[last].val();
        }
        self.would_store7.next = self.flow.would_store7.val();
        self.flow.may_store7.next = self.may_store7.val();

        self.index.write_bucket_enable.next = self.write_bucket_enable.val();
        self.index.write_bucket.next = self.write_bucket.val();
        self.index.write_row_enable.next = self.write_row_enable.val();
        self.index.write_row.next = self.write_row.val();
        self.index.write_link.next = self.write_link.val();
    }
}
