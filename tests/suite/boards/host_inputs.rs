//! Inputs that a host writes: their initial values, and the forces of `watch`.

use rulefab_compile::board::Hosted;
use rulefab_compile::project::compile_project;
use rulefab_compile::rules::{Options, Revision};
use rulefab_hdl::board::BoardBlueprint;
use rulefab_hdl::project::signal_port;
use rulefab_lang::Source;
use rulefab_lang::project::Project;
use rulefab_sim::{Bench, Engine, Setup};

use super::{COPY, RULES};
use crate::common::board::{CLOCK_MHZ, Rig, SERIAL, fittings, lone};

const NAMES: [&str; 4] = ["plc.limit", "plc.offset", "plc.delay", "plc.armed"];
const INITIAL: [i64; 4] = [5, -3, 100_000, 1];
const CYCLES_TO_SCAN: usize = 1500;

/// All its inputs are the host's. It shows `limit` on pins.
fn plc(limit: i32) -> Project {
    let ladder = format!(
        "SCAN 100us\nINPUT armed := TRUE\nOUTPUT shown : INT\nVAR limit : INT := {limit}
        VAR offset : INT := -3\nVAR delay : TIME := T#100s\nLD armed\nMOVE limit => shown"
    );
    let pins = NAMES.map(|name| format!("'{name}' = 'modbus'")).join("\n");
    let file = format!(
        "version = 1\ncontrollers = [{{ name = 'plc', machine = 1, program = 'p.lad' }}]\n[pins]\n{pins}"
    );
    Project::parse(Source::new("p.toml", file), &|name| Ok(Source::new(name, &ladder))).unwrap()
}

fn seen(rig: &mut Rig) -> [i64; 4] {
    let values = NAMES.map(|name| rig.get(name));
    assert_eq!(rig.react(&[], CYCLES_TO_SCAN, ["plc.shown"]), [values[0] as u32]);
    values
}

fn signal(project: &Project, name: &str) -> usize {
    project.signals.iter().position(|signal| signal.declared.name == name).unwrap()
}

fn force(rig: &mut Rig, name: &str, value: i32) {
    rig.device.force(&rig.hosted, signal(&rig.project, name), value).unwrap();
}

fn release(rig: &mut Rig, name: &str) {
    rig.device.release(&rig.hosted, signal(&rig.project, name)).unwrap();
}

#[test]
fn an_input_without_a_pin_has_its_initial_value_after_power_on_and_the_button() {
    for engine in [Engine::Native, Engine::Verilator] {
        let mut rig = Rig::new(plc(5), engine);
        assert_eq!(seen(&mut rig), INITIAL);
        assert_eq!(NAMES.map(|name| rig.get(&format!("{name}:value"))), INITIAL);
        rig.set("plc.limit:value", 9);
        rig.set("plc.offset:value", 0);
        // The high half stays as it is.
        let low_half = usize::from(rig.address("plc.delay:value")) + 1;
        rig.device.client.write(low_half, &[1]).unwrap();
        assert_eq!(seen(&mut rig), [9, 0, 65_537, 1]);
        rig.press_button();
        assert_eq!(seen(&mut rig), INITIAL);
    }
}

#[test]
fn a_load_brings_a_new_initial_value_and_leaves_the_other_inputs_to_the_host() {
    let mut rig = Rig::new(plc(5), Engine::Verilator);
    rig.set("plc.limit:value", 9);
    rig.set("plc.offset:value", 0);
    rig.load(plc(7)).unwrap();
    assert_eq!(seen(&mut rig), [7, 0, 100_000, 1]);
    rig.press_button();
    assert_eq!(seen(&mut rig), [7, -3, 100_000, 1]);
}

#[test]
fn without_the_server_an_input_without_a_pin_keeps_its_initial_value() {
    let project = plc(5);
    let payload =
        compile_project(&project, &Options::default(), CLOCK_MHZ).unwrap().payload(&project);
    let design = BoardBlueprint { payload, modbus: None }.design(&fittings());
    let mut bench = Bench::new(design, &Setup::default()).unwrap();
    bench.set(bench.port("button"), true);
    for _ in 0..CYCLES_TO_SCAN {
        bench.cycle().unwrap();
    }
    assert_eq!(bench.get(bench.port(&signal_port(signal(&project, "plc.shown")))), 5);
}

#[test]
fn a_force_holds_against_a_client_and_a_load_and_then_the_clients_value_is_back() {
    let mut rig = Rig::new(plc(5), Engine::Verilator);
    for (name, value) in NAMES.into_iter().zip([1, -1, 70_000, 1]) {
        force(&mut rig, name, value);
    }
    for (name, value) in NAMES.into_iter().zip([2, -2, 200_000, 0]) {
        rig.set(&format!("{name}:value"), value);
    }
    rig.load(plc(5)).unwrap();
    assert_eq!(seen(&mut rig), [1, -1, 70_000, 1]);
    for name in NAMES {
        release(&mut rig, name);
    }
    assert_eq!(NAMES.map(|name| rig.get(name)), [2, -2, 200_000, 0]);
    force(&mut rig, "plc.limit", 1);
    rig.press_button();
    assert_eq!(seen(&mut rig), INITIAL);
}

#[test]
fn a_client_can_neither_change_nor_end_the_force_of_a_pin() {
    let mut rig = Rig::new(lone(COPY), Engine::Native);
    let output = |rig: &mut Rig| rig.react(&[("a", 1)], 20, ["x"])[0];
    force(&mut rig, "a", 1);
    for forced in [0, 1] {
        rig.set("a:forced", forced);
        rig.set("a:value", 0);
        assert_eq!((output(&mut rig), rig.get("a:forced")), (1, 1));
    }
    // First to the client's own force, and then to the pin.
    for expected in [0, 1] {
        release(&mut rig, "a");
        assert_eq!(output(&mut rig), expected);
    }
}

#[test]
fn a_forced_line_takes_the_triggers_of_watch_and_not_those_of_a_client() {
    let mut rig = Rig::new(lone(RULES), Engine::Native);
    force(&mut rig, "go", 0);
    rig.set("go:trigger", 1);
    assert_eq!(rig.get("controller:decisions"), 0);
    rig.device.trigger(&rig.hosted, signal(&rig.project, "go")).unwrap();
    assert_eq!(rig.get("controller:decisions"), 1);
    release(&mut rig, "go");
    rig.set("go:trigger", 1);
    assert_eq!(rig.get("controller:decisions"), 2);
}

#[test]
fn a_design_of_the_first_revision_takes_loads_and_forces_at_the_same_addresses() {
    let project = plc(5);
    let compiled = compile_project(&project, &Options::default(), CLOCK_MHZ).unwrap();
    let [first, latest] = [Revision::First, Revision::default()].map(|revision| {
        Hosted::project_in_revision(&project, &compiled, CLOCK_MHZ, revision).unwrap()
    });
    assert!(latest.map.settings.starts_with(&first.map.settings));
    let mut rig = Rig::hosting(project, first, Engine::Verilator, SERIAL, &fittings());
    assert!(!rig.device.guards_inputs());
    rig.set("plc.offset:value", 4);
    rig.load(plc(7)).unwrap();
    assert_eq!(seen(&mut rig), [7, 4, 100_000, 1]);
    force(&mut rig, "plc.limit", 1);
    assert_eq!(seen(&mut rig)[0], 1);
}
