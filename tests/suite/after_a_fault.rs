//! A board keeps its output pins off after a fault, and the traces of `run` and `sim` show that.

use rulefab_compile::project::compile_project;
use rulefab_compile::rules::Options;
use rulefab_lang::project::{LinkedLadder, Program, Project};
use rulefab_lang::trace::Trace;
use rulefab_sim::Scenario;
use rulefab_sim::project::{Run, simulate};
use rulefab_sim::{CLOCK_MHZ, Engine, Pace, Setup};
use serde_json::{Value, json};

use crate::common::board::Rig;
use crate::common::{Sandbox, ladders};
use crate::simulators::changes;

const RULES: &str = "INPUT part OF 4 BITS MEANS part <p> arrives
OUTPUT belt MEANS run the belt
MEMORY FOR 1 FACTS: part <p> was seen
GROUP look WHEN tick
IF part <p> arrives AND <p> > 0 THEN REMEMBER part <p> was seen
IF part <0> arrives THEN COMMAND run the belt
";
/// The memory is full at 20 ms.
const INPUTS: &str =
    "time_ms,tick,part\n0,1,1\n5,0,\n10,1,0\n15,0,\n20,1,2\n30,0,\n40,1,0\n50,0,\n";
const OVERFLOW: &str = "OUTPUT n : INT\nLD P_On\nADD n 20000 => n";

/// The controllers are named after their files.
fn project(files: &[&str], more: &str) -> String {
    let controllers = (1..).zip(files).map(|(machine, file)| {
        let name = file.split('.').next().unwrap();
        format!("{{ name = '{name}', machine = {machine}, program = '{file}' }},")
    });
    format!("version = 1\ncontrollers = [{}]\n{more}", String::from_iter(controllers))
}

/// The milliseconds at which a signal changes, from 0.
fn edges(trace: &str, signal: &str) -> Vec<f64> {
    let mut rows = trace.lines().map(|row| Vec::from_iter(row.split(',')));
    let column = rows.next().unwrap().iter().position(|heading| *heading == signal).unwrap();
    let mut level = "0";
    let changes = rows.filter(|row| std::mem::replace(&mut level, row[column]) != level);
    changes.map(|row| row[0].parse().unwrap()).collect()
}

fn whole_milliseconds(trace: &str, signal: &str) -> Vec<u64> {
    edges(trace, signal).into_iter().map(|time| time as u64).collect()
}

fn held_off(list: &Value) -> Vec<bool> {
    list.as_array().unwrap().iter().map(|item| item["held_off"] == true).collect()
}

#[test]
fn the_pins_of_a_controller_stay_off_and_later_decisions_are_listed() {
    let rules = format!(
        "OUTPUT code OF 4 BITS MEANS send <n>\n{RULES}IF part <0> arrives THEN COMMAND send <7>"
    );
    let sandbox = Sandbox::with(&[("p.rules", &rules), ("inputs.csv", INPUTS)]);
    for verb in ["run", "sim"] {
        let text = sandbox.run(&[verb, "p.rules", "--trace=t.csv"]).fails(3, &["memory full"]).out;
        let trace = sandbox.read("t.csv");
        assert_eq!(whole_milliseconds(&trace, "belt"), [10, 20], "{verb}");
        assert_eq!(whole_milliseconds(&trace, "code"), [10, 20], "{verb}");
        assert_eq!(whole_milliseconds(&trace, "code_strobe"), [10, 10], "{verb}");
        assert!(
            text.contains("run the belt\n") && text.contains("run the belt (held off)\n"),
            "{text}"
        );
        let json = sandbox.run(&[verb, "p.rules", "--json"]).json();
        assert_eq!(held_off(&json["decisions"]), [false, false, false, true]);
        assert_eq!(held_off(&json["decisions"][3]["commands"]), [true, true]);
    }
}

#[test]
fn the_waveform_shows_the_pins_too() {
    let sandbox = Sandbox::with(&[
        ("p.rules", RULES),
        ("p.toml", &project(&["p.rules"], "")),
        ("inputs.csv", INPUTS),
    ]);
    for (file, line, engine) in [("p.rules", "belt", "native"), ("p.toml", "p.belt", "icarus")] {
        let arguments =
            ["sim", file, "--size=buckets=32", "--engine", engine, "--vcd=w.vcd", "--trace=t.csv"];
        sandbox.run(&arguments).fails(3, &["memory full"]);
        let [_, (rose, _), (fell, _)] =
            changes(&sandbox.read("w.vcd"))[&format!("top.lines.{line}")][..]
        else {
            panic!("{file}")
        };
        let traced = edges(&sandbox.read("t.csv"), line);
        assert_eq!(fell - rose, ((traced[1] - traced[0]) * 1e6).round() as u64);
    }
}

#[test]
fn a_fault_of_rules_turns_off_every_pin_of_a_project_and_stops_its_plant() {
    let rules = format!(
        "OUTPUT SET F1 OF MACHINE 2 MEANS tell\n{RULES}IF part <0> arrives THEN COMMAND tell"
    );
    let more = "wires = [{ from = 's.inner', to = 'c.wired' }]
        plant = { delays = [{ name = 'd', from = 's.lamp', to = 'c.lit', on = '2ms', off = '2ms' }] }";
    let sandbox = Sandbox::with(&[
        ("p.toml", &project(&["p.rules", "s.steps", "c.lad"], more)),
        ("p.rules", &rules),
        ("s.steps", "OUTPUT lamp, inner\nTIM 30ms -> lamp\nhere: JMP here -> lamp, inner"),
        ("c.lad", "INPUT wired, lit\nOUTPUT coil\nLD wired\nOR lit\nOUT coil"),
        ("inputs.csv", INPUTS),
    ]);
    for verb in ["run", "sim"] {
        let finished = sandbox.run(&[verb, "p.toml", "--trace=t.csv"]).fails(3, &["memory full"]);
        assert!(
            finished.out.contains("run the belt (held off)")
                && !finished.out.contains("tell (held")
        );
        assert!(!finished.err.contains("mismatch"), "{}", finished.err);
        let trace = sandbox.read("t.csv");
        let signals = ["p.belt", "s.lamp", "c.coil", "c.lit", "s.inner"];
        assert_eq!(
            signals.map(|signal| whole_milliseconds(&trace, signal)),
            [vec![10, 20], vec![0, 20], vec![2, 20], vec![2, 22], vec![30]],
            "{verb}"
        );
        let json = sandbox.run(&[verb, "p.toml", "--json"]).json();
        let decisions = &json["controllers"][0]["decisions"];
        assert_eq!(held_off(decisions), [false, false, false, true]);
        assert_eq!(held_off(&decisions[3]["commands"]), [false, true]);
        assert_eq!(json["transfers"].as_array().unwrap().len(), 2);
    }
    sandbox.run(&["learn", "p.toml", "-o", "r.toml"]).fails(3, &["memory full"]);
    assert!(!sandbox.path("r.toml").exists());
}

#[test]
fn each_kind_of_fault_turns_a_pin_off_in_the_cycle_in_which_a_board_does() {
    let too_wide = "INPUT go MEANS it goes\nOUTPUT code OF 2 BITS MEANS send <n>\nFACT <9> is large\nGROUP g WHEN go
        IF it goes AND <n> is large THEN COMMAND send <n>";
    let overrun = format!("SCAN 1us\nOUTPUT x\n{}", "LDNOT x\nOUT x\n".repeat(60));
    let lamp = "OUTPUT lamp, go\nNOP\nhere: JMP here -> lamp, go";
    for (file, program, more, cause) in [
        ("p.rules", too_wide, "wires = [{ from = 's.go', to = 'p.go' }]", "does not fit"),
        ("p.steps", "NOP\nNOP\nFSR F1 SET 9\nEND", "", "bus time-out"),
        ("p.lad", &format!("SCAN free\n{OVERFLOW}"), "", "out of range"),
        ("p.lad", &overrun, "", "scan overrun"),
    ] {
        let project =
            project(&["s.steps", file], more).replace("'p.lad'", "'p.lad', backend = 'tables'");
        let sandbox = Sandbox::with(&[("p.toml", &project), ("s.steps", lamp), (file, program)]);
        let [modelled, simulated] = ["run", "sim"].map(|verb| {
            sandbox.run(&[verb, "p.toml", "--until=1ms", "--trace=t.csv"]).fails(3, &[cause]);
            let [rose, fell] = edges(&sandbox.read("t.csv"), "s.lamp")[..] else {
                panic!("{verb}, {cause}")
            };
            ((fell - rose) * 1e5).round() as u64
        });
        // The model does not know how long a decision takes.
        assert!(modelled == simulated || file == "p.rules");

        // The rig's clock is 25 times slower.
        std::fs::write(sandbox.path(file), program.replace("SCAN 1us", "SCAN 25us")).unwrap();
        let mut rig =
            Rig::new(Project::read(&sandbox.path("p.toml"), &[]).unwrap(), Engine::Native);
        rig.probe(&["s.lamp"]);
        rig.press_button();
        rig.cable().run(2000);
        let [.., (rose, _), (fell, _)] = rig.cable().changes[..] else { panic!("{cause}") };
        assert_eq!(fell - rose, simulated, "{cause}");
    }
}

#[test]
fn the_same_fault_on_both_sides_matches_the_model() {
    let sandbox = Sandbox::with(&[
        ("p.lad", OVERFLOW),
        ("s.steps", "here: JMP here"),
        ("lost.steps", "FSR F1 SET 9\nEND"),
        ("p.toml", &project(&["s.steps", "p.lad"], "")),
    ]);
    for (file, cause) in
        [("p.lad", "out of range"), ("p.toml", "out of range"), ("lost.steps", "time-out")]
    {
        let text = sandbox.run(&["sim", file, "--until=5ms"]).fails(3, &[cause]).out;
        assert!(text.ends_with("engine matches the model\n"), "{text}");
        let json = sandbox.run(&["sim", file, "--until=5ms", "--json"]).json();
        assert_eq!(json["matches_model"], json!(true));
    }
}

fn run_on_hardware_of(built: &Project, modelled: &Project) -> Run {
    let compiled = compile_project(built, &Options::default(), CLOCK_MHZ).unwrap();
    simulate(
        modelled,
        &compiled,
        Scenario::new(&Trace::default(), None),
        Pace::SkipWaits,
        &Setup::default(),
    )
    .unwrap()
}

#[test]
fn a_ladder_fault_on_one_side_only_is_a_mismatch() {
    // The scan is long, and changes no output: the run could end before it does.
    let ladder = |step: i32| {
        let contacts = "AND P_On\n".repeat(300);
        format!(
            "OUTPUT x\nVAR n : INT := 30000\nLD P_On\n{contacts}ADD n {step} => n\nLD P_Off\nOUT x"
        )
    };
    for files in [&["p.lad"][..], &["s.steps", "p.lad"]] {
        let [faulty, sound] = [3000, 2000].map(|step| {
            let files = [
                ("p.toml", &*project(files, "")),
                ("p.lad", &ladder(step)),
                ("s.steps", "here: JMP here"),
            ];
            Project::read(&Sandbox::with(&files).path("p.toml"), &[]).unwrap()
        });
        for (built, modelled, message) in [
            (&faulty, &sound, "fault is 3 in the hardware and 0 in the model"),
            (&sound, &faulty, "fault is 0 in the hardware and 3 in the model"),
        ] {
            let run = run_on_hardware_of(built, modelled);
            assert!(!run.matches_model(), "{files:?}: {message}");
            assert!(run.mismatch.unwrap().problem.message.contains(message));
        }
        assert!(run_on_hardware_of(&faulty, &faulty).matches_model());
    }
}

#[test]
fn a_chart_that_its_ladder_does_not_follow_does_not_match() {
    let chart = |event: &str| {
        let project = ladders::lone(&format!("#\nINPUT a\nDEVICE x\nWHEN {event} DO x ON"));
        LinkedLadder::clone(project.ladders().next().unwrap().1)
    };
    let linked = LinkedLadder { chart: chart("a").chart, ..chart("NOT a") };
    let project = Project::lone(Program::Ladder(Box::new(linked)));
    let run = run_on_hardware_of(&project, &project);
    assert!(!run.matches_model());
    let message = run.history.disagreement.unwrap().problem.message;
    assert!(message.contains("in the ladder and 0 in the chart"), "{message}");
    assert!(run.mismatch.unwrap().problem.message.contains("in the hardware and 0 in the model"));
}
