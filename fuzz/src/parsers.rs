//! Every parser behind one function, for the property test and for cargo fuzz.

use std::sync::LazyLock;

use rulefab_export::{listing, plcopen, reference};
use rulefab_lang::diagnosis::Reference;
use rulefab_lang::ladder::Ladder;
use rulefab_lang::project::Project;
use rulefab_lang::project::read_recording;
use rulefab_lang::rules::{Program, datalog, facts, sentences};
use rulefab_lang::trace::Trace;
use rulefab_lang::{Error, Source, Time, chart, steps};
use rulefab_synth::PinFile;

const DATALOG: &str = ".type T <: symbol\n.decl e(a: number, b: T)\n.input e(delimiter=\",\")\n.decl n(a: number)\n.output n
n(x + 1) :- e(x, \"a\"), (!e(_, \"b\"); x < count : { e(y, _), y != -0x1f }). // c\nn(sum x * 2 : e(x, _)).";
const WAVEFORM: &str = "$timescale 1 us $end\n$scope module a $end\n$var wire 1 ! clamp $end\n$upscope $end\n$enddefinitions $end\n#0\n0!\n#500\nb1 !\n";

/// Each kind, with a text that it accepts. That of `xml` is to be converted first.
pub fn samples() -> [(&'static str, String); 12] {
    [
        ("dl", DATALOG.into()),
        ("facts", "1,a\n-0x10,b c\n".into()),
        ("rules", example("dispatch/dispatch.rules")),
        ("steps", example("handshake/drill.steps")),
        ("lad", example("conveyor/conveyor.lad")),
        ("xml", example("conveyor/conveyor.lad")),
        ("chart", example("press/press.chart")),
        ("project", example("factory/project.toml")),
        ("reference", example("drilling/reference.toml")),
        ("trace", "A title\ntime_ms;burr;backlog\n0;0;ON\n1,5;\"1\";\n".into()),
        ("vcd", WAVEFORM.into()),
        ("pcf", "# mine\nset_io -pullup yes go M1\nset_io n[2] io_dip[3]\n".into()),
    ]
}

/// Read when it is needed, as a package has no examples to build with.
fn example(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", super::EXAMPLES)).unwrap()
}

static FACTORY: LazyLock<[(&str, String); 5]> = LazyLock::new(|| {
    ["line.lad", "press.chart", "planner.rules", "pusher.steps", "reference.toml"]
        .map(|file| (file, example(&format!("factory/{file}"))))
});
static CELL: LazyLock<Project> = LazyLock::new(|| {
    Project::lone(
        Ladder::parse(Source::new("a.lad", example("drilling/drilling.lad"))).unwrap().into(),
    )
});
static PROGRAM: LazyLock<Program> =
    LazyLock::new(|| datalog::parse(Source::new("a.dl", DATALOG)).unwrap());

/// Also does what every verb does next with what it has read.
pub fn accepts(kind: &str, bytes: &[u8]) -> bool {
    Source::decode(format!("a.{kind}"), bytes)
        .is_ok_and(|source| parse(kind, source).is_ok_and(|is_accepted| is_accepted))
}

fn parse(kind: &str, source: Source) -> Result<bool, Error> {
    let part = |name: &str| {
        Ok(Source::new(
            name,
            FACTORY.iter().find(|(file, _)| *file == name).map_or("", |(_, text)| text),
        ))
    };
    let ladder = |ladder: Ladder| {
        _ = (
            listing::write(&ladder),
            plcopen::write(&ladder),
            Project::lone(ladder.into()).warnings(),
        )
    };
    match kind {
        "dl" => _ = datalog::parse(source)?,
        "facts" => _ = facts::parse(&PROGRAM.relations[0], ",", &source, 16)?,
        "rules" => _ = sentences::parse(source, &[])?,
        "steps" => {
            _ = Project::lone(rulefab_lang::project::Program::Steps(steps::parse(source)?))
                .warnings()
        }
        "lad" | "xml" => ladder(Ladder::parse(source)?),
        "chart" => ladder(chart::parse(source)?.ladder()),
        "project" => _ = Project::parse(source, &part)?.warnings(),
        "reference" => _ = reference::write(&Reference::parse(&source, &CELL)?, &CELL),
        "trace" => _ = Trace::read(&source, &CELL.input_signals())?,
        "vcd" => _ = read_recording(&source, &CELL, &[], Time(1_000_000), None)?,
        _ => return Ok(PinFile::parse(&source).is_ok()),
    }
    Ok(true)
}
