//! Which rule feeds which.

use std::collections::{BTreeMap, BTreeSet};

use rulefab_lang::rules::{Controller, Program, RelationId, Rule, Test, rule_text};
use rulefab_lang::{Error, Problem, Span};

use crate::diagram::{Diagram, Edge, Node};

const GIVEN: &str = "#eef1f4";
const MEMORY: &str = "#efe7f8";
const RESULT: &str = "#e3f4ea";
/// Rules that all groups share, then those of each group in turn.
const RULES: [&str; 5] = ["#ffffff", "#e1effa", "#fdf0d9", "#fbe6ee", "#f4f6d8"];
/// Rules that all feed each other have arrows by the square of their number.
const MOST_ARROWS: usize = 100_000;

/// An SVG picture of a program, with the signals, memories and groups of its controller if it has one.
pub fn graph(program: &Program, controller: Option<&Controller>) -> Result<String, Error> {
    let mut graph =
        Graph { program, controller, diagram: Diagram::default(), producers: BTreeMap::new() };
    graph.add_given_facts();
    let rules = graph.add_rules();
    for &(id, node) in &rules {
        graph.connect_conditions(id, node);
        if graph.diagram.edges.len() > MOST_ARROWS {
            let message = format!("the picture would have more than {MOST_ARROWS} arrows");
            let problem = Problem::new(program.rules[id].span, message);
            return Err(program.source.error([problem.help("draw a part of the program")]));
        }
    }
    graph.add_results();
    let note = "A dashed arrow is read under NOT or in an aggregate.";
    Ok(graph.diagram.to_svg(&program.source.name, note))
}

/// A node that leads to facts of a relation.
#[derive(Clone, Copy)]
struct Producer {
    node: usize,
    /// `None` for given facts and memories.
    rule: Option<usize>,
}

struct Graph<'a> {
    program: &'a Program,
    controller: Option<&'a Controller>,
    diagram: Diagram,
    producers: BTreeMap<RelationId, Vec<Producer>>,
}

impl Graph<'_> {
    fn node(&mut self, heading: String, text: String, fill: &'static str) -> usize {
        self.diagram.nodes.push(Node { heading, text, fill });
        self.diagram.nodes.len() - 1
    }

    fn add_given_facts(&mut self) {
        let mut given = BTreeMap::<RelationId, BTreeSet<&str>>::new();
        let relations = &self.program.relations;
        let from_signals = self
            .controller
            .iter()
            .flat_map(|controller| &controller.inputs)
            .filter_map(|input| input.fact.as_ref())
            .map(|fact| fact.relation);
        for relation in
            (0..relations.len()).filter(|&id| !relations[id].inputs.is_empty()).chain(from_signals)
        {
            given.entry(relation).or_default().insert("input");
        }
        for rule in self.program.rules.iter().filter(|rule| rule.atoms().next().is_none()) {
            given.entry(rule.head.relation).or_default().insert("facts");
        }
        for (relation, kinds) in given {
            let node = self.node(
                Vec::from_iter(kinds).join(" and "),
                relations[relation].name.clone(),
                GIVEN,
            );
            self.producers.entry(relation).or_default().push(Producer { node, rule: None });
        }
        for memory in self.controller.into_iter().flat_map(|controller| &controller.memories) {
            let node = self.node("memory".into(), relations[memory.relation].name.clone(), MEMORY);
            self.producers.entry(memory.relation).or_default().push(Producer { node, rule: None });
        }
    }

    /// Each rule and its node. The rules that were written as one share a node.
    fn add_rules(&mut self) -> Vec<(usize, usize)> {
        let mut nodes = BTreeMap::<Span, usize>::new();
        let mut rules = Vec::new();
        for (id, rule) in
            self.program.rules.iter().enumerate().filter(|(_, rule)| rule.atoms().next().is_some())
        {
            let node = *nodes.entry(rule.span).or_insert_with(|| self.rule_node(id, rule));
            self.producers
                .entry(rule.head.relation)
                .or_default()
                .push(Producer { node, rule: Some(id) });
            rules.push((id, node));
        }
        rules
    }

    fn rule_node(&mut self, id: usize, rule: &Rule) -> usize {
        let mut heading = format!("line {}", self.program.source.line(rule.span));
        let mut fill = RULES[0];
        if let (Some(controller), &[group]) = (self.controller, &self.groups(id)[..]) {
            heading += &format!(", group {}", controller.groups[group].name);
            fill = RULES[1 + group % (RULES.len() - 1)];
        }
        let text = [" AND ", " OR ", " THEN ", " KEEP ", " :- "]
            .iter()
            .fold(rule_text(&self.program.source, rule.span), |text, word| {
                text.replace(word, &format!("\n{}", word.trim_start()))
            });
        self.node(heading, text, fill)
    }

    fn groups(&self, rule: usize) -> Vec<usize> {
        let groups = self.controller.iter().flat_map(|controller| &controller.groups).enumerate();
        groups
            .filter(|(_, group)| group.rules.binary_search(&rule).is_ok())
            .map(|(number, _)| number)
            .collect()
    }

    fn connect_conditions(&mut self, id: usize, to: usize) {
        let (rule, groups) = (&self.program.rules[id], self.groups(id));
        for condition in &rule.body {
            let dashed = !matches!(condition.test, Test::Present(_));
            for atom in condition
                .test
                .atoms()
                .filter(|atom| !self.program.relations[atom.relation].role.is_hidden())
            {
                for &Producer { node: from, rule: producer } in
                    self.producers.get(&atom.relation).into_iter().flatten()
                {
                    let feeds = producer.is_none_or(|producer| {
                        self.program.rules[producer].head.may_equal(atom)
                            && (groups.is_empty()
                                || self.groups(producer).iter().any(|group| groups.contains(group)))
                    });
                    if feeds {
                        self.diagram.edges.insert(Edge { from, to, dashed });
                    }
                }
            }
        }
    }

    fn add_results(&mut self) {
        let relations = &self.program.relations;
        for (id, relation) in
            relations.iter().enumerate().filter(|(_, relation)| !relation.outputs.is_empty())
        {
            self.result("output", relation.name.clone(), RESULT, &[id], |_| true);
        }
        let Some(controller) = self.controller else { return };
        for output in &controller.outputs {
            self.result(
                "output line",
                output.signal.name.clone(),
                RESULT,
                &[output.command.relation],
                |rule| rule.head.may_equal(&output.command),
            );
        }
        for memory in &controller.memories {
            let name = relations[memory.relation].name.clone();
            self.result(
                "memory, for the next decision",
                name,
                MEMORY,
                &[memory.remember, memory.forget],
                |_| true,
            );
        }
    }

    fn result(
        &mut self,
        heading: &str,
        text: String,
        fill: &'static str,
        of: &[RelationId],
        feeds: impl Fn(&Rule) -> bool,
    ) {
        let to = self.node(heading.into(), text, fill);
        for &Producer { node: from, rule } in
            of.iter().filter_map(|relation| self.producers.get(relation)).flatten()
        {
            if rule.is_none_or(|rule| feeds(&self.program.rules[rule])) {
                self.diagram.edges.insert(Edge { from, to, dashed: false });
            }
        }
    }
}
