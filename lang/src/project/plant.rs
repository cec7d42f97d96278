//! The plant of a project: the machine that its outputs move, and whose sensors it reads.

use serde::Deserialize;
use toml::Spanned;

use crate::Time;

/// As in the file, where `S` is a name. Once checked, it is the number of a signal or of a part.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plant<S = usize> {
    #[serde(default)]
    pub seed: u64,
    /// Each movement and each interval is longer or shorter by up to this share.
    #[serde(default)]
    pub jitter: Share,
    #[serde(default = "Vec::new")]
    pub cylinders: Vec<Cylinder<S>>,
    #[serde(default = "Vec::new")]
    pub motors: Vec<Motor<S>>,
    #[serde(default = "Vec::new")]
    pub conveyors: Vec<Conveyor<S>>,
    #[serde(default = "Vec::new")]
    pub delays: Vec<Delay<S>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cylinder<S = usize> {
    pub name: Spanned<String>,
    pub extend: S,
    /// Without it, a spring takes the rod back.
    pub retract: Option<S>,
    pub out: Milliseconds,
    pub back: Option<Milliseconds>,
    pub extended: Option<S>,
    pub retracted: Option<S>,
}

/// It has `forward` and a `speed`, or `step` and `direction`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Motor<S = usize> {
    pub name: Spanned<String>,
    pub forward: Option<S>,
    pub reverse: Option<S>,
    pub speed: Option<Amount>,
    pub step: Option<S>,
    pub direction: Option<S>,
    #[serde(default)]
    pub start: i32,
    /// The length of a turn, after which the position is 0 again.
    pub turn: Option<Amount>,
    #[serde(default = "Vec::new")]
    pub sensors: Vec<Cam<S>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cam<S = usize> {
    pub signal: S,
    pub from: i32,
    pub to: i32,
}

/// Without a speed it is a table, on which a workpiece stays until it is pushed.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Conveyor<S = usize> {
    pub name: Spanned<String>,
    pub run: Option<S>,
    pub speed: Option<Amount>,
    pub length: Amount,
    pub work_length: Amount,
    pub feed: Option<Feed>,
    /// Workpieces queue at its end, rather than fall off.
    #[serde(default)]
    pub end_stop: bool,
    pub onto: Option<S>,
    #[serde(default = "Vec::new")]
    pub sensors: Vec<Eye<S>>,
    #[serde(default = "Vec::new")]
    pub pushers: Vec<Pusher<S>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Feed {
    pub every: Milliseconds,
    #[serde(default)]
    pub marked: Share,
    /// After this share of the workpieces, the next is late by up to `longest_gap`.
    #[serde(default)]
    pub gaps: Share,
    pub longest_gap: Option<Milliseconds>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Eye<S = usize> {
    pub signal: S,
    pub at: u32,
    /// It sees marked workpieces only.
    #[serde(default)]
    pub marked: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pusher<S = usize> {
    pub cylinder: S,
    pub at: u32,
    pub onto: Option<S>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Delay<S = usize> {
    pub name: Spanned<String>,
    pub from: S,
    pub to: S,
    pub on: Milliseconds,
    pub off: Option<Milliseconds>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Milliseconds(pub f64);

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(try_from = "f64")]
pub struct Share(pub f64);

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "f64")]
pub struct Amount(pub f64);

impl TryFrom<String> for Milliseconds {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let milliseconds = text.parse::<Time>()?.as_milliseconds();
        (milliseconds >= 1.0)
            .then_some(Self(milliseconds))
            .ok_or("the plant's times are 1 ms or more".into())
    }
}

impl TryFrom<f64> for Share {
    type Error = &'static str;

    fn try_from(share: f64) -> Result<Self, Self::Error> {
        (0.0..=1.0).contains(&share).then_some(Self(share)).ok_or("a share is from 0 to 1")
    }
}

impl TryFrom<f64> for Amount {
    type Error = &'static str;

    fn try_from(amount: f64) -> Result<Self, Self::Error> {
        (amount > 0.0 && amount.is_finite())
            .then_some(Self(amount))
            .ok_or("this must be more than 0")
    }
}

impl<S> Plant<S> {
    /// The cylinders, the motors, the conveyors and the delays, in that order.
    pub fn actuators(&self) -> Vec<&Spanned<String>> {
        let cylinders = self.cylinders.iter().map(|cylinder| &cylinder.name);
        let motors = self.motors.iter().map(|motor| &motor.name);
        let conveyors = self.conveyors.iter().map(|conveyor| &conveyor.name);
        let delays = self.delays.iter().map(|delay| &delay.name);
        cylinders.chain(motors).chain(conveyors).chain(delays).collect()
    }

    /// The signals that it drives.
    pub fn sensors(&self) -> Vec<&S> {
        let ends = self
            .cylinders
            .iter()
            .flat_map(|cylinder| cylinder.extended.iter().chain(&cylinder.retracted));
        let cams = self.motors.iter().flat_map(|motor| &motor.sensors).map(|cam| &cam.signal);
        let eyes =
            self.conveyors.iter().flat_map(|conveyor| &conveyor.sensors).map(|eye| &eye.signal);
        ends.chain(cams).chain(eyes).chain(self.delays.iter().map(|delay| &delay.to)).collect()
    }
}
