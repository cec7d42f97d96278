//! Something in the machine that breaks during a run.

use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::column_of;
use rulefab_lang::{Time, nearest};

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
    /// One of the plant's actuators keeps this share of its speed.
    Slow {
        actuator: usize,
        speed: f64,
    },
}

impl Failure {
    /// Reads each text, and makes an input of each preset that sticks. Gives them in the order of
    /// time, so that the latest holds.
    pub fn parse_all(texts: &[String], project: &mut Project) -> Result<Vec<Self>, String> {
        let failures = texts.iter().map(|text| Self::parse(text, project));
        let mut failures = failures.collect::<Result<Vec<_>, _>>()?;
        for failure in &failures {
            if let Defect::Stuck { sensor, .. } = failure.defect {
                project.signals[sensor].declared.is_preset = false;
            }
        }
        failures.sort_by_key(|failure| failure.from);
        Ok(failures)
    }

    /// Such as `clamped=off@3s` or `ram=slow:2@1s`. A controller's name may be left out.
    fn parse(text: &str, project: &Project) -> Result<Self, String> {
        let form = || {
            format!(
                "`{text}` is not like SENSOR=on@2s, SENSOR=off, ACTUATOR=slow@2s, ACTUATOR=slow:1.5 or ACTUATOR=stop"
            )
        };
        let (what, from) = match text.split_once('@') {
            Some((what, time)) => (what, time.parse()?),
            None => (text, Time(0)),
        };
        let (name, kind) = what.split_once('=').ok_or_else(form)?;
        let slowing = match kind.split_once(':') {
            Some(("slow", times)) => times.parse().ok().filter(|times| *times >= 1.0),
            None if kind == "slow" => Some(1.0 / Defect::USUALLY_SLOW),
            None if kind == "stop" => Some(f64::INFINITY),
            _ => None,
        };
        let defect = match (kind, slowing) {
            ("on" | "off", _) => Defect::Stuck { sensor: sensor(name, project)?, on: kind == "on" },
            (_, Some(slowing)) => Defect::Slow {
                actuator: find(name, "a part of the plant", actuator_names(project))?,
                speed: 1.0 / slowing,
            },
            _ => return Err(form()),
        };
        Ok(Self { from, defect })
    }

    /// As `--fault` takes it, without its factor.
    pub fn describe(&self, project: &Project) -> String {
        let (name, kind) = match self.defect {
            Defect::Stuck { sensor, on } => {
                (project.short_name(sensor), if on { "on" } else { "off" })
            }
            Defect::Slow { actuator, speed } => {
                (actuator_names(project)[actuator], if speed == 0.0 { "stop" } else { "slow" })
            }
        };
        format!("{name}={kind}@{}ms", self.from.milliseconds())
    }
}

impl Defect {
    /// The share of its speed that a slow part keeps, unless another is given.
    pub const USUALLY_SLOW: f64 = 1.0 / 3.0;
}

fn sensor(name: &str, project: &Project) -> Result<SignalId, String> {
    let inputs = project.input_signals();
    let sensor = find(name, "an input", inputs.iter().map(|input| &*input.name).collect())?;
    match inputs[sensor].width {
        Some(_) => Err(format!("`{name}` is a number, so it cannot stick on or off")),
        None => Ok(sensor),
    }
}

fn actuator_names(project: &Project) -> Vec<&str> {
    let actuators = project.plant.iter().flat_map(|plant| plant.actuators());
    actuators.map(|name| name.get_ref().as_str()).collect()
}

fn find(name: &str, kind: &str, among: Vec<&str>) -> Result<usize, String> {
    column_of(name, &among).ok_or_else(|| {
        let hint = nearest(name, among).map(|near| format!("; did you mean `{near}`?"));
        format!("`{name}` is not {kind}{}", hint.unwrap_or_default())
    })
}
