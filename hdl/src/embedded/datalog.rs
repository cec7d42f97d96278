//! The rule engine as a core, with its streams of facts and results for ports.

use super::fact_gate::FactGate;
use super::result_gate::ResultGate;
use crate::netlist::{Netlist, Node, PartId};
use crate::parts::bits_for;
use crate::rules::{Image, RuleEngine, Sizes};

/// All that the core of a `.dl` program is made from.
#[derive(Clone, Debug)]
pub struct DatalogCore<'a> {
    pub sizes: &'a Sizes,
    pub image: &'a Image,
    /// The engine's number for each input relation. The core numbers them from 0.
    pub entries: Vec<usize>,
    pub output_relations: usize,
    /// The most that an input relation has.
    pub fact_columns: usize,
    /// The most that an output relation has.
    pub result_columns: usize,
}

impl DatalogCore<'_> {
    /// The ports are the streams of [`RuleEngine`], with the same timing, and these differences:
    ///
    /// | port | contract |
    /// | --- | --- |
    /// | `fact_relation` (in) | An index into `entries`, and ignored in the end beat. Any other number is the fault [`super::UNKNOWN_RELATION`]. |
    /// | `fact_valueN` (in), `result_valueN` (out) | One for each column. |
    /// | `result_fault` (out) | The engine's `fault` in the end beat, and otherwise 0. |
    /// | `status_ready` (out) | High from the first `fact_ready` after reset. |
    /// | `status_deciding` (out) | The engine's `deciding`. |
    pub fn design(&self) -> Netlist {
        let mut netlist = Netlist::default();
        let reset = netlist.input("reset", 1);
        let engine = RuleEngine::new(self.sizes, self.image);
        let engine = netlist.add_driven("engine", engine, &[("reset", reset)]);
        netlist.tie_low(engine, &["access", "load_data"]);
        let drops = self.add_facts(&mut netlist, engine);
        self.add_results(&mut netlist, engine, &[("reset", reset), ("drops", drops)]);
        netlist.output("status_deciding", netlist.port(engine, "deciding"));
        netlist
    }

    /// Gives whether a fact is dropped.
    fn add_facts(&self, netlist: &mut Netlist, engine: PartId) -> Node {
        let number_bits = bits_for(self.entries.len().saturating_sub(1));
        let gate = FactGate::new(&self.entries, number_bits, self.sizes.target_bits());
        let (valid, ready) = (netlist.input("fact_valid", 1), netlist.port(engine, "fact_ready"));
        netlist.output("fact_ready", ready);
        let end = netlist.input("fact_end", 1);
        let inputs = [
            ("fact_valid", valid),
            ("fact_ready", ready),
            ("fact_end", end),
            ("fact_relation", netlist.input("fact_relation", number_bits)),
        ];
        let gate = netlist.add_driven("facts", gate, &inputs);
        netlist.wire((gate, "valid"), (engine, "fact_valid"));
        netlist.wire((gate, "entry"), (engine, "fact_relation"));
        netlist.drive(engine, "fact_end", end);
        for column in 0..self.sizes.arity {
            let value = match column < self.fact_columns {
                true => netlist.input(format!("fact_value{column}"), self.sizes.value_bits),
                false => Netlist::ZERO,
            };
            netlist.drive(engine, &format!("fact_values${column}"), value);
        }
        netlist.port(gate, "drops")
    }

    fn add_results(&self, netlist: &mut Netlist, engine: PartId, inputs: &[(&str, Node)]) {
        let number_bits = bits_for(self.output_relations.saturating_sub(1));
        let gate = ResultGate::new(self.sizes, number_bits, self.result_columns);
        let gate = netlist.add_driven("results", gate, inputs);
        for (output, input) in [
            ("result_valid", "valid"),
            ("result_end", "is_end"),
            ("result_relation", "relation"),
            ("fault", "fault"),
            ("loading", "loading"),
        ] {
            netlist.wire((engine, output), (gate, input));
        }
        netlist.wire((gate, "ready"), (engine, "result_ready"));

        netlist.output("result_valid", netlist.port(gate, "result_valid"));
        let ready = netlist.input("result_ready", 1);
        netlist.drive(gate, "result_ready", ready);
        for port in ["result_end", "result_relation"] {
            netlist.output(port, netlist.port(gate, port));
        }
        for column in 0..self.result_columns {
            let values = format!("result_values${column}");
            netlist.wire((engine, &values), (gate, &format!("values${column}")));
            netlist.output(format!("result_value{column}"), netlist.port(gate, &values));
        }
        for port in ["result_fault", "status_ready"] {
            netlist.output(port, netlist.port(gate, port));
        }
    }
}
