//! Translates the calls of functions and function blocks.

use roxmltree::Node;

use super::body::{expression, pins};
use super::document::Xml;
use super::flow::Flow;
use super::scope::own_data;
use super::translate::{Refusal, Translator, sense};
use crate::ladder::{BlockType, Comparison, Function, Gate, Kind, Operand, Sense, Type, Wire};

/// The names that CODESYS has for some pins.
const ALIASES: [(&str, &str); 5] =
    [("RESET", "R"), ("LOAD", "LD"), ("SET1", "S1"), ("SET", "S"), ("RESET1", "R1")];

type Outputs = Vec<(&'static str, Flow)>;

fn pin_name(pin: Node) -> String {
    let name = pin.attribute("formalParameter").unwrap_or_default().trim().to_uppercase();
    ALIASES.iter().find(|&&(alias, _)| alias == name).map_or(name, |&(_, standard)| standard.into())
}

impl<'a> Translator<'a> {
    pub fn block(&mut self, node: Node<'a, 'a>) -> Result<Outputs, Refusal> {
        let name = node.attribute("typeName").unwrap_or_default();
        let name = name.rsplit('.').next().unwrap_or(name);
        let function = match &*name.to_uppercase() {
            "ADD_TIME" => Some(Function::Add),
            "SUB_TIME" => Some(Function::Sub),
            _ => Function::named(name),
        };
        let block = BlockType::named(name);
        if own_data(node).any(|data| data.name() == "conversion") {
            return self.conversion(node);
        }
        if block.is_none() && function.is_none() && !name.eq_ignore_ascii_case("NOT") {
            return self.refuse(format!("the block `{name}` is not supported"));
        }
        let (enables, inputs): (Vec<_>, Vec<_>) =
            pins(node, "inputVariables").partition(|pin| pin_name(*pin) == "EN");
        let enable = enables.first().map(|pin| self.input(*pin)).transpose()?.flatten();
        let enable = self.power(enable.or(Some(Flow::power(Wire::Rail))))?;
        let mut outputs = match block {
            Some(kind) => self.call(node, kind, enable, &inputs)?,
            None => vec![("", self.function(function, enable, inputs)?)],
        };
        outputs.push(("ENO", Flow::power(enable)));
        for pin in pins(node, "outputVariables") {
            let named = outputs.iter().position(|&(name, _)| name == pin_name(pin));
            let Some(output) = named.or(block.is_none().then_some(0)) else { continue };
            let (_, flow) = &mut outputs[output];
            *flow = self.sensed(*flow, sense(pin))?;
            if let Some(name) = expression(pin, "connectionPointOut") {
                let target = self.scope.target(&name, pin.span())?;
                self.write(*flow, target)?;
            }
        }
        Ok(outputs)
    }

    /// One that `convert` has put in for other tools. Here the integer types mix without it.
    fn conversion(&mut self, node: Node<'a, 'a>) -> Result<Outputs, Refusal> {
        let mut input = |name| {
            let pin = pins(node, "inputVariables").find(|pin| pin_name(*pin) == name);
            pin.map(|pin| self.input(pin)).transpose().map(Option::flatten)
        };
        match (input("EN")?, input("IN")?) {
            (None, Some(flow)) => Ok(vec![("OUT", flow)]),
            (Some(Flow::Power { wire, .. }), Some(flow @ Flow::Result { enable, .. }))
                if wire == enable =>
            {
                Ok(vec![("OUT", flow), ("ENO", Flow::power(wire))])
            }
            _ => self.refuse("this conversion is supported only as `convert` wires it"),
        }
    }

    fn call(
        &mut self,
        node: Node,
        kind: BlockType,
        enable: Wire,
        inputs: &[Node<'a, 'a>],
    ) -> Result<Outputs, Refusal> {
        let block_pins = kind.pins();
        let instance = self.scope.block(
            node.attribute("instanceName").unwrap_or_default(),
            kind,
            node.span(),
        )?;
        let (mut flows, mut preset) = (vec![None; block_pins.inputs.len()], None);
        for &pin in inputs {
            let name = pin_name(pin);
            match block_pins.inputs.iter().position(|input| *input == name) {
                // A counter looks for edges anyway.
                Some(at)
                    if matches!(&*name, "CU" | "CD")
                        && sense(pin) == Sense::Rising
                        && !pin.says("negated") =>
                {
                    flows[at] = self.unmarked_input(pin)?
                }
                Some(at) => flows[at] = self.input(pin)?,
                None if block_pins.numbers.is_some_and(|(preset_pin, ..)| preset_pin == name) => {
                    preset = self.input(pin)?
                }
                None => return self.refuse(format!("{} has no input `{name}`", block_pins.name)),
            }
        }
        let preset =
            block_pins.numbers.map(|(_, _, kind)| self.number(preset, kind)).transpose()?;
        let wires = flows.into_iter().map(|flow| self.power(flow));
        let wires = [Ok(enable)].into_iter().chain(wires).collect::<Result<Vec<_>, _>>()?;

        let builder = &mut self.scope.builder;
        let element = builder.elements.len();
        let others = builder.ladder.instances[instance].outputs[1..].to_vec();
        let first = builder.add(Kind::Block { instance, preset, results: Vec::new() }, &wires);
        let wires = [first].into_iter().chain(
            others.into_iter().map(|output| builder.contact(Wire::Rail, output, Sense::Plain)),
        );
        let levels = block_pins
            .outputs
            .iter()
            .zip(wires)
            .map(|(name, wire)| (*name, Flow::Power { wire, enable }));
        Ok(levels
            .chain(
                block_pins
                    .numbers
                    .map(|(_, name, kind)| (name, Flow::Result { element, kind, enable })),
            )
            .collect())
    }

    /// `None` is NOT.
    fn function(
        &mut self,
        function: Option<Function>,
        enable: Wire,
        mut inputs: Vec<Node<'a, 'a>>,
    ) -> Result<Flow, Refusal> {
        inputs.sort_by_key(|pin| pin_name(*pin).trim_start_matches("IN").parse().unwrap_or(0_u32));
        if let Err(message) = function.unwrap_or(Function::Move).check_arity(inputs.len()) {
            return self.refuse(if function.is_some() {
                message
            } else {
                "NOT takes one operand".into()
            });
        }
        let flows = inputs.into_iter().map(|pin| self.input(pin)).collect::<Result<Vec<_>, _>>()?;
        // A literal such as 1 may stand for several types, so it decides last.
        let typed = flows
            .iter()
            .flatten()
            .min_by_key(|flow| matches!(flow, Flow::Value(Operand::Constant(..))));
        let kind = typed.map_or(Type::Int, |flow| self.kind(*flow));
        let is_logic = function.is_none_or(Function::is_bitwise);
        if kind == Type::Bool || typed.is_none() && is_logic {
            let wires =
                flows.into_iter().map(|flow| self.power(flow)).collect::<Result<Vec<_>, _>>()?;
            let wire = self.logic(function, &wires)?;
            return Ok(Flow::Power {
                wire: self.scope.builder.gate(Gate::And, &[enable, wire]),
                enable,
            });
        }
        if kind == Type::Time && is_logic {
            return self.refuse("a gate does not take a TIME");
        }
        let mut operands =
            flows.into_iter().map(|flow| self.number(flow, kind)).collect::<Result<Vec<_>, _>>()?;
        let all_bits = if kind == Type::Int { -1 } else { u16::MAX.into() };
        if function.is_none() {
            operands.push(Operand::Constant(all_bits, kind));
        }
        let function = function.unwrap_or(Function::Xor);
        let element = self.scope.builder.elements.len();
        let wire = self.scope.builder.function(enable, function, &operands, None);
        Ok(match function {
            Function::Compare(_) => Flow::Power { wire, enable },
            _ => Flow::Result { element, kind, enable },
        })
    }

    fn logic(&mut self, function: Option<Function>, inputs: &[Wire]) -> Result<Wire, Refusal> {
        let builder = &mut self.scope.builder;
        Ok(match function {
            None => builder.not(inputs[0]),
            Some(Function::Move) => inputs[0],
            Some(Function::And) => builder.gate(Gate::And, inputs),
            Some(Function::Or) => builder.gate(Gate::Or, inputs),
            Some(Function::Xor) => builder.gate(Gate::Xor, inputs),
            Some(Function::Add | Function::Sub) => {
                return self.refuse("ADD and SUB do not take a BOOL");
            }
            Some(Function::Compare(comparison)) => {
                let comparisons = inputs.windows(2).map(|pair| {
                    let [not_first, not_second] = [pair[0], pair[1]].map(|wire| builder.not(wire));
                    let (gate, inputs) = match comparison {
                        Comparison::Eq => (Gate::Xor, [not_first, pair[1]]),
                        Comparison::Ne => (Gate::Xor, [pair[0], pair[1]]),
                        Comparison::Lt => (Gate::And, [not_first, pair[1]]),
                        Comparison::Le => (Gate::Or, [not_first, pair[1]]),
                        Comparison::Gt => (Gate::And, [pair[0], not_second]),
                        Comparison::Ge => (Gate::Or, [pair[0], not_second]),
                    };
                    builder.gate(gate, &inputs)
                });
                let comparisons: Vec<_> = comparisons.collect();
                builder.gate(Gate::And, &comparisons)
            }
        })
    }
}
