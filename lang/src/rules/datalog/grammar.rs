//! The grammar of `.dl` files.

use std::cell::RefCell;

use super::token::{Class, Token, unsupported};
use crate::rules::facts::parse_number;
use crate::rules::syntax::{Atom, Clause, Expression, Form, Formula, unquote};
use crate::rules::{Comparison, Function, Operator, Value};
use crate::{Problem, Span};

pub enum Item<'a> {
    /// A type and those that it is made from.
    Type(Token<'a>, Vec<Token<'a>>),
    Relations {
        names: Vec<Token<'a>>,
        column_types: Vec<Token<'a>>,
    },
    Files {
        direction: Direction,
        names: Vec<Token<'a>>,
        options: Vec<(Token<'a>, String)>,
    },
    Clause(Clause),
    Hint,
}

#[derive(Clone, Copy)]
pub enum Direction {
    Input,
    Output,
}

pub fn items<'a>(tokens: &[Token<'a>], text: &str) -> Result<Vec<Item<'a>>, Problem> {
    parse(tokens, text, |refused| datalog::file(tokens, refused))
}

pub fn question(tokens: &[Token], text: &str) -> Result<Atom, Problem> {
    parse(tokens, text, |refused| datalog::question(tokens, refused))
}

fn parse<T>(
    tokens: &[Token],
    text: &str,
    rule: impl FnOnce(&RefCell<Option<Problem>>) -> Result<T, peg::error::ParseError<usize>>,
) -> Result<T, Problem> {
    let refused = RefCell::new(None);
    let parsed = rule(&refused);
    if let Some(problem) = refused.into_inner() {
        return Err(problem);
    }
    parsed.map_err(|error| {
        let end = text.trim_end().len();
        let (span, found) = match tokens.get(error.location) {
            Some(token) => (token.span, format!("`{}`", token.text)),
            None => (Span::new(end, end), "end of file".to_owned()),
        };
        let expected = error.expected.tokens().filter(|token| *token != "EOF").collect::<Vec<_>>();
        let problem = Problem::new(span, format!("syntax error: unexpected {found}"));
        if expected.is_empty() {
            problem
        } else {
            problem.help(format!("expected {}", expected.join(" or ")))
        }
    })
}

peg::parser! {
    /// `refused` takes the first problem that is more than a syntax error.
    grammar datalog<'a>(refused: &RefCell<Option<Problem>>) for [Token<'a>] {
        pub rule file() -> Vec<Item<'a>> = item()*

        pub rule question() -> Atom = atom:atom() is("`.`")? { atom }

        rule item() -> Item<'a>
            = is("`.`") directive:directive() { directive }
            / clause:clause() { Item::Clause(clause) }

        rule directive() -> Item<'a>
            = is("`type`") name:name() parts:type_parts()? { Item::Type(name, parts.unwrap_or_default()) }
            / is("`decl`") names:name() ++ is("`,`") is("`(`") column_types:column() ** is("`,`") is("`)`") hint()*
                { Item::Relations { names, column_types } }
            / direction:direction() names:name() ++ is("`,`") options:options()?
                { Item::Files { direction, names, options: options.unwrap_or_default() } }
            / is("`pragma`") text() text()? { Item::Hint }
            / is("`plan`") (digits() is("`:`") is("`(`") digits() ** is("`,`") is("`)`")) ++ is("`,`") { Item::Hint }

        rule type_parts() -> Vec<Token<'a>> = (is("`<:`") / is("`=`")) parts:name() ++ is("`|`") { parts }

        rule column() -> Token<'a> = name() is("`:`") kind:name() { kind }

        rule hint() = quiet! {
            [Token { text: "inline" | "no_inline" | "magic" | "no_magic" | "btree" | "brie", .. }] !is("`(`")
        }

        rule direction() -> Direction = is("`input`") { Direction::Input } / is("`output`") { Direction::Output }

        rule options() -> Vec<(Token<'a>, String)> = is("`(`") options:option() ** is("`,`") is("`)`") { options }

        rule option() -> (Token<'a>, String)
            = key:name() is("`=`") value:(text:text() { unquote(text.text) } / word:name() { word.text.into() })
                { (key, value) }

        rule clause() -> Clause
            = heads:atom() ++ is("`,`") subsumption()? body:(is("`:-`") body:any() { body })? end:is("`.`") {
                let span = heads[0].span.to(end);
                Clause { heads, body: body.unwrap_or(Formula::All(Vec::new())), span }
            }

        rule subsumption() = quiet! { sign:is("`<=`") refuse(unsupported("subsumption (`<=`)", sign)) }

        rule any() -> Formula = parts:all() ++ is("`;`") { Formula::Any(parts) }

        rule all() -> Formula = parts:literal() ++ is("`,`") { Formula::All(parts) }

        rule literal() -> Formula
            = is("`!`") inner:literal() { Formula::Not(Box::new(inner)) }
            / span:quiet! { is("`true`") } { Formula::Truth(true, span) }
            / span:quiet! { is("`false`") } { Formula::Truth(false, span) }
            / left:sum() how:comparison() right:sum() { Formula::Compare(left, how, right) }
            / atom:atom() { Formula::Atom(atom) }
            / is("`(`") inner:any() is("`)`") { inner }

        rule comparison() -> Comparison = quiet! {
            is("`=`") { Comparison::Equal } / is("`!=`") { Comparison::Unequal }
            / is("`<`") { Comparison::Less } / is("`<=`") { Comparison::AtMost }
            / is("`>`") { Comparison::Greater } / is("`>=`") { Comparison::AtLeast }
        } / expected!("a comparison")

        rule atom() -> Atom = name:name() is("`(`") arguments:sum() ** is("`,`") end:is("`)`")
            { Atom { name: name.text.into(), arguments, span: name.span.to(end) } }

        rule sum() -> Expression = first:product() rest:(operator:adding() term:product() { (operator, term) })* {
            Expression::chain(first, rest)
        }

        rule adding() -> Operator = quiet! { is("`+`") { Operator::Add } / is("`-`") { Operator::Subtract } }

        rule product() -> Expression = first:factor() rest:(quiet! { is("`*`") } term:factor() { (Operator::Multiply, term) })* {
            Expression::chain(first, rest)
        }

        // Cached, since a bracket may open a value or a formula and is tried as both.
        #[cache]
        rule factor() -> Expression
            = quiet! { number() }
            / sign:quiet! { is("`-`") } value:factor()
                { Expression::chain(Expression::number(0, sign), [(Operator::Subtract, value)]) }
            / start:quiet! { is("`(`") } inner:sum() end:is("`)`") { Expression { span: start.to(end), ..inner } }
            / aggregate()
            / quiet! { leaf() }
            / expected!("a value")

        rule number() -> Expression = minus:is("`-`")? digits:digits() {
            let span = minus.unwrap_or(digits.span).to(digits.span);
            let text = format!("{}{}", if minus.is_some() { "-" } else { "" }, digits.text);
            let number = parse_number(&text, 32, span).unwrap_or_else(|problem| {
                refused.borrow_mut().get_or_insert(problem);
                0
            });
            Expression::number(number, span)
        }

        rule leaf() -> Expression
            = text:text() { Expression { form: Form::Constant(Value::Symbol(unquote(text.text).into())), span: text.span } }
            / span:is("`_`") { Expression { form: Form::Wildcard, span } }
            / name:name() { Expression { form: Form::Variable(name.text.into()), span: name.span } }

        rule aggregate() -> Expression
            = start:quiet! { is("`count`") } is("`:`") body:aggregated()
                { let (body, end) = body; Expression::aggregate(Function::Sum, Expression::number(1, start), body, start.to(end)) }
            / function:function() value:sum() is("`:`") body:aggregated()
                { let ((function, start), (body, end)) = (function, body); Expression::aggregate(function, value, body, start.to(end)) }
            / quiet! {
                start:function_name() is("`(`") sum() **<2,> is("`,`") is("`)`")
                refuse(unsupported("`min` or `max` as a functor", start)) { Expression::number(0, start) }
            }

        rule function() -> (Function, Span) = quiet! {
            span:is("`sum`") { (Function::Sum, span) }
            / span:is("`min`") { (Function::Min, span) }
            / span:is("`max`") { (Function::Max, span) }
        }

        rule function_name() -> Span = function:function() { let (_, span) = function; span }

        rule aggregated() -> (Formula, Span)
            = is("`{`") body:any() end:is("`}`") { (body, end) }
            / atom:atom() { let span = atom.span; (Formula::Atom(atom), span) }

        rule name() -> Token<'a> = class(Class::Name, "a name")
        rule text() -> Token<'a> = class(Class::Text, "a string")
        rule digits() -> Token<'a> = class(Class::Digits, "a number")

        rule class(class: Class, name: &'static str) -> Token<'a>
            = quiet! { [token if token.class == class] } / expected!(name)

        /// The token written between the backquotes.
        rule is(quoted: &'static str) -> Span
            = quiet! { [token if token.text == quoted.trim_matches('`')] { token.span } } / expected!(quoted)

        rule refuse(problem: Problem) = { refused.borrow_mut().get_or_insert(problem); }
    }
}
