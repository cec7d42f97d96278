//! Finds the comments of a `.rules` file, and those that may not be meant as comments.

use std::collections::BTreeSet;

use crate::rules::{Controller, Rule};
use crate::{Problem, Span};

/// After a number or a letter, these show that a sentence goes on.
const GOING_ON: [&str; 9] = ["is", "are", "has", "have", "was", "were", "AND", "OR", "THEN"];

/// The text with spaces for its comments.
pub fn without_comments(text: &str) -> String {
    let letters = text.split_inclusive('\n').flat_map(|line| {
        let (kept, rest) = line.split_at(start_of_comment(line).unwrap_or(line.len()));
        kept.chars().chain(rest.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }))
    });
    letters.collect()
}

/// A `#` starts a comment at the start of a line or between spaces, so `pump #2` is a sentence.
fn start_of_comment(line: &str) -> Option<usize> {
    line.match_indices('#').map(|(at, _)| at).find(|&at| {
        let (before, after) = (&line[..at], &line[at + 1..]);
        let stands_alone = before.ends_with(char::is_whitespace)
            && after.chars().next().is_none_or(char::is_whitespace);
        before.trim().is_empty() || stands_alone && before.matches('"').count() % 2 == 0
    })
}

pub fn warnings(
    Controller { program, inputs, outputs, memories, .. }: &Controller,
) -> Vec<Problem> {
    let in_rules = program.rules.iter().flat_map(|rule| Rule::atoms(rule).chain([&rule.head]));
    let in_inputs = inputs.iter().filter_map(|input| input.fact.as_ref());
    let atoms = in_rules.chain(in_inputs).chain(outputs.iter().map(|output| &output.command));
    let spans = atoms.map(|atom| atom.span).chain(memories.iter().map(|memory| memory.span));
    let sentence_ends: BTreeSet<_> = spans.map(|span| span.end).collect();

    let warnings = program.source.lines().filter_map(|(span, line)| {
        let (before, comment) = line.split_at(start_of_comment(line)?);
        let kept = before.trim_end().len();
        let is_close = before.len() - kept == 1;
        (sentence_ends.contains(&(span.start + kept)) && goes_on(&comment[1..], is_close)).then(|| {
            let span = Span::new(span.start + before.len(), span.end);
            Problem::new(span, "this comment seems to cut a sentence, which ends before the `#`").help(
                "leave out the space after the `#`, as in `door #1`; or give the comment a line of its own",
            )
        })
    });
    warnings.collect()
}

/// Whether the comment begins like the number or the letter of a thing. `is_close` says that a single
/// space is before it, as between words.
fn goes_on(comment: &str, is_close: bool) -> bool {
    let mut words = comment.split_whitespace();
    let Some(first) = words.next() else { return false };
    let is_number = first.starts_with(|letter: char| letter.is_ascii_digit() || letter == '<');
    let is_label = first.len() <= 4
        && first.chars().all(|letter| letter.is_ascii_uppercase() || letter.is_ascii_digit());
    let reads_on = words.next().is_none_or(|second| GOING_ON.contains(&second));
    first.starts_with('<')
        || is_number && is_close
        || (is_number || is_label) && reads_on && (is_close || comment.trim() != first)
}
