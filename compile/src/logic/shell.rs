//! The clocked circuit around a scan: its input and output registers, and what paces it.
//! [`rulefab_hdl::ladder::LogicBlueprint`] has the contract of its ports.

use std::collections::BTreeMap;

use rulefab_circuit::{
    Builder, Circuit, Controls, Running, Schedule, Sign, Update, Value, bits_for,
};
use rulefab_hdl::ladder::{AxisBlueprint, LinkFault, LogicPort};
use rulefab_lang::project::{Driver, Project, SignalId};

use super::count_down;
use super::motor::{Motor, Orders};
use super::number::Format;
use super::scan::Ports;

pub struct Shell<'a> {
    project: &'a Project,
    ports: &'a Ports,
    schedule: &'a Schedule,
    builder: Builder,
    /// The inputs that a monitor keeps.
    taps: &'a [SignalId],
    /// What the ports' registers take their values from, once the scan is done.
    results: Vec<(LogicPort, Value)>,
}

impl<'a> Shell<'a> {
    pub fn new(
        project: &'a Project,
        ports: &'a Ports,
        taps: &'a [SignalId],
        schedule: &'a Schedule,
    ) -> Self {
        Self { project, ports, schedule, builder: Builder::default(), taps, results: Vec::new() }
    }

    /// With no ladder in tables, logic is the whole link, and has the pulse motors too.
    pub fn leading(mut self, period: usize, axes: &[AxisBlueprint]) -> Circuit {
        let builder = &mut self.builder;
        let reset = builder.input("reset", 1, Sign::Unsigned);
        let skipped = builder.input("skipped", u32::BITS, Sign::Unsigned);
        builder.remark(&format!("The pace of the scans. Their period in cycles is {period}"));
        let is_halted = builder.register("is_halted", 1, 0);
        let is_idle = builder.or(reset, is_halted);
        builder.name(is_idle, "is_idle");
        let is_released = builder.not(reset);
        let has_begun = builder.delayed("has_begun", is_released);
        let wait = builder.register("cycles_to_scan", bits_for(period as u64) + 1, 0);
        let begins = builder.is_negative(wait, Sign::Signed);
        builder.name(begins, "begins");
        let again = builder.constant_like((period as u64).wrapping_sub(2), wait);
        let later = count_down(builder, wait, skipped);
        let next = builder.select(begins, again, later);
        builder.update(wait, Update { next, enable: has_begun, reset });

        let motors = self.project.axes().zip(axes);
        let motors = motors.map(|(wired, axis)| Motor::new(builder, &wired.axis.name, axis));
        let motors: Vec<Motor> = motors.collect();
        let of_motors = axes.iter().zip(&motors);
        let of_motors =
            of_motors.flat_map(|(axis, motor)| axis.signals.into_iter().zip(motor.signals));
        let of_motors: BTreeMap<SignalId, Value> = of_motors.collect();

        let Running { done, fails, .. } = self.scan(begins, is_idle, &of_motors);
        let builder = &mut self.builder;
        let halts = builder.and(done, fails);
        let next = builder.or(is_halted, halts);
        builder.set_next_or_reset(is_halted, next, reset);
        let clears = builder.or(is_idle, halts);
        builder.name(clears, "clears_outputs");
        let terminals = self.drive(done, clears);

        let builder = &mut self.builder;
        for (axis, motor) in axes.iter().zip(&motors) {
            let [target, run] = [axis.target, axis.run].map(|signal| terminals[&signal]);
            motor.obey(builder, &Orders { begins, target, run, stops: clears, skipped });
        }
        for (signal, value) in of_motors {
            builder.output(&LogicPort::Signal(signal).name(), value, Sign::Unsigned);
        }
        let starting = builder.not(has_begun);
        let [out_of_range, no_fault] = [LinkFault::OutOfRange, LinkFault::NoFault]
            .map(|fault| builder.constant(fault as u64, 2));
        let fault = builder.select(is_halted, out_of_range, no_fault);
        let (drives, stops) = (builder.and_not(done, is_halted), builder.or(starting, next));
        for (name, value) in
            [("starting", starting), ("fault", fault), ("drives", drives), ("stops", stops)]
        {
            builder.output(name, value, Sign::Unsigned);
        }
        self.builder.finish().simplified()
    }

    /// Beside ladders in tables, it is one more core of their link bus.
    pub fn following(mut self) -> Circuit {
        let [starting, begins, drives, stops] = ["starting", "begins", "drives", "stops"]
            .map(|name| self.builder.input(name, 1, Sign::Unsigned));
        let Running { done, fails, .. } = self.scan(begins, starting, &BTreeMap::new());
        let builder = &mut self.builder;
        let mut kept = |name: &str, next: Value, enable: Value, initial: u64| {
            let register = builder.register(name, builder.width(next), initial);
            builder.update(register, Update { next, enable, reset: starting });
            register
        };
        let mut outputs = vec![("failed".to_owned(), kept("has_failed", fails, done, 0))];
        for (port, value) in &mut self.results {
            let declared = &self.project.signals[port.signal()].declared;
            *value =
                kept(&format!("{}_ready", declared.name), *value, done, declared.initial as u64);
            if let LogicPort::Signal(signal) = *port {
                outputs.push((LogicPort::Shared(signal).name(), *value));
            }
        }
        let changes = builder.or(begins, done);
        let is_finished = builder.register("is_finished", 1, 1);
        builder.update(is_finished, Update { next: done, enable: changes, reset: starting });
        for (name, value) in outputs.into_iter().chain([("finished".into(), is_finished)]) {
            builder.output(&name, value, Sign::Unsigned);
        }
        self.drive(drives, stops);
        self.builder.finish().simplified()
    }

    /// Takes the inputs of the cycle of `begins` through two registers, and scans them.
    fn scan(&mut self, begins: Value, reset: Value, own: &BTreeMap<SignalId, Value>) -> Running {
        let builder = &mut self.builder;
        let never = builder.bit(false);
        let mut next = begins;
        let [samples, start] = ["samples_inputs", "starts_scan"].map(|name| {
            let register = builder.register(name, 1, 0);
            builder.set_next_or_reset(register, next, reset);
            next = register;
            register
        });
        let mut inputs = Vec::new();
        for &signal in &self.ports.inputs {
            let declared = &self.project.signals[signal].declared;
            let Format { width, sign } = Format::of_signal(declared);
            let port = || builder.input(&LogicPort::Signal(signal).name(), width, sign);
            let wire = own.get(&signal).copied().unwrap_or_else(port);
            let caught = builder.delayed(&format!("{}_caught", declared.name), wire);
            let sampled = builder.register(&format!("{}_in", declared.name), width, 0);
            builder.update(sampled, Update { next: caught, enable: samples, reset: never });
            if self.taps.contains(&signal)
                && !matches!(self.project.signals[signal].driver, Driver::Coil { .. })
            {
                self.results.push((LogicPort::Tap(signal), sampled));
            }
            inputs.push(sampled);
        }
        let running = self.schedule.build(builder, Controls { start, reset }, &inputs);
        let coils = self.ports.coils.iter().map(|&signal| LogicPort::Signal(signal));
        self.results.extend(coils.zip(running.outputs.iter().copied()));
        builder.remark("The end of a scan");
        running
    }

    /// Gives the register of each coil.
    fn drive(&mut self, drives: Value, clears: Value) -> BTreeMap<SignalId, Value> {
        let mut terminals = BTreeMap::new();
        for &(port, next) in &self.results {
            let name = format!("{}_out", self.project.signals[port.signal()].declared.name);
            let register = self.builder.register(&name, self.builder.width(next), 0);
            self.builder.update(register, Update { next, enable: drives, reset: clears });
            self.builder.output(&port.name(), register, Sign::Unsigned);
            terminals.insert(port.signal(), register);
        }
        terminals
    }
}
