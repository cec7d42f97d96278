//! The grammar of `.steps` files: one declaration or step on a line.

use super::Operation;
use crate::{FlagWrite, Flags, MACHINE_NUMBERS, Problem, Span, Time};

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

pub type Written<'a> = Operation<Name<'a>, WrittenContact<'a>>;

#[derive(Clone, Copy)]
pub struct WrittenContact<'a> {
    pub name: Name<'a>,
    /// The level at which it is on.
    pub level: bool,
}

pub enum Item<'a> {
    Inputs(Vec<Name<'a>>),
    Outputs(Vec<Name<'a>>),
    Step { label: Option<Name<'a>>, operation: Written<'a>, span: Span, outputs: Vec<Name<'a>> },
}

pub fn items(text: &str) -> Result<Vec<Item<'_>>, Problem> {
    steps::file(text).map_err(|error| Problem::syntax(text, &error))
}

fn microseconds(text: &str) -> Result<u32, &'static str> {
    let Time(nanoseconds) = text.parse().or(Err("a time such as 500ms before this"))?;
    let whole = nanoseconds.is_multiple_of(1000).then_some(nanoseconds / 1000);
    whole
        .and_then(|whole| whole.try_into().ok())
        .ok_or("a time in whole microseconds, of at most 4294 s, before this")
}

peg::parser! {
    grammar steps() for str {
        pub rule file() -> Vec<Item<'input>> = blank() items:(item:item() _ end_of_line() blank() { item })* { items }

        rule item() -> Item<'input>
            = word("INPUT") names:names() { Item::Inputs(names) }
            / word("OUTPUT") names:names() { Item::Outputs(names) }
            / label:quiet! { (name:name() _ ":" blank() { name })? } start:position!() operation:operation() end:position!()
                outputs:(_ "->" names:names() { names })?
                { Item::Step { label, operation, span: Span::new(start, end), outputs: outputs.unwrap_or_default() } }

        rule operation() -> Written<'input>
            = word("NOP") { Operation::Nop }
            / word("END") { Operation::End }
            / word("JMP") _ target:name() { Operation::Jump(target) }
            / word("AND") a:operand() b:operand() { Operation::And(a, b) }
            / word("OR") a:operand() b:operand() { Operation::Or(a, b) }
            / word("CNT") _ count:count() a:operand() { Operation::Count(count, a) }
            / word("CJP") _ target:name() a:operand() { Operation::JumpIf(target, a) }
            / word("RPT") _ count:count() _ target:name() { Operation::Repeat(count, target) }
            / word("TIM") _ microseconds:time() { Operation::Time { microseconds } }
            / word("FSR") _ flag:flag() _ on:level() _ machine:machine() { Operation::Flag(FlagWrite { machine, flag, on }) }

        rule operand() -> WrittenContact<'input> = _ not:$(quiet! { word("NOT") })? _ name:name() { WrittenContact { name, level: not.is_none() } }

        rule flag() -> Flags = quiet! { name:name() {? Flags::from_name(name.text).ok_or("") } } / expected!("F1, F2, F3 or F4")

        rule level() -> bool = word("SET") { true } / word("RESET") { false }

        rule machine() -> Option<u8> = word("SELF") { None }
            / quiet! { number:count() {? u8::try_from(number).ok().filter(|machine| MACHINE_NUMBERS.contains(machine)).map(Some).ok_or("") } }
            / expected!("a machine number from 1 to 15")

        rule time() -> u32 = text:$(quiet! { ['0'..='9' | '.']+ (_ [c if c.is_alphabetic()]+)? }) {? microseconds(text) }
            / expected!("a time such as 500ms")

        rule count() -> u32 = quiet! { digits:$(['0'..='9']+) !letter() {? digits.parse().or(Err("")) } }
            / expected!("a count from 0 to 4294967295")

        rule names() -> Vec<Name<'input>> = (_ name:name() quiet! { (_ ",")? } { name })+

        rule name() -> Name<'input> = quiet! {
            start:position!() !['0'..='9'] text:$(letter()+) end:position!() { Name { text, span: Span::new(start, end) } }
        } / expected!("a name")

        rule word(word: &'static str)
            = quiet! { text:$(letter()+) {? if text.eq_ignore_ascii_case(word) { Ok(()) } else { Err("") } } } / expected!(word)

        rule letter() = [c if c.is_alphanumeric() || c == '_']
        rule comment() = "#" [^'\n']*
        rule end_of_line() = quiet! { comment()? ("\n" / ![_]) } / expected!("the end of the line")
        rule blank() = quiet! { ([c if c.is_whitespace()] / comment())* }
        rule _ = quiet! { [c if c.is_whitespace() && c != '\n']* }
    }
}
