//! The declarations, wires and clocked blocks of a module.

use std::fmt::{self, Display, Formatter};

use super::expression::literal;
use super::{CLOCK, Layout, range};
use crate::graph::{Memory, Register, Value};
use crate::operation::{Operation, ones};

impl Display for Layout<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.write_state(out)?;
        self.write_wires(out)?;
        self.write_updates(out)?;
        for (memory, name) in self.circuit.memories.iter().zip(&self.memories) {
            self.write_memory(out, memory, name)?;
        }
        writeln!(out)?;
        for (output, name) in self.circuit.outputs.iter().zip(self.output_names) {
            writeln!(out, "    assign {name} = {};", self.term(output.value))?;
        }
        self.write_unused(out)
    }
}

impl Layout<'_> {
    fn write_state(&self, out: &mut Formatter) -> fmt::Result {
        for register in &self.circuit.registers {
            let (name, width) = (self.term(register.value), self.circuit.width(register.value));
            writeln!(
                out,
                "    reg {}{name} = {};",
                range(width),
                literal(register.initial, width)
            )?;
        }
        for (memory, name) in self.circuit.memories.iter().zip(&self.memories) {
            writeln!(
                out,
                "    reg {}{name} [0:{}];",
                range(memory.width),
                memory.initial.len() - 1
            )?;
        }
        Ok(())
    }

    /// Every piece of source is quoted, even one that left no logic of its own.
    fn write_wires(&self, out: &mut Formatter) -> fmt::Result {
        let mut quoted = 0;
        let mut quote_up_to = |out: &mut Formatter, end: usize, has_wire: bool| {
            for (index, place) in self.circuit.places.iter().enumerate().take(end).skip(quoted) {
                if !place.lines.is_empty() || has_wire && index + 1 == end {
                    writeln!(out, "\n    // {}", commented(&place.heading))?;
                }
                for line in &place.lines {
                    writeln!(out, "    // > {}", commented(line))?;
                }
            }
            quoted = quoted.max(end);
            Ok(())
        };
        for value in self.circuit.values() {
            let node = self.circuit.node(value);
            if let (Some(name), false) = (&self.names[value.0], node.operands.is_empty()) {
                quote_up_to(out, node.place.map_or(0, |place| place + 1), true)?;
                writeln!(
                    out,
                    "    wire {}{name} = {};",
                    range(node.width),
                    self.expression(value)
                )?;
            }
        }
        quote_up_to(out, self.circuit.places.len(), false)
    }

    /// Registers with the same reset and enable share a block.
    fn write_updates(&self, out: &mut Formatter) -> fmt::Result {
        for group in &self.groups {
            let update = group[0].update;
            let assignments = |value: &dyn Fn(&Register) -> String| -> String {
                let lines = group.iter().map(|register| {
                    format!("            {} <= {};\n", self.term(register.value), value(register))
                });
                format!("begin\n{}        end", lines.collect::<String>())
            };
            write!(out, "\n    always @(posedge {CLOCK})\n        ")?;
            if self.circuit.constant(update.reset) != Some(0) {
                let initial = assignments(&|register| {
                    literal(register.initial, self.circuit.width(register.value))
                });
                write!(out, "if ({}) {initial} else ", self.term(update.reset))?;
            }
            if self.circuit.constant(update.enable) != Some(1) {
                write!(out, "if ({}) ", self.term(update.enable))?;
            }
            writeln!(out, "{}", assignments(&|register| self.term(register.update.next)))?;
        }
        Ok(())
    }

    fn write_memory(&self, out: &mut Formatter, memory: &Memory, name: &str) -> fmt::Result {
        writeln!(out, "\n    initial begin")?;
        for (address, &word) in memory.initial.iter().enumerate() {
            writeln!(out, "        {name}[{address}] = {};", literal(word, memory.width))?;
        }
        writeln!(out, "    end")?;
        if memory.writes.is_empty() {
            return Ok(());
        }
        writeln!(out, "    always @(posedge {CLOCK}) begin")?;
        for write in &memory.writes {
            let [address, data, enable] = write.values().map(|value| self.term(value));
            writeln!(out, "        if ({enable}) {name}[{address}] <= {data};")?;
        }
        writeln!(out, "    end")
    }

    /// Linters take a signal named `unused` to say that leaving these bits out is meant.
    fn write_unused(&self, out: &mut Formatter) -> fmt::Result {
        let circuit = self.circuit;
        let mut read = vec![0; circuit.nodes.len()];
        for node in &circuit.nodes {
            for operand in &node.operands {
                read[operand.0] |= match node.operation {
                    Operation::Slice(low) => ones(node.width) << low,
                    _ => u64::MAX,
                };
            }
        }
        for sink in circuit.sinks() {
            read[sink.0] = u64::MAX;
        }
        let named = circuit.values().filter(|value| self.names[value.0].is_some());
        let mut unread: Vec<String> =
            named.flat_map(|value| self.runs_of_zeros(value, read[value.0])).collect();
        if circuit.registers.is_empty() && circuit.memories.iter().all(|rom| rom.writes.is_empty())
        {
            unread.push(CLOCK.into());
        }
        if !unread.is_empty() {
            writeln!(out, "    wire {} = &{{{}}};", self.unused, unread.join(", "))?;
        }
        Ok(())
    }

    fn runs_of_zeros(&self, value: Value, mask: u64) -> Vec<String> {
        let bits: Vec<u32> = (0..self.circuit.width(value)).collect();
        let runs = bits.chunk_by(|a, b| mask >> a & 1 == mask >> b & 1);
        let zeros = runs.filter(|run| mask >> run[0] & 1 == 0);
        zeros.map(|run| self.bits(value, run[0], run.len() as u32)).collect()
    }
}

/// Tools read orders in comments, such as `synopsys translate_off`, and a final backslash joins
/// the next line to the comment.
fn commented(text: &str) -> String {
    let text = text.replace("translate_o", "translate o").replace("/*", "/ *");
    text.trim_end_matches(['\\', ' ']).to_owned()
}
