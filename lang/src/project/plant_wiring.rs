//! Checks a plant, and joins it to the signals of its project.

use toml::Spanned;

use super::plant::{Cam, Conveyor, Cylinder, Delay, Eye, Motor, Plant, Pusher};
use super::{Driver, Problems, Project, SignalId, signals};
use crate::Problem;
use crate::versioned::span;

type Name = Spanned<String>;

struct Wiring<'a> {
    project: &'a Project,
    written: &'a Plant<Name>,
    problems: Problems,
}

pub fn add(project: &mut Project, written: &Plant<Name>) -> Problems {
    let mut it = Wiring { project, written, problems: Vec::new() };
    for (names, what) in [
        (written.actuators(), "the name of two parts"),
        (written.sensors(), "driven by two sensors"),
    ] {
        for (at, name) in names.iter().enumerate() {
            it.require(!names[..at].contains(name), name, &format!("is {what}"));
        }
    }
    let plant = Plant {
        seed: written.seed,
        jitter: written.jitter,
        cylinders: written.cylinders.iter().map(|own| it.cylinder(own)).collect(),
        motors: written.motors.iter().map(|own| it.motor(own)).collect(),
        conveyors: written.conveyors.iter().map(|own| it.conveyor(own)).collect(),
        delays: written.delays.iter().map(|own| it.delay(own)).collect(),
    };
    let problems = it.problems;
    if problems.is_empty() {
        plant
            .sensors()
            .into_iter()
            .for_each(|&sensor| project.signals[sensor].declared.is_preset = false);
        project.plant = Some(plant);
    }
    problems
}

impl Wiring<'_> {
    fn require(&mut self, holds: bool, name: &Name, otherwise: &str) {
        self.problems
            .extend((!holds).then(|| Problem::new(span(name), format!("`{name}` {otherwise}"))));
    }

    fn line(&mut self, name: &Name) -> Option<SignalId> {
        let signal = signals::find(self.project, name).map_err(|it| self.problems.push(it)).ok()?;
        self.require(
            self.project.signals[signal].declared.width.is_none(),
            name,
            "is not an on/off signal",
        );
        Some(signal)
    }

    fn signal(&mut self, name: &Name) -> SignalId {
        self.line(name).unwrap_or_default()
    }

    fn optional(&mut self, name: &Option<Name>) -> Option<SignalId> {
        self.line(name.as_ref()?)
    }

    fn sensor(&mut self, name: &Name) -> SignalId {
        let signal = self.line(name);
        let is_free = signal.is_none_or(|it| self.project.signals[it].driver == Driver::Outside);
        self.require(is_free, name, "is not an input from outside");
        signal.unwrap_or_default()
    }

    fn part<'a>(
        &mut self,
        name: &Name,
        kind: &str,
        mut among: impl Iterator<Item = &'a Name>,
    ) -> usize {
        let found = among.position(|it| it == name);
        self.require(found.is_some(), name, &format!("is not a {kind}"));
        found.unwrap_or_default()
    }

    fn onto(&mut self, name: &Option<Name>) -> Option<usize> {
        Some(self.part(
            name.as_ref()?,
            "conveyor",
            self.written.conveyors.iter().map(|it| &it.name),
        ))
    }

    fn cylinder(&mut self, own: &Cylinder<Name>) -> Cylinder {
        let [extended, retracted] =
            [&own.extended, &own.retracted].map(|it| Some(self.sensor(it.as_ref()?)));
        let (extend, retract) = (self.signal(&own.extend), self.optional(&own.retract));
        Cylinder {
            name: own.name.clone(),
            extend,
            retract,
            out: own.out,
            back: own.back,
            extended,
            retracted,
        }
    }

    fn motor(&mut self, own: &Motor<Name>) -> Motor {
        let given = [&own.forward, &own.reverse, &own.step, &own.direction];
        let is_clear = matches!(
            (given.map(Option::is_some), own.speed),
            ([true, _, false, false], Some(_)) | ([false, false, true, true], None)
        );
        self.require(
            is_clear,
            &own.name,
            "needs either `forward` and `speed`, or `step` and `direction`",
        );
        let [forward, reverse, step, direction] = given.map(|it| self.optional(it));
        let sensors = own.sensors.iter().map(|&Cam { ref signal, from, to }| {
            self.require(from <= to, signal, "has its `from` past its `to`");
            Cam { signal: self.sensor(signal), from, to }
        });
        let (name, sensors) = (own.name.clone(), sensors.collect());
        Motor {
            name,
            forward,
            reverse,
            speed: own.speed,
            step,
            direction,
            start: own.start,
            turn: own.turn,
            sensors,
        }
    }

    fn conveyor(&mut self, own: &Conveyor<Name>) -> Conveyor {
        let Conveyor { speed, length, work_length, end_stop, .. } = *own;
        self.require(work_length.0 <= length.0, &own.name, "is shorter than its works");
        self.require(
            own.run.is_none() || speed.is_some(),
            &own.name,
            "has a `run`, and no `speed`",
        );
        let has_gaps =
            own.feed.as_ref().is_none_or(|it| (it.gaps.0 > 0.0) == it.longest_gap.is_some());
        self.require(has_gaps, &own.name, "needs both `gaps` and `longest_gap`, or neither");
        let sensors = own.sensors.iter().map(|&Eye { ref signal, at, marked }| {
            self.require(f64::from(at) <= length.0, signal, "is past the end of its conveyor");
            Eye { signal: self.sensor(signal), at, marked }
        });
        let sensors = sensors.collect();
        let pushers = own.pushers.iter().map(|&Pusher { ref cylinder, at, ref onto }| {
            self.require(f64::from(at) <= length.0, cylinder, "is past the end of its conveyor");
            let cylinder =
                self.part(cylinder, "cylinder", self.written.cylinders.iter().map(|it| &it.name));
            Pusher { cylinder, at, onto: self.onto(onto) }
        });
        let (pushers, name, feed) = (pushers.collect(), own.name.clone(), own.feed.clone());
        Conveyor {
            name,
            run: self.optional(&own.run),
            speed,
            length,
            work_length,
            feed,
            end_stop,
            onto: self.onto(&own.onto),
            sensors,
            pushers,
        }
    }

    fn delay(&mut self, own: &Delay<Name>) -> Delay {
        Delay {
            name: own.name.clone(),
            from: self.signal(&own.from),
            to: self.sensor(&own.to),
            on: own.on,
            off: own.off,
        }
    }
}
