//! Abstract interpretation of one routine: runs it with domains in the place of values, to bound
//! what one thread does.

use rulefab_lang::rules::{Operator, RelationId};

use super::abstract_domain::{COUNTLESS, Domain, RelationBound, Source, combinations};
use crate::rules::plan::{Action, Key, Mode, Routine, Slot, ValueSource, key};

/// Something that a thread does.
pub enum Task {
    Search(RelationId, Key),
    Multiply,
    OnePass,
}

/// Upper bounds on what the threads of one routine do.
pub struct RoutineBound {
    pub threads: u64,
    /// For one thread, each with how many times at most.
    pub tasks: Vec<(Task, u64)>,
    pub conclusions: u64,
    pub values: Vec<Domain>,
}

/// `number` tells the routine from others of its rule. In a stage that `repeats`, computed values
/// can feed back without end.
pub fn interpret(
    routine: &Routine,
    number: usize,
    bounds: &[RelationBound],
    repeats: bool,
) -> RoutineBound {
    let variables = vec![Domain::default(); routine.variables];
    let mut interpreter = AbstractInterpreter {
        routine,
        number,
        bounds,
        repeats,
        variables,
        threads: 1,
        bindings: 1,
        overflows: 0,
        tasks: Vec::new(),
    };
    if let Some(sweep) = &routine.sweep {
        interpreter.threads = bounds[sweep.relation].group(&key(&sweep.slots));
        interpreter.bind(sweep.relation, &sweep.slots);
    }
    interpreter.actions(&routine.actions);
    let values = routine.values.iter().map(|value| interpreter.domain(*value)).collect();
    RoutineBound {
        threads: interpreter.threads,
        tasks: interpreter.tasks,
        conclusions: interpreter.bindings,
        values,
    }
}

struct AbstractInterpreter<'a> {
    routine: &'a Routine,
    number: usize,
    bounds: &'a [RelationBound],
    repeats: bool,
    variables: Vec<Domain>,
    threads: u64,
    /// How many times one thread reaches the next action.
    bindings: u64,
    /// How many results of one thread may be out of range, in the innermost `Try` so far.
    overflows: u64,
    tasks: Vec<(Task, u64)>,
}

impl AbstractInterpreter<'_> {
    fn actions(&mut self, actions: &[Action]) {
        for action in actions {
            match action {
                Action::Search { mode, relation, slots } => {
                    self.tasks.push((Task::Search(*relation, key(slots)), self.bindings));
                    if *mode == Mode::Each {
                        self.bindings =
                            self.bindings.saturating_mul(self.bounds[*relation].group(&key(slots)));
                        self.bind(*relation, slots);
                    }
                }
                Action::Compute { left, operation, slot } => {
                    let multiplies = matches!(operation, Some((Operator::Multiply, _)));
                    self.tasks.push((
                        if multiplies { Task::Multiply } else { Task::OnePass },
                        self.bindings,
                    ));
                    if operation.is_some() {
                        self.overflows = self.overflows.saturating_add(self.bindings);
                    }
                    if let Some(variable) = slot.bind {
                        // A copy binds only the state of an aggregate, which changes as it goes.
                        let most = operation.map_or(COUNTLESS, |(_, right)| {
                            combinations(&[self.domain(*left), self.domain(right)])
                        });
                        self.compute(variable, most);
                    }
                }
                Action::Exhaust(inner) => {
                    self.tasks.push((Task::OnePass, self.bindings));
                    self.branch(inner, self.bindings);
                }
                Action::Check(_) => {
                    self.tasks.push((Task::OnePass, self.bindings));
                    self.overflows = self.overflows.saturating_add(self.bindings);
                }
                Action::Try { body, handler } => {
                    let entries = self.bindings;
                    let outer = std::mem::take(&mut self.overflows);
                    self.actions(body);
                    let overflows = std::mem::replace(&mut self.overflows, outer);
                    // Without a search there is one way through the body, which ends at its first overflow.
                    let searches = body.iter().flat_map(Action::searches).next().is_some();
                    self.branch(handler, if searches { overflows } else { entries });
                }
                Action::Attempt(inner) => {
                    let outer = self.overflows;
                    self.branch(inner, self.bindings);
                    self.overflows = outer;
                }
            }
        }
    }

    /// Actions that a thread enters so many times, and that bind nothing for later ones.
    fn branch(&mut self, actions: &[Action], entries: u64) {
        let (bindings, variables) = (self.bindings, self.variables.clone());
        self.bindings = entries;
        self.actions(actions);
        (self.bindings, self.variables) = (bindings, variables);
    }

    /// At most one value for each time that a thread gets here.
    fn compute(&mut self, variable: usize, most: u64) {
        let count = if self.repeats {
            COUNTLESS
        } else {
            most.min(self.threads.saturating_mul(self.bindings))
        };
        let source = Source::Computed { rule: self.routine.rule, routine: self.number, variable };
        self.variables[variable] = Domain::unknown(source, count);
    }

    fn bind(&mut self, relation: RelationId, slots: &[Slot]) {
        for (slot, domain) in slots.iter().zip(&self.bounds[relation].columns) {
            if let Some(variable) = slot.bind {
                self.variables[variable] = domain.clone();
            }
        }
    }

    fn domain(&self, operand: ValueSource) -> Domain {
        match operand {
            ValueSource::Variable(variable) => self.variables[variable].clone(),
            ValueSource::Constant(value) => Domain::only(value),
            ValueSource::Least | ValueSource::Greatest => Domain::default(),
        }
    }
}
