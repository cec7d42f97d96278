//! Finds sentences that are read but never produced, or the reverse: most are typing errors.

use std::collections::BTreeSet;

use super::statement::Action;
use crate::Problem;
use crate::rules::*;
use crate::source::MOST_PROBLEMS_SHOWN;
use crate::source::nearest;

pub fn errors(controller: &Controller) -> Vec<Problem> {
    let Program { relations, rules, .. } = &controller.program;
    let produced = |rule_ids: &mut dyn Iterator<Item = usize>| -> BTreeSet<_> {
        let of_inputs =
            controller.inputs.iter().filter_map(|input| Some(input.fact.as_ref()?.relation));
        of_inputs
            .chain(controller.memories.iter().map(|memory| memory.relation))
            .chain(rule_ids.map(|id| rules[id].head.relation))
            .collect()
    };
    let anywhere = produced(&mut (0..rules.len()));
    let by_group: Vec<_> =
        controller.groups.iter().map(|group| produced(&mut group.rules.iter().copied())).collect();

    let mut problems = Vec::new();
    for (id, rule) in rules.iter().enumerate() {
        let groups = || {
            controller
                .groups
                .iter()
                .zip(&by_group)
                .filter(|(group, _)| group.rules.binary_search(&id).is_ok())
        };
        for atom in rule
            .atoms()
            .filter(|atom| !groups().any(|(_, produced)| produced.contains(&atom.relation)))
        {
            let is_shown = problems.len() < MOST_PROBLEMS_SHOWN;
            problems.push(match anywhere.contains(&atom.relation) {
                true => Problem::new(
                    atom.span,
                    "only another group produces this sentence, and each decision starts afresh",
                )
                .help("move its rules above the first GROUP, or keep it in a MEMORY"),
                false => never_produced(atom, relations, &anywhere, is_shown),
            });
        }
        let head = &rule.head;
        let commands = || controller.outputs.iter().map(|output| &output.command);
        if relations[head.relation].role == Role::Command
            && !commands().any(|command| command.may_equal(head))
        {
            let others = commands().take_while(|_| problems.len() < MOST_PROBLEMS_SHOWN);
            let others =
                others.map(|command| command.relation).filter(|&other| other != head.relation);
            let help = suggestion(head, relations, others)
                .unwrap_or("give it one: `OUTPUT name MEANS ...`".into());
            problems
                .push(Problem::new(head.span, "no output line carries this command").help(help));
        }
    }
    problems
}

/// A suggestion takes time with the whole program, so only a problem that `is_shown` gets one.
fn never_produced(
    atom: &Atom,
    relations: &[Relation],
    produced: &BTreeSet<RelationId>,
    is_shown: bool,
) -> Problem {
    let name = &relations[atom.relation].name;
    let problem = Problem::new(
        atom.span,
        format!("nothing ever produces `{name}`: most likely a typing error"),
    );
    if !is_shown {
        return problem;
    }
    let facts = produced.iter().copied().filter(|&id| relations[id].role == Role::Fact);
    let mut help = suggestion(atom, relations, facts)
        .unwrap_or("give it an INPUT, a FACT, a MEMORY or a rule".into());
    if relations
        .iter()
        .any(|relation| relation.name.strip_prefix(Action::Command.prefix()) == Some(name))
    {
        help = "it is a command, and rules cannot read commands; conclude a fact as well".into();
    } else if name.split(' ').any(|word| ["and", "or", "not"].contains(&word)) {
        help += " (AND, OR and NOT join conditions only in capitals)";
    }
    problem.help(help)
}

pub fn suggestion(
    atom: &Atom,
    relations: &[Relation],
    among: impl Iterator<Item = RelationId>,
) -> Option<String> {
    let near = nearest(
        &relations[atom.relation].name,
        among.map(|relation| relations[relation].name.as_str()),
    )?;
    Some(format!("did you mean `{near}`?"))
}

pub fn warnings(controller: &Controller) -> Vec<Problem> {
    let Program { relations, rules, .. } = &controller.program;
    let read: BTreeSet<_> = rules.iter().flat_map(Rule::atoms).map(|atom| atom.relation).collect();
    let produced = rules
        .iter()
        .map(|rule| &rule.head)
        .chain(controller.inputs.iter().filter_map(|input| input.fact.as_ref()));
    let mut warned = BTreeSet::new();
    let mut problems = Vec::new();
    for atom in produced.filter(|atom| {
        relations[atom.relation].role == Role::Fact && !read.contains(&atom.relation)
    }) {
        if warned.insert(atom.relation) {
            let problem = Problem::new(atom.span, "no rule reads this sentence");
            let is_command = |output: &Output| {
                relations[output.command.relation].name.ends_with(&relations[atom.relation].name)
            };
            let candidates =
                read.iter().copied().take_while(|_| warned.len() <= MOST_PROBLEMS_SHOWN);
            problems.push(match suggestion(atom, relations, candidates) {
                _ if controller.outputs.iter().any(is_command) => {
                    problem.help("to drive its output line, write COMMAND before it")
                }
                Some(help) => problem.help(help),
                None => problem,
            });
        }
    }
    for output in &controller.outputs {
        if !controller.groups.iter().any(|group| controller.may_command(group, output)) {
            problems.push(Problem::new(
                output.signal.span,
                format!("no rule commands the line `{}`", output.signal.name),
            ));
        }
    }
    problems
}
