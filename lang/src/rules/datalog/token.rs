//! Splits a `.dl` file into tokens, and refuses by name the parts of Soufflé that are left out.

use logos::{FilterResult, Lexer, Logos};

use crate::rules::facts::parse_number;
use crate::rules::limits::{self, Mark};
use crate::{Problem, Span};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub enum Class {
    #[regex(r"[\p{L}_?][\p{L}\p{N}_?]*")]
    Name,
    #[regex(r"[0-9][0-9a-zA-Z]*")]
    Digits,
    #[regex(r"[0-9]+\.[0-9]+")]
    Fraction,
    #[regex(r#""([^"\\\n]|\\.)*""#)]
    Text,
    #[regex(r":-|<:|<=|>=|!=|&&|\|\||\*\*|<<|>>|[-+*/%^=<>!.,;:|&~(){}\[\]$@#]")]
    Sign,
    #[token("/*", skip_comment)]
    Comment,
}

/// With one space for whatever lies between two tokens.
pub fn without_comments(text: &str) -> String {
    let mut bare = String::new();
    let mut last_end = 0;
    for (_, span) in Class::lexer(text).spanned() {
        if span.start > last_end {
            bare.push(' ');
        }
        last_end = span.end;
        bare += &text[span];
    }
    bare
}

fn skip_comment(lexer: &mut Lexer<Class>) -> FilterResult<(), ()> {
    let Some(end) = lexer.remainder().find("*/") else { return FilterResult::Error(()) };
    lexer.bump(end + 2);
    FilterResult::Skip
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub span: Span,
}

pub fn read(text: &str) -> Result<Vec<Token<'_>>, Vec<Problem>> {
    let mut tokens = Vec::new();
    for (class, range) in Class::lexer(text).spanned() {
        let (span, text) = (Span::new(range.start, range.end), &text[range]);
        let class = class.map_err(|()| vec![unreadable(text, span)])?;
        let is_directive = tokens
            .last()
            .is_some_and(|last: &Token| last.text == "." && last.span.end == span.start);
        let directive = DIRECTIVES
            .into_iter()
            .find(|directive| is_directive && directive.eq_ignore_ascii_case(text));
        tokens.push(Token { class, text: directive.unwrap_or(text), span });
    }
    let mut problems: Vec<_> = (0..tokens.len()).filter_map(|at| refusal(&tokens, at)).collect();
    problems.extend(limits::check(tokens.iter().filter_map(mark)).err());
    if problems.is_empty() { Ok(tokens) } else { Err(problems) }
}

fn unreadable(text: &str, span: Span) -> Problem {
    Problem::new(
        span,
        match text.chars().next() {
            Some('"') => "this string has no closing `\"`".to_owned(),
            Some('/') => "this comment has no closing `*/`".to_owned(),
            _ => format!("syntax error: unexpected `{}`", text.escape_debug()),
        },
    )
}

fn refusal(tokens: &[Token], at: usize) -> Option<Problem> {
    let Token { class, text, span } = tokens[at];
    let before = at.checked_sub(1).map(|at| tokens[at]);
    let after = tokens.get(at + 1).map_or("", |token| token.text);
    let follows = |sign| before.is_some_and(|token| token.text == sign);
    let is_directive = follows(".") && before?.span.end == span.start && after != "(";
    let feature = match (class, text) {
        (Class::Digits, _) if text.ends_with('u') => format!("the unsigned number `{text}`"),
        (Class::Digits, _) => {
            let sign = if follows("-") { "-" } else { "" };
            return parse_number(&format!("{sign}{text}"), 32, span).err();
        }
        (Class::Fraction, _) => format!("the floating-point number `{text}`"),
        (Class::Name, _) if DIRECTIVES.contains(&text) => return None,
        (Class::Name, "comp" | "init" | "override") if is_directive => {
            format!("`.{text}` (a component)")
        }
        (Class::Name, _) if is_directive => format!("the directive `.{text}`"),
        (Class::Name, "choice") if after == "-" => "`choice-domain`".to_owned(),
        (Class::Name, "eqrel" | "btree_delete") => format!("the qualifier `{text}`"),
        (Class::Name, "mean") if after != "(" => "the aggregate `mean`".to_owned(),
        (Class::Name, "nil") => "the record `nil`".to_owned(),
        (Class::Name, _) if BIT_OPERATORS.contains(&text) => format!("the operator `{text}`"),
        (Class::Name, _) if after == "(" && FUNCTORS.contains(&text) => {
            format!("the functor `{text}`")
        }
        (Class::Sign, "/") => "division (`/`)".to_owned(),
        (Class::Sign, "%") => "the remainder (`%`)".to_owned(),
        (Class::Sign, "^" | "**" | "&" | "&&" | "||" | "~" | "<<" | ">>") => {
            format!("the operator `{text}`")
        }
        (Class::Sign, "[") => "a record (`[...]`)".to_owned(),
        (Class::Sign, "{") if !follows(":") && starts_branch(tokens, at) => {
            "an algebraic data type (`{...}`)".to_owned()
        }
        (Class::Sign, "$") => "`$` (a counter or an algebraic data type)".to_owned(),
        (Class::Sign, "@") => format!("the user-defined functor `@{after}`"),
        (Class::Sign, "#") => format!("the preprocessor directive `#{after}`"),
        _ => return None,
    };
    Some(unsupported(&feature, span))
}

/// These may have any case. Other words are names unless they are in small letters.
const DIRECTIVES: [&str; 6] = ["decl", "type", "input", "output", "pragma", "plan"];
const BIT_OPERATORS: [&str; 11] =
    ["band", "bor", "bxor", "bnot", "bshl", "bshr", "bshru", "land", "lor", "lxor", "lnot"];
const FUNCTORS: [&str; 14] = [
    "as",
    "autoinc",
    "cat",
    "contains",
    "match",
    "ord",
    "range",
    "recursive_iteration_cnt",
    "strlen",
    "substr",
    "to_float",
    "to_number",
    "to_string",
    "to_unsigned",
];

/// Whether the brace at `at` is that of `= Name {` or `| Name {`.
fn starts_branch(tokens: &[Token], at: usize) -> bool {
    at.checked_sub(2).is_some_and(|at| matches!(tokens[at].text, "=" | "|"))
}

pub fn unsupported(feature: &str, span: Span) -> Problem {
    Problem::new(span, format!("{feature} is not supported"))
        .help("docs/datalog.md lists the supported part of Soufflé")
}

fn mark(token: &Token) -> Option<(Mark, Span)> {
    let mark = match token.text {
        "(" | "{" => Mark::Open,
        ")" | "}" => Mark::Close,
        "+" | "-" | "*" | "!" | "sum" | "min" | "max" => Mark::Operator,
        "." => Mark::NewRule,
        _ => return None,
    };
    Some((mark, token.span))
}
