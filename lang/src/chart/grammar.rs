//! The grammar of `.chart` files. Lines and indentation are free.

use super::{Demand, Item, LoopEnd, Mark, Row, Step, Test, Thing};
use crate::ladder::{Axis, Scan, Type};
use crate::{Problem, Span, Time};

/// The last five would be misread in the ladder.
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
/// The search for waits that never end takes twice as long for each level.
const DEEPEST: usize = 12;
/// The ladder has a contact for each pair of them.
const MOST_CASES: usize = 64;

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// A row and a state, as written.
#[derive(Clone, Copy, Debug)]
pub struct Written<'a> {
    pub row: Name<'a>,
    pub state: Spelling<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Spelling<'a> {
    /// In a test.
    Bare,
    Level(bool),
    Position(Name<'a>),
    Run,
}

pub struct File<'a> {
    pub scans: Vec<(Scan, Span)>,
    pub rows: Vec<Row>,
    pub body: Vec<Item<Written<'a>>>,
}

enum Declaration {
    Scan(Scan, Span),
    Rows(Vec<Row>),
}

enum Clause<'a> {
    Mark(Demand<Written<'a>>, Span),
    Actions(Vec<Written<'a>>),
}

pub fn file(text: &str) -> Result<File<'_>, Problem> {
    let (declarations, body) = chart::file(text).map_err(|error| Problem::syntax(text, &error))?;
    let mut file = File { scans: Vec::new(), rows: Vec::new(), body };
    for declaration in declarations {
        match declaration {
            Declaration::Scan(scan, span) => file.scans.push((scan, span)),
            Declaration::Rows(rows) => file.rows.extend(rows),
        }
    }
    for row in &mut file.rows {
        let line = text[row.span.end..].lines().next().unwrap_or_default();
        row.comment = line.split_once('#').map_or("", |it| it.1).trim().into();
    }
    Ok(file)
}

fn rows(names: Vec<Name>, thing: Thing) -> Declaration {
    let row = |name: Name| Row {
        name: name.text.into(),
        span: name.span,
        comment: String::new(),
        thing: thing.clone(),
    };
    Declaration::Rows(names.into_iter().map(row).collect())
}

fn milliseconds(text: &str) -> Result<i32, &'static str> {
    let Time(nanoseconds) =
        text.to_lowercase().parse().or(Err("a time such as 500ms or 2s before this"))?;
    let whole = i32::try_from(nanoseconds / 1_000_000)
        .ok()
        .filter(|_| nanoseconds.is_multiple_of(1_000_000));
    whole
        .filter(|it| (1..=*Type::Time.range().end()).contains(it))
        .ok_or("whole milliseconds, from 1 ms to 12 days, before this")
}

fn step<'a>(
    label: Option<Name>,
    span: Span,
    event: Option<Test<Written<'a>>>,
    clauses: Vec<Clause<'a>>,
) -> Item<Written<'a>> {
    let mut step = Step {
        label: label.map(|it| it.text.into()),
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
    grammar chart() for str {
        pub rule file() -> (Vec<Declaration>, Vec<Item<Written<'input>>>)
            = declarations:(_ it:declaration() { it })* body:items(0) _ (![_] / expected!("the end of the file")) { (declarations, body) }

        rule declaration() -> Declaration
            = word("SCAN") _ start:position!() text:duration() end:position!()
                {? text.parse().map(|it| Declaration::Scan(it, Span::new(start, end))).or(Err("whole microseconds, up to 10 s, before this")) }
            / word("INPUT") names:names() { rows(names, Thing::Input) }
            / word("TIMER") names:names() _ milliseconds:time() { rows(names, Thing::Timer { milliseconds }) }
            / word("FLAG") names:names() starts_on:start() { rows(names, Thing::Flag { starts_on }) }
            / word("DEVICE") names:names() starts_on:start() { rows(names, Thing::Device { starts_on }) }
            / word("MOTOR") names:names() _ word("RATE") _ rate:rate() _ word("POSITIONS") positions:(position() ++ comma())
                { rows(names, Thing::Motor { rate, positions }) }

        rule start() -> bool = _ word("STARTS") _ on:level() { on } / { false }
        rule level() -> bool = word("ON") { true } / word("OFF") { false }
        rule position() -> (String, i32) = _ name:name() _ steps:number(-32768, 32767, "a position from -32768 to 32767") { (name.text.into(), steps) }
        rule rate() -> u32 = it:number(1, Axis::FASTEST as i32, "steps a second, from 1 to 100000") { it as u32 }

        rule items(depth: usize) -> Vec<Item<Written<'input>>>
            = _ ({? if depth < DEEPEST { Ok(()) } else { Err("less nesting") } }) items:(_ it:item(depth + 1) { it })+ { items }

        rule item(depth: usize) -> Item<Written<'input>>
            = word("FORK") threads:(_ word("THREAD") it:items(depth) { it })+ _ word("JOIN") { Item::Fork(threads) }
            / word("CHOOSE") cases:(_ word("CASE") _ first:step() rest:items(depth)? { [vec![first], rest.unwrap_or_default()].concat() })+ _ word("END")
                {? if cases.len() <= MOST_CASES { Ok(Item::Choice(cases)) } else { Err("at most 64 cases") } }
            / start:position!() word("REPEAT") _ count:number(1, 32767, "a count from 1 to 32767") _ word("TIMES") end:position!() body:items(depth) _ word("END")
                { Item::Loop { body, end: LoopEnd::Times(count), span: Span::new(start, end) } }
            / word("REPEAT") body:items(depth) _ test:test("UNTIL") { Item::Loop { body, span: test.span, end: LoopEnd::Until(test) } }
            / step()

        rule step() -> Item<Written<'input>> = label:quiet! { (it:name() _ ":" _ { it })? } start:position!()
            parts:(event:test("WHEN") rest:(_ it:clause() { it })* { (Some(event), rest) } / rest:(clause() ++ _) { (None, rest) })
            end:position!() { step(label, Span::new(start, end), parts.0, parts.1) }

        rule clause() -> Clause<'input>
            = it:test("IF") { Clause::Mark(Demand::If(it.clone()), it.span) }
            / it:test("WHILE") { Clause::Mark(Demand::While(it.clone()), it.span) }
            / start:position!() word("WITHIN") _ milliseconds:time() end:position!()
                { Clause::Mark(Demand::Within { milliseconds }, Span::new(start, end)) }
            / word("DO") actions:((_ it:action() { it }) ++ comma()) { Clause::Actions(actions) }

        rule action() -> Written<'input> = start:position!() parts:(
            word("RUN") _ row:name() { (row, Spelling::Run) }
            / row:name() _ state:(on:level() { Spelling::Level(on) } / word("TO") _ it:name() { Spelling::Position(it) }) { (row, state) }
        ) end:position!() { Written { row: parts.0, state: parts.1, span: Span::new(start, end) } }

        rule test(keyword: &'static str) -> Test<Written<'input>>
            = start:position!() word(keyword) alternatives:((literal() ++ (_ word("AND"))) ++ (_ word("OR"))) end:position!()
                { Test { span: Span::new(start, end), alternatives } }

        rule literal() -> (Written<'input>, bool) = _ not:quiet! { word("NOT") _ }? row:name() at:(_ word("AT") _ it:name() { it })? {
            let written = Written { row, state: at.map_or(Spelling::Bare, Spelling::Position), span: row.span.to(at.unwrap_or(row).span) };
            (written, not.is_none())
        }

        rule duration() -> &'input str = $(quiet! { ['0'..='9' | '.']+ [' ']* [c if c.is_alphabetic()]+ }) / expected!("a time such as 500ms")
        rule time() -> i32 = text:duration() {? milliseconds(text) }

        rule number(least: i32, most: i32, wanted: &'static str) -> i32
            = quiet! { text:$("-"? ['0'..='9']+) !letter() {? text.parse().ok().filter(|it| (least..=most).contains(it)).ok_or("") } } / expected!(wanted)

        rule names() -> Vec<Name<'input>> = (_ it:name() { it }) ++ comma()
        rule name() -> Name<'input> = quiet! {
            start:position!() !['0'..='9'] text:$(letter()+) end:position!() {?
                if KEYWORDS.iter().any(|it| it.eq_ignore_ascii_case(text)) { Err("") } else { Ok(Name { text, span: Span::new(start, end) }) }
            }
        } / expected!("a name")

        rule word(word: &'static str)
            = quiet! { text:$(letter()+) {? if text.eq_ignore_ascii_case(word) { Ok(()) } else { Err("") } } } / expected!(word)

        rule comma() = quiet! { _ "," }
        rule letter() = [c if c.is_alphanumeric() || c == '_']
        rule _ = quiet! { ([c if c.is_whitespace()] / "#" [^'\n']*)* }
    }
}
