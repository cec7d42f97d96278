//! The options that `run` and `sim` share.

use anyhow::Result;
use clap::Args;
use rulefab_lang::Loaded;

use super::{Destination, Input, Stimulus};
use crate::Procedure;

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub stimulus: Stimulus,
    #[command(flatten)]
    pub destination: Destination,
}

impl Run {
    /// Refuses the options that are not for this kind of program.
    pub fn load(&self, procedures: &[Procedure]) -> Result<Loaded> {
        let loaded = self.input.load(procedures)?;
        self.destination.check(&loaded)?;
        if loaded.is_datalog() {
            self.stimulus.refuse()?;
        }
        Ok(loaded)
    }
}
