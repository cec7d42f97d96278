//! Finds the program of a PLCopen project. Namespaces are ignored, as they differ between editors.

use quick_xml::events::Event;
use roxmltree::{Document, Node};

use crate::ladder::Scan;
use crate::ladder::value::{self, BadDuration};
use crate::limits::DEEPEST_TAGS;
use crate::{Problem, Span, Time};

/// What the OpenPLC and CODESYS editors give a new task.
const SCAN_WITHOUT_A_TASK: Scan = Scan::Every(Time(20_000_000));

pub trait Xml<'a>: Sized {
    fn name(self) -> &'a str;
    fn all(self, name: &str) -> impl Iterator<Item = Self>;
    fn child(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }
    /// Of its start tag.
    fn span(self) -> Span;
    /// All the text inside it, trimmed.
    fn content(self) -> String;
    fn says(self, attribute: &str) -> bool;
}

impl<'a> Xml<'a> for Node<'a, 'a> {
    fn name(self) -> &'a str {
        self.tag_name().name()
    }

    fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    fn span(self) -> Span {
        let whole = self.range();
        let length = self.document().input_text()[whole.clone()].find('>').map_or(0, |at| at + 1);
        Span::new(whole.start, whole.start + length)
    }

    fn content(self) -> String {
        let texts = self.descendants().filter(Node::is_text).filter_map(|node| node.text());
        texts.collect::<String>().trim().into()
    }

    fn says(self, attribute: &str) -> bool {
        matches!(self.attribute(attribute).map(str::trim), Some("true" | "1"))
    }
}

pub struct Program<'a> {
    pub unit: Node<'a, 'a>,
    pub body: Node<'a, 'a>,
    pub scan: Scan,
}

/// The parser recurses. What is not well-formed is left to it.
fn refuse_deep_nesting(text: &str) -> Result<(), Problem> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(text), 0_usize);
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    while depth <= DEEPEST_TAGS {
        match reader.read_event() {
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => {}
        }
    }
    let end = reader.buffer_position() as usize;
    Err(Problem::new(Span::new(end, end), format!("tags nest more than {DEEPEST_TAGS} deep")))
}

/// A document type is refused, so no entity is ever expanded.
pub fn parse(text: &str) -> Result<Document<'_>, Problem> {
    refuse_deep_nesting(text)?;
    Document::parse(text).map_err(|error| {
        let at = match error {
            roxmltree::Error::DtdDetected => {
                let at = text.find("<!DOCTYPE").unwrap_or(0);
                let problem = Problem::new(Span::new(at, at), "XML with a DTD is not supported");
                return problem.help("remove the DOCTYPE");
            }
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                text.trim_end().len()
            }
            _ => {
                let line: usize = text
                    .split_inclusive('\n')
                    .take(error.pos().row as usize - 1)
                    .map(str::len)
                    .sum();
                line + text[line..]
                    .chars()
                    .take(error.pos().col as usize - 1)
                    .map(char::len_utf8)
                    .sum::<usize>()
            }
        };
        Problem::new(Span::new(at, at), format!("this is not well-formed XML: {error}"))
    })
}

fn name_of<'a>(node: Node<'a, 'a>) -> &'a str {
    node.attribute("name").unwrap_or_default()
}

fn ladder_of<'a>(unit: Node<'a, 'a>) -> Option<Node<'a, 'a>> {
    unit.child("body")?.child("LD")
}

/// The one that a task runs; without a task, the one ladder that there is.
pub fn program<'a>(document: &'a Document<'a>) -> Result<Program<'a>, Vec<Problem>> {
    let named = |name| document.descendants().filter(move |node| node.name() == name);
    let unit_of = |instance: Node<'a, 'a>| {
        let name = instance
            .attribute("typeName")
            .filter(|name| !name.is_empty())
            .unwrap_or(name_of(instance));
        named("pou").find(|unit| name_of(*unit).eq_ignore_ascii_case(name))
    };
    let mut units: Vec<_> = named("pouInstance")
        .filter_map(|instance| Some((unit_of(instance)?, Some(instance))))
        .collect();
    if units.is_empty() {
        units.extend(
            named("pou").filter(|unit| ladder_of(*unit).is_some()).map(|unit| (unit, None)),
        );
        let is_program = |(unit, _): &(Node, _)| unit.attribute("pouType") == Some("program");
        if units.iter().any(is_program) {
            units.retain(is_program);
        }
    }
    let mut problems = Vec::new();
    for (at, &(unit, instance)) in units.iter().enumerate() {
        let name = name_of(unit);
        let span = instance.unwrap_or(unit).span();
        if ladder_of(unit).is_none() {
            let language = unit
                .child("body")
                .and_then(|body| body.first_element_child())
                .map_or("no language", Xml::name);
            let message =
                format!("the program `{name}` is written in {language}, and only LD is supported");
            problems.push(Problem::new(unit.span(), message));
        } else if at > 0 {
            let problem =
                Problem::new(span, format!("a second program, `{name}`, is not supported"));
            problems.push(problem.help("keep one in each file, and join them in a project"));
        }
    }
    let Some(&(unit, instance)) = units.first() else {
        return Err(vec![Problem::new(
            document.root_element().span(),
            "there is no program in LD here",
        )]);
    };
    let task =
        instance.and_then(|instance| instance.parent()).filter(|parent| parent.name() == "task");
    let scan = task.or(named("task").next()).map_or(Ok(SCAN_WITHOUT_A_TASK), scan);
    match (ladder_of(unit), scan) {
        (Some(body), Ok(scan)) if problems.is_empty() => Ok(Program { unit, body, scan }),
        (_, scan) => Err(problems.into_iter().chain(scan.err()).collect()),
    }
}

/// An interval is written like `T#20ms`, or by CODESYS like `PT0.02S`.
fn scan(task: Node) -> Result<Scan, Problem> {
    let problem = |message| Problem::new(task.span(), message);
    if task.attribute("single").is_some_and(|event| !event.is_empty()) {
        return Err(problem("a task that an event starts is not supported".into()));
    }
    let Some(interval) = task.attribute("interval").filter(|interval| !interval.is_empty()) else {
        return Ok(Scan::Free);
    };
    let plain = interval.trim().to_lowercase().replace('_', "");
    let digits = ["t#", "time#", "pt"].iter().find_map(|prefix| plain.strip_prefix(prefix));
    match digits.ok_or(BadDuration::Malformed).and_then(value::duration) {
        Ok(Time(0)) => Ok(Scan::Free),
        Ok(period) => Scan::every(period).map_err(problem),
        Err(BadDuration::TooFine) => {
            Err(problem(format!("`{interval}` is finer than a nanosecond")))
        }
        Err(BadDuration::Malformed) => {
            Err(problem(format!("`{interval}` is not an interval such as T#20ms")))
        }
    }
}
