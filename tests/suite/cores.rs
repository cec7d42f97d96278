//! Uses the Verilog of `verilog --core` as somebody else's design would. Needs Icarus Verilog,
//! Verilator and yosys.

use std::collections::BTreeSet;
use std::fs;

use rulefab_synth::Tool;
use serde_json::Value;

use crate::common::benches::{number_after, simulate};
use crate::common::{Sandbox, project, workload};

const COPY: &str = "SCAN 1us\nLD a\nOUT x";

/// Writes the core to `output`, and gives the JSON.
fn core(sandbox: &Sandbox, file: &str, output: &str, options: &[&str]) -> Value {
    let arguments = [&["verilog", "--core", "--json", "-o", output], options, &["--", file]];
    sandbox.run(&arguments.concat()).succeeds().json()
}

fn tool(sandbox: &Sandbox, tool: Tool, arguments: &[&str]) -> String {
    tool.run(&sandbox.path(""), arguments).unwrap()
}

fn header(verilog: &str) -> &str {
    verilog.split_once("\nmodule ").unwrap().0
}

fn modules(verilog: &str) -> Vec<&str> {
    let rests = verilog.lines().filter_map(|line| line.trim_start().strip_prefix("module "));
    rests.map(|rest| rest.split([' ', '(']).next().unwrap()).collect()
}

fn ports(json: &Value) -> &[Value] {
    json["ports"].as_array().unwrap()
}

fn name(port: &Value) -> &str {
    port["name"].as_str().unwrap()
}

#[test]
fn a_ladder_keeps_its_times_at_another_clock_and_reaches_the_latency_of_its_header() {
    let ladder = "SCAN 10us\nLD start\nOR belt\nANDNOT stop\nOUT belt\n\
        LD belt\nTON warm T#2ms\nOUT lamp";
    let ladder = format!("OUTPUT belt, lamp\n{ladder}");
    let sandbox = Sandbox::with(&[("belt line.lad", &ladder)]);
    core(&sandbox, "belt line.lad", "core.v", &["--clock", "10"]);
    let printed = simulate(&sandbox, include_str!("cores/ladder.v"), &["core.v"]);
    let stated = number_after(header(&sandbox.read("core.v")), "at most ");
    // The last cycle is for a change at the very edge, which a register may miss.
    assert_eq!(printed, [format!("response {}", stated - 1)]);
}

#[test]
fn numbers_keep_their_sign_and_a_fault_turns_the_outputs_off_until_reset() {
    let ladder = "SCAN 2us\nINPUT a : INT\nOUTPUT sum : INT\nOUTPUT alive\n\
        LD P_On\nOUT alive\nADD a 100 => sum";
    let sandbox = Sandbox::with(&[("adder.lad", ladder)]);
    core(&sandbox, "adder.lad", "core.v", &[]);
    simulate(&sandbox, include_str!("cores/numbers.v"), &["core.v"]);
}

#[test]
fn a_rule_controller_shows_its_status() {
    let rules = "INPUT level OF 4 BITS MEANS the level is <n>
        OUTPUT pump MEANS run the pump
        OUTPUT report OF 3 BITS MEANS report <n>
        GROUP look WHEN tick
        IF the level is <n> AND <n> < 5 THEN COMMAND run the pump
        IF the level is <n> THEN COMMAND report <n>";
    let sandbox = Sandbox::with(&[("tank.rules", rules)]);
    core(&sandbox, "tank.rules", "core.v", &[]);
    let printed = simulate(&sandbox, include_str!("cores/rules.v"), &["core.v"]);
    let stated = number_after(header(&sandbox.read("core.v")), "at most ");
    assert!(number_after(&printed[0], "response ") <= stated, "{printed:?} and {stated}");
}

#[test]
fn a_project_is_named_after_its_folder_and_leaves_its_board_out() {
    let project = r#"version = 1
        board = "icebreaker"
        clock_mhz = 10
        scan = "20us"
        controllers = [
            { name = "press", machine = 1, program = "press.chart" },
            { name = "drill", machine = 2, program = "drill.steps" },
        ]
        flags = [{ when = "press.clamp", set = "drill.F1" }]
        pins = { "drill.guard" = "modbus" }"#;
    let steps = "INPUT guard\nOUTPUT spindle\nAND F1 guard\nTIM 20us -> spindle\nhere: JMP here";
    let chart = "INPUT start\nDEVICE clamp\nWHEN start DO clamp ON\nWHEN NOT start DO clamp OFF";
    let sandbox = Sandbox::with(&[
        ("cell/project.toml", project),
        ("cell/press.chart", chart),
        ("cell/drill.steps", steps),
    ]);
    let finished = sandbox.run(&["verilog", "cell/project.toml", "--core", "-o", "core.v"]);
    assert!(finished.succeeds().err.contains("it leaves out `board`, `pins`"));
    simulate(&sandbox, include_str!("cores/project.v"), &["core.v"]);
}

#[test]
fn a_datalog_core_takes_pauses_faults_and_resets() {
    let program = ".decl track, reach(a: number, b: number)
        .decl closed, unused, below(a: number)
        .input track, closed, unused
        .output reach, below
        reach(a, b) :- track(a, b), !closed(b).
        reach(a, c) :- reach(a, b), track(b, c), !closed(c).
        below(b) :- closed(a), a < 0, b = a - 1.";
    let sandbox = Sandbox::with(&[("routes.dl", program)]);
    let json =
        core(&sandbox, "routes.dl", "core.v", &["--size", "rows=30", "--size", "buckets=16"]);
    assert_eq!(json["inputs"][1], serde_json::json!({"name": "closed", "columns": ["number"]}));
    simulate(&sandbox, include_str!("cores/datalog.v"), &["core.v"]);
}

#[test]
fn a_datalog_core_decides_in_the_cycles_that_sim_counts() {
    let (sandbox, path) = (Sandbox::with(&[]), workload("dispatch"));
    let file = path.to_str().unwrap();
    let json = core(&sandbox, file, "core.v", &[]);
    let mut beats = Vec::new();
    for (number, relation) in json["inputs"].as_array().unwrap().iter().enumerate() {
        let facts = path.with_file_name(format!("facts/{}.facts", name(relation)));
        let rows = fs::read_to_string(facts).unwrap();
        let values = |row: &str| row.split('\t').map(|value| value.parse().unwrap()).collect();
        // The order in which `sim` sends them.
        for row in rows.lines().map(values).collect::<BTreeSet<Vec<i16>>>() {
            let second = row.get(1).unwrap_or(&0);
            beats.push(format!("0000{number:04x}{:04x}{second:04x}", row[0]));
        }
    }
    beats.push("0001000000000000".into());
    fs::write(sandbox.path("facts.hex"), beats.join("\n")).unwrap();

    let value = ports(&json).iter().find(|port| name(port) == "fact_value0").unwrap();
    let sizes = [format!("-DBEATS={}", beats.len()), format!("-DVALUE_BITS={}", value["bits"])];
    let bench = include_str!("cores/speed.v");
    let mut printed = simulate(&sandbox, bench, &[&sizes[0], &sizes[1], "core.v"]);
    let simulated = sandbox.run(&["sim", file, "--json"]).succeeds().json();
    assert_eq!(printed.pop().unwrap(), format!("cycles {}", simulated["cycles"]));
    let expected = fs::read_to_string(path.with_file_name("expected/carry.csv")).unwrap();
    assert_eq!(BTreeSet::from_iter(printed), expected.lines().map(String::from).collect());
}

#[test]
fn every_kind_of_program_starts_from_one_cycle_of_reset() {
    let sandbox = Sandbox::with(&[
        ("nothing.dl", ".decl a(x: number)"),
        ("no_input.dl", ".decl a()\n.output a\na()."),
        (
            "unused.dl",
            ".decl a, b(w: number, x: symbol, y: number, z: number)\n.input a\n.output b",
        ),
        ("no_signal.steps", "END"),
    ]);
    let examples = ["factory/project.toml", "press/press.chart", "japanese/dispatch.rules"];
    let examples = examples.map(|file| project("examples").join(file).display().to_string());
    let own = ["nothing.dl", "no_input.dl", "unused.dl", "no_signal.steps"];
    for file in examples.iter().map(String::as_str).chain(own) {
        let json = core(&sandbox, file, "core.v", &["--module", "any"]);
        let (inputs, outputs): (Vec<_>, Vec<_>) =
            ports(&json)[2..].iter().partition(|port| port["direction"] == "input");
        let tied = inputs.iter().map(|port| format!(", .{}({}'d0)", name(port), port["bits"]));
        let outputs = Vec::from_iter(outputs.iter().map(|port| format!("core.{}", name(port))));
        let (tied, outputs) = (String::from_iter(tied), outputs.join(", "));
        let bench = format!(
            "module bench;
                `include \"bench.vh\"
                any core (.clock(clock), .reset(reset){tied});
                initial begin
                    restart;
                    `EXPECT({{{outputs}}} == 0);
                    `AWAIT(core.status_ready);
                    pause(300);
                    `EXPECT(^{{{outputs}}} !== 1'bx);
                    finish;
                end
            endmodule"
        );
        simulate(&sandbox, &bench, &["core.v"]);
    }
}

#[test]
fn outputs_with_different_names_share_no_module() {
    let sandbox = Sandbox::with(&[("copy.lad", COPY), ("not.lad", &COPY.replace("LD", "LDNOT"))]);
    core(&sandbox, "copy.lad", "copy.v", &[]);
    core(&sandbox, "not.lad", "copy_not.v", &["--module", "copy_not"]);
    // The second has a PLL, and so a module around the design.
    for (module, clock) in [("plain", "100"), ("slow", "50")] {
        let output = format!("{module}.v");
        let options = ["--module", module, "--clock", clock, "--no-modbus", "-o", &output];
        sandbox.run(&[&["verilog", "copy.lad"], &options[..]].concat()).succeeds();
    }
    for top in ["copy", "copy_not", "plain", "slow"] {
        let verilog = sandbox.read(&format!("{top}.v"));
        let modules = modules(&verilog);
        assert_eq!(modules[0], top);
        assert!(modules.len() > 10);
        assert!(modules[1..].iter().all(|module| module.starts_with(&format!("{top}$"))));
    }
    let files = ["copy.v", "copy_not.v", "plain.v", "slow.v"];
    simulate(&sandbox, include_str!("cores/side_by_side.v"), &files);
}

#[test]
fn without_a_name_a_board_keeps_its_modules() {
    let sandbox = Sandbox::with(&[("copy.lad", COPY)]);
    let verilog = sandbox.run(&["verilog", "copy.lad", "--clock", "50"]).succeeds().out;
    assert_eq!(modules(&verilog)[..2], ["top", "inner"]);
}

/// Each tool finds the module, so no comment has hidden it.
fn is_read_by_every_tool(sandbox: &Sandbox, module: &str) {
    tool(sandbox, Tool::IVERILOG, &["-g2012", "-s", module, "-o", "core.vvp", "core.v"]);
    let script = format!("read_verilog core.v; hierarchy -check -top {module}");
    tool(sandbox, Tool::YOSYS, &["-q", "-p", &script]);
    let lint = ["--lint-only", "-Wno-WIDTH", "-Wno-UNOPTFLAT", "--top-module", module, "core.v"];
    tool(sandbox, Tool::VERILATOR, &lint);
}

#[test]
fn names_are_made_legal_and_the_header_gives_the_users() {
    let outputs = ["100.00", "wire", "wire_", "reset", "status_ready", "pump", "弁"];
    let coils = String::from_iter(outputs.map(|output| format!("OUT {output}\n")));
    let sandbox = Sandbox::with(&[("pump.lad", &format!("LD clock\n{coils}"))]);
    let json = core(&sandbox, "pump.lad", "core.v", &[]);
    let signals = ports(&json).iter().filter(|port| port["signal"].is_string());
    assert_eq!(
        Vec::from_iter(signals.map(name)),
        ["clock_", "_100_00", "wire_2", "wire_", "reset_", "status_ready_", "pump_", "u5f01"]
    );
    let verilog = sandbox.read("core.v");
    assert!(verilog.lines().any(|line| line.contains(" u5f01 ") && line.ends_with("`弁`")));
    is_read_by_every_tool(&sandbox, "pump");
}

#[test]
fn the_users_text_stays_in_its_comment() {
    let program = ".decl a(x: symbol)\n.input a\n.output a";
    let symbols = "*/ module x;\n/* synopsys translate_off */\n`include \"absent\"\nend\\\n";
    let file = "2\nmodule `x.dl";
    let sandbox = Sandbox::with(&[(file, program), ("facts/a.facts", symbols)]);
    let json = core(&sandbox, file, "core.v", &[]);
    assert_eq!(json["symbols"].as_array().unwrap().len(), 4);
    let verilog = sandbox.read("core.v");
    assert!(header(&verilog).lines().all(|line| line.starts_with("//")));
    assert!(header(&verilog).contains("translate_off"));
    is_read_by_every_tool(&sandbox, "_2_module__x");
}

#[test]
fn the_manual_shows_the_header_of_its_example() {
    let page = fs::read_to_string(project("docs/cores.md")).unwrap();
    let ladder = page.split_once("```lad\n").unwrap().1.split_once("```").unwrap().0;
    let sandbox = Sandbox::with(&[("p.lad", ladder)]);
    core(&sandbox, "p.lad", "core.v", &["--module", "conveyor", "--clock", "50"]);
    assert!(page.contains(header(&sandbox.read("core.v"))));
}

#[test]
fn wrong_options_are_refused() {
    let sandbox = Sandbox::with(&[("copy.lad", COPY)]);
    let run = |options: &str| {
        sandbox.run(&Vec::from_iter(["verilog", "copy.lad"].into_iter().chain(options.split(' '))))
    };
    for option in [
        "--board icebreaker",
        "--modbus",
        "--no-modbus",
        "--shield io",
        "--debounce 1ms",
        "--pins p.pcf",
        "--station 1",
        "--baud 9600",
        "--parity odd",
    ] {
        let name = option.split(' ').next().unwrap();
        run(&format!("--core {option}")).fails(2, &["cannot be used with", name]);
    }
    for clock in ["0", "9", "401"] {
        run(&format!("--core --clock {clock}")).fails(2, &["10 to 400 MHz"]);
    }
    run("--core --clock 10 --backend tables").fails(1, &["scan overrun"]);
    run("--core --clock 400 --scan 10s").succeeds();
    for (module, legal) in [("a$b", "a_b"), ("2x", "_2x"), ("wire", "wire_"), ("inner", "inner_")] {
        run(&format!("--module {module}")).fails(2, &[&format!("try `{legal}`")]);
    }
}
