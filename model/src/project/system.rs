//! A project in one clock cycle.

use std::collections::VecDeque;

use rulefab_lang::project::{Driver, Program, Project, ProjectSignal, SignalId};
use rulefab_lang::steps::{Contact, ContactSource, Sequence};
use rulefab_lang::{FlagWrite, Time};

use crate::ladder::{Link, Timing};
use crate::steps::{Bus, CYCLES_IN_A_MICROSECOND, Outcome, Sequencer};

pub const NANOSECONDS_IN_A_CYCLE: u64 = 1000 / CYCLES_IN_A_MICROSECOND;
/// A write is asked for so many cycles after a decision or a scan, or after the last write.
const CYCLES_BEFORE_A_COMMAND: u64 = 3;
/// A board turns its output pins off so many cycles after a rule's fault or a bus time-out shows.
pub const CYCLES_TO_OUTPUTS_OFF: u64 = 2;

/// The rule controllers' decisions come from outside, through [`System::set`] and [`System::send`].
#[derive(Clone)]
pub struct System<'a> {
    pub project: &'a Project,
    pub now: u64,
    pub signals: Vec<i32>,
    /// For each station that runs steps.
    pub sequencers: Vec<Option<Sequencer>>,
    pub bus: Bus,
    pub link: Option<Link<'a>>,
    /// The cycle in which the outputs of the scan under way appear.
    pub scan_ends: Option<u64>,
    /// The cycle from which a fault keeps the output pins off. The controllers go on behind them.
    pub outputs_off_from: Option<u64>,
    /// The signals one and two cycles ago. A sequencer's inputs are that late.
    pub(super) earlier: [Vec<i32>; 2],
    /// For each station. Only rule controllers and ladders use theirs.
    commands: Vec<PendingWrites>,
}

/// The flag writes that a controller has commanded, and that are yet to be made.
#[derive(Clone, Default)]
struct PendingWrites {
    writes: VecDeque<FlagWrite>,
    /// The cycle in which it asks for the first.
    due: u64,
}

impl<'a> System<'a> {
    /// `timing` is that of its ladders, if it has any.
    pub fn new(project: &'a Project, timing: Option<Timing>) -> Self {
        let stations = &project.stations;
        let at_first = |signal: &ProjectSignal| {
            if signal.driver == Driver::Outside { signal.declared.initial } else { 0 }
        };
        let signals: Vec<_> = project.signals.iter().map(at_first).collect();
        let mut system = Self {
            project,
            now: 0,
            earlier: [vec![0; signals.len()], vec![0; signals.len()]],
            signals,
            sequencers: stations
                .iter()
                .map(|station| {
                    matches!(station.program, Program::Steps(_)).then(|| Sequencer::at(0))
                })
                .collect(),
            bus: Bus::new(stations.len()),
            link: timing.map(|timing| Link::new(project, timing)),
            scan_ends: None,
            outputs_off_from: None,
            commands: vec![Default::default(); stations.len()],
        };
        system.begin_cycle();
        system
    }

    pub fn time(&self) -> Time {
        Time(self.now * NANOSECONDS_IN_A_CYCLE)
    }

    /// Gives an outside input or a rule controller's output its value from this cycle on.
    pub fn set(&mut self, signal: SignalId, value: i32) {
        self.signals[signal] = value;
    }

    /// A decision or a scan, in this cycle, commands these writes.
    pub fn send(&mut self, station: usize, writes: impl IntoIterator<Item = FlagWrite>) {
        self.commands[station] = PendingWrites {
            writes: writes.into_iter().collect(),
            due: self.now + CYCLES_BEFORE_A_COMMAND,
        };
    }

    /// A decision or a write on the bus has failed in this cycle.
    pub fn fault(&mut self) {
        self.turn_outputs_off(self.now + CYCLES_TO_OUTPUTS_OFF);
    }

    fn turn_outputs_off(&mut self, cycle: u64) {
        self.outputs_off_from = Some(self.outputs_off_from.map_or(cycle, |from| from.min(cycle)));
    }

    pub fn are_outputs_off(&self) -> bool {
        self.outputs_off_from.is_some_and(|from| from <= self.now)
    }

    pub fn is_sending(&self, station: usize) -> bool {
        !self.commands[station].writes.is_empty()
    }

    /// Each station that runs steps.
    pub fn running(&self) -> impl Iterator<Item = (usize, &'a Sequence, &Sequencer)> {
        self.project.stations.iter().zip(&self.sequencers).enumerate().filter_map(|(id, pair)| {
            match pair {
                (station, Some(sequencer)) => match &station.program {
                    Program::Steps(sequence) => Some((id, sequence, sequencer)),
                    _ => None,
                },
                _ => None,
            }
        })
    }

    pub fn advance(&mut self) {
        for (id, station) in self.project.stations.iter().enumerate() {
            let outcome = self.bus.outcomes[id];
            if let (Program::Steps(sequence), Some(sequencer)) =
                (&station.program, &mut self.sequencers[id])
            {
                let is_on = |operand: Contact| match operand.source {
                    ContactSource::Input(input) => {
                        (self.earlier[1][station.inputs[input]] == 1) == operand.level
                    }
                    ContactSource::Flag(flag) => self.bus.flags[id].contains(flag) == operand.level,
                };
                sequencer.advance(sequence, is_on, outcome);
            } else if outcome.is_some() {
                self.commands[id].writes.pop_front();
                self.commands[id].due = self.now + CYCLES_BEFORE_A_COMMAND;
            }
        }
        self.bus.advance(self.project);
        self.earlier.swap(0, 1);
        self.earlier[0].clone_from(&self.signals);
        self.now += 1;
        if self.bus.outcomes.contains(&Some(Outcome::TimedOut)) {
            self.fault();
        }
        let time = self.time();
        if let Some(link) = &mut self.link
            && link.next_tick() == Some(time)
        {
            link.tick(time);
        }
        if self.scan_ends.take_if(|ends| *ends == self.now).is_some() {
            self.drive_coils();
        }
        self.begin_cycle();
    }

    /// The cycle in which the ladders next read their inputs.
    pub(super) fn next_scan(&self) -> Option<u64> {
        Some(self.link.as_ref()?.next_scan()?.0 / NANOSECONDS_IN_A_CYCLE)
    }

    /// The cycle in which a pulse generator next acts.
    pub(super) fn next_tick(&self) -> Option<u64> {
        Some(self.link.as_ref()?.next_tick()?.0 / NANOSECONDS_IN_A_CYCLE)
    }

    /// The link drives the signals from this one on.
    pub(super) fn first_coil(&self) -> SignalId {
        self.link.as_ref().map_or(self.signals.len(), |link| link.first_coil)
    }

    /// Makes the scan that begins in this cycle, if one does.
    pub(super) fn scan(&mut self) -> Option<&Link<'a>> {
        let (is_due, time) = (self.next_scan() == Some(self.now), self.time());
        let link = self.link.as_mut().filter(|link| link.fault.is_none())?;
        link.unseen.follow(time, &self.signals);
        if !is_due {
            return None;
        }
        link.image[..link.first_coil].copy_from_slice(&self.signals[..link.first_coil]);
        link.scan();
        let [period, duration] =
            [link.timing.period, link.timing.duration].map(|time| time.0 / NANOSECONDS_IN_A_CYCLE);
        self.scan_ends = Some(self.now + duration);
        if link.fault.is_some() {
            // The ladders stop as the scan ends, or just after the next is due.
            let stopped = self.now + duration.min(period + 1);
            self.turn_outputs_off(stopped + 1);
        }
        self.link.as_ref()
    }

    /// Whether another scan would see nothing new, and the last has changed no output that is not
    /// yet driven, and no motor moves.
    pub(super) fn has_scanned_all(&self) -> bool {
        self.link.as_ref().is_none_or(|link| {
            let mut ends = link.inputs().chain(self.terminals());
            link.fault.is_some()
                || link.next_tick().is_none()
                    && ends.all(|signal| link.image[signal] == self.signals[signal])
        })
    }

    /// The coils that leave the link bus, and the monitor's signal.
    fn terminals(&self) -> impl Iterator<Item = SignalId> + use<'a> {
        let signals = &self.project.signals;
        (0..signals.len()).filter(|&id| signals[id].driver.is_on_a_terminal())
    }

    fn drive_coils(&mut self) {
        let image = self.link.as_ref().map(|link| link.image.clone()).unwrap_or_default();
        for (station, linked) in self.project.ladders() {
            let risen = linked
                .commands
                .iter()
                .filter(|command| image[command.coil] > self.signals[command.coil]);
            self.send(station, risen.map(|command| command.write).collect::<Vec<_>>());
        }
        for signal in self.terminals() {
            self.signals[signal] = image[signal];
        }
    }

    /// Lets cycles pass in which only timers run.
    pub(super) fn skip(&mut self, cycles: u64) {
        let timing: Vec<_> = self
            .running()
            .filter(|(_, sequence, sequencer)| sequencer.time_left(sequence).is_some())
            .map(|(id, ..)| id)
            .collect();
        for id in timing {
            if let Some(sequencer) = &mut self.sequencers[id] {
                sequencer.age += cycles;
            }
        }
        self.now += cycles;
    }

    fn begin_cycle(&mut self) {
        for (id, station) in self.project.stations.iter().enumerate() {
            let write = match (&station.program, &self.sequencers[id], &self.commands[id]) {
                (Program::Steps(sequence), Some(sequencer), _) => sequencer.new_write(sequence),
                (.., PendingWrites { writes, due }) => {
                    writes.front().copied().filter(|_| *due == self.now)
                }
            };
            self.bus.requests[id] = self.bus.requests[id].or(write);
        }
        for (value, signal) in self.signals.iter_mut().zip(&self.project.signals) {
            match signal.driver {
                Driver::Flag(id, flag) => *value = self.bus.flags[id].contains(flag).into(),
                Driver::Output(id, output) => {
                    if let (Program::Steps(sequence), Some(sequencer)) =
                        (&self.project.stations[id].program, &self.sequencers[id])
                    {
                        *value = sequencer.is_on(sequence, output).into();
                    }
                }
                Driver::Outside
                | Driver::Strobe(..)
                | Driver::Coil { .. }
                | Driver::Axis { .. }
                | Driver::Monitor => {}
            }
        }
    }
}
