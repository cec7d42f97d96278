//! Expresses memories and output maps as rules and routes.

use std::collections::BTreeSet;

use rulefab_hdl::rules::controller::{Route, RouteKind};
use rulefab_lang::Span;
use rulefab_lang::rules::*;

use crate::rules::dead_rules::leading_to;
use crate::rules::plan::Choice;

/// A controller in the terms of the engine.
pub struct Lowered {
    /// The user's relations and rules come first, under their own numbers.
    pub program: Program,
    /// The facts that every group starts from.
    pub constants: Vec<usize>,
    pub groups: Vec<LoweredGroup>,
    /// The first have the `entries`.
    pub routes: Vec<PlacedRoute>,
    /// The relation that rows on a route go back to: each memory's, then each choice's.
    pub entries: Vec<RelationId>,
    pub choices: Vec<Choice>,
    /// The user's inputs and outputs, in the hardware's order.
    pub inputs: Vec<usize>,
    pub on_off: Vec<usize>,
    pub numeric: Vec<usize>,
}

pub struct PlacedRoute {
    pub route: Route,
    /// The place to name if the route faults.
    pub span: Span,
}

#[derive(Default)]
pub struct LoweredGroup {
    /// Those that its reports depend on, but for the constants.
    pub rules: Vec<usize>,
    pub reports: Vec<Report>,
}

pub struct Report {
    pub pattern: Atom,
    pub route: usize,
}

impl Lowered {
    pub fn new(controller: &Controller) -> Self {
        let program = controller.program.clone();
        let choices: Vec<_> =
            (0..program.rules.len()).filter_map(|rule| Choice::of(&program, rule)).collect();
        let (numeric, on_off) = (0..controller.outputs.len())
            .partition(|&id| controller.outputs[id].signal.width.is_some());
        let mut inputs = Vec::from_iter(0..controller.inputs.len());
        inputs.sort_by_key(|&id| {
            (
                controller.groups.iter().position(|group| group.trigger == id),
                controller.inputs[id].signal.width.is_none(),
            )
        });
        let is_constant = |&id: &usize| {
            program.rules[id].body.is_empty()
                && controller.groups.iter().all(|group| group.rules.binary_search(&id).is_ok())
        };
        let constants = (0..program.rules.len()).filter(is_constant).collect();

        let mut lowered = Self {
            program,
            constants,
            groups: Vec::new(),
            routes: Vec::new(),
            entries: Vec::new(),
            choices,
            inputs,
            on_off,
            numeric,
        };
        for memory in &controller.memories {
            lowered.route(
                Route { kind: RouteKind::Remembered, number: memory.capacity, ..Route::default() },
                memory.span,
            );
            lowered.entries.push(memory.relation);
        }
        for choice in lowered.choices.clone() {
            lowered.route(
                procedure_route(&choice.procedure),
                lowered.program.relations[choice.kept].span,
            );
            lowered.entries.push(choice.kept);
        }
        let always = lowered.relation("the start of a decision", 0, Span::default());
        let fact = lowered.rule(always.clone(), []);
        lowered.constants.push(fact);
        for group in &controller.groups {
            let group = lowered.group(controller, group, &always);
            lowered.groups.push(group);
        }
        lowered
    }

    pub fn route_of(&self, choice: &Choice) -> usize {
        self.entries
            .iter()
            .position(|&relation| relation == choice.kept)
            .expect("each choice has an entry")
    }

    /// What the command table holds at one time: a group's numeric commands, or a choice's candidates.
    pub fn tabled(&self) -> Vec<Vec<RelationId>> {
        let commands = self.groups.iter().map(|group| {
            let reports = group.reports.iter();
            let numeric =
                reports.filter(|report| self.routes[report.route].route.kind == RouteKind::Numeric);
            numeric.map(|report| report.pattern.relation).collect()
        });
        commands.chain(self.choices.iter().map(|choice| vec![choice.candidates])).collect()
    }

    fn group(&mut self, controller: &Controller, group: &Group, always: &Atom) -> LoweredGroup {
        let first_added = self.program.rules.len();
        let concludes = |relation| {
            group.rules.iter().any(|&id| controller.program.rules[id].head.relation == relation)
        };
        let mut reports = Vec::new();
        for (route, memory) in controller.memories.iter().enumerate() {
            let [old, new, gone] = [memory.relation, memory.remember, memory.forget]
                .map(|relation| self.program.whole(relation, memory.span));
            if !concludes(memory.remember) && !concludes(memory.forget) {
                reports.push(Report { pattern: old, route });
                continue;
            }
            // With the facts that stay added to it, what is remembered is the whole new memory.
            let not_gone = concludes(memory.forget).then_some(Test::Absent(gone));
            self.rule(new.clone(), [Test::Present(old)].into_iter().chain(not_gone));
            reports.push(Report { pattern: new, route });
        }
        for (number, id) in self.on_off.clone().into_iter().enumerate() {
            let Output { signal, command, .. } = &controller.outputs[id];
            if controller.drives(group, &controller.outputs[id]) {
                for (kind, pattern) in [(RouteKind::Off, always), (RouteKind::On, command)] {
                    let route = self.route(Route { kind, number, ..Route::default() }, signal.span);
                    reports.push(Report { pattern: pattern.clone(), route });
                }
            }
        }
        for (number, id) in self.numeric.clone().into_iter().enumerate() {
            if controller.drives(group, &controller.outputs[id]) {
                reports.push(self.numeric_report(&controller.outputs[id], number));
            }
        }
        reports.extend(self.stray_reports(controller, group));

        let rules: Vec<_> =
            group.rules.iter().copied().chain(first_added..self.program.rules.len()).collect();
        LoweredGroup { rules: self.needed(rules, &reports), reports }
    }

    fn numeric_report(&mut self, Output { signal, command, .. }: &Output, number: usize) -> Report {
        let values = command.variables().count();
        let mut pattern = command.clone();
        if values < command.terms.len() {
            pattern = self.relation(&signal.name, values, signal.span);
            self.rule(pattern.clone(), [Test::Present(command.clone())]);
        }
        // No command excludes another, so the chooser only sorts them.
        let route = Route { kind: RouteKind::Numeric, number, any: true, ..Route::default() };
        Report { pattern, route: self.route(route, signal.span) }
    }

    /// For each command whose rules might give it values that no output carries, looks for those.
    fn stray_reports(&mut self, controller: &Controller, group: &Group) -> Vec<Report> {
        let output_commands = |relation| {
            controller
                .outputs
                .iter()
                .map(|output| &output.command)
                .filter(move |command| command.relation == relation)
        };
        let is_carried = |head: &Atom| {
            let fits = |(carried, concluded): (&Term, &Term)| {
                matches!(carried, Term::Variable(_)) || carried == concluded
            };
            output_commands(head.relation)
                .any(|command| command.terms.iter().zip(&head.terms).all(fits))
        };
        let heads = group.rules.iter().map(|&id| &controller.program.rules[id].head);
        let doubtful = heads.filter(|head| {
            controller.program.relations[head.relation].role == Role::Command && !is_carried(head)
        });
        let reports = doubtful.map(|head| head.relation).collect::<BTreeSet<_>>().into_iter().map(
            |relation| {
                let Relation { name, span, columns, .. } = &controller.program.relations[relation];
                let (carried, stray) =
                    (self.relation(name, columns.len(), *span), self.relation(name, 0, *span));
                for command in output_commands(relation) {
                    self.rule(
                        Atom { relation: carried.relation, ..command.clone() },
                        [Test::Present(command.clone())],
                    );
                }
                self.rule(
                    stray.clone(),
                    [Test::Present(self.program.whole(relation, *span)), Test::Absent(carried)],
                );
                Report { pattern: stray, route: self.route(Route::default(), *span) }
            },
        );
        reports.collect()
    }

    fn needed(&self, mut rules: Vec<usize>, reports: &[Report]) -> Vec<usize> {
        let reported = reports.iter().map(|report| report.pattern.relation);
        let needed = leading_to(reported, &self.program, rules.iter().copied());
        rules.retain(|id| needed.contains(id) && self.constants.binary_search(id).is_err());
        rules
    }

    fn route(&mut self, route: Route, span: Span) -> usize {
        self.routes.push(PlacedRoute { route, span });
        self.routes.len() - 1
    }

    fn relation(&mut self, name: &str, arity: usize, span: Span) -> Atom {
        self.program.relations.push(Relation {
            name: name.into(),
            wording: Vec::new(),
            role: Role::Fact,
            span,
            columns: vec![None; arity],
            inputs: Vec::new(),
            outputs: Vec::new(),
        });
        self.program.whole(self.program.relations.len() - 1, span)
    }

    fn rule(&mut self, head: Atom, tests: impl IntoIterator<Item = Test>) -> usize {
        let span = head.span;
        let body: Vec<_> = tests.into_iter().map(|test| Condition { test, span }).collect();
        let variables = body
            .iter()
            .flat_map(|condition| condition.test.variables())
            .max()
            .map_or(0, |last| last + 1);
        self.program.rules.push(Rule {
            head,
            body,
            variables: vec![String::new(); variables],
            span,
        });
        self.program.rules.len() - 1
    }
}

fn procedure_route(procedure: &Procedure) -> Route {
    let (kind, number, columns, any) = match &procedure.exclusion {
        Exclusion::AllOf(columns) => (RouteKind::Candidate, 0, columns.clone(), false),
        Exclusion::AnyOf(columns) => (RouteKind::Candidate, 0, columns.clone(), true),
        Exclusion::Custom(number, _) => (RouteKind::CustomCandidate, *number, Vec::new(), true),
    };
    Route { kind, number, columns, any, descending: procedure.descending }
}
