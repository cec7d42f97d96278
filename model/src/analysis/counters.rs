//! Warns of the counters of a ladder that must run out: those that only ever go one way, on
//! conditions that do not depend on them.

use std::collections::{BTreeMap, BTreeSet};

use rulefab_lang::ladder::{
    BlockType, Function, Gate, Instruction, Kind, Ladder, Operand, Role, Rung, Sense, VariableId,
    Wire, Word,
};
use rulefab_lang::project::{Driver, Project};
use rulefab_lang::{Problem, Time};

use super::dependencies::{self, Dependent};
use super::trial::{Levels, Trial};

/// Each takes several trials, so only the first so many of a ladder are tried.
const MOST_TRIED: usize = 100;

struct Counter {
    number: VariableId,
    /// The elements that move it.
    movers: Vec<usize>,
    /// The last value that it can have.
    end: i64,
    /// Its name if it is a block, which stays at the end. An ADD or a SUB faults there.
    block: Option<String>,
}

struct Analysis<'a> {
    ladder: &'a Ladder,
    elements: Vec<Dependent<'a>>,
    /// For each variable, the elements that write it.
    writers: Vec<Vec<usize>>,
    /// For each element, whether its output is off in every scan after the first.
    is_dead: Vec<bool>,
}

/// Ready to show.
pub fn counter_warnings(project: &Project, period: Time) -> Vec<String> {
    let mut warnings = Vec::new();
    for (station, linked) in project.ladders() {
        let (ladder, analysis) = (&linked.ladder, Analysis::new(&linked.ladder));
        let counters = (0..ladder.variables.len()).filter_map(|number| analysis.one_way(number));
        let problems = counters.take(MOST_TRIED).filter_map(|counter| {
            let conditions =
                counter.movers.iter().flat_map(|&at| analysis.elements[at].conditions());
            let causes = analysis.backward_slice(conditions);
            let is_limited = counter.movers.iter().any(|mover| causes.contains(mover))
                || analysis.may_be_limited_elsewhere(project, station, &counter, &causes);
            if is_limited { None } else { analysis.warning(&counter, period) }
        });
        warnings.extend(ladder.source.warnings(problems));
    }
    warnings
}

impl<'a> Analysis<'a> {
    fn new(ladder: &'a Ladder) -> Self {
        let elements = dependencies::of(ladder);
        let (mut writers, mut is_dead) = (vec![Vec::new(); ladder.variables.len()], Vec::new());
        for (at, dependent) in elements.iter().enumerate() {
            for &variable in &dependent.writes {
                writers[variable].push(at);
            }
            let mut dead_wires =
                dependent.wires.iter().map(|wire| wire.is_some_and(|at| is_dead[at]));
            let has_no_power = match dependent.element.kind {
                Kind::Contact(Operand::Constant(0, _), Sense::Plain)
                | Kind::Contact(Operand::Constant(1, _), Sense::Negated) => true,
                Kind::Contact(Operand::Variable(variable), Sense::Plain)
                    if ladder.variables[variable].role == Role::FirstScan =>
                {
                    true
                }
                Kind::Contact(..) | Kind::Gate(Gate::And) => dead_wires.any(|is_dead| is_dead),
                Kind::Gate(Gate::Or) => dead_wires.all(|is_dead| is_dead),
                _ => false,
            };
            is_dead.push(has_no_power);
        }
        Self { ladder, elements, writers, is_dead }
    }

    fn is_live(&self, wire: &Option<usize>) -> bool {
        wire.is_none_or(|source| !self.is_dead[source])
    }

    /// The variable as a counter, if after the first scan every write moves it the same way.
    fn one_way(&self, number: VariableId) -> Option<Counter> {
        let variable = &self.ladder.variables[number];
        let mut movers = self.writers[number].clone();
        movers.retain(|&at| self.elements[at].wires.first().is_none_or(|en| self.is_live(en)));
        let (range, first) =
            (self.ladder.range_of(number), self.elements[*movers.first()?].element);
        if let Kind::Block { instance, .. } = first.kind {
            let declared = &self.ladder.instances[instance];
            // After EN and CU, every input resets, loads or counts down.
            let only_counts_up =
                |&at: &usize| !self.elements[at].wires.iter().skip(2).any(|pin| self.is_live(pin));
            let is_counter = matches!(declared.kind, BlockType::Ctu | BlockType::Ctud)
                && declared.number == Some(number)
                && movers.iter().all(only_counts_up);
            let block = Some(declared.name.clone());
            return is_counter.then_some(Counter { number, movers, end: *range.end(), block });
        }
        let mut directions = BTreeSet::new();
        for mover in movers.clone() {
            let sum = self.moved_sum(mover).unwrap_or(mover);
            directions.insert(self.increment(sum, number)?.signum());
            movers.extend((sum != mover).then_some(sum));
        }
        let end = match Vec::from_iter(directions)[..] {
            [1] => *range.end(),
            [-1] => *range.start(),
            _ => return None,
        };
        (variable.role != Role::Input).then_some(Counter { number, movers, end, block: None })
    }

    /// The one element that writes what this one moves, if it is a move.
    fn moved_sum(&self, at: usize) -> Option<usize> {
        let (Kind::Function { function: Function::Move, .. }
        | Kind::Omron(Instruction::Move { from: Word::Whole(_), .. })) =
            self.elements[at].element.kind
        else {
            return None;
        };
        let [writer] = self.writers[*self.elements[at].reads.first()?][..] else { return None };
        Some(writer)
    }

    /// The constant that the element adds to the number, if that is all that it does.
    fn increment(&self, at: usize, number: VariableId) -> Option<i64> {
        let Kind::Function { function, operands, .. } = &self.elements[at].element.kind else {
            return None;
        };
        let position = operands.iter().position(|operand| operand.variable() == Some(number))?;
        let others = operands[..position].iter().chain(&operands[position + 1..]);
        let sum: i64 = others.map(|&operand| self.constant(operand)).sum::<Option<_>>()?;
        match function {
            Function::Add => Some(sum),
            Function::Sub if position == 0 => Some(-sum),
            _ => None,
        }
    }

    fn constant(&self, operand: Operand) -> Option<i64> {
        match operand {
            Operand::Constant(value, _) => Some(value),
            Operand::Variable(variable) => {
                let declared = &self.ladder.variables[variable];
                (declared.role == Role::Preset).then_some(declared.initial)
            }
        }
    }

    /// Those elements and all that they depend on.
    fn backward_slice(&self, elements: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let (mut due, mut found) = (Vec::from_iter(elements), BTreeSet::new());
        let mut variables = BTreeSet::new();
        while let Some(at) = due.pop() {
            if found.insert(at) {
                let dependent = &self.elements[at];
                let fresh = dependent.reads.iter().filter(|&&variable| variables.insert(variable));
                due.extend(
                    dependent.conditions().chain(fresh.flat_map(|&id| self.writers[id].clone())),
                );
            }
        }
        found
    }

    /// Whether another controller has a say in its conditions, and could have heard of its value.
    fn may_be_limited_elsewhere(
        &self,
        project: &Project,
        station: usize,
        counter: &Counter,
        causes: &BTreeSet<usize>,
    ) -> bool {
        let heeded = BTreeSet::from_iter(causes.iter().flat_map(|&at| &self.elements[at].reads));
        let heeds_another = project.reads_of(station).iter().any(|read| {
            heeded.contains(&read.variable)
                && project.signals[read.signal].driver != Driver::Outside
        });
        let is_read_here = self.elements.iter().enumerate().any(|(at, dependent)| {
            dependent.reads.contains(&counter.number) && !counter.movers.contains(&at)
        });
        let is_read_there = project.writes_of(station).iter().any(|write| {
            write.variable == counter.number
                && project.stations.iter().any(|other| other.inputs.contains(&write.signal))
        });
        heeds_another && (is_read_here || is_read_there || counter.block.is_some())
    }

    /// A ladder of those elements alone, as one rung.
    fn slice(&self, mut kept: BTreeSet<usize>) -> Ladder {
        let ends_skip = |&at: &usize| {
            let kind = &self.elements[at].element.kind;
            matches!(kind, Kind::Label(_) | Kind::Omron(Instruction::InterlockEnd))
        };
        kept.extend((0..self.elements.len()).filter(ends_skip));
        let places: BTreeMap<usize, usize> = kept.iter().copied().zip(0..).collect();
        let elements = kept.iter().map(|&at| {
            let Dependent { element, wires, .. } = &self.elements[at];
            let mut element = (*element).clone();
            let rewire =
                |wire: &Option<usize>| wire.map_or(Wire::Rail, |at| Wire::From(places[&at]));
            element.inputs = wires.iter().map(rewire).collect();
            element
        });
        let rungs = vec![Rung { elements: elements.collect(), ..Rung::default() }];
        Ladder { rungs, ..self.ladder.clone() }
    }

    /// A sum that counts only changes of inputs gets none, as nothing says how often those come.
    fn warning(&self, counter: &Counter, period: Time) -> Option<Problem> {
        let Counter { number, end, ref movers, ref block } = *counter;
        let slice = self.slice(self.backward_slice(movers.iter().copied()));
        let trial = Trial { ladder: &slice, number, end, stays_at_end: block.is_some(), period };
        let timed = Levels::ALL.into_iter().find_map(|levels| {
            let on = levels.inputs_on(&slice);
            let time = duration(trial.seconds_to_run_out(&on)?);
            let names = Vec::from_iter(on.iter().map(|&input| &*slice.variables[input].name));
            let condition = format!(" with `{}` on", names.join("` and `"));
            Some(format!("after about {time}{}", if on.is_empty() { "" } else { &condition }))
        });
        let span = self.elements[movers[0]].element.span;
        let Some(block) = block else {
            let name = &self.ladder.variables[number].name;
            let message = format!("`{name}` runs out {}: nothing resets or limits it", timed?);
            let end = self.ladder.variables[number].kind.literal(end);
            return Some(Problem::new(span, message).help(format!(
                "past {end} the ladders stop with a fault; reset it, or count only up to a limit"
            )));
        };
        let when = timed.unwrap_or_else(|| {
            // A rising edge takes two scans.
            let soonest = duration(2.0 * end as f64 * period.as_milliseconds() / 1000.0);
            format!("after {end} counts, which take {soonest} at the least")
        });
        let problem = Problem::new(span, format!("`{block}` runs out {when}: nothing resets it"));
        Some(problem.help(format!("it then stays at {end}; give its input R a contact")))
    }
}

fn duration(seconds: f64) -> String {
    let units = [("days", 86_400.0), ("hours", 3600.0), ("minutes", 60.0)];
    match units.into_iter().find(|(_, length)| seconds >= 2.0 * length) {
        Some((unit, length)) => format!("{:.1} {unit}", seconds / length),
        None if seconds >= 1.0 => format!("{seconds:.1} s"),
        None => format!("{:.1} ms", 1000.0 * seconds),
    }
}
