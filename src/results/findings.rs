//! Shows what the monitor has found, and reads that back.

use anyhow::{Context, Result};
use rulefab_lang::diagnosis::{Pattern, Reference};
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::Trace;
use rulefab_lang::{Source, Time};
use rulefab_model::diagnosis::{Finding, Report, Symptom};
use rulefab_view::Section;
use rulefab_view::diagnosis::{Wording, finding};
use serde_json::{Value, json};

const SYMPTOMS: [(Symptom, &str); 4] = [
    (Symptom::Strange, "strange"),
    (Symptom::Early, "early"),
    (Symptom::Late, "late"),
    (Symptom::Unmoved, "unmoved"),
];

fn reports<'a>(project: &'a Project, findings: &[Finding]) -> impl Iterator<Item = Report<'a>> {
    project
        .reference
        .iter()
        .flat_map(|reference| findings.iter().map(|it| Report::new(reference, it.clone())))
}

pub fn to_text(project: &Project, findings: &[Finding]) -> String {
    let each = reports(project, findings).map(|report| {
        let Wording { heading, symptom, suspects } = Wording::of(project, &report);
        let suspects: String =
            (1..).zip(suspects).map(|(rank, it)| format!("    {rank}. {it}\n")).collect();
        format!(
            "{heading}\n  {symptom}\n{}{suspects}",
            if suspects.is_empty() { "" } else { "  check:\n" }
        )
    });
    if findings.is_empty() { "the monitor has found no fault\n".into() } else { each.collect() }
}

pub fn sections(
    project: &Project,
    findings: &[Finding],
    recording: Option<&Trace>,
) -> Vec<Section> {
    reports(project, findings).map(|report| finding(project, &report, recording)).collect()
}

pub fn to_json(project: &Project, findings: &[Finding]) -> Value {
    let on = |levels: &Pattern, among: &[SignalId]| {
        Value::from_iter(
            among.iter().zip(levels).filter(|it| *it.1).map(|it| project.short_name(*it.0)),
        )
    };
    let each = reports(project, findings).map(|report| {
        let Report { finding, group, state, .. } = &report;
        let missing = report.changes.iter().filter(|it| it.is_due && !it.has_come);
        json!({
            "group": group.name,
            "state": state.number,
            "time_ms": finding.time.as_milliseconds(),
            "elapsed_ms": finding.elapsed.as_milliseconds(),
            "symptom": SYMPTOMS.iter().find(|it| it.0 == finding.symptom).map(|it| it.1),
            "outputs_on": on(&finding.outputs, &group.outputs),
            "inputs_on": on(&finding.inputs, &group.inputs),
            "failed_to_change": Value::from_iter(missing.map(|it| project.short_name(it.output))),
            "check": Value::from_iter(report.suspects.iter().map(|it| project.short_name(it.input))),
        })
    });
    each.collect()
}

/// The inverse of [`to_json`], from the key `findings` of an object.
pub fn read(source: &Source, project: &Project, reference: &Reference) -> Result<Vec<Finding>> {
    let whole: Value = serde_json::from_str(&source.text)
        .with_context(|| format!("{} is not JSON", source.name))?;
    let finding = |own: &Value| {
        let group = reference.groups.iter().position(|it| own["group"] == *it.name)?;
        let time = |key| Time::in_unit(&format!("{:.6}", own[key].as_f64()?), "ms").ok();
        let pattern = |key, among: &[SignalId]| {
            let on = own[key].as_array()?;
            let pattern: Pattern =
                among.iter().map(|&it| on.contains(&project.short_name(it).into())).collect();
            (pattern.iter().filter(|&&it| it).count() == on.len()).then_some(pattern)
        };
        Some(Finding {
            group,
            state: reference.groups[group]
                .states
                .iter()
                .position(|it| own["state"] == it.number)?,
            elapsed: time("elapsed_ms").filter(|&it| Some(it) <= time("time_ms"))?,
            time: time("time_ms")?,
            symptom: SYMPTOMS.iter().find(|it| own["symptom"] == it.1)?.0,
            outputs: pattern("outputs_on", &reference.groups[group].outputs)?,
            inputs: pattern("inputs_on", &reference.groups[group].inputs)?,
        })
    };
    let all = whole["findings"]
        .as_array()
        .with_context(|| format!("{} has no `findings`", source.name))?;
    (1..)
        .zip(all)
        .map(|(number, it)| {
            finding(it).with_context(|| {
                format!("finding {number} of {} does not fit this reference", source.name)
            })
        })
        .collect()
}
