//! Runs yosys, nextpnr and icepack.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use rulefab_files as files;
use serde::{Deserialize, Serialize};

use crate::board::SMALLER;
use crate::{Sources, Target, Tool, repeated_inputs};

const MARK: &str =
    "// Made by `rulefab build`, which replaces its files in this folder each time.\n";
const TOOLS: [Tool; 3] = [Tool::YOSYS, Tool::NEXTPNR, Tool::ICEPACK];
const VERILOG: &str = "top.v";
const PIN_FILE: &str = "top.pcf";
/// What a build makes of those two, besides the logs of its tools.
const PRODUCTS: [&str; 8] = [
    "top.json",
    "top.asc",
    "top.bin",
    "timing.json",
    "report.json",
    "ports.json",
    "registers.csv",
    "top.part",
];
/// A clock enable is slow to route, so only registers that share one use it.
const SYNTHESIS: &str = "synth_ice40 -dffe_min_ce_use 4 -top top";
/// The usual mapping rewrites for area first, which turns balanced logic back into chains.
const MAPPING_FOR_DEPTH: &str = "abc -lut 4 -script +strash;dch;if;mfs2";
/// Placement is a random search, whose clock varies by several percent from seed to seed.
const PLACEMENT_SEEDS: u32 = 8;
/// Packed any tighter, registers are often pushed far from their logic.
const CELL_DENSITY: &str = "0.7";
/// Another seed does not make up for more than this.
const HOPELESS_SHARE_OF_CLOCK: f64 = 0.75;

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub fmax_mhz: f64,
    pub clock_mhz: u32,
    pub logic_cells: usize,
    pub block_rams: usize,
    pub bitstream: PathBuf,
}

/// Builds in `folder`. There is a bitstream afterwards only if the design fits and meets its clock.
pub fn build(
    sources: &Sources,
    target: &Target,
    folder: &Path,
    announce: &dyn Fn(&str),
) -> Result<Report> {
    let (bitstream, clock_mhz) = (synthesise(sources, folder, announce)?, target.clock_mhz);
    let mut best = 0.0_f64;
    for seed in 1..=PLACEMENT_SEEDS {
        announce(&format!("placing and routing, attempt {seed}"));
        let placed = place(target, folder, seed)?;
        let fmax = placed.fmax.values().map(|clock| clock.achieved).reduce(f64::min);
        let fmax = fmax.context("nextpnr reported no clock")?;
        best = best.max(fmax);
        if fmax >= clock_mhz.into() {
            pack(folder)?;
            return Ok(Report {
                fmax_mhz: (fmax * 100.0).floor() / 100.0,
                clock_mhz,
                logic_cells: placed.used("ICESTORM_LC")?,
                block_rams: placed.used("ICESTORM_RAM")?,
                bitstream,
            });
        }
        if best < HOPELESS_SHARE_OF_CLOCK * f64::from(clock_mhz) {
            break;
        }
    }
    bail!(
        "timing missed: the design reaches {best:.1} MHz and its clock is {clock_mhz} MHz; choose a lower `--clock`; or, {SMALLER}"
    )
}

/// For a bitstream that is only to be simulated.
pub fn build_at_any_speed(
    sources: &Sources,
    target: &Target,
    folder: &Path,
    announce: &dyn Fn(&str),
) -> Result<()> {
    synthesise(sources, folder, announce)?;
    announce("placing and routing");
    place(target, folder, 1)?;
    pack(folder)
}

/// Gives the path that the bitstream is to have.
fn synthesise(sources: &Sources, folder: &Path, announce: &dyn Fn(&str)) -> Result<PathBuf> {
    for tool in TOOLS {
        tool.find()?;
    }
    let bitstream = folder.join("top.bin");
    prepare(sources, folder)?;
    announce("synthesising");
    let steps = sources.logic_module.map_or(SYNTHESIS.into(), steps_with_logic);
    Tool::YOSYS.run(folder, &["-p", &format!("read_verilog top.v; {steps} -json top.json")])?;
    if sources.logic_module.is_some() {
        let netlist = folder.join("top.json");
        files::write(&netlist, repeated_inputs::mend(&fs::read_to_string(&netlist)?)?)?;
    }
    Ok(bitstream)
}

/// The logic is mapped by itself. Otherwise the mapper would let it be as deep as the deepest of the rest.
fn steps_with_logic(module: &str) -> String {
    [
        format!("setattr -mod -set keep_hierarchy 1 *${module}"),
        format!("{SYNTHESIS} -run :map_luts"),
        format!("{MAPPING_FOR_DEPTH} *${module}"),
        "setattr -mod -unset keep_hierarchy; flatten; opt_expr; opt_clean".into(),
        format!("{SYNTHESIS} -run map_luts:"),
    ]
    .join("; ")
}

/// A folder with files of these names is taken only if an earlier build has made them.
fn prepare(sources: &Sources, folder: &Path) -> Result<()> {
    let (verilog, pin_file) = (folder.join(VERILOG), folder.join(PIN_FILE));
    let mut products = Vec::from(PRODUCTS.map(|name| folder.join(name)));
    products.extend(TOOLS.map(|tool| tool.log_file(folder)));
    let is_ours = fs::read(&verilog).is_ok_and(|text| text.starts_with(MARK.as_bytes()));
    let mut written = [&verilog, &pin_file].into_iter().chain(&products);
    if let Some(taken) = written.find(|path| !is_ours && path.exists()) {
        bail!("{} is not from an earlier build: choose another folder with -o", taken.display());
    }
    // An earlier bitstream or report must not pass for this design's.
    products.iter().filter(|path| path.exists()).try_for_each(fs::remove_file)?;
    files::write(&verilog, format!("{MARK}{}", sources.verilog))?;
    Ok(files::write(&pin_file, &sources.pin_file)?)
}

/// So that `top.bin` is whole or not there.
fn pack(folder: &Path) -> Result<()> {
    Tool::ICEPACK.run(folder, &["top.asc", "top.part"])?;
    Ok(fs::rename(folder.join("top.part"), folder.join("top.bin"))?)
}

/// The parts of nextpnr's report that are used.
#[derive(Deserialize)]
struct Placed {
    fmax: BTreeMap<String, Clock>,
    utilization: BTreeMap<String, Resource>,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
}

#[derive(Deserialize)]
struct Resource {
    used: usize,
}

impl Placed {
    fn used(&self, resource: &str) -> Result<usize> {
        Ok(self
            .utilization
            .get(resource)
            .with_context(|| format!("nextpnr reported no {resource}"))?
            .used)
    }
}

fn place(&Target { board, clock_mhz, .. }: &Target, folder: &Path, seed: u32) -> Result<Placed> {
    let (clock, seed) = (clock_mhz.to_string(), seed.to_string());
    let files =
        ["--json", "top.json", "--pcf", PIN_FILE, "--asc", "top.asc", "--report", "timing.json"];
    let goals = [
        "--freq",
        &clock,
        "--seed",
        &seed,
        "--timing-allow-fail",
        "--placer-heap-beta",
        CELL_DENSITY,
    ];
    let (succeeded, log) = Tool::NEXTPNR.attempt(
        folder,
        &[&[board.chip, "--package", board.package][..], &files, &goals].concat(),
    )?;
    board.check_block_rams(needed(&log, "ICESTORM_RAM:").unwrap_or(0))?;
    board.check_logic_cells(needed(&log, "ICESTORM_LC:").unwrap_or(0))?;
    if !succeeded && log.contains("Unable to find legal placement") {
        bail!("the design does not fit: {} is too full to place it; {SMALLER}", board.name);
    }
    ensure!(succeeded, Tool::NEXTPNR.failure(&log));
    serde_json::from_slice(&fs::read(folder.join("timing.json"))?)
        .context("cannot read nextpnr's report")
}

/// From a line such as `ICESTORM_LC:  9120/ 7680   118%`. A failed run writes no report.
fn needed(log: &str, resource: &str) -> Option<usize> {
    log.split_once(resource)?.1.split_once('/')?.0.trim().parse().ok()
}
