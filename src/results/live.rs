//! Shows what `watch` has read from a board, in the program's own words.

use rulefab_compile::project::CompiledProject;
use rulefab_compile::rules::{CompiledController, Encoding};
use rulefab_hdl::board::register_map::Point;
use rulefab_host::Snapshot;
use rulefab_lang::Time;
use rulefab_lang::project::{Driver, Project};
use rulefab_lang::rules::{Controller, Value as Datum};
use rulefab_model::diagnosis::Finding;
use rulefab_model::rules::Command;
use rulefab_sim::monitor::Kept;
use serde_json::{Value, json};

use crate::results::columns::aligned;
use crate::results::findings;
use crate::results::outcome::Outcome;

const RULE_FAULTS: [&str; 8] = [
    "the rows are used up",
    "the facts are used up",
    "a number is out of range",
    "a recursion does not settle",
    "the command table is full",
    "a memory is full",
    "no output line carries a command",
    "a value does not fit its output line",
];
const LINK_FAULTS: [&str; 3] =
    ["a core is missing", "a scan has overrun", "a number is out of range"];
const TIME_OUT_LAMP: i64 = 1 << 6;

pub struct LiveView<'a> {
    pub project: &'a Project,
    pub compiled: &'a CompiledProject,
    pub snapshot: &'a Snapshot,
    pub clock_mhz: u32,
}

impl LiveView<'_> {
    fn value(&self, point: Point) -> Option<i64> {
        self.snapshot.values.get(&point).copied()
    }

    fn is_on(&self, point: Point) -> bool {
        self.value(point).is_some_and(|it| it != 0)
    }

    pub fn outcome(&self) -> Outcome {
        let (faults, is_running) = (self.faults(), !self.is_on(Point::Stop));
        let state = match (is_running, faults.is_empty()) {
            (false, _) => "stopped, with all outputs off".into(),
            (true, true) => "running".into(),
            (true, false) => {
                format!("all outputs are off until a reset or a load: {}", faults.join("; "))
            }
        };
        let mut outcome = self.signals();
        outcome.text.insert_str(0, &format!("{state}\n\n"));
        let controllers: Vec<_> =
            (0..self.project.stations.len()).map(|it| self.station(it)).collect();
        outcome.text.extend(controllers.iter().map(|it| &*it.text));
        let found = self.findings();
        outcome
            .text
            .extend(self.value(Point::Scans).map(|it| format!("scans, modulo 65536: {it}\n")));
        outcome.text.extend(
            self.project.reference.as_ref().map(|_| findings::to_text(self.project, &found)),
        );
        outcome.json["running"] = is_running.into();
        outcome.json["faults"] = faults.into();
        outcome.json["controllers"] = controllers.into_iter().map(|it| it.json).collect();
        outcome.json["scans"] = self.value(Point::Scans).into();
        outcome.json["findings"] = findings::to_json(self.project, &found);
        outcome
    }

    fn faults(&self) -> Vec<&'static str> {
        let (lamps, link) =
            (self.value(Point::Lamps).unwrap_or(0), self.value(Point::LinkFault).unwrap_or(0));
        let named =
            |all: &[&'static str], code: i64| all.get((code as usize).wrapping_sub(1)).copied();
        let time_out = (lamps & TIME_OUT_LAMP != 0).then_some("a flag write has timed out");
        [named(&RULE_FAULTS, lamps >> 2 & 15), time_out, named(&LINK_FAULTS, link)]
            .into_iter()
            .flatten()
            .collect()
    }

    fn signals(&self) -> Outcome {
        let (mut rows, mut values, mut forced) = (Vec::new(), Vec::new(), Vec::new());
        for (id, signal) in self.project.signals.iter().enumerate() {
            let (Some(value), name) = (self.value(Point::Signal(id)), &signal.declared.name) else {
                continue;
            };
            let kind = match signal.driver {
                Driver::Outside => "input",
                Driver::Flag(..) => "flag",
                _ => "output",
            };
            let is_forced = self.is_on(Point::Forced(id)) || self.is_on(Point::WatchForced(id));
            rows.push(vec![
                name.clone(),
                kind.into(),
                value.to_string(),
                if is_forced { "FORCED" } else { "" }.into(),
            ]);
            values.push((name, value));
            forced.extend(is_forced.then_some(name));
        }
        let text = aligned(&["signal", "", "value", ""], rows, &[2]) + "\n";
        Outcome::done(text, json!({ "signals": Value::from_iter(values), "forced": forced }))
    }

    fn station(&self, id: usize) -> Outcome {
        let (name, rules) = (
            self.project.stations[id].title(),
            self.project.rule_controllers().find(|it| it.0 == id),
        );
        let mut outcome = match (
            self.value(Point::Step(id)),
            rules.zip(self.compiled.controllers[id].as_ref()),
        ) {
            (Some(step), _) => {
                Outcome::done(format!("{name}: step {step}\n"), json!({ "step": step }))
            }
            (_, Some(((_, controller), compiled))) => self.rules(&name, id, controller, compiled),
            _ => Outcome::done(String::new(), json!({})),
        };
        outcome.json["name"] = name.into();
        outcome
    }

    fn rules(
        &self,
        name: &str,
        id: usize,
        controller: &Controller,
        compiled: &CompiledController,
    ) -> Outcome {
        let [decisions, cycles] =
            [Point::Decisions(id), Point::Cycles(id)].map(|it| self.value(it).unwrap_or(0));
        let lost: i64 = (0..controller.groups.len())
            .filter_map(|it| self.value(Point::LostTriggers(id, it)))
            .sum();
        let microseconds = cycles as f64 / f64::from(self.clock_mhz);
        let mut text = format!("{name}: decisions {decisions}, lost triggers {lost}");
        text.extend((decisions > 0).then(|| {
            format!(
                "; the last took {cycles} cycles ({microseconds:.2} µs at {} MHz)",
                self.clock_mhz
            )
        }));
        let (facts, commands) =
            (self.facts(id, controller), self.commands(id, controller, compiled));
        for (title, list) in [("remembers", &facts), ("has sent", &commands)] {
            text.extend(list.iter().flatten().map(|it| format!("\n  {title}: {it}")));
        }
        let json = json!({ "decisions": decisions, "cycles": cycles, "lost_triggers": lost, "facts": facts, "commands": commands });
        Outcome::done(text + "\n", json)
    }

    /// There are none while they change too fast to be read.
    fn facts(&self, id: usize, controller: &Controller) -> Option<Vec<String>> {
        if controller.memories.is_empty() {
            return Some(Vec::new());
        }
        let column = |at| self.snapshot.lists.get(&Point::Remembered(id, at));
        let each = column(0)?.iter().enumerate().map(|(row, &memory)| {
            let relation =
                &controller.program.relations[controller.memories.get(memory as usize)?.relation];
            let values =
                (1..=relation.columns.len()).map(|at| Some(Datum::Number(column(at)?[row] as i32)));
            Some(relation.fact(&values.collect::<Option<Vec<_>>>()?))
        });
        each.collect()
    }

    /// The latest on numeric lines, in their order.
    fn commands(
        &self,
        id: usize,
        controller: &Controller,
        compiled: &CompiledController,
    ) -> Option<Vec<String>> {
        if compiled.numeric.is_empty() {
            return Some(Vec::new());
        }
        let (lines, values) = (
            self.snapshot.lists.get(&Point::LoggedSignal(id))?,
            self.snapshot.lists.get(&Point::LoggedValue(id))?,
        );
        let (mut commands, mut end) = (Vec::new(), lines.len());
        while let Some(&line) = lines[..end].last() {
            let (own, output) = (
                compiled.blueprint.sizes.numeric_outputs.get(line as usize)?,
                compiled.numeric[line as usize],
            );
            let Some(start) = end.checked_sub(own.values.max(1)) else { break };
            let value = |&it: &i64| {
                if own.signed { Encoding::from_bits(it as u32, own.bits) } else { it as i32 }
            };
            commands.insert(
                0,
                Command { output, values: values[start..end].iter().map(value).collect() }
                    .sentence(controller),
            );
            end = start;
        }
        Some(commands)
    }

    fn findings(&self) -> Vec<Finding> {
        let Some(link) = &self.compiled.link else { return Vec::new() };
        let period = Time(link.blueprint.period as u64 * 1000 / u64::from(self.clock_mhz));
        let each = link.monitors.iter().enumerate().filter_map(|(group, monitor)| {
            let points =
                [Point::Symptom, Point::State, Point::Age, Point::FindingScan, Point::KeptOutputs];
            let registers = points.map(|point| self.value(point(group)).unwrap_or(0) as u32);
            let inputs = (0..monitor.blueprint.inputs.len())
                .map(|it| self.is_on(Point::KeptInput(group, it)));
            Kept::decode(group, monitor, registers, inputs.collect(), period)
        });
        let mut found: Vec<_> = each.collect();
        found.sort_by_key(|it| it.time);
        found
    }
}
