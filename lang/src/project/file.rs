//! The project's `.toml` file.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use toml::Spanned;

use super::signals::{self, Wire};
use super::{
    Backend, CoilCommand, Driver, Monitoring, Mounting, PinAssignment, Problems, Program, Project,
    Reach, SpannedName, Station, plant, plant_wiring, races,
};
use crate::diagnosis::Reference;
use crate::names::is_name;
use crate::rules::CustomProcedure;
use crate::versioned::{self, span};
use crate::{Error, FlagWrite, MACHINE_NUMBERS, Problem, Source};

const VERSION: u32 = 1;
const MOST_SEQUENCERS: usize = 8;
const MOST_LADDERS: usize = 4;
/// In the place of a pin, it leaves the signal to the host.
const HOST: &str = "modbus";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    board: Option<Spanned<String>>,
    clock_mhz: Option<u32>,
    shield: Option<Shield>,
    debounce: Option<Spanned<String>>,
    scan: Option<Spanned<String>>,
    controllers: Spanned<Vec<Entry>>,
    #[serde(default)]
    flags: Vec<Command>,
    #[serde(default)]
    wires: Vec<Wire>,
    #[serde(default)]
    pins: BTreeMap<Spanned<String>, Spanned<String>>,
    monitor: Option<Spanned<String>>,
    plant: Option<plant::Plant<Spanned<String>>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Shield {
    Io,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: Spanned<String>,
    machine: Spanned<u8>,
    program: Spanned<String>,
    backend: Option<Spanned<Backend>>,
}

/// Writes a flag when a coil of a ladder rises.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Command {
    when: Spanned<String>,
    set: Option<Spanned<String>>,
    reset: Option<Spanned<String>>,
}

pub fn project(
    source: Source,
    read: &dyn Fn(&str) -> Result<Source, Error>,
    procedures: &[CustomProcedure],
    monitoring: Monitoring,
) -> Result<Project, Error> {
    let source = source.as_program(versioned::QUOTES)?;
    let file = parse(&source.text).map_err(|problems| source.error(problems))?;
    let stations =
        file.controllers.get_ref().iter().map(|Entry { name, machine, program, backend }| {
            let unreadable = |error| placed(error, program, &source);
            let program = Program::parse(read(program.get_ref()).map_err(unreadable)?, procedures)?;
            Ok(Station {
                name: name.get_ref().clone(),
                machine: *machine.get_ref(),
                program,
                backend: backend.as_ref().map(|backend| *backend.get_ref()),
                inputs: Vec::new(),
            })
        });
    let stations = stations.collect::<Result<_, Error>>()?;
    let mut project = Project::new(source, stations);
    let debounce = file.debounce.as_ref().map(|text| {
        text.get_ref().parse().map_err(|why| project.source.error([Problem::new(span(text), why)]))
    });
    project.mounting = Mounting {
        board: file
            .board
            .as_ref()
            .map(|board| SpannedName { name: board.get_ref().clone(), span: span(board) }),
        clock_mhz: file.clock_mhz,
        has_shield: file.shield.is_some(),
        debounce: debounce.transpose()?,
    };
    project.has_flag_bus |= !file.flags.is_empty();
    project.reference = file.monitor.as_ref().map(|_| Reference::default());
    signals::connect(&mut project, &file.wires)?;
    let mut problems = Vec::from_iter(choose_scan(&mut project, &file).err());
    problems
        .extend(file.flags.iter().filter_map(|command| add_command(&mut project, command).err()));
    problems.extend(add_pins(&mut project, &file.pins));
    problems.extend(file.plant.iter().flat_map(|plant| plant_wiring::add(&mut project, plant)));
    if let Some(monitor) = &file.monitor
        && project.ladders().next().is_none()
    {
        problems
            .push(Problem::new(span(monitor), "the monitor watches ladders, and there is none"));
    }
    if !problems.is_empty() {
        return Err(project.source.error(problems));
    }
    races::check(&project)?;
    if let (Some(name), Monitoring::AsTheFileSays) = (&file.monitor, monitoring) {
        let reference =
            read(name.get_ref()).map_err(|error| placed(error, name, &project.source))?;
        project.watch(Reference::parse(&reference, &project)?);
    }
    Ok(project)
}

/// A file that cannot be read is a problem of the line that names it.
fn placed(error: Error, name: &Spanned<String>, source: &Source) -> Error {
    error
        .unplaced_message()
        .map_or(error.clone(), |message| source.error([Problem::new(span(name), message)]))
}

fn choose_scan(project: &mut Project, file: &File) -> Result<(), Problem> {
    if let Some(scan) = &file.scan {
        project.set_scan(scan.get_ref().parse().map_err(|why| Problem::new(span(scan), why))?);
    }
    let odd = project
        .ladders()
        .find(|(_, linked)| linked.ladder.scan.is_some_and(|scan| scan != project.scan));
    match odd {
        Some((station, _)) => {
            let place = span(&file.controllers.get_ref()[station].program);
            Err(Problem::new(
                place,
                format!("this ladder's scan is not {}, as an earlier one's is", project.scan),
            )
            .help("linked ladders scan together: give the project a `scan`"))
        }
        None => {
            project.set_scan(project.scan);
            Ok(())
        }
    }
}

fn add_command(
    project: &mut Project,
    Command { when, set, reset }: &Command,
) -> Result<(), Problem> {
    let ((Some(target), None) | (None, Some(target))) = (set, reset) else {
        return Err(Problem::new(span(when), "give either `set` or `reset` with this"));
    };
    let (coil, flag) = (signals::find(project, when)?, signals::find(project, target)?);
    let Driver::Flag(receiver, flag) = project.signals[flag].driver else {
        return Err(Problem::new(span(target), format!("`{target}` is not a flag")));
    };
    let write =
        FlagWrite { machine: Some(project.stations[receiver].machine), flag, on: set.is_some() };
    let declared = project.signals[coil].declared.clone();
    if let (Driver::Coil { station, .. }, None) = (project.signals[coil].driver, declared.width)
        && let Program::Ladder(linked) = &mut project.stations[station].program
    {
        linked.commands.push(CoilCommand { coil, write, span: declared.span });
        project.extend_reach(coil, Reach::Chip);
        return Ok(());
    }
    Err(Problem::new(span(when), format!("`{when}` is not a coil of a ladder")))
}

fn parse(text: &str) -> Result<File, Problems> {
    let file: File =
        versioned::parse(text, "project files", VERSION).map_err(|problem| vec![problem])?;
    let problems = check_controllers(&file.controllers);
    if problems.is_empty() { Ok(file) } else { Err(problems) }
}

fn check_controllers(controllers: &Spanned<Vec<Entry>>) -> Problems {
    let (mut names, mut machines) = (BTreeSet::new(), BTreeSet::new());
    let (mut sequencers, mut ladders) = (0, 0);
    let mut problems = Vec::new();
    let mut require = |holds: bool, span, message: String| {
        if !holds {
            problems.push(Problem::new(span, message));
        }
    };
    require(
        !controllers.get_ref().is_empty(),
        span(controllers),
        "a project needs a controller".into(),
    );
    for Entry { name, machine, program, backend } in controllers.get_ref() {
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
        let extension = Source::extension(program.get_ref());
        let is_steps = extension == "steps";
        let is_ladder = ["lad", "xml", "chart"].contains(&&*extension);
        require(
            is_steps || is_ladder || extension == "rules",
            span(program),
            "a program's name ends in .steps, .rules, .lad, .xml or .chart".into(),
        );
        if let Some(backend) = backend {
            require(
                is_ladder || *backend.get_ref() == Backend::Tables,
                span(backend),
                "only a ladder or a chart can be logic".into(),
            );
        }
        ladders += usize::from(is_ladder);
        require(
            !is_ladder || ladders <= MOST_LADDERS,
            span(program),
            format!("a project has at most {MOST_LADDERS} ladders and charts"),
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

fn add_pins(project: &mut Project, pins: &BTreeMap<Spanned<String>, Spanned<String>>) -> Problems {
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
        project.extend_reach(signal, Reach::Pin);
        project.signals[signal].declared.is_preset = false;
        if listed.get_ref() == HOST {
            project.pins.push(PinAssignment { signal, pins: Vec::new() });
            continue;
        }
        let balls: Vec<_> = listed.get_ref().split_whitespace().collect();
        let bits = project.signals[signal].declared.bits();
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
        let named = |ball: &str| SpannedName { name: ball.to_owned(), span: span(listed) };
        project.pins.push(PinAssignment { signal, pins: balls.into_iter().map(named).collect() });
    }
    problems
}
