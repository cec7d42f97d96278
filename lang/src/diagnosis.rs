//! What a healthy machine does.

use crate::{SignalId, Time};

/// A level for each output of a group, or for each of its inputs.
pub type Pattern = Vec<bool>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reference {
    pub groups: Vec<Group>,
}

/// Outputs that are watched together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub name: String,
    pub outputs: Vec<SignalId>,
    /// Those that its outputs depend on.
    pub inputs: Vec<SignalId>,
    /// No two have one pattern, and one has every output off.
    pub states: Vec<State>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// What people call it.
    pub number: u32,
    pub outputs: Pattern,
    pub cue: Option<Cue>,
    pub next: Vec<Transition>,
}

/// A wait that has no limit must still end soon after the input that it waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cue {
    /// Among the group's.
    pub input: usize,
    pub level: bool,
    pub within: Time,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Transition {
    /// An index into [`Group::states`].
    pub to: usize,
    pub seen: u64,
    /// The time since the state began.
    pub mean: Option<Time>,
    pub min: Option<Time>,
    pub max: Option<Time>,
    /// The group's inputs that change just before it.
    pub triggers: Vec<usize>,
    /// The patterns that it has been seen with.
    pub inputs: Vec<Pattern>,
}

impl Group {
    pub fn state_of(&self, outputs: &[bool]) -> Option<usize> {
        self.states.iter().position(|state| state.outputs == outputs)
    }

    /// The state at power-on.
    pub fn rest(&self) -> usize {
        self.state_of(&vec![false; self.outputs.len()]).expect("one has every output off")
    }
}

impl State {
    /// The longest that it may last.
    pub fn limit(&self) -> Option<Time> {
        self.next
            .iter()
            .map(|transition| transition.max)
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .max()
    }
}
