//! How a change passes through a chart. A step that waits for the machine begins a response of
//! its own, which the chart's ladder would not show.

use std::collections::HashMap;

use petgraph::graph::NodeIndex;
use rulefab_lang::chart::{
    Chart, Demand, FAULT, FAULT_MARK, Item, LoopEnd, RESET, RowKind, State, Step, Test,
};
use rulefab_lang::ladder::{Ladder, VariableId};

use super::longest_path::{Causes, Ends, Passes};

/// An order to a row, or a test of it.
#[derive(Clone, Copy)]
struct Use {
    node: NodeIndex,
    thread: usize,
}

struct Walk<'a> {
    causes: &'a mut Causes,
    chart: &'a Chart,
    fault: NodeIndex,
    /// For each row.
    orders: Vec<Vec<Use>>,
    tests: Vec<Vec<Use>>,
    threads: usize,
}

pub fn add(causes: &mut Causes, chart: &Chart, ladder: &Ladder, ends: &Ends) {
    let names = ladder.variables.iter().map(|variable| &*variable.name);
    let variables: HashMap<&str, VariableId> = names.zip(0..).collect();
    let (reset, fault) = (ends.before[variables[RESET]], ends.after[variables[FAULT]]);
    causes.add_edge(reset, fault, Passes::SameScan);
    causes.add_edge(fault, ends.after[variables[FAULT_MARK]], Passes::SameScan);

    let uses = vec![Vec::new(); chart.rows.len()];
    let mut walk = Walk { causes, chart, fault, orders: uses.clone(), tests: uses, threads: 0 };
    walk.machine_cycle();
    let Walk { causes, orders, tests, .. } = walk;
    for ((row, orders), tests) in chart.rows.iter().zip(orders).zip(tests) {
        // Timers and motors take their own time.
        let Some(&variable) = variables.get(&*row.name) else { continue };
        if row.kind == RowKind::Input {
            for test in tests {
                causes.add_edge(ends.before[variable], test.node, Passes::SameScan);
            }
            continue;
        }
        let safe_state = row.safe_level.map(|_| fault);
        for cause in orders.iter().map(|order| order.node).chain([reset]).chain(safe_state) {
            causes.add_edge(cause, ends.after[variable], Passes::SameScan);
        }
        // Within a thread, the steps between an order and its test say when that comes.
        for order in orders {
            for test in tests.iter().filter(|test| test.thread != order.thread) {
                causes.add_edge(order.node, test.node, Passes::NextScan);
            }
        }
    }
}

impl Walk<'_> {
    fn machine_cycle(&mut self) {
        let chart = self.chart;
        let start = self.causes.add_node(());
        let lasts = self.items(&chart.body, vec![start], 0);
        self.follow(&lasts, start);
        for latch in &chart.latches {
            let latching = Use { node: self.causes.add_node(()), thread: self.new_thread() };
            self.test(&latch.test, latching);
            self.orders[latch.row].push(latching);
        }
    }

    fn new_thread(&mut self) -> usize {
        self.threads += 1;
        self.threads
    }

    fn follow(&mut self, earlier: &[NodeIndex], node: NodeIndex) {
        for &cause in earlier {
            self.causes.add_edge(cause, node, Passes::NextScan);
        }
    }

    /// Takes the occurrences that may come just before them, and gives those that may come last.
    fn items(&mut self, items: &[Item], earlier: Vec<NodeIndex>, thread: usize) -> Vec<NodeIndex> {
        items.iter().fold(earlier, |earlier, item| match item {
            Item::Step(step) => vec![self.step(step, &earlier, thread)],
            Item::Fork(threads) => {
                let lasts = threads.iter().flat_map(|items| {
                    let thread = self.new_thread();
                    self.items(items, earlier.clone(), thread)
                });
                lasts.collect()
            }
            Item::Choice(cases) => {
                cases.iter().flat_map(|case| self.items(case, earlier.clone(), thread)).collect()
            }
            Item::Loop { body, end, .. } => {
                let node = self.causes.add_node(());
                let lasts = self.items(body, [earlier, vec![node]].concat(), thread);
                self.follow(&lasts, node);
                if let LoopEnd::Until(test) = end {
                    self.test(test, Use { node, thread });
                }
                vec![node]
            }
        })
    }

    fn step(&mut self, step: &Step, earlier: &[NodeIndex], thread: usize) -> NodeIndex {
        let occurrence = Use { node: self.causes.add_node(()), thread };
        if !step.event.as_ref().is_some_and(|event| self.waits_for_machine(event)) {
            self.follow(earlier, occurrence.node);
        }
        if let Some(event) = &step.event {
            self.test(event, occurrence);
        }
        for mark in &step.marks {
            if let Demand::If(test) | Demand::While(test) = &mark.demand {
                self.causes.add_edge(occurrence.node, self.fault, Passes::SameScan);
                self.test(test, Use { node: self.fault, thread });
            }
        }
        for action in &step.actions {
            self.orders[action.row].push(occurrence);
        }
        occurrence.node
    }

    fn waits_for_machine(&self, event: &Test) -> bool {
        let is_outside = |(state, _): &(State, bool)| {
            !matches!(
                self.chart.rows[state.row].kind,
                RowKind::Relay { .. } | RowKind::Device { .. }
            )
        };
        event.alternatives.iter().all(|literals| literals.iter().any(is_outside))
    }

    fn test(&mut self, test: &Test, tester: Use) {
        for (state, _) in test.alternatives.iter().flatten() {
            self.tests[state.row].push(tester);
        }
    }
}
