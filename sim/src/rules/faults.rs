//! Puts the engine's faults in the user's terms.

use rulefab_compile::rules::{CompiledController, Origin};
use rulefab_hdl::rules::{Fault, Sizes};
use rulefab_lang::rules::Program;
use rulefab_lang::{Problem, Span};
use rulefab_model::rules as model;

pub const MISSED_OVERFLOW: &str = "the hardware has missed a number out of range";
const DEFECT: &str =
    "this is a defect of rulefab: please report it with the program and its inputs";

pub fn of_engine(program: &Program, sizes: &Sizes, fault: Fault, origin: Origin) -> Problem {
    let relation = origin.relation.map(|relation| &program.relations[relation]);
    let name = relation.map_or("?", |relation| &relation.name);
    let full = |table: &str, size: usize| {
        (
            format!("table full: the {size} {table} are used up, and `{name}` has another fact"),
            format!("raise `--size {table}`, or bound the recursion if there is one"),
        )
    };
    let (message, help) = match fault {
        Fault::RowsFull => full("rows", sizes.rows),
        Fault::FactsFull => full("facts", sizes.facts),
        Fault::OutOfRange => (
            format!(
                "number out of range: this rule for `{name}` needs more than {} bits",
                sizes.value_bits
            ),
            match sizes.value_bits {
                32 => "keep its numbers smaller: 32 bits is the most".to_owned(),
                _ => "raise `--size value-bits`".to_owned(),
            },
        ),
        Fault::Unsettled => (
            format!(
                "this rule does not settle: it still adds to `{name}` after {} rounds",
                sizes.rounds
            ),
            "bound its recursion with a comparison, or raise `--size rounds`".to_owned(),
        ),
        _ => (format!("the engine gives the code of {fault:?}"), DEFECT.to_owned()),
    };
    let span =
        origin.rule.map(|rule| program.rules[rule].span).or(relation.map(|relation| relation.span));
    hardware(Problem::new(span.unwrap_or_default(), message).help(help))
}

/// `place` is a join instruction, or a route for the faults that the engine does not have.
pub fn of_controller(compiled: &CompiledController, fault: Fault, place: usize) -> Problem {
    let (sizes, span) =
        (&compiled.blueprint.sizes, compiled.route_spans.get(place).copied().unwrap_or_default());
    hardware(match fault {
        Fault::MemoryFull => model::Fault::MemoryFull(span).problem(),
        Fault::NoLine => model::Fault::NoOutput(span).problem(),
        Fault::OutOfLine => model::Fault::OutputTooNarrow(span).problem(),
        Fault::CommandsFull => {
            Problem::new(span, format!("table full: the {} commands are used up", sizes.commands))
                .help("raise `--size commands`")
        }
        _ => {
            let origin = compiled.origins.get(place).copied().unwrap_or_default();
            return of_engine(&compiled.program, &sizes.engine, fault, origin);
        }
    })
}

fn hardware(problem: Problem) -> Problem {
    Problem { message: format!("hardware fault: {}", problem.message), ..problem }
}

/// What to say of a `fault` of the hardware that should not be.
pub fn unexplained(fault: &Problem) -> String {
    format!("neither the model nor the sizes explain this {}", fault.message)
}

pub fn only_in_the_model(fault: model::Fault) -> String {
    match fault {
        // The model's own message speaks of 32 bits.
        model::Fault::OutOfRange(_) => MISSED_OVERFLOW.into(),
        _ => format!("only the model says: {}", fault.problem().message),
    }
}

pub fn mismatch(span: Span, what: &str) -> Problem {
    Problem::new(span, format!("mismatch: {what}")).help(DEFECT)
}
