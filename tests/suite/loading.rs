//! Replacing the program of a running design.

use rulefab_compile::board::{Hosted, Room};
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_hdl::board::register_map::{Point, WINDOW};
use rulefab_host::{Client, Device, Wire};
use rulefab_lang::project::Project;
use rulefab_sim::rules::{Verdict, judge};
use rulefab_sim::{Bench, Engine, Setup};

use crate::common::board::{CLOCK_MHZ, Cable, Rig, SERIAL, fittings, lone};
use crate::common::{self, Case, options, project, random_ladders, seeds};

const RULES: &str = "INPUT level OF 4 BITS MEANS the level is <n>\nOUTPUT pump MEANS pump\nOUTPUT horn MEANS sound the horn
    GROUP g WHEN go\nIF the level is <n> AND <n> < 3 THEN COMMAND pump\nIF the level is <0> THEN COMMAND sound the horn";
const CYCLES_TO_DECIDE: usize = 800;

fn decide(rig: &mut Rig, level: u32) -> [u32; 2] {
    rig.react(&[("go", 0), ("level", level)], CYCLES_TO_DECIDE, []);
    rig.react(&[("go", 1)], CYCLES_TO_DECIDE, ["pump", "horn"])
}

fn edited() -> Project {
    lone(
        &(RULES.replace("< 3", "< 9")
            + "\nIF the level is <n> AND <n> > 12 THEN COMMAND sound the horn"),
    )
}

#[test]
fn an_edited_rule_takes_effect_on_every_engine() {
    for engine in [Engine::Native, Engine::Verilator] {
        let mut rig = Rig::new(lone(RULES), engine);
        assert_eq!([2, 5, 14].map(|it| decide(&mut rig, it)), [[1, 0], [0, 0], [0, 0]]);
        rig.load(edited()).unwrap();
        assert_eq!([2, 5, 14].map(|it| decide(&mut rig, it)), [[1, 0], [1, 0], [0, 1]]);
    }
}

#[test]
fn a_load_that_is_cut_anywhere_never_runs_half_a_program() {
    let mut rig = Rig::new(lone(RULES), Engine::Verilator);
    rig.load(edited()).unwrap();
    let before = rig.cable().bytes_left;
    rig.load(edited()).unwrap();
    let (length, mut states) = (before - rig.cable().bytes_left, [0; 4]);
    for cut in (1..60)
        .step_by(3)
        .chain((60..length - 50).step_by(29))
        .chain((length - 50..length).step_by(3))
    {
        rig.load(lone(RULES)).unwrap();
        assert_eq!(decide(&mut rig, 0), [1, 1]);
        rig.probe(&["pump", "horn"]);
        rig.cable().bytes_left = cut;
        rig.load(edited()).unwrap_err();
        rig.cable().bytes_left = usize::MAX;
        let (is_stopped, is_whole) = (rig.get("board:stop") == 1, rig.get("board:seal") == 1);
        if is_stopped {
            assert_eq!(
                Vec::from_iter(rig.cable().changes.iter().map(|it| it.1.clone())),
                [[1, 1], [0, 0]],
                "cut at {cut}"
            );
        }
        // Neither the button nor a host's order may start it.
        rig.press_button();
        rig.set("board:seal", 1);
        rig.set("board:stop", 0);
        let is_old = rig.get("board:program") == i64::from(rig.hosted.checksum);
        let expected = match (is_whole, is_old) {
            (false, _) => [[0, 0], [0, 0]],
            (true, true) => [[1, 1], [0, 0]],
            (true, false) => [[1, 1], [1, 0]],
        };
        assert_eq!([0, 5].map(|it| decide(&mut rig, it)), expected, "cut at {cut}");
        states[if is_whole {
            1 + usize::from(is_stopped) + usize::from(!is_old && is_stopped)
        } else {
            0
        }] += 1;
        rig.load(edited()).unwrap();
        assert_eq!(decide(&mut rig, 5), [1, 0], "cut at {cut}");
    }
    assert!(states[0] > 30 && !states.contains(&0), "{states:?}");
}

/// Changes one word of a table just before the load reads any back.
struct Spoiler<'a>(&'a mut Cable, bool);

impl Wire for Spoiler<'_> {
    fn send(&mut self, frame: &[u8]) -> anyhow::Result<()> {
        if frame[1..4] == [3, 0x20, 0] && !std::mem::replace(&mut self.1, true) {
            Client { wire: Spoiler(self.0, true), unit_address: 1 }.write(WINDOW, &[0x1555])?;
        }
        self.0.send(frame)
    }

    fn receive(&mut self, bytes: &mut [u8]) -> anyhow::Result<bool> {
        self.0.receive(bytes)
    }
}

#[test]
fn a_table_that_reads_back_wrong_is_not_run() {
    let mut rig = Rig::new(lone(RULES), Engine::Verilator);
    let hosted = rig.hosted.clone();
    let error = Device::connect(Client { wire: Spoiler(rig.cable(), false), unit_address: 1 })
        .unwrap()
        .load(&hosted)
        .unwrap_err();
    assert!(format!("{error:#}").contains("does not read back"));
    assert_eq!(decide(&mut rig, 0), [0, 0]);
}

#[test]
fn a_ladder_may_change_its_order_its_relays_and_its_times() {
    let head = "INPUT a, b, spare\nOUTPUT x, y, z\n";
    let mut rig = Rig::new(
        lone(&format!("{head}LD a\nOUT x\nLD b\nOUT y\nLD a\nTON t T#2ms\nOUT z")),
        Engine::Native,
    );
    assert_eq!(rig.react(&[("a", 1)], 16_000, ["x", "y", "z"]), [1, 0, 1]);
    rig.load(lone(&format!(
        "{head}LDNOT spare\nOUT relay\nLD relay\nTON t T#20ms\nOUT z\nLD a\nOUT y\nLD b\nOUT x"
    )))
    .unwrap();
    assert_eq!(rig.react(&[], 16_000, ["x", "y", "z"]), [0, 1, 0]);
    assert_eq!(rig.react(&[("b", 1)], 80_000, ["x", "y", "z"]), [1, 1, 1]);
}

#[test]
fn a_step_program_may_grow() {
    let mut rig =
        Rig::new(lone("INPUT a\nOUTPUT x, y\nTIM 100us -> x\nAND a a -> y\nEND"), Engine::Native);
    rig.load(lone("INPUT a\nOUTPUT x, y\nTIM 1000us -> y\nNOP\nAND a a -> x, y\nEND")).unwrap();
    assert_eq!([0, 4000].map(|it| rig.react(&[], it, ["x", "y"])), [[0, 1], [1, 1]]);
}

fn room(project: &Project) -> (Room, Hosted) {
    let hosted =
        Hosted::project(project, &compile_project(project, &Options::default(), 100).unwrap(), 100)
            .unwrap();
    let description = hosted.map.status.iter().filter(|entry| entry.name.is_empty()).map(|entry| {
        match entry.point {
            Point::Constant(value) => value,
            _ => unreachable!(),
        }
    });
    (Room::from_registers(&Vec::from_iter(description)).unwrap(), hosted)
}

#[test]
fn what_does_not_fit_is_refused_with_its_reason() {
    let ladder = "INPUT a\nOUTPUT x\nLD a\nOUT x";
    for (built, loaded, reason) in [
        (RULES, RULES.replace("OF 4", "OF 5"), "inputs, outputs or pins differ"),
        (RULES, RULES.replace("horn MEANS", "bell MEANS"), "inputs, outputs or pins differ"),
        (RULES, RULES.replace("< 3", "+ 1 < 3"), "--size"),
        (
            RULES,
            format!("MEMORY FOR 1 FACT: it was low\n{RULES} AND REMEMBER it was low"),
            "needs 1 remembered facts, and the design has 0",
        ),
        (ladder, format!("SCAN 2ms\n{ladder}"), "scan period"),
        (ladder, ladder.replace("OUT x", "TON t T#1s\nOUT x"), "timers"),
        (
            ladder,
            ladder.replace("LD a", &format!("LD a{}", "\nAND a".repeat(300))),
            "needs 512 words of instructions, and the design has 256",
        ),
        ("OUTPUT x\nTIM 5us -> x\nEND", "OUTPUT x\nTIM 100s -> x\nEND".into(), "bits for a time"),
    ] {
        let error = format!(
            "{:#}",
            room(&lone(built)).0.fit_project(&lone(&loaded), &Options::default()).unwrap_err()
        );
        assert!(error.contains("build it again") && error.contains(reason), "{error}");
    }
}

#[test]
fn a_program_fits_its_own_design_with_the_same_tables() {
    let examples = ["factory", "handshake", "drilling", "interlock", "press", "ring"].map(|name| {
        Project::read(&project(&format!("examples/{name}/project.toml")), &[]).unwrap()
    });
    let random = (0..seeds() / 3).flat_map(|seed| {
        [
            lone(&random_ladders::listing(seed)),
            common::projects::random(seed, 3),
            lone(&common::controllers::random(seed, 0)),
        ]
    });
    for own in examples.into_iter().chain(random) {
        let (room, hosted) = room(&own);
        let again =
            Hosted::project(&own, &room.fit_project(&own, &Options::default()).unwrap(), 100)
                .unwrap();
        assert_eq!(
            (again.map, again.payload.tables()),
            (hosted.map, hosted.payload.tables()),
            "{}",
            own.source.text
        );
    }
}

/// Boards in use hold such descriptions. If this fails, add a format rather than change the numbers.
#[test]
fn a_description_of_format_1_is_still_understood() {
    let stored = include_str!("format_1.txt")
        .split_whitespace()
        .map(|word| u16::from_str_radix(word, 16).unwrap());
    let factory = Project::read(&project("examples/factory/project.toml"), &[]).unwrap();
    Room::from_registers(&Vec::from_iter(stored))
        .unwrap()
        .fit_project(&factory, &Options::default())
        .unwrap();
}

#[test]
fn a_datalog_program_takes_facts_and_gives_results_over_modbus() {
    let Case { program, facts, compiled } = Case::workload("dispatch", &options(2, &[]));
    let hosted = Hosted::datalog(&compiled, CLOCK_MHZ).unwrap();
    let bench = Bench::new(
        hosted.clone().blueprint(SERIAL).design(&fittings()),
        &Setup { engine: Engine::Verilator, ..Setup::default() },
    )
    .unwrap();
    let mut device =
        Device::connect(Client { wire: Cable::new(bench, SERIAL), unit_address: 1 }).unwrap();
    device
        .load(
            &Hosted::datalog(&device.room.fit_datalog(&program, Some(&facts)).unwrap(), CLOCK_MHZ)
                .unwrap(),
        )
        .unwrap();
    let decision = device.decide(&hosted, &compiled, &compiled.encode(&facts).unwrap()).unwrap();
    let verdict = judge(&program, &compiled, &facts, &decision);
    let cycles = decision.cycles;
    assert!(
        matches!(verdict, Verdict::Matches(_)) && (100..700).contains(&cycles),
        "{cycles} {verdict:?}"
    );
    // While results wait, a fact is refused rather than lost.
    device.set(&hosted, Point::Decide, 1).unwrap();
    assert!(device.set(&hosted, Point::FactRelation, 0).unwrap_err().to_string().contains("BUSY"));
}
