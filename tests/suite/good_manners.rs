//! What the command leaves of users' files, and of the processes that it starts.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::common::{Finished, Sandbox};

const BLINKER: &str = "OUTPUT x\nLDNOT x\nOUT x";

fn files(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path(folder)).unwrap();
    let mut names =
        Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

#[track_caller]
fn wait_until(holds: impl Fn() -> bool) {
    let mut polls = (0..6000).inspect(|_| std::thread::sleep(Duration::from_millis(10)));
    assert!(polls.any(|_| holds()));
}

/// It does not outlive a test that fails.
struct Running(Child);

impl Running {
    fn interrupt(mut self) {
        Finished::of(Command::new("sh").args(["-c", &format!("kill -INT {}", self.0.id())]))
            .succeeds();
        assert_eq!(self.0.wait().unwrap().code(), Some(130));
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
    }
}

#[test]
fn no_input_is_replaced_under_any_name() {
    let inputs = [("p.lad", "LD a\nOUT x"), ("inputs.csv", "time_ms,a\n0,1")];
    let sandbox = Sandbox::with(&inputs);
    std::os::unix::fs::symlink("p.lad", sandbox.path("link.lad")).unwrap();
    for command in [
        "run p.lad --trace inputs.csv",
        "sim p.lad --vcd ./inputs.csv",
        "sim p.lad --report p.lad",
        "verilog p.lad -o link.lad",
        "convert link.lad -o p.lad",
    ] {
        sandbox.run(&Vec::from_iter(command.split(' '))).fails(1, &["it is an input of this run"]);
        for (name, text) in &inputs {
            assert_eq!(sandbox.read(name), *text);
        }
    }
    assert_eq!(files(&sandbox, ""), ["inputs.csv", "link.lad", "p.lad"]);
}

#[test]
fn files_of_the_same_names_stop_build_and_new() {
    let sandbox =
        Sandbox::with(&[("p.lad", BLINKER), ("o/top.v", "mine"), ("o/inputs.csv", "mine")]);
    sandbox.run(&["build", "p.lad", "-o", "o"]).fails(1, &["top.v is not from an earlier build"]);
    sandbox.run(&["new", "o"]).fails(1, &["inputs.csv exists already"]);
    assert_eq!(files(&sandbox, "o"), ["inputs.csv", "top.v"]);
    assert_eq!([sandbox.read("o/top.v"), sandbox.read("o/inputs.csv")], ["mine"; 2]);
}

#[test]
fn an_interrupted_run_leaves_the_old_files_whole() {
    let sandbox = Sandbox::with(&[("p.lad", BLINKER), ("out.csv", "old"), ("out.vcd", "old")]);
    let command = "sim p.lad --until 100000s --engine native --trace out.csv --vcd out.vcd";
    let child = Running(sandbox.command(&Vec::from_iter(command.split(' '))).spawn().unwrap());
    wait_until(|| sandbox.path("out.gtkw").exists());
    child.interrupt();
    assert_eq!(files(&sandbox, ""), ["out.csv", "out.gtkw", "out.vcd", "p.lad"]);
    assert_eq!([sandbox.read("out.csv"), sandbox.read("out.vcd")], ["old"; 2]);
}

#[test]
fn an_interrupt_stops_a_tool_and_what_that_has_started() {
    let tool = "#!/bin/sh\nsleep 600 &\necho $$ $! > ../ids.part\nmv ../ids.part ../ids\nwait";
    let sandbox = Sandbox::with(&[("p.lad", BLINKER), ("slow", tool)]);
    fs::set_permissions(sandbox.path("slow"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = sandbox.command(&["build", "p.lad"]);
    let child = Running(command.env("YOSYS", sandbox.path("slow")).spawn().unwrap());
    wait_until(|| sandbox.path("ids").exists());
    let ids = sandbox.read("ids");
    let running = || {
        let states =
            ids.split_whitespace().flat_map(|id| fs::read_to_string(format!("/proc/{id}/stat")));
        states.filter(|state| !state.contains(") Z ")).count()
    };
    assert_eq!(running(), 2);
    child.interrupt();
    wait_until(|| running() == 0);
}

#[test]
fn two_runs_at_once_share_an_empty_cache() {
    let sandbox = Sandbox::with(&[("p.lad", BLINKER)]);
    let run = || {
        let mut command =
            sandbox.command(&["sim", "p.lad", "--until", "5ms", "--engine", "verilator"]);
        Finished::of(command.env("RULEFAB_CACHE", sandbox.path("cache"))).succeeds().out
    };
    let both = std::thread::scope(|scope| {
        [scope.spawn(run), scope.spawn(run)].map(|thread| thread.join().unwrap())
    });
    assert!(both[0] == both[1] && both[0].contains("matches the model"));
    assert_eq!(files(&sandbox, "cache/verilator").len(), 1);
}

#[test]
fn a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::with(&[("p.lad", BLINKER)]);
    for (command, status) in [
        ("verilog p.lad", 0),
        ("completions bash", 0),
        ("--help", 0),
        ("run p.lad --until 1s --json", 0),
        ("run p.lad --until 100000s --trace /dev/stdout", 141),
        ("verilog p.lad -o /dev/stdout", 141),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut process = sandbox.command(&Vec::from_iter(command.split(' ')));
        let finished = Finished::of(process.stdout(writer));
        assert_eq!((finished.status, &*finished.err), (status, ""), "{command}");
    }
}

#[test]
fn standard_output_is_added_to() {
    let sandbox = Sandbox::with(&[("p.lad", BLINKER), ("log", "old\n")]);
    let log = fs::File::options().append(true).open(sandbox.path("log")).unwrap();
    let mut command =
        sandbox.command(&["run", "p.lad", "--until", "1ms", "--trace", "/dev/stdout"]);
    Finished::of(command.stdout(log)).succeeds();
    assert!(sandbox.read("log").starts_with("old\ntime_ms,x\n0,1\n1,0\n"));
}

#[test]
fn a_run_under_nohup_still_ignores_the_hang_up() {
    let sandbox = Sandbox::with(&[("p.lad", BLINKER)]);
    let mut command = Command::new("nohup");
    command.arg(env!("CARGO_BIN_EXE_rulefab")).current_dir(sandbox.path("")).stdout(Stdio::null());
    let arguments = "sim p.lad --until 100000s --engine native --vcd out.vcd".split(' ');
    let child = Running(command.args(arguments).spawn().unwrap());
    wait_until(|| sandbox.path("out.gtkw").exists());
    let status = fs::read_to_string(format!("/proc/{}/status", child.0.id())).unwrap();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:\t")).unwrap();
    assert_eq!(u64::from_str_radix(ignored, 16).unwrap() & 1, 1);
    child.interrupt();
}

#[test]
fn a_failed_build_leaves_no_report_of_the_design_before() {
    let sandbox = Sandbox::with(&[("p.lad", BLINKER), ("mine/yosys.log", "mine")]);
    sandbox
        .run(&["build", "p.lad", "-o", "mine"])
        .fails(1, &["yosys.log is not from an earlier build"]);
    let fail = || {
        Finished::of(sandbox.command(&["build", "p.lad"]).env("YOSYS", "false"))
            .fails(1, &["yosys"])
    };
    fail();
    for file in ["top.bin", "report.json", "registers.csv"] {
        fs::write(sandbox.path("build").join(file), "old").unwrap();
    }
    fail();
    assert_eq!(files(&sandbox, "build"), ["top.pcf", "top.v", "yosys.log"]);
}
