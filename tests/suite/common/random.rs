//! Random programs that are valid and settle, and random facts for them.

use fastrand::Rng;
use rulefab_lang::rules::{Facts, Program, Value};

pub const INPUTS: usize = 3;
pub const VALUES: std::ops::RangeInclusive<i32> = -2..=3;
const COMPARISONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Datalog,
    Sentences,
}

pub struct Writer {
    pub rng: Rng,
    pub arities: Vec<usize>,
    dialect: Dialect,
    variables: usize,
}

pub fn program(seed: u64) -> String {
    let mut writer = Writer::new(seed, Dialect::Datalog);
    writer.declarations() + &writer.rules().concat()
}

/// One rule full of arithmetic and of guards for it. The seed of `order` shuffles its conditions.
pub fn guarded_program(seed: u64, order: u64) -> String {
    let mut writer = Writer::new(seed, Dialect::Datalog);
    writer.arities = vec![1, 2, 2, 1];
    let mut bound = Vec::new();
    let body = writer.guarded_body(&mut bound, 0, &mut Rng::with_seed(order));
    let value = writer.expression(&bound);
    format!("{}r{INPUTS}({value}) :- {body}.\n", writer.declarations())
}

/// A few facts, of which some are at the ends of the range, or at its square root.
pub fn facts_near_the_limits(program: &Program, seed: u64, value_bits: usize) -> Facts {
    let (mut rng, greatest) = (Rng::with_seed(seed), i32::MAX >> (32 - value_bits));
    let large = [greatest, greatest - 1, greatest / 2 + 1, greatest.isqrt(), greatest.isqrt() + 1];
    let number = |rng: &mut Rng| match (large[rng.usize(..large.len())], rng.usize(..8)) {
        (large, 0) => large,
        (large, 1) => !large,
        _ => rng.i32(VALUES),
    };
    let relations = program.relations.iter().map(|relation| {
        let count = if relation.inputs.is_empty() { 0 } else { rng.usize(..7) };
        let mut row =
            |_| relation.columns.iter().map(|_| Value::Number(number(&mut rng))).collect();
        (0..count).map(&mut row).collect()
    });
    relations.collect()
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
    pub fn new(seed: u64, dialect: Dialect) -> Self {
        let mut rng = Rng::with_seed(seed);
        let arities = (0..INPUTS + 2 * rng.usize(1..=3))
            .map(|_| [0, 1, 1, 2, 2, 2, 3, 4][rng.usize(..8)])
            .collect();
        Self { rng, arities, dialect, variables: 0 }
    }

    fn declarations(&self) -> String {
        let declarations = self.arities.iter().enumerate().map(|(relation, arity)| {
            let columns: Vec<_> = (0..*arity).map(|column| format!("c{column}: number")).collect();
            let direction = if relation < INPUTS { "input" } else { "output" };
            format!(".decl r{relation}({})\n.{direction} r{relation}\n", columns.join(", "))
        });
        declarations.collect()
    }

    pub fn guarded_body(
        &mut self,
        bound: &mut Vec<String>,
        depth: usize,
        order: &mut Rng,
    ) -> String {
        let mut body: Vec<_> =
            (0..self.rng.usize(1..=2)).map(|_| self.atom(INPUTS, bound, true)).collect();
        for _ in 0..self.rng.usize(if depth == 0 { 2..6 } else { 0..3 }) {
            let comparison = COMPARISONS[self.rng.usize(..6)];
            let (left, right) = (self.expression(bound), self.expression(bound));
            let looked_up = self.fact(0, &vec![left.replace(['<', '>'], ""); self.arities[0]]);
            let condition = match self.rng.usize(..if depth < 2 { 10 } else { 8 }) {
                0 | 1 => format!("{} {comparison} {}", self.value(bound), self.value(bound)),
                2 | 3 => format!("{left} {comparison} {right}"),
                4 => format!("{} = {left}", self.fresh(bound)),
                5 => {
                    let name = self.fresh(bound);
                    body.push(format!("{name} = {left}"));
                    format!("{right} = {name}")
                }
                6 => looked_up,
                7 => format!("{}{looked_up}", self.word("!", "NOT ")),
                _ => {
                    let mut inner = bound.clone();
                    let conditions = self.guarded_body(&mut inner, depth + 1, order);
                    let value = self.expression(&inner[bound.len()..]);
                    format!("{} = {}", self.fresh(bound), self.fold(&value, &conditions))
                }
            };
            body.push(condition);
        }
        order.shuffle(&mut body);
        self.and(&body)
    }

    /// Some for each relation but the inputs.
    pub fn rules(&mut self) -> Vec<String> {
        let heads: Vec<_> = (INPUTS..self.arities.len())
            .flat_map(|head| vec![head; self.rng.usize(1..=3)])
            .collect();
        heads.into_iter().map(|head| self.rule(head)).collect()
    }

    fn word(&self, datalog: &'static str, sentences: &'static str) -> &'static str {
        if self.dialect == Dialect::Datalog { datalog } else { sentences }
    }

    fn and(&self, conditions: &[String]) -> String {
        conditions.join(self.word(", ", " AND "))
    }

    /// Values are written as they stand in a comparison.
    pub fn fact(&self, relation: usize, values: &[String]) -> String {
        match self.dialect {
            Dialect::Datalog => format!("r{relation}({})", values.join(", ")),
            Dialect::Sentences => format!("r{relation} holds{}", slots(values)),
        }
    }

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
        let (head, conditions) = (self.fact(head, &values), self.and(&body));
        match (self.dialect, body.is_empty()) {
            (Dialect::Datalog, true) => format!("{head}.\n"),
            (Dialect::Datalog, false) => format!("{head} :- {conditions}.\n"),
            (Dialect::Sentences, true) => format!("FACT {head}\n"),
            (Dialect::Sentences, false) => format!("IF {conditions} THEN {head}\n"),
        }
    }

    fn extra(&mut self, complete: usize, bound: &mut Vec<String>, depth: usize) -> String {
        let comparison = COMPARISONS[self.rng.usize(..6)];
        match self.rng.usize(..if depth < 2 { 7 } else { 5 }) {
            0 => format!("{}{}", self.word("!", "NOT "), self.atom(complete, bound, false)),
            1 => format!("{} {comparison} {}", self.value(bound), self.value(bound)),
            2 => format!("{} {comparison} {}", self.expression(bound), self.expression(bound)),
            3 if depth == 0 => format!(
                "({}{}{} < {})",
                self.atom(complete, bound, false),
                self.word("; ", " OR "),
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
        self.and(&[format!("{name} = {value}"), format!("{name} >= -4"), format!("{name} <= 6")])
    }

    fn aggregate(&mut self, complete: usize, mut inner: Vec<String>, depth: usize) -> String {
        let outer = inner.len();
        let mut body: Vec<_> =
            (0..self.rng.usize(1..=2)).map(|_| self.atom(complete, &mut inner, true)).collect();
        let value = self.expression(&inner[outer..]);
        if self.rng.bool() {
            body.push(self.extra(complete, &mut inner, depth + 1));
        }
        self.fold(&value, &self.and(&body))
    }

    fn fold(&mut self, value: &str, body: &str) -> String {
        let functions = [("sum", "SUM OF"), ("min", "LEAST"), ("max", "GREATEST")]
            .map(|(datalog, sentence)| self.word(datalog, sentence));
        match (self.dialect, functions.get(self.rng.usize(..4))) {
            (Dialect::Datalog, None) => format!("count : {{ {body} }}"),
            (Dialect::Datalog, Some(function)) => format!("{function} {value} : {{ {body} }}"),
            (Dialect::Sentences, None) => format!("COUNT OF ({body})"),
            (Dialect::Sentences, Some(function)) => format!("{function} {value} OVER ({body})"),
        }
    }

    pub fn atom(&mut self, readable: usize, bound: &mut Vec<String>, binds: bool) -> String {
        let relation = self.rng.usize(..readable);
        let terms = (0..self.arities[relation]).map(|_| match self.rng.usize(..8) {
            0 => "_".into(),
            1..=5 if binds => self.fresh(bound),
            _ => self.value(bound),
        });
        let terms: Vec<_> = terms.collect();
        self.fact(relation, &terms)
    }

    fn expression(&mut self, bound: &[String]) -> String {
        let operator = |rng: &mut Rng| ["+", "-", "*"][rng.usize(..3)];
        let mut text = self.value(bound);
        for _ in 0..self.rng.usize(..3) {
            text = format!("({text} {} {})", operator(&mut self.rng), self.value(bound));
        }
        text
    }

    pub fn value(&mut self, bound: &[String]) -> String {
        match self.rng.choice(bound) {
            Some(variable) if self.rng.usize(..6) > 0 => variable.clone(),
            _ => self.rng.i32(VALUES).to_string(),
        }
    }

    fn fresh(&mut self, bound: &mut Vec<String>) -> String {
        self.variables += 1;
        let name = format!("{}v{}{}", self.word("", "<"), self.variables, self.word("", ">"));
        bound.push(name.clone());
        name
    }
}

pub fn slots(values: &[String]) -> String {
    values.iter().map(|value| format!(" <{}>", value.trim_matches(['<', '>']))).collect()
}
