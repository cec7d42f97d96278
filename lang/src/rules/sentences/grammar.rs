//! The grammar of `.rules` files. Keywords are in capitals; all other text is the user's own.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use super::statement::*;
use crate::rules::facts::parse_number;
use crate::rules::syntax::{Atom, Expression, Form, Formula, unquote};
use crate::rules::{Comparison, Function, Operator, Value};
use crate::{FlagWrite, Flags, MACHINE_NUMBERS, Problem, Signal, Span, Width};

/// These end a sentence.
pub const KEYWORDS: [&str; 14] = [
    "IF", "AND", "OR", "NOT", "THEN", "KEEP", "COMMAND", "REMEMBER", "FORGET", "FACT", "INPUT",
    "OUTPUT", "MEMORY", "GROUP",
];
const LARGEST_MEMORY: usize = 65_536;

pub fn statements(text: &str) -> Result<Vec<Statement>, Problem> {
    let refused = RefCell::new(None);
    let statements = sentences::file(text, &refused).map_err(|error| Problem::syntax(text, &error));
    refused.into_inner().map_or(statements, Err)
}

pub fn question(text: &str) -> Result<(Option<Action>, Atom), Problem> {
    sentences::question(text, &RefCell::default()).map_err(|error| Problem::syntax(text, &error))
}

/// The name of a sentence is its text with `<_>` for each slot.
fn sentence(parts: Vec<(&str, Option<Expression>)>, span: Span) -> Atom {
    let text: String = parts.iter().map(|&(text, _)| text).collect();
    let name = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let name = name.trim_end_matches(['.', ',', '。', '、', ' ']).to_owned();
    Atom { name, arguments: parts.into_iter().filter_map(|(_, slot)| slot).collect(), span }
}

fn refused_value(problem: Problem) -> Expression {
    Expression { span: problem.span, form: Form::Refused(problem) }
}

fn unknown_operator(sign: &str, span: Span) -> Expression {
    let operation = match sign {
        "/" | "÷" => "division",
        "^" | "**" => "power",
        _ => "remainder",
    };
    let problem =
        Problem::new(span, format!("`{sign}` is not supported: rules have no {operation}"));
    refused_value(
        problem
            .help("rules add, subtract and multiply; for `<a> / <b> > 3`, write `<a> > 3 * <b>`"),
    )
}

peg::parser! {
    /// `refused` takes the first problem that is more than a syntax error.
    grammar sentences(refused: &RefCell<Option<Problem>>) for str {
        pub rule file() -> Vec<Statement> = statements:(_ statement:statement() { statement })* _ { statements }

        pub rule question() -> (Option<Action>, Atom) = _ action:action()? _ sentence:sentence() _ { (action, sentence) }

        rule statement() -> Statement
            = word("INPUT") _ signal:signal() _ word("MEANS") _ fact:sentence() { Statement::Input(signal, fact) }
            / word("OUTPUT") _ to:(flag_signal() / signal:signal() { (signal, None) }) _ word("MEANS") _ command:sentence()
                { let (signal, flag) = to; Statement::Output(signal, flag, command) }
            / word("MEMORY") _ word("FOR") _ capacity:capacity() _ (word("FACTS") / quiet! { word("FACT") }) colon() _
                fact:sentence() { Statement::Memory(capacity, fact) }
            / word("GROUP") _ name:name() _ word("WHEN") _ trigger:name() { Statement::Group { name, trigger } }
            / written:spanned(<fact() / if_then()>) {
                let ((conditions, conclusions, keep), span) = written;
                Statement::Rule(Box::new(WrittenRule { conditions, conclusions, keep, span }))
            }

        rule colon() = quiet! { ":"? }

        rule signal() -> Signal = name:name() width:(_ word("OF") _ width:width() { width })?
            { Signal::new(name.text, name.span, width) }

        rule flag_signal() -> (Signal, Option<FlagWrite>) = write:spanned(<
            on:quiet! { word("SET") { true } / word("RESET") { false } } _ flag:flag() _ word("OF") _ machine:machine()
                { FlagWrite { machine, flag, on } }
        >) {
            let (write, span) = write;
            let name = format!("{}_{}_of_{}", write.verb(), write.flag, write.machine.map_or("self".into(), |number| number.to_string()));
            (Signal::new(name, span, None), Some(write))
        }

        rule flag() -> Flags = quiet! { name:name() {? Flags::from_name(&name.text).ok_or("") } } / expected!("F1, F2, F3 or F4")

        rule machine() -> Option<u8> = word("SELF") { None } / word("MACHINE") _
            number:within((*MACHINE_NUMBERS.start()).into()..=(*MACHINE_NUMBERS.end()).into(), "a machine has a number from 1 to 15")
            { Some(number as u8) }

        rule width() -> Width
            = &(digits() _ word("SIGNED")) bits:within(1..=32, "a signed line has 1 to 32 bits") _ word("SIGNED") _ word("BITS")
                { Width { bits, signed: true } }
            / bits:within(1..=31, "a line has 1 to 31 bits, or 32 signed bits") _ word("BITS") { Width { bits, signed: false } }

        rule capacity() -> usize = within(1..=LARGEST_MEMORY, "a memory holds 1 to 65536 facts")

        rule within(range: RangeInclusive<usize>, limit: &'static str) -> usize = number:spanned(<digits()>) {
            let (digits, span) = number;
            digits.parse().ok().filter(|number| range.contains(number)).unwrap_or_else(|| {
                refused.borrow_mut().get_or_insert(Problem::new(span, format!("{limit}, not {digits}")));
                *range.start()
            })
        }

        rule fact() -> (Formula, Vec<(Action, Atom)>, Option<Keep>)
            = word("FACT") _ fact:sentence() { (Formula::All(Vec::new()), vec![(Action::Infer, fact)], None) }

        rule if_then() -> (Formula, Vec<(Action, Atom)>, Option<Keep>)
            = word("IF") _ conditions:any() _ word("THEN") _ conclusions:conclusion() ++ (_ word("AND") _)
                keep:(_ keep:keep() { keep })? { (conditions, conclusions, keep) }

        rule conclusion() -> (Action, Atom) = action:action()? _ sentence:sentence() { (action.unwrap_or(Action::Infer), sentence) }

        rule action() -> Action
            = word("COMMAND") { Action::Command } / word("REMEMBER") { Action::Remember } / word("FORGET") { Action::Forget }

        rule keep() -> Keep = keep:spanned(<word("KEEP") _ how:procedure() { how }>) {
            let ((order, method, variables), span) = keep;
            Keep { order, method, variables, span }
        }

        rule procedure() -> (Option<Order>, Method, Vec<Identifier>)
            = order:(word("FIRST") { None } / order:order() { Some(order) })
                variables:(_ word("FOR") _ word("EACH") variables:variables() { variables })?
                { (order, Method::OneForEach, variables.unwrap_or_default()) }
            / word("ONE") _ word("TO") _ word("ONE") variables:variables()
                order:(_ order:order() _ word("FIRST") { order })? { (order, Method::OneToOne, variables) }
            / word("BY") _ name:name() variables:variables()? { (None, Method::Custom(name), variables.unwrap_or_default()) }

        rule order() -> Order
            = descending:(word("LEAST") { false } / word("GREATEST") { true }) _ name:variable() { Order { variable: name, descending } }

        rule variables() -> Vec<Identifier> = (_ name:variable() quiet! { ","? } { name })+

        rule variable() -> Identifier = quiet! { "<" _ name:name() _ ">" { name } } / expected!("a variable such as <w>")

        rule any() -> Formula = parts:all() ++ (_ word("OR") _) { Formula::Any(parts) }

        rule all() -> Formula = parts:condition() ++ (_ word("AND") _) { Formula::All(parts) }

        rule condition() -> Formula
            = word("NOT") _ inner:condition() { Formula::Not(Box::new(inner)) }
            / comparison()
            / sentence:sentence() { Formula::Atom(sentence) }
            / group()

        #[cache]
        rule group() -> Formula = sign("`(`") _ inner:any() _ sign("`)`") { inner }

        rule comparison() -> Formula = left:sum(false) _ how:relation() _ right:sum(false) &(_ (keyword() / ")" / ![_]))
            { Formula::Compare(left, how, right) }

        rule relation() -> Comparison = quiet! {
            ("<=" / "≤") { Comparison::AtMost } / (">=" / "≥") { Comparison::AtLeast }
            / ("!=" / "<>" / "≠") { Comparison::Unequal } / "=" { Comparison::Equal }
            / "<" { Comparison::Less } / ">" { Comparison::Greater }
        } / expected!("a comparison")

        rule sentence() -> Atom = !keyword() parts:spanned(<part() ++ gap()>) !(gap() (relation() / "!="))
            { let (parts, span) = parts; sentence(parts.concat(), span) }

        rule part() -> Vec<(&'input str, Option<Expression>)> = pieces:piece()+ { [pieces, vec![(" ", None)]].concat() }
            / expected!("a sentence")

        rule piece() -> (&'input str, Option<Expression>)
            = slot:slot() { ("<_>", Some(slot)) }
            / text:$(quiet! { !keyword() ascii_word() / letter() }) { (text, None) }

        rule letter() = [c if !c.is_whitespace() && !c.is_ascii_alphanumeric() && !"<>=()≤≥≠".contains(c)]

        rule slot() -> Expression = inner:spanned(<quiet! { "<" } !space() inner:sum(true) _ sign("`>`") { inner }>)
            { let (inner, span) = inner; Expression { span, ..inner } }

        /// Inside a slot, variables are bare names. Outside, they are slots.
        rule sum(inside: bool) -> Expression
            = first:product(inside) rest:(_ operator:adding() _ term:product(inside) { (operator, term) })*
                { Expression::chain(first, rest) }

        rule adding() -> Operator = quiet! { "+" { Operator::Add } / "-" { Operator::Subtract } }

        rule product(inside: bool) -> Expression
            = first:factor(inside) rest:(_ term:times(inside) { (Operator::Multiply, term) })*
                { Expression::chain(first, rest) }

        rule times(inside: bool) -> Expression
            = sign:spanned(<$(quiet! { "**" / ['/' | '÷' | '%' | '^'] / word("MOD") / word("mod") })>) _ quiet! { factor(inside) }
                { let (sign, span) = sign; unknown_operator(sign, span) }
            / quiet! { "*" } _ term:factor(inside) { term }

        rule factor(inside: bool) -> Expression
            = only(inside) factor:inner_factor() { factor } / only(!inside) factor:outer_factor() { factor }

        rule only(holds: bool) = quiet! { {? if holds { Ok(()) } else { Err("") } } }

        #[cache]
        rule inner_factor() -> Expression = common_factor(true) / name:name() {
            let form = if name.text == "_" { Form::Wildcard } else { Form::Variable(name.text) };
            Expression { form, span: name.span }
        }

        #[cache]
        rule outer_factor() -> Expression = common_factor(false) / slot() / aggregate() / expected!("a value")

        rule common_factor(inside: bool) -> Expression
            = number:spanned(<$(quiet! { "-"? ['0'..='9'] ascii_word()? ("." ['0'..='9']+)? })>) {
                let (text, span) = number;
                parse_number(text, 32, span).map_or_else(refused_value, |number| Expression::number(number, span))
            }
            / text:spanned(<$(quiet! { "\"" ("\\" [^'\n'] / [^'"' | '\\' | '\n'])* "\"" })>)
                { let (text, span) = text; Expression { form: Form::Constant(Value::Symbol(unquote(text).into())), span } }
            / minus:spanned(<quiet! { "-" }>) _ value:factor(inside)
                { let ((), span) = minus; Expression::chain(Expression::number(0, span), [(Operator::Subtract, value)]) }
            / inner:spanned(<quiet! { "(" } _ inner:sum(inside) _ sign("`)`") { inner }>) { let (inner, span) = inner; Expression { span, ..inner } }

        rule aggregate() -> Expression
            = count:spanned(<quiet! { word("COUNT") } _ word("OF") _ body:group() { body }>)
                { let (body, span) = count; Expression::aggregate(Function::Sum, Expression::number(1, span), body, span) }
            / fold:spanned(<function:function() _ value:sum(false) _ word("OVER") _ body:group() { (function, value, body) }>)
                { let ((function, value, body), span) = fold; Expression::aggregate(function, value, body, span) }

        rule function() -> Function = quiet! {
            word("SUM") _ word("OF") { Function::Sum } / word("LEAST") { Function::Min } / word("GREATEST") { Function::Max }
        }

        rule name() -> Identifier = quiet! {
            !keyword() name:spanned(<$([c if c.is_alphabetic() || c == '_'] [c if c.is_alphanumeric() || c == '_']*)>)
                { let (text, span) = name; Identifier { text: text.into(), span } }
        } / expected!("a name")

        rule digits() -> &'input str = quiet! { $(['0'..='9']+) } / expected!("a number")

        rule keyword() = quiet! { text:$(ascii_word()) {? if KEYWORDS.contains(&text) { Ok(()) } else { Err("") } } }

        rule word(word: &'static str)
            = quiet! { text:$(ascii_word()) {? if text == word { Ok(()) } else { Err("") } } } / expected!(word)

        rule sign(quoted: &'static str) = quiet! { [c if quoted.trim_matches('`').starts_with(c)] } / expected!(quoted)

        rule ascii_word() = [c if c.is_ascii_alphanumeric() || c == '_']+

        rule spanned<T>(inner: rule<T>) -> (T, Span) = start:position!() value:inner() end:position!()
            { (value, Span::new(start, end)) }

        /// A sentence ends with its line.
        rule gap() = quiet! { [c if c.is_whitespace() && c != '\n']* }
        rule space() = [c if c.is_whitespace()]
        rule _ = quiet! { space()* }
    }
}
