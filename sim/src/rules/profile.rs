//! Where the cycles go, and how full the tables get.

use std::collections::BTreeMap;

use rulefab_compile::rules::Origin;
use rulefab_hdl::rules::Sizes;
use rulefab_hdl::rules::controller::ControllerSizes;
use rulefab_lang::Span;
use rulefab_lang::rules::Program;

use crate::{Bench, PortId};

/// A longer timeline keeps every second sample, then every fourth, and so on.
const MOST_SAMPLES: usize = 2048;

/// What a part of the engine does in a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Activity {
    /// Stores a given fact.
    Facts,
    /// For the rule that is written here.
    Rule(Span),
}

#[derive(Clone, Debug)]
pub struct Profile {
    pub lanes: Vec<String>,
    /// The longest decision of each group.
    pub timelines: BTreeMap<usize, Timeline>,
    /// For each lane, over all decisions.
    pub cycles: BTreeMap<Activity, Vec<u64>>,
    pub fills: Vec<Fill>,
}

#[derive(Clone, Debug)]
pub struct Timeline {
    pub title: String,
    pub cycles: u64,
    pub cycles_per_sample: u64,
    pub lanes: Vec<Lane>,
}

pub type Lane = Vec<Option<Activity>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fill {
    pub table: &'static str,
    pub highest: usize,
    pub size: usize,
}

/// A port, and how to read a fill from it.
struct Gauge {
    port: PortId,
    read: fn(u32) -> u32,
}

/// The ports that say whether a part of the engine works, and on which join instruction.
#[derive(Clone, Copy)]
struct LanePorts {
    working: PortId,
    instruction: PortId,
}

pub struct Profiler {
    working: Vec<LanePorts>,
    activities: Vec<Activity>,
    gauges: Vec<Gauge>,
    current: Option<Timeline>,
    profile: Profile,
}

impl Profiler {
    pub fn new(bench: &Bench, program: &Program, origins: &[Origin], sizes: &Sizes) -> Self {
        let units = (1..=sizes.join_units).map(|unit| format!("join unit {unit}"));
        let lanes = ["matcher".into()].into_iter().chain(units).chain(["writer".into()]).collect();
        let activity = |origin: &Origin| {
            origin.rule.map_or(Activity::Facts, |rule| Activity::Rule(program.rules[rule].span))
        };
        let mut profiler = Self {
            working: bench
                .ports("working")
                .into_iter()
                .zip(bench.ports("working_steps"))
                .map(|(working, instruction)| LanePorts { working, instruction })
                .collect(),
            activities: origins.iter().map(activity).collect(),
            gauges: Vec::new(),
            current: None,
            profile: Profile {
                lanes,
                timelines: BTreeMap::new(),
                cycles: BTreeMap::new(),
                fills: Vec::new(),
            },
        };
        for (port, (table, size)) in
            bench.ports("next_free").into_iter().zip([("rows", sizes.rows), ("facts", sizes.facts)])
        {
            profiler.watch(table, size, Gauge { port, read: |next| next.saturating_sub(1) });
        }
        profiler
    }

    pub fn with_controller(mut self, bench: &Bench, sizes: &ControllerSizes) -> Self {
        self.profile.lanes.push("procedures".into());
        self.watch(
            "commands",
            sizes.commands,
            Gauge { port: bench.port("commands_used"), read: |count| count },
        );
        self.watch(
            "memory",
            sizes.memory,
            Gauge { port: bench.port("memory_used"), read: |count| count },
        );
        self.watch(
            "queue",
            sizes.queue,
            Gauge { port: bench.port("queue_used"), read: u32::count_ones },
        );
        self
    }

    fn watch(&mut self, table: &'static str, size: usize, gauge: Gauge) {
        if size > 0 {
            self.profile.fills.push(Fill { table, highest: 0, size });
            self.gauges.push(gauge);
        }
    }

    pub fn begin(&mut self) {
        let lanes = vec![Lane::new(); self.working.len()];
        self.current =
            Some(Timeline { title: String::new(), cycles: 0, cycles_per_sample: 1, lanes });
    }

    pub fn sample(&mut self, bench: &Bench) {
        for (fill, Gauge { port, read }) in self.profile.fills.iter_mut().zip(&self.gauges) {
            fill.highest = fill.highest.max(read(bench.get(*port)) as usize);
        }
        let Some(timeline) = &mut self.current else { return };
        for (lane, &LanePorts { working, instruction }) in self.working.iter().enumerate() {
            let activity = self
                .activities
                .get(bench.get(instruction) as usize)
                .copied()
                .filter(|_| bench.is_high(working));
            if let Some(activity) = activity {
                self.profile
                    .cycles
                    .entry(activity)
                    .or_insert_with(|| vec![0; self.working.len()])[lane] += 1;
            }
            if timeline.cycles.is_multiple_of(timeline.cycles_per_sample) {
                timeline.lanes[lane].push(activity);
            }
        }
        timeline.cycles += 1;
        if timeline.lanes[0].len() > MOST_SAMPLES {
            for lane in &mut timeline.lanes {
                *lane = lane.iter().copied().step_by(2).collect();
            }
            timeline.cycles_per_sample *= 2;
        }
    }

    pub fn end(&mut self, group: usize, title: String) {
        let Some(timeline) = self.current.take() else { return };
        if self.profile.timelines.get(&group).is_none_or(|longest| longest.cycles < timeline.cycles)
        {
            self.profile.timelines.insert(group, Timeline { title, ..timeline });
        }
    }

    pub fn finish(self) -> Profile {
        self.profile
    }
}
