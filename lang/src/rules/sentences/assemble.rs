//! Turns the statements of a `.rules` file into a checked controller.

use super::statement::{Action, Identifier, Statement, WrittenRule};
use super::vocabulary::Vocabulary;
use super::{comments, keep, signals, usage};
use crate::rules::lower::{Folding, Relations};
use crate::rules::ranges::Ranges;
use crate::rules::syntax::{self, Clause};
use crate::rules::*;
use crate::rules::{kinds, strata};
use crate::source::MOST_PROBLEMS_SHOWN;
use crate::{Problem, Signal, Source, Span};

/// A trigger is a bit of a word.
const MOST_GROUPS: usize = 32;

struct GroupHeading {
    name: Identifier,
    trigger: Identifier,
}

#[derive(Default)]
struct Parts {
    vocabulary: Vocabulary,
    inputs: Vec<Input>,
    outputs: Vec<Output>,
    memories: Vec<Memory>,
    groups: Vec<GroupHeading>,
    /// Each with its group, or `None` above the first.
    clauses: Vec<(Option<usize>, Clause)>,
    rules: Vec<(Option<usize>, Rule)>,
}

pub fn controller(
    source: Source,
    statements: &[Statement],
    procedures: &[CustomProcedure],
) -> Result<Controller, Vec<Problem>> {
    let mut parts = Parts::default();
    let mut problems: Vec<_> =
        statements.iter().filter_map(|statement| parts.add(statement, procedures).err()).collect();
    problems.extend(parts.lower());
    if parts.groups.is_empty() || parts.groups.len() > MOST_GROUPS {
        let span = parts.groups.last().map_or(Span::default(), |group| group.name.span);
        let problem = Problem::new(span, format!("a controller has 1 to {MOST_GROUPS} groups"));
        problems.push(problem.help("start one with `GROUP name WHEN trigger_line`"));
    }
    // What is missing after these would only cause more messages.
    if !problems.is_empty() {
        return Err(problems);
    }

    let mut controller = parts.into_controller(source);
    problems.extend(check_triggers(&controller));
    problems.extend(signals::check_distinct(&controller));
    problems.extend(usage::errors(&controller));
    problems.extend(check_memories(&controller));
    problems.extend(infer_kinds(&mut controller));
    let Program { relations, rules, .. } = &controller.program;
    for group in &controller.groups {
        problems.extend(strata::check(
            relations,
            &group.rules.iter().map(|&id| &rules[id]).collect::<Vec<_>>(),
        ));
    }
    let cuts = comments::warnings(&controller);
    if !problems.is_empty() {
        // A sentence that is cut short may be the cause.
        return Err([problems, cuts].concat());
    }
    let ranges = Ranges::of_controller(&controller);
    let warnings =
        [cuts, signals::twins(&controller), usage::warnings(&controller), ranges.warnings()];
    let bits_of_results = ranges.bits_of_results();
    Ok(Controller { bits_of_results, warnings: warnings.concat(), ..controller })
}

impl Parts {
    fn learn(&mut self, action: Action, sentence: &syntax::Atom) -> RelationId {
        self.vocabulary.learn(action, &mut sentence.clone())
    }

    fn add(
        &mut self,
        statement: &Statement,
        procedures: &[CustomProcedure],
    ) -> Result<(), Problem> {
        match statement {
            Statement::Input(signal, sentence) => {
                let fact =
                    signals::pattern(signal, self.learn(Action::Infer, sentence), sentence, true)?;
                self.inputs.push(Input { signal: signal.clone(), fact: Some(fact) });
            }
            Statement::Output(signal, flag, sentence) => {
                let command = signals::pattern(
                    signal,
                    self.learn(Action::Command, sentence),
                    sentence,
                    false,
                )?;
                self.outputs.push(Output { signal: signal.clone(), command, flag: *flag });
            }
            Statement::Memory(capacity, sentence) => {
                if let Some(slot) = sentence.arguments.iter().find(|slot| {
                    !matches!(slot.form, syntax::Form::Variable(_) | syntax::Form::Wildcard)
                }) {
                    return Err(Problem::new(
                        slot.span,
                        "a memory holds any values, so its slots hold variables",
                    ));
                }
                let [relation, remember, forget] =
                    [Action::Infer, Action::Remember, Action::Forget]
                        .map(|action| self.learn(action, sentence));
                if self.memories.iter().any(|memory| memory.relation == relation) {
                    return Err(Problem::new(sentence.span, "this sentence already has a memory"));
                }
                self.memories.push(Memory {
                    relation,
                    span: sentence.span,
                    capacity: *capacity,
                    remember,
                    forget,
                });
            }
            Statement::Group { name, trigger } => {
                self.groups.push(GroupHeading { name: name.clone(), trigger: trigger.clone() })
            }
            Statement::Rule(rule) => self.add_rule(rule, procedures)?,
        }
        Ok(())
    }

    fn add_rule(
        &mut self,
        written: &WrittenRule,
        procedures: &[CustomProcedure],
    ) -> Result<(), Problem> {
        let mut clause =
            Clause { heads: Vec::new(), body: written.conditions.clone(), span: written.span };
        clause.body.each_atom(&mut |sentence| {
            self.vocabulary.learn(Action::Infer, sentence);
        });
        for (action, mut sentence) in written.conclusions.iter().cloned() {
            self.vocabulary.learn(action, &mut sentence);
            clause.heads.push(sentence);
        }
        let group = self.groups.len().checked_sub(1);
        let Some(keep) = &written.keep else {
            self.clauses.push((group, clause));
            return Ok(());
        };
        let (clauses, choice) = keep::split(clause, keep, &mut self.vocabulary, procedures)?;
        self.clauses.extend(clauses.map(|clause| (group, clause)));
        self.rules.push((group, choice));
        Ok(())
    }

    fn lower(&mut self) -> Vec<Problem> {
        let relations = Relations::new(&self.vocabulary.relations);
        let mut problems = Vec::new();
        for (group, clause) in &self.clauses {
            match relations
                .rules_of(clause, Folding::Shares)
                .and_then(|rules| crate::rules::limits::counted(self.rules.len(), rules))
            {
                Ok(rules) => self.rules.extend(rules.into_iter().map(|rule| (*group, rule))),
                Err(problem) => problems.push(problem),
            }
        }
        self.rules.sort_by_key(|(_, rule)| rule.span);
        problems
    }

    fn into_controller(mut self, source: Source) -> Controller {
        let mut groups = Vec::new();
        for (number, GroupHeading { name, trigger }) in self.groups.into_iter().enumerate() {
            let declared = self.inputs.iter().position(|input| input.signal.name == trigger.text);
            if declared.is_none() {
                self.inputs.push(Input {
                    signal: Signal::new(trigger.text, trigger.span, None),
                    fact: None,
                });
            }
            let rules = self
                .rules
                .iter()
                .enumerate()
                .filter(|(_, (group, _))| group.is_none_or(|group| group == number))
                .map(|(id, _)| id);
            let span = name.span.to(trigger.span);
            let trigger = declared.unwrap_or(self.inputs.len() - 1);
            groups.push(Group { name: name.text, span, trigger, rules: rules.collect() });
        }
        let rules = self.rules.into_iter().map(|(_, rule)| rule).collect();
        Controller {
            program: Program { source, relations: self.vocabulary.relations, rules },
            inputs: self.inputs,
            outputs: self.outputs,
            groups,
            memories: self.memories,
            bits_of_results: 32,
            warnings: Vec::new(),
        }
    }
}

fn check_triggers(controller: &Controller) -> impl Iterator<Item = Problem> {
    let numeric = controller
        .groups
        .iter()
        .filter(|group| controller.inputs[group.trigger].signal.width.is_some());
    numeric.map(|group| Problem::new(group.span, "a trigger must be an on/off line"))
}

/// A remembered sentence changes through REMEMBER and FORGET, and no other does.
fn check_memories(Controller { program, memories, inputs, .. }: &Controller) -> Vec<Problem> {
    let changes = || memories.iter().flat_map(|memory| [memory.remember, memory.forget]);
    let produced = program
        .rules
        .iter()
        .map(|rule| &rule.head)
        .chain(inputs.iter().filter_map(|input| input.fact.as_ref()));
    let mut strays = 0;
    let problems = produced.filter_map(|atom| {
        if memories.iter().any(|memory| memory.relation == atom.relation) {
            return Some(
                Problem::new(atom.span, "this sentence is in a MEMORY")
                    .help("change it with REMEMBER and FORGET"),
            );
        }
        let is_stray = program.relations[atom.relation].role == Role::MemoryChange
            && !changes().any(|change| change == atom.relation);
        is_stray.then(|| {
            strays += 1;
            let candidates = changes().take_while(|_| strays <= MOST_PROBLEMS_SHOWN);
            let help = usage::suggestion(atom, &program.relations, candidates);
            Problem::new(atom.span, "this sentence has no MEMORY")
                .help(help.unwrap_or("declare one: `MEMORY FOR 8 FACTS: ...`".into()))
        })
    });
    problems.collect()
}

/// Signals and memories take part as rules that say what they can hold.
fn infer_kinds(controller: &mut Controller) -> Vec<Problem> {
    let stated = |head: Atom, body: Vec<Condition>| Rule {
        span: head.span,
        variables: vec![String::new(); head.terms.len()],
        head,
        body,
    };
    let mut rules = Vec::new();
    let facts = controller.inputs.iter().filter_map(|input| input.fact.as_ref());
    for mut atom in facts.chain(controller.outputs.iter().map(|output| &output.command)).cloned() {
        for term in &mut atom.terms {
            if let Term::Variable(_) = term {
                *term = Term::Constant(Value::Number(0));
            }
        }
        rules.push(stated(atom, Vec::new()));
    }
    for &Memory { relation, span, remember, forget, .. } in &controller.memories {
        let atom = |relation| controller.program.whole(relation, span);
        let changes =
            [remember, forget].map(|change| Condition { test: Test::Present(atom(change)), span });
        rules.push(stated(atom(relation), changes.into()));
    }
    rules.extend(controller.program.rules.iter().cloned());
    kinds::infer(&mut controller.program.relations, &rules)
}
