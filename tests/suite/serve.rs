//! The host commands, and a Modbus client that is not ours, against `serve`. These tests need mbpoll.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::common::{Finished, Sandbox, project, workload};

pub struct Served {
    sandbox: Sandbox,
    child: Child,
    port: String,
}

impl Served {
    pub fn new(sandbox: Sandbox, arguments: &[&str]) -> Self {
        let mut command =
            sandbox.command(&[&["serve", "--json", "--registers", "map.csv"], arguments].concat());
        let (mut child, mut line) =
            (command.stdout(Stdio::piped()).spawn().unwrap(), String::new());
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let port = serde_json::from_str::<Value>(&line).unwrap()["port"].as_str().unwrap().into();
        Self { sandbox, child, port }
    }

    pub fn run(&self, verb: &str, file: &str, flags: &str) -> Finished {
        self.sandbox.run(&Vec::from_iter(
            [verb, file, "--port", &self.port].into_iter().chain(flags.split_whitespace()),
        ))
    }

    #[track_caller]
    pub fn watch(&self, file: &str, flags: &str) -> Value {
        self.run("watch", file, &format!("--json {flags}")).succeeds().json()
    }

    /// `register` is a name in the map, or an address.
    pub fn mbpoll(&self, flags: &str, register: &str, values: &str) -> Finished {
        let map = self.sandbox.read("map.csv");
        let address = map
            .lines()
            .find_map(|row| row.strip_prefix(&format!("{register},"))?.split(',').next())
            .unwrap_or(register);
        let arguments = format!(
            "-m rtu -b 115200 -P none -0 -1 -q -o 5 -r {address} {flags} {} {values}",
            self.port
        );
        Finished::of(Command::new("mbpoll").args(arguments.split_whitespace()))
    }

    #[track_caller]
    pub fn polled(&self, flags: &str, register: &str) -> Vec<i64> {
        let text = self.mbpoll(flags, register, "").succeeds().out;
        text.lines()
            .filter_map(|line| line.split_once("]:")?.1.split_whitespace().next()?.parse().ok())
            .collect()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

fn dispatch() -> Served {
    let text = std::fs::read_to_string(project("examples/dispatch/dispatch.rules")).unwrap();
    let edited = text
        .replace("station <3> can do process <3>", "station <7> can do process <1>")
        .replace("KEEP LEAST", "KEEP GREATEST");
    Served::new(Sandbox::with(&[("d.rules", &text), ("edited.rules", &edited)]), &["d.rules"])
}

#[test]
fn mbpoll_gives_facts_and_a_trigger_and_reads_the_commands() {
    let served = dispatch();
    served.mbpoll("-t 4", "work:value", "34 1 2 1").succeeds();
    served.mbpoll("-t 0", "cart2_idle:value", "1 1").succeeds();
    served.mbpoll("-t 0", "work_arrived:trigger", "1").succeeds();
    assert_eq!(served.polled("-t 3 -c 2", "work"), [34, 2]);
    assert_eq!(served.polled("-t 1 -c 2", "cart1_idle"), [0, 1]);
    assert_eq!(served.polled("-t 4 -c 3", "controller:sent_value"), [2, 34, 2]);
    assert_eq!(
        [served.polled("", "controller:facts"), served.polled("", "controller:fact_value1")],
        [[1], [34]]
    );

    served.mbpoll("", "4000", "").fails(1, &["Illegal data address"]);
    served.mbpoll("", "work", "1").fails(1, &["Illegal data address"]);
    served.mbpoll("", "work:value", "256").fails(1, &["failure"]);
    served.mbpoll("", "8192", "").fails(1, &["Illegal function"]);
    served.mbpoll("-a 2 -o 0.3", "0", "").fails(1, &["timed out"]);
    served.mbpoll("-b 57600 -o 0.3", "0", "").fails(1, &["timed out"]);
    // A request to stop with a wrong checksum, and one that is cut.
    let mut port = std::fs::OpenOptions::new().write(true).open(&served.port).unwrap();
    for frame in [&[1, 6, 0x10, 0, 0, 1, 0, 0][..], &[1, 6, 0x10]] {
        port.write_all(frame).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    let seen = served.watch("d.rules", "");
    assert_eq!((&seen["running"], &seen["controllers"][0]["decisions"]), (&json!(true), &json!(1)));
    assert_eq!(
        seen["controllers"][0]["commands"],
        json!(["cart <2> carries work <34> to station <2>"])
    );
    // The terminal passes the client's rate on to the pins.
    for baud in [112_896, 117_504] {
        assert_eq!(served.watch("d.rules", &format!("--baud {baud}"))["signals"]["work"], 34);
    }
}

#[test]
fn an_edited_rule_is_loaded_and_seen() {
    let (served, trigger) = (dispatch(), "--trigger work_arrived");
    let first = served.watch(
        "d.rules",
        &format!("--force work=9 --force process=1 --force cart1_idle=on {trigger}"),
    );
    assert_eq!(first["controllers"][0]["facts"], json!(["work <9> is in station <1>"]));
    served.run("watch", "edited.rules", "--once").fails(1, &["another program"]);
    assert!(
        served.run("load", "edited.rules", "").succeeds().out.contains("the program is running")
    );
    let second = served.watch("edited.rules", trigger);
    assert_eq!(
        second["controllers"][0]["commands"],
        json!(["cart <1> carries work <9> to station <7>"])
    );

    let text = served.run("watch", "edited.rules", "--once --release process").succeeds().out;
    assert_eq!(
        Vec::from_iter(
            text.lines()
                .filter(|it| it.ends_with("FORCED"))
                .map(|it| it.split(' ').next().unwrap())
        ),
        ["work", "cart1_idle"]
    );
    for (flags, message) in [
        ("--force work=256", "0 to 255"),
        ("--force carry=1", "not an input"),
        ("--trigger work", "triggers a group"),
    ] {
        served.run("watch", "edited.rules", flags).fails(2, &[message]);
    }
    served
        .run("load", project("examples/press/press.chart").to_str().unwrap(), "")
        .fails(1, &["build it again"]);
    assert_eq!(served.watch("edited.rules", "")["running"], true);
}

#[test]
fn the_monitors_findings_are_read_while_the_plant_runs() {
    let reference = "version = 1\n[[groups]]\nname = 'rod'\noutputs = ['push']\ninputs = ['out']\nstates = [{ number = 1, on = [], next = [{ state = 2 }] },
        { number = 2, on = ['push'], next = [{ state = 1, max_ms = 30, triggers = ['out'], inputs_on = [['out']] }] }]";
    let file = "version = 1\nmonitor = 'r.toml'\ncontrollers = [{ name = 'c', machine = 1, program = 'c.lad' }]\npins = { 'c.go' = 'modbus' }
        plant = { cylinders = [{ name = 'rod', extend = 'c.push', out = '20ms', extended = 'c.out' }] }";
    let files = [
        ("p.toml", file),
        ("r.toml", reference),
        (
            "c.lad",
            "INPUT go, out\nOUTPUT push, done\nLD out\nSET done\nLD go\nANDNOT done\nOUT push",
        ),
    ];
    let served = Served::new(Sandbox::with(&files), &["p.toml", "--fault", "rod=slow"]);
    let seen = (0..200)
        .map(|_| served.watch("p.toml", "--force go=1"))
        .find(|state| state["signals"]["c.done"] == 1)
        .unwrap();
    let finding = &seen["findings"][0];
    assert_eq!(
        [&finding["symptom"], &finding["elapsed_ms"], &finding["check"]],
        [&json!("late"), &json!(31.0), &json!(["out"])]
    );
    assert_eq!((&seen["signals"]["monitor.fault"], &seen["forced"]), (&json!(1), &json!(["c.go"])));
    std::fs::write(served.sandbox.path("kept.json"), seen.to_string()).unwrap();
    assert!(
        served
            .sandbox
            .run(&["diagnose", "p.toml", "--kept", "kept.json"])
            .succeeds()
            .out
            .contains("push failed to go off")
    );
}

#[test]
fn a_datalog_program_decides_on_the_native_engine() {
    let files = [("p.dl", BIG), ("facts/e.facts", "x\t-4\ny\t5\n")];
    let served = Served::new(
        Sandbox::with(&files),
        &["p.dl", "--engine", "native", "--join-units", "1", "--baud", "19200"],
    );
    assert_eq!(served.watch("p.dl", "--baud 19200")["outputs"], json!({ "big": [["y"]] }));
    served
        .run("load", workload("routing").to_str().unwrap(), "--baud 19200")
        .fails(1, &["build it again"]);
}

#[test]
fn an_input_of_the_host_starts_at_its_preset_and_a_force_holds_against_mbpoll() {
    let ladder = "OUTPUT shown : INT\nVAR limit : INT := 5\nLD P_On\nMOVE limit => shown";
    let file = "version = 1\ncontrollers = [{ name = 'plc', machine = 1, program = 'p.lad' }]
        pins = { 'plc.limit' = 'modbus' }";
    let served = Served::new(Sandbox::with(&[("p.lad", ladder), ("p.toml", file)]), &["p.toml"]);
    let shown = |flags| served.watch("p.toml", flags)["signals"]["plc.shown"].clone();
    assert_eq!([shown(""), shown("--force limit=7")], [5, 7]);
    served.mbpoll("-t 4", "plc.limit:value", "9").succeeds();
    assert_eq!([shown(""), shown("--release limit")], [7, 9]);
}

const BIG: &str = ".decl e(a: symbol, b: number)\n.input e\n.decl big(a: symbol)\n.output big\nbig(a) :- e(a, b), b > 3.";

#[test]
fn load_and_watch_take_the_same_facts_from_the_current_folder() {
    let files = [("p.dl", BIG), ("first/e.facts", "x\t4\ny\t5\n")];
    let served = Served::new(Sandbox::with(&files), &["p.dl", "-F", "first"]);
    served.run("load", "p.dl", "").succeeds();
    served.run("watch", "p.dl", "").fails(1, &["no facts to send"]);
    std::fs::write(served.sandbox.path("e.facts"), "z\tmany\n").unwrap();
    for verb in ["load", "watch"] {
        served.run(verb, "p.dl", "").fails(1, &["e.facts:1"]);
    }
    std::fs::write(served.sandbox.path("e.facts"), "z\t5\n").unwrap();
    served.run("load", "p.dl", "").succeeds();
    assert_eq!(served.watch("p.dl", "")["outputs"], json!({ "big": [["z"]] }));
}

#[test]
fn a_port_that_is_not_there_is_named() {
    Sandbox::with(&[("p.lad", "LD a\nOUT x")])
        .run(&["load", "p.lad", "--port", "no-such-port"])
        .fails(1, &["cannot open the serial port no-such-port"]);
}
