//! Ladders for tests: runs them every way there is, and writes PLCopen XML from a shorthand.

use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_export::{Format, convert};
use rulefab_lang::chart::{self, Chart};
use rulefab_lang::ladder::{Ladder, Scan};
use rulefab_lang::project::{Backend, Driver, Project, Reach};
use rulefab_lang::trace::{Moment, Trace};
use rulefab_lang::{Source, Time};
use rulefab_model::ladder::Timing;
use rulefab_model::project::{History, run_ideally};
use rulefab_sim::Scenario;
use rulefab_sim::project::simulate;
use rulefab_sim::{CLOCK_MHZ, Pace, Setup};

#[track_caller]
pub fn parse(text: &str) -> Ladder {
    if text.starts_with('#') {
        return parse_chart(text).ladder();
    }
    let name = if text.starts_with('<') { "test.xml" } else { "test.lad" };
    Ladder::parse(Source::new(name, text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A chart begins with `#`, and XML with `<`.
#[track_caller]
pub fn lone(text: &str) -> Project {
    Project::lone(if text.starts_with('#') { parse_chart(text).into() } else { parse(text).into() })
}

#[track_caller]
fn parse_chart(text: &str) -> Chart {
    chart::parse(Source::new("test.chart", text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn period(project: &Project) -> Time {
    let Scan::Every(period) = project.scan else { panic!("it is free-running") };
    period
}

pub fn model(project: &Project, inputs: &Trace) -> History {
    let timing = Timing { period: period(project), duration: Time(10) };
    run_ideally(project, Some(timing), Scenario::new(inputs, None)).history
}

/// Requires that so many cores do what the model says in every scan.
#[track_caller]
pub fn hardware(project: &Project, inputs: &Trace, cores: usize, setup: &Setup) -> History {
    in_lock_step(
        project.clone(),
        inputs,
        &Options { cores: Some(cores), ..Options::default() },
        setup,
    )
}

/// The same of logic.
#[track_caller]
pub fn in_logic(project: &Project, inputs: &Trace, setup: &Setup) -> History {
    let mut project = project.clone();
    project.set_backend(Backend::Logic);
    in_lock_step(project, inputs, &Options::default(), setup)
}

/// Logic keeps only what reaches an output, so this makes an output of every coil.
pub fn with_every_coil_shown(project: &Project) -> Project {
    let mut project = project.clone();
    for signal in &mut project.signals {
        if let Driver::Coil { reach, .. } = &mut signal.driver {
            *reach = Reach::Pin;
        }
    }
    project
}

#[track_caller]
fn in_lock_step(mut project: Project, inputs: &Trace, options: &Options, setup: &Setup) -> History {
    project.follow(inputs);
    let compiled = compile_project(&project, options, CLOCK_MHZ).unwrap();
    let run =
        simulate(&project, &compiled, Scenario::new(inputs, None), Pace::SkipWaits, setup).unwrap();
    let differences = (&run.mismatch, &run.history.disagreement);
    assert_eq!(
        differences,
        (&None, &None),
        "on {:?} cores:\n{}",
        options.cores,
        project.source.text
    );
    run.history
}

/// The ladder as XML, as a listing, and as each made from the other.
pub fn conversions(text: &str) -> [String; 4] {
    let [xml, listed] = [Format::Xml, Format::Listing].map(|format| converted(text, format));
    [converted(&xml, Format::Listing), converted(&listed, Format::Xml), xml, listed]
}

#[track_caller]
pub fn converted(text: &str, format: Format) -> String {
    convert(&parse(text), format).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The same inputs for another project, which has them under the same names.
pub fn renumbered(inputs: &Trace, project: &Project) -> Trace {
    let lines = project.input_signals();
    let values = |row: &Moment| {
        let column = |name| inputs.signals.iter().position(|signal| signal == name);
        lines
            .iter()
            .map(|line| column(&line.name).map_or(line.initial, |at| row.values[at]))
            .collect()
    };
    Trace {
        signals: lines.iter().map(|line| line.name.clone()).collect(),
        rows: inputs
            .rows
            .iter()
            .map(|row| Moment { time: row.time, values: values(row) })
            .collect(),
    }
}

/// The value of a signal in each of so many scans.
#[track_caller]
pub fn wave(outputs: &Trace, name: &str, period: Time, scans: usize) -> Vec<i32> {
    let column = outputs.signals.iter().position(|signal| signal == name);
    let column = column.unwrap_or_else(|| panic!("{name} is not among {:?}", outputs.signals));
    let row = |scan| outputs.rows.iter().rfind(|row| row.time.0 <= scan * period.0).unwrap();
    (0..scans as u64).map(|scan| row(scan).values[column]).collect()
}

/// Lines such as `start 0110` or `count 0 5 -1`: a value for each scan.
fn waves(text: &str) -> Vec<(&str, Vec<i32>)> {
    let lines = text.lines().filter_map(|line| line.trim().split_once(' '));
    let values = |values: &str| match values.trim() {
        numbers if numbers.contains(' ') => {
            numbers.split_whitespace().map(|number| number.parse().unwrap()).collect()
        }
        levels => levels.bytes().map(|digit| i32::from(digit - b'0')).collect(),
    };
    lines.map(|(name, rest)| (name, values(rest))).collect()
}

pub fn inputs(project: &Project, text: &str) -> Trace {
    let given = waves(text);
    let rows = (0..given[0].1.len()).map(|scan| Moment {
        time: Time(scan as u64 * period(project).0),
        values: given.iter().map(|(_, levels)| levels[scan]).collect(),
    });
    let trace = Trace {
        signals: given.iter().map(|&(name, _)| name.into()).collect(),
        rows: rows.collect(),
    };
    let own = renumbered(&trace, project);
    assert!(
        trace.signals.iter().all(|it| it == "none" || own.signals.contains(it)),
        "{:?}",
        own.signals
    );
    own
}

/// Requires these waves of one core, of two, of logic, and of every conversion. An input
/// called `none` only counts the scans.
#[track_caller]
pub fn gives(text: &str, given: &str, expected: &str) {
    let project = lone(text);
    let simulated =
        [1, 2].map(|cores| hardware(&project, &inputs(&project, given), cores, &Setup::default()));
    let logic =
        in_logic(&with_every_coil_shown(&project), &inputs(&project, given), &Setup::default());
    let converted = conversions(text)
        .map(|listing| lone(&listing))
        .map(|converted| model(&converted, &inputs(&converted, given)));
    for (way, history) in simulated.iter().chain([&logic]).chain(&converted).enumerate() {
        assert_eq!((&history.troubles[..], &history.disagreement), (&[][..], &None));
        for (name, values) in waves(expected) {
            assert_eq!(
                wave(&history.outputs, name, period(&project), values.len()),
                values,
                "{name}, way {way}"
            );
        }
    }
}

/// A project whose scan is 10 ms, from declarations such as `a:BOOL@%IX0.0` or `n:INT=5`, and one
/// element on each line: `ID KIND [NAME] [ATTRIBUTE:VALUE]... [PIN=SOURCE[.OUTPUT][,SOURCE]...]...`.
///
/// Element 0 is the rail. A kind in upper case is a block; the others have one pin, with no name. A
/// block's pin may be marked, like `!IN` or `^CU`. Elements go down the page unless they give a `y`.
pub fn xml(declarations: &str, body: &str) -> String {
    let variables: String = declarations.split_whitespace().map(declaration).collect();
    let lines = body.lines().map(str::trim).filter(|line| !line.is_empty());
    let elements: String = lines.enumerate().map(|(row, line)| element(row, line) + "\n").collect();
    format!(
        "<project xmlns='http://www.plcopen.org/xml/tc6_0201'><types><pous>\n\
        <pou name='main' pouType='program'><interface><localVars>\n{variables}</localVars></interface>\n\
        <body><LD><leftPowerRail localId='0'/>\n{elements}</LD></body></pou></pous></types>\n\
        <instances><task name='t' interval='T#10ms'><pouInstance name='i' typeName='main'/></task></instances></project>"
    )
}

fn declaration(text: &str) -> String {
    let (text, initial) = text.split_once('=').unwrap_or((text, ""));
    let (text, address) =
        text.split_once('@').map_or((text, String::new()), |(declaration, address)| {
            (declaration, format!(" address='{address}'"))
        });
    let (names, kind) = text.split_once(':').unwrap_or((text, "BOOL"));
    let is_plain = ["BOOL", "INT", "UINT", "WORD", "TIME", "REAL", "DINT"].contains(&kind);
    let kind = if is_plain { format!("<{kind}/>") } else { format!("<derived name='{kind}'/>") };
    let variables = names.split(',').map(|name| {
        format!("<variable name='{name}'{address}><type>{kind}</type><initialValue><simpleValue value='{initial}'/></initialValue></variable>\n")
    });
    variables.collect()
}

fn element(row: usize, line: &str) -> String {
    let [id, kind, rest @ ..] = &Vec::from_iter(line.split_whitespace())[..] else {
        panic!("{line}")
    };
    let (mut name, mut attributes, mut pins, mut y) =
        ("", String::new(), String::new(), row.to_string());
    for word in rest {
        match (word.split_once('='), word.split_once(':')) {
            (Some((pin, sources)), _) => pins += &input(pin, sources),
            (_, Some(("y", value))) => y = value.into(),
            (_, Some((attribute, value))) => attributes += &format!(" {attribute}='{value}'"),
            _ => name = word,
        }
    }
    let start = format!("localId='{id}'{attributes}><position x='0' y='{y}'/>");
    match *kind {
        "contact" | "coil" => format!("<{kind} {start}{pins}<variable>{name}</variable></{kind}>"),
        _ if kind.starts_with(char::is_uppercase) => {
            format!(
                "<block typeName='{kind}' instanceName='{name}' {start}<inputVariables>{pins}</inputVariables></block>"
            )
        }
        _ => format!("<{kind} {start}{pins}<expression>{name}</expression></{kind}>"),
    }
}

fn input(pin: &str, sources: &str) -> String {
    let wires = sources.split(',').filter(|source| !source.is_empty()).map(|source| {
        let (id, output) = source.split_once('.').unwrap_or((source, ""));
        format!("<connection refLocalId='{id}' formalParameter='{output}'/>")
    });
    let point = format!("<connectionPointIn>{}</connectionPointIn>", String::from_iter(wires));
    let (mark, name) = match pin.split_at_checked(1) {
        None => return point,
        Some(("!", name)) => (" negated='true'", name),
        Some(("^", name)) => (" edge='rising'", name),
        Some(("_", name)) => (" edge='falling'", name),
        _ => ("", pin),
    };
    format!("<variable formalParameter='{name}'{mark}>{point}</variable>")
}

/// So many instructions in independent parts. Each rung reads the coil of the rung before it.
pub fn chains(instructions: usize, parts: usize) -> String {
    let rungs = instructions / parts / 5;
    let part = |part| {
        let chain = (0..rungs).map(|rung| {
            let (last, other) = ((rung + rungs - 1) % rungs, rung * 7 % rungs);
            let (on, off) = (rung % 6, (rung + rung / 6 + 1) % 6);
            format!("LD r{part}_{last}\nOR i{part}_{on}\nAND i{part}_{off}\nORNOT r{part}_{other}\nOUT r{part}_{rung}\n")
        });
        let inputs = (0..6)
            .map(|index| format!("INPUT i{part}_{index}\nOUTPUT r{part}_{}\n", rungs - 1 - index));
        inputs.chain(chain).collect::<String>()
    };
    (0..parts).map(part).collect()
}
