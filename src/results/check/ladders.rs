//! The scan time and the response time of a project's ladders.

use std::fmt::{self, Display};

use rulefab_compile::scans_to_settle;
use rulefab_hdl::ladder::LinkBlueprint;
use rulefab_lang::Time;
use rulefab_lang::ladder::Scan;
use rulefab_lang::project::Project;
use rulefab_model::analysis::slowest_path;
use serde::Serialize;

use crate::results::{microseconds, plural};

#[derive(Serialize)]
pub struct ScanTimes {
    scan_cycles: usize,
    scan_us: f64,
    period_ms: f64,
    cores: Vec<Core>,
    #[serde(skip)]
    logic: Option<Logic>,
    response_us: f64,
    response_scans: usize,
    #[serde(skip)]
    period: Time,
    #[serde(skip)]
    is_free_running: bool,
    #[serde(skip)]
    slots: usize,
    /// The input and the output that are the most scans apart.
    #[serde(skip)]
    slowest_path: Option<[String; 2]>,
    #[serde(skip)]
    clock_mhz: u32,
}

#[derive(Serialize)]
struct Core {
    machine: u8,
    instructions: usize,
}

struct Logic {
    stages: usize,
    flip_flops: u32,
}

impl ScanTimes {
    /// `input_delay` is the cycles from a pin to the link. The output gate takes none.
    pub fn new(
        project: &Project,
        link: &LinkBlueprint,
        input_delay: usize,
        clock_mhz: u32,
    ) -> Self {
        let period = Time::of_cycles(link.period as u64, clock_mhz);
        let path = slowest_path(project, scans_to_settle(project, link, clock_mhz));
        let response_scans = path.as_ref().map_or(1, |path| path.scans);
        let response_cycles = input_delay + link.response_cycles(response_scans);
        let name = |signal: usize| project.signals[signal].declared.name.clone();
        let cores = link
            .cores
            .iter()
            .map(|core| Core { machine: core.machine, instructions: core.scanned });
        Self {
            scan_cycles: link.scan_cycles(),
            scan_us: microseconds(link.scan_cycles() as u64, clock_mhz),
            period_ms: period.as_milliseconds(),
            cores: cores.collect(),
            logic: (link.logic.as_ref()).map(|logic| Logic {
                stages: logic.stages,
                flip_flops: logic.circuit.register_bits(),
            }),
            response_us: microseconds(response_cycles as u64, clock_mhz),
            response_scans,
            period,
            is_free_running: project.scan == Scan::Free,
            slots: link.slots(),
            slowest_path: path.map(|path| [path.input, path.output].map(name)),
            clock_mhz,
        }
    }
}

impl Display for ScanTimes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { scan_cycles, scan_us, period, response_us, response_scans, clock_mhz, .. } =
            *self;
        let period = match period {
            Time(nanoseconds @ ..1000) => format!("{nanoseconds} ns"),
            longer => longer.to_string(),
        };
        let pace = if self.is_free_running { "free-running: one" } else { "one" };
        writeln!(
            f,
            "every scan takes {scan_cycles} cycle{} ({scan_us:.2} µs at {clock_mhz} MHz); {pace} every {period}",
            plural(scan_cycles as u64)
        )?;
        for Core { machine, instructions } in &self.cores {
            writeln!(f, "  core {machine}: {instructions} instructions")?;
        }
        if let Some(Logic { stages, flip_flops }) = &self.logic {
            writeln!(
                f,
                "  logic: {stages} stage{}, {flip_flops} flip-flops",
                plural(*stages as u64)
            )?;
        }
        if !self.cores.is_empty() {
            writeln!(f, "  link bus: {} slots", self.slots)?;
        }
        writeln!(f, "response from input pin to output pin: at most {response_us:.2} µs")?;
        if let Some([input, output]) = &self.slowest_path
            && response_scans > 1
        {
            writeln!(f, "  from {input} to {output} can take {response_scans} scans")?;
        }
        Ok(())
    }
}
