//! Random programs that are valid and settle, and random facts for them.

use fastrand::Rng;
use rulefab_lang::rules::{Facts, Program, Value};

const INPUTS: usize = 3;
const VALUES: std::ops::RangeInclusive<i32> = -2..=3;
const COMPARISONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

struct Writer {
    rng: Rng,
    arities: Vec<usize>,
    variables: usize,
}

pub fn program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let arities = (0..INPUTS + 2 * rng.usize(1..=3))
        .map(|_| [0, 1, 1, 2, 2, 2, 3, 4][rng.usize(..8)])
        .collect();
    let mut writer = Writer { rng, arities, variables: 0 };
    let mut text = String::new();
    for (relation, arity) in writer.arities.iter().enumerate() {
        let columns: Vec<_> = (0..*arity).map(|column| format!("c{column}: number")).collect();
        let direction = if relation < INPUTS { "input" } else { "output" };
        text += &format!(".decl r{relation}({})\n.{direction} r{relation}\n", columns.join(", "));
    }
    for head in INPUTS..writer.arities.len() {
        for _ in 0..writer.rng.usize(1..=3) {
            text += &writer.rule(head);
        }
    }
    text
}

pub fn facts(program: &Program, seed: u64) -> Facts {
    let mut rng = Rng::with_seed(seed);
    let relations = program.relations.iter().map(|relation| {
        let count = if relation.inputs.is_empty() { 0 } else { rng.usize(..14) };
        (0..count)
            .map(|_| relation.columns.iter().map(|_| Value::Number(rng.i32(VALUES))).collect())
            .collect()
    });
    relations.collect()
}

impl Writer {
    /// Derived relations come in pairs, which may depend on each other.
    fn rule(&mut self, head: usize) -> String {
        let complete = head - (head - INPUTS) % 2;
        let mut bound = Vec::new();
        let mut body = Vec::new();
        for _ in 0..[0, 1, 1, 2, 2, 2, 3, 3][self.rng.usize(..8)] {
            let readable = if self.rng.bool() { complete } else { complete + 2 };
            body.push(self.atom(readable, &mut bound, true));
        }
        for _ in 0..self.rng.usize(..3) {
            body.push(self.extra(complete, &mut bound, 0));
        }
        self.rng.shuffle(&mut body);
        let values: Vec<_> = (0..self.arities[head]).map(|_| self.value(&bound)).collect();
        let conditions =
            if body.is_empty() { String::new() } else { format!(" :- {}", body.join(", ")) };
        format!("r{head}({}){conditions}.\n", values.join(", "))
    }

    fn extra(&mut self, complete: usize, bound: &mut Vec<String>, depth: usize) -> String {
        let comparison = COMPARISONS[self.rng.usize(..6)];
        match self.rng.usize(..if depth < 2 { 7 } else { 5 }) {
            0 => format!("!{}", self.atom(complete, bound, false)),
            1 => format!("{} {comparison} {}", self.value(bound), self.value(bound)),
            2 => format!("{} {comparison} {}", self.expression(bound), self.expression(bound)),
            3 if depth == 0 => format!(
                "({}; {} < {})",
                self.atom(complete, bound, false),
                self.value(bound),
                self.value(bound)
            ),
            3 | 4 => {
                let value = self.expression(bound);
                self.bounded(value, bound)
            }
            _ => {
                let value = self.aggregate(complete, bound.clone(), depth);
                self.bounded(value, bound)
            }
        }
    }

    /// A new variable, kept in a range so that recursion ends.
    fn bounded(&mut self, value: String, bound: &mut Vec<String>) -> String {
        let name = self.fresh(bound);
        format!("{name} = {value}, {name} >= -4, {name} <= 6")
    }

    fn aggregate(&mut self, complete: usize, mut inner: Vec<String>, depth: usize) -> String {
        let outer = inner.len();
        let mut body: Vec<_> =
            (0..self.rng.usize(1..=2)).map(|_| self.atom(complete, &mut inner, true)).collect();
        let value = self.expression(&inner[outer..]);
        if self.rng.bool() {
            body.push(self.extra(complete, &mut inner, depth + 1));
        }
        let function = match self.rng.usize(..4) {
            0 => "count".into(),
            other => format!("{} {value}", ["sum", "min", "max"][other - 1]),
        };
        format!("{function} : {{ {} }}", body.join(", "))
    }

    fn atom(&mut self, readable: usize, bound: &mut Vec<String>, binds: bool) -> String {
        let relation = self.rng.usize(..readable);
        let terms = (0..self.arities[relation]).map(|_| match self.rng.usize(..8) {
            0 => "_".into(),
            1..=5 if binds => self.fresh(bound),
            _ => self.value(bound),
        });
        format!("r{relation}({})", terms.collect::<Vec<_>>().join(", "))
    }

    fn expression(&mut self, bound: &[String]) -> String {
        let operator = |rng: &mut Rng| ["+", "-", "*"][rng.usize(..3)];
        let mut text = self.value(bound);
        for _ in 0..self.rng.usize(..3) {
            text = format!("({text} {} {})", operator(&mut self.rng), self.value(bound));
        }
        text
    }

    fn value(&mut self, bound: &[String]) -> String {
        match self.rng.choice(bound) {
            Some(variable) if self.rng.usize(..6) > 0 => variable.clone(),
            _ => self.rng.i32(VALUES).to_string(),
        }
    }

    fn fresh(&mut self, bound: &mut Vec<String>) -> String {
        self.variables += 1;
        bound.push(format!("v{}", self.variables));
        format!("v{}", self.variables)
    }
}
