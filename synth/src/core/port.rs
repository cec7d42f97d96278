//! A port of a core, as its user sees it.

use rulefab_hdl::embedded::Status;
use rulefab_lang::SignalId;
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub struct CorePort {
    /// Legal in Verilog, and unlike the name of the module and of any other port.
    pub name: String,
    /// The user's name, if it is a signal.
    #[serde(rename = "signal")]
    pub user_name: Option<String>,
    #[serde(skip)]
    pub role: Role,
    pub direction: Direction,
    pub bits: usize,
    #[serde(rename = "signed")]
    pub is_signed: bool,
    /// It may be empty, and may hold any text of the user's.
    #[serde(skip)]
    pub comment: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Clock,
    Reset,
    Signal(SignalId),
    Status(Status),
    /// Any other port of a `.dl` program.
    Engine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Input,
    Output,
}

impl CorePort {
    /// Such as `input wire signed [15:0] level`.
    pub fn declaration(&self) -> String {
        format!("{} wire{} {}", self.direction.keyword(), self.sign_and_range(), self.name)
    }

    /// Each has a space before it.
    pub(super) fn sign_and_range(&self) -> String {
        let sign = if self.is_signed { " signed" } else { "" };
        match self.bits {
            ..=1 => sign.into(),
            bits => format!("{sign} [{}:0]", bits - 1),
        }
    }

    /// One of a single bit that is not a signal.
    pub(super) fn bit(name: String, role: Role, direction: Direction, comment: &str) -> Self {
        let comment = comment.into();
        Self { name, user_name: None, role, direction, bits: 1, is_signed: false, comment }
    }

    pub(super) fn clock_and_reset() -> [Self; 2] {
        [
            Self::bit("clock".into(), Role::Clock, Direction::Input, "rising edge"),
            Self::bit("reset".into(), Role::Reset, Direction::Input, "synchronous, active high"),
        ]
    }
}

impl Direction {
    pub fn keyword(self) -> &'static str {
        match self {
            Direction::Input => "input",
            Direction::Output => "output",
        }
    }
}
