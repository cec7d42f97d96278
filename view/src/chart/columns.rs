//! Lays a chart's occurrences side by side, and follows the level of each row through them.

use std::ops::Range;

use rulefab_lang::chart::{Chart, Demand, Item, LoopEnd, RowKind, State, Step, Test};

/// An occurrence: a step, or the test at the end of a loop.
pub struct Column<'a> {
    pub step: Option<&'a Step>,
    pub event: Option<&'a Test>,
    pub line: usize,
    /// For each row, its state before the event, at the event and after the actions. An input has none
    /// until something has said what it is.
    pub levels: [Vec<Option<usize>>; 3],
}

/// A thread, a case or a loop.
pub struct Band {
    pub title: String,
    pub columns: Range<usize>,
    pub depth: usize,
}

pub struct Sheet<'a> {
    chart: &'a Chart,
    pub columns: Vec<Column<'a>>,
    pub bands: Vec<Band>,
    levels: Vec<Option<usize>>,
    threads: usize,
}

impl<'a> Column<'a> {
    pub fn conditions(&self) -> impl Iterator<Item = &'a Test> {
        self.step.into_iter().flat_map(|step| &step.marks).filter_map(|mark| match &mark.demand {
            Demand::If(test) | Demand::While(test) => Some(test),
            Demand::Within { .. } => None,
        })
    }

    pub fn actions(&self) -> &'a [State] {
        self.step.map_or(&[], |step| &step.actions)
    }
}

impl<'a> Sheet<'a> {
    pub fn of(chart: &'a Chart) -> Self {
        let levels = chart
            .rows
            .iter()
            .map(|row| (row.kind != RowKind::Input).then(|| row.start()))
            .collect();
        let mut sheet = Self { chart, columns: Vec::new(), bands: Vec::new(), levels, threads: 0 };
        sheet.items(&chart.body, 0);
        sheet
    }

    fn items(&mut self, items: &'a [Item], depth: usize) {
        for item in items {
            match item {
                Item::Step(step) => {
                    self.column(Some(step), step.event.as_ref(), self.chart.source.line(step.span))
                }
                Item::Fork(threads) => {
                    for thread in threads {
                        self.threads += 1;
                        self.band(format!("thread {}", self.threads), thread, None, depth);
                    }
                }
                Item::Choice(cases) => {
                    let before = self.levels.clone();
                    for (number, case) in cases.iter().enumerate() {
                        self.levels.clone_from(&before);
                        self.band(
                            if number == 0 { "either" } else { "or" }.into(),
                            case,
                            None,
                            depth,
                        );
                    }
                }
                Item::Loop { body, end: LoopEnd::Times(times), .. } => {
                    self.band(format!("{times} times"), body, None, depth)
                }
                Item::Loop { body, end: LoopEnd::Until(test), .. } => {
                    self.band("repeat until".into(), body, Some(test), depth)
                }
            }
        }
    }

    fn band(&mut self, title: String, items: &'a [Item], until: Option<&'a Test>, depth: usize) {
        let first = self.columns.len();
        self.items(items, depth + 1);
        if let Some(test) = until {
            self.column(None, Some(test), self.chart.source.line(test.span));
        }
        self.bands.push(Band { title, columns: first..self.columns.len(), depth });
    }

    fn column(&mut self, step: Option<&'a Step>, event: Option<&'a Test>, line: usize) {
        let mut column =
            Column { step, event, line, levels: [(); 3].map(|()| self.levels.clone()) };
        let said = event
            .into_iter()
            .chain(column.conditions())
            .flat_map(|test| test.alternatives.iter().flatten());
        for &(State { row, .. }, holds) in said {
            match self.chart.rows[row].kind {
                RowKind::Input | RowKind::Relay { .. } => self.levels[row] = Some(holds.into()),
                RowKind::Device { .. } if self.chart.latch_of(row).is_some() => {
                    self.levels[row] = Some(holds.into())
                }
                // Its level is high while it runs.
                RowKind::Timer { .. } if holds => self.levels[row] = Some(0),
                _ => {}
            }
        }
        // An event is a change, so an input that nothing has spoken of was the other way before.
        for &(State { row, .. }, holds) in
            event.iter().flat_map(|test| test.alternatives.iter().flatten())
        {
            if self.chart.rows[row].kind == RowKind::Input {
                column.levels[0][row] = Some((!holds).into());
            }
        }
        column.levels[1].clone_from(&self.levels);
        for action in column.actions() {
            self.levels[action.row] = Some(action.state);
        }
        column.levels[2].clone_from(&self.levels);
        self.columns.push(column);
    }
}
