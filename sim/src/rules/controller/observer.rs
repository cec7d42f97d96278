//! Reads decisions and commands off the controller's pins.

use std::collections::VecDeque;

use anyhow::{Context, Result};
use rulefab_compile::rules::CompiledController;
use rulefab_files::Spool;
use rulefab_hdl::rules::Fault;
use rulefab_lang::Time;
use rulefab_lang::rules::Controller;
use rulefab_lang::trace::Moment;
use rulefab_model::project::CYCLES_TO_OUTPUTS_OFF;
use rulefab_model::rules::{Command, Trigger};

use super::seen::{Seen, SeenDecision, TimedCommand};
use super::{Run, verdict};
use crate::rules::Profiler;
use crate::{Bench, CYCLE_NANOSECONDS, PortId, Setup, cycle_of};

/// So many cycles after its edge, a trigger meets the queue.
const CYCLES_TO_THE_QUEUE: u64 = 3;

/// An output of the program, at its ports.
struct OutputPorts {
    value: PortId,
    strobe: Option<PortId>,
    /// The values of the command that is being sent.
    sent: Vec<i32>,
}

struct Status {
    idle: PortId,
    started: PortId,
    group: PortId,
    commits: PortId,
    finished: PortId,
    queue_used: PortId,
    fault: PortId,
    fault_instruction: PortId,
    overruns: Vec<PortId>,
}

/// A trigger in the controller's queue.
struct Queued {
    trigger: Trigger,
    found_it_ready: bool,
}

pub struct Observer<'a> {
    /// Cycles since time 0.
    pub now: u64,
    controller: &'a Controller,
    queue: u32,
    status: Status,
    output_ports: Vec<OutputPorts>,
    /// The outputs and their strobes in the cycle before, whether or not they reached the pins.
    levels: Vec<i32>,
    /// The cycle from which its first fault keeps the pins off.
    outputs_off_from: Option<u64>,
    /// The triggers that have yet to meet the queue, and those in it.
    coming: VecDeque<Trigger>,
    queued: VecDeque<Queued>,
    last_idle: u64,
    current: Option<SeenDecision>,
    /// Cycles since the current decision let its commands out.
    since_commit: Option<u64>,
    profiler: Option<Profiler>,
    seen: Seen,
}

impl<'a> Observer<'a> {
    pub fn new(
        bench: &Bench,
        controller: &'a Controller,
        compiled: &CompiledController,
        setup: &Setup,
    ) -> Self {
        let sizes = &compiled.blueprint.sizes;
        let profiler = setup.profile.then(|| {
            Profiler::new(bench, &compiled.program, &compiled.origins, &sizes.engine)
                .with_controller(bench, sizes)
        });
        let port = |name, of: &[usize], output| {
            Some(bench.ports(name)[of.iter().position(|&id| id == output)?])
        };
        let output_ports = (0..controller.outputs.len()).map(|output| OutputPorts {
            value: port("on_off", &compiled.on_off, output)
                .or(port("numeric", &compiled.numeric, output))
                .expect("each output has a port"),
            strobe: port("strobes", &compiled.numeric, output),
            sent: Vec::new(),
        });
        let [idle, started, group, commits, finished, queue_used, fault, fault_instruction] = [
            "idle",
            "started",
            "group",
            "commits",
            "finished",
            "queue_used",
            "fault",
            "fault_step",
        ]
        .map(|name| bench.port(name));
        let (levels, mut outputs) = (vec![0; controller.output_signals().len()], Spool::default());
        outputs.push(Moment { time: Time(0), values: levels.clone() });
        Self {
            now: 0,
            controller,
            queue: sizes.queue as u32,
            status: Status {
                idle,
                started,
                group,
                commits,
                finished,
                queue_used,
                fault,
                fault_instruction,
                overruns: bench.ports("overruns"),
            },
            output_ports: output_ports.collect(),
            levels,
            outputs_off_from: None,
            coming: VecDeque::new(),
            queued: VecDeque::new(),
            last_idle: 0,
            current: None,
            since_commit: None,
            profiler,
            seen: Seen {
                decisions: Spool::default(),
                overruns: Spool::default(),
                counted_overruns: Vec::new(),
                outputs,
                misbehaviour: None,
                profile: None,
            },
        }
    }

    /// These triggers have come or will come, after those given before.
    pub fn expect(&mut self, triggers: impl IntoIterator<Item = Trigger>) {
        self.coming.extend(triggers);
    }

    pub fn is_idle(&self, bench: &Bench) -> bool {
        bench.is_high(self.status.idle)
    }

    /// It is idle, and no fault is on its way to the pins.
    pub fn has_settled(&self, bench: &Bench) -> bool {
        self.is_idle(bench) && self.outputs_off_from.is_none_or(|from| from <= self.now)
    }

    /// Its first fault has shown at the last edge.
    pub fn has_just_faulted(&self) -> bool {
        self.outputs_off_from == Some(self.now + CYCLES_TO_OUTPUTS_OFF)
    }

    /// The on/off outputs show a new decision for the first time.
    pub fn has_just_committed(&self) -> bool {
        self.since_commit == Some(1)
    }

    /// For a controller by itself, all of whose outputs have pins.
    pub fn cycle(&mut self, bench: &mut Bench) -> Result<()> {
        if self.outputs_off_from == Some(self.now + 1) {
            let pins = self
                .output_ports
                .iter()
                .flat_map(|ports| ports.strobe.into_iter().chain([ports.value]));
            bench.hold_off(&Vec::from_iter(pins));
        }
        self.before_edge(bench);
        bench.cycle()?;
        self.after_edge(bench)
    }

    pub fn before_edge(&mut self, bench: &Bench) {
        if self.is_idle(bench) {
            self.last_idle = self.now;
        }
    }

    pub fn after_edge(&mut self, bench: &Bench) -> Result<()> {
        self.now += 1;
        self.watch_queue(bench);
        if bench.is_high(self.status.started) {
            self.start(bench.get(self.status.group) as usize);
        }
        self.since_commit = self
            .since_commit
            .map(|cycles| cycles + 1)
            .or(bench.is_high(self.status.commits).then_some(0));
        self.watch_outputs(bench);
        if let Some(profiler) = &mut self.profiler {
            profiler.sample(bench);
        }
        if bench.is_high(self.status.finished) {
            self.end(bench)?;
        }
        Ok(())
    }

    /// A run that ends while the controller is busy leaves its last triggers unjudged.
    pub fn judge(mut self, bench: &Bench, compiled: &CompiledController) -> Run {
        if self.is_idle(bench) {
            if let Some(time) = self
                .queued
                .front()
                .map(|queued| queued.trigger.time)
                .or(self.coming.front().map(|trigger| trigger.time))
            {
                self.misbehaves(format!("the trigger at {time} was neither served nor counted"));
            }
            self.seen.counted_overruns =
                self.status.overruns.iter().map(|port| bench.get(*port)).collect();
        }
        let seen = Seen { profile: self.profiler.map(Profiler::finish), ..self.seen };
        verdict::judge(self.controller, compiled, seen, bench.cycles())
    }

    fn time(&self) -> Time {
        Time(self.now * CYCLE_NANOSECONDS)
    }

    fn misbehaves(&mut self, what: String) {
        self.seen.misbehaviour.get_or_insert(what);
    }

    fn watch_queue(&mut self, bench: &Bench) {
        let is_full = bench.get(self.status.queue_used).count_ones() == self.queue;
        while let Some(trigger) = self
            .coming
            .pop_front_if(|trigger| cycle_of(trigger.time) + CYCLES_TO_THE_QUEUE == self.now)
        {
            if is_full {
                self.seen.overruns.push(trigger);
            } else {
                let found_it_ready =
                    self.queued.is_empty() && self.last_idle == cycle_of(trigger.time);
                self.queued.push_back(Queued { trigger, found_it_ready });
            }
        }
    }

    fn start(&mut self, group: usize) {
        let Some(Queued { trigger, found_it_ready }) =
            self.queued.pop_front().filter(|queued| queued.trigger.group == group)
        else {
            return self
                .misbehaves(format!("at {} a decision starts whose turn it is not", self.time()));
        };
        if let Some(profiler) = &mut self.profiler {
            profiler.begin();
        }
        self.current = Some(SeenDecision {
            trigger,
            found_it_ready,
            commands: Vec::new(),
            cycles: 0,
            fault: Fault::None,
            fault_place: 0,
        });
    }

    fn watch_outputs(&mut self, bench: &Bench) {
        let before = &self.levels;
        let group =
            self.current.as_ref().map(|decision| &self.controller.groups[decision.trigger.group]);
        let (mut signals, mut commands, mut unprompted) = (Vec::new(), Vec::new(), None);
        for (id, (ports, output)) in
            self.output_ports.iter_mut().zip(&self.controller.outputs).enumerate()
        {
            let first = signals.len();
            let value = bench.signal(ports.value, &output.signal);
            signals.push(value);
            signals.extend(ports.strobe.map(|strobe| bench.get(strobe) as i32));

            let its_moment = self
                .since_commit
                .is_some_and(|cycles| cycles == 1 || cycles > 1 && ports.strobe.is_some());
            let may_change =
                its_moment && group.is_some_and(|group| self.controller.drives(group, output));
            if !may_change && signals[first..] != before[first..signals.len()] {
                unprompted = Some(&output.signal.name);
            }
            if ports.strobe.is_none() {
                commands.extend(
                    (may_change && value == 1).then(|| Command { output: id, values: Vec::new() }),
                );
            } else if signals[first + 1] > before[first + 1] {
                ports.sent.push(value);
                if ports.sent.len() == output.command.variables().count() {
                    commands.push(Command { output: id, values: std::mem::take(&mut ports.sent) });
                }
            }
        }
        if let Some(name) = unprompted {
            self.misbehaves(format!(
                "at {} the line `{name}` changes without a command",
                self.time()
            ));
        }
        self.levels.clone_from(&signals);
        if self.outputs_off_from.is_some_and(|from| from <= self.now) {
            signals.fill(0);
        }
        if self.seen.outputs.last().is_some_and(|last| last.values != signals) {
            self.seen.outputs.push(Moment { time: self.time(), values: signals });
        }
        if let Some(decision) = &mut self.current {
            let cycles = self.now - cycle_of(decision.trigger.time);
            decision
                .commands
                .extend(commands.into_iter().map(|command| TimedCommand { command, cycles }));
        }
    }

    fn end(&mut self, bench: &Bench) -> Result<()> {
        let committed = self.since_commit.take().is_some();
        let Some(mut decision) = self.current.take() else { return Ok(()) };
        decision.cycles = self.now - cycle_of(decision.trigger.time);
        decision.fault =
            Fault::from_code(bench.get(self.status.fault)).context("an unknown fault")?;
        decision.fault_place = bench.get(self.status.fault_instruction) as usize;
        if decision.fault != Fault::None {
            self.outputs_off_from.get_or_insert(self.now + CYCLES_TO_OUTPUTS_OFF);
        }
        let Trigger { time, group, .. } = decision.trigger;
        if committed != (decision.fault == Fault::None) {
            self.misbehaves(format!(
                "the decision of {time} must either give its commands or fault"
            ));
        }
        if let Some(profiler) = &mut self.profiler {
            profiler.end(
                group,
                format!("Group {}, triggered at {time}", self.controller.groups[group].name),
            );
        }
        self.seen.decisions.push(decision);
        Ok(())
    }
}
