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
            Vec::from_iter(signals.into_iter().map(|it| quoted(project.short_name(it)))).join(", ")
        )
    };
    let on = |pattern: &Pattern, among: &[SignalId]| {
        list(among.iter().zip(pattern).filter(|it| *it.1).map(|it| *it.0).collect())
    };
    let mut text = format!("{PREFACE}version = {REFERENCE_VERSION}\n");
    text.extend(reference.groups.is_empty().then_some("groups = []\n"));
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
            text.extend(state.cue.map(|Cue { input, level, within }| {
                format!(
                    "  cue = {{ input = {}, on = {level}, within_ms = {} }}\n",
                    quoted(project.short_name(inputs[input])),
                    within.milliseconds()
                )
            }));
            for next in &state.next {
                text += &format!(
                    "    [[groups.states.next]]\n    state = {}\n    seen = {}\n",
                    states[next.to].number, next.seen
                );
                let times = [("mean", next.mean), ("min", next.min), ("max", next.max)];
                text.extend(times.into_iter().filter_map(|(key, time)| {
                    Some(format!("    {key}_ms = {}\n", time?.milliseconds()))
                }));
                text += &format!(
                    "    triggers = {}\n    inputs_on = [\n",
                    list(next.triggers.iter().map(|&it| inputs[it]).collect())
                );
                text.extend(next.inputs.iter().map(|it| format!("      {},\n", on(it, inputs))));
                text += "    ]\n";
            }
        }
    }
    text
}
