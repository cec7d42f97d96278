//! Takes elements in the order in which they are meant, and makes rungs of them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::usage::{blocks_called_twice, coils_written_twice, negative_presets, settle_roles};
use super::{
    BlockType, Coil, Element, Function, Gate, Instance, Kind, Ladder, MILLISECOND, Operand, Role,
    Rung, Sense, TimeLiteral, Type, Variable, VariableId, Wire,
};
use crate::{Source, Span, Time};

/// Its wires count elements from the start of the ladder, not of a rung.
pub struct Builder {
    pub ladder: Ladder,
    /// The place of the elements that are added next.
    pub span: Span,
    pub elements: Vec<Element>,
    /// Each with the element that it stands before.
    comments: Vec<(usize, String)>,
    /// In lower case.
    names: HashSet<String>,
    hidden: usize,
    /// Those that the source has.
    times: Vec<TimeLiteral>,
}

impl Builder {
    pub fn new(source: Source) -> Self {
        Self::like(&Ladder {
            source,
            scan: None,
            time_unit: Time(MILLISECOND),
            first_fine_time: None,
            variables: Vec::new(),
            instances: Vec::new(),
            counters: Vec::new(),
            axes: Vec::new(),
            declares_outputs: true,
            rungs: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// With all that `ladder` has but its rungs.
    pub fn like(ladder: &Ladder) -> Self {
        let names = ladder.variables.iter().map(|variable| &variable.name);
        let names = names.chain(ladder.instances.iter().map(|instance| &instance.name));
        Self {
            names: names.map(|name| name.to_lowercase()).collect(),
            ladder: Ladder {
                source: ladder.source.clone(),
                variables: ladder.variables.clone(),
                instances: ladder.instances.clone(),
                counters: ladder.counters.clone(),
                axes: ladder.axes.clone(),
                rungs: Vec::new(),
                warnings: ladder.warnings.clone(),
                ..*ladder
            },
            span: Span::default(),
            elements: Vec::new(),
            comments: Vec::new(),
            hidden: 0,
            times: Vec::new(),
        }
    }

    /// Keeps hidden variables from taking a name that may yet be met.
    pub(crate) fn reserve(&mut self, name: &str) {
        self.names.insert(name.to_lowercase());
    }

    /// A reader shows it each literal, since those of times decide the ladder's time unit.
    pub(super) fn literal(&mut self, literal: Operand, span: Span) -> Operand {
        self.times
            .extend(literal.nanoseconds().map(|nanoseconds| TimeLiteral { nanoseconds, span }));
        literal
    }

    pub fn variable(&mut self, variable: Variable) -> VariableId {
        self.reserve(&variable.name);
        self.ladder.variables.push(variable);
        self.ladder.variables.len() - 1
    }

    pub fn unused_name(&mut self, stem: &str) -> String {
        loop {
            self.hidden += 1;
            let name = format!("_{stem}{}", self.hidden);
            if !self.names.contains(&name) {
                return name;
            }
        }
    }

    /// That name, or if it is taken, one like it.
    pub(crate) fn free_name(&mut self, wanted: &str) -> String {
        if self.names.contains(&wanted.to_lowercase()) {
            self.unused_name(&wanted.to_lowercase())
        } else {
            wanted.into()
        }
    }

    pub fn hidden(&mut self, stem: &str, kind: Type) -> VariableId {
        let name = self.unused_name(stem);
        self.variable(Variable::new(name, self.span, kind, Role::Hidden))
    }

    pub fn instance(&mut self, name: &str, kind: BlockType) -> usize {
        self.reserve(name);
        let mut member = |pin: &str, kind| {
            self.variable(Variable::new(format!("{name}.{pin}"), self.span, kind, Role::Member))
        };
        let outputs = kind.pins().outputs.iter().map(|pin| member(pin, Type::Bool)).collect();
        let number = kind.pins().numbers.map(|(_, pin, kind)| member(pin, kind));
        self.ladder.instances.push(Instance { name: name.into(), kind, outputs, number });
        self.ladder.instances.len() - 1
    }

    /// For the rung of the next element.
    pub fn comment(&mut self, text: &str) {
        if !text.is_empty() {
            self.comments.push((self.elements.len(), text.into()));
        }
    }

    /// For the last element.
    pub fn note(&mut self, text: &str) {
        if let Some(last) = self.elements.last_mut() {
            last.note = text.into();
        }
    }

    pub fn add(&mut self, kind: Kind, inputs: &[Wire]) -> Wire {
        self.elements.push(Element {
            kind,
            inputs: inputs.to_vec(),
            span: self.span,
            note: String::new(),
        });
        Wire::From(self.elements.len() - 1)
    }

    pub fn contact(&mut self, power: Wire, variable: VariableId, sense: Sense) -> Wire {
        self.add(Kind::Contact(Operand::Variable(variable), sense), &[power])
    }

    pub fn off(&mut self) -> Wire {
        self.add(Kind::Contact(Operand::OFF, Sense::Plain), &[Wire::Rail])
    }

    pub fn gate(&mut self, gate: Gate, inputs: &[Wire]) -> Wire {
        match (gate, inputs) {
            (Gate::Sense(Sense::Plain) | Gate::Or | Gate::And | Gate::Xor, &[only])
            | (Gate::And, &[Wire::Rail, only] | &[only, Wire::Rail]) => only,
            _ => self.add(Kind::Gate(gate), inputs),
        }
    }

    pub fn not(&mut self, input: Wire) -> Wire {
        self.gate(Gate::Sense(Sense::Negated), &[input])
    }

    pub fn coil(&mut self, power: Wire, variable: VariableId, coil: Coil) {
        self.add(Kind::Coil(variable, coil), &[power]);
    }

    /// Writes `value` only while `enable` has power.
    pub fn assign(&mut self, enable: Wire, value: Wire, variable: VariableId) {
        let (on, not_value) = (self.gate(Gate::And, &[enable, value]), self.not(value));
        let off = self.gate(Gate::And, &[enable, not_value]);
        self.coil(on, variable, Coil::Set);
        self.coil(off, variable, Coil::Reset);
    }

    pub fn function(
        &mut self,
        enable: Wire,
        function: Function,
        operands: &[Operand],
        result: impl IntoIterator<Item = VariableId>,
    ) -> Wire {
        let (operands, results) = (operands.to_vec(), Vec::from_iter(result));
        self.add(Kind::Function { function, operands, results }, &[enable])
    }

    /// Adds a rung of another ladder, each element of it through `add`.
    pub fn copy(&mut self, rung: &Rung, mut add: impl FnMut(&mut Self, &Kind, &[Wire]) -> Wire) {
        self.comment(&rung.comment);
        let mut wires = Vec::new();
        for element in &rung.elements {
            let wire = |input: &Wire| input.source().map_or(Wire::Rail, |source| wires[source]);
            let inputs: Vec<_> = element.inputs.iter().map(wire).collect();
            self.span = element.span;
            let before = self.elements.len();
            wires.push(add(self, &element.kind, &inputs));
            if self.elements.len() > before {
                self.note(&element.note);
            }
        }
    }

    /// Drops what no action depends on, and cuts the rest where no wire passes.
    pub fn finish(mut self) -> Ladder {
        let order = self.order();
        let mut position = vec![0; self.elements.len()];
        for (at, &element) in order.iter().enumerate() {
            position[element] = at;
        }
        let mut starts = vec![false; order.len()];
        let mut earliest = usize::MAX;
        for (at, &element) in order.iter().enumerate().rev() {
            let sources = self.elements[element].inputs.iter().filter_map(|wire| wire.source());
            earliest = sources.map(|source| position[source]).fold(earliest.min(at), usize::min);
            starts[at] = earliest == at;
        }

        let mut comments = self.comments.into_iter().peekable();
        let (mut rungs, mut start) = (Vec::<Rung>::new(), 0);
        for (at, &original) in order.iter().enumerate() {
            if starts[at] {
                rungs.push(Rung::default());
                start = at;
            }
            let rung = rungs.last_mut().expect("the first element starts a rung");
            let mut element = self.elements[original].clone();
            for input in &mut element.inputs {
                *input = input
                    .source()
                    .map_or(Wire::Rail, |source| Wire::From(position[source] - start));
            }
            while let Some((_, text)) = comments.next_if(|&(before, _)| before <= original) {
                rung.comment += &if rung.comment.is_empty() { text } else { format!("\n{text}") };
            }
            rung.elements.push(element);
        }
        Ladder { rungs, ..self.ladder }
    }

    /// Each contact and gate waits for the first action that needs it. A contact whose variable is
    /// written by then gets an action of its own: a hidden coil.
    fn order(&mut self) -> Vec<usize> {
        let mut due = vec![None::<usize>; self.elements.len()];
        let (mut next_write, mut order) = (HashMap::new(), BTreeMap::new());
        for at in (0..due.len()).rev() {
            let element = &self.elements[at];
            let is_unused = due[at].is_none()
                && matches!(&element.kind, Kind::Function { results, .. } if results.is_empty());
            if element.is_action() && !is_unused {
                next_write.extend(
                    element.writes(&self.ladder).into_iter().map(|variable| (variable, at)),
                );
                due[at] = Some(at);
            }
            let Some(mut moment) = due[at] else { continue };
            if let Kind::Contact(Operand::Variable(variable), _) = element.kind
                && next_write.get(&variable).is_some_and(|&write| write < moment)
            {
                (moment, self.span) = (at, element.span);
                let held = self.hidden("held", Type::Bool);
                order.insert((moment, self.elements.len()), self.elements.len());
                self.coil(Wire::From(at), held, Coil::Follow(Sense::Plain));
            }
            order.insert((moment, at), at);
            for source in self.elements[at].inputs.iter().filter_map(|wire| wire.source()) {
                due[source] = Some(due[source].map_or(moment, |earlier| earlier.min(moment)));
            }
        }
        order.into_values().collect()
    }

    /// Also settles the time unit and the roles that the source leaves open, and warns of what looks wrong.
    pub(super) fn finish_source(mut self) -> Ladder {
        let times = std::mem::take(&mut self.times);
        let mut ladder = self.finish();
        ladder.settle_time_unit(times);
        settle_roles(&mut ladder);
        for check in [coils_written_twice, blocks_called_twice, negative_presets] {
            let warnings = check(&ladder);
            ladder.warnings.extend(warnings);
        }
        ladder
    }
}
