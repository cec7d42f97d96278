//! Every refusal of a chart names its cause and line.

use rulefab_lang::{Source, chart};

const ROWS: &str =
    "INPUT a, b DEVICE x, y FLAG f, g TIMER t 1s MOTOR m RATE 100 POSITIONS home 0, far 9";

/// The rows are on line 1, and `|` begins each further line.
fn parse(steps: &str) -> Result<chart::Chart, String> {
    chart::parse(Source::new("p.chart", format!("{ROWS}|{steps}").replace('|', "\n")))
        .map_err(|error| error.to_string())
}

#[track_caller]
fn refuses(steps: &str, lines: &[usize], cause: &str) {
    let error = parse(steps).expect_err(steps);
    let found = error
        .split("p.chart:")
        .skip(1)
        .map(|place| place.split(':').next().unwrap().parse().unwrap());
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
        ("WHEN a DO x", "ON"),
        ("FORK THREAD WHEN a", "JOIN"),
        ("INPUT Reset WHEN a", "`Reset` is already taken"),
        ("FLAG m_at_far WHEN a", "already taken"),
        ("INPUT run, c WHEN a", "`run` is a keyword"),
        ("DEVICE z SAFE WHEN a", "OFF or ON"),
        ("DEVICE z SAFE ON SAFE OFF WHEN a", "SAFE is given twice"),
        ("TIMER u 1s SAFE OFF WHEN a", "only a DEVICE or a FLAG takes SAFE"),
        ("INPUT c LATCHES a WHEN a", "like `FLAG asked LATCHES button`"),
        ("FLAG h LATCHES aa WHEN a", "did you mean `a`?"),
        ("SCAN 1ms SCAN 2ms WHEN a", "given twice"),
    ] {
        refuses(steps, &[2], cause);
    }
}

#[test]
fn a_limit_is_named_at_its_place_and_is_no_syntax_error() {
    let nested = |depth| format!("{}WHEN a{}", "REPEAT|".repeat(depth), " UNTIL b".repeat(depth));
    let choice = |cases| format!("CHOOSE{}|END", "|CASE WHEN a".repeat(cases));
    parse(&nested(11)).unwrap();
    parse(&nested(11).replace("WHEN a", &choice(2))).unwrap();
    parse(&choice(64)).unwrap();
    for (steps, line, cause) in [
        (&*nested(12), 13, "nest at most 11 deep"),
        (&"FORK THREAD|".repeat(10_000), 13, "nest at most 11 deep"),
        (&"CHOOSE CASE WHEN a|".repeat(13), 13, "nest at most 11 deep"),
        (&choice(70), 67, "at most 64 cases"),
        ("WHEN a WITHIN 0s|WHEN b", 2, "from 1 ns to 12 days"),
        ("TIMER u 2000000s|WHEN a", 2, "`2000000s` is out of range"),
        ("TIMER u 1.5ns|WHEN a", 2, "whole nanoseconds"),
        ("REPEAT 0 TIMES|WHEN a END", 2, "a count from 1 to 32767"),
        ("REPEAT 99999999999 TIMES|WHEN a END", 2, "a count from 1 to 32767"),
        ("MOTOR n RATE 0 POSITIONS p 0|WHEN a", 2, "steps a second, from 1 to 100000"),
        ("MOTOR n RATE 1 POSITIONS p 32768|WHEN a", 2, "a position from -32768 to 32767"),
        ("SCAN 11s|WHEN a", 2, "up to 10 s"),
        ("SCAN free|WHEN a", 2, "`free` cannot be the scan period"),
    ] {
        refuses(steps, &[line], cause);
        assert!(!parse(steps).unwrap_err().contains("syntax error"), "{cause}");
    }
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
        ("FLAG h LATCHES a AND NOT a|WHEN a", &[2]),
        ("FLAG h LATCHES g|WHEN a", &[2]),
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
    parse("FLAG h LATCHES a WHEN h DO h OFF WHEN h").unwrap();
    parse("CHOOSE CASE WHEN f DO f OFF CASE DO f ON END").unwrap();
    parse("REPEAT CHOOSE CASE WHEN f DO g ON CASE DO f ON END UNTIL g").unwrap();
}
