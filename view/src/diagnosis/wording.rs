//! A report in words, for the terminal and for the page.

use rulefab_lang::Time;
use rulefab_lang::project::{Project, SignalId};
use rulefab_model::diagnosis::{Change, Report, Symptom};

#[derive(Default)]
pub struct Wording {
    pub heading: String,
    pub symptom: String,
    pub suspects: Vec<String>,
}

pub fn level(is_on: bool) -> &'static str {
    if is_on { "on" } else { "off" }
}

/// With the comment that its ladder gives it.
fn described(project: &Project, signal: SignalId) -> String {
    let comments = project.ladders().flat_map(|(station, linked)| {
        let variables = project.reads_of(station).into_iter().chain(project.writes_of(station));
        variables
            .filter(move |binding| binding.signal == signal)
            .map(|binding| linked.ladder.variables[binding.variable].comment.replace('\n', " "))
    });
    let comment = comments
        .into_iter()
        .find(|comment| !comment.is_empty())
        .map_or(String::new(), |comment| format!(" ({comment})"));
    format!("{}{comment}", project.short_name(signal))
}

impl Wording {
    pub fn of(project: &Project, report: &Report) -> Self {
        let Report { finding, group, state, .. } = report;
        let on: Vec<_> = group
            .outputs
            .iter()
            .zip(&state.outputs)
            .filter(|&(_, &is_on)| is_on)
            .map(|(&output, _)| project.short_name(output))
            .collect();
        let on = if on.is_empty() { "all off".into() } else { on.join(", ") + " on" };
        let describe = |change: &Change| {
            let verb = match (change.has_come, change.to) {
                (false, true) => "failed to come on",
                (false, false) => "failed to go off",
                (true, true) => "came on",
                (true, false) => "went off",
            };
            format!("{} {verb}", described(project, change.output))
        };
        // A change that is due and has come is news only if it is the only one that has.
        let has_stray = report.changes.iter().any(|change| change.has_come && !change.is_due);
        let changes =
            report.changes.iter().filter(|change| !(has_stray && change.is_due && change.has_come));
        let changes: Vec<_> = changes.map(describe).collect();
        let suspects = report.suspects.iter().map(|suspect| {
            let why = if suspect.differs {
                format!("should be {}", level(!suspect.level))
            } else {
                "changes just before this in a healthy run".into()
            };
            format!("{} is {}, and {why}", described(project, suspect.input), level(suspect.level))
        });
        Self {
            heading: format!(
                "at {}, {} in state {} ({on}):",
                finding.time, group.name, state.number
            ),
            symptom: format!("{}: {}", changes.join("; "), timing(project, report)),
            suspects: suspects.collect(),
        }
    }
}

fn timing(
    project: &Project,
    &Report { ref finding, group, state, expected, .. }: &Report,
) -> String {
    let elapsed = finding.elapsed;
    let against_usual =
        expected.and_then(|transition| transition.mean).map_or(String::new(), |mean| {
            let off_by = Time(elapsed.0.abs_diff(mean.0) / 1_000_000 * 1_000_000);
            format!(", {off_by} {} than usual", if elapsed > mean { "later" } else { "earlier" })
        });
    let limit = |word, limit: Option<Time>| {
        limit.map_or(String::new(), |time| format!("; it takes at {word} {time}"))
    };
    match (finding.symptom, state.cue) {
        (Symptom::Early, _) => format!(
            "too early, after {elapsed}{against_usual}{}",
            limit("least", expected.and_then(|transition| transition.min))
        ),
        (Symptom::Late, _) => format!(
            "too late, after {elapsed}{against_usual}{}",
            limit("most", expected.and_then(|transition| transition.max))
        ),
        (Symptom::Unmoved, Some(cue)) => {
            format!(
                "too late, {} has been {} for more than {}",
                project.short_name(group.inputs[cue.input]),
                level(cue.level),
                cue.within
            )
        }
        _ => format!("after {elapsed}, and no healthy run did that"),
    }
}
