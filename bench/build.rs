//! Translates each workload for Ascent, which compiles its rules with the Rust around them.

use std::path::Path;

use rulefab_lang::Source;
use rulefab_lang::rules::{Atom, Comparison, Expression, Program, Rule, Term, Test, datalog};

const WORKLOADS: &str = "../examples/workloads";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={WORKLOADS}");
    // A package has no workloads beside it, and must build all the same.
    let index = std::fs::read_to_string(Path::new(WORKLOADS).join("index.tsv")).unwrap_or_default();
    let (mut modules, mut arms) = (String::new(), String::new());
    for name in index.lines().skip(1).filter_map(|line| line.split('\t').next()) {
        let program =
            datalog::parse(Source::read(&Path::new(WORKLOADS).join(format!("{name}/{name}.dl")))?)?;
        modules += &format!("mod {name} {{ {} }}\n", module(&program));
        arms += &format!("{name:?} => Some({name}::decide),\n");
    }
    let code = format!(
        "{modules} pub fn named(name: &str) -> Option<super::Decide> {{ match name {{ {arms} _ => None }} }}"
    );
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("programs.rs"), code)?)
}

fn module(program: &Program) -> String {
    let (mut text, mut load, mut read) = (String::new(), String::new(), String::new());
    for (id, relation) in program.relations.iter().enumerate() {
        let columns = |form: &dyn Fn(usize) -> String| {
            (0..relation.columns.len()).map(form).collect::<Vec<_>>().join(", ")
        };
        text += &format!("relation r{id}({});\n", columns(&|_| "i32".into()));
        if !relation.inputs.is_empty() {
            let tuple = columns(&|column| format!("row[{column}]"));
            load +=
                &format!("program.r{id} = facts[{id}].iter().map(|row| ({tuple},)).collect();\n");
        }
        let row = columns(&|column| format!("row.{column}"));
        read += &format!("program.r{id}.iter().map(|row| vec![{row}]).collect(),\n");
    }
    text.extend(program.rules.iter().map(rule));
    format!(
        "ascent::ascent! {{ struct Program; {text} }}
        pub fn decide(facts: &[crate::workload::Rows]) -> (std::time::Duration, Vec<crate::workload::Rows>) {{
            let mut program = Program::default();
            let start = std::time::Instant::now();
            {load}
            program.run();
            (start.elapsed(), vec![{read}])
        }}"
    )
}

fn rule(rule: &Rule) -> String {
    let conditions = rule.body.iter().map(|condition| match &condition.test {
        Test::Present(present) => atom(present),
        Test::Absent(absent) => format!("!{}", atom(absent)),
        Test::Compare(
            Expression::Variable(left),
            Comparison::Less,
            Expression::Variable(right),
        ) => format!("if v{left} < v{right}"),
        Test::Compare(
            Expression::Variable(left),
            Comparison::AtMost,
            Expression::Variable(right),
        ) => format!("if v{left} <= v{right}"),
        other => panic!("the benchmark cannot translate {other:?}"),
    });
    format!("{} <-- {};\n", atom(&rule.head), conditions.collect::<Vec<_>>().join(", "))
}

fn atom(atom: &Atom) -> String {
    let terms = atom.terms.iter().map(|term| match term {
        Term::Variable(variable) => format!("v{variable}"),
        Term::Constant(value) => value.to_string(),
        Term::Any => "_".into(),
    });
    format!("r{}({})", atom.relation, terms.collect::<Vec<_>>().join(", "))
}
