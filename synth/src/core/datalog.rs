//! The core of a `.dl` program.

use rulefab_circuit::Names;
use rulefab_compile::rules::CompiledDatalog;
use rulefab_hdl::embedded::{DatalogCore, UNKNOWN_RELATION};
use rulefab_hdl::{Port, ports};
use rulefab_lang::rules::{Program, Relation};

use super::design::{CoreDesign, Inside, RESET};
use super::header::Header;
use super::legend::Legend;
use super::port::{CorePort, Direction, Role};
use crate::ModuleName;

impl CoreDesign {
    pub fn of_datalog(
        program: &Program,
        compiled: &CompiledDatalog,
        module: ModuleName,
        clock_mhz: u32,
    ) -> Self {
        let relation = |id: usize| &program.relations[id];
        let inputs = Vec::from_iter(compiled.inputs.iter().map(|input| relation(input.relation)));
        let outputs = Vec::from_iter(compiled.outputs.iter().copied().map(relation));
        let core = DatalogCore {
            sizes: &compiled.sizes,
            image: &compiled.image,
            entries: compiled.inputs.iter().map(|input| input.number).collect(),
            output_relations: outputs.len(),
            fact_columns: most_columns(&inputs),
            result_columns: most_columns(&outputs),
        };
        let netlist = core.design();
        let streams =
            Vec::from_iter(ports(&netlist).into_iter().filter(|port| port.name != "reset"));
        let mut names = Names::without([module.as_str()]);
        let outer_ports = streams.iter().map(|port| core_port(port, names.take(&port.name)));
        let outer_ports = CorePort::clock_and_reset().into_iter().chain(outer_ports).collect();
        let inner_ports = ["clock".into(), "reset".into()].into_iter();
        let inner_ports = inner_ports.chain(streams.into_iter().map(|port| port.name)).collect();

        let legend = Legend::new(&inputs, &outputs, &compiled.encoding);
        let handshake = "A beat moves at each edge at which valid and ready are both high.";
        let header = Header {
            module,
            source: program.source.name.clone(),
            clock_mhz,
            reset: RESET.map(String::from).into(),
            latency: latency(compiled),
            ports: outer_ports,
            notes: [vec![handshake.into()], legend.lines()].concat(),
        };
        Self {
            header,
            legend: Some(legend),
            inside: Inside::Netlist(Box::new(netlist), inner_ports),
        }
    }
}

fn most_columns(relations: &[&Relation]) -> usize {
    relations.iter().map(|relation| relation.columns.len()).max().unwrap_or(0)
}

fn latency(compiled: &CompiledDatalog) -> Vec<String> {
    vec![
        "It takes up to one fact a cycle, and gives up to one result in two cycles.".into(),
        "The time of a decision depends on its facts: `rulefab sim` counts it.".into(),
        format!(
            "After reset and after each decision, it empties its tables in about {} cycles.",
            compiled.sizes.clear_cycles()
        ),
    ]
}

fn core_port(port: &Port, name: String) -> CorePort {
    let direction = if port.is_input { Direction::Input } else { Direction::Output };
    let column = port.name.split_once("_value").map(|(_, column)| column);
    let comment = match (&*port.name, column) {
        (_, Some(column)) => format!("column {column}, if the relation has it"),
        ("fact_valid" | "result_valid", _) => "a beat is on offer".into(),
        ("fact_ready", _) => "the core takes it".into(),
        ("result_ready", _) => "you take it; may stay low for any time".into(),
        ("fact_end", _) => "this beat holds no fact, and says: decide".into(),
        ("result_end", _) => "this beat holds no fact, and ends the results".into(),
        ("result_fault", _) => {
            format!(
                "with result_end: a fault code, or 0; {UNKNOWN_RELATION} is an unknown relation"
            )
        }
        ("status_ready", _) => "start-up is over".into(),
        ("status_deciding", _) => "from fact_end until all is concluded".into(),
        _ => "see the list below".into(),
    };
    let bit = CorePort::bit(name, Role::Engine, direction, &comment);
    CorePort { bits: port.width, is_signed: column.is_some(), ..bit }
}
