//! What the monitor has found. `diagnose --kept` reads the JSON back.

use std::fmt::{self, Display};

use anyhow::{Context, Result};
use rulefab_lang::diagnosis::{Pattern, Reference};
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::Trace;
use rulefab_lang::{Source, Time};
use rulefab_model::diagnosis::{self as model, Finding, Symptom};
use rulefab_view::Section;
use rulefab_view::diagnosis::{Wording, finding};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Report;

#[derive(Serialize)]
pub struct Findings {
    findings: Vec<NamedFinding>,
}

#[derive(Serialize, Deserialize)]
struct NamedFinding {
    group: String,
    state: u32,
    time_ms: f64,
    elapsed_ms: f64,
    #[serde(with = "SymptomName")]
    symptom: Symptom,
    outputs_on: Vec<String>,
    inputs_on: Vec<String>,
    // The rest follows from those and the reference.
    #[serde(skip_deserializing)]
    failed_to_change: Vec<String>,
    #[serde(skip_deserializing)]
    check: Vec<String>,
    #[serde(skip)]
    wording: Wording,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Symptom", rename_all = "lowercase")]
enum SymptomName {
    Strange,
    Early,
    Late,
    Unmoved,
}

impl Findings {
    pub fn new(project: &Project, findings: &[Finding]) -> Self {
        let named = reports(project, findings).map(|report| NamedFinding::new(project, &report));
        Self { findings: named.collect() }
    }

    /// From the JSON of a verb that has findings.
    pub fn read(source: &Source, project: &Project, reference: &Reference) -> Result<Vec<Finding>> {
        let whole: Value = serde_json::from_str(&source.text)
            .with_context(|| format!("{} is not JSON", source.name))?;
        let listed = whole["findings"]
            .as_array()
            .with_context(|| format!("{} has no `findings`", source.name))?;
        let findings = (1..).zip(listed).map(|(number, json)| {
            let named = NamedFinding::deserialize(json).ok();
            named.and_then(|named| named.resolve(project, reference)).with_context(|| {
                format!("finding {number} of {} does not fit this reference", source.name)
            })
        });
        findings.collect()
    }
}

/// For a page, with the recording that they were found in.
pub fn sections(
    project: &Project,
    findings: &[Finding],
    recording: Option<&Trace>,
) -> Vec<Section> {
    reports(project, findings).map(|report| finding(project, &report, recording)).collect()
}

fn reports<'a>(
    project: &'a Project,
    findings: &[Finding],
) -> impl Iterator<Item = model::Report<'a>> {
    project.reference.iter().flat_map(|reference| {
        findings.iter().map(|finding| model::Report::new(reference, finding.clone()))
    })
}

impl NamedFinding {
    fn new(project: &Project, report: &model::Report) -> Self {
        let model::Report { finding, group, state, .. } = report;
        let name = |signal: SignalId| project.short_name(signal).to_owned();
        let names_on = |levels: &Pattern, signals: &[SignalId]| {
            let on = signals.iter().zip(levels).filter(|&(_, &is_on)| is_on);
            on.map(|(&signal, _)| name(signal)).collect()
        };
        let missing = report.changes.iter().filter(|change| change.is_due && !change.has_come);
        Self {
            group: group.name.clone(),
            state: state.number,
            time_ms: finding.time.as_milliseconds(),
            elapsed_ms: finding.elapsed.as_milliseconds(),
            symptom: finding.symptom,
            outputs_on: names_on(&finding.outputs, &group.outputs),
            inputs_on: names_on(&finding.inputs, &group.inputs),
            failed_to_change: missing.map(|change| name(change.output)).collect(),
            check: report.suspects.iter().map(|suspect| name(suspect.input)).collect(),
            wording: Wording::of(project, report),
        }
    }

    fn resolve(&self, project: &Project, reference: &Reference) -> Option<Finding> {
        let number = reference.groups.iter().position(|group| group.name == self.group)?;
        let group = &reference.groups[number];
        let pattern = |names_on: &[String], signals: &[SignalId]| {
            let is_on =
                |&signal: &SignalId| names_on.iter().any(|name| name == project.short_name(signal));
            let pattern: Pattern = signals.iter().map(is_on).collect();
            (pattern.iter().filter(|&&is_on| is_on).count() == names_on.len()).then_some(pattern)
        };
        let time = Time::of_milliseconds(self.time_ms).ok()?;
        Some(Finding {
            group: number,
            state: group.states.iter().position(|state| state.number == self.state)?,
            elapsed: Time::of_milliseconds(self.elapsed_ms)
                .ok()
                .filter(|&elapsed| elapsed <= time)?,
            time,
            symptom: self.symptom,
            outputs: pattern(&self.outputs_on, &group.outputs)?,
            inputs: pattern(&self.inputs_on, &group.inputs)?,
        })
    }
}

impl Report for Findings {}

impl Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.findings.is_empty() {
            writeln!(f, "the monitor has found no fault")?;
        }
        for finding in &self.findings {
            let Wording { heading, symptom, suspects } = &finding.wording;
            writeln!(f, "{heading}\n  {symptom}")?;
            if !suspects.is_empty() {
                writeln!(f, "  check:")?;
            }
            for (rank, suspect) in (1..).zip(suspects) {
                writeln!(f, "    {rank}. {suspect}")?;
            }
        }
        Ok(())
    }
}
