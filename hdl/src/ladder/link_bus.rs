//! The link bus: leads all cores through the phases of each scan, and carries one slot in a cycle.

use super::{IDLE_SLOTS, LinkBlueprint};
use crate::design::{Design, visit_ports};
use crate::prelude::*;

/// Long enough for the last of four machine numbers to have reached everyone.
const ROLL_CALL_SLOTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum Phase {
    /// Writes 0 to every cell.
    Clear,
    RollCall,
    Wait,
    ReadInputs,
    ShareInputs,
    Execute,
    ShareOutputs,
    Drive,
    Halted,
}

impl Carried for Phase {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState)]
pub enum LinkFault {
    NoFault,
    /// The machines that answered at start-up are not those expected.
    Roster,
    Overrun,
    OutOfRange,
}

impl Carried for LinkFault {}

#[derive(LogicBlock)]
pub struct LinkBus {
    pub clock: ClockIn,
    /// Starts afresh: clears every image, calls the roll, and runs each table once to set it up.
    pub reset: Bus<In, Bit>,
    /// Cycles that pass in this one on top of itself. For simulation, and only between scans, up to
    /// the cycle before the next.
    pub skipped: Bus<In>,
    /// High in reset and during start-up. The first scan is due in the second cycle after it.
    pub starting: Bus<Out, Bit>,
    /// Stays until reset, and no scan follows it.
    pub fault: Bus<Out, LinkFault>,

    // The phases of a scan.
    /// A scan is due. This is the cycle whose inputs it reads. If a scan is still under way, that
    /// is an overrun.
    pub begins: Bus<Out, Bit>,
    /// High for the one cycle after `begins`. The terminals take the inputs of the cycle before.
    pub samples: Bus<Out, Bit>,
    /// High from the end of the inputs' exchange until every core has `finished`.
    pub executes: Bus<Out, Bit>,
    /// High for the last cycle of a scan. The terminals show the outputs from the next cycle on.
    pub drives: Bus<Out, Bit>,
    /// High during start-up and from a fault on. The outputs are off from the next cycle on, even
    /// with `drives`.
    pub stops: Bus<Out, Bit>,

    // One of each for each core, and then for the logic.
    /// Read in the last cycle of the roll call. If one is low, the link halts.
    pub agrees: Vec<Bus<In, Bit>>,
    /// Read while `executes`. Must stay high until all are.
    pub finished: Vec<Bus<In, Bit>>,
    /// Read with `drives`. If one is high, the link halts and that scan's outputs are never shown.
    pub failed: Vec<Bus<In, Bit>>,

    // The slots, one in each cycle.
    /// High during the roll call, whose words are not stored.
    pub calls: Bus<Out, Bit>,
    /// High while inputs or outputs are exchanged.
    pub exchanges: Bus<Out, Bit>,
    /// Valid with `calls` or `exchanges`. Whoever owns it offers its word in the next cycle.
    pub slot: Bus<Out>,
    /// Each must be 0 but in its turn, as the bus is their OR.
    pub offers: Vec<Bus<In>>,
    /// The word, one cycle after its offer and two after its `slot`.
    pub data: Bus<Out>,
    /// `data` goes to every image in this cycle.
    pub stores: Bus<Out, Bit>,
    /// The cell that takes it, which has the number of its slot. Valid only with `stores`.
    pub address: Bus<Out>,

    last_cell: Constant<Word>,
    last_call: Constant<Word>,
    last_input: Constant<Word>,
    first_output: Constant<Word>,
    last_slot: Constant<Word>,
    last_age: Constant<Word>,
    phase: Register<Phase>,
    turn: Register,
    word: Register,
    stored: Delay<Bit>,
    stored_at: Delay,
    has_begun: Register<Bit>,
    had_begun: Register<Bit>,
    /// Counts from the cycle after a scan was due.
    age: Register,
    passed: Bus<Local>,
    due: Register<Bit>,
    all_agree: Bus<Local, Bit>,
    all_finished: Bus<Local, Bit>,
    any_failed: Bus<Local, Bit>,
    cause: Register<LinkFault>,
}

impl LinkBus {
    pub fn new(link: &LinkBlueprint, offers: usize) -> Self {
        let (cores, address, width) = (link.cores.len(), link.address_bits(), link.data_bits());
        let workers = cores + usize::from(link.logic.is_some());
        let (inputs, count) = (link.inputs.len(), bits_for(link.period));
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            skipped: Bus::new(count),
            starting: Bus::default(),
            fault: Bus::default(),
            begins: Bus::default(),
            samples: Bus::default(),
            executes: Bus::default(),
            drives: Bus::default(),
            stops: Bus::default(),
            agrees: several(workers, Bus::default),
            finished: several(workers, Bus::default),
            failed: several(workers, Bus::default),
            calls: Bus::default(),
            exchanges: Bus::default(),
            slot: Bus::new(address),
            offers: several(offers, || Bus::new(width)),
            data: Bus::new(width),
            stores: Bus::default(),
            address: Bus::new(address),
            last_cell: constant((1 << address) - 1),
            last_call: constant(ROLL_CALL_SLOTS - 1),
            last_input: constant(inputs - 1),
            first_output: constant(inputs),
            last_slot: constant(link.slots() + IDLE_SLOTS - 1),
            last_age: constant(link.period - 2),
            phase: Register::default(),
            turn: Register::new(address),
            word: Register::new(width),
            stored: Delay::by(2),
            stored_at: Delay::new(address, 2),
            has_begun: Register::default(),
            had_begun: Register::default(),
            age: Register::new(count),
            passed: Bus::new(count),
            due: Register::default(),
            all_agree: Bus::default(),
            all_finished: Bus::default(),
            any_failed: Bus::default(),
            cause: Register::default(),
        }
    }
}

impl Logic for LinkBus {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, has_begun, cause);
        clock!(self, clock, turn, word, stored, stored_at, had_begun, age, due);
        self.all_agree.next = true;
        self.all_finished.next = true;
        self.any_failed.next = false;
        for c in 0..self.finished.len() {
            self.all_agree.next = self.all_agree.val() && self.agrees[c].val();
            self.all_finished.next = self.all_finished.val() && self.finished[c].val();
            self.any_failed.next = self.any_failed.val() || self.failed[c].val();
        }
        self.had_begun.d.next = self.has_begun.q.val();
        self.passed.next = self.age.q.val() + self.skipped.val();
        self.age.d.next = self.passed.val() + 1;
        if self.due.q.val() || !self.had_begun.q.val() {
            self.age.d.next = 0.into();
        }
        self.due.d.next = self.has_begun.q.val()
            && !self.reset.val()
            && (!self.had_begun.q.val() || (self.passed.val() == self.last_age.val()));

        self.turn.d.next = self.turn.q.val() + 1;
        match self.phase.q.val() {
            Phase::Clear => {
                if self.turn.q.val() == self.last_cell.val() {
                    self.phase.d.next = Phase::RollCall;
                }
            }
            // The first run of each table sets its constants and its initial values.
            Phase::RollCall => {
                if self.turn.q.val() == self.last_call.val() {
                    self.phase.d.next = Phase::Execute;
                    if !self.all_agree.val() {
                        self.cause.d.next = LinkFault::Roster;
                        self.phase.d.next = Phase::Halted;
                    }
                }
            }
            Phase::Wait => {
                if self.due.q.val() {
                    self.phase.d.next = Phase::ReadInputs;
                }
            }
            Phase::ReadInputs => {
                self.turn.d.next = 0.into();
                self.phase.d.next = Phase::ShareInputs;
            }
            Phase::ShareInputs => {
                if self.turn.q.val() == self.last_input.val() {
                    self.phase.d.next = Phase::Execute;
                }
            }
            Phase::Execute => {
                self.turn.d.next = self.first_output.val();
                if self.all_finished.val() {
                    self.phase.d.next = Phase::ShareOutputs;
                }
            }
            Phase::ShareOutputs => {
                if self.turn.q.val() == self.last_slot.val() {
                    self.phase.d.next = Phase::Drive;
                }
            }
            Phase::Drive => {
                self.has_begun.d.next = true;
                self.phase.d.next = Phase::Wait;
                if self.any_failed.val() {
                    self.cause.d.next = LinkFault::OutOfRange;
                    self.phase.d.next = Phase::Halted;
                }
            }
            Phase::Halted => {}
        }
        if self.due.q.val()
            && (self.phase.q.val() != Phase::Wait)
            && (self.phase.q.val() != Phase::Halted)
        {
            self.cause.d.next = LinkFault::Overrun;
            self.phase.d.next = Phase::Halted;
        }
        if self.reset.val() {
            self.phase.d.next = Phase::Clear;
            self.turn.d.next = 0.into();
            self.has_begun.d.next = false;
            self.cause.d.next = LinkFault::NoFault;
        }

        self.word.d.next = 0.into();
        for o in 0..self.offers.len() {
            self.word.d.next = self.word.d.val() | self.offers[o].val();
        }
        self.exchanges.next = (self.phase.q.val() == Phase::ShareInputs)
            || (self.phase.q.val() == Phase::ShareOutputs);
        self.stored.d.next = self.exchanges.val() || (self.phase.q.val() == Phase::Clear);
        self.stored_at.d.next = self.turn.q.val();

        self.starting.next = !self.has_begun.q.val();
        self.fault.next = self.cause.q.val();
        self.begins.next = self.due.q.val();
        self.samples.next = self.phase.q.val() == Phase::ReadInputs;
        self.executes.next = self.phase.q.val() == Phase::Execute;
        self.drives.next = self.phase.q.val() == Phase::Drive;
        self.stops.next = !self.has_begun.q.val()
            || (self.phase.q.val() == Phase::Halted)
            || (self.drives.val() && (self.any_failed.val() || self.due.q.val()));
        self.calls.next = self.phase.q.val() == Phase::RollCall;
        self.slot.next = self.turn.q.val();
        self.data.next = self.word.q.val();
        self.stores.next = self.stored.q.val();
        self.address.next = self.stored_at.q.val();
    }
}

impl Design for LinkBus {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        visit_ports!(self, visit: reset, skipped, starting, fault, begins, samples, executes, drives, stops);
        visit_ports!(self, visit: agrees, finished, failed, calls, exchanges, slot, offers, data, stores, address);
    }

    fn highlights(&self) -> Vec<String> {
        vec!["phase".into(), "slot".into(), "data".into()]
    }
}
