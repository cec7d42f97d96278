//! Compiles a step program for a sequencer core.

use std::ops::RangeInclusive;

use anyhow::{Result, bail};
use rulefab_hdl::parts::bits_for;
use rulefab_hdl::steps::{self as hdl, FLAGS, MESSAGE_BITS, Message, Op, SequencerSizes, Step};
use rulefab_lang::steps::{Contact, ContactSource, Operation, Sequence};
use rulefab_lang::{FlagWrite, Problem};

use crate::fitting::widen;

/// A block RAM is this deep anyway.
const FEWEST_STEPS: usize = 256;
const SPARE_BITS: usize = 4;
const MOST_REPEATS_AT_ONCE: usize = 32;

/// For each counter, in order, the runs of steps that an RPT repeats with it.
type Loops = Vec<Vec<RangeInclusive<usize>>>;

/// `fixed` has the sizes of a design that it is to be loaded into.
pub fn compile(
    sequence: &Sequence,
    machine: u8,
    clock_mhz: u32,
    fixed: Option<&SequencerSizes>,
) -> Result<(SequencerSizes, Vec<Step>)> {
    let loops = loops(sequence)?;
    let steps: Vec<_> =
        (0..sequence.steps.len()).map(|at| step(sequence, at, machine, &loops)).collect();
    let widest = |ops: &[Op]| {
        bits_for(
            steps
                .iter()
                .filter(|step| ops.contains(&step.op))
                .map(|step| step.argument as usize)
                .max()
                .unwrap_or(0),
        )
    };
    let mut sizes = SequencerSizes {
        inputs: sequence.inputs.len(),
        outputs: sequence.outputs.len(),
        steps: steps.len().next_power_of_two().max(FEWEST_STEPS),
        count_bits: widest(&[Op::Cnt, Op::Tim]),
        repeats: loops.len(),
        repeat_bits: widest(&[Op::Rpt]),
        cycles_in_a_microsecond: clock_mhz as usize,
    };
    match fixed {
        Some(fixed) => {
            widen(&mut sizes.steps, fixed.steps, "steps")?;
            widen(&mut sizes.count_bits, fixed.count_bits, "bits for a time or a count")?;
            widen(&mut sizes.repeats, fixed.repeats, "repeats at once")?;
            widen(&mut sizes.repeat_bits, fixed.repeat_bits, "bits for a repeat")?;
        }
        None => add_headroom(&mut sizes),
    }
    Ok((sizes, steps))
}

/// Leaves room for edits, where that takes no more block RAM.
fn add_headroom(sizes: &mut SequencerSizes) {
    sizes.repeat_bits = sizes.repeat_bits.max(SPARE_BITS);
    let wider =
        sizes.count_bits..=(sizes.count_bits + SPARE_BITS).clamp(MESSAGE_BITS, u32::BITS as usize);
    let is_free = |&count_bits: &usize| {
        SequencerSizes { count_bits, ..sizes.clone() }.block_rams() == sizes.block_rams()
    };
    sizes.count_bits = wider.rev().find(is_free).unwrap_or(sizes.count_bits);
}

pub fn message(write: FlagWrite, own_machine: u8) -> Message {
    Message {
        machine: write.machine.unwrap_or(own_machine),
        flag: write.flag.index(),
        on: write.on,
    }
}

/// Loops that share no step share a counter.
fn loops(sequence: &Sequence) -> Result<Loops> {
    let mut loops = Loops::new();
    for (last, step) in sequence.steps.iter().enumerate() {
        if let Operation::Repeat(2.., first) = step.operation {
            match loops.iter_mut().find(|runs| runs.last().is_some_and(|run| *run.end() < first)) {
                Some(free) => free.push(first..=last),
                None => loops.push(vec![first..=last]),
            }
            if loops.len() > MOST_REPEATS_AT_ONCE {
                let message = format!("more than {MOST_REPEATS_AT_ONCE} repeats overlap here");
                bail!(sequence.source.error([Problem::new(step.span, message)]));
            }
        }
    }
    Ok(loops)
}

fn step(sequence: &Sequence, at: usize, machine: u8, loops: &Loops) -> Step {
    let operand = |Contact { source: signal, level }| hdl::StepContact {
        signal: match signal {
            ContactSource::Flag(flag) => flag.index(),
            ContactSource::Input(input) => FLAGS + input,
        },
        inverted: !level,
    };
    let plain = Step { outputs: sequence.steps[at].outputs.clone(), ..Step::default() };
    let mut step = match sequence.steps[at].operation {
        Operation::Nop | Operation::Repeat(0 | 1, _) => plain,
        Operation::End => Step { op: Op::End, ..plain },
        Operation::Jump(target) => Step { op: Op::Jmp, target, ..plain },
        Operation::And(a, b) => Step { op: Op::And, operands: [a, b].map(operand), ..plain },
        Operation::Or(a, b) => Step { op: Op::Or, operands: [a, b].map(operand), ..plain },
        Operation::Count(argument, a) => {
            Step { op: Op::Cnt, operands: [operand(a); 2], argument, ..plain }
        }
        Operation::JumpIf(target, a) => {
            Step { op: Op::Cjp, operands: [operand(a); 2], target, ..plain }
        }
        Operation::Repeat(count, target) => {
            Step { op: Op::Rpt, target, argument: count - 1, ..plain }
        }
        Operation::Time { microseconds } => Step { op: Op::Tim, argument: microseconds, ..plain },
        Operation::Flag(write) => {
            Step { op: Op::Fsr, argument: message(write, machine).bits(), ..plain }
        }
    };
    let open = loops.iter().enumerate().filter_map(|(counter, runs)| {
        let steps = runs.get(runs.partition_point(|run| *run.end() < at))?;
        steps.contains(&at).then_some((counter, steps))
    });
    step.counter = open.clone().find(|(_, steps)| *steps.end() == at).map(|(counter, _)| counter);
    let left = open.filter(|(_, steps)| step.op == Op::End || !steps.contains(&step.target));
    step.leaves = left.map(|(counter, _)| counter).collect();
    step
}
