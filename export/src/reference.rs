//! Writes a reference, for people to read and edit.

use rulefab_lang::diagnosis::{Cue, Group, Pattern, Reference};
use rulefab_lang::project::{Project, REFERENCE_VERSION, SignalId};

const PREFACE: &str = "\
# What the machine does when it is healthy. Each state lists the outputs that are on, and the states
# that may follow, with the time that they may take. A state without `max_ms` may last for ever.
";

pub fn write(reference: &Reference, project: &Project) -> String {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let list = |signals: Vec<SignalId>| {
        format!(
            "[{}]",
            Vec::from_iter(signals.into_iter().map(|signal| quoted(project.short_name(signal))))
                .join(", ")
        )
    };
    let on = |pattern: &Pattern, among: &[SignalId]| {
        list(
            among
                .iter()
                .zip(pattern)
                .filter(|&(_, &is_on)| is_on)
                .map(|(&signal, _)| signal)
                .collect(),
        )
    };
    let mut text = format!("{PREFACE}version = {REFERENCE_VERSION}\n");
    if reference.groups.is_empty() {
        text += "groups = []\n";
    }
    for Group { name, outputs, inputs, states } in &reference.groups {
        text += &format!(
            "\n[[groups]]\nname = {}\noutputs = {}\ninputs = {}\n",
            quoted(name),
            list(outputs.clone()),
            list(inputs.clone())
        );
        for state in states {
            text += &format!(
                "\n  [[groups.states]]\n  number = {}\n  on = {}\n",
                state.number,
                on(&state.outputs, outputs)
            );
            if let Some(Cue { input, level, within }) = state.cue {
                text += &format!(
                    "  cue = {{ input = {}, on = {level}, within_ms = {} }}\n",
                    quoted(project.short_name(inputs[input])),
                    within.milliseconds()
                );
            }
            for next in &state.next {
                text += &format!(
                    "    [[groups.states.next]]\n    state = {}\n    seen = {}\n",
                    states[next.to].number, next.seen
                );
                let times = [("mean", next.mean), ("min", next.min), ("max", next.max)];
                for (key, time) in times {
                    if let Some(time) = time {
                        text += &format!("    {key}_ms = {}\n", time.milliseconds());
                    }
                }
                text += &format!(
                    "    triggers = {}\n    inputs_on = [\n",
                    list(next.triggers.iter().map(|&input| inputs[input]).collect())
                );
                text.extend(
                    next.inputs.iter().map(|pattern| format!("      {},\n", on(pattern, inputs))),
                );
                text += "    ]\n";
            }
        }
    }
    text
}
