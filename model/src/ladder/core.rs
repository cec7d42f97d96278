//! The program of one station of a link: a ladder, or a chart together with its ladder.

use rulefab_lang::Problem;
use rulefab_lang::ladder::{Ladder, VariableId};
use rulefab_lang::project::{LinkedLadder, Project, SignalBinding};

use super::Machine;
use crate::chart;

#[derive(Clone)]
pub struct Core<'a> {
    pub station: usize,
    ladder: &'a Ladder,
    machine: Machine<'a>,
    pub reads: Vec<SignalBinding>,
    writes: Vec<SignalBinding>,
    /// With the variables of the ladder that have the names of its inputs, and of its outputs.
    chart: Option<(chart::Machine<'a>, Vec<VariableId>, Vec<VariableId>)>,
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
                    .position(|it| it.name == name)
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
            chart: chart.as_ref().map(|it| {
                (
                    chart::Machine::new(it),
                    find(chart::input_names(it)),
                    find(chart::output_names(it)),
                )
            }),
        }
    }

    /// `now` is in whole milliseconds.
    pub fn scan(&mut self, now: u64, image: &[i32]) -> Result<(), Problem> {
        self.reads.iter().for_each(|&SignalBinding { variable, signal }| {
            self.machine.values[variable] = image[signal]
        });
        if let Some((chart, inputs, _)) = &mut self.chart {
            chart.scan(now, inputs.iter().map(|&it| self.machine.values[it]));
        }
        self.machine.scan(now)
    }

    /// Where the ladder has not done what its chart means. The chart has its way.
    pub fn follow_chart(&mut self) -> Option<Problem> {
        let (chart, _, outputs) = self.chart.as_ref()?;
        let differences = outputs.iter().zip(chart.outputs()).filter_map(|(&variable, meant)| {
            let (found, own) = (
                std::mem::replace(&mut self.machine.values[variable], meant),
                &self.ladder.variables[variable],
            );
            (found != meant).then(|| {
                Problem::new(
                    own.span,
                    format!("{} is {found} in the ladder and {meant} in the chart", own.name),
                )
            })
        });
        differences.last()
    }

    pub fn publish(&self, image: &mut [i32]) {
        self.writes.iter().for_each(|&SignalBinding { variable, signal }| {
            image[signal] = self.machine.values[variable]
        });
    }
}
