//! Writes the text form.

use std::fmt::{self, Display, Formatter};

use super::spelling;
use crate::graph::{Circuit, Node, Update, Value, Write};
use crate::operation::Sign;

impl Display for Value {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "%{}", self.0)
    }
}

impl Display for Node {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (word, number) = spelling(self.operation);
        write!(out, "{} {word}{}{}", self.width, spaced(number), spaced(&self.operands))?;
        if let Some(name) = &self.name {
            write!(out, " named {}", quoted(name))?;
        }
        write!(out, "{}", at(self.place))
    }
}

impl Display for Circuit {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for place in &self.places {
            let lines = spaced(place.lines.iter().map(|line| quoted(line)));
            writeln!(out, "place {}{lines}", quoted(&place.heading))?;
        }
        for value in self.values() {
            writeln!(out, "{value} {}", self.node(value))?;
        }
        for (direction, ports) in [("input", &self.inputs), ("output", &self.outputs)] {
            for port in ports {
                let sign = if port.sign == Sign::Signed { "signed" } else { "unsigned" };
                writeln!(out, "{direction} {} {sign} {}", quoted(&port.name), port.value)?;
            }
        }
        for register in &self.registers {
            let Update { next, enable, reset } = register.update;
            write!(out, "register {} initial {}", register.value, register.initial)?;
            writeln!(out, " next {next} enable {enable} reset {reset}")?;
        }
        for memory in &self.memories {
            let words = spaced(&memory.initial);
            writeln!(out, "memory {} {}{words}", quoted(&memory.name), memory.width)?;
            for Write { address, data, enable } in &memory.writes {
                writeln!(out, "write address {address} data {data} enable {enable}")?;
            }
        }
        for fault in &self.faults {
            let message = quoted(&fault.message);
            writeln!(out, "fault {} {message}{}", fault.condition, at(fault.place))?;
        }
        Ok(())
    }
}

fn spaced(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| format!(" {item}")).collect()
}

fn at(place: Option<usize>) -> String {
    place.map_or(String::new(), |place| format!(" at {place}"))
}

fn quoted(text: &str) -> String {
    shlex::try_quote(text).expect("a circuit's text has no control characters").into_owned()
}
