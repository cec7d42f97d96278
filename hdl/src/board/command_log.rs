//! Keeps the values that a rule controller's numeric outputs have sent, as they pass too fast for a
//! host.

use crate::design::design;
use crate::prelude::*;
use crate::rules::controller::NumericSignal;

/// Value n is in the row n modulo this.
pub const LOGGED_ROWS: usize = 256;

#[derive(LogicBlock)]
pub struct CommandLog {
    pub clock: ClockIn,
    /// Sets `count` to 0. The rows stay as they are.
    pub reset: Bus<In, Bit>,

    // From the rule controller.
    /// Its numeric outputs. Each must be steady while its strobe is high.
    pub lines: Vec<Bus<In>>,
    /// At most one is high, and they rise at least three cycles apart. Each rise logs one value.
    pub strobes: Vec<Bus<In, Bit>>,

    // To and from the host.
    /// The values logged since reset, modulo 65,536. Three cycles behind the strobe.
    pub count: Bus<Out>,
    /// A row that is being written reads as anything.
    pub row: Bus<In>,
    /// The number of the output signal in that row, a cycle later.
    pub line: Bus<Out>,
    /// The value that it sent, at the same time. It is not sign-extended.
    pub value: Bus<Out>,

    numbers: Vec<Constant<Word>>,
    rows: Ram,
    strobing: Register<Bit>,
    was_strobing: Register<Bit>,
    logs: Register<Bit>,
    /// The signal's number.
    sent_line: Register,
    sent_value: Register,
    logged: Register,
}

impl CommandLog {
    /// The widths of a signal's number and of a value.
    pub fn fields(outputs: &[NumericSignal]) -> [usize; 2] {
        [
            bits_for(outputs.len().saturating_sub(1)),
            outputs.iter().map(|output| output.bits).max().unwrap_or(1),
        ]
    }

    pub fn block_rams(outputs: &[NumericSignal]) -> usize {
        if outputs.is_empty() {
            0
        } else {
            block_rams(Self::fields(outputs).iter().sum(), LOGGED_ROWS)
        }
    }

    pub fn new(outputs: &[NumericSignal]) -> Self {
        let ([number, value], row) = (Self::fields(outputs), bits_for(LOGGED_ROWS - 1));
        Self {
            clock: Bus::default(),
            reset: Bus::default(),
            lines: outputs.iter().map(|output| Bus::new(output.bits)).collect(),
            strobes: several(outputs.len(), Bus::default),
            count: Bus::new(16),
            row: Bus::new(row),
            line: Bus::new(number),
            value: Bus::new(value),
            numbers: (0..outputs.len()).map(constant).collect(),
            rows: Ram::new(row, &[number, value]),
            strobing: Register::default(),
            was_strobing: Register::default(),
            logs: Register::default(),
            sent_line: Register::new(number),
            sent_value: Register::new(value),
            logged: Register::new(16),
        }
    }
}

impl Logic for CommandLog {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sent_line, sent_value, logged);
        clock!(self, clock, rows, strobing, was_strobing, logs);
        self.strobing.d.next = false;
        for l in 0..self.lines.len() {
            if self.strobes[l].val() {
                self.strobing.d.next = true;
                self.sent_line.d.next = self.numbers[l].val();
                self.sent_value.d.next = self.lines[l].val();
            }
        }
        // Strobes are at least three cycles apart, so what is sent stands until it is written.
        self.was_strobing.d.next = self.strobing.q.val();
        self.logs.d.next = self.strobing.q.val() && !self.was_strobing.q.val();
        if self.reset.val() {
            self.logged.d.next = 0.into();
        } else if self.logs.q.val() {
            self.logged.d.next = self.logged.q.val() + 1;
        }
        self.rows.write_enable.next = self.logs.q.val();
        self.rows.write_address.next = self.logged.q.val();
        self.rows.write[0].next = self.sent_line.q.val();
        self.rows.write[1].next = self.sent_value.q.val();
        self.rows.read_enable.next = true;
        self.rows.read_address.next = self.row.val();
        self.count.next = self.logged.q.val();
        self.line.next = self.rows.read[0].val();
        self.value.next = self.rows.read[1].val();
    }
}

design!(CommandLog: reset, lines, strobes, count, row, line, value);
