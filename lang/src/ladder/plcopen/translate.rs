//! Turns the elements of a ladder body into those of the ladder form.

use std::collections::{BTreeSet, HashMap};

use roxmltree::Node;

use super::body::{Body, Output, expression};
use super::document::Xml;
use super::flow::Flow;
use super::scope::Scope;
use crate::ladder::{Coil, Gate, Kind, Ladder, Operand, Sense, Type, VariableId, Wire};
use crate::{Problem, Span};

/// No problem means that the cause has been reported where it lies.
pub type Refusal = Option<Problem>;

struct Label {
    name: String,
    /// Where it was first jumped to, until the label itself is met.
    open_jump: Option<Span>,
}

pub struct Translator<'a> {
    pub scope: Scope<'a>,
    pub body: Body<'a>,
    /// For each element that has run: its outputs by name, the main one first.
    outputs: Vec<Option<Vec<(&'static str, Flow)>>>,
    junctions: HashMap<Vec<Wire>, Wire>,
    /// The wires that loop back, and the variables that carry them into the next scan.
    loops: Vec<(Output<'a>, VariableId)>,
    labels: Vec<Label>,
    /// The number of elements up to the last label, which no wire may pass.
    fence: usize,
}

pub fn ladder<'a>(scope: Scope<'a>, body: Node<'a, 'a>) -> Result<Ladder, Vec<Problem>> {
    let body = Body::new(body);
    let order = body.order();
    let mut translator = Translator {
        outputs: vec![None; body.nodes.len()],
        scope,
        body,
        junctions: HashMap::new(),
        loops: Vec::new(),
        labels: Vec::new(),
        fence: 0,
    };
    let mut problems = translator.body.ambiguities();
    for element in order {
        translator.scope.builder.span = translator.body.nodes[element].span();
        let outputs = translator.element(translator.body.nodes[element]);
        translator.outputs[element] = Some(outputs.clone().unwrap_or(vec![("", Flow::Unknown)]));
        problems.extend(outputs.and_then(|_| translator.close_loops(element)).err().flatten());
    }
    for Label { name, open_jump } in &translator.labels {
        if let Some(span) = *open_jump {
            problems.push(Problem::new(span, format!("no label `{name}` follows this jump")));
        }
    }
    let loose = (0..translator.body.nodes.len())
        .filter(|&at| translator.body.nodes[at].name() == "coil" && !translator.body.is_wired(at));
    let loose = loose.map(|at| {
        Problem::new(
            translator.body.nodes[at].span(),
            "this coil is not connected, so it is left out",
        )
    });
    translator.scope.builder.ladder.warnings.extend(loose);
    if problems.is_empty() { Ok(translator.scope.builder.finish_source()) } else { Err(problems) }
}

pub fn sense(node: Node) -> Sense {
    match node.attribute("edge") {
        Some("rising") => Sense::Rising,
        Some("falling") => Sense::Falling,
        _ if node.says("negated") => Sense::Negated,
        _ => Sense::Plain,
    }
}

impl<'a> Translator<'a> {
    pub fn refuse<T>(&self, message: impl Into<String>) -> Result<T, Refusal> {
        Err(Some(Problem::new(self.scope.builder.span, message)))
    }

    fn element(&mut self, node: Node<'a, 'a>) -> Result<Vec<(&'static str, Flow)>, Refusal> {
        node.descendants().try_for_each(|descendant| self.check_marks(descendant))?;
        let text = |name| node.child(name).map(Xml::content).unwrap_or_default();
        let flow = match node.name() {
            "block" => return self.block(node).inspect(|_| self.note(node)),
            "contact" | "coil" => Flow::power(self.contact_or_coil(node, &text("variable"))?),
            "continuation" if self.body.connector(node).is_none() => {
                return self.refuse("this continuation has no connector of its name");
            }
            "continuation" | "connector" => self.input(node)?.unwrap_or(Flow::Value(Operand::OFF)),
            "inVariable" => {
                let value = Flow::Value(self.scope.operand(&text("expression"), node.span())?);
                self.sensed(value, sense(node))?
            }
            "outVariable" | "inOutVariable" => {
                let target = self.scope.target(&text("expression"), node.span())?;
                let negated = |name| if node.says(name) { Sense::Negated } else { Sense::Plain };
                if let Some(flow) = self.input(node)? {
                    let flow = self.sensed(flow, negated("negatedIn"))?;
                    self.write(flow, target)?;
                }
                self.sensed(Flow::Value(Operand::Variable(target)), negated("negatedOut"))?
            }
            "jump" | "label" => return self.jump_or_label(node).map(|()| Vec::new()),
            "comment" | "vendorElement"
                if self.body.sources(node).is_empty() && node.child("inputVariables").is_none() =>
            {
                self.scope.builder.comment(&(text("content") + &text("alternativeText")));
                return Ok(Vec::new());
            }
            other => return self.refuse(format!("the element `{other}` is not supported")),
        };
        Ok(vec![("", flow)])
    }

    /// Editors differ on which of two marks counts.
    fn check_marks(&self, node: Node) -> Result<(), Refusal> {
        let mut marks = Vec::from_iter(node.says("negated").then_some("negated"));
        for (name, known) in [("edge", ["rising", "falling"]), ("storage", ["set", "reset"])] {
            match node.attribute(name) {
                None | Some("" | "none") => {}
                Some(mark) if known.contains(&mark) => marks.push(mark),
                Some(mark) => return self.refuse(format!("the {name} `{mark}` is not supported")),
            }
        }
        if marks.len() > 1 {
            self.refuse(format!("{} together are not supported", marks.join(" and ")))
        } else {
            Ok(())
        }
    }

    fn note(&mut self, node: Node) {
        if let Some(documentation) = node.child("documentation") {
            self.scope.builder.note(&documentation.content());
        }
    }

    fn contact_or_coil(&mut self, node: Node<'a, 'a>, name: &str) -> Result<Wire, Refusal> {
        let (span, sources) = (node.span(), self.body.sources(node));
        let kind = match (node.name(), node.attribute("storage")) {
            ("contact", _) => Kind::Contact(self.scope.operand(name, span)?, sense(node)),
            (_, Some("set")) => Kind::Coil(self.scope.target(name, span)?, Coil::Set),
            (_, Some("reset")) => Kind::Coil(self.scope.target(name, span)?, Coil::Reset),
            _ => Kind::Coil(self.scope.target(name, span)?, Coil::Follow(sense(node))),
        };
        let operand_type = self.scope.operand(name, span)?.kind(&self.scope.builder.ladder);
        if operand_type != Type::Bool {
            return self
                .refuse(format!("`{name}` is of the type {}, not a BOOL", operand_type.name()));
        }
        let flow = self.joined(&sources)?;
        let is_coil = matches!(kind, Kind::Coil(..));
        let power = self.power(flow)?;
        if is_coil && flow.is_none() {
            return Ok(power);
        }
        if flow.is_none() {
            let warning = Problem::new(span, "this contact is not connected, so it has no power");
            self.scope.builder.ladder.warnings.push(warning);
        }
        let output = self.scope.builder.add(kind, &[power]);
        self.note(node);
        Ok(if is_coil { power } else { output })
    }

    fn jump_or_label(&mut self, node: Node<'a, 'a>) -> Result<(), Refusal> {
        let name = node.attribute("label").unwrap_or_default().to_lowercase();
        let is_jump = node.name() == "jump";
        let known = self.labels.iter().position(|label| label.name == name);
        if known.is_some_and(|label| self.labels[label].open_jump.is_none()) {
            let wrong = if is_jump { "a jump backwards" } else { "a second label of one name" };
            return self.refuse(format!("{wrong} is not supported"));
        }
        let label = known.unwrap_or_else(|| {
            self.labels.push(Label { name, open_jump: Some(node.span()) });
            self.labels.len() - 1
        });
        if is_jump {
            let flow = self.input(node)?;
            let power = self.power(flow)?;
            self.scope.builder.add(Kind::Jump { label, when: true }, &[power]);
        } else {
            self.labels[label].open_jump = None;
            self.scope.builder.add(Kind::Label(label), &[]);
            self.fence = self.scope.builder.elements.len();
            self.junctions.clear();
        }
        Ok(())
    }

    /// What comes into an element or a pin, with the negation or the edge that it is marked with.
    pub fn input(&mut self, holder: Node<'a, 'a>) -> Result<Option<Flow>, Refusal> {
        self.unmarked_input(holder)?.map(|flow| self.sensed(flow, sense(holder))).transpose()
    }

    pub fn unmarked_input(&mut self, holder: Node<'a, 'a>) -> Result<Option<Flow>, Refusal> {
        match expression(holder, "connectionPointIn") {
            Some(text) => Ok(Some(Flow::Value(self.scope.operand(&text, holder.span())?))),
            None => self.joined(&self.body.sources(holder)),
        }
    }

    pub fn sensed(&mut self, flow: Flow, sense: Sense) -> Result<Flow, Refusal> {
        if sense == Sense::Plain {
            return Ok(flow);
        }
        let enable = if let Flow::Power { enable, .. } = flow { enable } else { Wire::Rail };
        let plain = self.power(Some(flow))?;
        Ok(Flow::Power { wire: self.scope.builder.gate(Gate::Sense(sense), &[plain]), enable })
    }

    fn joined(&mut self, sources: &[Output<'a>]) -> Result<Option<Flow>, Refusal> {
        let sources: Vec<_> = BTreeSet::from_iter(sources)
            .into_iter()
            .map(|source| self.output(*source))
            .collect::<Result<_, _>>()?;
        if sources.len() < 2 {
            return Ok(sources.first().copied());
        }
        let mut wires = sources
            .into_iter()
            .map(|flow| self.power(Some(flow)))
            .collect::<Result<Vec<_>, _>>()?;
        wires.sort();
        wires.dedup();
        let new = || self.scope.builder.gate(Gate::Or, &wires);
        Ok(Some(Flow::power(*self.junctions.entry(wires.clone()).or_insert_with(new))))
    }

    fn output(&mut self, Output { element, pin }: Output<'a>) -> Result<Flow, Refusal> {
        let Some(outputs) = &self.outputs[element] else {
            return match self.body.nodes[element].name() {
                "leftPowerRail" => Ok(Flow::power(Wire::Rail)),
                _ => self.open_loop(Output { element, pin }),
            };
        };
        let named = outputs.iter().find(|(name, _)| name.eq_ignore_ascii_case(pin));
        match named.or(outputs.first().filter(|(name, _)| pin.is_empty() || name.is_empty())) {
            Some((_, Flow::Unknown)) => Err(None),
            Some((
                _,
                Flow::Power { wire: Wire::From(source), .. } | Flow::Result { element: source, .. },
            )) if *source < self.fence => self.refuse("a wire into this element passes a label"),
            Some(&(_, flow)) => Ok(flow),
            None => self.refuse(format!("this is wired to an output `{pin}`, which is not there")),
        }
    }

    /// A wire from an element that is yet to run carries what that gave in the last scan.
    fn open_loop(&mut self, output: Output<'a>) -> Result<Flow, Refusal> {
        let node = self.body.nodes[output.element];
        let instance = node.attribute("instanceName").map(|name| format!("{name}.{}", output.pin));
        if let Some(name) = instance.or(node.child("expression").map(Xml::content))
            && let Ok(operand) = self.scope.operand(&name, node.span())
        {
            return Ok(Flow::Value(operand));
        }
        let variable = self.scope.builder.hidden("loop", Type::Bool);
        self.loops.push((output, variable));
        Ok(Flow::Value(Operand::Variable(variable)))
    }

    fn close_loops(&mut self, element: usize) -> Result<(), Refusal> {
        for (output, variable) in
            self.loops.extract_if(.., |(output, _)| output.element == element).collect::<Vec<_>>()
        {
            let flow = self.output(output)?;
            let power = self.power(Some(flow))?;
            self.write(Flow::power(power), variable)?;
        }
        Ok(())
    }
}
