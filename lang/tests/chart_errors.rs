//! Every refusal of a chart names its cause and line.

use rulefab_lang::{Source, chart};

const BOXES: &str =
    "INPUT a, b DEVICE x, y FLAG f, g TIMER t 1s MOTOR m RATE 100 POSITIONS home 0, far 9";

/// The boxes are on line 1, and `|` begins each further line.
fn parse(steps: &str) -> Result<chart::Chart, String> {
    chart::parse(Source::new("p.chart", format!("{BOXES}|{steps}").replace('|', "\n")))
        .map_err(|it| it.to_string())
}

#[track_caller]
fn refuses(steps: &str, lines: &[usize], cause: &str) {
    let error = parse(steps).expect_err(steps);
    let found =
        error.split("p.chart:").skip(1).map(|it| it.split(':').next().unwrap().parse().unwrap());
    assert!(error.contains(cause) && Vec::<usize>::from_iter(found) == lines, "{error}");
}

#[test]
fn wrong_words() {
    for (steps, cause) in [
        ("WHEN aa", "did you mean `a`?"),
        ("WHEN a DO b ON", "`b` is an input"),
        ("WHEN a DO t ON", "started like `RUN t`"),
        ("WHEN a DO m ON", "ordered like `m TO position`"),
        ("WHEN m", "tested like `m AT position`"),
        ("WHEN x AT far", "`x` is no motor"),
        ("DO m TO fur", "did you mean `far`?"),
        ("DO RUN x", "ordered ON or OFF"),
        ("DO x ON WITHIN 1s", "has no WHEN"),
        ("WHEN a WITHIN 0s", "from 1 ms to 12 days"),
        ("WHEN a DO x", "ON"),
        ("FORK THREAD WHEN a", "JOIN"),
        ("REPEAT 0 TIMES WHEN a END", "a count from 1"),
        ("INPUT Reset WHEN a", "`Reset` is already taken"),
        ("FLAG m_at_far WHEN a", "already taken"),
        ("MOTOR n RATE 0 POSITIONS p 0 WHEN a", "steps a second"),
        ("SCAN 1ms SCAN 2ms WHEN a", "given twice"),
    ] {
        refuses(steps, &[2], cause);
    }
    refuses(&"REPEAT ".repeat(10_000), &[2], "less nesting");
}

#[test]
fn one_device_cannot_be_ordered_two_ways_at_once() {
    refuses("WHEN a|DO x ON|DO x OFF", &[4], "orders `x` two ways at once");
    refuses("WHEN a DO m TO far, m TO home", &[2], "orders `m` two ways at once");
    refuses(
        "FORK|THREAD WHEN a DO x ON|THREAD REPEAT WHEN b|DO x OFF UNTIL a|JOIN",
        &[5],
        "two ways at once, with the thread at line 3",
    );
    parse("FORK THREAD WHEN a DO x ON, f ON THREAD WHEN f DO x ON, f OFF JOIN DO x OFF").unwrap();
    parse("CHOOSE CASE WHEN a DO x ON CASE WHEN b DO x OFF END").unwrap();
}

#[test]
fn nothing_waits_for_what_cannot_happen() {
    for (steps, lines) in [
        ("WHEN a|WHEN b AND NOT b", &[3][..]),
        ("WHEN a|WHEN f|DO f ON", &[3]),
        ("WHEN a DO f ON|WHEN b DO f OFF|WHEN f", &[4]),
        ("WHEN t|DO RUN t", &[2]),
        ("WHEN a DO m TO far|WHEN m AT home", &[3]),
        ("DO m TO far|WHEN m AT far AND m AT home", &[3]),
        ("WHEN a|IF x", &[3]),
        ("WHEN a|WHILE NOT a", &[3]),
        ("REPEAT WHEN a|UNTIL g", &[3]),
        ("CHOOSE CASE WHEN a|CASE WHEN y|END", &[3]),
        ("FORK|THREAD WHEN f DO g ON|THREAD WHEN g DO f ON|JOIN", &[3, 4]),
        ("FORK THREAD DO f ON|WHEN a DO f OFF THREAD WHEN b JOIN|WHEN f", &[4]),
    ] {
        refuses(steps, lines, "this cannot happen here");
    }
    refuses("WHEN NOT f|DO f ON", &[2], "in machine cycle 2");
    parse("FORK THREAD WHEN f DO g ON THREAD DO f ON WHEN g JOIN").unwrap();
    parse("CHOOSE CASE WHEN f DO f OFF CASE DO f ON END").unwrap();
    parse("REPEAT CHOOSE CASE WHEN f DO g ON CASE DO f ON END UNTIL g").unwrap();
}
