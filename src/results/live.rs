//! The result of `watch` for a project.

use std::fmt::{self, Display};

use rulefab_host::{Reading, RuleState};
use rulefab_lang::Decimal;
use rulefab_lang::project::Driver;
use serde::{Serialize, Serializer};

use super::columns::aligned;
use super::findings::Findings;
use super::{Report, microseconds};

#[derive(Serialize)]
pub struct Live {
    running: bool,
    faults: Vec<&'static str>,
    #[serde(serialize_with = "by_name")]
    signals: Vec<LiveSignal>,
    forced: Vec<String>,
    controllers: Vec<LiveController>,
    scans: Option<i64>,
    #[serde(flatten)]
    findings: Findings,
    #[serde(skip)]
    has_monitor: bool,
    #[serde(skip)]
    clock_mhz: u32,
}

struct LiveSignal {
    name: String,
    kind: &'static str,
    value: Decimal,
    is_forced: bool,
}

#[derive(Serialize)]
struct LiveController {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<i64>,
    #[serde(flatten)]
    rules: Option<RuleState>,
}

impl Live {
    pub fn new(reading: &Reading) -> Self {
        let project = reading.project;
        let signals = project.signals.iter().enumerate().filter_map(|(id, signal)| {
            Some(LiveSignal {
                name: signal.declared.name.clone(),
                kind: match signal.driver {
                    Driver::Outside => "input",
                    Driver::Flag(..) => "flag",
                    _ => "output",
                },
                value: signal.declared.show(reading.signal(id)?),
                is_forced: reading.is_forced(id),
            })
        });
        let signals: Vec<_> = signals.collect();
        let forced = signals.iter().filter(|signal| signal.is_forced);
        let controllers = project.stations.iter().enumerate().map(|(id, station)| LiveController {
            name: station.title(),
            step: reading.step(id),
            rules: reading.rules(id),
        });
        Self {
            running: reading.is_running(),
            faults: reading.faults(),
            forced: forced.map(|signal| signal.name.clone()).collect(),
            signals,
            controllers: controllers.collect(),
            scans: reading.scans(),
            findings: Findings::new(project, &reading.findings()),
            has_monitor: project.reference.is_some(),
            clock_mhz: reading.clock_mhz,
        }
    }

    fn write_rules(&self, f: &mut fmt::Formatter, name: &str, rules: &RuleState) -> fmt::Result {
        let RuleState { decisions, cycles, lost_triggers, facts, commands } = rules;
        write!(f, "{name}: decisions {decisions}, lost triggers {lost_triggers}")?;
        if *decisions > 0 {
            let microseconds = microseconds(*cycles as u64, self.clock_mhz);
            write!(
                f,
                "; the last took {cycles} cycles ({microseconds:.2} µs at {} MHz)",
                self.clock_mhz
            )?;
        }
        writeln!(f)?;
        for fact in facts.iter().flatten() {
            writeln!(f, "  remembers: {fact}")?;
        }
        for command in commands.iter().flatten() {
            writeln!(f, "  has sent: {command}")?;
        }
        Ok(())
    }
}

fn by_name<S: Serializer>(signals: &[LiveSignal], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(signals.iter().map(|signal| (&signal.name, signal.value)))
}

impl Report for Live {}

impl Display for Live {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.running, &self.faults[..]) {
            (false, _) => writeln!(f, "stopped, with all outputs off")?,
            (true, []) => writeln!(f, "running")?,
            (true, faults) => {
                writeln!(f, "all outputs are off until a reset or a load: {}", faults.join("; "))?
            }
        }
        let rows = self.signals.iter().map(|signal| {
            let remark = if signal.is_forced { "FORCED" } else { "" };
            vec![signal.name.clone(), signal.kind.into(), signal.value.to_string(), remark.into()]
        });
        writeln!(f, "\n{}", aligned(&["signal", "", "value", ""], rows.collect(), &[2]))?;
        for LiveController { name, step, rules } in &self.controllers {
            if let Some(step) = step {
                writeln!(f, "{name}: step {step}")?;
            }
            if let Some(rules) = rules {
                self.write_rules(f, name, rules)?;
            }
        }
        if let Some(scans) = self.scans {
            writeln!(f, "scans, modulo 65536: {scans}")?;
        }
        if self.has_monitor {
            self.findings.fmt(f)?;
        }
        Ok(())
    }
}
