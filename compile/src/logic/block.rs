//! The timers, counters, triggers and latches of IEC 61131-3.

use rulefab_circuit::{Builder, Sign, Value};
use rulefab_lang::ladder::{BlockType, Instance, Kind, Operand, VariableId};

use super::cell::Cell;
use super::number::Number;
use super::pace::Pace;
use super::stopwatch::{Demands, Stopwatch};
use super::variables::Variables;

/// What an instance keeps besides its outputs, which are variables. Each type uses a part of it.
pub struct Block<'a> {
    instance: &'a Instance,
    /// The first two inputs at the last call.
    before: [Cell; 2],
    was_called: Cell,
    is_timing: Cell,
    /// A pulse has begun, and IN has not been off since it ended.
    is_spent: Cell,
    pub stopwatch: Option<Stopwatch>,
}

pub struct Call<'a> {
    pub is_made: Value,
    /// Without EN.
    pub inputs: &'a [Value],
    pub preset: Number,
}

impl<'a> Block<'a> {
    pub fn new(builder: &mut Builder, variables: &Variables<'a>, id: usize, pace: Pace) -> Self {
        let instance = &variables.ladder.instances[id];
        let name = variables.qualified(&instance.name);
        let is_timer = matches!(instance.kind, BlockType::Ton | BlockType::Tof | BlockType::Tp);
        let stopwatch =
            is_timer.then(|| Stopwatch::new(builder, &name, pace, &demands(variables, id)));
        let mut cell = |part: &str| Cell::bit(builder, &format!("{name}_{part}"));
        Self {
            instance,
            before: [cell("was_on"), cell("second_was_on")],
            was_called: cell("was_called"),
            is_timing: cell("is_timing"),
            is_spent: cell("is_spent"),
            stopwatch,
        }
    }

    pub fn call(&mut self, builder: &mut Builder, variables: &mut Variables, call: &Call) {
        let (on, off) = (builder.bit(true), builder.bit(false));
        let (input, second) = (call.inputs[0], call.inputs.get(1).copied().unwrap_or(off));
        let fell = builder.and_not(self.before[0].now, input);
        let rose = self.before[0].rises_to(builder, call.is_made, input);
        let second_rose = self.before[1].rises_to(builder, call.is_made, second);
        let q = variables.now(self.instance.outputs[0]);
        let q = match self.instance.kind {
            BlockType::Ton | BlockType::Tof | BlockType::Tp => {
                self.time(builder, variables, call, [rose, fell])
            }
            BlockType::Ctu => self.count(builder, variables, call, [rose, off, second, off]),
            BlockType::Ctd => self.count(builder, variables, call, [off, rose, off, second]),
            BlockType::Ctud => {
                let orders = [rose, second_rose, call.inputs[2], call.inputs[3]];
                self.count(builder, variables, call, orders)
            }
            BlockType::RTrig => rose,
            BlockType::FTrig => {
                let is_off = builder.not(input);
                builder.select(self.was_called.now, fell, is_off)
            }
            BlockType::Sr => {
                let stays = builder.and_not(q, second);
                builder.or(input, stays)
            }
            BlockType::Rs => {
                let is_set = builder.or(input, q);
                builder.and_not(is_set, second)
            }
        };
        variables.set_if(builder, call.is_made, self.instance.outputs[0], q);
        self.was_called.set_if(builder, call.is_made, on);
    }

    fn number(&self) -> VariableId {
        self.instance.number.expect("timers and counters have a number")
    }

    /// Gives Q.
    fn time(
        &mut self,
        builder: &mut Builder,
        variables: &mut Variables,
        call: &Call,
        [rose, fell]: [Value; 2],
    ) -> Value {
        let (input, was_timing, time) = (call.inputs[0], self.is_timing.now, self.number());
        let stopwatch = self.stopwatch.as_mut().expect("a timer has a stopwatch");
        let is_up = stopwatch.has_reached(builder, call.preset);
        let (expires, goes_on) =
            (builder.and(was_timing, is_up), builder.and_not(was_timing, is_up));
        let is_off = builder.not(input);
        let (starts, clears) = match self.instance.kind {
            BlockType::Ton => (rose, is_off),
            BlockType::Tof => (fell, input),
            _ => (builder.and_not(rose, self.is_spent.now), builder.and_not(is_off, goes_on)),
        };
        if let Some(elapsed) = stopwatch.elapsed(builder) {
            let (running, zero) = (
                Number::select(builder, is_up, call.preset, elapsed),
                Number::constant(builder, 0),
            );
            let shown = Number::select(builder, was_timing, running, variables.number(time));
            let shown = Number::select(builder, clears, zero, shown);
            let shown = shown.bits(builder, variables.format(time).width);
            variables.set_if(builder, call.is_made, time, shown);
        }
        let restarts = builder.and(call.is_made, starts);
        stopwatch.restart_if(builder, restarts);
        let stays = builder.and_not(goes_on, clears);
        let is_timing = builder.or(starts, stays);
        self.is_timing.set_if(builder, call.is_made, is_timing);
        match self.instance.kind {
            BlockType::Ton => {
                let is_done = builder.or(variables.now(self.instance.outputs[0]), expires);
                builder.and(input, is_done)
            }
            BlockType::Tof => builder.or(input, is_timing),
            _ => {
                let stays_spent = builder.and(self.is_spent.now, input);
                let is_spent = builder.or(is_timing, stays_spent);
                self.is_spent.set_if(builder, call.is_made, is_spent);
                is_timing
            }
        }
    }

    /// Gives the first output.
    fn count(
        &mut self,
        builder: &mut Builder,
        variables: &mut Variables,
        call: &Call,
        [up, down, resets, loads]: [Value; 4],
    ) -> Value {
        let (before, zero) = (variables.number(self.number()), Number::constant(builder, 0));
        let is_full = builder.equal_constant(before.value, i16::MAX as u64);
        let is_empty = zero.is_at_least(builder, before);
        let mut count = before.value;
        for (order, opposite, is_at_end, step) in [(up, down, is_full, 1), (down, up, is_empty, -1)]
        {
            let is_alone = builder.and_not(order, opposite);
            let moves = builder.and_not(is_alone, is_at_end);
            let moved = builder.add_constant(before.value, step as u64);
            count = builder.select(moves, moved, count);
        }
        let count = Number { value: count, sign: Sign::Signed };
        let count = Number::select(builder, loads, call.preset, count);
        let count = Number::select(builder, resets, zero, count);
        variables.write_if(builder, call.is_made, self.number(), count);
        let (is_up, is_down) =
            (count.is_at_least(builder, call.preset), zero.is_at_least(builder, count));
        if let Some(&second) = self.instance.outputs.get(1) {
            variables.set_if(builder, call.is_made, second, is_down);
        }
        if self.instance.kind == BlockType::Ctd { is_down } else { is_up }
    }
}

fn demands(variables: &Variables, id: usize) -> Demands {
    let ladder = variables.ladder;
    let unit = ladder.time_unit.0;
    let mut demands = Demands {
        unit,
        clock_unit: unit,
        constant_presets: Vec::new(),
        variable_preset: None,
        shows_its_time: ladder.instances[id].number.is_some_and(|time| variables.is_read[time]),
    };
    for element in ladder.elements() {
        if let Kind::Block { instance, preset, results } = &element.kind
            && *instance == id
        {
            demands.shows_its_time |= !results.is_empty();
            match preset.map(|preset| variables.settled(preset)) {
                Some(Operand::Constant(time, _)) => {
                    demands.constant_presets.push(time / unit as i64)
                }
                Some(Operand::Variable(variable)) => {
                    let greatest = *variables.range(variable).end();
                    demands.variable_preset = demands.variable_preset.max(Some(greatest));
                }
                None => {}
            }
        }
    }
    demands
}
