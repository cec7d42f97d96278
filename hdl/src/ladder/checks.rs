//! The words of a monitor's table.

use crate::prelude::*;

#[derive(Clone, Debug)]
pub struct MonitorBlueprint {
    pub outputs: Vec<usize>,
    pub inputs: Vec<usize>,
    pub words: usize,
    pub value_bits: usize,
    /// Those of the state at power-on come first.
    pub checks: Vec<Check>,
}

/// All but `Match` and `Strange` count only if the last `Match` has held. Times are in scans.
#[derive(Clone, Copy, Debug, PartialEq, Eq, LogicState, strum::FromRepr)]
pub enum Test {
    /// Ends the run with a finding.
    Strange,
    /// The outputs are the value.
    Match,
    Earliest,
    Latest,
    /// The value is twice the number of an input, and its level.
    Cue,
    /// The cue has held for so long at most.
    CueLatest,
    /// Ends the run.
    Stay,
    /// Enters the state whose checks begin at the value, and runs them.
    Enter,
}

impl Carried for Test {}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Check {
    pub test: Test,
    pub value: u32,
}

#[derive(Clone, LogicBlock)]
pub struct CheckWord {
    pub test: Bus<Out, Test>,
    pub value: Bus<Out>,
}

impl TableWord for CheckWord {
    type Entry = Check;

    fn present(&mut self, check: &Check) {
        (self.test.next, self.value.next) = (check.test, Word(check.value));
    }
}

driven_by_table!(CheckWord: test as Test, value;);

impl MonitorBlueprint {
    pub(super) fn word(&self) -> CheckWord {
        CheckWord { test: Bus::default(), value: Bus::new(self.value_bits) }
    }

    pub fn table(&self) -> TableImage {
        TableImage { number: 0, words: self.word().image(&self.checks) }
    }

    pub fn block_rams(&self) -> usize {
        block_rams(self.word().width(), self.words)
    }
}
