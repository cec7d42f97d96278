//! Makes a chart's ladder, in four sections.
//!
//! Each occurrence has a relay, which stays on until its cycle or its loop begins again, and a bit
//! that is on for the scan in which the relay rises. The next occurrence waits for that scan to
//! pass, so it sees what the actions have done.

use super::{
    Chart, Demand, FAULT, FAULT_MARK, Item, Latch, LoopEnd, Mark, RESET, Row, RowKind, State, Step,
    Test, steps,
};
use crate::Span;
use crate::ladder::{
    Axis, BlockType, Builder, Coil, Comparison, Function, Gate, Kind, Ladder, Operand, Role, Sense,
    TimeLiteral, Type, Variable, VariableId, Wire,
};

const OUT: Coil = Coil::Follow(Sense::Plain);

/// The variables of a row.
#[derive(Clone, Default)]
struct Wiring {
    /// One for each state that a test can name: a motor has several.
    contacts: Vec<VariableId>,
    /// What an order writes: a bit, a motor's target, or the bit that keeps a timer going.
    coil: VariableId,
    /// A timer's instance, or a motor's axis.
    part: usize,
}

/// The chart's items with their relays.
enum Plan<'a> {
    Step(&'a Step, Occurrence),
    Fork(Vec<Vec<Plan<'a>>>),
    Choice(Vec<Vec<Plan<'a>>>),
    Loop {
        body: Vec<Plan<'a>>,
        end: &'a LoopEnd,
        span: Span,
        exit: Occurrence,
        again: VariableId,
        count: Option<VariableId>,
    },
}

#[derive(Clone, Copy)]
struct Occurrence {
    relay: VariableId,
    rise: VariableId,
}

/// What must have occurred.
#[derive(Clone)]
enum After {
    Off(VariableId),
    Occurrence(Occurrence),
    All(Vec<After>),
    Any(Vec<After>),
}

struct Generator<'a> {
    chart: &'a Chart,
    builder: Builder,
    rows: Vec<Wiring>,
    reset: VariableId,
    fault: VariableId,
    fault_mark: VariableId,
    threads: usize,
}

impl Chart {
    pub fn ladder(&self) -> Ladder {
        let steps = steps(&self.body);
        let (first, last) = (steps[0].span, steps[steps.len() - 1].span);
        let mut generator = Generator::new(self, first);
        let plan = generator.plan(&self.body, 0, &mut 0);
        let again = generator.relay("cycle_again", Type::Bool);

        generator.builder.comment("SECTION 1: INITIAL SETTINGS");
        generator.initial_settings(first);

        generator.builder.comment("SECTION 2: RESET OF THE FLAGS");
        generator.rung(first, "the machine cycle begins again");
        let causes = [generator.reset, again].map(|cause| generator.on(Wire::Rail, cause));
        let power = generator.builder.gate(Gate::Or, &causes);
        generator.clear(&plan, power);
        generator.loop_resets(&plan);

        generator.builder.comment("SECTION 3: EVENTS AND FAULTS");
        for (id, row) in self.rows.iter().enumerate() {
            generator.watch(row, id);
        }
        let rises: Vec<_> = self.latches.iter().map(|latch| generator.watch_latch(latch)).collect();
        let done = generator.detect(&plan, After::Off(generator.reset));
        generator.rung(last, "the machine cycle is complete");
        let done = generator.power(&done, Wire::Rail);
        generator.builder.coil(done, again, OUT);

        generator.builder.comment("SECTION 4: ACTIONS");
        generator.actions(&plan, &rises, first, last);
        generator.safe_states();
        let mut ladder = generator.builder.finish();
        ladder.settle_time_unit(self.times().collect());
        ladder
    }
}

impl<'a> Generator<'a> {
    fn new(chart: &'a Chart, span: Span) -> Self {
        let mut builder = Builder::new(chart.source.clone());
        builder.ladder.scan = chart.scan;
        let mut add_signal = |name, kind, role, comment: &str| {
            builder.variable(Variable {
                comment: comment.into(),
                ..Variable::new(name, span, kind, role)
            })
        };
        let reset = add_signal(RESET, Type::Bool, Role::Input, "starts again");
        let fault = add_signal(FAULT, Type::Bool, Role::Output, "a mark has failed");
        let fault_mark = add_signal(FAULT_MARK, Type::Int, Role::Local, "which one");
        for row in &chart.rows {
            builder.reserve(&row.name);
        }
        let mut generator =
            Self { chart, builder, rows: Vec::new(), reset, fault, fault_mark, threads: 0 };
        generator.rows = chart.rows.iter().map(|row| generator.declare(row)).collect();
        for (id, row) in chart.rows.iter().enumerate() {
            if let RowKind::Timer { .. } = row.kind {
                generator.rows[id].coil =
                    generator.relay(&format!("{}_runs", row.name), Type::Bool);
            }
        }
        generator
    }

    fn declare(&mut self, row: &Row) -> Wiring {
        let builder = &mut self.builder;
        builder.span = row.span;
        let role = match &row.kind {
            RowKind::Input => Role::Input,
            RowKind::Relay { .. } => Role::Local,
            RowKind::Device { .. } => Role::Output,
            RowKind::Timer { .. } => {
                let part = builder.instance(&row.name, BlockType::Ton);
                return Wiring {
                    contacts: builder.ladder.instances[part].outputs.clone(),
                    part,
                    ..Wiring::default()
                };
            }
            RowKind::Motor { rate, positions } => {
                let axis =
                    Axis::new(&row.name, *rate, row.span, |variable| builder.variable(variable));
                let (_, first_position) = positions[0];
                builder.ladder.variables[axis.target].initial = first_position.into();
                let arrival = |at| {
                    builder.variable(Variable::new(
                        row.arrival(at),
                        row.span,
                        Type::Bool,
                        Role::Local,
                    ))
                };
                let wiring = Wiring {
                    contacts: (0..positions.len()).map(arrival).collect(),
                    coil: axis.target,
                    part: builder.ladder.axes.len(),
                };
                builder.ladder.axes.push(axis);
                return wiring;
            }
        };
        let variable = Variable::new(&row.name, row.span, Type::Bool, role);
        let bit = builder.variable(Variable {
            initial: row.start() as i64,
            comment: row.comment.clone(),
            ..variable
        });
        Wiring { contacts: vec![bit], coil: bit, part: 0 }
    }

    fn relay(&mut self, name: &str, kind: Type) -> VariableId {
        let name = self.builder.free_name(name);
        self.builder.variable(Variable::new(name, self.builder.span, kind, Role::Hidden))
    }

    fn occurrence(&mut self, name: &str) -> Occurrence {
        Occurrence {
            relay: self.relay(name, Type::Bool),
            rise: self.relay(&format!("{name}_rise"), Type::Bool),
        }
    }

    /// A relay is named for its label, or for its thread's serial number and its place there.
    fn plan(&mut self, items: &'a [Item], thread: usize, count: &mut usize) -> Vec<Plan<'a>> {
        let plans = items.iter().map(|item| match item {
            Item::Step(step) => {
                *count += 1;
                Plan::Step(
                    step,
                    self.occurrence(&step.label.clone().unwrap_or(format!("step{thread}_{count}"))),
                )
            }
            Item::Choice(cases) => {
                Plan::Choice(cases.iter().map(|case| self.plan(case, thread, count)).collect())
            }
            Item::Fork(threads) => {
                let plans = threads.iter().map(|items| {
                    self.threads += 1;
                    self.plan(items, self.threads, &mut 0)
                });
                Plan::Fork(plans.collect())
            }
            Item::Loop { body, end, span } => {
                let body = self.plan(body, thread, count);
                *count += 1;
                let name = format!("loop{thread}_{count}");
                let count = matches!(end, LoopEnd::Times(_))
                    .then(|| self.relay(&format!("{name}_count"), Type::Int));
                Plan::Loop {
                    body,
                    end,
                    span: *span,
                    exit: self.occurrence(&name),
                    again: self.relay(&format!("{name}_again"), Type::Bool),
                    count,
                }
            }
        });
        plans.collect()
    }

    fn rung(&mut self, span: Span, what: &str) {
        self.builder.span = span;
        self.builder.comment(&format!("line {}: {what}", self.chart.source.line(span)));
    }

    fn on(&mut self, power: Wire, variable: VariableId) -> Wire {
        self.builder.contact(power, variable, Sense::Plain)
    }

    fn off(&mut self, power: Wire, variable: VariableId) -> Wire {
        self.builder.contact(power, variable, Sense::Negated)
    }

    fn put(&mut self, power: Wire, variable: VariableId, value: i32) {
        match self.builder.ladder.variables[variable].kind {
            Type::Bool => {
                self.builder.coil(power, variable, if value == 0 { Coil::Reset } else { Coil::Set })
            }
            kind => {
                _ = self.builder.function(
                    power,
                    Function::Move,
                    &[Operand::Constant(value.into(), kind)],
                    [variable],
                )
            }
        }
    }

    fn order(&mut self, power: Wire, row: usize, state: usize) {
        let value =
            self.chart.rows[row].positions().get(state).map_or(state as i32, |&(_, pulses)| pulses);
        self.put(power, self.rows[row].coil, value);
    }

    fn initial_settings(&mut self, first: Span) {
        self.rung(first, "a reset ends the fault");
        let reset = self.on(Wire::Rail, self.reset);
        for variable in [self.fault, self.fault_mark] {
            self.put(reset, variable, 0);
        }
        for (id, row) in
            self.chart.rows.iter().enumerate().filter(|(_, row)| row.kind != RowKind::Input)
        {
            self.rung(row.span, &format!("{} as it starts", row.name));
            let reset = self.on(Wire::Rail, self.reset);
            self.order(reset, id, row.start());
        }
    }

    fn clear(&mut self, plan: &[Plan], power: Wire) {
        for item in plan {
            match item {
                Plan::Step(_, occurrence) => self.put(power, occurrence.relay, 0),
                Plan::Fork(parts) | Plan::Choice(parts) => {
                    for part in parts {
                        self.clear(part, power);
                    }
                }
                Plan::Loop { body, exit, count, .. } => {
                    self.clear(body, power);
                    if let Some(count) = count {
                        self.put(power, *count, 0);
                    }
                    self.put(power, exit.relay, 0);
                }
            }
        }
    }

    fn loop_resets(&mut self, plan: &[Plan]) {
        for item in plan {
            match item {
                Plan::Step(..) => {}
                Plan::Fork(parts) | Plan::Choice(parts) => {
                    for part in parts {
                        self.loop_resets(part);
                    }
                }
                Plan::Loop { body, span, again, .. } => {
                    self.rung(*span, "the loop begins again");
                    let again = self.on(Wire::Rail, *again);
                    self.clear(body, again);
                    self.loop_resets(body);
                }
            }
        }
    }

    fn timer(&mut self, instance: usize, time: TimeLiteral, enable: Wire, input: Wire) -> Wire {
        let preset = Some(Operand::Constant(time.nanoseconds, Type::Time));
        self.builder.add(Kind::Block { instance, preset, results: Vec::new() }, &[enable, input])
    }

    fn watch(&mut self, row: &Row, id: usize) {
        let Wiring { contacts, coil, part } = self.rows[id].clone();
        if let RowKind::Timer { time } = row.kind {
            self.rung(row.span, &format!("the timer {}", row.name));
            let runs = self.on(Wire::Rail, coil);
            self.timer(part, time, Wire::Rail, runs);
        }
        for ((name, pulses), arrival) in row.positions().iter().zip(contacts) {
            self.rung(row.span, &format!("{} has been ordered to {name}, and is there", row.name));
            let there = [coil, self.builder.ladder.axes[part].position].into_iter().fold(
                Wire::Rail,
                |power, variable| {
                    let operands = [
                        Operand::Variable(variable),
                        Operand::Constant((*pulses).into(), Type::Int),
                    ];
                    self.builder.function(power, Function::Compare(Comparison::Eq), &operands, None)
                },
            );
            self.builder.coil(there, arrival, OUT);
        }
    }

    /// Gives the bit that is on for the scan in which the latch's test begins to hold.
    fn watch_latch(&mut self, Latch { row, test }: &Latch) -> VariableId {
        let name = &self.chart.rows[*row].name;
        self.rung(test.span, &format!("{name} {}", self.chart.text(test.span)));
        let rise = self.relay(&format!("{name}_latches"), Type::Bool);
        let runs = self.off(Wire::Rail, self.reset);
        let holds = self.holds(test, runs);
        self.builder.coil(holds, rise, Coil::Follow(Sense::Rising));
        rise
    }

    fn power(&mut self, after: &After, from: Wire) -> Wire {
        match after {
            After::Off(variable) => self.off(from, *variable),
            After::Occurrence(Occurrence { relay, rise }) => {
                let has_occurred = self.on(from, *relay);
                self.off(has_occurred, *rise)
            }
            After::All(parts) => parts.iter().fold(from, |power, part| self.power(part, power)),
            After::Any(parts) => {
                let branches: Vec<_> = parts.iter().map(|part| self.power(part, from)).collect();
                self.builder.gate(Gate::Or, &branches)
            }
        }
    }

    fn literal(&mut self, power: Wire, State { row, state, .. }: State, holds: bool) -> Wire {
        let contact = self.rows[row].contacts
            [if self.chart.rows[row].positions().is_empty() { 0 } else { state }];
        if holds { self.on(power, contact) } else { self.off(power, contact) }
    }

    fn holds(&mut self, test: &Test, from: Wire) -> Wire {
        let series = |literals: &Vec<(State, bool)>| {
            literals.iter().fold(from, |power, &(state, holds)| self.literal(power, state, holds))
        };
        let branches: Vec<_> = test.alternatives.iter().map(series).collect();
        self.builder.gate(Gate::Or, &branches)
    }

    fn fails(&mut self, test: &Test, from: Wire) -> Wire {
        test.alternatives.iter().fold(from, |power, literals| {
            let branches: Vec<_> =
                literals.iter().map(|&(state, holds)| self.literal(power, state, !holds)).collect();
            self.builder.gate(Gate::Or, &branches)
        })
    }

    fn occur(&mut self, power: Wire, Occurrence { relay, rise }: Occurrence) {
        self.builder.coil(power, relay, Coil::Set);
        self.builder.coil(power, rise, OUT);
    }

    /// Gives what must have occurred for them to be over.
    fn detect(&mut self, plan: &[Plan], start: After) -> After {
        plan.iter().fold(start, |after, item| match item {
            Plan::Step(step, occurrence) => self.step(step, *occurrence, &after),
            Plan::Fork(threads) => After::All(
                threads.iter().map(|thread| self.detect(thread, after.clone())).collect(),
            ),
            Plan::Choice(cases) => {
                let rivals = |taken| {
                    let others = cases.iter().enumerate().filter(move |&(at, _)| at != taken);
                    others.filter_map(|(_, case)| match &case[0] {
                        Plan::Step(_, first) => Some(After::Off(first.relay)),
                        _ => None,
                    })
                };
                let ends = cases.iter().enumerate().map(|(at, case)| {
                    self.detect(
                        case,
                        After::All([after.clone()].into_iter().chain(rivals(at)).collect()),
                    )
                });
                After::Any(ends.collect())
            }
            Plan::Loop { body, end, span, exit, again, count } => {
                let done = self.detect(body, after);
                self.rung(*span, &self.chart.text(*span));
                let done = self.power(&After::All(vec![done, After::Off(exit.relay)]), Wire::Rail);
                let leaves = match (end, count) {
                    (LoopEnd::Until(test), _) => self.holds(test, done),
                    (LoopEnd::Times(times), count) => {
                        let with = |value| {
                            [
                                Operand::Variable(count.expect("it counts")),
                                Operand::Constant(i64::from(value), Type::Int),
                            ]
                        };
                        self.builder.function(done, Function::Add, &with(1), *count);
                        self.builder.function(
                            done,
                            Function::Compare(Comparison::Ge),
                            &with(*times),
                            None,
                        )
                    }
                };
                self.occur(leaves, *exit);
                let stays = self.off(done, exit.relay);
                self.builder.coil(stays, *again, OUT);
                After::Occurrence(*exit)
            }
        })
    }

    fn step(&mut self, step: &Step, occurrence: Occurrence, after: &After) -> After {
        self.rung(step.span, &self.chart.text(step.span));
        let ready = self.power(after, Wire::Rail);
        let waiting = self.off(ready, occurrence.relay);
        let marks = |is_wanted: fn(&Demand) -> bool| {
            step.marks.iter().filter(move |mark| is_wanted(&mark.demand))
        };
        for mark in marks(|demand| matches!(demand, Demand::While(_))) {
            self.mark(mark, waiting);
        }
        let arrives = step.event.as_ref().map_or(waiting, |event| self.holds(event, waiting));
        for mark in marks(|demand| matches!(demand, Demand::If(_))) {
            self.mark(mark, arrives);
        }
        let occurs = self.off(arrives, self.fault);
        self.occur(occurs, occurrence);
        for mark in marks(|demand| matches!(demand, Demand::Within { .. })) {
            let waits_on = self.off(waiting, occurrence.relay);
            self.mark(mark, waits_on);
        }
        After::Occurrence(occurrence)
    }

    /// The first mark to fail keeps the others from failing.
    fn mark(&mut self, mark: &Mark, power: Wire) {
        let power = self.off(power, self.fault);
        let fails = match &mark.demand {
            Demand::If(test) | Demand::While(test) => self.fails(test, power),
            Demand::Within { time } => {
                let name = self.builder.free_name(&format!("mark{}", mark.number));
                let instance = self.builder.instance(&name, BlockType::Ton);
                self.timer(instance, *time, Wire::Rail, power)
            }
        };
        self.put(fails, self.fault, 1);
        self.builder.note(&self.chart.describe(mark));
        self.put(fails, self.fault_mark, mark.number);
    }

    /// There is one of `rises` for each latch.
    fn actions(&mut self, plan: &[Plan], rises: &[VariableId], first: Span, last: Span) {
        for Axis { name, span, run, .. } in self.builder.ladder.axes.clone() {
            self.rung(span, &format!("a fault stops {name} where it is"));
            let is_well = self.off(Wire::Rail, self.fault);
            self.builder.coil(is_well, run, OUT);
        }
        self.rung(first, "a fault skips all actions");
        let fault = self.on(Wire::Rail, self.fault);
        self.builder.add(Kind::Jump { label: 1, when: true }, &[fault]);
        self.orders(plan);
        for (Latch { row, test }, &rise) in self.chart.latches.iter().zip(rises) {
            self.rung(test.span, &format!("{} is latched", self.chart.rows[*row].name));
            let power = self.on(Wire::Rail, rise);
            self.order(power, *row, 1);
        }
        self.rung(last, "the end of the actions");
        self.builder.add(Kind::Label(1), &[]);
    }

    fn safe_states(&mut self) {
        for (id, row) in self.chart.rows.iter().enumerate() {
            if let Some(level) = row.safe_level {
                self.rung(row.span, &format!("a fault gives {} its safe state", row.name));
                let fault = self.on(Wire::Rail, self.fault);
                self.order(fault, id, level.into());
            }
        }
    }

    fn orders(&mut self, plan: &[Plan]) {
        for item in plan {
            match item {
                Plan::Fork(parts) | Plan::Choice(parts) => {
                    for part in parts {
                        self.orders(part);
                    }
                }
                Plan::Loop { body, .. } => self.orders(body),
                Plan::Step(Step { actions, .. }, Occurrence { rise, .. }) => {
                    let Some(first) = actions.first() else { continue };
                    let texts: Vec<_> =
                        actions.iter().map(|action| self.chart.text(action.span)).collect();
                    self.rung(first.span, &texts.join(", "));
                    let power = self.on(Wire::Rail, *rise);
                    for &State { row, state, .. } in actions {
                        self.order(power, row, state);
                        // A timer that has run before starts afresh.
                        if let RowKind::Timer { time } = self.chart.rows[row].kind {
                            let off = self.builder.off();
                            self.timer(self.rows[row].part, time, power, off);
                        }
                    }
                }
            }
        }
    }
}
