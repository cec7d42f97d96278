//! Checks a chip that does what the design for simulation does, but later by its input filter.

use std::collections::VecDeque;

use anyhow::{Result, ensure};
use rulefab_hdl::board::PinnedPort;
use rulefab_hdl::input_filter::EQUAL_SAMPLES;

/// The pins come too late to be compared with the model. So the design's outputs are, and each pin
/// must repeat its output in every cycle.
pub struct Lag {
    pub cycles: usize,
    inputs: Vec<Input>,
    outputs: Vec<Output>,
}

struct Input {
    port: PinnedPort,
    level: u32,
    /// Those of `level` in a row.
    samples: usize,
}

struct Output {
    name: String,
    /// As the design has it now.
    level: u32,
    /// What the pins have yet to show, the oldest first.
    due: VecDeque<u32>,
}

impl Lag {
    /// For a chip in reset, whose pins are all low.
    pub fn new(cycles: usize, inputs: Vec<PinnedPort>, outputs: Vec<PinnedPort>) -> Self {
        let input = |port| Input { port, level: 0, samples: EQUAL_SAMPLES };
        let output =
            |port: PinnedPort| Output { name: port.name, level: 0, due: vec![0; cycles].into() };
        Self {
            cycles,
            inputs: inputs.into_iter().map(input).collect(),
            outputs: outputs.into_iter().map(output).collect(),
        }
    }

    /// The design's outputs. They hold while it skips time.
    pub fn expect(&mut self, levels: impl IntoIterator<Item = u32>) {
        for (output, level) in self.outputs.iter_mut().zip(levels) {
            output.level = level;
        }
    }

    /// Takes the chip's pins after each of its edges.
    pub fn check(
        &mut self,
        inputs: impl IntoIterator<Item = u32>,
        outputs: impl IntoIterator<Item = u32>,
    ) -> Result<()> {
        for (input, level) in self.inputs.iter_mut().zip(inputs) {
            if std::mem::replace(&mut input.level, level) != level {
                ensure!(
                    input.port.bits == 1 || input.samples >= EQUAL_SAMPLES,
                    "`{}` keeps a value for less than {EQUAL_SAMPLES} cycles, so a board ignores that value: keep it longer, or choose another --engine",
                    input.port.name
                );
                input.samples = 0;
            }
            input.samples = input.samples.saturating_add(1);
        }
        for (Output { name, level, due }, found) in self.outputs.iter_mut().zip(outputs) {
            due.push_back(*level);
            let expected = due.pop_front().unwrap_or(*level);
            ensure!(
                found == expected,
                "the bitstream has {found} on the pins of `{name}`, where {expected} is due: this is a defect of rulefab"
            );
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two cycles behind, with a number and a bit each way.
    fn lag() -> Lag {
        let port = |name: &str, bits| PinnedPort { name: name.into(), bits, ..Default::default() };
        Lag::new(2, vec![port("n", 4), port("a", 1)], vec![port("m", 4), port("x", 1)])
    }

    #[test]
    fn a_pin_must_be_neither_early_nor_late() {
        for (rise, is_right) in [(1, false), (2, true), (3, false)] {
            let mut lag = lag();
            lag.expect([0, 1]);
            let run = (0..5).try_for_each(|cycle| lag.check([0, 0], [0, (cycle >= rise).into()]));
            assert_eq!(run.is_ok(), is_right);
        }
    }

    #[test]
    fn only_a_number_must_stand() {
        for (cycles, is_taken) in [(2, false), (3, true)] {
            let mut lag = lag();
            let run = (0..9).try_for_each(|cycle| lag.check([cycle / cycles, cycle % 2], [0, 0]));
            assert_eq!(run.is_ok(), is_taken);
        }
    }
}
