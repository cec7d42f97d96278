//! Readies the text of a `.rules` file for its grammar.

use super::capitals::with_keywords_in_capitals;
use super::comments::without_comments;
use crate::rules::limits::{self, Mark};
use crate::{Problem, Span};

/// The text with spaces for its comments, so that every place in it stays where it is.
pub fn prepare(text: &str) -> Result<String, Problem> {
    let bare = with_keywords_in_capitals(&without_comments(text));
    let stands_first = |at: usize| bare[..at].trim_end_matches([' ', '\t']).ends_with('\n');
    let marks = bare.char_indices().filter_map(|(at, letter)| {
        let starts = |word| bare[at..].starts_with(word);
        let is_word = |word| {
            bare[at..]
                .strip_prefix(word)
                .is_some_and(|rest| rest.starts_with([' ', '\t', '\n', '(', '<']))
        };
        let mark = match letter {
            '(' => Mark::Open,
            ')' => Mark::Close,
            '+' | '-' | '*' => Mark::Operator,
            _ if ["NOT", "SUM", "LEAST", "GREATEST"].into_iter().any(starts) => Mark::Operator,
            _ if ["IF", "FACT", "INPUT", "OUTPUT"].into_iter().any(is_word) && stands_first(at) => {
                Mark::NewRule
            }
            _ => return None,
        };
        Some((mark, Span::new(at, at + 1)))
    });
    // A bracket in a symbol closes nothing, so the count of those that open is bounded too.
    limits::check(marks.flat_map(|(mark, span)| {
        let also = matches!(mark, Mark::Open).then_some((Mark::Operator, span));
        [(mark, span)].into_iter().chain(also)
    }))?;
    Ok(bare)
}
