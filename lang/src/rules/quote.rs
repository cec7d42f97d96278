//! Quotes a rule for a picture or a report.

use super::{datalog, sentences};
use crate::{Source, Span};

/// On one line, and without its comments.
pub fn rule_text(source: &Source, span: Span) -> String {
    let bare = match &*Source::extension(&source.name) {
        "dl" => datalog::without_comments(source.excerpt(span)),
        _ => sentences::without_comments(source.excerpt(span)),
    };
    bare.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn quoted(name: &str, text: &str) -> String {
        rule_text(&Source::new(name, text), Span::new(0, text.len()))
    }

    #[test]
    fn comments_are_left_out_and_their_marks_in_symbols_stay() {
        let clause = "a(x) :- // why\n  b(x, \"//\"), /* not\n this */ c(x).";
        assert_eq!(quoted("p.dl", clause), "a(x) :- b(x, \"//\"), c(x).");
        let rule = "IF pump #2 runs # why\n# not this\nTHEN COMMAND stop";
        assert_eq!(quoted("p.rules", rule), "IF pump #2 runs THEN COMMAND stop");
    }
}
