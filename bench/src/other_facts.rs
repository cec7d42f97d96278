//! The workloads on other facts: shuffled ones, and more of them.

use anyhow::{Result, anyhow, bail};
use fastrand::Rng;
use rulefab_compile::rules::{Options, Size, compile};
use rulefab_lang::rules::{Facts, Row, Term, Value};
use rulefab_sim::rules::{Run, Verdict, simulate};
use rulefab_sim::{Setup, microseconds};

use crate::compiled_datalog;
use crate::workload::{Workload, table};

const SEEDS: u64 = 10;
const COPIES: [i32; 4] = [1, 2, 5, 10];
/// More than any value of a workload.
const COPY_OFFSET: i32 = 1000;
/// Shuffled facts may have more conclusions than the sample. The depth of a table costs no cycle.
const ROWS: usize = 4094;

pub fn print(workloads: &[Workload]) -> Result<()> {
    table(
        "Other seeds",
        "cycles, least | mean | most | Ascent over hardware, least | mean",
        workloads,
        seeds,
    )?;
    table(
        "More facts",
        "facts at 1× | cycles at 1× | 2× | 5× | 10× | cycles a fact at 1× | at 10×",
        workloads,
        growth,
    )
}

/// The tables stay those for the workload's own facts.
fn seeds(workload: &Workload) -> Result<String> {
    let options =
        Options { sizes: [(Size::Rows, ROWS), (Size::Facts, ROWS)].into(), ..Options::default() };
    let compiled = compile(&workload.program, Some(&workload.facts), &options)?;
    let (mut cycles, mut ratios) = (Vec::new(), Vec::new());
    for seed in 1..=SEEDS {
        let other = Workload { facts: shuffled(&workload.facts, seed), ..workload.clone() };
        let Run { cycles: taken, verdict: Verdict::Matches(_), .. } =
            simulate(&other.program, &compiled, &other.facts, &Setup::default())?
        else {
            bail!("{} fails with seed {seed}", workload.name)
        };
        cycles.push(taken as f64);
        let (time, _) = compiled_datalog::measure(&other)?;
        ratios.push(time.as_secs_f64() * 1e6 / microseconds(taken));
    }
    let least = |values: &[f64]| values.iter().copied().fold(f64::MAX, f64::min);
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let most = cycles.iter().copied().fold(0.0, f64::max);
    Ok(format!(
        "{} | {:.0} | {most} | {:.2} | {:.2}",
        least(&cycles),
        mean(&cycles),
        least(&ratios),
        mean(&ratios)
    ))
}

/// Each column keeps its values, in another order. A lone column is drawn anew from its range.
fn shuffled(facts: &Facts, seed: u64) -> Facts {
    let mut rng = Rng::with_seed(seed);
    let relations = facts.iter().map(|rows| {
        let mut rows = Vec::from_iter(rows.iter().cloned());
        let arity = rows.first().map_or(0, Vec::len);
        for column in 0..arity {
            let mut values: Vec<_> = rows.iter().map(|row| row[column].clone()).collect();
            if let (1, Some(Value::Number(least)), Some(Value::Number(most))) =
                (arity, values.first(), values.last())
            {
                values = (*least..=*most).map(Value::Number).collect();
            }
            rng.shuffle(&mut values);
            for (row, value) in rows.iter_mut().zip(values) {
                row[column] = value;
            }
        }
        rows.into_iter().collect()
    });
    relations.collect()
}

fn growth(workload: &Workload) -> Result<String> {
    let runs = COPIES.into_iter().map(|copies| {
        let more = Workload { facts: copied(workload, copies), ..workload.clone() };
        let (cycles, _) = more.simulate(2)?;
        let concluded = rulefab_model::rules::evaluate(&more.program, &more.facts)
            .map_err(|fault| anyhow!("{fault:?}"))?;
        Ok((concluded.iter().map(|rows| rows.len()).sum(), cycles))
    });
    let runs: Vec<(usize, u64)> = runs.collect::<Result<_>>()?;
    let cycles = String::from_iter(runs.iter().map(|(_, cycles)| format!("{cycles} | ")));
    let [first, last] =
        [runs[0], runs[runs.len() - 1]].map(|(facts, cycles)| cycles as f64 / facts as f64);
    let (facts, _) = runs[0];
    Ok(format!("{facts} | {cycles}{first:.2} | {last:.2}"))
}

/// Copies whose values differ, but for the columns in which a rule has a constant.
fn copied(Workload { program, facts, .. }: &Workload, copies: i32) -> Facts {
    let relations = facts.iter().enumerate().map(|(relation, rows)| {
        let atoms: Vec<_> = program
            .rules
            .iter()
            .flat_map(|rule| rule.atoms())
            .filter(|atom| atom.relation == relation)
            .collect();
        let moved = |row: &Row, copy: i32| {
            let values = row.iter().enumerate().map(|(column, value)| match value {
                Value::Number(number)
                    if atoms
                        .iter()
                        .all(|atom| !matches!(atom.terms[column], Term::Constant(_))) =>
                {
                    Value::Number(number + copy * COPY_OFFSET)
                }
                same => same.clone(),
            });
            values.collect()
        };
        rows.iter().flat_map(|row| (0..copies).map(|copy| moved(row, copy))).collect()
    });
    relations.collect()
}
