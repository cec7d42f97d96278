//! Finds the variable that an operand stands for, and makes it on first use.

use std::collections::{HashMap, HashSet};

use super::address::{Address, Area};
use super::system_bits::{SystemBit, system_bit};
use super::token::Token;
use crate::Problem;
use crate::ladder::{Builder, Operand, Role, Type, Variable, VariableId, Word};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// In lower case.
    Name(String),
    Address(Address),
}

pub struct Names {
    pub builder: Builder,
    pub known: HashMap<Key, VariableId>,
    /// By their names in lower case.
    pub instances: HashMap<String, usize>,
    /// Timers and counters by their done bits.
    pub counters: HashMap<VariableId, usize>,
    /// The variables that stand for the first scan and the clocks.
    system_bits: Vec<VariableId>,
    /// The words that some instruction takes bit by bit, and what some instruction writes.
    pub in_bits: HashSet<Address>,
    pub written: HashSet<Key>,
}

impl Key {
    pub fn name(text: &str) -> Self {
        Key::Name(text.to_lowercase())
    }

    pub fn of_bit(text: &str) -> Self {
        Address::of_bit(text).map_or(Key::name(text), Key::Address)
    }
}

fn problem<T>(token: &Token, what: &str) -> Result<T, Problem> {
    Err(Problem::new(token.span, format!("`{}` {what}", token.text)))
}

impl Names {
    pub fn new(builder: Builder) -> Self {
        Self {
            builder,
            known: HashMap::new(),
            instances: HashMap::new(),
            counters: HashMap::new(),
            system_bits: Vec::new(),
            in_bits: HashSet::new(),
            written: HashSet::new(),
        }
    }

    pub fn declared(&self, text: &str) -> Option<VariableId> {
        self.known.get(&Key::name(text)).copied()
    }

    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.builder.ladder.variables[id]
    }

    fn is_part_of_a_block(&self, name: &str) -> bool {
        self.instances.contains_key(name.split('.').next().unwrap_or(name))
    }

    fn find_or_make(&mut self, key: Key, token: &Token, kind: Type) -> Result<VariableId, Problem> {
        let role = match &key {
            _ if let Some(&known) = self.known.get(&key) => return Ok(known),
            Key::Address(Address { bit: Some(16..), .. }) => {
                return problem(token, "is not a bit: those of a word run from 00 to 15");
            }
            Key::Address(address) => address.role(self.written.contains(&key)),
            Key::Name(name) if let Some(&block) = self.instances.get(name) => {
                let output = self.variable(self.builder.ladder.instances[block].outputs[0]);
                return problem(token, &format!("is a block, whose output is `{}`", output.name));
            }
            Key::Name(name) if self.is_part_of_a_block(name) => {
                return problem(token, "is not an output of that block");
            }
            Key::Name(name)
                if name.strip_prefix("tr").is_some_and(|digits| digits.parse::<u8>().is_ok()) =>
            {
                return problem(token, "is a temporary relay, which only OUT and LD take");
            }
            Key::Name(name) if name.starts_with(['*', '@']) => {
                return problem(token, "is an indirect address, which is not supported");
            }
            Key::Name(name) if is_name(name) => Role::Undeclared,
            Key::Name(_) => return problem(token, "is neither an address nor a name"),
        };
        let id = self.builder.variable(Variable::new(&token.text, token.span, kind, role));
        self.known.insert(key, id);
        Ok(id)
    }

    /// The C series has one set of numbers for timers and counters, so either prefix finds both.
    fn counter(&self, address: Address) -> Option<usize> {
        let done_bit = |area| self.known.get(&Key::Address(Address { area, ..address }));
        let other = if address.area == Area::Timer { Area::Counter } else { Area::Timer };
        let done_bit =
            done_bit(address.area).or(done_bit(other)).filter(|_| address.is_counter())?;
        self.counters.get(done_bit).copied()
    }

    /// Fails on one that is not supported.
    fn system_bit(&self, token: &Token) -> Result<Option<SystemBit>, Problem> {
        let (text, key) = (&token.text, Key::of_bit(&token.text));
        let is_written = self.written.contains(&key);
        let is_relay = text.len() == 4 && is_written && matches!(key, Key::Address(_));
        match system_bit(text).filter(|_| !is_relay && self.declared(text).is_none()) {
            Some(SystemBit::UnsupportedIfRead(_)) if is_written => Ok(None),
            Some(SystemBit::Unsupported(reason) | SystemBit::UnsupportedIfRead(reason)) => {
                problem(token, "is a system flag that is not supported")
                    .map_err(|problem| problem.help(reason))
            }
            bit => Ok(bit),
        }
    }

    pub fn contact(&mut self, token: &Token) -> Result<Operand, Problem> {
        let (text, key) = (&token.text, Key::of_bit(&token.text));
        let variable = match (self.declared(text), self.system_bit(token)?, &key) {
            (Some(declared), ..) => declared,
            (_, Some(SystemBit::Always(on)), _) => {
                return Ok(Operand::Constant(on.into(), Type::Bool));
            }
            (_, Some(SystemBit::Kept(role)), _) => {
                let known = self.system_bits.iter().find(|&&id| self.variable(id).role == role);
                known.copied().unwrap_or_else(|| {
                    let id =
                        self.builder.variable(Variable::new(text, token.span, Type::Bool, role));
                    self.system_bits.push(id);
                    id
                })
            }
            (.., Key::Address(address)) if let Some(counter) = self.counter(*address) => {
                self.builder.ladder.counters[counter].done
            }
            _ => self.find_or_make(key, token, Type::Bool)?,
        };
        match self.variable(variable).kind {
            Type::Bool => Ok(Operand::Variable(variable)),
            kind => problem(token, &format!("is of the type {}, not a bit", kind.name())),
        }
    }

    pub fn coil(&mut self, token: &Token) -> Result<VariableId, Problem> {
        let operand = self.contact(token)?;
        self.writable(token, operand)
    }

    pub fn writable(&self, token: &Token, operand: Operand) -> Result<VariableId, Problem> {
        let cause = match operand.variable().map(|id| (id, self.variable(id).role)) {
            None | Some((_, Role::Preset)) => "a constant",
            Some((_, Role::Member)) => "an output of a block",
            Some((_, Role::FirstScan | Role::Clock(_))) => "a system flag",
            Some((id, _)) if self.counters.contains_key(&id) => "the flag of a timer or a counter",
            Some((id, _)) => return Ok(id),
        };
        problem(token, &format!("cannot be written, as it is {cause}"))
    }

    /// An operand of an instruction of the dialect, for which plain digits are an address.
    pub fn word(&mut self, token: &Token) -> Result<Word, Problem> {
        let (declared, address) = (self.declared(&token.text), Address::of_word(&token.text));
        let operand = match (declared, address) {
            (Some(done_bit), _) if let Some(&counter) = self.counters.get(&done_bit) => {
                return Ok(Word::Present(counter));
            }
            (None, Some(address)) if let Some(counter) = self.counter(address) => {
                return Ok(Word::Present(counter));
            }
            (None, Some(address)) if self.in_bits.contains(&address) => {
                return Ok(Word::Bits(token.text.clone(), self.bits(token, address)?));
            }
            (None, Some(address)) => {
                Operand::Variable(self.find_or_make(Key::Address(address), token, Type::Word)?)
            }
            _ => self.number(token, Type::Word)?,
        };
        match operand.kind(&self.builder.ladder).mixes_with(Type::Word) {
            true => Ok(Word::Whole(operand)),
            false => problem(token, "is not a word"),
        }
    }

    /// Bits that no instruction names are spelt like `10.03`.
    pub fn bits(&mut self, token: &Token, word: Address) -> Result<Vec<VariableId>, Problem> {
        let prefix = token.text.trim_end_matches(char::is_numeric);
        let bits = (0..16).map(|bit| {
            let token = Token { text: format!("{prefix}{}.{bit:02}", word.word), ..*token };
            self.find_or_make(Key::Address(Address { bit: Some(bit), ..word }), &token, Type::Bool)
        });
        bits.collect()
    }

    /// An operand of a function or a block, for which plain digits are a number. A new name gets
    /// the type `usual`.
    pub fn number(&mut self, token: &Token, usual: Type) -> Result<Operand, Problem> {
        let text = &token.text;
        let literal = match text.split_at_checked(1) {
            Some(("#", digits)) => Operand::literal(&format!("16#{digits}")),
            Some(("&", digits)) => Operand::literal(digits),
            _ => Operand::literal(text),
        };
        let operand = match (self.declared(text), literal, Address::of_word(text)) {
            (Some(declared), ..) => Operand::Variable(declared),
            (_, Some(literal), _) => {
                let literal = literal.map_err(|message| Problem::new(token.span, message))?;
                self.builder.literal(literal, token.span)
            }
            (.., Some(word)) if self.in_bits.contains(&word) || self.counter(word).is_some() => {
                return problem(token, "can be used as a word by MOV only");
            }
            (.., Some(word)) => {
                Operand::Variable(self.find_or_make(Key::Address(word), token, Type::Word)?)
            }
            _ if self.system_bit(token)?.is_some() => {
                return problem(token, "is a bit, not a number");
            }
            _ => Operand::Variable(self.find_or_make(Key::name(text), token, usual)?),
        };
        match operand.kind(&self.builder.ladder) {
            Type::Bool => problem(token, "is a bit, not a number"),
            _ => Ok(operand),
        }
    }
}

/// Dots are for the outputs of blocks, and for the signals of other controllers.
fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.chars().all(|letter| letter.is_alphanumeric() || "_.".contains(letter))
}
