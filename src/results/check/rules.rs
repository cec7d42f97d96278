//! The sizes of a rule engine, and the worst cases of a rule controller.

use std::fmt::{self, Display};

use rulefab_compile::rules::{CompiledController, CompiledDatalog, Size};
use rulefab_lang::rules::Controller;
use serde::{Serialize, Serializer};

use crate::results::{Report, microseconds};

#[derive(Serialize)]
pub struct Engine {
    /// What its sizes were chosen for.
    #[serde(skip)]
    basis: String,
    join_units: usize,
    block_rams: usize,
    #[serde(serialize_with = "by_name")]
    sizes: Vec<(Size, usize)>,
}

#[derive(Serialize)]
pub struct RuleHardware {
    #[serde(flatten)]
    engine: Engine,
    never_fills: bool,
    groups: Vec<GroupBounds>,
    #[serde(skip)]
    clock_mhz: u32,
}

#[derive(Serialize)]
struct GroupBounds {
    name: String,
    worst_case_cycles: u64,
    ready_again_cycles: u64,
    queued_cycles: u64,
}

impl Engine {
    pub fn new(compiled: &CompiledDatalog, basis: String, block_rams: usize) -> Self {
        let sizes = Size::of_engine(&compiled.sizes).to_vec();
        Self { basis, join_units: compiled.sizes.join_units, block_rams, sizes }
    }
}

impl RuleHardware {
    pub fn new(
        controller: &Controller,
        compiled: &CompiledController,
        block_rams: usize,
        clock_mhz: u32,
    ) -> Self {
        let basis = match compiled.never_fills {
            true => "sized so that no inputs can fill a table",
            false => "sized for typical inputs: others may fill a table, which is a fault",
        };
        let sizes = &compiled.blueprint.sizes;
        let engine = Engine {
            basis: basis.into(),
            join_units: sizes.engine.join_units,
            block_rams,
            sizes: Size::of_controller(sizes),
        };
        let groups = controller.groups.iter().zip(&compiled.worst_cases);
        let groups = groups.map(|(group, worst)| GroupBounds {
            name: group.name.clone(),
            worst_case_cycles: worst.decision,
            ready_again_cycles: worst.period,
            queued_cycles: worst.queued,
        });
        Self { engine, never_fills: compiled.never_fills, groups: groups.collect(), clock_mhz }
    }
}

fn by_name<S: Serializer>(sizes: &[(Size, usize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(sizes.iter().map(|(size, value)| (size.name(), value)))
}

impl Report for Engine {}

impl Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", self.basis)?;
        let first = [("join units", self.join_units), ("block RAMs", self.block_rams)];
        let sizes = self.sizes.iter().map(|&(size, value)| (size.name(), value));
        for (name, value) in first.into_iter().chain(sizes) {
            writeln!(f, "  {name:<14}{value:>7}")?;
        }
        Ok(())
    }
}

impl Report for RuleHardware {}

impl Display for RuleHardware {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let time =
            |cycles| format!("{cycles} cycles ({:.2} µs)", microseconds(cycles, self.clock_mhz));
        self.engine.fmt(f)?;
        writeln!(f, "worst case from trigger to last command, at {} MHz", self.clock_mhz)?;
        for group in &self.groups {
            writeln!(f, "  {}: {}", group.name, time(group.worst_case_cycles))?;
            writeln!(f, "    ready again after {}", time(group.ready_again_cycles))?;
            writeln!(f, "    behind a full queue {}", time(group.queued_cycles))?;
        }
        Ok(())
    }
}
