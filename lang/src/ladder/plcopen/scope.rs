//! The declarations of a program. One of an unsupported type is a problem only where it is used.

use std::collections::HashMap;

use roxmltree::Node;

use super::OWN_DATA;
use super::document::Xml;
use crate::ladder::usage::NOT_RETAINED;
use crate::ladder::{Axis, BlockType, Builder, Operand, Role, Type, Variable, VariableId};
use crate::names::is_name;
use crate::{Problem, Span};

#[derive(Clone)]
enum Meaning {
    Variable(VariableId),
    Instance(usize),
    Refused(Problem),
}

pub struct Scope<'a> {
    pub builder: Builder,
    /// By name and by address, in lower case.
    known: HashMap<String, Meaning>,
    globals: Vec<Node<'a, 'a>>,
}

impl<'a> Scope<'a> {
    pub fn new(builder: Builder, unit: Node<'a, 'a>) -> Self {
        let lists = unit.document().descendants().filter(|node| node.name() == "globalVars");
        let globals = lists.flat_map(|list| list.all("variable")).collect();
        let mut scope = Self { builder, known: HashMap::new(), globals };
        for node in unit.document().descendants().filter(|node| node.name() == "variable") {
            scope.builder.reserve(node.attribute("name").unwrap_or_default());
        }
        let lists = unit.all("interface").flat_map(|interface| interface.children());
        for node in lists.flat_map(|list| list.all("variable")) {
            let is_external = node.parent().is_some_and(|list| list.name() == "externalVars");
            let name = node.attribute("name").unwrap_or_default();
            scope.declare(name, scope.global(name).filter(|_| is_external).unwrap_or(node));
        }
        scope
    }

    pub fn add_axes(&mut self, unit: Node<'a, 'a>) -> Result<(), Problem> {
        for node in own_data(unit) {
            let text = |name| node.attribute(name).unwrap_or_default();
            let problem = |why| Problem::new(node.span(), why);
            let name = Some(text("name"))
                .filter(|name| !name.is_empty() && is_name(name))
                .ok_or(problem("this axis has no name".into()))?;
            let axis = Axis::new(
                name,
                Axis::parse_rate(text("rate")).map_err(problem)?,
                node.span(),
                // The variable may have another name in the file.
                |variable| {
                    let wanted = variable.name.to_lowercase();
                    let variables = &self.builder.ladder.variables;
                    let declared =
                        variables.iter().position(|known| known.name.to_lowercase() == wanted);
                    declared.unwrap_or_else(|| self.builder.variable(variable))
                },
            );
            self.builder.ladder.axes.push(axis);
        }
        Ok(())
    }

    /// CODESYS puts the name of the list before that of the variable.
    fn global(&self, name: &str) -> Option<Node<'a, 'a>> {
        let (list, name) =
            name.split_once('.').map_or((None, name), |(list, name)| (Some(list), name));
        let is_named = |node: Node, name| {
            node.attribute("name").is_some_and(|declared| declared.eq_ignore_ascii_case(name))
        };
        let is_in_list = |node: Node| {
            list.is_none_or(|list| node.parent().is_some_and(|parent| is_named(parent, list)))
        };
        self.globals.iter().copied().find(|&node| is_named(node, name) && is_in_list(node))
    }

    fn declare(&mut self, name: &str, node: Node<'a, 'a>) {
        self.builder.span = node.span();
        let declared_name = node.attribute("name").unwrap_or_default();
        let meaning = match self.known.get(&declared_name.to_lowercase()) {
            Some(_) if declared_name == name => Err(format!("`{name}` is declared twice")),
            Some(known) if self.global(declared_name) == Some(node) => Ok(known.clone()),
            // Two lists have it, so this one keeps the name of its list.
            Some(_) => self.meaning(name, node),
            None => self.meaning(declared_name, node),
        };
        let meaning =
            meaning.unwrap_or_else(|why| Meaning::Refused(Problem::new(node.span(), why)));
        if let Some(address) = node.attribute("address") {
            self.known.entry(address.to_lowercase()).or_insert(meaning.clone());
        }
        self.known.entry(declared_name.to_lowercase()).or_insert(meaning.clone());
        self.known.insert(name.to_lowercase(), meaning);
    }

    fn meaning(&mut self, name: &str, node: Node<'a, 'a>) -> Result<Meaning, String> {
        let kind = node.child("type").and_then(|type_node| type_node.first_element_child());
        let kind =
            kind.map_or("", |type_node| type_node.attribute("name").unwrap_or(type_node.name()));
        let extras = own_data(node).next();
        let original = extras.and_then(|extras| extras.attribute("name")).unwrap_or(name);
        self.note_retention(name, node);
        if let Some(block) = BlockType::named(kind.rsplit('.').next().unwrap_or(kind)) {
            return Ok(Meaning::Instance(self.instance(name, original, block)));
        }
        let kind = Type::named(kind)
            .ok_or(format!("`{name}` has the type {kind}, which is not supported"))?;
        let initial = node
            .child("initialValue")
            .and_then(|value| value.child("simpleValue")?.attribute("value"));
        let initial = initial
            .filter(|text| !text.is_empty())
            .map_or(Ok(0), |text| kind.value(text.trim()))?;
        self.builder.literal(Operand::Constant(initial, kind), node.span());
        let list = node.parent().unwrap_or(node);
        let location = node.attribute("address").filter(|address| address.starts_with('%'));
        let role = match (list.name(), location.map_or(Role::Undeclared, role_at)) {
            _ if extras.is_some_and(|extras| extras.says("hidden")) => Role::Hidden,
            _ if list.says("constant") => Role::Preset,
            ("inputVars", _) => Role::Input,
            ("outputVars", _) => Role::Output,
            (_, role) => role,
        };
        Ok(Meaning::Variable(self.builder.variable(Variable {
            initial,
            location: location.map(|address| address.split_whitespace().collect()),
            comment: node.child("documentation").map(Xml::content).unwrap_or_default(),
            ..Variable::new(original, node.span(), kind, role)
        })))
    }

    fn note_retention(&mut self, name: &str, node: Node<'a, 'a>) {
        let list = node.parent().unwrap_or(node);
        if let Some(mark) = ["retain", "persistent"].into_iter().find(|mark| list.says(mark)) {
            let message = format!("`{name}` is marked `{mark}`, but nothing is retained");
            self.builder
                .ladder
                .warnings
                .push(Problem::new(node.span(), message).help(NOT_RETAINED));
        }
    }

    /// `original` is the name that it had before `convert` made a legal one.
    fn instance(&mut self, name: &str, original: &str, kind: BlockType) -> usize {
        let first = self.builder.ladder.variables.len();
        let instance = self.builder.instance(original, kind);
        for (id, member) in self.builder.ladder.variables.iter().enumerate().skip(first) {
            let key = format!("{name}{}", &member.name[original.len()..]);
            self.known.insert(key.to_lowercase(), Meaning::Variable(id));
        }
        instance
    }

    fn find(&mut self, name: &str, span: Span) -> Option<Meaning> {
        let (key, whole) = (name.to_lowercase(), name.split('.').next().unwrap_or(name));
        for name in [name, whole] {
            if let (false, Some(global)) =
                (self.known.contains_key(&name.to_lowercase()), self.global(name))
            {
                self.declare(name, global);
            }
        }
        if let (false, Some(kind)) = (self.known.contains_key(&key), type_at(&key)) {
            let variable = Variable {
                location: Some(name.into()),
                ..Variable::new(name, span, kind, role_at(name))
            };
            self.known.insert(key.clone(), Meaning::Variable(self.builder.variable(variable)));
        }
        let refused = || {
            self.known
                .get(&whole.to_lowercase())
                .filter(|meaning| matches!(meaning, Meaning::Refused(_)))
        };
        self.known.get(&key).or_else(refused).cloned()
    }

    pub fn operand(&mut self, text: &str, span: Span) -> Result<Operand, Problem> {
        let problem = |message| Problem::new(span, message);
        match (self.find(text, span), Operand::literal(text)) {
            (Some(Meaning::Variable(variable)), _) => Ok(Operand::Variable(variable)),
            (Some(Meaning::Refused(refusal)), _) => Err(refusal),
            (Some(Meaning::Instance(_)), _) => {
                Err(problem(format!("`{text}` is a block, not a value")))
            }
            (_, Some(literal)) => Ok(self.builder.literal(literal.map_err(problem)?, span)),
            _ if text.is_empty() => Err(problem("this element names no variable".into())),
            _ if let Some((block, pin)) = text.split_once('.')
                && let Some(Meaning::Instance(_)) = self.known.get(&block.to_lowercase()) =>
            {
                Err(problem(format!("the block `{block}` has no output `{pin}` that can be read")))
            }
            _ if text.chars().all(|letter| letter.is_alphanumeric() || letter == '_') => {
                let names = self.builder.ladder.variables.iter().map(|variable| &*variable.name);
                Err(problem(format!("`{text}` is not declared")).suggest(text, names))
            }
            _ => Err(problem(format!("the expression `{text}` is not supported"))
                .help("use a variable, a literal, or an output of a block such as `delay.Q`")),
        }
    }

    pub fn target(&mut self, text: &str, span: Span) -> Result<VariableId, Problem> {
        let variable = self.operand(text, span)?.variable();
        let variable =
            variable.filter(|&id| self.builder.ladder.variables[id].role != Role::Member);
        variable.ok_or(Problem::new(span, format!("`{text}` cannot be written")))
    }

    pub fn block(&mut self, name: &str, kind: BlockType, span: Span) -> Result<usize, Problem> {
        match self.find(name, span) {
            Some(Meaning::Refused(refusal)) => Err(refusal),
            _ if name.is_empty() => {
                Err(Problem::new(span, format!("this {} has no instanceName", kind.pins().name)))
            }
            Some(Meaning::Instance(instance))
                if self.builder.ladder.instances[instance].kind == kind =>
            {
                Ok(instance)
            }
            _ => Err(Problem::new(
                span,
                format!("`{name}` is not declared as a {}", kind.pins().name),
            )),
        }
    }
}

pub fn own_data<'a>(node: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> {
    let entries = node.all("addData").flat_map(|list| list.all("data"));
    entries
        .filter(|entry| entry.attribute("name") == Some(OWN_DATA))
        .filter_map(|entry| entry.first_element_child())
}

fn role_at(address: &str) -> Role {
    match address.as_bytes().get(1).map(u8::to_ascii_uppercase) {
        Some(b'I') => Role::Input,
        Some(b'Q') => Role::Output,
        _ => Role::Local,
    }
}

/// Of an address in lower case that stands in the place of a name.
fn type_at(address: &str) -> Option<Type> {
    let rest = address.strip_prefix('%')?.strip_prefix(['i', 'q', 'm'])?;
    let (kind, number) = rest
        .strip_prefix('w')
        .map_or((Type::Bool, rest.trim_start_matches('x')), |number| (Type::Word, number));
    number.split('.').all(|part| part.parse::<u32>().is_ok()).then_some(kind)
}
