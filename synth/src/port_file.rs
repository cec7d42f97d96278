//! `ports.json`: what a host needs to know of a design's ports.

use std::collections::BTreeMap;

use rulefab_compile::rules::CompiledDatalog;
use rulefab_hdl::board::PinnedPort;
use rulefab_hdl::rules::RulePins;
use rulefab_lang::rules::Program;
use serde::Serialize;

#[derive(Serialize)]
#[serde(untagged)]
pub enum PortFile {
    Project {
        /// The Verilog port of each signal.
        #[serde(rename = "lines")]
        signals: BTreeMap<String, String>,
    },
    Datalog {
        field_bytes: usize,
        arity: usize,
        value_bits: usize,
        /// The number of each relation.
        inputs: BTreeMap<String, usize>,
        outputs: BTreeMap<String, usize>,
        /// In the order of their numbers.
        symbols: Vec<String>,
    },
}

impl PortFile {
    pub fn of_project(ports: &[PinnedPort]) -> Self {
        let signals = ports.iter().map(|pinned| (pinned.name.clone(), pinned.port.clone()));
        PortFile::Project { signals: signals.collect() }
    }

    pub fn of_datalog(program: &Program, compiled: &CompiledDatalog) -> Self {
        let name = |relation: usize| program.relations[relation].name.clone();
        let inputs = compiled.inputs.iter().map(|input| (name(input.relation), input.number));
        PortFile::Datalog {
            field_bytes: RulePins::field_bytes(&compiled.sizes),
            arity: compiled.sizes.arity,
            value_bits: compiled.sizes.value_bits,
            inputs: inputs.collect(),
            outputs: compiled.outputs.iter().map(|&relation| name(relation)).zip(0..).collect(),
            symbols: compiled.encoding.symbols.iter().map(ToString::to_string).collect(),
        }
    }
}
