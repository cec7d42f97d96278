//! The words of a chart, as written.

use crate::Span;

/// A word, a number or a time, as written.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// A row and a state, as written.
#[derive(Clone, Copy, Debug)]
pub struct Written<'a> {
    pub row: Lexeme<'a>,
    pub state: Spelling<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Spelling<'a> {
    /// In a test.
    Bare,
    Level(bool),
    Position(Lexeme<'a>),
    Run,
}
