//! The result of `sim`: that of `run`, and what only hardware can tell.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use rulefab_compile::project::CompiledProject;
use rulefab_lang::project::Project;
use rulefab_model::Trouble;
use rulefab_sim::project::Run;
use rulefab_sim::{CLOCK_MHZ, microseconds};
use rulefab_view::{self as view, Section};
use serde::Serialize;

use super::decisions::Decisions;
use super::report::{JsonItems, Report};
use super::{Outcome, findings, project_run};

pub struct Simulation {
    /// As `run` has it.
    pub run: Outcome,
    pub measured: Measured,
    /// For the page of `--report`.
    pub sections: Vec<Section>,
}

#[derive(Serialize)]
pub struct Measured {
    engine: &'static str,
    cycles: u64,
    /// What took those cycles, such as "decided in".
    #[serde(skip)]
    took: &'static str,
    clock_mhz: u32,
    matches_model: bool,
    /// If there are ladders.
    #[serde(skip_serializing_if = "Option::is_none")]
    scan_cycles: Option<u64>,
    /// Of a rule controller by itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    overruns: Option<usize>,
}

#[derive(Serialize)]
struct Simulated {
    #[serde(flatten)]
    run: Box<dyn Report>,
    #[serde(flatten)]
    measured: Measured,
}

impl Simulation {
    /// Only a run that `is_profiled` has sections.
    pub fn of_project(
        project: &Project,
        compiled: &CompiledProject,
        run: Run,
        engine: &'static str,
        is_profiled: bool,
    ) -> Self {
        let history = &run.history;
        let is_alone = project.rules_alone().is_some();
        let mut sections = Vec::new();
        if is_profiled && !is_alone {
            sections = view::project::history(project, history);
            sections.extend(findings::sections(project, &history.findings, Some(&history.outputs)));
        }
        let mut all_decisions = BTreeMap::new();
        let rule_runs = run.controllers.iter().map(|controller| &controller.run);
        for ((station, controller), rules) in project.rule_controllers().zip(rule_runs) {
            let decisions = Decisions::new(project, station, controller)
                .of_hardware(rules, history.held_off_from);
            if let Some(profile) = &rules.profile {
                let name = &project.stations[station].name;
                let whose = if is_alone { String::new() } else { format!(" of {name}") };
                sections.push(view::rules::profile(&controller.program.source, profile, &whose));
                sections.push(decisions.to_table(&whose).into());
            }
            all_decisions.insert(station, decisions);
        }
        let measured = Measured::of_project(project, compiled, &run, engine);
        let mismatches = run
            .mismatches()
            .map(|(station, problem)| Trouble { station, problem: problem.clone() });
        let mismatches = mismatches.collect();
        Self {
            run: project_run::outcome(project, run.history, all_decisions, mismatches),
            measured,
            sections,
        }
    }

    pub fn page(&self, title: &str) -> String {
        view::page(title, &self.measured.to_string(), self.run.faults.as_deref(), &self.sections)
    }

    pub fn into_outcome(self) -> Outcome {
        self.run.within(|run| Simulated { run, measured: self.measured })
    }
}

impl Measured {
    pub fn of_decision(engine: &'static str, cycles: u64, matches_model: bool) -> Self {
        Self {
            engine,
            cycles,
            took: "decided in",
            clock_mhz: CLOCK_MHZ,
            matches_model,
            scan_cycles: None,
            overruns: None,
        }
    }

    fn of_project(
        project: &Project,
        compiled: &CompiledProject,
        run: &Run,
        engine: &'static str,
    ) -> Self {
        let scan_cycles = compiled.link.as_ref().map(|link| link.blueprint.scan_cycles() as u64);
        let rules_alone =
            project.rules_alone().and(run.controllers.first()).map(|controller| &controller.run);
        let (took, cycles) = match (rules_alone, scan_cycles) {
            (Some(rules), _) => ("the slowest decision took", rules.slowest_decision()),
            (None, Some(cycles)) if !project.has_flag_bus => ("each scan took", cycles),
            _ => ("ran for", run.cycles()),
        };
        Self {
            engine,
            cycles,
            took,
            clock_mhz: CLOCK_MHZ,
            matches_model: run.matches_model(),
            scan_cycles,
            overruns: rules_alone.map(|rules| rules.overruns.len()),
        }
    }
}

impl Display for Measured {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { engine, cycles, took, clock_mhz, .. } = *self;
        let plural = super::plural(cycles);
        let verdict = if self.matches_model {
            "matches the model"
        } else {
            "did not give the model's results"
        };
        let time = match microseconds(cycles) {
            short @ ..1000.0 => format!("{short:.2} µs"),
            long => format!("{:.2} ms", long / 1000.0),
        };
        write!(
            f,
            "{took} {cycles} cycle{plural}, {time} at {clock_mhz} MHz; the {engine} engine {verdict}"
        )
    }
}

impl Report for Simulated {
    fn long_list(&self, pointer: &str) -> Option<JsonItems<'_>> {
        self.run.long_list(pointer)
    }
}

impl Display for Simulated {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.run.fmt(f)?;
        if self.measured.matches_model {
            writeln!(f, "{}", self.measured)?;
        }
        Ok(())
    }
}
