//! The program of one station of a link: a ladder, or a chart together with its ladder.

use rulefab_lang::ladder::{Ladder, VariableId};
use rulefab_lang::project::{LinkedLadder, Project, SignalBinding};
use rulefab_lang::{Problem, Time};

use super::Machine;
use crate::chart;

#[derive(Clone)]
pub struct Core<'a> {
    pub station: usize,
    ladder: &'a Ladder,
    machine: Machine<'a>,
    pub reads: Vec<SignalBinding>,
    writes: Vec<SignalBinding>,
    chart: Option<RunningChart<'a>>,
}

/// A chart that runs in lock-step with its ladder.
#[derive(Clone)]
struct RunningChart<'a> {
    machine: chart::Machine<'a>,
    /// The variables of the ladder that have the names of the chart's inputs.
    inputs: Vec<VariableId>,
    /// The same for its outputs.
    outputs: Vec<VariableId>,
}

impl<'a> Core<'a> {
    pub fn new(
        project: &Project,
        station: usize,
        LinkedLadder { ladder, chart, .. }: &'a LinkedLadder,
    ) -> Self {
        let find = |names: Vec<String>| {
            let variable = |name: String| {
                ladder
                    .variables
                    .iter()
                    .position(|variable| variable.name == name)
                    .expect("the ladder has the chart's signals")
            };
            names.into_iter().map(variable).collect()
        };
        Self {
            station,
            ladder,
            machine: Machine::new(ladder),
            reads: project.reads_of(station),
            writes: project.writes_of(station),
            chart: chart.as_ref().map(|chart| RunningChart {
                machine: chart::Machine::new(chart),
                inputs: find(chart::input_names(chart)),
                outputs: find(chart::output_names(chart)),
            }),
        }
    }

    pub fn scan(&mut self, now: Time, image: &[i32]) -> Result<(), Problem> {
        for &SignalBinding { variable, signal } in &self.reads {
            self.machine.values[variable] = i64::from(image[signal]) * self.unit_of(variable);
        }
        if let Some(RunningChart { machine: chart, inputs, .. }) = &mut self.chart {
            chart.scan(now, inputs.iter().map(|&input| self.machine.values[input] as i32));
        }
        self.machine.scan(now)
    }

    /// Where the ladder has not done what its chart means. The chart has its way.
    pub fn follow_chart(&mut self) -> Option<Problem> {
        let RunningChart { machine: chart, outputs, .. } = self.chart.as_ref()?;
        let differences = outputs.iter().zip(chart.outputs()).filter_map(|(&variable, meant)| {
            let meant = i64::from(meant);
            let found = std::mem::replace(&mut self.machine.values[variable], meant);
            let declared = &self.ladder.variables[variable];
            (found != meant).then(|| {
                Problem::new(
                    declared.span,
                    format!("{} is {found} in the ladder and {meant} in the chart", declared.name),
                )
            })
        });
        differences.last()
    }

    pub fn publish(&self, image: &mut [i32]) {
        for &SignalBinding { variable, signal } in &self.writes {
            // Each write has made sure that it fits.
            image[signal] = (self.machine.values[variable] / self.unit_of(variable)) as i32;
        }
    }

    fn unit_of(&self, variable: VariableId) -> i64 {
        self.ladder.unit_of(self.ladder.variables[variable].kind)
    }
}
