//! Sends each fact that the engine reports where its route says, and checks it on the way.

use super::routes::RouteWord;
use super::{ControllerSizes, NumericSignal, Route, RouteKind};
use crate::prelude::*;
use crate::rules::Fault;
use crate::rules::tables::ROUTE_TABLE;

/// Always ready: the engine reports at most every other cycle. Digits count cycles from the beat.
#[derive(LogicBlock)]
pub struct Router {
    pub clock: ClockIn,
    /// Forgets the fault.
    pub clear: Bus<In, Bit>,

    pub result_valid: Bus<In, Bit>,
    pub result_end: Bus<In, Bit>,
    pub result_route: Bus<In>,
    pub result_values: Vec<Bus<In>>,
    pub engine_fault: Bus<In, Fault>,
    pub engine_fault_step: Bus<In>,
    pub table_full3: Bus<In, Bit>,

    // At most one of these is high, and the rest below describe its fact.
    /// To an on/off signal.
    pub to_line2: Bus<Out, Bit>,
    pub to_table2: Bus<Out, Bit>,
    pub to_memory2: Bus<Out, Bit>,
    pub route2: Bus<Out>,
    pub kind2: Bus<Out, RouteKind>,
    pub number2: Bus<Out>,
    pub any2: Bus<Out, Bit>,
    pub descending2: Bus<Out, Bit>,
    pub compared2: Vec<Bus<Out, Bit>>,
    pub values2: Vec<Bus<Out>>,

    /// The decision has ended, and `fault` is final.
    pub ended4: Bus<Out, Bit>,
    pub faulted: Bus<Out, Bit>,
    pub fault: Bus<Out, Fault>,
    pub fault_step: Bus<Out>,

    // The host's way to the tables: see [`ProgramTable`].
    pub access: Bus<In>,
    pub load_data: Bus<In>,
    pub read_back: Bus<Out>,

    line_numbers: Vec<Constant<Word>>,
    /// For each numeric signal: the bits that it does not carry, and what they are for a negative
    /// value.
    upper_bits: Vec<Constant<Word>>,
    negative_bits: Vec<Constant<Word>>,
    routes: ProgramTable<RouteWord>,
    valid1: Register<Bit>,
    route1: Register,
    new_route1: Bus<Local, Bit>,
    line2: Register<Bit>,
    table2: Register<Bit>,
    memory2: Register<Bit>,
    stray3: Delay<Bit>,
    relation2: Register,
    sort2: Register<RouteKind>,
    setting2: Register,
    either2: Register<Bit>,
    downwards2: Register<Bit>,
    columns2: Vec<Register<Bit>>,
    row2: Vec<Delay>,
    /// How many facts of this route came before.
    earlier2: Register,
    route3: Register,
    memory_full3: Register<Bit>,
    outside3: Vec<Register<Bit>>,
    end1: Register<Bit>,
    end4: Delay<Bit>,
    has_fault: Register<Bit>,
    first_fault: Register<Fault>,
    first_fault_step: Register,
}

impl Router {
    pub fn new(sizes: &ControllerSizes, routes: &[Route]) -> Self {
        let (engine, route, number) = (&sizes.engine, sizes.route_bits(), sizes.number_bits());
        let upper = |signal: &NumericSignal| {
            (1 << engine.value_bits) - (1 << (signal.bits - usize::from(signal.signed)))
        };
        let each_output = |make: &dyn Fn(&NumericSignal) -> usize| {
            sizes.numeric_outputs.iter().map(|signal| constant(make(signal))).collect()
        };
        Self {
            clock: Bus::default(),
            access: Bus::new(access::BITS),
            load_data: Bus::new(COLUMN_BITS),
            read_back: Bus::new(COLUMN_BITS),
            clear: Bus::default(),
            result_valid: Bus::default(),
            result_end: Bus::default(),
            result_route: Bus::new(route),
            result_values: engine.values(engine.arity),
            engine_fault: Bus::default(),
            engine_fault_step: Bus::new(engine.instruction_bits()),
            table_full3: Bus::default(),
            to_line2: Bus::default(),
            to_table2: Bus::default(),
            to_memory2: Bus::default(),
            route2: Bus::new(route),
            kind2: Bus::default(),
            number2: Bus::new(number),
            any2: Bus::default(),
            descending2: Bus::default(),
            compared2: several(sizes.command_arity, Bus::default),
            values2: engine.values(engine.arity),
            ended4: Bus::default(),
            faulted: Bus::default(),
            fault: Bus::default(),
            fault_step: Bus::new(engine.target_bits()),
            line_numbers: (0..sizes.numeric_outputs.len()).map(constant).collect(),
            upper_bits: each_output(&upper),
            negative_bits: each_output(&|signal| if signal.signed { upper(signal) } else { 0 }),
            routes: ProgramTable::new(ROUTE_TABLE, route, RouteWord::new(sizes), routes),
            valid1: Register::default(),
            route1: Register::new(route),
            new_route1: Bus::default(),
            line2: Register::default(),
            table2: Register::default(),
            memory2: Register::default(),
            stray3: Delay::by(2),
            relation2: Register::new(route),
            sort2: Register::default(),
            setting2: Register::new(number),
            either2: Register::default(),
            downwards2: Register::default(),
            columns2: several(sizes.command_arity, Register::default),
            row2: several(engine.arity, || Delay::new(engine.value_bits, 2)),
            earlier2: Register::new(number),
            route3: Register::new(route),
            memory_full3: Register::default(),
            outside3: several(sizes.numeric_outputs.len(), Register::default),
            end1: Register::default(),
            end4: Delay::by(3),
            has_fault: Register::default(),
            first_fault: Register::default(),
            first_fault_step: Register::new(engine.target_bits()),
        }
    }
}

impl Logic for Router {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, relation2, earlier2, has_fault, first_fault, first_fault_step);
        clock!(self, clock, routes, valid1, route1, line2, table2, memory2, stray3, sort2);
        clock!(self, clock, setting2, either2, downwards2, route3, memory_full3, end1, end4);

        self.routes.access.next = self.access.val();
        self.routes.load_data.next = self.load_data.val();
        self.read_back.next = self.routes.read_back.val();
        self.routes.enable.next = true;
        self.routes.address.next = self.result_route.val();
        self.valid1.d.next = self.result_valid.val() && !self.result_end.val() && !self.clear.val();
        self.end1.d.next = self.result_valid.val() && self.result_end.val() && !self.clear.val();
        self.route1.d.next = self.result_route.val();
        for c in 0..self.row2.len() {
            self.row2[c].clock.next = self.clock.val();
            self.row2[c].d.next = self.result_values[c].val();
            self.values2[c].next = self.row2[c].q.val();
        }

        self.line2.d.next = false;
        self.table2.d.next = false;
        self.memory2.d.next = false;
        self.stray3.d.next = false;
        match self.routes.word.kind.val() {
            RouteKind::Stray => self.stray3.d.next = self.valid1.q.val(),
            RouteKind::Off => self.line2.d.next = self.valid1.q.val(),
            RouteKind::On => self.line2.d.next = self.valid1.q.val(),
            RouteKind::Remembered => self.memory2.d.next = self.valid1.q.val(),
            _ => self.table2.d.next = self.valid1.q.val(),
        }
        self.new_route1.next = self.route1.q.val() != self.relation2.q.val();
        if self.valid1.q.val() {
            self.relation2.d.next = self.route1.q.val();
        }
        if self.clear.val() || (self.valid1.q.val() && self.new_route1.val()) {
            self.earlier2.d.next = 0.into();
        } else if self.memory2.q.val() {
            self.earlier2.d.next = self.earlier2.q.val() + 1;
        }
        self.sort2.d.next = self.routes.word.kind.val();
        self.setting2.d.next = self.routes.word.number.val();
        self.either2.d.next = self.routes.word.any.val();
        self.downwards2.d.next = self.routes.word.descending.val();
        for c in 0..self.columns2.len() {
            self.columns2[c].clock.next = self.clock.val();
            self.columns2[c].d.next = self.routes.word.compared[c].val();
            self.compared2[c].next = self.columns2[c].q.val();
        }
        self.end4.d.next = self.end1.q.val();

        self.to_line2.next = self.line2.q.val();
        self.to_table2.next = self.table2.q.val();
        self.to_memory2.next = self.memory2.q.val();
        self.route2.next = self.relation2.q.val();
        self.kind2.next = self.sort2.q.val();
        self.number2.next = self.setting2.q.val();
        self.any2.next = self.either2.q.val();
        self.descending2.next = self.downwards2.q.val();
        self.route3.d.next = self.relation2.q.val();
        self.memory_full3.d.next =
            self.memory2.q.val() && (self.earlier2.q.val() == self.setting2.q.val());
        for l in 0..self.outside3.len() {
            self.outside3[l].clock.next = self.clock.val();
            self.outside3[l].d.next = false;
            for c in 0..self.columns2.len() {
                if (self.row2[c].q.val() & self.upper_bits[l].val()).any()
                    && ((self.row2[c].q.val() & self.upper_bits[l].val())
                        != self.negative_bits[l].val())
                {
                    self.outside3[l].d.next = self.table2.q.val()
                        && (self.sort2.q.val() == RouteKind::Numeric)
                        && (self.setting2.q.val() == self.line_numbers[l].val());
                }
            }
        }

        if self.clear.val() {
            self.has_fault.d.next = false;
            self.first_fault.d.next = Fault::None;
        } else if !self.has_fault.q.val() {
            self.has_fault.d.next = true;
            self.first_fault_step.d.next = self.route3.q.val();
            if self.stray3.q.val() {
                self.first_fault.d.next = Fault::NoLine;
            } else if self.memory_full3.q.val() {
                self.first_fault.d.next = Fault::MemoryFull;
            } else if self.table_full3.val() {
                self.first_fault.d.next = Fault::CommandsFull;
            } else if self.end1.q.val() && (self.engine_fault.val() != Fault::None) {
                self.first_fault.d.next = self.engine_fault.val();
                self.first_fault_step.d.next = self.engine_fault_step.val();
            } else {
                self.has_fault.d.next = false;
            }
            for l in 0..self.outside3.len() {
                if self.outside3[l].q.val() {
                    self.has_fault.d.next = true;
                    self.first_fault.d.next = Fault::OutOfLine;
                    self.first_fault_step.d.next = self.route3.q.val();
                }
            }
        }
        self.ended4.next = self.end4.q.val();
        self.faulted.next = self.has_fault.q.val();
        self.fault.next = self.first_fault.q.val();
        self.fault_step.next = self.first_fault_step.q.val();
    }
}
