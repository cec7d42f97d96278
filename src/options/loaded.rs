//! Reads a program of any kind.

use std::path::Path;

use anyhow::{Result, bail};
use rulefab_files::tell;
use rulefab_lang::ladder::Ladder;
use rulefab_lang::project::{self, Monitoring, Mounting, Project};
use rulefab_lang::rules::{Controller, Program, datalog, sentences};
use rulefab_lang::{Flags, Problem, Source, chart, steps};
use rulefab_synth::Board;

use crate::Procedure;

pub enum Loaded {
    Datalog(Program),
    Controller(Controller),
    /// Also a step program or a ladder by itself.
    Project(Project),
}

/// On a board, a controller by itself is a project too.
pub enum OnBoard {
    Datalog(Program),
    Project(Box<Project>),
}

impl Loaded {
    pub fn on_board(self) -> Result<OnBoard> {
        Ok(match self {
            Loaded::Datalog(program) => OnBoard::Datalog(program),
            Loaded::Controller(controller) => {
                OnBoard::Project(Box::new(lone_controller(controller)?))
            }
            Loaded::Project(project) => OnBoard::Project(Box::new(project)),
        })
    }
}

impl OnBoard {
    pub fn mounting(&self) -> Mounting {
        if let OnBoard::Project(project) = self {
            project.mounting.clone()
        } else {
            Mounting::default()
        }
    }
}

pub fn lone_controller(controller: Controller) -> Result<Project> {
    let reads = controller
        .inputs
        .iter()
        .filter(|it| Flags::from_name(&it.signal.name).is_some())
        .map(|it| it.signal.span);
    let writes = controller.outputs.iter().filter(|it| it.flag.is_some()).map(|it| it.signal.span);
    if let Some(span) = reads.chain(writes).next() {
        let problem =
            Problem::new(span, "on a board, flags need a project").help("name this file in one");
        bail!(controller.program.source.error([problem]));
    }
    Ok(Project::lone(project::Program::Rules(controller)))
}

/// Reads and checks a program, and shows its warnings.
pub fn load(file: &Path, procedures: &[Procedure], monitoring: Monitoring) -> Result<Loaded> {
    let procedures: Vec<_> = procedures.iter().map(Procedure::for_parser).collect();
    let loaded = match &*Source::extension(&file.to_string_lossy()) {
        "dl" => Loaded::Datalog(datalog::parse(Source::read(file)?)?),
        "rules" => Loaded::Controller(sentences::parse(Source::read(file)?, &procedures)?),
        "steps" => Loaded::Project(Project::lone(project::Program::Steps(steps::parse(
            Source::read(file)?,
        )?))),
        "lad" | "xml" => Loaded::Project(Project::lone(Ladder::parse(Source::read(file)?)?.into())),
        "chart" => Loaded::Project(Project::lone(chart::parse(Source::read(file)?)?.into())),
        "toml" => Loaded::Project(Project::read_with(file, &procedures, monitoring)?),
        _ => bail!(
            "{} is not a program: its name must end in .rules, .dl, .steps, .lad, .xml, .chart or .toml",
            file.display()
        ),
    };
    let warnings = match &loaded {
        Loaded::Datalog(program) => program.source.warnings(datalog::warnings(program)),
        Loaded::Controller(it) => Project::lone(project::Program::Rules(it.clone())).warnings(),
        Loaded::Project(project) => {
            check_board(project)?;
            project.warnings()
        }
    };
    warnings.iter().for_each(tell);
    Ok(loaded)
}

pub fn with_ladders(loaded: Loaded, file: &Path) -> Result<Project> {
    match loaded {
        Loaded::Project(project) if project.ladders().next().is_some() => Ok(project),
        _ => bail!("{} has no ladder and no chart", file.display()),
    }
}

fn check_board(project: &Project) -> Result<()> {
    let placed = |span| move |message| project.source.error([Problem::new(span, message)]);
    let named =
        project.mounting.board.as_ref().map(|(name, span)| name.parse().map_err(placed(*span)));
    let board = named.unwrap_or(Ok(Board::ALCHITRY_CU))?;
    let mut balls = project.pins.iter().flat_map(|(_, balls)| balls);
    Ok(balls.try_for_each(|(ball, span)| board.ball(ball).map(drop).map_err(placed(*span)))?)
}
