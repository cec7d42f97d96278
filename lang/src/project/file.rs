//! The project's `.toml` file.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use toml::Spanned;

use super::signals::{self, Wire};
use super::{Problems, Program, Project, Station};
use crate::rules::CustomProcedure;
use crate::{Error, MACHINE_NUMBERS, Problem, Source, Span};

const VERSION: u32 = 1;
const MOST_SEQUENCERS: usize = 8;

/// Read first, so that a newer file is not refused for the keys that it has gained.
#[derive(Deserialize)]
struct Versioned {
    version: Spanned<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    board: Option<Spanned<String>>,
    controllers: Spanned<Vec<Entry>>,
    #[serde(default)]
    wires: Vec<Wire>,
    #[serde(default)]
    pins: BTreeMap<Spanned<String>, Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: Spanned<String>,
    machine: Spanned<u8>,
    program: Spanned<String>,
}

pub fn span<T>(spanned: &Spanned<T>) -> Span {
    Span::new(spanned.span().start, spanned.span().end)
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_numeric())
        && text.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
}

pub fn project(
    source: Source,
    read: &dyn Fn(&str) -> Result<Source, Error>,
    procedures: &[CustomProcedure],
) -> Result<Project, Error> {
    let file = parse(&source.text).map_err(|problems| source.error(problems))?;
    let stations = file.controllers.get_ref().iter().map(|Entry { name, machine, program }| {
        let unreadable = |error: Error| match error.unplaced_message() {
            Some(message) => source.error([Problem::new(span(program), message)]),
            None => error,
        };
        let program = Program::parse(read(program.get_ref()).map_err(unreadable)?, procedures)?;
        Ok(Station {
            name: name.get_ref().clone(),
            machine: *machine.get_ref(),
            program,
            inputs: Vec::new(),
        })
    });
    let stations = stations.collect::<Result<_, Error>>()?;
    let board = file.board.map(|board| (board.get_ref().clone(), span(&board)));
    let mut project = Project { source, stations, signals: Vec::new(), board, pins: Vec::new() };
    match signals::connect(&mut project, &file.wires)
        .and_then(|()| add_pins(&mut project, &file.pins))
    {
        Ok(()) => Ok(project),
        Err(problems) => Err(project.source.error(problems)),
    }
}

fn parse(text: &str) -> Result<File, Problems> {
    let problem = |error: toml::de::Error| {
        vec![Problem::new(
            error.span().map_or(Span::default(), |it| Span::new(it.start, it.end)),
            error.message(),
        )]
    };
    let version = toml::from_str::<Versioned>(text).map_err(problem)?.version;
    if *version.get_ref() != VERSION {
        let message = format!("this rulefab reads project files of version {VERSION}");
        return Err(vec![
            Problem::new(span(&version), message).help("a later version needs a newer rulefab"),
        ]);
    }
    let file: File = toml::from_str(text).map_err(problem)?;
    let problems = check_controllers(&file.controllers);
    if problems.is_empty() { Ok(file) } else { Err(problems) }
}

fn check_controllers(controllers: &Spanned<Vec<Entry>>) -> Problems {
    let (mut names, mut machines, mut sequencers) = (BTreeSet::new(), BTreeSet::new(), 0);
    let mut problems = Vec::new();
    let mut require = |holds: bool, span, message: String| {
        problems.extend((!holds).then(|| Problem::new(span, message)))
    };
    require(
        !controllers.get_ref().is_empty(),
        span(controllers),
        "a project needs a controller".into(),
    );
    for Entry { name, machine, program } in controllers.get_ref() {
        require(
            is_name(name.get_ref()),
            span(name),
            "a name is made of letters, digits and `_`".into(),
        );
        require(names.insert(name), span(name), format!("the name `{name}` is used twice"));
        require(
            MACHINE_NUMBERS.contains(machine.get_ref()),
            span(machine),
            "machine numbers run from 1 to 15".into(),
        );
        require(
            machines.insert(machine),
            span(machine),
            format!("the machine number {machine} is used twice"),
        );
        let is_steps = program.get_ref().ends_with(".steps");
        require(
            is_steps || program.get_ref().ends_with(".rules"),
            span(program),
            "a program's name ends in .steps or .rules".into(),
        );
        sequencers += usize::from(is_steps);
        require(
            !is_steps || sequencers <= MOST_SEQUENCERS,
            span(program),
            format!("a project has at most {MOST_SEQUENCERS} sequencers"),
        );
    }
    problems
}

fn add_pins(
    project: &mut Project,
    pins: &BTreeMap<Spanned<String>, Spanned<String>>,
) -> Result<(), Problems> {
    let mut pins = Vec::from_iter(pins);
    pins.sort_by_key(|(name, _)| span(name));
    let (mut used, mut problems) = (BTreeSet::new(), Vec::new());
    for (name, listed) in pins {
        let signal = match signals::find(project, name) {
            Ok(signal) => signal,
            Err(problem) => {
                problems.push(problem);
                continue;
            }
        };
        let balls: Vec<_> = listed.get_ref().split_whitespace().collect();
        let bits = project.signals[signal].line.bits();
        if balls.len() != bits {
            let problem = Problem::new(
                span(listed),
                format!("`{name}` needs {bits} pins, not {}", balls.len()),
            );
            problems.push(problem.help("list them from bit 0 up, with spaces between"));
        }
        for ball in balls.iter().filter(|ball| !used.insert(ball.to_string())) {
            problems.push(Problem::new(span(listed), format!("the pin {ball} is used twice")));
        }
        project.pins.push((
            signal,
            balls.into_iter().map(|ball| (ball.to_owned(), span(listed))).collect(),
        ));
    }
    if problems.is_empty() { Ok(()) } else { Err(problems) }
}
