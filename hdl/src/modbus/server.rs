//! Carries out one request after another, and answers it.

use super::Serial;
use super::crc::Crc;
use super::fields::{Fields, Source};
use super::framer::Framer;
use super::judge::Judge;
use super::transmitter::Transmitter;
use crate::design::design;
use crate::prelude::*;

/// A stage lasts so long, which gives all that it looks at the time to settle.
const CYCLES_IN_A_BEAT: usize = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum Stage {
    Idle,
    /// Takes the function and its two fields, a byte in each beat.
    Header,
    Judging,
    // A write goes through its values twice: to try them all, and then to write them.
    Take,
    TakeLow,
    Try,
    Again,
    // A read puts its answer in the place of the request.
    Size,
    Read,
    Gather,
    PutHigh,
    PutLow,
    Next,
    Refuse,
    Explain,
    Echo,
    Reply,
    Send,
    CheckLow,
    CheckHigh,
    Drain,
}

impl Carried for Stage {}

/// Bits and registers share one address space: a bit is a register that is 0, or is not.
#[derive(LogicBlock)]
pub struct ModbusServer {
    pub clock: ClockIn,
    /// Drops the request, and cuts an answer short.
    pub reset: Bus<In, Bit>,

    // The serial port. Both wires are high at rest.
    /// May change at any time. Frames that are damaged, are for another unit address, or come while a
    /// request is served, are dropped.
    pub rx: Bus<In, Bit>,
    /// The answer, within [`ModbusServer::longest_thought`]. A broadcast has none.
    pub tx: Bus<Out, Bit>,

    // The registers, one at a time. A write tries all of its values before it writes any.
    /// The register in hand. Between requests it means nothing, so a read must have no effect.
    pub address: Bus<Out>,
    /// The value to write there. Void unless `would_write`.
    pub data: Bus<Out>,
    /// The request is no read, so `refusal` must judge `data` too.
    pub would_write: Bus<Out, Bit>,
    /// For one cycle. `address` and `data` stand for nine cycles before it, and nine after.
    pub writes: Bus<Out, Bit>,
    /// The register's value, due eight cycles after the address.
    pub read: Bus<In>,
    /// An exception code, or 0, due at the same time. Once a write has begun, it is ignored.
    pub refusal: Bus<In>,

    last_cycle: Constant<Word>,
    framer: Framer,
    judge: Judge,
    frame: Ram,
    held: Register,
    fields: Fields,
    transmitter: Transmitter,
    crc: Crc,
    cycle: Register,
    beats: Register<Bit>,
    stage: Register<Stage>,
    commits: Register<Bit>,
    exception: Register,
    is_refused: Register<Bit>,
    is_known: Register<Bit>,
    // The orders of a beat.
    steps: Register<Bit>,
    jumps: Register<Bit>,
    marks_end: Register<Bit>,
    shifts_header: Register<Bit>,
    advances: Register<Bit>,
    takes_byte: Register<Bit>,
    takes_bit: Register<Bit>,
    takes_read: Register<Bit>,
    jump_index: Register,
    source: Register<Source>,
    /// These two wait for `outgoing`.
    stores: Delay<Bit>,
    sends: Delay<Bit>,
    writing: Register<Bit>,
    served: Register<Bit>,
}

impl ModbusServer {
    pub const BLOCK_RAMS: usize = 1;

    /// The most cycles from the end of a request of that length to the start of its answer.
    pub fn longest_thought(request_bytes: usize) -> usize {
        // Three beats for each of 2,000 bits that are read, or six for each that is written.
        CYCLES_IN_A_BEAT * (20 + (3 * 2000).max(6 * 8 * request_bytes))
    }

    pub fn new(serial: &Serial) -> Self {
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            rx: Bus::default(),
            tx: Bus::default(),
            address: Bus::new(16),
            data: Bus::new(16),
            would_write: Bus::default(),
            writes: Bus::default(),
            read: Bus::new(16),
            refusal: Bus::new(3),
            last_cycle: constant(CYCLES_IN_A_BEAT - 2),
            framer: Framer::new(serial),
            judge: Judge::default(),
            frame: Ram::new(8, &[8]),
            held: Register::new(8),
            fields: Fields::default(),
            transmitter: Transmitter::new(serial),
            crc: Crc::default(),
            cycle: Register::new(bits_for(CYCLES_IN_A_BEAT)),
            beats: Register::default(),
            stage: Register::default(),
            commits: Register::default(),
            exception: Register::new(3),
            is_refused: Register::default(),
            is_known: Register::default(),
            steps: Register::default(),
            jumps: Register::default(),
            marks_end: Register::default(),
            shifts_header: Register::default(),
            advances: Register::default(),
            takes_byte: Register::default(),
            takes_bit: Register::default(),
            takes_read: Register::default(),

            jump_index: Register::new(3),
            source: Register::default(),
            stores: Delay::by(2),
            sends: Delay::by(2),
            writing: Register::default(),
            served: Register::default(),
        }
    }
}

impl Logic for ModbusServer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, commits, exception);
        clock!(self, clock, framer, judge, frame, held, fields, transmitter, crc, cycle, beats);
        clock!(self, clock, is_refused, is_known, steps, jumps, marks_end, shifts_header, advances);
        clock!(self, clock, takes_byte, takes_bit, takes_read, jump_index, source);
        clock!(self, clock, stores, sends, writing, served);

        self.framer.reset.next = self.reset.val();
        self.framer.rx.next = self.rx.val();
        self.framer.served.next = self.served.q.val();
        self.frame.read_enable.next = true;
        self.frame.read_address.next = self.fields.index.val();
        self.frame.write_enable.next = self.framer.stores.val() || self.stores.q.val();
        if self.framer.pending.val() {
            self.frame.write_address.next = self.fields.index.val();
            self.frame.write[0].next = self.fields.outgoing.val();
        } else {
            self.frame.write_address.next = self.framer.length.val();
            self.frame.write[0].next = self.framer.data.val();
        }
        self.held.d.next = self.frame.read[0].val();
        self.judge.function_code.next = self.fields.function_code.val();
        self.judge.count.next = self.fields.count.val();
        self.judge.stated_bytes.next = self.held.q.val();
        self.judge.length.next = self.framer.length.val();
        self.transmitter.reset.next = self.reset.val();
        self.transmitter.sends.next = self.sends.q.val();
        self.transmitter.data.next = self.fields.outgoing.val();
        self.crc.clear.next = !self.framer.pending.val();
        self.crc.takes.next = self.transmitter.has_bit.val();
        self.crc.bit_value.next = self.transmitter.tx.val();
        self.fields.frame_byte.next = self.held.q.val();
        self.fields.read.next = self.read.val();
        self.fields.code.next = self.exception.q.val();
        self.fields.size.next = self.judge.data_bytes.val();
        self.fields.sum.next = self.crc.sum.val();
        self.fields.counts_one.next = self.judge.writes_one.val();
        self.fields.steps.next = self.steps.q.val();
        self.fields.jumps.next = self.jumps.q.val();
        self.fields.marks_end.next = self.marks_end.q.val();
        self.fields.shifts_header.next = self.shifts_header.q.val();
        self.fields.advances.next = self.advances.q.val();
        self.fields.takes_byte.next = self.takes_byte.q.val();
        self.fields.takes_bit.next = self.takes_bit.q.val();
        self.fields.takes_read.next = self.takes_read.q.val();
        self.fields.jump_index.next = self.jump_index.q.val();
        self.fields.source.next = self.source.q.val();

        self.beats.d.next = self.cycle.q.val() == self.last_cycle.val();
        self.cycle.d.next = self.cycle.q.val() + 1;
        self.is_refused.d.next = self.refusal.val().any() && !self.commits.q.val();
        self.is_known.d.next =
            self.judge.reads.val() || self.judge.writes_one.val() || self.judge.writes_many.val();
        self.steps.d.next = false;
        self.jumps.d.next = false;
        self.marks_end.d.next = false;
        self.shifts_header.d.next = false;
        self.advances.d.next = false;
        self.takes_byte.d.next = false;
        self.takes_bit.d.next = false;
        self.takes_read.d.next = false;
        self.stores.d.next = false;
        self.sends.d.next = false;
        self.writing.d.next = false;
        self.served.d.next = false;
        self.jump_index.d.next = 0.into();
        self.source.d.next = Source::Nothing;

        if self.beats.q.val() {
            self.cycle.d.next = 0.into();
            match self.stage.q.val() {
                Stage::Idle => {
                    self.jumps.d.next = true;
                    self.jump_index.d.next = 1.into();
                    self.commits.d.next = false;
                    if self.framer.pending.val() {
                        self.stage.d.next = Stage::Header;
                    }
                }
                Stage::Header => {
                    self.shifts_header.d.next = true;
                    self.steps.d.next = true;
                    if self.fields.ends_header.val() {
                        self.stage.d.next = Stage::Judging;
                    }
                }
                Stage::Judging => {
                    self.jumps.d.next = true;
                    self.jump_index.d.next = 7.into();
                    self.exception.d.next = 3.into();
                    self.stage.d.next = Stage::Take;
                    if self.judge.reads.val() {
                        self.stage.d.next = Stage::Size;
                    }
                    // A single value is where the quantity would be.
                    if self.judge.writes_one.val() {
                        self.jump_index.d.next = 4.into();
                    }
                    if !self.is_known.q.val() {
                        self.exception.d.next = 1.into();
                    }
                    if !self.is_known.q.val() || !self.judge.is_well_formed.val() {
                        self.stage.d.next = Stage::Refuse;
                    }
                }
                Stage::Take => {
                    if self.judge.has_bits.val() {
                        self.takes_bit.d.next = true;
                        self.steps.d.next = self.fields.ends_byte.val();
                        self.stage.d.next = Stage::Try;
                    } else {
                        self.takes_byte.d.next = true;
                        self.steps.d.next = true;
                        self.stage.d.next = Stage::TakeLow;
                    }
                }
                Stage::TakeLow => {
                    self.takes_byte.d.next = true;
                    self.steps.d.next = true;
                    self.stage.d.next = Stage::Try;
                }
                Stage::Try => {
                    self.exception.d.next = self.refusal.val();
                    self.writing.d.next = self.commits.q.val();
                    self.stage.d.next = Stage::Next;
                    if self.is_refused.q.val() {
                        self.stage.d.next = Stage::Refuse;
                    }
                }
                Stage::Again => {
                    self.jumps.d.next = true;
                    self.jump_index.d.next = 1.into();
                    self.commits.d.next = true;
                    self.stage.d.next = Stage::Header;
                }
                Stage::Size => {
                    self.jumps.d.next = true;
                    self.jump_index.d.next = 2.into();
                    self.source.d.next = Source::Size;
                    self.stores.d.next = true;
                    self.stage.d.next = Stage::Read;
                }
                Stage::Read => {
                    self.exception.d.next = self.refusal.val();
                    self.takes_read.d.next = true;
                    if self.is_refused.q.val() {
                        self.stage.d.next = Stage::Refuse;
                    } else if self.judge.has_bits.val() {
                        self.stage.d.next = Stage::Gather;
                    } else {
                        self.stage.d.next = Stage::PutHigh;
                    }
                }
                Stage::Gather => {
                    self.steps.d.next = self.fields.begins_byte.val();
                    self.source.d.next = Source::Level;
                    self.stores.d.next = true;
                    self.stage.d.next = Stage::Next;
                }
                Stage::PutHigh => {
                    self.steps.d.next = true;
                    self.source.d.next = Source::High;
                    self.stores.d.next = true;
                    self.stage.d.next = Stage::PutLow;
                }
                Stage::PutLow => {
                    self.steps.d.next = true;
                    self.source.d.next = Source::Low;
                    self.stores.d.next = true;
                    self.stage.d.next = Stage::Next;
                }
                Stage::Next => {
                    self.advances.d.next = true;
                    if self.judge.reads.val() {
                        self.stage.d.next = Stage::Read;
                        if self.fields.is_last.val() {
                            self.stage.d.next = Stage::Reply;
                        }
                    } else if !self.fields.is_last.val() {
                        self.stage.d.next = Stage::Take;
                    } else if self.commits.q.val() {
                        self.stage.d.next = Stage::Echo;
                    } else {
                        self.stage.d.next = Stage::Again;
                    }
                }
                Stage::Refuse => {
                    self.jumps.d.next = true;
                    self.jump_index.d.next = 1.into();
                    self.source.d.next = Source::Function;
                    self.stores.d.next = true;
                    self.stage.d.next = Stage::Explain;
                }
                Stage::Explain => {
                    self.jumps.d.next = true;
                    self.jump_index.d.next = 2.into();
                    self.source.d.next = Source::Code;
                    self.stores.d.next = true;
                    self.stage.d.next = Stage::Reply;
                }
                Stage::Echo => {
                    self.jumps.d.next = true;
                    self.jump_index.d.next = 5.into();
                    self.stage.d.next = Stage::Reply;
                }
                Stage::Reply => {
                    self.marks_end.d.next = true;
                    self.jumps.d.next = true;
                    self.jump_index.d.next = 0.into();
                    self.stage.d.next = Stage::Send;
                    if self.framer.is_broadcast.val() {
                        self.stage.d.next = Stage::Drain;
                    }
                }
                Stage::Send => {
                    self.source.d.next = Source::Byte;
                    if self.transmitter.ready.val() {
                        self.sends.d.next = true;
                        self.steps.d.next = true;
                        if self.fields.ends_answer.val() {
                            self.stage.d.next = Stage::CheckLow;
                        }
                    }
                }
                Stage::CheckLow => {
                    self.source.d.next = Source::Sum;
                    if self.transmitter.ready.val() {
                        self.sends.d.next = true;
                        self.stage.d.next = Stage::CheckHigh;
                    }
                }
                Stage::CheckHigh => {
                    self.source.d.next = Source::Sum;
                    if self.transmitter.ready.val() {
                        self.sends.d.next = true;
                        self.stage.d.next = Stage::Drain;
                    }
                }
                _ => {
                    if self.transmitter.ready.val() {
                        self.served.d.next = true;
                        self.stage.d.next = Stage::Idle;
                    }
                }
            }
        }
        if self.reset.val() {
            self.stage.d.next = Stage::Idle;
        }

        self.tx.next = self.transmitter.tx.val();
        self.address.next = self.fields.address.val();
        self.data.next = self.fields.data.val();
        self.would_write.next = !self.judge.reads.val();
        self.writes.next = self.writing.q.val();
    }
}

design!(ModbusServer: reset, rx, tx, address, data, would_write, writes, read, refusal);
