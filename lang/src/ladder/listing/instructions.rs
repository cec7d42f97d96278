//! Turns the instructions of a listing into elements.

use std::collections::{BTreeMap, HashMap};

use super::comparisons::ComparisonContact;
use super::declarations::{after_enable, instance, shifted, split_results};
use super::names::Names;
use super::stack::{Block, Stack};
use super::statement::{self, DECLARATIONS, Statement};
use super::token::Token;
use crate::ladder::{
    BlockType, Coil, Counting, Function, Gate, Instruction, Kind, Operand, Sense, Type, VariableId,
    Wire, Word,
};
use crate::{Problem, Span};

pub const TEMPORARY_RELAYS: u32 = 16;

/// A jump number that awaits its JME.
struct OpenJump {
    label: usize,
    first_jump: Span,
}

struct ListingReader {
    names: Names,
    stack: Stack,
    relays: HashMap<u32, Wire>,
    /// By their jump numbers.
    open_jumps: BTreeMap<u32, OpenJump>,
    labels: usize,
    counters: usize,
}

pub fn build(names: Names, statements: &[Statement]) -> (Names, Vec<Problem>) {
    let mut reader = ListingReader {
        names,
        stack: Stack::default(),
        relays: HashMap::new(),
        open_jumps: BTreeMap::new(),
        labels: 0,
        counters: 0,
    };
    let mut problems = Vec::new();
    for statement in
        statements.iter().filter(|statement| !DECLARATIONS.contains(&&*statement.mnemonic))
    {
        let builder = &mut reader.names.builder;
        builder.span = statement.span;
        builder.comment(&statement.comment);
        let before = builder.elements.len();
        if let Err(problem) = reader.read(statement) {
            problems.push(problem);
            reader.stack.recover();
        }
        let added = &mut reader.names.builder.elements[before..];
        match added.iter_mut().rfind(|element| !matches!(element.kind, Kind::Gate(_))) {
            Some(element) => element.note = statement.note.clone(),
            None => reader.names.builder.comment(&statement.note),
        }
    }
    reader.stack.clear();
    for (number, OpenJump { first_jump, .. }) in reader.open_jumps {
        let problem = Problem::new(first_jump, format!("no JME {number} follows this jump"));
        problems.push(problem.help("jumps go forward only, so that the scan time is known"));
    }
    reader.names.builder.ladder.warnings.extend(reader.stack.warnings);
    (reader.names, problems)
}

impl ListingReader {
    fn read(&mut self, statement: &Statement) -> Result<(), Problem> {
        let (mnemonic, span) = (&*statement.mnemonic, statement.span);
        let gate = |name| match name {
            "AND" => Some(Gate::And),
            "OR" => Some(Gate::Or),
            "XOR" => Some(Gate::Xor),
            _ => None,
        };
        let plain = mnemonic.strip_suffix("NOT").unwrap_or(mnemonic);
        if plain == "LD" || gate(plain).is_some() {
            return self.contact(statement, gate(plain), plain != mnemonic);
        }
        let takes_edge = ["SET", "RSET", "MOV"].contains(&mnemonic)
            || statement::function(mnemonic)
                .is_some_and(|function| !matches!(function, Function::Compare(_)));
        if statement.edge != Sense::Plain && !takes_edge && mnemonic != Statement::REFUSED {
            return Err(Problem::new(span, format!("{mnemonic} takes neither @ nor %")));
        }
        if let Some(contact) = ComparisonContact::named(mnemonic) {
            let wire = contact.add(&mut self.names, &statement.operands)?;
            return self.push_or_join(contact.gate, Block::new(wire, true), span);
        }
        let mut sense = |wanted| self.stack.sense(&mut self.names.builder, wanted, span);
        match mnemonic {
            "NOT" => sense(Sense::Negated)?,
            "UP" => sense(Sense::Rising)?,
            "DOWN" => sense(Sense::Falling)?,
            "NOP" => {}
            Statement::REFUSED => self.stack.recover(),
            "JME" | "ILC" => self.end_zone(statement)?,
            "OUT" if let Some(relay) = self.relay(&statement.operands[0])? => {
                self.relays.insert(relay, self.stack.take(1, span)?[0]);
            }
            _ if let Some(gate) = mnemonic.strip_suffix("LD").and_then(gate) => {
                self.stack.join_blocks(&mut self.names.builder, gate, span)?
            }
            _ => self.action(statement)?,
        }
        Ok(())
    }

    fn relay(&self, token: &Token) -> Result<Option<u32>, Problem> {
        let number =
            token.text.to_uppercase().strip_prefix("TR").and_then(|digits| digits.parse().ok());
        match number.filter(|_| self.names.declared(&token.text).is_none()) {
            Some(TEMPORARY_RELAYS..) => Err(Problem::new(token.span, "the last TR is TR15")),
            number => Ok(number),
        }
    }

    fn contact(
        &mut self,
        statement: &Statement,
        gate: Option<Gate>,
        negated: bool,
    ) -> Result<(), Problem> {
        let (token, span) = (&statement.operands[0], statement.span);
        let sense =
            if negated && statement.edge == Sense::Plain { Sense::Negated } else { statement.edge };
        let (mut wire, is_movable) = match self.relay(token)? {
            Some(relay) => {
                let unset =
                    || Problem::new(token.span, format!("no OUT TR{relay} comes before this"));
                let saved = *self.relays.get(&relay).ok_or_else(unset)?;
                (self.names.builder.gate(Gate::Sense(sense), &[saved]), false)
            }
            None => {
                let contact = Kind::Contact(self.names.contact(token)?, sense);
                (self.names.builder.add(contact, &[Wire::Rail]), true)
            }
        };
        let is_negated_edge = negated && sense != Sense::Negated;
        if is_negated_edge {
            wire = self.names.builder.not(wire);
        }
        self.push_or_join(gate, Block::new(wire, is_movable && !is_negated_edge), span)
    }

    fn push_or_join(
        &mut self,
        gate: Option<Gate>,
        block: Block,
        span: Span,
    ) -> Result<(), Problem> {
        match gate {
            Some(gate) => self.stack.join(&mut self.names.builder, gate, block, span),
            None => self.stack.push(block, span),
        }
    }

    fn action(&mut self, statement: &Statement) -> Result<(), Problem> {
        let (kind, count) = self.kind(statement)?;
        let mut inputs = self.stack.take(count, statement.span)?;
        let builder = &mut self.names.builder;
        inputs[0] = builder.gate(Gate::Sense(statement.edge), &inputs[..1]);
        let is_block = matches!(kind, Kind::Block { .. });
        let (has_enable, _) = after_enable(statement);
        if is_block && !has_enable {
            inputs.insert(0, Wire::Rail);
        }
        let compares = matches!(kind, Kind::Function { function: Function::Compare(_), .. });
        let output = builder.add(kind, &inputs);
        if is_block || compares {
            self.stack.replace(count, output);
        }
        Ok(())
    }

    /// Also how many conditions it takes.
    fn kind(&mut self, statement: &Statement) -> Result<(Kind, usize), Problem> {
        let (mnemonic, operands) = (&*statement.mnemonic, &statement.operands);
        let mut coil = |coil| Ok((Kind::Coil(self.names.coil(&operands[0])?, coil), 1));
        match mnemonic {
            "OUT" => coil(Coil::Follow(Sense::Plain)),
            "OUTNOT" => coil(Coil::Follow(Sense::Negated)),
            "DIFU" => coil(Coil::Follow(Sense::Rising)),
            "DIFD" => coil(Coil::Follow(Sense::Falling)),
            "SET" => coil(Coil::Set),
            "RSET" => coil(Coil::Reset),
            "KEEP" => Ok((Kind::Omron(Instruction::Keep(self.names.coil(&operands[0])?)), 2)),
            "IL" => Ok((Kind::Omron(Instruction::Interlock), 1)),
            "JMP" | "CJP" => {
                let open = self.open_jumps.entry(jump_number(&operands[0])?);
                self.labels += 1;
                let label = open
                    .or_insert(OpenJump { label: self.labels, first_jump: statement.span })
                    .label;
                Ok((Kind::Jump { label, when: mnemonic == "CJP" }, 1))
            }
            "SFT" => {
                let words =
                    shifted(statement)?.into_iter().map(|word| self.names.bits(&operands[0], word));
                let bits = words.collect::<Result<Vec<_>, _>>()?.concat();
                Ok((Kind::Omron(Instruction::Shift(bits)), 3))
            }
            "MOV" => Ok((Kind::Omron(self.copy(&operands[0], &operands[1])?), 1)),
            _ if let Some(kind) = BlockType::named(mnemonic) => self.block(statement, kind),
            _ if let Some(function) = statement::function(mnemonic) => {
                Ok((self.function(statement, function)?, 1))
            }
            _ => self.counter(&operands[1]),
        }
    }

    fn end_zone(&mut self, statement: &Statement) -> Result<(), Problem> {
        self.stack.clear();
        self.relays.clear();
        let kind = match statement.operands.first() {
            None => Kind::Omron(Instruction::InterlockEnd),
            Some(number) => match self.open_jumps.remove(&jump_number(number)?) {
                Some(OpenJump { label, .. }) => Kind::Label(label),
                None => return Ok(()),
            },
        };
        self.names.builder.add(kind, &[]);
        Ok(())
    }

    fn copy(&mut self, source: &Token, target: &Token) -> Result<Instruction, Problem> {
        let (mut from, to) = (self.names.word(source)?, self.names.word(target)?);
        let range = match &to {
            Word::Whole(whole) => {
                let variable = self.names.writable(target, *whole)?;
                self.names.variable(variable).kind.range()
            }
            Word::Bits(..) => Type::Word.range(),
            Word::Present(_) => {
                return Err(Problem::new(target.span, "writing a present value is not supported"));
            }
        };
        // A constant is a pattern of 16 bits here: -1 is #FFFF.
        if let Word::Whole(Operand::Constant(value, _)) = &mut from {
            *value = (*value - range.start()).rem_euclid(1 << 16) + range.start();
        }
        Ok(Instruction::Move { from, to })
    }

    fn counter(&mut self, token: &Token) -> Result<(Kind, usize), Problem> {
        let id = self.counters;
        let set = self.names.word(token);
        self.counters += 1;
        let counter = &mut self.names.builder.ladder.counters[id];
        let most = if let Counting::Time(_) = counter.counting {
            u16::MAX.into()
        } else {
            i16::MAX.into()
        };
        let wanted = match (set?, counter.is_bcd) {
            (Word::Present(_), _) => "a constant or a word".into(),
            (Word::Whole(Operand::Constant(word, _)), true)
                if !token.text.starts_with('#')
                    || format!("{word:x}").contains(char::is_alphabetic) =>
            {
                "four BCD digits, such as #0150, or a word".into()
            }
            (Word::Whole(Operand::Constant(word, _)), false) if !(0..=most).contains(&word) => {
                format!("a number from &0 to &{most}, or a word")
            }
            (set, _) => {
                counter.set = set;
                let inputs = match counter.counting {
                    Counting::Time(_) => 1,
                    Counting::Down => 2,
                    Counting::Ring => 3,
                };
                return Ok((Kind::Omron(Instruction::Count(id)), inputs));
            }
        };
        Err(Problem::new(token.span, format!("the set value of {} is {wanted}", counter.mnemonic)))
    }

    fn block(&mut self, statement: &Statement, kind: BlockType) -> Result<(Kind, usize), Problem> {
        let pins = kind.pins();
        let (has_enable, rest) = after_enable(statement);
        let (name, preset, results) = match (split_results(rest), pins.numbers) {
            (([name], []), None) => (name, None, Vec::new()),
            (([name, preset], results), Some((.., kind))) => {
                (name, Some(self.number(preset, kind)?), self.results(results, kind)?)
            }
            (_, numbers) => {
                let more = if numbers.is_some() { " and a preset" } else { "" };
                return Err(Problem::new(
                    statement.span,
                    format!("{} takes a name{more}", pins.name),
                ));
            }
        };
        let instance = instance(&mut self.names, name, kind)?;
        Ok((Kind::Block { instance, preset, results }, usize::from(has_enable) + pins.inputs.len()))
    }

    fn function(&mut self, statement: &Statement, function: Function) -> Result<Kind, Problem> {
        let problem = |message| Problem::new(statement.span, message);
        let (operands, results) = split_results(&statement.operands);
        match (matches!(function, Function::Compare(_)), results.is_empty()) {
            (true, false) => {
                return Err(problem("a comparison gives a condition, not a result".into()));
            }
            (false, true) => {
                return Err(problem(format!(
                    "this form of {} is not supported",
                    statement.mnemonic
                ))
                .help("write the operands, then `=>` and the variable for the result"));
            }
            _ => function.check_arity(operands.len()).map_err(problem)?,
        }
        let is_time = |token: &Token| match self.names.declared(&token.text) {
            Some(declared) => self.names.variable(declared).kind == Type::Time,
            None => {
                matches!(Operand::literal(&token.text), Some(Ok(Operand::Constant(_, Type::Time))))
            }
        };
        let is_time = !function.is_bitwise() && statement.operands.iter().any(is_time);
        let kind = if is_time { Type::Time } else { Type::Int };
        let operands =
            operands.iter().map(|token| self.number(token, kind)).collect::<Result<_, _>>()?;
        Ok(Kind::Function { function, operands, results: self.results(results, kind)? })
    }

    fn number(&mut self, token: &Token, kind: Type) -> Result<Operand, Problem> {
        let operand = self.names.number(token, kind)?;
        match operand.kind(&self.names.builder.ladder).mixes_with(kind) {
            true => Ok(operand),
            false => {
                Err(Problem::new(token.span, format!("`{}` is not {}", token.text, kind.class())))
            }
        }
    }

    fn results(&mut self, tokens: &[Token], kind: Type) -> Result<Vec<VariableId>, Problem> {
        let variables = tokens.iter().map(|token| {
            let operand = self.number(token, kind)?;
            self.names.writable(token, operand)
        });
        variables.collect()
    }
}

fn jump_number(token: &Token) -> Result<u32, Problem> {
    let number = match token.text.split_at_checked(1) {
        Some(("#", digits)) => u32::from_str_radix(digits, 16),
        _ => token.text.trim_start_matches('&').parse(),
    };
    number.map_err(|_| Problem::new(token.span, format!("`{}` is not a jump number", token.text)))
}
