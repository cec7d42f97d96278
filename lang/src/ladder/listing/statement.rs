//! Cuts a listing into statements, whichever of the two styles it has.

use logos::Logos;

use super::address::LONG_PREFIXES;
use super::comparisons::ComparisonContact;
use super::hints;
use super::token::Token;
use crate::ladder::{BlockType, Function, Sense};
use crate::text::narrow;
use crate::{Problem, Source, Span};

#[derive(Clone, Debug)]
pub struct Statement {
    /// In upper case and in one word, such as `ANDNOT`, without its function code.
    pub mnemonic: String,
    /// From a leading `@` or `%`.
    pub edge: Sense,
    pub operands: Vec<Token>,
    pub span: Span,
    /// The lines of comment before it, and what follows it on its line.
    pub comment: String,
    pub note: String,
}

/// Each mnemonic with a fixed number of operands.
const FIXED: [(&str, usize); 37] = [
    ("LD", 1),
    ("LDNOT", 1),
    ("AND", 1),
    ("ANDNOT", 1),
    ("OR", 1),
    ("ORNOT", 1),
    ("XOR", 1),
    ("XORNOT", 1),
    ("ANDLD", 0),
    ("ORLD", 0),
    ("XORLD", 0),
    ("NOT", 0),
    ("UP", 0),
    ("DOWN", 0),
    ("OUT", 1),
    ("OUTNOT", 1),
    ("SET", 1),
    ("RSET", 1),
    ("KEEP", 1),
    ("DIFU", 1),
    ("DIFD", 1),
    ("TIM", 2),
    ("TIMH", 2),
    ("TIMX", 2),
    ("TIMHX", 2),
    ("CNT", 2),
    ("CNTX", 2),
    ("CNTR", 2),
    ("SFT", 2),
    ("MOV", 2),
    ("IL", 0),
    ("ILC", 0),
    ("JMP", 1),
    ("CJP", 1),
    ("JME", 1),
    ("NOP", 0),
    ("END", 0),
];
pub const DECLARATIONS: [&str; 7] = ["INPUT", "OUTPUT", "VAR", "CONST", "HIDDEN", "SCAN", "AXIS"];

fn operand_count(mnemonic: &str) -> Option<usize> {
    let fixed = FIXED.iter().find(|&&(listed, _)| listed == mnemonic).map(|&(_, count)| count);
    fixed.or_else(|| ComparisonContact::named(mnemonic).map(|_| 2))
}

/// AND, OR and XOR on numbers end in W.
pub fn function(mnemonic: &str) -> Option<Function> {
    let function = Function::named(mnemonic.strip_suffix('W').unwrap_or(mnemonic))?;
    (function.is_bitwise() == mnemonic.ends_with('W')).then_some(function)
}

fn is_known(mnemonic: &str) -> bool {
    operand_count(mnemonic).is_some()
        || DECLARATIONS.contains(&mnemonic)
        || function(mnemonic).is_some()
        || BlockType::named(mnemonic).is_some()
}

fn is_number(text: &str) -> bool {
    text.chars().all(|letter| letter.is_ascii_digit())
}

/// Those up to END.
pub fn statements(source: &Source) -> (Vec<Statement>, Vec<Problem>) {
    let (mut statements, mut comment) = (Vec::<Statement>::new(), Vec::new());
    for (span, line) in source.lines() {
        let end = ["'", ";", "//"].iter().filter_map(|mark| line.find(mark)).min();
        let (code, remark) = line.split_at(end.unwrap_or(line.len()));
        let mut words = words(code, span.start);
        let remark = remark.trim_start_matches(['\'', ';', '/']).trim();
        if words.is_empty() {
            if !remark.is_empty() {
                comment.push(remark);
            }
        } else if let Some(last) = statements.last_mut().filter(|last| last.goes_on_with(&words)) {
            last.add(words, remark);
        } else {
            if words.len() > 1 && is_number(&words[0].text) {
                words.remove(0);
            }
            let statement = Statement::new(words, std::mem::take(&mut comment).join("\n"), remark);
            if statement.mnemonic == "END" && statement.operands.is_empty() {
                break;
            }
            statements.push(statement);
        }
    }
    let problems = statements.iter_mut().filter_map(Statement::check).collect();
    (statements, problems)
}

#[derive(Logos)]
#[logos(skip r"[\s,]+")]
enum Piece {
    #[regex(r"\([0-9 ]*\)")]
    FunctionCode,
    #[regex(r"[-–—]+", priority = 5)]
    Dash,
    /// CX-Programmer shows terminals like `I: 0.01`.
    #[regex(r"[IQ]: *[0-9][0-9.]*")]
    Terminal,
    #[regex(r":=|=>|:|[^\s,:(=]+")]
    Word,
}

fn words(code: &str, offset: usize) -> Vec<Token> {
    let mut words = Vec::<Token>::new();
    for (piece, at) in Piece::lexer(code).spanned() {
        let text = &code[at.clone()];
        let follows_the_mnemonic = || {
            words.iter().take(3).filter(|word| !is_number(&word.text)).count() == 1
                && words.last().is_some_and(|word| !is_number(&word.text))
        };
        let may_be_a_sign = text == "-" && !code[at.end..].trim().is_empty();
        let is_a_mnemonic =
            || code[at.end..].starts_with('(') && words.iter().all(|word| is_number(&word.text));
        let text = match piece {
            // Function codes differ between models, and a dash stands for no operand.
            Ok(Piece::FunctionCode) if follows_the_mnemonic() => continue,
            Ok(Piece::Dash) if !may_be_a_sign && !is_a_mnemonic() => continue,
            Ok(Piece::Terminal) => text[2..].trim(),
            _ => text,
        };
        let quoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        words.push(Token {
            text: quoted.unwrap_or(text).into(),
            span: Span::new(offset + at.start, offset + at.end),
            is_quoted: quoted.is_some(),
        });
    }
    words
}

impl Statement {
    /// Stands for one that has been refused, so that those after it can still be checked.
    pub const REFUSED: &str = "?";

    fn new(mut words: Vec<Token>, comment: String, note: &str) -> Self {
        let Token { text, mut span, .. } = words.remove(0);
        let edge = match text.chars().next() {
            Some('@') => Sense::Rising,
            Some('%') => Sense::Falling,
            _ => Sense::Plain,
        };
        let mut mnemonic = text[usize::from(edge != Sense::Plain)..].to_uppercase();
        if let Some(second) = words.first().filter(|word| !word.is_quoted)
            && let both = mnemonic.clone() + &second.text.to_uppercase()
            && (both.ends_with("NOT") || both.ends_with("LD"))
            && operand_count(&both).is_some()
        {
            (mnemonic, span) = (both, span.to(words.remove(0).span));
        }
        let mut statement =
            Self { mnemonic, edge, operands: Vec::new(), span, comment, note: String::new() };
        statement.complete_comparison(&mut words);
        statement.add(words, note);
        statement
    }

    /// `AND<=S(317)` comes in four words.
    fn complete_comparison(&mut self, words: &mut Vec<Token>) {
        while ComparisonContact::may_begin(&self.mnemonic)
            && let Some(next) = words.first()
            && (next.text.starts_with(['<', '>', '='])
                || next.span.start == self.span.end
                    && next.text.chars().all(|letter| letter.is_alphabetic() || letter == '$'))
        {
            self.mnemonic += &next.text.to_uppercase();
            self.span = self.span.to(words.remove(0).span);
        }
        let is_code = |word: &Token| word.text.starts_with('(') && word.text.ends_with(')');
        if self.mnemonic.contains(['<', '>', '=']) && words.first().is_some_and(is_code) {
            words.remove(0);
        }
    }

    /// The manuals put further operands on lines of their own, without a step number.
    fn goes_on_with(&self, words: &[Token]) -> bool {
        let first = words[0].text.to_uppercase();
        let is_operand = match words {
            [_] => !is_known(first.trim_start_matches(['@', '%'])),
            [prefix, number] => prefix.is_prefix() && is_number(&number.text) || first == "#",
            _ => false,
        };
        is_operand
            && operand_count(&self.mnemonic)
                .map_or(!is_known(&self.mnemonic) && !hints::is_foreign(&first), |count| {
                    self.operands.len() < count
                })
    }

    fn add(&mut self, words: Vec<Token>, note: &str) {
        let mut words = words.into_iter().peekable();
        while let Some(mut word) = words.next() {
            let is_whole = |next: &Token| match &*word.text {
                "#" => true,
                _ => word.is_prefix() && next.text.starts_with(char::is_numeric),
            };
            if let Some(rest) = words.next_if(is_whole) {
                word =
                    Token { text: word.text + &rest.text, span: word.span.to(rest.span), ..word };
            }
            self.span = self.span.to(word.span);
            self.operands.push(word);
        }
        self.note = [&self.note, note].join(" ").trim().into();
    }

    fn check(&mut self) -> Option<Problem> {
        let problem = match operand_count(&self.mnemonic) {
            Some(count) if count != self.operands.len() => {
                let wanted = ["no operand", "one operand", "two operands"][count];
                let problem = Problem::new(self.span, format!("{} takes {wanted}", self.mnemonic));
                let extra = self.operands.get(count);
                let is_comment = extra.is_some_and(|word| hints::looks_like_a_comment(&word.text));
                if is_comment { problem.help(hints::COMMENTS) } else { problem }
            }
            _ if is_known(&self.mnemonic) => return None,
            _ => Problem {
                span: self.span,
                message: format!("the instruction `{}` is not supported", self.mnemonic),
                help: hints::for_unknown(
                    &self.mnemonic,
                    FIXED.iter().map(|&(mnemonic, _)| mnemonic).chain(DECLARATIONS),
                ),
            },
        };
        self.mnemonic = Self::REFUSED.into();
        Some(problem)
    }
}

/// A name in a form that is read as that name wherever it stands.
pub fn spelling(name: &str) -> String {
    let mut keywords = ["NOT", "LD", "EN", "AT"].iter().chain(&LONG_PREFIXES);
    let is_plain = !keywords.any(|keyword| name.eq_ignore_ascii_case(keyword))
        && name.chars().all(|letter| narrow(letter) == letter);
    if is_plain { name.into() } else { format!("\"{name}\"") }
}
