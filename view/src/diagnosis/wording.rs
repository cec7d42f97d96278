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
        let own = project.reads_of(station).into_iter().chain(project.writes_of(station));
        own.filter(move |it| it.1 == signal)
            .map(|it| linked.ladder.variables[it.0].comment.replace('\n', " "))
    });
    let comment = comments
        .into_iter()
        .find(|it| !it.is_empty())
        .map_or(String::new(), |it| format!(" ({it})"));
    format!("{}{comment}", project.short_name(signal))
}

impl Wording {
    pub fn of(project: &Project, report: &Report) -> Self {
        let Report { finding, group, state, .. } = report;
        let on: Vec<_> = group
            .outputs
            .iter()
            .zip(&state.outputs)
            .filter(|it| *it.1)
            .map(|it| project.short_name(*it.0))
            .collect();
        let on = if on.is_empty() { "all off".into() } else { on.join(", ") + " on" };
        let change = |it: &Change| {
            let verb = match (it.has_come, it.to) {
                (false, true) => "failed to come on",
                (false, false) => "failed to go off",
                (true, true) => "came on",
                (true, false) => "went off",
            };
            format!("{} {verb}", described(project, it.output))
        };
        // A change that is due and has come is news only if it is the only one that has.
        let has_stray = report.changes.iter().any(|it| it.has_come && !it.is_due);
        let changes = report.changes.iter().filter(|it| !(has_stray && it.is_due && it.has_come));
        let changes: Vec<_> = changes.map(change).collect();
        let suspects = report.suspects.iter().map(|it| {
            let why = if it.differs {
                format!("should be {}", level(!it.level))
            } else {
                "changes just before this in a healthy run".into()
            };
            format!("{} is {}, and {why}", described(project, it.input), level(it.level))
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
    let against_usual = expected.and_then(|it| it.mean).map_or(String::new(), |mean| {
        let off_by = Time(elapsed.0.abs_diff(mean.0) / 1_000_000 * 1_000_000);
        format!(", {off_by} {} than usual", if elapsed > mean { "later" } else { "earlier" })
    });
    let limit = |word, limit: Option<Time>| {
        limit.map_or(String::new(), |it| format!("; it takes at {word} {it}"))
    };
    match (finding.symptom, state.cue) {
        (Symptom::Early, _) => format!(
            "too early, after {elapsed}{against_usual}{}",
            limit("least", expected.and_then(|it| it.min))
        ),
        (Symptom::Late, _) => format!(
            "too late, after {elapsed}{against_usual}{}",
            limit("most", expected.and_then(|it| it.max))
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
