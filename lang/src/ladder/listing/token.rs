//! A word of a listing.

use super::address::LONG_PREFIXES;
use crate::Span;

#[derive(Clone, Debug)]
pub struct Token {
    pub text: String,
    pub span: Span,
    /// It stood between `"`, so it is no keyword.
    pub is_quoted: bool,
}

impl Token {
    pub fn is(&self, keyword: &str) -> bool {
        !self.is_quoted && self.text.eq_ignore_ascii_case(keyword)
    }

    pub fn is_prefix(&self) -> bool {
        self.is("&") || LONG_PREFIXES.iter().any(|prefix| self.is(prefix))
    }
}
