//! Finds the keywords that are not written in capitals.
//!
//! Only capitals tell a keyword from a word of a sentence. So a line counts as written in small letters
//! only if it begins with a keyword in them, where no sentence can begin.

use super::grammar::KEYWORDS;

/// After these comes a sentence, even on the next line.
const BEFORE_A_SENTENCE: [&str; 11] =
    ["IF", "AND", "OR", "NOT", "THEN", "COMMAND", "REMEMBER", "FORGET", "MEANS", "FACT", "("];
const IN_A_HEADING: [&str; 12] = [
    "OF", "SIGNED", "BITS", "MEANS", "SET", "RESET", "MACHINE", "SELF", "FOR", "FACT", "FACTS",
    "WHEN",
];
const IN_A_KEEP: [&str; 8] = ["FIRST", "LEAST", "GREATEST", "FOR", "EACH", "ONE", "TO", "BY"];

/// Every place in the text stays where it is.
pub fn with_keywords_in_capitals(text: &str) -> String {
    let (mut whole, mut awaits_a_sentence) = (text.to_owned(), false);
    let lines = text
        .split_inclusive('\n')
        .scan(0, |end, line| Some((std::mem::replace(end, *end + line.len()), line)));
    for (start, line) in lines {
        let mut words = words(line);
        let is_small = words.first().is_some_and(|(_, first)| {
            !KEYWORDS.contains(&&**first) && KEYWORDS.contains(&&*first.to_ascii_uppercase())
        });
        if is_small && !awaits_a_sentence {
            raise(&mut words);
            for (at, word) in &words {
                whole.replace_range(start + at..start + at + word.len(), word);
            }
        }
        if let Some((_, last)) = words.last() {
            awaits_a_sentence = BEFORE_A_SENTENCE.contains(&&**last) || last == ":";
        }
    }
    whole
}

/// Runs of ASCII letters, whole slots and quotes, and single other letters, each with its place.
fn words(line: &str) -> Vec<(usize, String)> {
    let (mut words, mut rest) = (Vec::new(), line.trim_start());
    while let Some(first) = rest.chars().next() {
        let closed_by = |mark| rest[1..].find(mark).map(|at| at + 2);
        let length = match first {
            '"' => closed_by('"'),
            '<' if !rest[1..].starts_with([' ', '=']) => closed_by('>'),
            _ => Some(
                rest.find(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
                    .unwrap_or(rest.len()),
            )
            .filter(|&length| length > 0),
        };
        let (word, after) = rest.split_at(length.unwrap_or(first.len_utf8()));
        words.push((line.len() - rest.len(), word.to_owned()));
        rest = after.trim_start();
    }
    words
}

fn raise(words: &mut [(usize, String)]) {
    let upper: Vec<_> = words.iter().map(|(_, word)| word.to_ascii_uppercase()).collect();
    let word = |at: usize| upper.get(at).map_or("", String::as_str);
    let (mut is_keep, mut follows_a_keyword) = (false, false);
    let has_heading = ["INPUT", "OUTPUT", "MEMORY", "GROUP", "FACT"].contains(&word(0));
    for (at, (_, written)) in words.iter_mut().enumerate() {
        let opens = |at| word(at) == "(";
        let is_value = |at| opens(at) || word(at).starts_with('<');
        is_keep |= !has_heading && word(at) == "KEEP" && IN_A_KEEP.contains(&word(at + 1));
        let is_keyword = match word(at) {
            _ if at == 0 => true,
            // A signal may be called `set` or `reset`.
            text if has_heading => {
                IN_A_HEADING.contains(&text) && (at > 1 || word(3) == "OF" && word(2) != "MEANS")
            }
            text if is_keep => text == "KEEP" || IN_A_KEEP.contains(&text),
            "AND" | "OR" | "THEN" => true,
            "NOT" | "COMMAND" | "REMEMBER" | "FORGET" => follows_a_keyword,
            "COUNT" => word(at + 1) == "OF" && opens(at + 2),
            "OF" => {
                word(at - 1) == "COUNT" && opens(at + 1)
                    || word(at - 1) == "SUM" && upper[at..].contains(&"OVER".into())
            }
            "SUM" => word(at + 1) == "OF" && upper[at..].contains(&"OVER".into()),
            "LEAST" | "GREATEST" => is_value(at + 1) && upper[at..].contains(&"OVER".into()),
            "OVER" => opens(at + 1),
            _ => false,
        };
        if is_keyword {
            written.make_ascii_uppercase();
        }
        if has_heading && is_keyword && ["MEANS", "FACT", "FACTS"].contains(&word(at)) {
            return;
        }
        follows_a_keyword =
            opens(at) || is_keyword && ["IF", "AND", "OR", "NOT", "THEN"].contains(&word(at));
    }
}
