//! A host on the byte ports of the board design.

use rulefab_hdl::rules::{RulePins, Sizes};
use rulefab_sim::Bench;
use rulefab_sim::rules::Beat;

pub struct Host {
    pub bench: Bench,
    field_bytes: usize,
    arity: usize,
}

impl Host {
    pub fn new(mut bench: Bench, sizes: &Sizes) -> Self {
        bench.set(bench.port("button"), true);
        Self { bench, field_bytes: RulePins::field_bytes(sizes), arity: sizes.arity }
    }

    /// The results, and the fault code.
    pub fn decide(&mut self, facts: &[Beat]) -> (Vec<Beat>, u32) {
        facts.iter().for_each(|fact| self.send_beat(2 * fact.relation, &fact.values));
        self.send_beat(1, &[]);
        let mut results = Vec::new();
        loop {
            let header = self.receive_field();
            let values: Vec<_> = (0..self.arity).map(|_| self.receive_field()).collect();
            if header % 2 == 1 {
                return (results, values[0]);
            }
            results.push(Beat { relation: header / 2, values });
        }
    }

    fn send_beat(&mut self, header: u32, values: &[u32]) {
        let fields = [header].into_iter().chain(values.iter().copied()).chain(std::iter::repeat(0));
        for field in fields.take(self.arity + 1) {
            field.to_le_bytes()[..self.field_bytes].iter().for_each(|byte| self.send_byte(*byte));
        }
    }

    pub fn send_byte(&mut self, byte: u8) {
        let (data, request) = (self.bench.port("in_data"), self.bench.port("in_request"));
        self.bench.set(data, byte);
        self.bench.set(request, !self.bench.is_high(request));
        self.wait_until("in_request", "in_acknowledge", true);
    }

    fn receive_field(&mut self) -> u32 {
        (0..self.field_bytes).map(|byte| self.receive_byte() << (8 * byte)).sum()
    }

    fn receive_byte(&mut self) -> u32 {
        self.wait_until("out_request", "out_acknowledge", false);
        let acknowledge = self.bench.port("out_acknowledge");
        self.bench.set(acknowledge, !self.bench.is_high(acknowledge));
        self.bench.get(self.bench.port("out_data"))
    }

    fn wait_until(&mut self, request: &str, acknowledge: &str, equal: bool) {
        let (request, acknowledge) = (self.bench.port(request), self.bench.port(acknowledge));
        while (self.bench.get(request) == self.bench.get(acknowledge)) != equal {
            assert!(self.bench.cycles() < 1_000_000, "the port hangs");
            self.bench.cycle().unwrap();
        }
    }
}
