//! The result of a project's run, on the model or on the hardware.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use rulefab_files::tell;
use rulefab_lang::project::{Program, Project};
use rulefab_model::Trouble;
use rulefab_model::project::{Halt, History, IdealRun, Sent};
use rulefab_model::steps::Outcome as TransferOutcome;
use serde::Serialize;

use super::Outcome;
use super::decisions::Decisions;
use super::events::Events;
use super::findings::Findings;
use super::report::{JsonItems, LongList, Report, json_items};

#[derive(Serialize)]
struct ProjectRun {
    end_ms: f64,
    cut_short: bool,
    controllers: Vec<RunController>,
    transfers: LongList,
    halts: LongList,
    /// If there is a monitor.
    #[serde(flatten)]
    findings: Option<Findings>,
    #[serde(skip)]
    events: Events,
}

#[derive(Serialize)]
struct RunController {
    name: String,
    machine: u8,
    #[serde(flatten)]
    progress: Progress,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Progress {
    Decisions(LongList),
    Scans(u64),
    /// The last.
    Step(Option<usize>),
}

#[derive(Serialize)]
struct NamedTransfer {
    time_ms: f64,
    from: u8,
    to: Option<u8>,
    flag: String,
    on: bool,
    answered: bool,
}

#[derive(Serialize)]
struct NamedHalt {
    time_ms: f64,
    machine: u8,
    mark: i32,
    line: usize,
    text: String,
}

pub fn of_model(project: &Project, run: IdealRun) -> Outcome {
    let empty = project
        .rule_controllers()
        .map(|(station, controller)| (station, Decisions::new(project, station, controller)));
    let mut decisions = BTreeMap::from_iter(empty);
    for decided in run.decisions {
        decisions.get_mut(&decided.station).expect("only rules decide").add_of_model(decided);
    }
    outcome(project, run.history, decisions, Vec::new())
}

/// Also shows the run's warnings. `decisions` are those of each station that runs rules.
pub fn outcome(
    project: &Project,
    history: History,
    mut decisions: BTreeMap<usize, Decisions>,
    mismatches: Vec<Trouble>,
) -> Outcome {
    let source_of = |station: usize| project.stations[station].program.source();
    let with_troubles = |outcome, troubles: Vec<Trouble>| {
        troubles.into_iter().fold(outcome, |outcome: Outcome, Trouble { station, problem }| {
            outcome.with_faults(source_of(station), [problem])
        })
    };
    if project.rules_alone().is_some()
        && let Some((_, decisions)) = decisions.pop_first()
    {
        let faults = decisions.faults();
        return with_troubles(Outcome::new(decisions), mismatches)
            .with_faults(&project.source, faults);
    }

    for station in 0..project.stations.len() {
        let warnings = history.warnings.iter().filter(|warning| warning.station == station);
        let problems = warnings.map(|warning| warning.problem.clone());
        source_of(station).warnings(problems).iter().for_each(tell);
    }
    let troubles = history.troubles.iter().chain(&history.disagreement).cloned().collect();
    let faults = decisions.iter().map(|(&station, decisions)| (station, decisions.faults()));
    let faults: Vec<_> = faults.collect();
    let mut outcome =
        with_troubles(Outcome::new(ProjectRun::new(project, history, decisions)), troubles);
    for (station, faults) in faults {
        outcome = outcome.with_faults(source_of(station), faults);
    }
    with_troubles(outcome, mismatches)
}

impl ProjectRun {
    fn new(project: &Project, history: History, decisions: BTreeMap<usize, Decisions>) -> Self {
        let controllers = project.stations.iter().enumerate().map(|(id, station)| RunController {
            name: station.title(),
            machine: station.machine,
            progress: match station.program {
                Program::Rules(_) => Progress::Decisions(LongList::default()),
                Program::Ladder(_) => Progress::Scans(history.scans),
                Program::Steps(_) => Progress::Step(history.last_steps[id]),
            },
        });
        Self {
            end_ms: history.end.as_milliseconds(),
            cut_short: history.is_cut_short,
            controllers: controllers.collect(),
            transfers: LongList::default(),
            halts: LongList::default(),
            findings: project.reference.as_ref().map(|_| Findings::new(project, &history.findings)),
            events: Events { project: project.clone(), history, decisions },
        }
    }

    fn machine(&self, station: usize) -> u8 {
        self.events.project.stations[station].machine
    }

    fn transfer(&self, sent: &Sent) -> NamedTransfer {
        NamedTransfer {
            time_ms: sent.time.as_milliseconds(),
            from: self.machine(sent.sender),
            to: sent.write.machine,
            flag: sent.write.flag.to_string(),
            on: sent.write.on,
            answered: sent.outcome == TransferOutcome::Written,
        }
    }

    fn halt(&self, Halt { time, station, chart, mark }: Halt) -> NamedHalt {
        NamedHalt {
            time_ms: time.as_milliseconds(),
            machine: self.machine(station),
            mark: mark.number,
            line: chart.source.line(mark.span),
            text: chart.text(mark.span),
        }
    }
}

impl Report for ProjectRun {
    fn long_list(&self, pointer: &str) -> Option<JsonItems<'_>> {
        let Events { project, history, decisions } = &self.events;
        match pointer {
            "/transfers" => {
                Some(json_items(history.transfers.iter().map(|sent| self.transfer(sent))))
            }
            "/halts" => {
                let halts =
                    project.ladders().flat_map(|(station, _)| history.halts(project, station));
                Some(json_items(halts.map(|halt| self.halt(halt))))
            }
            _ => {
                let within = pointer.strip_prefix("/controllers/")?;
                let (station, rest) = within.split_at(within.find('/')?);
                decisions.get(&station.parse().ok()?)?.long_list(rest)
            }
        }
    }
}

impl Display for ProjectRun {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.events.fmt(f)?;
        self.findings.as_ref().map_or(Ok(()), |findings| findings.fmt(f))
    }
}
