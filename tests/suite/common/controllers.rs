//! Controllers for tests: given ones, and random ones.

use fastrand::Rng;
use rulefab_compile::rules::{CompiledController, Options, compile_controller};
use rulefab_lang::rules::{Controller, sentences};
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{Source, Time};
use rulefab_sim::Pace;
use rulefab_sim::Setup;
use rulefab_sim::rules::controller::{Run, simulate};

use super::random::{Dialect, INPUTS, VALUES, Writer, slots};

pub fn parse(text: &str) -> Controller {
    sentences::parse(Source::new("test.rules", text), &[])
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn trace(controller: &Controller, csv: &str) -> Trace {
    Trace::read(&Source::new("test.csv", csv), &controller.input_signals()).unwrap().0
}

/// Simulates, and requires that the hardware does what the model says.
#[track_caller]
pub fn run(
    controller: &Controller,
    inputs: &Trace,
    options: &Options,
    pace: Pace,
) -> (CompiledController, Run) {
    let compiled = compile_controller(controller, options).unwrap();
    let run = simulate(controller, &compiled, inputs, pace, &Setup::default()).unwrap();
    assert_eq!(run.mismatch, None, "{}", controller.program.source.text);
    (compiled, run)
}

/// The commands of each decision, joined by `; `.
pub fn commands(controller: &Controller, run: &Run) -> Vec<String> {
    let sentences = run
        .decisions
        .iter()
        .map(|decision| decision.commands.iter().map(|timed| timed.command.sentence(controller)));
    sentences.map(|sentences| sentences.collect::<Vec<_>>().join("; ")).collect()
}

/// Every line takes a new value in each row. Most rows are far apart, and some come in bursts.
pub fn random_inputs(controller: &Controller, seed: u64, rows: usize) -> Trace {
    let (mut rng, mut time) = (Rng::with_seed(seed), 0);
    let lines = controller.input_signals();
    let rows = (0..rows).map(|_| {
        time += [10, 10 * rng.u64(1..400), 1_000_000_000, 1_000_000_000][rng.usize(..4)];
        let mostly_on = rng.bool();
        let triggers = |line| controller.groups.iter().any(|group| group.trigger == line);
        let values = lines.iter().enumerate().map(|(id, line)| match line.width {
            None if mostly_on && !triggers(id) => i32::from(rng.usize(..8) > 0),
            _ => rng.i32(line.range()),
        });
        Moment { time: Time(time), values: values.collect() }
    });
    Trace { rows: rows.collect(), signals: Vec::new() }
}

/// The random rules of [`super::random`] between lines, a memory and commands. The seed of `order`
/// shuffles the rules within each group.
pub fn random(seed: u64, order: u64) -> String {
    let mut writer = Writer::new(seed, Dialect::Sentences);
    let mut order = Rng::with_seed(order);
    let memory = INPUTS - 1;
    let any: Vec<_> = (0..writer.arities[memory]).map(|column| format!("m{column}")).collect();
    let mut text =
        format!("MEMORY FOR {} FACTS: {}\n", writer.rng.usize(2..12), writer.fact(memory, &any));
    text += "OUTPUT pairs OF 4 SIGNED BITS MEANS send <a> <b>\nOUTPUT zero OF 3 BITS MEANS mark <0> <b>\n";
    text += "OUTPUT horn MEANS sound\nOUTPUT lamp1 MEANS light <1>\nOUTPUT lamp2 MEANS light <2>\n";
    for line in 0..10 {
        let relation = line % memory;
        let mut values: Vec<_> =
            (0..writer.arities[relation]).map(|_| writer.rng.i32(VALUES).to_string()).collect();
        text += &match (writer.rng.usize(..5), values.first_mut()) {
            (0, Some(slot)) => {
                *slot = "n".into();
                format!(
                    "INPUT in{line} OF 3 SIGNED BITS MEANS {}\n",
                    writer.fact(relation, &values)
                )
            }
            (1, _) => format!("FACT {}\n", writer.fact(relation, &values)),
            _ => format!("INPUT in{line} MEANS {}\n", writer.fact(relation, &values)),
        };
    }
    for group in 0..=writer.rng.usize(1..=3) {
        let mut rules = if group == 0 {
            writer.rules()
        } else {
            (0..3).map(|_| command_rule(&mut writer)).collect()
        };
        order.shuffle(&mut rules);
        if group > 0 {
            text += &format!(
                "GROUP g{group} WHEN {}\n",
                if text.contains("in9 MEANS") && group == 1 {
                    "in9".into()
                } else {
                    format!("t{group}")
                }
            );
        }
        text += &rules.concat();
    }
    text
}

fn command_rule(writer: &mut Writer) -> String {
    let (memory, mut bound) = (INPUTS - 1, Vec::new());
    let conditions: Vec<_> = (0..writer.rng.usize(1..=2))
        .map(|_| writer.atom(writer.arities.len(), &mut bound, true))
        .collect();
    let conclusions = (0..writer.rng.usize(1..=2)).map(|_| {
        let values: Vec<_> = (0..4).map(|_| writer.value(&bound)).collect();
        let remembered = writer.fact(memory, &values[..writer.arities[memory]]);
        match writer.rng.usize(..24) {
            0 => format!(
                "COMMAND light{}",
                slots(&bound.first().map_or(vec!["1".into()], |variable| vec![variable.clone()]))
            ),
            1 => format!("COMMAND mark <0>{}", slots(&values[..1])),
            2..=4 => format!("COMMAND light <{}>", writer.rng.usize(1..=2)),
            5..=6 => "COMMAND sound".into(),
            7..=10 => format!("REMEMBER {remembered}"),
            11..=14 => format!("FORGET {remembered}"),
            _ => format!("COMMAND send{}", slots(&values[..2])),
        }
    });
    let conclusions = conclusions.collect::<Vec<_>>().join(" AND ");
    writer.rng.shuffle(&mut bound);
    let keep = match (writer.rng.usize(..8), &bound[..]) {
        (0, _) => "KEEP FIRST".into(),
        (1, [a, ..]) => format!("KEEP GREATEST {a}"),
        (2, [a, b, ..]) => format!("KEEP LEAST {a} FOR EACH {b}"),
        (3, [a, b, ..]) => format!("KEEP ONE TO ONE {a} {b}"),
        (4, [a, b, c, ..]) => format!("KEEP ONE TO ONE {a} {b} GREATEST {c} FIRST"),
        (5, [a, b, ..]) => format!("KEEP FIRST FOR EACH {a} {b}"),
        _ => String::new(),
    };
    format!("IF {} THEN {conclusions} {keep}\n", conditions.join(" AND "))
}
