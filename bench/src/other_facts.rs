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
        let Run { cycles: own, verdict: Verdict::Matches(_), .. } =
            simulate(&other.program, &compiled, &other.facts, &Setup::default())?
        else {
            bail!("{} fails with seed {seed}", workload.name)
        };
        cycles.push(own as f64);
        ratios.push(compiled_datalog::measure(&other)?.0.as_secs_f64() * 1e6 / microseconds(own));
    }
    let (least, mean) = (
        |all: &[f64]| all.iter().copied().fold(f64::MAX, f64::min),
        |all: &[f64]| all.iter().sum::<f64>() / all.len() as f64,
    );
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
    let each = facts.iter().map(|rows| {
        let mut rows = Vec::from_iter(rows.iter().cloned());
        let arity = rows.first().map_or(0, Vec::len);
        for column in 0..arity {
            let mut values: Vec<_> = rows.iter().map(|it| it[column].clone()).collect();
            if let (1, Some(Value::Number(least)), Some(Value::Number(most))) =
                (arity, values.first(), values.last())
            {
                values = (*least..=*most).map(Value::Number).collect();
            }
            rng.shuffle(&mut values);
            rows.iter_mut().zip(values).for_each(|(row, value)| row[column] = value);
        }
        rows.into_iter().collect()
    });
    each.collect()
}

fn growth(workload: &Workload) -> Result<String> {
    let runs = COPIES.into_iter().map(|copies| {
        let more = Workload { facts: copied(workload, copies), ..workload.clone() };
        let (cycles, _) = more.simulate(2)?;
        let all = rulefab_model::rules::evaluate(&more.program, &more.facts)
            .map_err(|it| anyhow!("{it:?}"))?;
        Ok((all.iter().map(|it| it.len()).sum(), cycles))
    });
    let runs: Vec<(usize, u64)> = runs.collect::<Result<_>>()?;
    let cycles = String::from_iter(runs.iter().map(|it| format!("{} | ", it.1)));
    let [first, last] =
        [runs[0], runs[runs.len() - 1]].map(|(facts, cycles)| cycles as f64 / facts as f64);
    Ok(format!("{} | {cycles}{first:.2} | {last:.2}", runs[0].0))
}

/// Copies whose values differ, but for the columns in which a rule has a constant.
fn copied(Workload { program, facts, .. }: &Workload, copies: i32) -> Facts {
    let each = facts.iter().enumerate().map(|(relation, rows)| {
        let atoms: Vec<_> = program
            .rules
            .iter()
            .flat_map(|it| it.atoms())
            .filter(|it| it.relation == relation)
            .collect();
        let moved = |row: &Row, copy: i32| {
            let each = row.iter().enumerate().map(|(column, value)| match value {
                Value::Number(it)
                    if atoms.iter().all(|it| !matches!(it.terms[column], Term::Constant(_))) =>
                {
                    Value::Number(it + copy * COPY_OFFSET)
                }
                same => same.clone(),
            });
            each.collect()
        };
        rows.iter().flat_map(|row| (0..copies).map(|copy| moved(row, copy))).collect()
    });
    each.collect()
}
