//! What a rule controller's pins showed, before it is judged.

use rulefab_files::Spool;
use rulefab_hdl::rules::Fault;
use rulefab_lang::trace::Moment;
use rulefab_model::rules::{Command, Trigger};
use serde::{Deserialize, Serialize};

use crate::rules::Profile;

pub struct Seen {
    pub decisions: Spool<SeenDecision>,
    /// The triggers that met a full queue, and the controller's own counts of them.
    pub overruns: Spool<Trigger>,
    pub counted_overruns: Vec<u32>,
    pub outputs: Spool<Moment>,
    /// The first thing that no program allows.
    pub misbehaviour: Option<String>,
    pub profile: Option<Profile>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SeenDecision {
    pub trigger: Trigger,
    pub found_it_ready: bool,
    pub commands: Vec<TimedCommand>,
    pub cycles: u64,
    #[serde(with = "by_code")]
    pub fault: Fault,
    pub fault_place: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TimedCommand {
    pub command: Command,
    /// From the trigger until the command was on its output.
    pub cycles: u64,
}

mod by_code {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use super::Fault;

    pub fn serialize<S: Serializer>(fault: &Fault, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(*fault as u32)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Fault, D::Error> {
        Fault::from_code(u32::deserialize(deserializer)?).ok_or(Error::custom("an unknown fault"))
    }
}
