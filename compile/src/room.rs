//! What synthesis has fixed about a design. The design carries it, so that `load` needs no file.

use anyhow::{Context, Result};
use rulefab_hdl::rules::Sizes;
use rulefab_hdl::rules::controller::ControllerSizes;
use rulefab_hdl::steps;
use serde::{Deserialize, Serialize};

use crate::ladder::LinkRoom;
use crate::rules::Revision;

/// Boards in use hold its bytes: a change to its fields needs a new [`crate::board::FORMAT`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Room {
    pub clock_mhz: u32,
    /// Checksums of what must stay as it is: signals and pins, wires and flags, and the link.
    pub(crate) wiring: [u32; 3],
    pub(crate) datalog: Option<Sizes>,
    pub(crate) rules: Vec<ControllerSizes>,
    pub(crate) sequencers: Vec<steps::SequencerSizes>,
    pub(crate) link: Option<LinkRoom>,
    /// In a byte after the rest, which the first boards lack or have as padding.
    #[serde(skip)]
    pub revision: Revision,
}

impl Room {
    pub fn to_registers(&self) -> Vec<u16> {
        let mut bytes = postcard::to_stdvec(self).expect("it holds only numbers and lists");
        bytes.push(self.revision as u8);
        bytes
            .chunks(2)
            .map(|pair| u16::from_be_bytes([pair[0], *pair.get(1).unwrap_or(&0)]))
            .collect()
    }

    pub fn from_registers(registers: &[u16]) -> Result<Self> {
        let bytes: Vec<_> = registers.iter().flat_map(|register| register.to_be_bytes()).collect();
        let (room, rest) =
            postcard::take_from_bytes(&bytes).context("the design's description cannot be read")?;
        // A later engine runs the tables of an earlier one.
        let revision = match rest.first() {
            None | Some(0) => Revision::First,
            Some(_) => Revision::WithHandlers,
        };
        Ok(Self { revision, ..room })
    }
}
