//! Emits Verilog through rust-hdl's generator.
//!
//! That generator resolves only the first index in a name, so `units[u].values[c]` would come out
//! wrong. Each kernel's loops are therefore unrolled before it sees them.

use rust_hdl::prelude::ast::{
    VerilogBlock, VerilogBlockOrConditional as Otherwise, VerilogExpression as Expression,
    VerilogStatement as Statement,
};
use rust_hdl::prelude::*;

/// The Verilog of `design`, whose top module is `top`.
pub fn verilog(design: &dyn Block) -> String {
    verilog_named("top", design)
}

pub fn verilog_named(module: &str, design: &dyn Block) -> String {
    let mut unroller = Unroller(ModuleDefines::default());
    design.accept(module, &mut unroller);
    unroller.0.defines()
}

struct Unroller(ModuleDefines);

impl Probe for Unroller {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        let code = match node.hdl() {
            Verilog::Combinatorial(kernel) => Verilog::Combinatorial(unroll(&kernel, &[])),
            primitive => primitive,
        };
        self.0.visit_start_scope(name, &Code { _code: code });
    }

    fn visit_start_namespace(&mut self, name: &str, node: &dyn Block) {
        self.0.visit_start_namespace(name, node);
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        self.0.visit_atom(name, atom);
    }

    fn visit_end_namespace(&mut self, name: &str, node: &dyn Block) {
        self.0.visit_end_namespace(name, node);
    }

    fn visit_end_scope(&mut self, name: &str, node: &dyn Block) {
        self.0.visit_end_scope(name, node);
    }
}

/// Stands in for a block, of which the generator asks only for the code.
#[derive(LogicBlock)]
struct Code {
    _code: Verilog,
}

impl Logic for Code {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        self._code.clone()
    }
}

/// The loop variables and their values, the innermost last.
type Indexes<'a> = [(&'a str, usize)];

fn unroll(block: &[Statement], indexes: &Indexes) -> VerilogBlock {
    let mut unrolled = Vec::new();
    for statement in block {
        let Statement::Loop(repeated) = statement else {
            unrolled.push(resolve_statement(statement.clone(), indexes));
            continue;
        };
        for value in repeated.from.as_usize()..repeated.to.as_usize() {
            unrolled
                .extend(unroll(&repeated.block, &[indexes, &[(&repeated.index, value)]].concat()));
        }
    }
    unrolled
}

fn resolve_statement(mut statement: Statement, indexes: &Indexes) -> Statement {
    match &mut statement {
        Statement::Assignment(target, value) => {
            resolve(target, indexes);
            resolve(value, indexes);
        }
        Statement::SliceAssignment { base, offset, replacement, .. } => {
            for part in [base, offset, replacement] {
                resolve(part, indexes);
            }
        }
        Statement::If(choice) => {
            resolve(&mut choice.test, indexes);
            choice.then = unroll(&choice.then, indexes);
            match &mut choice.otherwise {
                Otherwise::Block(block) => *block = unroll(block, indexes),
                Otherwise::Conditional(next) => {
                    **next = resolve_statement((**next).clone(), indexes)
                }
                Otherwise::None => {}
            }
        }
        Statement::Match(choice) => {
            resolve(&mut choice.test, indexes);
            for case in &mut choice.cases {
                case.block = unroll(&case.block, indexes);
            }
        }
        Statement::Macro(block) => *block = unroll(block, indexes),
        Statement::Loop(_) | Statement::Comment(_) | Statement::Link(_) => {}
    }
    statement
}

fn resolve(expression: &mut Expression, indexes: &Indexes) {
    match expression {
        Expression::Signal(name) => *name = resolve_name(name, indexes),
        Expression::Literal(_) => {}
        Expression::Cast(inner, _)
        | Expression::Signed(inner)
        | Expression::Unsigned(inner)
        | Expression::Paren(inner)
        | Expression::Unary(_, inner) => resolve(inner, indexes),
        Expression::Binary(left, _, right)
        | Expression::Index(left, right)
        | Expression::Slice(left, _, right) => {
            resolve(left, indexes);
            resolve(right, indexes);
        }
        Expression::IndexReplace(whole, index, bit) => {
            for part in [whole, index, bit] {
                resolve(part, indexes);
            }
        }
    }
}

/// `units[u].values[c+1]` becomes `units$0$values$2`, and a loop variable its value.
fn resolve_name(name: &str, indexes: &Indexes) -> String {
    let name: String = name.split_whitespace().collect();
    if indexes.iter().any(|(variable, _)| *variable == name) {
        return index_value(&name, indexes).to_string();
    }
    let parts = name.split(['[', ']']).enumerate();
    parts
        .map(
            |(at, part)| {
                if at % 2 == 0 { part.into() } else { format!("${}", index_value(part, indexes)) }
            },
        )
        .collect()
}

fn index_value(text: &str, indexes: &Indexes) -> usize {
    if let Some((left, right)) = text.rsplit_once('+') {
        return index_value(left, indexes) + index_value(right, indexes);
    }
    if let Some((left, right)) = text.rsplit_once('-') {
        return index_value(left, indexes) - index_value(right, indexes);
    }
    let variable = indexes.iter().rev().find(|(variable, _)| *variable == text);
    variable
        .map(|&(_, value)| value)
        .or(text.parse().ok())
        .expect("an index of loop variables, numbers, + and -")
}
