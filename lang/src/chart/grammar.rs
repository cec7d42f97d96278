//! The grammar of `.chart` files. Lines and indentation are free.

use super::declarations::{Declaration, Property, Setting};
use super::limits::Limits;
use super::syntax::{Lexeme, Spelling, Written};
use super::{Demand, Item, LoopEnd, Mark, RowKind, Step, Test};
use crate::ladder::{Axis, TimeLiteral};
use crate::{Problem, Span};

/// The words that cannot be names. The last five would be misread in the ladder. SAFE and LATCHES
/// are known by their place, so they can.
const KEYWORDS: [&str; 36] = [
    "SCAN",
    "INPUT",
    "TIMER",
    "FLAG",
    "DEVICE",
    "MOTOR",
    "STARTS",
    "RATE",
    "POSITIONS",
    "WHEN",
    "IF",
    "WHILE",
    "WITHIN",
    "DO",
    "ON",
    "OFF",
    "TO",
    "AT",
    "AND",
    "OR",
    "NOT",
    "FORK",
    "THREAD",
    "JOIN",
    "CHOOSE",
    "CASE",
    "REPEAT",
    "TIMES",
    "UNTIL",
    "END",
    "RUN",
    "XOR",
    "LD",
    "EN",
    "TRUE",
    "FALSE",
];
const A_NAME: &str = "a name";

pub struct File<'a> {
    pub declarations: Vec<Declaration<'a>>,
    pub body: Vec<Item<Written<'a>>>,
}

struct Case<'a> {
    keyword: Span,
    items: Vec<Item<Written<'a>>>,
}

enum Clause<'a> {
    Mark(Demand<Written<'a>>, Span),
    Actions(Vec<Written<'a>>),
}

pub fn file(text: &str) -> Result<File<'_>, Vec<Problem>> {
    let limits = Limits::default();
    let parsed = chart::file(text, &limits);
    let problems = limits.into_problems();
    if !problems.is_empty() {
        return Err(problems);
    }
    parsed.map_err(|error| {
        let problem = Problem::syntax(text, &error);
        let mut words = text[problem.span.start..].split(|letter| !is_letter(letter));
        let word = words.next().unwrap_or_default();
        if is_keyword(word) && error.expected.tokens().eq([A_NAME]) {
            let span = Span::new(problem.span.start, problem.span.start + word.len());
            let message = format!("a name must stand here, and `{word}` is a keyword");
            return vec![Problem::new(span, message).help("add the name, or choose another")];
        }
        vec![problem]
    })
}

fn is_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn is_keyword(word: &str) -> bool {
    KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

fn step<'a>(
    label: Option<Lexeme>,
    span: Span,
    event: Option<Test<Written<'a>>>,
    clauses: Vec<Clause<'a>>,
) -> Item<Written<'a>> {
    let mut step = Step {
        label: label.map(|label| label.text.into()),
        span,
        event,
        marks: Vec::new(),
        actions: Vec::new(),
    };
    for clause in clauses {
        match clause {
            Clause::Mark(demand, span) => step.marks.push(Mark { number: 0, span, demand }),
            Clause::Actions(actions) => step.actions.extend(actions),
        }
    }
    Item::Step(step)
}

peg::parser! {
    grammar chart(limits: &Limits) for str {
        pub rule file() -> File<'input>
            = declarations:(_ declaration:declaration() { declaration })* body:items(0) _ (![_] / expected!("the end of the file"))
                { File { declarations, body } }

        rule declaration() -> Declaration<'input>
            = word("SCAN") _ period:(duration() / quiet! { keyword("free") }) { Declaration::Scan(limits.scan(period), period.span) }
            / rows:rows() properties:(_ property:property() { property })* { let (names, thing) = rows; Declaration::Rows { names, thing, properties } }

        rule rows() -> (Vec<Lexeme<'input>>, RowKind)
            = word("INPUT") names:names() { (names, RowKind::Input) }
            / word("TIMER") names:names() _ time:time() { (names, RowKind::Timer { time }) }
            / word("FLAG") names:names() { (names, RowKind::Relay { starts_on: false }) }
            / word("DEVICE") names:names() { (names, RowKind::Device { starts_on: false }) }
            / word("MOTOR") names:names() _ word("RATE") _ rate:rate() _ word("POSITIONS") positions:(position() ++ comma())
                { (names, RowKind::Motor { rate, positions }) }

        rule property() -> Property<'input>
            = keyword:keyword("STARTS") _ on:level() { Property { keyword, setting: Setting::Starts(on) } }
            / keyword:keyword("SAFE") _ on:level() { Property { keyword, setting: Setting::Safe(on) } }
            / keyword:&keyword("LATCHES") test:test("LATCHES") { Property { keyword, setting: Setting::Latches(test) } }

        rule level() -> bool = word("ON") { true } / word("OFF") { false }
        rule position() -> (String, i32) = _ name:name() _ pulses:number() { (name.text.into(), limits.number(pulses, i16::MIN.into()..=i16::MAX.into(), "a position")) }
        rule rate() -> u32 = rate:number() { limits.number(rate, 1..=Axis::FASTEST as i32, "steps a second,") as u32 }

        rule items(depth: usize) -> Vec<Item<Written<'input>>> = (_ item:item(depth + 1) { item })+

        rule opens(opener: &'static str, depth: usize)
            = keyword:keyword(opener) {? limits.admit_block(keyword.span, depth).then_some(()).ok_or("less nesting") }

        // Nothing is within it, so it is no level of nesting.
        rule flat_choice() = quiet! { word("CHOOSE") (_ word("CASE") _ step())+ _ word("END") }

        rule case(depth: usize) -> Case<'input> = _ keyword:keyword("CASE") _ first:step() rest:items(depth)?
            { Case { keyword: keyword.span, items: [vec![first], rest.unwrap_or_default()].concat() } }

        rule item(depth: usize) -> Item<Written<'input>>
            = opens("FORK", depth) threads:(_ word("THREAD") thread:items(depth) { thread })+ _ word("JOIN") { Item::Fork(threads) }
            / (&flat_choice() word("CHOOSE") / opens("CHOOSE", depth)) cases:case(depth)+ _ word("END") {
                limits.count_cases(cases.iter().map(|case| case.keyword));
                Item::Choice(cases.into_iter().map(|case| case.items).collect())
            }
            / start:position!() opens("REPEAT", depth) _ count:number() _ word("TIMES") end:position!() body:items(depth) _ word("END") {
                let count = limits.number(count, 1..=i16::MAX.into(), "a count");
                Item::Loop { body, end: LoopEnd::Times(count), span: Span::new(start, end) }
            }
            / opens("REPEAT", depth) body:items(depth) _ test:test("UNTIL") { Item::Loop { body, span: test.span, end: LoopEnd::Until(test) } }
            / step()

        rule step() -> Item<Written<'input>> = label:quiet! { (name:name() _ ":" _ { name })? } start:position!()
            parts:(event:test("WHEN") rest:(_ clause:clause() { clause })* { (Some(event), rest) } / rest:(clause() ++ _) { (None, rest) })
            end:position!() { let (event, clauses) = parts; step(label, Span::new(start, end), event, clauses) }

        rule clause() -> Clause<'input>
            = test:test("IF") { Clause::Mark(Demand::If(test.clone()), test.span) }
            / test:test("WHILE") { Clause::Mark(Demand::While(test.clone()), test.span) }
            / start:position!() word("WITHIN") _ time:time() end:position!()
                { Clause::Mark(Demand::Within { time }, Span::new(start, end)) }
            / word("DO") actions:((_ action:action() { action }) ++ comma()) { Clause::Actions(actions) }

        rule action() -> Written<'input> = start:position!() parts:(
            word("RUN") _ row:name() { (row, Spelling::Run) }
            / row:name() _ state:(on:level() { Spelling::Level(on) } / word("TO") _ position:name() { Spelling::Position(position) }) { (row, state) }
        ) end:position!() { let (row, state) = parts; Written { row, state, span: Span::new(start, end) } }

        rule test(keyword: &'static str) -> Test<Written<'input>>
            = start:position!() word(keyword) alternatives:((literal() ++ (_ word("AND"))) ++ (_ word("OR"))) end:position!()
                { Test { span: Span::new(start, end), alternatives } }

        rule literal() -> (Written<'input>, bool) = _ not:quiet! { word("NOT") _ }? row:name() at:(_ word("AT") _ position:name() { position })? {
            let written = Written { row, state: at.map_or(Spelling::Bare, Spelling::Position), span: row.span.to(at.unwrap_or(row).span) };
            (written, not.is_none())
        }

        rule spanned(inner: rule<()>) -> Lexeme<'input> = start:position!() text:$(inner()) end:position!() { Lexeme { text, span: Span::new(start, end) } }

        rule duration() -> Lexeme<'input> = quiet! { spanned(<['0'..='9' | '.']+ [' ']* [c if c.is_alphabetic()]+ {}>) } / expected!("a time such as 500ms")
        rule time() -> TimeLiteral = written:duration() { limits.time(written) }
        rule number() -> Lexeme<'input> = quiet! { spanned(<"-"? ['0'..='9']+ !letter()>) } / expected!("a whole number")

        rule names() -> Vec<Lexeme<'input>> = (_ name:name() { name }) ++ comma()
        rule name() -> Lexeme<'input>
            = quiet! { !['0'..='9'] name:spanned(<letter()+ {}>) {? if is_keyword(name.text) { Err("") } else { Ok(name) } } } / expected!(A_NAME)

        rule keyword(keyword: &'static str) -> Lexeme<'input> = spanned(<word(keyword) {}>)
        rule word(word: &'static str)
            = quiet! { text:$(letter()+) {? if text.eq_ignore_ascii_case(word) { Ok(()) } else { Err("") } } } / expected!(word)

        rule comma() = quiet! { _ "," }
        rule letter() = [c if is_letter(c)]
        rule _ = quiet! { ([c if c.is_whitespace()] / "#" [^'\n']*)* }
    }
}
