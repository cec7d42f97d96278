//! The arguments that several verbs share.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use rulefab_compile::ladder::{MOST_CORES, compile_link};
use rulefab_compile::project::{CompiledProject, compile_project};
use rulefab_compile::rules::{Compiled, Options, Size, compile};
use rulefab_lang::files::tell;
use rulefab_lang::ladder::{Ladder, Scan};
use rulefab_lang::limits::{LONGEST_RUN, MOST_TICKS};
use rulefab_lang::project::{self, Monitoring, Mounting, Project};
use rulefab_lang::rules::{Controller, Facts, Program, datalog, facts, sentences};
use rulefab_lang::trace::Trace;
use rulefab_lang::{Flags, Line, Problem, Source, Time, chart, steps};
use rulefab_model::ladder::Timing;
use rulefab_sim::{CLOCK_MHZ, ladder};
use rulefab_synth::Board;

use crate::Procedure;
use crate::outcome::BadUsage;

pub const DATALOG: &str = "a .dl program";
pub const CONTROLLER: &str = "a controller or a project";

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
        .filter(|it| Flags::from_name(&it.line.name).is_some())
        .map(|it| it.line.span);
    let writes = controller.outputs.iter().filter(|it| it.flag.is_some()).map(|it| it.line.span);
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
        Loaded::Datalog(_) => Vec::new(),
        Loaded::Controller(it) => it.program.source.warnings(it.warnings.clone()),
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

/// Refuses `flags` if one of them is given.
pub fn only_for(kind: &str, flags: &str, is_given: bool) -> Result<()> {
    ensure!(!is_given, BadUsage(format!("only {kind} takes {flags}")));
    Ok(())
}

#[derive(Args)]
pub struct Input {
    /// A `.rules`, `.dl`, `.steps`, `.lad`, PLCopen `.xml` or `.chart` program, or a `.toml` project
    file: PathBuf,
    /// The folder of a `.dl` program's input facts [default: `facts` beside it, else the current one]
    #[arg(short = 'F', long = "fact-dir", value_name = "DIR")]
    facts: Option<PathBuf>,
    /// The scan period of ladders, such as `10ms`, or `free` [default: what the file says]
    #[arg(long, value_name = "PERIOD")]
    scan: Option<Scan>,
    /// Split a ladder over so many cores
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=MOST_CORES as i64))]
    cores: Option<u8>,
}

impl Input {
    pub fn load(&self, procedures: &[Procedure]) -> Result<Loaded> {
        self.load_with(procedures, Monitoring::AsTheFileSays)
    }

    /// For the verbs that are about ladders.
    pub fn load_ladders(
        &self,
        procedures: &[Procedure],
        monitoring: Monitoring,
    ) -> Result<Project> {
        with_ladders(self.load_with(procedures, monitoring)?, &self.file)
    }

    fn load_with(&self, procedures: &[Procedure], monitoring: Monitoring) -> Result<Loaded> {
        let mut loaded = load(&self.file, procedures, monitoring)?;
        match &mut loaded {
            Loaded::Project(project) if project.ladders().next().is_some() => {
                project.set_scan(self.scan.unwrap_or(project.scan))
            }
            _ => only_for(
                "a ladder",
                "--scan and --cores",
                self.scan.is_some() || self.cores.is_some_and(|it| it > 1),
            )?,
        }
        only_for(DATALOG, "-F", self.facts.is_some() && !matches!(loaded, Loaded::Datalog(_)))?;
        Ok(loaded)
    }

    pub fn compile_project(
        &self,
        project: &Project,
        options: &Options,
        clock_mhz: u32,
    ) -> Result<CompiledProject> {
        compile_project(
            project,
            &Options { cores: self.cores.map(usize::from), ..options.clone() },
            clock_mhz,
        )
    }

    /// That of the project's ladders, for a run without hardware.
    pub fn timing(&self, project: &Project) -> Result<Option<Timing>> {
        Ok(compile_link(project, self.cores.map(usize::from), CLOCK_MHZ)?
            .as_ref()
            .map(ladder::timing))
    }

    /// For a project that has ladders.
    pub fn ladder_timing(&self, project: &Project) -> Result<Timing> {
        self.timing(project)?.context("there is no ladder")
    }

    fn folder(&self) -> Option<PathBuf> {
        self.facts
            .clone()
            .or_else(|| Some(self.file.with_file_name("facts")).filter(|beside| beside.is_dir()))
    }

    pub fn facts(&self, program: &Program, options: &Options) -> Result<Facts> {
        let folder = self.folder();
        let value_bits = options.size(Size::ValueBits).unwrap_or(32);
        Ok(facts::read(program, folder.as_deref().unwrap_or(Path::new(".")), value_bits)?)
    }

    /// The facts, if there is a folder of them.
    pub fn sample(&self, program: &Program, options: &Options) -> Result<Option<Facts>> {
        let has_inputs = program.relations.iter().any(|it| !it.inputs.is_empty());
        self.folder().filter(|_| has_inputs).map(|_| self.facts(program, options)).transpose()
    }

    /// Compiles with that sample. Also says which it was.
    pub fn compile(&self, program: &Program, options: &Options) -> Result<(Compiled, String)> {
        let sample = self.sample(program, options)?;
        let folder = self.folder().filter(|_| sample.is_some());
        let basis = folder.map_or("the program alone".into(), |folder| {
            format!("the facts in {}", folder.display())
        });
        Ok((compile(program, sample.as_ref(), options)?, format!("sized for {basis}")))
    }
}

#[derive(Args)]
pub struct Stimulus {
    /// A trace of a controller's inputs [default: `inputs.csv` beside it]
    #[arg(long, value_name = "CSV")]
    inputs: Option<PathBuf>,
    /// End at this time, such as `10s` or `250ms`
    #[arg(long, value_name = "TIME")]
    pub until: Option<Time>,
    /// Break something: SENSOR=on, SENSOR=off, ACTUATOR=slow or ACTUATOR=stop, from a time such as `@3s`
    #[arg(long = "fault", value_name = "NAME=HOW@TIME")]
    faults: Vec<String>,
    /// The seed of the plant's jitter [default: what the project says]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Stimulus {
    pub fn refuse(&self) -> Result<()> {
        only_for(
            CONTROLLER,
            "--inputs and --until",
            self.inputs.is_some() || self.until.is_some(),
        )?;
        self.refuse_plant()
    }

    fn refuse_plant(&self) -> Result<()> {
        only_for("a project", "--fault and --seed", !self.faults.is_empty() || self.seed.is_some())
    }

    /// A preset that the trace changes becomes an input of the project.
    pub fn read_for(&self, input: &Input, project: &mut Project) -> Result<Trace> {
        self.faults.iter().try_for_each(|it| project.add_failure(it)).map_err(BadUsage)?;
        only_for(
            "a project with a plant",
            "--seed",
            self.seed.is_some() && project.plant.is_none(),
        )?;
        let mut lines: Vec<_> = project.input_lines().into_iter().cloned().collect();
        if let Some(plant) = &mut project.plant {
            plant.seed = self.seed.unwrap_or(plant.seed);
            plant.sensors().into_iter().for_each(|&sensor| lines[sensor].is_preset = true);
        }
        let trace = self.read_lines(input, &Vec::from_iter(&lines))?;
        let mut sensors = project.plant.iter().flat_map(|plant| plant.sensors());
        if sensors
            .any(|&sensor| trace.rows.iter().any(|row| row.values[sensor] != lines[sensor].initial))
        {
            tell("note: the plant drives its sensors, so their columns in the trace are not used");
        }
        project.follow(&trace);
        let ticks = input.timing(project)?.map(|it| ("scans", it.period)).into_iter();
        refuse_long_run(
            self.until,
            &trace,
            ticks.chain(project.plant.as_ref().map(|_| ("moves of the plant", Time(1_000_000)))),
        )?;
        Ok(trace)
    }

    pub fn read(&self, input: &Input, lines: &[&Line]) -> Result<Trace> {
        self.refuse_plant()?;
        let trace = self.read_lines(input, lines)?;
        refuse_long_run(None, &trace, [])?;
        Ok(trace)
    }

    fn read_lines(&self, input: &Input, lines: &[&Line]) -> Result<Trace> {
        let beside =
            || Some(input.file.with_file_name("inputs.csv")).filter(|beside| beside.is_file());
        let Some(path) = self.inputs.clone().or_else(beside) else {
            ensure!(
                self.until.is_some(),
                BadUsage("give a trace of the inputs with --inputs, or a time with --until".into())
            );
            return Ok(Trace::default());
        };
        let (mut trace, warnings) = Trace::read(&Source::read(&path)?, lines)?;
        warnings.iter().for_each(tell);
        trace.rows.retain(|row| self.until.is_none_or(|until| row.time <= until));
        Ok(trace)
    }
}

/// `ticks` are what cannot be skipped, each with its period.
fn refuse_long_run<'a>(
    until: Option<Time>,
    inputs: &Trace,
    ticks: impl IntoIterator<Item = (&'a str, Time)>,
) -> Result<()> {
    let end = until.or(inputs.rows.last().map(|it| it.time)).unwrap_or_default();
    ensure!(end <= LONGEST_RUN, "the run is longer than a year: end it sooner with --until");
    for (what, period) in ticks {
        let (count, longest) = (end.0 / period.0, Time(period.0.saturating_mul(MOST_TICKS)));
        ensure!(
            count <= MOST_TICKS,
            "the run has {count} {what}, and the most is {MOST_TICKS}: end it by {longest} with --until"
        );
    }
    Ok(())
}

#[derive(Args)]
pub struct Hardware {
    /// How many join units work side by side
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..=4))]
    join_units: u8,
    /// Fix a size that `check` lists, such as `rows=1022` or `value-bits=16`
    #[arg(long = "size", value_name = "NAME=N", value_parser = parse_size)]
    sizes: Vec<(Size, usize)>,
}

impl Hardware {
    pub fn options(&self, procedures: &[Procedure]) -> Options {
        Options {
            join_units: self.join_units.into(),
            sizes: self.sizes.iter().copied().collect(),
            ..usual_options(procedures)
        }
    }
}

pub fn usual_options(procedures: &[Procedure]) -> Options {
    Options {
        procedures: procedures.iter().map(|procedure| procedure.hardware).collect(),
        ..Options::default()
    }
}

fn parse_size(text: &str) -> Result<(Size, usize)> {
    let (name, value) = text.split_once('=').context("write it as NAME=N")?;
    let (size, value): (Size, _) = (name.parse()?, value.parse()?);
    size.check(value)?;
    Ok((size, value))
}
