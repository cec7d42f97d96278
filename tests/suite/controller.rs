//! The rule controller, with commands worked out by hand from the rules.

use rulefab_compile::rules::{Size, compile_controller};
use rulefab_sim::Pace;
use rulefab_sim::Setup;
use rulefab_sim::rules::controller::simulate;
use serde_json::json;

use crate::common::controllers::{commands, parse, random_inputs, run, trace};
use crate::common::{Sandbox, options, project};

fn example(name: &str) -> String {
    std::fs::read_to_string(project(&format!("examples/{name}"))).unwrap()
}

/// On 1 to 4 join units.
#[track_caller]
fn decides(rules: &str, inputs: &str, expected: &[&str]) {
    let controller = parse(rules);
    for join_units in 1..=4 {
        let (_, run) = run(
            &controller,
            &trace(&controller, inputs),
            &options(join_units, &[]),
            Pace::SkipWaits,
        );
        assert_eq!(commands(&controller, &run), expected, "on {join_units} units");
    }
}

const DISPATCHED: [&str; 7] = [
    // Process 1 can go to stations 1 and 2, and both carts are idle: the least of each.
    "cart <1> carries work <34> to station <1>",
    // Station 1 holds work 34, and cart 1 is away.
    "cart <2> carries work <35> to station <2>",
    // Both stations for process 1 are taken.
    "hold the line",
    // Two have finished, and each gets a cart of its own.
    "cart <1> takes work <34> away from station <1>; cart <2> takes work <35> away from station <2>",
    // Station 1 is free again, and only cart 2 is back.
    "cart <2> carries work <36> to station <1>",
    // Only station 3 can do process 3.
    "cart <1> carries work <37> to station <3>",
    "cart <2> takes work <37> away from station <3>",
];

#[test]
fn the_dispatch_example() {
    decides(&example("dispatch/dispatch.rules"), &example("dispatch/inputs.csv"), &DISPATCHED);
}

#[test]
fn the_dispatch_example_with_its_rules_and_conditions_shuffled() {
    let text = example("dispatch/dispatch.rules");
    for seed in 0..3 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let groups = text.split("GROUP").map(|group| {
            let mut paragraphs: Vec<_> = group.split("\n\n").map(String::from).collect();
            rng.shuffle(&mut paragraphs[1..]);
            for paragraph in &mut paragraphs {
                if let Some((conditions, rest)) =
                    paragraph.split_once("IF   ").and_then(|(_, rest)| rest.split_once("\nTHEN"))
                {
                    let mut conditions: Vec<_> = conditions.split("\nAND  ").collect();
                    rng.shuffle(&mut conditions);
                    *paragraph = format!("IF {} THEN{rest}", conditions.join(" AND "));
                }
            }
            paragraphs.join("\n\n") + "\n"
        });
        decides(
            &groups.collect::<Vec<_>>().join("GROUP"),
            &example("dispatch/inputs.csv"),
            &DISPATCHED,
        );
    }
}

#[test]
fn the_japanese_example() {
    let expected = [
        "台車<1>はワーク<34>をステーション<2>へ運べ",
        "ラインを止めよ",
        "台車<2>はワーク<36>をステーション<1>へ運べ",
    ];
    decides(&example("japanese/dispatch.rules"), &example("japanese/inputs.csv"), &expected);
}

const ONCE: &str = "time_ms,go\n0,1";

#[test]
fn each_procedure_and_its_ties() {
    let offers = "OUTPUT out OF 8 BITS MEANS <c> to <s>\nGROUP g WHEN go
        FACT cart <2> is <-1> from <7>\nFACT cart <1> is <5> from <8>\nFACT cart <3> is <5> from <8>
        FACT cart <1> is <-1> from <9>\nFACT cart <2> is <0> from <9>\nFACT cart <1> is <3> from <7>
        IF cart <c> is <d> from <s> THEN COMMAND <c> to <s>";
    for (keep, expected) in [
        ("", "<1> to <7>; <1> to <8>; <1> to <9>; <2> to <7>; <2> to <9>; <3> to <8>"),
        ("KEEP FIRST", "<1> to <7>"),
        ("KEEP LEAST <d>", "<1> to <9>"),
        ("KEEP GREATEST <d>", "<1> to <8>"),
        ("KEEP FIRST FOR EACH <s>", "<1> to <7>; <1> to <8>; <1> to <9>"),
        ("KEEP LEAST <d> FOR EACH <c>", "<1> to <9>; <2> to <7>; <3> to <8>"),
        ("KEEP GREATEST <d> FOR EACH <s>", "<1> to <7>; <1> to <8>; <2> to <9>"),
        ("KEEP ONE TO ONE <c> <s>", "<1> to <7>; <2> to <9>; <3> to <8>"),
        ("KEEP ONE TO ONE <c> <s> LEAST <d> FIRST", "<1> to <9>; <2> to <7>; <3> to <8>"),
        ("KEEP ONE TO ONE <c>, <s> GREATEST <d> FIRST", "<1> to <8>; <2> to <9>"),
    ] {
        decides(&format!("{offers} {keep}"), ONCE, &[expected]);
    }
}

#[test]
fn a_procedure_on_an_inference_feeds_further_rules_and_sees_all_alternatives() {
    let rules = r#"OUTPUT red MEANS paint it <"red">
        OUTPUT blue MEANS paint it <"blue">
        FACT we have <"red">
        FACT we can buy <"blue">
        GROUP g WHEN go
        IF we have <p> OR we can buy <p> THEN we use <p> KEEP FIRST
        IF we use <p> THEN COMMAND paint it <p>"#;
    decides(rules, ONCE, &[r#"paint it <"blue">"#]);
}

#[test]
fn commands_go_out_by_line_and_then_by_value_whatever_their_lengths() {
    let rules = "OUTPUT long OF 4 SIGNED BITS MEANS long <a> <b>\nOUTPUT short OF 4 BITS MEANS short <a>\nOUTPUT lamp MEANS light
        GROUP g WHEN go\nIF 1 = 1 THEN COMMAND short <2> AND COMMAND long <2> <1> AND COMMAND light AND COMMAND long <2> <-1>";
    decides(rules, ONCE, &["light; long <2> <-1>; long <2> <1>; short <2>"]);
}

#[test]
fn recursion_arithmetic_and_aggregates_in_sentences() {
    let rules = "INPUT offset OF 4 SIGNED BITS MEANS the offset is <n>.
        OUTPUT out OF 12 SIGNED BITS MEANS report <a>, <b>, <c> and <d>
        FACT <1> is counted
        GROUP g WHEN go
        IF <n> is counted AND <n> < 4 THEN <n + 1> is counted  # 1 to 4
        IF The offset is <o> AND <k> = COUNT OF (<_> is counted) AND <t> = SUM OF <n> * <o> OVER (<n> is counted)
        AND <l> = LEAST <n> OVER (<n> is counted AND <n> ≠ 1) AND GREATEST <n> OVER (<n> is counted) - 4 >= <o>
        THEN COMMAND report <k>, <t>, <l> and <-o>";
    decides(
        rules,
        "time_ms,go,offset\n0,1,-8\n1,0,1\n2,1,",
        &["report <4>, <-80>, <2> and <8>", ""],
    );
}

const LAMPS: &str = "INPUT n OF 4 BITS MEANS <n> is asked for
    OUTPUT one MEANS light <1>
    OUTPUT two MEANS light <2>
    OUTPUT horn MEANS sound
    OUTPUT seen OF 3 BITS MEANS show <n>
    MEMORY FOR 2 FACTS: <n> was seen
    GROUP lamps WHEN a
    IF <n> is asked for THEN COMMAND light <n>
    GROUP note WHEN b
    IF <n> is asked for THEN REMEMBER <n> was seen AND COMMAND sound
    GROUP list WHEN c
    IF <n> was seen THEN COMMAND show <n> AND FORGET <n> was seen
    IF <n> is asked for AND <n> was seen THEN REMEMBER <n> was seen";

#[test]
fn a_line_holds_until_its_own_group_decides_again() {
    let sandbox = Sandbox::with(&[
        ("p.rules", LAMPS),
        ("inputs.csv", "time_s,a,b,c,n\n1,1,,,1\n2,0,1,,5\n3,1,0,,2\n4,0,,1,0"),
    ]);
    sandbox.run(&["run", "p.rules", "--trace", "model.csv"]).succeeds();
    let expected = "time_ms,one,two,horn,seen,seen_strobe\n0,0,0,0,0,0\n1000,1,0,0,0,0\n2000,1,0,1,0,0\n3000,0,1,1,0,0
4000,0,1,1,5,0\n4000,0,1,1,5,1\n4000,0,1,1,5,0\n";
    assert_eq!(sandbox.read("model.csv"), expected);

    // The hardware's rows are the same, some microseconds later.
    sandbox.run(&["sim", "p.rules", "--trace", "hardware.csv"]).succeeds();
    let rounded = sandbox
        .read("hardware.csv")
        .lines()
        .map(|row| {
            let (time, values) = row.split_once(',').unwrap();
            format!("{},{values}\n", time.split(".00").next().unwrap())
        })
        .collect::<String>();
    assert_eq!(rounded, expected);
}

#[test]
fn remembering_wins_over_forgetting() {
    let inputs = "time_ms,b,c,n\n1,1,,4\n2,0,,\n3,1,,3\n4,,1,\n5,,0,0\n6,,1,\n7,,0,\n8,,1,";
    decides(LAMPS, inputs, &["sound", "sound", "show <3>; show <4>", "show <3>", ""]);
}

#[test]
fn a_fault_turns_the_pins_off_and_changes_no_memory_and_the_next_decision_is_made() {
    let inputs = "time_ms,a,b,c,n\n1,1,,,1\n2,0,,,\n3,1,1,,9\n4,,0,1,0\n5,,1,0,2\n6,,0,,\n7,,1,,3\n8,0,0,,2\n9,1,,,";
    let sandbox = Sandbox::with(&[("p.rules", LAMPS), ("inputs.csv", inputs)]);
    for verb in ["run", "sim"] {
        let parts = [
            "no output line carries (first at 3 ms)",
            "does not fit this line (first at 4 ms)",
            "memory full",
            "p.rules:6:",
        ];
        let json =
            sandbox.run(&[verb, "p.rules", "--json", "--trace", "out.csv"]).fails(3, &parts).json();
        let decisions = json["decisions"].as_array().unwrap().iter();
        let counts: Vec<_> = decisions
            .map(|decision| {
                (decision["commands"].as_array().unwrap().len(), decision["fault"].is_string())
            })
            .collect();
        // 9 is still remembered after the fault at 4 ms, which is why 3 finds no room.
        assert_eq!(
            counts,
            [(1, false), (0, true), (1, false), (0, true), (1, false), (0, true), (1, false)]
        );
        let trace = sandbox.read("out.csv");
        let values: Vec<_> =
            trace.lines().skip(1).map(|row| row.split_once(',').unwrap().1).collect();
        assert_eq!(values, ["0,0,0,0,0", "1,0,0,0,0", "0,0,0,0,0"]);
    }
}

#[test]
fn the_engines_faults_and_a_full_command_table_stop_all_commands() {
    let rules = "INPUT n OF 4 BITS MEANS count to <n>\nOUTPUT out OF 4 BITS MEANS say <n>\nOUTPUT lamp MEANS light
        GROUP g WHEN go\nFACT <0> is reached\nIF <i> is reached AND count to <n> AND <i> < <n> THEN <i + 1> is reached
        IF <i> is reached THEN COMMAND say <i> AND COMMAND light";
    let sandbox =
        Sandbox::with(&[("p.rules", rules), ("inputs.csv", "time_ms,go,n\n1,1,15\n2,0,\n3,1,1")]);
    for (size, cause) in [
        ("rows=14", "the 14 rows"),
        ("commands=5", "the 5 commands"),
        ("rounds=6", "does not settle"),
    ] {
        let json = sandbox
            .run(&["sim", "p.rules", "--size", size, "--json"])
            .fails(3, &["hardware fault", cause])
            .json();
        assert_eq!(json["decisions"][0]["commands"], json!([]));
        assert_eq!(json["decisions"][1]["commands"].as_array().unwrap().len(), 3, "{size}");
    }
}

const ECHO: &str = "INPUT n OF 8 BITS MEANS <n> arrives\nOUTPUT out OF 8 BITS MEANS echo <n>
    GROUP g WHEN go\nIF <n> arrives THEN COMMAND echo <n>";

/// A trigger in every other cycle, each with its number on the line.
fn burst(triggers: usize) -> String {
    (0..triggers).fold("time_ns,go,n\n".into(), |csv, n| {
        csv + &format!("{},1,{n}\n{},0,255\n", 20 * n, 20 * n + 10)
    })
}

#[test]
fn a_burst_within_the_queue_is_served_in_order_with_the_inputs_of_each_moment() {
    decides(ECHO, &burst(4), &["echo <0>", "echo <1>", "echo <2>", "echo <3>"]);
}

#[test]
fn a_longer_burst_is_served_or_counted_and_the_user_is_told() {
    for queue in ["queue=1", "queue=4", "queue=32"] {
        let sandbox = Sandbox::with(&[("p.rules", ECHO), ("inputs.csv", &burst(250))]);
        let json = sandbox
            .run(&["sim", "p.rules", "--size", queue, "--json"])
            .fails(3, &["overrun", "p.rules:3:"])
            .json();
        let decisions = json["decisions"].as_array().unwrap();
        let lost = decisions.iter().filter(|decision| decision["fault"].is_string()).count();
        assert_eq!(
            (decisions.len(), &json["overruns"], &json["matches_model"]),
            (250, &json!(lost), &json!(true))
        );
        for (n, decision) in
            decisions.iter().enumerate().filter(|(_, decision)| decision["fault"].is_null())
        {
            assert_eq!(decision["commands"][0]["values"], json!([n]));
        }
    }
}

#[test]
fn a_pulse_that_the_clock_would_miss_is_refused() {
    let sandbox = Sandbox::with(&[("p.rules", ECHO), ("inputs.csv", "time_ns,go,n\n1,1,1\n2,0,1")]);
    sandbox.run(&["sim", "p.rules"]).fails(1, &["one clock cycle"]);
}

#[test]
fn skipping_idle_cycles_changes_nothing() {
    let controller = parse(&example("dispatch/dispatch.rules"));
    let mut inputs = random_inputs(&controller, 9, 40);
    let (mut rng, mut time) = (fastrand::Rng::with_seed(9), 0);
    for row in &mut inputs.rows {
        time += rng.u64(10..30_000);
        row.time.0 = time;
    }
    let [skipped, whole] = [Pace::SkipWaits, Pace::EveryCycle]
        .map(|pace| run(&controller, &inputs, &options(2, &[]), pace).1);
    assert_eq!((&skipped.decisions, &skipped.outputs), (&whole.decisions, &whole.outputs));
    assert!(skipped.outputs.len() > 20 && 2 * skipped.simulated_cycles < whole.simulated_cycles);
}

#[test]
fn hold_paces_a_numeric_line() {
    let controller = parse(ECHO);
    let (_, run) = run(
        &controller,
        &trace(&controller, "time_ms,go,n\n0,1,7"),
        &options(2, &[(Size::Hold, 100)]),
        Pace::SkipWaits,
    );
    let [_, value, rise, fall] = &Vec::from_iter(run.outputs.iter())[..] else {
        panic!("{:?}", run.outputs)
    };
    assert_eq!(
        (&rise.values[..], rise.time.0 - value.time.0, fall.time.0 - rise.time.0),
        (&[7, 1][..], 1000, 1000)
    );
}

#[test]
fn a_corrupted_route_is_a_mismatch() {
    let controller = parse(&example("dispatch/dispatch.rules"));
    let mut compiled = compile_controller(&controller, &options(2, &[])).unwrap();
    for route in &mut compiled.blueprint.routes {
        route.descending = true;
    }
    let run = simulate(
        &controller,
        &compiled,
        &trace(&controller, &example("dispatch/inputs.csv")),
        Pace::SkipWaits,
        &Setup::default(),
    );
    let message = run.unwrap().mismatch.unwrap().message;
    assert!(
        message.contains(
            "at 1000 ms, the hardware commands [cart <1> carries work <34> to station <2>]"
        ),
        "{message}"
    );
}

#[test]
fn until_leaves_out_later_inputs_and_flags_must_suit_the_program() {
    let (sandbox, program) = (
        Sandbox::with(&[("p.rules", ECHO), ("p.dl", "")]),
        project("examples/dispatch/dispatch.rules"),
    );
    for verb in ["run", "sim"] {
        let json = sandbox
            .run(&[verb, program.to_str().unwrap(), "--until", "7s", "--json"])
            .succeeds()
            .json();
        assert_eq!(json["decisions"].as_array().unwrap().len(), 3);
        sandbox.run(&[verb, "p.rules"]).fails(2, &["--inputs"]);
        sandbox.run(&[verb, "p.rules", "-D", "out"]).fails(2, &["only a .dl program"]);
        sandbox.run(&[verb, "p.dl", "--trace", "out.csv"]).fails(2, &["only a controller"]);
        sandbox.run(&[verb, "p.rules", "--until", "7"]).fails(2, &["the units are"]);
    }
}
