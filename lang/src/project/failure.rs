//! Something in the machine that breaks during a run.

use super::{Driver, Project, SignalId};
use crate::Time;
use crate::source::nearest;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Failure {
    pub from: Time,
    pub defect: Defect,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Defect {
    Stuck {
        sensor: SignalId,
        on: bool,
    },
    /// One of [`super::plant::Plant::actuators`] keeps this share of its speed.
    Slow {
        actuator: usize,
        speed: f64,
    },
}

impl Defect {
    /// The share of its speed that a slow part keeps, unless another is given.
    pub const USUALLY_SLOW: f64 = 1.0 / 3.0;
}

impl Project {
    /// Such as `clamped=off@3s` or `ram=slow:2@1s`. A controller's name may be left out.
    pub fn add_failure(&mut self, text: &str) -> Result<(), String> {
        let form = || {
            format!(
                "`{text}` is not like SENSOR=on@2s, SENSOR=off, ACTUATOR=slow@2s, ACTUATOR=slow:1.5 or ACTUATOR=stop"
            )
        };
        let (what, from) = text
            .split_once('@')
            .map_or(Ok((text, Time(0))), |it| it.1.parse().map(|from| (it.0, from)))?;
        let (name, kind) = what.split_once('=').ok_or_else(form)?;
        let slowing = match kind.split_once(':') {
            Some(("slow", times)) => times.parse().ok().filter(|it| *it >= 1.0),
            None if kind == "slow" => Some(1.0 / Defect::USUALLY_SLOW),
            None if kind == "stop" => Some(f64::INFINITY),
            _ => None,
        };
        let defect = match (kind, slowing) {
            ("on" | "off", _) => {
                let inputs = self.signals.iter().take_while(|it| it.driver == Driver::Outside);
                let sensor = find(name, "an input", inputs.map(|it| &*it.line.name).collect())?;
                if self.signals[sensor].line.width.is_some() {
                    return Err(format!("`{name}` is a number, so it cannot stick on or off"));
                }
                self.signals[sensor].line.is_preset = false;
                Defect::Stuck { sensor, on: kind == "on" }
            }
            (_, Some(slowing)) => {
                let parts =
                    self.plant.iter().flat_map(|it| it.actuators()).map(|it| &**it.get_ref());
                Defect::Slow {
                    actuator: find(name, "a part of the plant", parts.collect())?,
                    speed: 1.0 / slowing,
                }
            }
            _ => return Err(form()),
        };
        self.failures.push(Failure { from, defect });
        // The latest holds, in whatever order they are given.
        self.failures.sort_by_key(|it| it.from);
        Ok(())
    }

    /// As `--fault` takes it, without its time and its factor.
    pub fn describe(&self, defect: Defect) -> String {
        match defect {
            Defect::Stuck { sensor, on } => {
                format!("{}={}", self.short_name(sensor), if on { "on" } else { "off" })
            }
            Defect::Slow { actuator, speed } => {
                let name = self
                    .plant
                    .iter()
                    .flat_map(|it| it.actuators())
                    .nth(actuator)
                    .map_or("", |it| it.get_ref());
                format!("{name}={}", if speed == 0.0 { "stop" } else { "slow" })
            }
        }
    }
}

fn find(name: &str, kind: &str, among: Vec<&str>) -> Result<usize, String> {
    crate::trace::column_of(name, &among).ok_or_else(|| {
        let hint =
            nearest(name, among).map_or(String::new(), |it| format!("; did you mean `{it}`?"));
        format!("`{name}` is not {kind}{hint}")
    })
}
