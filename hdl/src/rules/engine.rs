//! The rule engine: scheduler, matcher, join units and writer.

use super::dispatcher::Dispatcher;
use super::join::JoinUnit;
use super::matcher::Matcher;
use super::phases::Phases;
use super::scheduler::Scheduler;
use super::writer::Writer;
use super::{Fault, Image, Sizes};
use crate::design::{Design, visit_ports};
use crate::prelude::*;

/// Makes one decision after another. On each stream a beat moves in a cycle in which valid and
/// ready are both high.
#[derive(LogicBlock)]
pub struct RuleEngine {
    pub clock: ClockIn,
    /// Abandons the decision, and empties the tables. Needed once after power-on.
    pub reset: Bus<In, Bit>,

    // The stream of input facts.
    /// The three fields below hold a beat.
    pub fact_valid: Bus<In, Bit>,
    /// High only while `loading`. It does not wait for `fact_valid`.
    pub fact_ready: Bus<Out, Bit>,
    /// This beat holds no fact: it ends the input facts. The sweeps go on, or start at the address
    /// in `fact_relation` if that is not 0.
    pub fact_end: Bus<In, Bit>,
    /// The number that the compiler gave to an input relation. Any other makes results meaningless.
    pub fact_relation: Bus<In>,
    /// Two's complement; those that the relation lacks are ignored. A duplicate is dropped.
    pub fact_values: Vec<Bus<In>>,

    // How far the decision has come.
    /// High from the moment that the engine wants facts until their end beat.
    pub loading: Bus<Out, Bit>,
    /// High from the end of the input facts until all conclusions are stored, or a fault.
    pub deciding: Bus<Out, Bit>,

    // The stream of results. No result follows a fault, and no fault follows `Settle`.
    /// Stays high until the beat is taken. Facts come at most every other cycle.
    pub result_valid: Bus<Out, Bit>,
    /// May stay low for any time. The next decision waits until the end beat is taken.
    pub result_ready: Bus<In, Bit>,
    /// This beat holds no fact: it ends the decision, and `fault` says how.
    pub result_end: Bus<Out, Bit>,
    /// The `target` of the sweep that reports the fact. Void in the end beat.
    pub result_relation: Bus<Out>,
    /// Two's complement. Void in the end beat, and past the relation's own columns.
    pub result_values: Vec<Bus<Out>>,
    /// The first fault of the decision. It is final in the end beat, and is cleared with the tables.
    pub fault: Bus<Out, Fault>,
    /// The join instruction that caused it. Void while there is no fault.
    pub fault_step: Bus<Out>,

    // For reports. Synthesis drops what nothing reads.
    /// For the matcher, each join unit and the writer: whether it works in this cycle.
    pub working: Vec<Bus<Out, Bit>>,
    /// The join instruction that each works for. Void unless it is `working`.
    pub working_steps: Vec<Bus<Out>>,
    /// The next free address among the rows and among the facts.
    pub next_free: Vec<Bus<Out>>,

    // The host's way to the tables. Without a host, both inputs are 0.
    /// Laid out as [`access`] says. A table that it selects gives void words, so hold `reset`
    /// meanwhile.
    pub access: Bus<In>,
    /// The column to write, in the cycle in which `access` writes.
    pub load_data: Bus<In>,
    /// The selected column, two cycles after its address. It is 0 while no table is selected.
    pub read_back: Bus<Out>,

    phases: Phases,
    scheduler: Scheduler,
    matcher: Matcher,
    dispatcher: Dispatcher,
    units: Vec<JoinUnit>,
    writer: Writer,
    /// The result on offer was taken in the last cycle. Keeps `result_ready` off the long paths.
    result_taken: Register<Bit>,
    busy: Bus<Local, Bit>,
    out_of_range: Register<Bit>,
    computing_step: Register,
    faulted: Register<Bit>,
    first_fault: Register<Fault>,
    first_fault_step: Register,
}

impl RuleEngine {
    pub fn new(sizes: &Sizes, image: &Image) -> Self {
        Self {
            clock: Bus::default(),
            access: Bus::new(access::BITS),
            load_data: Bus::new(COLUMN_BITS),
            read_back: Bus::new(COLUMN_BITS),
            reset: Bus::default(),
            fact_valid: Bus::default(),
            fact_ready: Bus::default(),
            fact_end: Bus::default(),
            fact_relation: Bus::new(sizes.target_bits()),
            fact_values: sizes.values(sizes.arity),
            loading: Bus::default(),
            deciding: Bus::default(),
            result_valid: Bus::default(),
            result_ready: Bus::default(),
            result_end: Bus::default(),
            result_relation: Bus::new(sizes.target_bits()),
            result_values: sizes.values(sizes.arity),
            fault: Bus::default(),
            fault_step: Bus::new(sizes.instruction_bits()),
            working: several(sizes.join_units + 2, Bus::default),
            working_steps: several(sizes.join_units + 2, || Bus::new(sizes.instruction_bits())),
            next_free: vec![Bus::new(sizes.row_bits()), Bus::new(sizes.fact_bits())],
            phases: Phases::new(sizes),
            scheduler: Scheduler::new(sizes, &image.sweeps),
            matcher: Matcher::new(sizes),
            dispatcher: Dispatcher::new(sizes),
            units: (0..sizes.join_units)
                .map(|unit| JoinUnit::new(sizes, unit, &image.instructions))
                .collect(),
            writer: Writer::new(sizes),
            result_taken: Register::default(),
            busy: Bus::default(),
            out_of_range: Register::default(),
            computing_step: Register::new(sizes.instruction_bits()),
            faulted: Register::default(),
            first_fault: Register::default(),
            first_fault_step: Register::new(sizes.instruction_bits()),
        }
    }
}

impl Logic for RuleEngine {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, faulted, first_fault, first_fault_step);
        clock!(self, clock, phases, scheduler, matcher, dispatcher, writer);
        clock!(self, clock, result_taken, out_of_range, computing_step);

        self.scheduler.access.next = self.access.val();
        self.scheduler.load_data.next = self.load_data.val();
        self.read_back.next = self.scheduler.read_back.val();
        self.phases.reset.next = self.reset.val();
        self.phases.loaded.next = self.scheduler.loaded.val();
        self.phases.asked.next = self.scheduler.asked.val();
        self.phases.decided.next = self.scheduler.decided.val();
        self.phases.reported.next = self.scheduler.reported.val();
        self.scheduler.flush.next = self.phases.flush.val();
        self.scheduler.loading.next = self.phases.loading.val();
        self.scheduler.fact_valid.next = self.fact_valid.val();
        self.scheduler.fact_end.next = self.fact_end.val();
        self.scheduler.fact_relation.next = self.fact_relation.val();
        self.fact_ready.next = self.scheduler.fact_ready.val();
        self.loading.next = self.phases.loading.val();
        self.deciding.next = self.phases.deciding.val();

        self.matcher.flush.next = self.phases.flush.val();
        self.matcher.scan_valid.next = self.scheduler.scan_valid.val();
        self.scheduler.scan_ready.next = self.matcher.scan_ready.val();
        self.matcher.scan_op.next = self.scheduler.scan_op.val();
        self.matcher.scan_tail.next = self.scheduler.scan_tail.val();
        self.matcher.scan_target.next = self.scheduler.scan_target.val();
        self.matcher.last_old.next = self.scheduler.last_old.val();
        self.matcher.first_unseen.next = self.scheduler.first_unseen.val();

        self.writer.clear.next = self.phases.clearing.val();
        self.writer.clear_address.next = self.phases.clear_address.val();
        self.scheduler.write_list_enable.next = self.writer.write_list_enable.val();
        self.scheduler.write_list.next = self.writer.write_list.val();
        self.scheduler.write_fact.next = self.writer.write_fact.val();
        self.matcher.write_enable.next = self.writer.write_list_enable.val();
        self.matcher.write_fact.next = self.writer.write_fact.val();
        self.matcher.write_link.next = self.writer.write_fact_link.val();
        for c in 0..self.fact_values.len() {
            self.scheduler.fact_values[c].next = self.fact_values[c].val();
            self.matcher.scan_fixed[c].next = self.scheduler.scan_fixed[c].val();
            self.matcher.scan_constants[c].next = self.scheduler.scan_constants[c].val();
            self.matcher.write_values[c].next = self.writer.write_values[c].val();
            self.dispatcher.match_values[c].next = self.matcher.match_values[c].val();
            self.result_values[c].next = self.matcher.match_values[c].val();
        }

        self.dispatcher.flush.next = self.phases.flush.val();
        self.dispatcher.match_valid.next =
            self.matcher.match_valid.val() && !self.matcher.match_is_result.val();
        self.dispatcher.match_step.next = self.matcher.match_target.val();
        if self.matcher.match_is_result.val() {
            self.matcher.match_ready.next = self.result_taken.q.val();
        } else {
            self.matcher.match_ready.next = self.dispatcher.match_ready.val();
        }

        self.busy.next =
            self.matcher.busy.val() || self.dispatcher.busy.val() || self.writer.busy.val();
        self.out_of_range.d.next = false;
        self.computing_step.d.next = self.units[0].step6.val();
        for u in 0..self.units.len() {
            self.units[u].clock.next = self.clock.val();
            self.units[u].access.next = self.access.val();
            self.units[u].load_data.next = self.load_data.val();
            self.read_back.next = self.read_back.val() | self.units[u].read_back.val();
            self.units[u].flush.next = self.phases.flush.val();
            self.units[u].start.next = self.dispatcher.start[u].val();
            self.units[u].start_step.next = self.dispatcher.start_step[u].val();
            self.dispatcher.vacant[u].next = self.units[u].vacant.val();
            if self.units[u].busy.val() {
                self.busy.next = true;
            }
            if self.units[u].out_of_range6.val() {
                self.out_of_range.d.next = true;
                self.computing_step.d.next = self.units[u].step6.val();
            }

            self.writer.claims3[u].next = self.units[u].claims3.val();
            self.writer.buckets4[u].next = self.units[u].bucket4.val();
            self.writer.steps6[u].next = self.units[u].step6.val();
            self.writer.heads6[u].next = self.units[u].head6.val();
            self.writer.lists6[u].next = self.units[u].list6.val();
            self.writer.would_store7[u].next = self.units[u].would_store7.val();
            self.units[u].may_store7.next = self.writer.may_store7[u].val();
            self.units[u].write_bucket_enable.next = self.writer.write_bucket_enable.val();
            self.units[u].write_bucket.next = self.writer.write_bucket.val();
            self.units[u].write_row_enable.next = self.writer.write_row_enable.val();
            self.units[u].write_row.next = self.writer.write_row.val();
            self.units[u].write_link.next = self.writer.write_link.val();
            for c in 0..self.fact_values.len() {
                self.units[u].start_values[c].next = self.dispatcher.start_values[u][c].val();
                self.writer.operands6[u][c].next = self.units[u].operands6[c].val();
                self.units[u].write_values[c].next = self.writer.write_values[c].val();
            }
        }

        self.phases.engine_busy.next = self.busy.val();
        self.scheduler.engine_busy.next = self.busy.val();

        self.result_valid.next = self.phases.ending.val()
            || (self.matcher.match_valid.val()
                && self.matcher.match_is_result.val()
                && !self.phases.flush.val()
                && !self.result_taken.q.val());
        self.result_taken.d.next = self.result_valid.val() && self.result_ready.val();
        self.result_end.next = self.phases.ending.val();
        self.result_relation.next = self.matcher.match_target.val();
        self.phases.end_taken.next = self.result_ready.val();

        if self.phases.clearing.val() {
            self.faulted.d.next = false;
            self.first_fault.d.next = Fault::None;
        } else if !self.faulted.q.val() {
            self.faulted.d.next = true;
            self.first_fault_step.d.next = self.writer.latest_step.val();
            if self.writer.rows_full.val() {
                self.first_fault.d.next = Fault::RowsFull;
            } else if self.writer.facts_full.val() {
                self.first_fault.d.next = Fault::FactsFull;
            } else if self.out_of_range.q.val() {
                self.first_fault.d.next = Fault::OutOfRange;
                self.first_fault_step.d.next = self.computing_step.q.val();
            } else if self.scheduler.unsettled.val() {
                self.first_fault.d.next = Fault::Unsettled;
            } else {
                self.faulted.d.next = false;
            }
        }
        self.phases.abort.next = self.faulted.q.val();
        self.scheduler.abort.next = self.faulted.q.val();
        self.fault.next = self.first_fault.q.val();
        self.fault_step.next = self.first_fault_step.q.val();

        self.working[0].next = self.matcher.working.val();
        self.working_steps[0].next = self.matcher.working_step.val();
        for u in 0..self.units.len() {
            self.working[u + 1].next = self.units[u].running6.val();
            self.working_steps[u + 1].next = self.units[u].step6.val();
        }
        for last in (self.working.len() - 1)..self.working.len() {
            self.working[last].next = self.writer.busy.val();
            self.working_steps[last].next = self.writer.latest_step.val();
        }
        self.next_free[0].next = self.writer.write_row.val();
        self.next_free[1].next = self.writer.write_fact.val();
    }
}

impl Design for RuleEngine {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        visit_ports!(self, visit: reset, fact_valid, fact_ready, fact_end, fact_relation, fact_values);
        visit_ports!(self, visit: loading, deciding, result_valid, result_ready, result_end, result_relation);
        visit_ports!(self, visit: result_values, fault, fault_step, working, working_steps, next_free);
        visit_ports!(self, visit: access, load_data, read_back);
    }

    fn highlights(&self) -> Vec<String> {
        let each =
            |path: &'static str| (0..self.fact_values.len()).map(move |c| format!("{path}_{c}"));
        let named = |paths: &[&str]| paths.iter().map(|path| path.to_string()).collect::<Vec<_>>();
        let unit = |u| ["running6", "step6", "flow.op6"].map(|name| format!("units_{u}.{name}"));
        (named(&["clock", "phases.phase", "fault", "fact_valid", "fact_relation"]).into_iter())
            .chain(each("fact_values"))
            .chain(named(&["scheduler.op", "matcher.match_valid", "matcher.match_target"]))
            .chain((0..self.units.len()).flat_map(unit))
            .chain(named(&["writer.write_row_enable", "writer.write_row"]))
            .chain(each("writer.write_values"))
            .chain(named(&["result_valid", "result_end", "result_relation"]))
            .chain(each("result_values"))
            .collect()
    }
}
