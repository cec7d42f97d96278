//! How what a wire carries becomes power, a number or a variable's value.

use super::flow::Flow;
use super::translate::{Refusal, Translator};
use crate::ladder::{Coil, Function, Kind, Operand, Sense, Type, VariableId, Wire};

impl Translator<'_> {
    pub fn kind(&self, flow: Flow) -> Type {
        match flow {
            Flow::Value(operand) => operand.kind(&self.scope.builder.ladder),
            Flow::Result { kind, .. } => kind,
            Flow::Power { .. } | Flow::Unknown => Type::Bool,
        }
    }

    fn mismatch<T>(&self, flow: Flow, wanted: Type) -> Result<T, Refusal> {
        self.refuse(format!(
            "this needs {}, and is wired to {}",
            wanted.class(),
            self.kind(flow).class()
        ))
    }

    /// An input that is not connected has none.
    pub fn power(&mut self, flow: Option<Flow>) -> Result<Wire, Refusal> {
        let operand = match flow.unwrap_or(Flow::Value(Operand::OFF)) {
            Flow::Power { wire, .. } => return Ok(wire),
            Flow::Value(Operand::Constant(1, Type::Bool | Type::Int)) => return Ok(Wire::Rail),
            Flow::Value(Operand::Constant(0, Type::Int)) => Operand::OFF,
            flow @ Flow::Value(operand) if self.kind(flow) == Type::Bool => operand,
            flow => return self.mismatch(flow, Type::Bool),
        };
        Ok(self.scope.builder.add(Kind::Contact(operand, Sense::Plain), &[Wire::Rail]))
    }

    /// An input that is not connected is 0, and so is the result of a function whose EN is off.
    pub fn number(&mut self, flow: Option<Flow>, wanted: Type) -> Result<Operand, Refusal> {
        let flow = flow.unwrap_or(Flow::Value(Operand::Constant(0, wanted)));
        let (element, kind, enable) = match flow {
            Flow::Value(operand) if self.kind(flow).mixes_with(wanted) => return Ok(operand),
            Flow::Result { element, kind, enable } if kind.mixes_with(wanted) => {
                (element, kind, enable)
            }
            _ => return self.mismatch(flow, wanted),
        };
        let variable = self.kept(element, kind);
        let builder = &mut self.scope.builder;
        if enable != Wire::Rail && matches!(builder.elements[element].kind, Kind::Function { .. }) {
            let is_off = builder.not(enable);
            builder.function(is_off, Function::Move, &[Operand::Constant(0, kind)], [variable]);
        }
        Ok(Operand::Variable(variable))
    }

    /// A variable that holds the result of that element.
    fn kept(&mut self, element: usize, kind: Type) -> VariableId {
        let builder = &mut self.scope.builder;
        if let Kind::Block { instance, .. } = builder.elements[element].kind {
            return builder.ladder.instances[instance].number.expect("it has a result");
        }
        let variable = builder.hidden("value", kind);
        self.add_result(element, variable);
        variable
    }

    fn add_result(&mut self, element: usize, variable: VariableId) {
        if let Kind::Function { results, .. } | Kind::Block { results, .. } =
            &mut self.scope.builder.elements[element].kind
        {
            results.push(variable);
        }
    }

    pub fn write(&mut self, flow: Flow, target: VariableId) -> Result<(), Refusal> {
        let builder = &self.scope.builder;
        let wanted = builder.ladder.variables[target].kind;
        let is_untouched_since = |element: usize| {
            builder.elements[element + 1..].iter().all(|later| {
                !later.reads(&builder.ladder).contains(&target)
                    && !later.writes(&builder.ladder).contains(&target)
                    && !matches!(later.kind, Kind::Jump { .. })
            })
        };
        match flow {
            Flow::Power { wire, enable: enable @ Wire::From(_) } if wanted == Type::Bool => {
                self.scope.builder.assign(enable, wire, target)
            }
            _ if wanted == Type::Bool => {
                let power = self.power(Some(flow))?;
                self.scope.builder.coil(power, target, Coil::Follow(Sense::Plain));
            }
            Flow::Result { element, kind, .. }
                if kind.mixes_with(wanted) && is_untouched_since(element) =>
            {
                self.add_result(element, target)
            }
            Flow::Result { element, kind, enable } if kind.mixes_with(wanted) => {
                let kept = Operand::Variable(self.kept(element, kind));
                self.scope.builder.function(enable, Function::Move, &[kept], [target]);
            }
            _ => {
                let value = self.number(Some(flow), wanted)?;
                self.scope.builder.function(Wire::Rail, Function::Move, &[value], [target]);
            }
        }
        Ok(())
    }
}
