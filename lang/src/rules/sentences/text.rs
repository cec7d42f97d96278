//! Readies the text of a `.rules` file for its grammar.

use super::capitals::with_keywords_in_capitals;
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
                .is_some_and(|it| it.starts_with([' ', '\t', '\n', '(', '<']))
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

pub fn without_comments(text: &str) -> String {
    text.split_inclusive('\n').map(blank_comment).collect()
}

/// A `#` starts a comment at the start of a line or between spaces, so `pump #2` is a sentence.
fn blank_comment(line: &str) -> String {
    let comment = line.match_indices('#').map(|(at, _)| at).find(|&at| {
        let (before, after) = (&line[..at], &line[at + 1..]);
        let stands_alone = before.ends_with(char::is_whitespace)
            && after.chars().next().is_none_or(char::is_whitespace);
        before.trim().is_empty() || stands_alone && before.matches('"').count() % 2 == 0
    });
    let (kept, rest) = line.split_at(comment.unwrap_or(line.len()));
    kept.chars().chain(rest.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' })).collect()
}
