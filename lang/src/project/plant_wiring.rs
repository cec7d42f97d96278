//! Checks a plant, and joins it to the signals of its project.

use toml::Spanned;

use super::plant::{Cam, Conveyor, Cylinder, Delay, Eye, Motor, Plant, Pusher};
use super::{Driver, Problems, Project, SignalId, signals};
use crate::Problem;
use crate::versioned::span;

type WrittenName = Spanned<String>;

struct PlantWiring<'a> {
    project: &'a Project,
    written: &'a Plant<WrittenName>,
    problems: Problems,
}

pub fn add(project: &mut Project, written: &Plant<WrittenName>) -> Problems {
    let mut wiring = PlantWiring { project, written, problems: Vec::new() };
    for (names, what) in [
        (written.actuators(), "the name of two parts"),
        (written.sensors(), "driven by two sensors"),
    ] {
        for (at, name) in names.iter().enumerate() {
            wiring.require(!names[..at].contains(name), name, &format!("is {what}"));
        }
    }
    let plant = Plant {
        seed: written.seed,
        jitter: written.jitter,
        cylinders: written.cylinders.iter().map(|cylinder| wiring.cylinder(cylinder)).collect(),
        motors: written.motors.iter().map(|motor| wiring.motor(motor)).collect(),
        conveyors: written.conveyors.iter().map(|conveyor| wiring.conveyor(conveyor)).collect(),
        delays: written.delays.iter().map(|delay| wiring.delay(delay)).collect(),
    };
    let problems = wiring.problems;
    if problems.is_empty() {
        for &sensor in plant.sensors() {
            project.signals[sensor].declared.is_preset = false;
        }
        project.plant = Some(plant);
    }
    problems
}

impl PlantWiring<'_> {
    fn require(&mut self, holds: bool, name: &WrittenName, otherwise: &str) {
        if !holds {
            self.problems.push(Problem::new(span(name), format!("`{name}` {otherwise}")));
        }
    }

    fn on_off_signal(&mut self, name: &WrittenName) -> Option<SignalId> {
        let signal = signals::find(self.project, name)
            .map_err(|problem| self.problems.push(problem))
            .ok()?;
        self.require(
            self.project.signals[signal].declared.width.is_none(),
            name,
            "is not an on/off signal",
        );
        Some(signal)
    }

    fn signal(&mut self, name: &WrittenName) -> SignalId {
        self.on_off_signal(name).unwrap_or_default()
    }

    fn optional(&mut self, name: &Option<WrittenName>) -> Option<SignalId> {
        self.on_off_signal(name.as_ref()?)
    }

    fn sensor(&mut self, name: &WrittenName) -> SignalId {
        let signal = self.on_off_signal(name);
        let is_free = signal.is_none_or(|id| self.project.signals[id].driver == Driver::Outside);
        self.require(is_free, name, "is not an input from outside");
        signal.unwrap_or_default()
    }

    fn part<'a>(
        &mut self,
        name: &WrittenName,
        kind: &str,
        mut among: impl Iterator<Item = &'a WrittenName>,
    ) -> usize {
        let found = among.position(|candidate| candidate == name);
        self.require(found.is_some(), name, &format!("is not a {kind}"));
        found.unwrap_or_default()
    }

    fn onto(&mut self, name: &Option<WrittenName>) -> Option<usize> {
        Some(self.part(
            name.as_ref()?,
            "conveyor",
            self.written.conveyors.iter().map(|conveyor| &conveyor.name),
        ))
    }

    fn cylinder(&mut self, cylinder: &Cylinder<WrittenName>) -> Cylinder {
        let [extended, retracted] =
            [&cylinder.extended, &cylinder.retracted].map(|end| Some(self.sensor(end.as_ref()?)));
        let (extend, retract) = (self.signal(&cylinder.extend), self.optional(&cylinder.retract));
        Cylinder {
            name: cylinder.name.clone(),
            extend,
            retract,
            out: cylinder.out,
            back: cylinder.back,
            extended,
            retracted,
        }
    }

    fn motor(&mut self, motor: &Motor<WrittenName>) -> Motor {
        let given = [&motor.forward, &motor.reverse, &motor.step, &motor.direction];
        let is_clear = matches!(
            (given.map(Option::is_some), motor.speed),
            ([true, _, false, false], Some(_)) | ([false, false, true, true], None)
        );
        self.require(
            is_clear,
            &motor.name,
            "needs either `forward` and `speed`, or `step` and `direction`",
        );
        let [forward, reverse, step, direction] = given.map(|name| self.optional(name));
        let sensors = motor.sensors.iter().map(|&Cam { ref signal, from, to }| {
            self.require(from <= to, signal, "has its `from` past its `to`");
            Cam { signal: self.sensor(signal), from, to }
        });
        let sensors = sensors.collect();
        Motor {
            name: motor.name.clone(),
            forward,
            reverse,
            speed: motor.speed,
            step,
            direction,
            start: motor.start,
            turn: motor.turn,
            sensors,
        }
    }

    fn conveyor(&mut self, conveyor: &Conveyor<WrittenName>) -> Conveyor {
        let Conveyor { speed, length, work_length, end_stop, .. } = *conveyor;
        self.require(work_length.0 <= length.0, &conveyor.name, "is shorter than its works");
        self.require(
            conveyor.run.is_none() || speed.is_some(),
            &conveyor.name,
            "has a `run`, and no `speed`",
        );
        let has_gaps = conveyor
            .feed
            .as_ref()
            .is_none_or(|feed| (feed.gaps.0 > 0.0) == feed.longest_gap.is_some());
        self.require(has_gaps, &conveyor.name, "needs both `gaps` and `longest_gap`, or neither");
        let sensors = conveyor.sensors.iter().map(|&Eye { ref signal, at, marked }| {
            self.require(f64::from(at) <= length.0, signal, "is past the end of its conveyor");
            Eye { signal: self.sensor(signal), at, marked }
        });
        let sensors = sensors.collect();
        let pushers = conveyor.pushers.iter().map(|&Pusher { ref cylinder, at, ref onto }| {
            self.require(f64::from(at) <= length.0, cylinder, "is past the end of its conveyor");
            let cylinder = self.part(
                cylinder,
                "cylinder",
                self.written.cylinders.iter().map(|part| &part.name),
            );
            Pusher { cylinder, at, onto: self.onto(onto) }
        });
        let pushers = pushers.collect();
        Conveyor {
            name: conveyor.name.clone(),
            run: self.optional(&conveyor.run),
            speed,
            length,
            work_length,
            feed: conveyor.feed.clone(),
            end_stop,
            onto: self.onto(&conveyor.onto),
            sensors,
            pushers,
        }
    }

    fn delay(&mut self, delay: &Delay<WrittenName>) -> Delay {
        Delay {
            name: delay.name.clone(),
            from: self.signal(&delay.from),
            to: self.sensor(&delay.to),
            on: delay.on,
            off: delay.off,
        }
    }
}
