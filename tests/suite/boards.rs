//! What surrounds the controllers on a board: pins, reset, debounce, forcing and safe outputs.

mod checking;
mod host_inputs;

use std::os::unix::fs::PermissionsExt;

use rulefab_compile::board::pinned_ports;
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_hdl::board::{BoardBlueprint, Fittings};
use rulefab_lang::Source;
use rulefab_lang::project::Project;
use rulefab_sim::Engine;
use rulefab_synth::{Board, PinFile, Sources, Target};

use crate::common::board::{Rig, SERIAL, fittings, lone};
use crate::common::{Finished, Sandbox, project};

const COPY: &str = "INPUT a\nOUTPUT x\nAND a a\nAND NOT a NOT a -> x\nEND";
const RULES: &str = "INPUT n OF 3 BITS MEANS <n> is given\nOUTPUT lamp MEANS light the lamp\nOUTPUT echo OF 2 BITS MEANS say <n>
    GROUP g WHEN go\nIF <n> is given THEN COMMAND light the lamp AND COMMAND say <n>";

fn sources(project: &Project, target: &Target) -> anyhow::Result<Sources> {
    let payload = compile_project(project, &Options::default(), 100)?.payload(project);
    target.sources(&BoardBlueprint { payload, modbus: None }, &pinned_ports(project))
}

#[test]
fn the_files_in_constraints_are_the_pins_that_builds_use() {
    for board in Board::ALL {
        let path = project(&format!("constraints/{}.pcf", board.name));
        if std::env::var_os("RULEFAB_REDRAW").is_some() {
            std::fs::write(&path, board.constraints()).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap(), board.constraints());
        let own = Target {
            pin_file: PinFile::parse(&Source::new("own.pcf", board.constraints())).unwrap(),
            ..board.into()
        };
        assert_eq!(
            sources(&lone(COPY), &own).unwrap().pin_file,
            sources(&lone(COPY), &board.into()).unwrap().pin_file
        );
    }
}

#[test]
fn the_shield_takes_triggers_on_buttons_levels_on_switches_and_outputs_on_leds() {
    for (board, balls, cells) in
        [("alchitry-cu", ["G12", "G11", "G14"], 4), ("alchitry-cu-v2", ["H11", "D1", "E12"], 0)]
    {
        let Sources { verilog, pin_file, .. } = sources(
            &lone(RULES),
            &Target { has_shield: true, ..board.parse::<Board>().unwrap().into() },
        )
        .unwrap();
        for (ball, names) in
            balls.into_iter().zip(["n[0], io_dip[0]", "go, io_button[0]", "lamp, io_led[0]"])
        {
            assert!(pin_file.contains(&format!("{ball} # {names}")), "{pin_file}");
        }
        assert_eq!(verilog.matches("SB_IO ").count(), cells);
    }
}

#[test]
fn a_pin_file_goes_first_and_its_errors_have_their_line() {
    let with = |text: &str| {
        sources(
            &lone(RULES),
            &Target {
                pin_file: PinFile::parse(&Source::new("my.pcf", text))?,
                ..Board::ALCHITRY_CU.into()
            },
        )
    };
    let pins = with("# mine\nset_io -pullup yes go M1\nset_io n[2] io_dip[3]\nset_io leds[0] P4")
        .unwrap()
        .pin_file;
    assert!(
        ["-pullup yes signal$1 M1 # go", "E11 # n[2]", "leds[0] P4", "L1 # n[0]"]
            .iter()
            .all(|it| pins.contains(it)),
        "{pins}"
    );
    assert_eq!(with(&pins).unwrap().pin_file, pins);
    for (text, message) in [
        ("\nset_io go", "my.pcf:2: a line must be"),
        ("set_io went M1", "my.pcf:1: the design has no line `went`"),
        ("set_io go io_dip[99]", "my.pcf:1: alchitry-cu has no pin io_dip[99]"),
        ("set_io go P7", "`clock` and `go` are both on the pin P7"),
    ] {
        assert!(with(text).err().unwrap().to_string().contains(message), "{text}");
    }
}

#[test]
fn what_a_board_cannot_do_is_refused() {
    let sandbox = Sandbox::with(&[
        ("p.steps", COPY),
        ("f.rules", "OUTPUT SET F1 OF MACHINE 2 MEANS go on\nGROUP g WHEN go"),
    ]);
    for (flags, status, message) in [
        ("p.steps --board arty", 2, "alchitry-cu, alchitry-cu-v2, icebreaker, hx8k-breakout"),
        ("p.steps --board icebreaker --clock 100", 1, "the PLL cannot make 100 MHz from 12"),
        ("p.steps --board icebreaker --shield io", 1, "takes no Io shield"),
        ("p.steps --board icebreaker --clock 12 --baud 2000000", 1, "cannot make 2000000 baud"),
        ("p.steps --debounce 11s", 1, "the longest debounce"),
        ("f.rules", 1, "flags need a project"),
    ] {
        sandbox
            .run(&Vec::from_iter(["build"].into_iter().chain(flags.split(' '))))
            .fails(status, &[message]);
    }
}

#[test]
fn a_pll_is_there_only_for_another_clock() {
    let sandbox = Sandbox::with(&[("p.steps", COPY)]);
    for (flags, cell) in [
        ("alchitry-cu", None),
        ("alchitry-cu --clock 50", Some("CORE")),
        ("icebreaker", Some("PAD")),
        ("icebreaker --clock 12", None),
    ] {
        let verilog = sandbox
            .run(&Vec::from_iter(
                ["verilog", "p.steps", "--board"].into_iter().chain(flags.split(' ')),
            ))
            .succeeds()
            .out;
        assert_eq!(verilog.split("SB_PLL40_").nth(1).and_then(|it| it.split(' ').next()), cell);
    }
}

#[test]
fn outputs_are_off_in_reset_and_from_a_fault_on() {
    let mut rig = Rig::new(lone(RULES), Engine::Native);
    let decide = |rig: &mut Rig, n| {
        [0, 1].map(|go| rig.react(&[("n", n), ("go", go)], 700, ["lamp", "echo"]))[1]
    };
    assert_eq!(decide(&mut rig, 3), [1, 3]);
    let button = rig.bench().port("button");
    rig.bench().set(button, false);
    assert_eq!(rig.react(&[("go", 0)], 5, ["lamp", "echo"]), [0, 0]);
    rig.press_button();
    // 4 does not fit the line.
    assert_eq!([2, 4, 1].map(|it| decide(&mut rig, it)), [[1, 2], [0, 0], [0, 0]]);
    assert_eq!([rig.get("board:outputs_live"), rig.get("board:lamps") >> 2], [0, 8]);
    rig.press_button();
    assert_eq!(decide(&mut rig, 1), [1, 1]);
}

#[test]
fn nothing_runs_until_the_pll_is_locked_and_block_ram_is_ready() {
    let own = lone("OUTPUT x\nhere: JMP here -> x");
    let payload = compile_project(&own, &Options::default(), 100).unwrap().payload(&own);
    let fittings = Fittings {
        has_pll: true,
        ..Target::from("icebreaker".parse::<Board>().unwrap()).fittings()
    };
    let mut bench = rulefab_sim::Bench::new(
        BoardBlueprint { payload, modbus: None }.design(&fittings),
        &Default::default(),
    )
    .unwrap();
    let [button, locked, x, leds] =
        ["button", "locked", "signal$0", "leds"].map(|name| bench.port(name));
    bench.set(button, true);
    for (is_locked, cycles, expected) in
        [(false, 2000, [0, 0b11]), (true, 15 * 30, [0, 0b11]), (true, 10, [1, 0b10])]
    {
        bench.set(locked, is_locked);
        for _ in 0..cycles {
            bench.cycle().unwrap();
        }
        assert_eq!([x, leds].map(|it| bench.get(it)), expected);
    }
}

#[test]
fn a_force_replaces_the_pin_until_it_is_released_or_the_button_is_pressed() {
    let mut rig = Rig::new(lone(COPY), Engine::Native);
    for (value, forced, pin, expected) in
        [(1, 0, 0, 0), (1, 1, 0, 1), (0, 1, 1, 0), (0, 0, 1, 1), (1, 1, 0, 1)]
    {
        rig.set("a:value", value);
        rig.set("a:forced", forced);
        assert_eq!(
            (rig.react(&[("a", pin)], 20, ["x"]), rig.get("a")),
            ([expected], expected.into())
        );
    }
    rig.press_button();
    assert_eq!((rig.react(&[], 20, ["x"]), rig.get("a:forced")), ([0], 0));
}

#[test]
fn a_trigger_gives_one_decision_whatever_the_pin_is() {
    let mut rig = Rig::new(lone(RULES), Engine::Native);
    for (pin, value, decisions) in [(0, 1, 1), (0, 0, 1), (1, 1, 3)] {
        rig.react(&[("go", pin)], 700, []);
        rig.set("go:trigger", value);
        assert_eq!(rig.get("controller:decisions"), decisions);
    }
}

#[test]
fn a_bouncing_input_changes_once() {
    let mut rig = Rig::with(
        lone(COPY),
        Engine::Native,
        SERIAL,
        &Fittings { debounce_cycles: Some(200), ..fittings() },
    );
    rig.probe(&["x"]);
    for (level, cycles) in [(1, 199), (0, 3), (1, 150), (0, 199), (1, 1), (0, 1)] {
        rig.react(&[("a", level)], cycles, []);
    }
    let settled = rig.bench().cycles();
    rig.react(&[("a", 1)], 400, []);
    let changes = &rig.cable().changes[1..];
    assert!(changes.len() == 1 && (200..=310).contains(&(changes[0].0 - settled)), "{changes:?}");
}

#[test]
fn an_open_switch_reads_as_off_though_its_pin_floats_up() {
    let mut rig = Rig::with(
        lone(COPY),
        Engine::Native,
        SERIAL,
        &Fittings { switches: vec![0], ..fittings() },
    );
    let (discharges, mut since, mut count) = (rig.bench().port("discharges"), 0, 0);
    for (is_closed, expected) in [(true, 1), (false, 0)] {
        let mut seen = [0];
        for _ in 0..160 {
            since = if rig.bench().is_high(discharges) { 0 } else { since + 1 };
            count += usize::from(since == 0);
            // A closed switch needs three cycles to charge the pin, and leakage twelve.
            seen = rig.react(&[("a", (since >= if is_closed { 3 } else { 12 }).into())], 1, ["x"]);
        }
        assert_eq!(seen, [expected]);
    }
    assert_eq!(count, 20);
}

#[test]
fn flash_hands_a_bitstream_to_iceprog() {
    let sandbox = Sandbox::with(&[
        ("iceprog", "#!/bin/sh\necho \"$@\" > flashed\nexit $STATUS"),
        ("build/top.v", "module top;"),
    ]);
    std::fs::set_permissions(sandbox.path("iceprog"), PermissionsExt::from_mode(0o755)).unwrap();
    let flash = |arguments: &[&str], status| {
        Finished::of(
            sandbox
                .command(arguments)
                .env("ICEPROG", sandbox.path("iceprog"))
                .env("STATUS", status),
        )
    };
    flash(&["flash"], "0").fails(1, &["build/top.bin", "build it first"]);
    flash(&["flash", "build/top.v"], "0").fails(1, &["is not an iCE40 bitstream"]);
    assert!(!sandbox.path("flashed").exists());
    std::fs::write(sandbox.path("build/top.bin"), [0xff, 0, 0, 0xff, 0x7e, 0xaa, 0x99, 0x7e])
        .unwrap();
    flash(&["flash"], "2").fails(1, &["iceprog failed"]);
    flash(&["flash", "build"], "0").succeeds();
    assert!(sandbox.read("flashed").ends_with("/build/top.bin\n"));
}
