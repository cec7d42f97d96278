//! The limits of a chart. The grammar reads on past them, so that each is refused by its own name.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use super::syntax::Lexeme;
use crate::ladder::{Scan, TimeLiteral, Type};
use crate::{Problem, Span, Time};

/// The search for waits that never end takes twice as long for each level.
const DEEPEST: usize = 11;
/// The ladder has a contact for each pair of them.
const MOST_CASES: usize = 64;

/// Notes what is refused. The value that it then gives only lets the grammar go on.
#[derive(Default)]
pub struct Limits(RefCell<Vec<Problem>>);

impl Limits {
    pub fn into_problems(self) -> Vec<Problem> {
        self.0.into_inner()
    }

    fn refuse(&self, span: Span, message: String, help: &str) {
        self.0.borrow_mut().push(Problem::new(span, message).help(help));
    }

    /// Whether the grammar may descend into the block that begins with `keyword`.
    pub fn admit_block(&self, keyword: Span, depth: usize) -> bool {
        if depth > DEEPEST {
            self.refuse(
                keyword,
                format!("FORK, CHOOSE and REPEAT nest at most {DEEPEST} deep"),
                "use less nesting: move the inner part to a thread of its own, which a flag starts",
            );
        }
        depth <= DEEPEST
    }

    pub fn count_cases(&self, mut keywords: impl Iterator<Item = Span>) {
        if let Some(keyword) = keywords.nth(MOST_CASES) {
            self.refuse(
                keyword,
                format!("a CHOOSE has at most {MOST_CASES} cases"),
                "group the cases, and choose again within each group",
            );
        }
    }

    /// `what` is such as "a count".
    pub fn number(&self, written: Lexeme, range: RangeInclusive<i32>, what: &str) -> i32 {
        written.text.parse().ok().filter(|number| range.contains(number)).unwrap_or_else(|| {
            let help = format!("write {what} from {} to {}", range.start(), range.end());
            self.refuse(written.span, format!("{} is out of range", written.text), &help);
            *range.start()
        })
    }

    pub fn time(&self, Lexeme { text, span }: Lexeme) -> TimeLiteral {
        let longest = *Type::Time.range().end() as u64;
        let cause = match text.to_lowercase().parse() {
            Err(_) => "is not a time in whole nanoseconds",
            Ok(Time(time)) if time == 0 || time > longest => "is out of range",
            Ok(Time(time)) => return TimeLiteral { nanoseconds: time as i64, span },
        };
        let help = "write a time from 1 ns to 12 days, such as 500ms or 2s";
        self.refuse(span, format!("`{text}` {cause}"), help);
        TimeLiteral { nanoseconds: 1, span }
    }

    pub fn scan(&self, Lexeme { text, span }: Lexeme) -> Scan {
        if let Ok(scan @ Scan::Every(_)) = text.parse() {
            return scan;
        }
        let help = "write whole nanoseconds up to 10 s, such as 5ms";
        self.refuse(span, format!("`{text}` cannot be the scan period of a chart"), help);
        Scan::DEFAULT
    }
}
