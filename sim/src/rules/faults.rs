//! Puts the engine's faults in the user's terms.

use rulefab_compile::rules::Compiled;
use rulefab_hdl::rules::Fault;
use rulefab_lang::Problem;
use rulefab_lang::rules::Program;

/// `None` if there is no fault.
pub fn describe(
    program: &Program,
    compiled: &Compiled,
    fault: Fault,
    step: usize,
) -> Option<Problem> {
    let origin = compiled.origins.get(step);
    let relation = origin.map(|origin| &program.relations[origin.relation]);
    let rule = origin.and_then(|origin| origin.rule).map(|rule| program.rules[rule].span);
    let name = relation.map_or("?", |relation| &relation.name);
    let sizes = &compiled.sizes;
    let full = |table: &str, size: usize| {
        (
            format!("table full: the {size} {table} are used up, and `{name}` has another fact"),
            format!("raise `--size {table}`, or bound the recursion if there is one"),
        )
    };
    let (message, help) = match fault {
        Fault::None => return None,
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
    };
    let span = rule.or(relation.map(|relation| relation.span)).unwrap_or_default();
    Some(Problem::new(span, format!("hardware fault: {message}")).help(help))
}
