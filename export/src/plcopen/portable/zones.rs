//! Interlocks and jumps as contacts, because the generator drops a jump without a word.
//!
//! Falling edges are spelt out too: one matiec fires them in the first scan, and the other does not.

use std::collections::BTreeMap;

use super::{contact_on_the_rail, relay};
use rulefab_lang::ladder::{
    BlockType, Builder, Coil, Gate, Instruction, Kind, Ladder, Sense, Type, VariableId, Wire,
};

/// The interlocks and jumps whose ends are yet to come.
#[derive(Default)]
struct Zone {
    /// On unless an interlock is off.
    unlocked: Option<VariableId>,
    /// On while a jump is under way.
    skipping: Option<VariableId>,
    /// For each label, on while the jump that is under way goes there.
    jumps: BTreeMap<usize, VariableId>,
}

/// A contact that lets power through while the rungs run.
#[derive(Clone, Copy)]
struct Guard {
    variable: VariableId,
    runs_while_on: bool,
}

pub fn as_contacts(ladder: &Ladder) -> Builder {
    let mut builder = Builder::like(ladder);
    let mut zone = Zone::default();
    for rung in &ladder.rungs {
        builder.copy(rung, |builder, kind, inputs| zone.add(builder, kind, inputs));
    }
    builder
}

impl Zone {
    fn interlock(&self) -> Vec<Guard> {
        Vec::from_iter(self.unlocked.map(|variable| Guard { variable, runs_while_on: true }))
    }

    fn jump(&self) -> Vec<Guard> {
        Vec::from_iter(self.skipping.map(|variable| Guard { variable, runs_while_on: false }))
    }

    fn guards(&self) -> Vec<Guard> {
        [self.interlock(), self.jump()].concat()
    }

    fn add(&mut self, builder: &mut Builder, kind: &Kind, inputs: &[Wire]) -> Wire {
        let guards = self.guards();
        let is_spelt_out =
            |sense| sense == Sense::Falling || sense == Sense::Rising && !guards.is_empty();
        match *kind {
            Kind::Contact(operand, sense) if is_spelt_out(sense) => {
                let level = builder.add(Kind::Contact(operand, Sense::Plain), &[Wire::Rail]);
                let pulse = edge(builder, level, sense, &guards);
                return builder.contact(inputs[0], pulse, Sense::Plain);
            }
            Kind::Gate(Gate::Sense(sense)) if is_spelt_out(sense) => {
                let pulse = edge(builder, inputs[0], sense, &guards);
                return contact_on_the_rail(builder, pulse);
            }
            Kind::Contact(..) | Kind::Gate(_) => return builder.add(kind.clone(), inputs),
            Kind::Coil(variable, Coil::Follow(sense)) if is_spelt_out(sense) => {
                let pulse = edge(builder, inputs[0], sense, &guards);
                let pulse = contact_on_the_rail(builder, pulse);
                write_or_hold(builder, pulse, variable, &guards);
            }
            Kind::Coil(variable, Coil::Follow(sense)) if !guards.is_empty() => {
                let level = builder.gate(Gate::Sense(sense), inputs);
                let level = through(builder, level, &self.interlock());
                write_or_hold(builder, level, variable, &self.jump());
            }
            // An interlock that is off resets a TON, whatever its EN is.
            Kind::Block { instance, .. }
                if builder.ladder.instances[instance].kind == BlockType::Ton =>
            {
                let enable = or_stopped(builder, inputs[0], &self.interlock());
                let enable = through(builder, enable, &self.jump());
                let input = through(builder, inputs[1], &self.interlock());
                return builder.add(kind.clone(), &[enable, input]);
            }
            Kind::Coil(..) | Kind::Function { .. } | Kind::Block { .. } => {
                let power = through(builder, inputs[0], &guards);
                return builder.add(kind.clone(), &[&[power], &inputs[1..]].concat());
            }
            Kind::Jump { label, .. } => self.open_jump(builder, label, inputs[0]),
            Kind::Label(label) => self.close_jump(builder, label),
            Kind::Omron(Instruction::Interlock) => {
                // An interlock that is jumped over locks nothing.
                let holds = or_stopped(builder, inputs[0], &self.jump());
                let holds = through(builder, holds, &self.interlock());
                self.unlocked = Some(relay(builder, "unlocked", holds));
            }
            Kind::Omron(_) => self.unlocked = None,
        }
        Wire::Rail
    }

    fn open_jump(&mut self, builder: &mut Builder, label: usize, power: Wire) {
        let is_taken = through(builder, power, &self.guards());
        let goes_there = or_bit(builder, is_taken, self.jumps.get(&label).copied());
        let jump = relay(builder, "skipping", goes_there);
        self.jumps.insert(label, jump);
        self.skipping = Some(if self.jumps.len() == 1 {
            jump
        } else {
            let this = contact_on_the_rail(builder, jump);
            let any = or_bit(builder, this, self.skipping);
            relay(builder, "skipping", any)
        });
    }

    fn close_jump(&mut self, builder: &mut Builder, label: usize) {
        let (Some(jump), Some(skipping)) = (self.jumps.remove(&label), self.skipping) else {
            return;
        };
        self.skipping = if self.jumps.len() <= 1 {
            self.jumps.values().next().copied()
        } else {
            let any = contact_on_the_rail(builder, skipping);
            let other = builder.contact(any, jump, Sense::Negated);
            Some(relay(builder, "skipping", other))
        };
    }
}

impl Guard {
    fn contact(self, builder: &mut Builder, power: Wire, runs: bool) -> Wire {
        let sense = if runs == self.runs_while_on { Sense::Plain } else { Sense::Negated };
        builder.contact(power, self.variable, sense)
    }
}

fn through(builder: &mut Builder, power: Wire, guards: &[Guard]) -> Wire {
    guards.iter().fold(power, |power, guard| guard.contact(builder, power, true))
}

/// For each guard, a wire that has power while that guard stops the rungs.
fn stopped(builder: &mut Builder, guards: &[Guard]) -> Vec<Wire> {
    guards.iter().map(|guard| guard.contact(builder, Wire::Rail, false)).collect()
}

fn or_stopped(builder: &mut Builder, power: Wire, guards: &[Guard]) -> Wire {
    if power == Wire::Rail {
        return power;
    }
    let branches = [vec![power], stopped(builder, guards)].concat();
    builder.gate(Gate::Or, &branches)
}

fn or_bit(builder: &mut Builder, power: Wire, bit: Option<VariableId>) -> Wire {
    let Some(bit) = bit else { return power };
    let other = contact_on_the_rail(builder, bit);
    builder.gate(Gate::Or, &[power, other])
}

/// The bit follows `level` while the rungs run, and holds itself while they do not.
fn write_or_hold(builder: &mut Builder, level: Wire, bit: VariableId, guards: &[Guard]) {
    let mut branches = vec![through(builder, level, guards)];
    for is_stopped in stopped(builder, guards) {
        branches.push(builder.contact(is_stopped, bit, Sense::Plain));
    }
    let next = builder.gate(Gate::Or, &branches);
    builder.coil(next, bit, Coil::Follow(Sense::Plain));
}

/// A bit that is on after a rise or a fall of `level`, against the last scan in which the rungs ran.
fn edge(builder: &mut Builder, level: Wire, sense: Sense, guards: &[Guard]) -> VariableId {
    let before = builder.hidden("before", Type::Bool);
    let has_changed = if sense == Sense::Rising {
        builder.contact(level, before, Sense::Negated)
    } else {
        let is_off = builder.not(level);
        builder.contact(is_off, before, Sense::Plain)
    };
    let pulse = relay(builder, "edge", has_changed);
    write_or_hold(builder, level, before, guards);
    pulse
}
