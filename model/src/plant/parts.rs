//! The moving parts of a plant, a millisecond at a time.

use fastrand::Rng;
use rulefab_lang::project::plant::{Cylinder, Delay, Motor, Plant};

use super::belt::{self, Belt};
use super::motion::{Motion, NEARLY, is_on};

#[derive(Clone)]
pub struct Parts<'a> {
    plant: &'a Plant,
    /// From 0, retracted, to 1.
    rods: Vec<Motion>,
    shafts: Vec<Shaft>,
    belts: Vec<Belt>,
    delays: Vec<DelayState>,
}

#[derive(Clone)]
struct DelayState {
    /// How much of its time has passed.
    wait: Motion,
    output: bool,
}

#[derive(Clone)]
struct Shaft {
    motion: Motion,
    was_in_pulse: bool,
    /// Those since the last tick.
    pulses: i32,
}

impl<'a> Parts<'a> {
    pub fn new(plant: &'a Plant) -> Self {
        let mut dice = Rng::with_seed(plant.seed);
        let mut at = |position| Motion::at(position, dice.fork(), plant.jitter.0);
        Self {
            plant,
            rods: plant.cylinders.iter().map(|_| at(0.0)).collect(),
            shafts: plant
                .motors
                .iter()
                .map(|motor| Shaft {
                    motion: at(motor.start.into()),
                    was_in_pulse: false,
                    pulses: 0,
                })
                .collect(),
            belts: plant.conveyors.iter().map(|conveyor| Belt::new(conveyor, at(0.0))).collect(),
            delays: plant
                .delays
                .iter()
                .map(|_| DelayState { wait: at(0.0), output: false })
                .collect(),
        }
    }

    /// Pulses may be shorter than a tick.
    pub fn count_pulses(&mut self, values: &[i32]) {
        for (motor, shaft) in self.plant.motors.iter().zip(&mut self.shafts) {
            let is_in_pulse = is_on(values, motor.step);
            if is_in_pulse && !shaft.was_in_pulse {
                shaft.pulses += if is_on(values, motor.direction) { 1 } else { -1 };
            }
            shaft.was_in_pulse = is_in_pulse;
        }
    }

    /// `speed` gives the share of its speed that each of [`Plant::actuators`] has left.
    pub fn tick(&mut self, values: &mut [i32], speed: &dyn Fn(usize) -> f64) {
        let mut speeds = (0..).map(speed);
        let conveyors = &self.plant.conveyors;
        for (id, (rod, speed)) in self.rods.iter_mut().zip(&mut speeds).enumerate() {
            let was_out = rod.is_out();
            stroke(&self.plant.cylinders[id], rod, values, speed);
            if rod.is_out() && !was_out {
                belt::push(conveyors, &mut self.belts, id);
            }
        }
        for ((motor, shaft), speed) in
            self.plant.motors.iter().zip(&mut self.shafts).zip(&mut speeds)
        {
            turn(motor, shaft, values, speed);
        }
        for (id, speed) in (0..conveyors.len()).zip(&mut speeds) {
            belt::tick(conveyors, &mut self.belts, id, values, speed);
        }
        for ((delay, DelayState { wait, output }), speed) in
            self.plant.delays.iter().zip(&mut self.delays).zip(speeds)
        {
            follow(delay, wait, output, values[delay.from] == 1, speed);
        }
        self.sense(values);
    }

    pub fn sense(&self, values: &mut [i32]) {
        for (cylinder, rod) in self.plant.cylinders.iter().zip(&self.rods) {
            if let Some(sensor) = cylinder.extended {
                values[sensor] = rod.is_out().into();
            }
            if let Some(sensor) = cylinder.retracted {
                values[sensor] = (rod.position <= NEARLY).into();
            }
        }
        for (motor, shaft) in self.plant.motors.iter().zip(&self.shafts) {
            for cam in &motor.sensors {
                values[cam.signal] = (f64::from(cam.from) - NEARLY..=f64::from(cam.to) + NEARLY)
                    .contains(&shaft.motion.position)
                    .into();
            }
        }
        for (conveyor, belt) in self.plant.conveyors.iter().zip(&self.belts) {
            for eye in &conveyor.sensors {
                values[eye.signal] = belt.is_seen(conveyor, eye).into();
            }
        }
        for (delay, state) in self.plant.delays.iter().zip(&self.delays) {
            values[delay.to] = state.output.into();
        }
    }
}

/// With both valves open, or both shut, the rod stays where it is.
fn stroke(cylinder: &Cylinder, rod: &mut Motion, values: &[i32], speed: f64) {
    let extends = values[cylinder.extend] == 1;
    let retracts = cylinder.retract.map_or(!extends, |valve| values[valve] == 1);
    let time = if extends { cylinder.out } else { cylinder.back.unwrap_or(cylinder.out) };
    rod.position = (rod.position
        + rod.travel(i32::from(extends) - i32::from(retracts), speed / time.0))
    .clamp(0.0, 1.0);
}

/// A slow stepper loses pulses.
fn turn(motor: &Motor, Shaft { motion, pulses, .. }: &mut Shaft, values: &[i32], speed: f64) {
    let direction =
        i32::from(is_on(values, motor.forward)) - i32::from(is_on(values, motor.reverse));
    let driven = motion.travel(direction, motor.speed.map_or(0.0, |rate| rate.0 / 1000.0));
    let position = motion.position + speed * (driven + f64::from(std::mem::take(pulses)));
    motion.position = motor.turn.map_or(position, |turn| position.rem_euclid(turn.0));
}

/// A change that does not last for the delay is lost.
fn follow(delay: &Delay, wait: &mut Motion, output: &mut bool, input: bool, speed: f64) {
    let time = if input { delay.on } else { delay.off.unwrap_or(delay.on) };
    let passed = wait.travel(i32::from(input != *output), speed / time.0);
    wait.position = if input == *output { 0.0 } else { wait.position + passed };
    if wait.is_out() {
        (*output, wait.position) = (input, 0.0);
    }
}
