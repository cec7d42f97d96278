//! Reads the text form.

use std::iter::Peekable;
use std::str::FromStr;
use std::vec::IntoIter;

use super::PLAIN;
use crate::graph::{Circuit, Fault, Memory, Node, Place, Port, Register, Update, Value, Write};
use crate::operation::{Operation, Sign};

/// What is left of a line.
struct Words(Peekable<IntoIter<String>>);

impl FromStr for Circuit {
    type Err = String;

    /// The circuit is verified.
    fn from_str(text: &str) -> Result<Self, String> {
        let mut circuit = Circuit::default();
        for (number, line) in (1..).zip(text.lines()) {
            read_line(&mut circuit, line).map_err(|problem| format!("line {number}: {problem}"))?;
        }
        circuit.verify()?;
        Ok(circuit)
    }
}

fn read_line(circuit: &mut Circuit, line: &str) -> Result<(), String> {
    if line.contains(char::is_control) {
        return Err("it has a control character".into());
    }
    let words = shlex::split(line).ok_or("a quote is not closed")?;
    let mut words = Words(words.into_iter().peekable());
    let Some(first) = words.0.next() else { return Ok(()) };
    match first.as_str() {
        "place" => {
            circuit.places.push(Place { heading: words.word()?, lines: words.0.by_ref().collect() })
        }
        "input" => circuit.inputs.push(words.port()?),
        "output" => circuit.outputs.push(words.port()?),
        "register" => circuit.registers.push(words.register()?),
        "memory" => circuit.memories.push(words.memory()?),
        "write" => {
            let memory = circuit.memories.last_mut().ok_or("a write follows its memory")?;
            let [address, data, enable] = words.labelled(["address", "data", "enable"])?;
            memory.writes.push(Write { address, data, enable });
        }
        "fault" => {
            let (condition, message) = (words.value()?, words.word()?);
            circuit.faults.push(Fault { condition, message, place: words.optional("at")? });
        }
        _ if first == format!("%{}", circuit.nodes.len()) => circuit.nodes.push(words.node()?),
        _ => return Err(format!("expected an item or %{}, found `{first}`", circuit.nodes.len())),
    }
    words.0.next().map_or(Ok(()), |extra| Err(format!("`{extra}` is one word too many")))
}

impl Words {
    fn word(&mut self) -> Result<String, String> {
        self.0.next().ok_or("it ends too soon".into())
    }

    fn parsed<T: FromStr>(&mut self) -> Result<T, String> {
        let word = self.word()?;
        word.parse().map_err(|_| format!("`{word}` is not a number that fits here"))
    }

    fn value(&mut self) -> Result<Value, String> {
        let word = self.word()?;
        let index = word.strip_prefix('%').and_then(|digits| digits.parse().ok());
        index.map(Value).ok_or(format!("expected a value such as %3, found `{word}`"))
    }

    fn expect(&mut self, label: &str) -> Result<(), String> {
        self.0.next_if_eq(label).map(drop).ok_or(format!("expected `{label}`"))
    }

    fn optional<T: FromStr>(&mut self, label: &str) -> Result<Option<T>, String> {
        self.0.next_if_eq(label).map(|_| self.parsed()).transpose()
    }

    fn labelled(&mut self, labels: [&str; 3]) -> Result<[Value; 3], String> {
        let [a, b, c] = labels.map(|label| self.expect(label).and_then(|()| self.value()));
        Ok([a?, b?, c?])
    }

    fn node(&mut self) -> Result<Node, String> {
        let (width, operation) = (self.parsed()?, self.operation()?);
        let operands = (0..operation.operand_count()).map(|_| self.value());
        let operands = operands.collect::<Result<_, _>>()?;
        let (name, place) = (self.optional("named")?, self.optional("at")?);
        Ok(Node { operation, operands, width, name, place })
    }

    fn operation(&mut self) -> Result<Operation, String> {
        Ok(match self.word()?.as_str() {
            "constant" => Operation::Constant(self.parsed()?),
            "input" => Operation::Input(self.parsed()?),
            "register" => Operation::Register(self.parsed()?),
            "read" => Operation::Read(self.parsed()?),
            "slice" => Operation::Slice(self.parsed()?),
            word => match PLAIN.iter().find(|(listed, _)| *listed == word) {
                Some(&(_, operation)) => operation,
                None => return Err(format!("`{word}` is not an operation")),
            },
        })
    }

    fn port(&mut self) -> Result<Port, String> {
        let name = self.word()?;
        let sign = match self.word()?.as_str() {
            "signed" => Sign::Signed,
            "unsigned" => Sign::Unsigned,
            other => return Err(format!("expected `signed` or `unsigned`, found `{other}`")),
        };
        Ok(Port { name, sign, value: self.value()? })
    }

    fn register(&mut self) -> Result<Register, String> {
        let value = self.value()?;
        self.expect("initial")?;
        let initial = self.parsed()?;
        let [next, enable, reset] = self.labelled(["next", "enable", "reset"])?;
        Ok(Register { value, initial, update: Update { next, enable, reset } })
    }

    fn memory(&mut self) -> Result<Memory, String> {
        let (name, width) = (self.word()?, self.parsed()?);
        let initial = (0..self.0.len()).map(|_| self.parsed()).collect::<Result<_, _>>()?;
        Ok(Memory { name, width, initial, writes: Vec::new() })
    }
}
