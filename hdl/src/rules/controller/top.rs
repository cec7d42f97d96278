//! The parts of the rule controller, wired together.

use super::chooser::Chooser;
use super::conductor::Conductor;
use super::feeder::Feeder;
use super::memory::Memory;
use super::router::Router;
use super::routes::RouteWord;
use super::sender::Sender;
use super::watcher::Watcher;
use super::{ControllerSizes, MakeProcedure, Route, RouteKind};
use crate::design::{Design, visit_ports};
use crate::prelude::*;
use crate::rules::tables::ROUTE_TABLE;
use crate::rules::{Fault, Image, RuleEngine};

/// All that a rule controller is made from.
#[derive(Clone, Debug)]
pub struct ControllerBlueprint {
    pub sizes: ControllerSizes,
    pub image: Image,
    pub routes: Vec<Route>,
    pub procedures: Vec<MakeProcedure>,
}

impl ControllerBlueprint {
    pub fn tables(&self) -> Vec<TableImage> {
        let routes = TableImage {
            number: ROUTE_TABLE,
            words: RouteWord::new(&self.sizes).image(&self.routes),
        };
        [vec![routes], self.image.tables(&self.sizes.engine)].concat()
    }
}

impl ControllerSizes {
    /// How many iCE40 block RAMs the tables take.
    pub fn block_rams(&self) -> usize {
        let table = |used: usize, row: Vec<usize>, bits: usize| {
            if used == 0 { 0 } else { block_rams(row.iter().sum(), 1 << bits) }
        };
        self.engine.block_rams()
            + block_rams(RouteWord::new(self).width(), 1 << self.route_bits())
            + table(self.commands, self.command_row(), self.command_bits())
            + table(self.memory, self.memory_row(), self.memory_bits() + 1)
    }
}

#[derive(LogicBlock)]
pub struct RuleController {
    pub clock: ClockIn,
    /// Turns the outputs off, and forgets triggers and memory. Needed for four cycles after power-on.
    pub reset: Bus<In, Bit>,

    // The signals.
    /// In the order of [`ControllerSizes`]. They may change at any time. A decision sees them as they
    /// were when its trigger rose.
    pub inputs: Vec<Bus<In>>,
    /// These change together, and only after a decision that has ended without a fault.
    pub on_off: Vec<Bus<Out, Bit>>,
    /// Each value of a command in turn, from `hold` cycles before its strobe until the next value.
    pub numeric: Vec<Bus<Out>>,
    /// One for each numeric output, high for `hold` cycles for each value. At most one is high.
    pub strobes: Vec<Bus<Out, Bit>>,
    /// Holds `finished` back while something else passes the commands on. It must be high from the
    /// cycle after `commits`.
    pub outputs_busy: Bus<In, Bit>,

    // How far the decision has come.
    /// A trigger would be served at once.
    pub ready: Bus<Out, Bit>,
    /// Nothing will happen until an input changes.
    pub idle: Bus<Out, Bit>,
    /// High for one cycle, as a decision starts.
    pub started: Bus<Out, Bit>,
    /// The rule group that decides. Valid only with `started`.
    pub group: Bus<Out>,
    /// High for one cycle: `on_off` changes at the next edge. A decision with a fault has none.
    pub commits: Bus<Out, Bit>,
    /// High for one cycle: the last command is out, or `fault` says why there is none.
    pub finished: Bus<Out, Bit>,
    /// Holds from `finished` until the next decision starts.
    pub fault: Bus<Out, Fault>,
    /// With `fault`: the join instruction that caused it, or the route, as [`Fault`] says.
    pub fault_step: Bus<Out>,
    /// For each rule group, the triggers that found the queue full since reset. Stops at 65,535.
    pub overruns: Vec<Bus<Out>>,

    // The host's view of the memory.
    /// A row from `memory_used` on shows stale values. Ignored if there is no memory.
    pub shown_row: Bus<In>,
    /// The route and the values of that fact, two cycles later. Void while the facts go back to the
    /// engine.
    pub remembered: Vec<Bus<Out>>,

    // For reports.
    /// As the engine's, with one more for the chooser.
    pub working: Vec<Bus<Out, Bit>>,
    /// The join instruction that each works for. Void unless it is `working`.
    pub working_steps: Vec<Bus<Out>>,
    /// The engine's next free address among the rows and among the facts.
    pub next_free: Vec<Bus<Out>>,
    /// The rows that the command table holds in this cycle.
    pub commands_used: Bus<Out>,
    /// The facts that are remembered. Changes in the cycle after `commits`.
    pub memory_used: Bus<Out>,
    /// A bit for each place of the trigger queue that is taken, from bit 0 up.
    pub queue_used: Bus<Out>,

    // The host's way to the tables. Without a host, both inputs are 0.
    /// Laid out as [`access`] says. A table that it selects gives void words, so hold `reset`
    /// meanwhile.
    pub access: Bus<In>,
    /// The column to write, in the cycle in which `access` writes.
    pub load_data: Bus<In>,
    /// The selected column, two cycles after its address. It is 0 while no table is selected.
    pub read_back: Bus<Out>,

    entry_bits: Constant<Word>,
    watcher: Watcher,
    /// The conductor. The field keeps the name that it has in Verilog and in waveforms.
    sequencer: Conductor,
    feeder: Feeder,
    /// One or none of each.
    memory: Vec<Memory>,
    chooser: Vec<Chooser>,
    /// Whether the beat is an end, its relation, and its values.
    facts: SkidBuffer,
    engine: RuleEngine,
    router: Router,
    sender: Sender,
    candidates_route: Register,
    choice_made: Bus<Local, Bit>,
    _memory_fields: usize,
}

impl RuleController {
    pub fn new(
        ControllerBlueprint { sizes, image, routes, procedures }: &ControllerBlueprint,
    ) -> Self {
        let (engine, watcher) = (RuleEngine::new(&sizes.engine, image), Watcher::new(sizes));
        let like = |buses: &[Bus<Out>]| buses.iter().map(|bus| Bus::new(bus.bits())).collect();
        let beat = [
            vec![1, sizes.engine.target_bits()],
            vec![sizes.engine.value_bits; sizes.engine.arity],
        ]
        .concat();
        Self {
            clock: Bus::default(),
            access: Bus::new(access::BITS),
            load_data: Bus::new(COLUMN_BITS),
            read_back: Bus::new(COLUMN_BITS),
            reset: Bus::default(),
            inputs: sizes.input_buses(),
            on_off: several(sizes.on_off_outputs, Bus::default),
            numeric: sizes.numeric_output_buses(),
            strobes: several(sizes.numeric_outputs.len(), Bus::default),
            outputs_busy: Bus::default(),
            ready: Bus::default(),
            idle: Bus::default(),
            started: Bus::default(),
            group: Bus::new(bits_for(sizes.groups)),
            commits: Bus::default(),
            finished: Bus::default(),
            fault: Bus::default(),
            fault_step: Bus::new(sizes.engine.target_bits()),
            overruns: like(&watcher.overruns),
            shown_row: Bus::new(sizes.memory_bits()),
            remembered: sizes
                .memory_row()
                .into_iter()
                .filter(|_| sizes.memory > 0)
                .map(Bus::new)
                .collect(),
            working: several(engine.working.len() + 1, Bus::default),
            working_steps: several(engine.working.len() + 1, || {
                Bus::new(sizes.engine.instruction_bits())
            }),
            next_free: like(&engine.next_free),
            commands_used: Bus::new(sizes.command_bits()),
            memory_used: Bus::new(sizes.memory_bits()),
            queue_used: Bus::new(sizes.queue),
            entry_bits: constant(sizes.entry_bits),
            watcher,
            sequencer: Conductor::new(sizes.groups),
            feeder: Feeder::new(sizes),
            memory: several(sizes.memory.min(1), || Memory::new(sizes)),
            chooser: several(sizes.commands.min(1), || Chooser::new(sizes, procedures)),
            facts: SkidBuffer::new(&beat),
            engine,
            router: Router::new(sizes, routes),
            sender: Sender::new(sizes),
            candidates_route: Register::new(sizes.route_bits()),
            choice_made: Bus::default(),
            _memory_fields: sizes.memory_row().len(),
        }
    }
}

impl Logic for RuleController {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, watcher, sequencer, feeder, facts, engine, router, sender);
        dff_setup!(self, clock, candidates_route);
        self.engine.access.next = self.access.val();
        self.engine.load_data.next = self.load_data.val();
        self.router.access.next = self.access.val();
        self.router.load_data.next = self.load_data.val();
        self.read_back.next = self.engine.read_back.val() | self.router.read_back.val();
        self.watcher.reset.next = self.reset.val();
        self.sequencer.reset.next = self.reset.val();
        self.facts.flush.next = self.reset.val();
        self.engine.reset.next = self.reset.val();
        self.sender.reset.next = self.reset.val();
        self.router.clear.next = self.reset.val() || self.sequencer.started.val();

        for i in 0..self.inputs.len() {
            self.watcher.inputs[i].next = self.inputs[i].val();
            self.feeder.snapshot[i].next = self.watcher.snapshot[i].val();
        }
        self.watcher.served.next = self.sequencer.started.val();
        self.sequencer.pending.next = self.watcher.pending.val();
        self.sequencer.group.next = self.watcher.group.val();
        self.sequencer.loading.next = self.engine.loading.val();
        self.sequencer.fed.next = self.feeder.done.val();
        self.sequencer.sent.next = self.sender.ready.val() && !self.outputs_busy.val();
        self.sequencer.ended.next = self.router.ended4.val();
        self.sequencer.faulted.next = self.router.faulted.val();

        // Facts come from the feeder, unless the stage is another's.
        self.feeder.run.next = self.sequencer.feeding.val();
        self.feeder.ready.next = self.facts.in_ready.val();
        self.sequencer.release_ready.next = self.facts.in_ready.val();
        self.facts.in_valid.next = self.feeder.valid.val() || self.sequencer.releasing.val();
        self.facts.in_fields[0].next = self.sequencer.releasing.val().into();
        if self.sequencer.releasing.val() {
            self.facts.in_fields[1].next = self.sequencer.release_scan.val();
        } else {
            self.facts.in_fields[1].next = self.feeder.entry.val() << self.entry_bits.val();
        }
        for i in 2..self.facts.in_fields.len() {
            self.facts.in_fields[i].next = self.feeder.value.val();
        }

        self.sequencer.restored.next = true;
        self.memory_used.next = 0.into();
        for m in 0..self.memory.len() {
            self.memory[m].clock.next = self.clock.val();
            self.memory[m].reset.next = self.reset.val();
            self.memory[m].shown_row.next = self.shown_row.val();
            for c in 0..self.remembered.len() {
                self.remembered[c].next = self.memory[m].row[c].val();
            }
            self.memory[m].add.next = self.router.to_memory2.val();
            self.memory[m].add_row[0].next = self.router.route2.val();
            self.memory[m].commit.next = self.sequencer.commit.val();
            self.memory[m].discard.next = self.sequencer.discard.val();
            self.memory[m].run.next = self.sequencer.restoring.val();
            self.memory[m].ready.next = self.facts.in_ready.val();
            self.sequencer.restored.next = self.memory[m].done.val();
            self.memory_used.next = self.memory[m].count.val();
            if self.memory[m].valid.val() {
                self.facts.in_valid.next = true;
                self.facts.in_fields[1].next = self.memory[m].row[0].val() << self.entry_bits.val();
            }
            for c in 1..self._memory_fields {
                self.memory[m].add_row[c].next = self.router.values2[c - 1].val();
                if self.memory[m].valid.val() {
                    self.facts.in_fields[c + 1].next = self.memory[m].row[c].val();
                }
            }
        }

        if self.router.to_table2.val() {
            self.candidates_route.d.next = self.router.route2.val();
        }
        self.choice_made.next = true;
        self.router.table_full3.next = false;
        self.commands_used.next = 0.into();
        self.sender.valid.next = false;
        for c in 0..self.sender.row.len() {
            self.sender.row[c].next = 0.into();
        }
        for t in 0..self.chooser.len() {
            self.chooser[t].clock.next = self.clock.val();
            self.chooser[t].clear.next = self.reset.val() || self.sequencer.discard.val();
            self.chooser[t].add.next = self.router.to_table2.val();
            self.chooser[t].add_row[0].next = self.router.number2.val();
            self.chooser[t].add_any.next = self.router.any2.val();
            self.chooser[t].add_descending.next = self.router.descending2.val();
            self.chooser[t].add_custom.next = self.router.kind2.val() == RouteKind::CustomCandidate;
            self.chooser[t].start.next = self.sequencer.choose.val();
            self.choice_made.next = self.chooser[t].done.val();
            self.router.table_full3.next = self.chooser[t].full.val();
            self.commands_used.next = self.chooser[t].count.val();
            self.sender.valid.next = self.chooser[t].valid.val() && self.sequencer.sending.val();
            self.sender.row[0].next = self.chooser[t].row[0].val();
            if self.sequencer.choosing.val() {
                self.chooser[t].ready.next = self.facts.in_ready.val();
                self.facts.in_valid.next = self.chooser[t].valid.val();
                self.facts.in_fields[1].next =
                    self.candidates_route.q.val() << self.entry_bits.val();
            } else {
                self.chooser[t].ready.next = self.sender.ready.val();
            }
            for c in 1..self.sender.row.len() {
                self.chooser[t].add_row[c].next = self.router.values2[c - 1].val();
                self.chooser[t].add_compared[c - 1].next = self.router.compared2[c - 1].val();
                self.sender.row[c].next = self.chooser[t].row[c].val();
                if self.sequencer.choosing.val() {
                    self.facts.in_fields[c + 1].next = self.chooser[t].row[c].val();
                }
            }
        }

        self.sequencer.chosen.next = self.choice_made.val();

        self.engine.fact_valid.next = self.facts.out_valid.val();
        self.facts.out_ready.next = self.engine.fact_ready.val();
        self.engine.fact_end.next = self.facts.out_fields[0].val().any();
        self.engine.fact_relation.next = self.facts.out_fields[1].val();
        self.engine.result_ready.next = true;
        self.router.result_valid.next = self.engine.result_valid.val();
        self.router.result_end.next = self.engine.result_end.val();
        self.router.result_route.next = self.engine.result_relation.val();
        self.router.engine_fault.next = self.engine.fault.val();
        self.router.engine_fault_step.next = self.engine.fault_step.val();
        for c in 0..self.engine.fact_values.len() {
            self.engine.fact_values[c].next = self.facts.out_fields[c + 2].val();
            self.router.result_values[c].next = self.engine.result_values[c].val();
        }

        self.sender.set.next = self.router.to_line2.val();
        self.sender.set_line.next = self.router.number2.val();
        self.sender.set_on.next = self.router.kind2.val() == RouteKind::On;
        self.sender.commit.next = self.sequencer.commit.val();
        self.sender.discard.next = self.sequencer.discard.val();
        for i in 0..self.on_off.len() {
            self.on_off[i].next = self.sender.on_off[i].val();
        }
        for i in 0..self.numeric.len() {
            self.numeric[i].next = self.sender.numeric[i].val();
            self.strobes[i].next = self.sender.strobes[i].val();
        }

        self.ready.next = self.sequencer.ready.val();
        self.idle.next = self.sequencer.ready.val() && self.watcher.idle.val();
        self.started.next = self.sequencer.started.val();
        self.group.next = self.watcher.group.val();
        self.commits.next = self.sequencer.commit.val();
        self.finished.next = self.sequencer.finished.val();
        self.fault.next = self.router.fault.val();
        self.fault_step.next = self.router.fault_step.val();
        self.queue_used.next = self.watcher.queued.val();
        for g in 0..self.overruns.len() {
            self.overruns[g].next = self.watcher.overruns[g].val();
        }
        for i in 0..self.next_free.len() {
            self.next_free[i].next = self.engine.next_free[i].val();
        }
        for i in 0..self.engine.working.len() {
            self.working[i].next = self.engine.working[i].val();
            self.working_steps[i].next = self.engine.working_steps[i].val();
        }
        for last in self.engine.working.len()..self.working.len() {
            self.working[last].next = self.sequencer.choosing.val()
                && !self.sequencer.choose.val()
                && !self.choice_made.val();
            self.working_steps[last].next = self.candidates_route.q.val() << self.entry_bits.val();
        }
    }
}

impl Design for RuleController {
    fn clock(&mut self) -> &mut ClockIn {
        &mut self.clock
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Pin)) {
        visit_ports!(self, visit: reset, inputs, on_off, numeric, strobes, outputs_busy, ready);
        visit_ports!(self, visit: idle, started, group);
        visit_ports!(self, visit: commits, finished, fault, fault_step, overruns, shown_row, remembered);
        visit_ports!(self, visit: working, working_steps);
        visit_ports!(self, visit: next_free, commands_used, memory_used, queue_used);
        visit_ports!(self, visit: access, load_data, read_back);
    }

    fn highlights(&self) -> Vec<String> {
        let each = |name: &'static str, count| (0..count).map(move |i| format!("{name}_{i}"));
        let named = |paths: [&str; 3]| paths.map(String::from);
        (each("inputs", self.inputs.len()))
            .chain(named(["sequencer.stage", "group", "fault"]))
            .chain(named([
                "engine.phases.phase",
                "engine.scheduler.op",
                "engine.writer.write_row_enable",
            ]))
            .chain(each("on_off", self.on_off.len()))
            .chain(each("numeric", self.numeric.len()))
            .chain(each("strobes", self.strobes.len()))
            .collect()
    }
}
