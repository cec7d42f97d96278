//! The instructions for function blocks. Their inputs are in cells by then.

use rulefab_hdl::ladder::Op;
use rulefab_lang::Span;
use rulefab_lang::ladder::{BlockType, Element, Instance, Kind, Operand, Type, Wire};

use super::code::{Cell, TRUE};
use super::coder::{Coder, Use};
use super::functions::{Bounds, bounds_of};

/// The cells of one call.
struct Call {
    instance: usize,
    kind: BlockType,
    inputs: Vec<Cell>,
    outputs: Vec<Cell>,
    preset: Cell,
    preset_bounds: Bounds,
    /// A timer does without ET if nothing uses it.
    number: Option<Cell>,
    span: Span,
}

impl Coder<'_> {
    /// Leaves the first output as the condition.
    pub fn block(&mut self, element: &Element) {
        let Kind::Block { instance, preset, ref results } = element.kind else {
            unreachable!("it is a block")
        };
        let Instance { kind, outputs, number, .. } = &self.ladder.instances[instance];
        let has_enable = element.inputs[0] != Wire::Rail;
        if has_enable {
            let enable = self.cell(Use::Input(0));
            self.code.guard(enable);
        }
        let is_timer = matches!(kind, BlockType::Ton | BlockType::Tof | BlockType::Tp);
        let call = Call {
            instance,
            kind: *kind,
            inputs: (1..element.inputs.len()).map(|pin| self.cell(Use::Input(pin))).collect(),
            outputs: outputs.iter().map(|&output| self.cell(Use::Variable(output))).collect(),
            preset: preset.map_or(Cell::Zero, |preset| self.preset(preset, *number)),
            preset_bounds: preset.map_or(Bounds::exactly(0), |preset| self.bounds(preset)),
            number: number
                .filter(|&variable| !is_timer || self.is_used[variable])
                .map(|variable| self.cell(Use::Variable(variable))),
            span: element.span,
        };
        match kind {
            BlockType::Ton if call.number.is_none() => self.on_delay(&call),
            _ if is_timer => self.timer(&call),
            BlockType::Ctu | BlockType::Ctd | BlockType::Ctud => self.counter(&call),
            _ => self.bits(&call),
        }
        if let (Some(cell), Some(variable), false) = (call.number, number, results.is_empty()) {
            self.code.load(TRUE).fetch(cell);
            self.store_results(
                bounds_of(self.ladder.variables[*variable].kind),
                results,
                element.span,
            );
        }
        if has_enable {
            let running = self.running().unwrap_or(TRUE);
            self.code.guard(running);
        }
        self.code.load(call.outputs[0]);
    }

    /// A block that is preset from its own ET or CV must not see that change.
    fn preset(&mut self, preset: Operand, block_number: Option<usize>) -> Cell {
        let cell = self.operand(preset).cell;
        if preset.variable() != block_number {
            return cell;
        }
        let copy = self.cell(Use::Preset);
        self.code.load(TRUE).fetch(cell).store(copy);
        copy
    }

    fn bits(&mut self, call: &Call) {
        let (first, q) = (call.inputs[0], call.outputs[0]);
        match call.kind {
            BlockType::Sr => self.code.load(call.inputs[1]).reset(q).load(first).set(q),
            BlockType::Rs => self.code.load(first).set(q).load(call.inputs[1]).reset(q),
            kind => {
                let before = self.cell(Use::State(call.instance, "before"));
                self.code
                    .load(if kind == BlockType::RTrig { first.into() } else { !first })
                    .rise(before)
                    .out(q)
            }
        };
    }

    /// The commonest block, a TON without ET, in fewer cycles. IN is still the condition.
    fn on_delay(&mut self, call: &Call) {
        let [before, since] =
            ["before", "since"].map(|name| self.cell(Use::State(call.instance, name)));
        let q = call.outputs[0];
        let now = self.cell(Use::Now);
        // `since` is stale only in the scan that starts the timer, when the time does not count.
        self.code.rise(before).fetch(now).store(since).push_even_if_stale(Op::Sub, since);
        self.code.minus(call.preset).or(Cell::Sign).and(!q).or(!before).out(!q);
    }

    fn timer(&mut self, call: &Call) {
        let [running, before, since] =
            ["running", "before", "since"].map(|name| self.cell(Use::State(call.instance, name)));
        let (input, q) = (call.inputs[0], call.outputs[0]);
        let now = self.cell(Use::Now);
        let spent = if call.kind == BlockType::Tp {
            self.cell(Use::State(call.instance, "spent"))
        } else {
            Cell::Zero
        };
        let code = &mut self.code;

        code.load(running).fetch(now).minus(since);
        if let Some(elapsed) = call.number {
            code.store(elapsed);
        }
        code.minus(call.preset).and(!Cell::Sign).reset(running);
        if let Some(elapsed) = call.number {
            code.fetch(call.preset).store(elapsed);
        }

        match call.kind {
            BlockType::Ton => code.set(q).load(input).rise(before),
            BlockType::Tof => code.load(input).fall(before),
            _ => code.load(input).rise(before).and(!spent).set(spent),
        };
        code.set(running).fetch(now).store(since);

        match call.kind {
            BlockType::Ton => code.load(!input).reset(running).reset(q),
            BlockType::Tof => code.load(input).reset(running),
            _ => code.load(!input).and(!running).reset(spent),
        };
        if let Some(elapsed) = call.number {
            code.fetch(Cell::Zero).store(elapsed);
        }
        match call.kind {
            BlockType::Ton => code,
            BlockType::Tof => code.or(running).out(q),
            _ => code.load(running).out(q),
        };
    }

    fn counter(&mut self, call: &Call) {
        let (up, down, reset, load) = match (call.kind, &call.inputs[..]) {
            (BlockType::Ctu, &[up, reset]) => (Some(up), None, Some(reset), None),
            (BlockType::Ctd, &[down, load]) => (None, Some(down), None, Some(load)),
            (_, inputs) => (Some(inputs[0]), Some(inputs[1]), Some(inputs[2]), Some(inputs[3])),
        };
        let count = call.number.expect("a counter has a CV");
        let one = self.cell(Use::Constant(1));
        for (pulse, name) in [(up, "up"), (down, "down")] {
            let Some(pulse) = pulse else { continue };
            let before = self.cell(Use::State(call.instance, name));
            self.code.load(pulse).rise(before).save(pulse);
        }
        if let Some(up) = up {
            let most = self.cell(Use::Constant(i16::MAX.into()));
            self.code.load(up).and(!down.unwrap_or(Cell::Zero));
            self.code.fetch(count).minus(most).and(Cell::Sign).plus(most).plus(one).store(count);
        }
        if let Some(down) = down {
            self.code.load(down).and(!up.unwrap_or(Cell::Zero));
            self.code.fetch(count).minus(one).and(!Cell::Sign).store(count);
        }
        if let Some(load) = load {
            self.code.load(load).and(!reset.unwrap_or(Cell::Zero)).fetch(call.preset);
            self.check_range(call.preset_bounds, Type::Int, call.span);
            self.code.store(count);
        }
        if let Some(reset) = reset {
            self.code.load(reset).fetch(Cell::Zero).store(count);
            self.code.fetch(count).minus(call.preset).load(!Cell::Sign).out(call.outputs[0]);
        }
        if down.is_some() {
            self.code
                .fetch(count)
                .minus(one)
                .load(Cell::Sign)
                .out(call.outputs[call.outputs.len() - 1]);
        }
    }
}
