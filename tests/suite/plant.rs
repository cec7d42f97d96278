//! Each part of a plant, driven by a controller, and the ways in which it can break.

use crate::common::Sandbox;

struct Rig(Sandbox);

/// The controller `c` copies the inputs `a` and `b` to the outputs `x` and `y`, and has the sensors
/// `p`, `q` and `r`.
fn rig(plant: &str, inputs: &str) -> Rig {
    with("c.lad", "INPUT a, b, p, q, r\nLD a\nOUT x\nLD b\nOUT y", plant, inputs)
}

fn with(file: &str, program: &str, plant: &str, inputs: &str) -> Rig {
    let project = format!(
        "version = 1\ncontrollers = [{{ name = 'c', machine = 1, program = '{file}' }}]\n[plant]\n{plant}"
    );
    Rig(Sandbox::with(&[("p.toml", &project), (file, program), ("inputs.csv", inputs)]))
}

impl Rig {
    /// For each signal, the milliseconds at which it changes. All count as off before.
    #[track_caller]
    fn changes<const N: usize>(&self, arguments: &[&str], names: [&str; N]) -> [Vec<f64>; N] {
        self.0.run(&[arguments, &["p.toml", "--trace", "t.csv"]].concat()).succeeds();
        let trace = self.0.read("t.csv");
        names.map(|name| {
            let column = trace
                .lines()
                .next()
                .unwrap()
                .split(',')
                .position(|column| column == format!("c.{name}"))
                .unwrap();
            let mut last = "0";
            let rows = trace.lines().skip(1).map(|row| row.split(',').collect::<Vec<_>>());
            rows.filter(|row| std::mem::replace(&mut last, row[column]) != last)
                .map(|row| row[0].parse().unwrap())
                .collect()
        })
    }
}

const CYLINDER: &str = "cylinders = [{ name = 'rod', extend = 'c.x', out = '100ms', back = '50ms', extended = 'c.p', retracted = 'c.q' }]";
const STROKE: &str = "time_ms,a\n10,1\n400,0\n900,0";

#[test]
fn a_cylinder_takes_its_times_in_run_and_in_sim() {
    for verb in ["run", "sim"] {
        assert_eq!(
            rig(CYLINDER, STROKE).changes(&[verb], ["p", "q"]),
            [vec![110.0, 401.0], vec![0.0, 11.0, 450.0]]
        );
    }
}

#[test]
fn a_cylinder_with_two_valves_stays_where_it_is_left() {
    let rig = rig(
        &CYLINDER.replace("out =", "retract = 'c.y', out ="),
        "time_ms,a,b\n0,1,0\n60,0,0\n200,1,1\n300,1,0\n500,0,0",
    );
    assert_eq!(rig.changes(&["run"], ["p"]), [[340.0]]);
}

#[test]
fn a_fault_sticks_a_sensor_or_slows_or_stops_an_actuator() {
    let rig = rig(CYLINDER, STROKE);
    for (fault, expected) in [
        ("c.p=on@50ms", &[50.0][..]),
        ("p=off@200ms", &[110.0, 200.0]),
        ("rod=slow", &[310.0, 401.0]),
        ("rod=slow:2@60ms", &[160.0, 401.0]),
        ("rod=stop@300ms", &[110.0]),
    ] {
        assert_eq!(rig.changes(&["run", "--fault", fault], ["p"]), [expected], "{fault}");
    }
    for (fault, cause) in [
        ("rod=on", "not an input"),
        ("rdo=stop", "did you mean `rod`?"),
        ("rod", "is not like"),
        ("p=on@soon", "units"),
    ] {
        rig.0.run(&["run", "p.toml", "--fault", fault]).fails(2, &[cause]);
    }
}

#[test]
fn jitter_is_bounded_and_follows_its_seed() {
    let rig = rig(&format!("jitter = 0.2\n{CYLINDER}"), STROKE);
    let arrival = |seed: u64| rig.changes(&["run", "--seed", &seed.to_string()], ["p"])[0][0];
    let arrivals: Vec<_> = (0..30).map(arrival).collect();
    assert!(arrivals.iter().all(|it| (90.0..=130.0).contains(it)) && arrival(3) == arrivals[3]);
    assert!(arrivals.iter().any(|it| *it < 100.0) && arrivals.iter().any(|it| *it > 120.0));
}

#[test]
fn a_motor_turns_past_its_cams() {
    let motor = "motors = [{ name = 'm', forward = 'c.x', reverse = 'c.y', speed = 1000, turn = 360, sensors = [{ signal = 'c.p', from = 90, to = 99 }] }]";
    let rig = rig(motor, "time_ms,a,b\n0,1,0\n500,0,1\n600,0,0");
    assert_eq!(rig.changes(&["run"], ["p"]), [[90.0, 100.0, 450.0, 460.0, 541.0, 551.0]]);
}

#[test]
fn a_stepper_follows_the_pulses_of_a_chart() {
    let chart = "INPUT a, p DEVICE x MOTOR m RATE 5000 POSITIONS home 0, far -100\nWHEN a DO m TO far WHEN p DO x ON WHEN NOT a";
    let motor = "motors = [{ name = 'm', step = 'c.m_step', direction = 'c.m_dir', sensors = [{ signal = 'c.p', from = -100, to = -100 }] }]";
    let rig = with("c.chart", chart, motor, "time_ms,a\n0,1\n40,1");
    assert_eq!(rig.changes(&["sim"], ["x"]), [[21.0]]);
    assert_eq!(rig.changes(&["run", "--fault", "m=slow:2"], ["x"]), [[0.0; 0]]);
}

const BELT: &str = "[[plant.conveyors]]\nname = 'belt'\nrun = 'c.x'\nspeed = 1000\nlength = 300\nwork_length = 50\n\
    feed = { every = '100ms' }\nsensors = [{ signal = 'c.p', at = 150 }, { signal = 'c.q', at = 300 }]\n";

#[test]
fn a_conveyor_carries_works_past_its_sensors_while_it_runs() {
    let rig = rig(BELT, "time_ms,a\n0,1\n220,0\n1220,1\n1360,0");
    assert_eq!(rig.changes(&["run"], ["p", "q"]), [vec![200.0, 1251.0, 1300.0, 1351.0], vec![]]);
}

#[test]
fn works_queue_at_an_end_stop() {
    let rig = rig(&format!("{BELT}end_stop = true"), "time_ms,a\n0,1\n2000,1");
    let [middle, end] = rig.changes(&["run"], ["p", "q"]);
    assert_eq!((&middle[..], &end[..]), (&[200.0, 251.0, 300.0, 351.0, 400.0][..], &[350.0][..]));
}

#[test]
fn a_pusher_moves_a_marked_work_onto_a_table() {
    let table = "[[plant.conveyors]]\nname = 'table'\nlength = 50\nwork_length = 50\nsensors = [{ signal = 'c.r', at = 25, marked = true }]";
    for (marked, expected) in [(1, &[230.0][..]), (0, &[])] {
        let plant = format!(
            "cylinders = [{{ name = 'rod', extend = 'c.y', out = '10ms' }}]\n{}pushers = [{{ cylinder = 'rod', at = 150, onto = 'table' }}]\n{table}",
            BELT.replace("'100ms'", &format!("'100ms', marked = {marked}"))
        );
        let rig = rig(&plant, "time_ms,a,b\n0,1,0\n220,0,1\n300,0,0");
        assert_eq!(rig.changes(&["run"], ["p", "r"]), [&[200.0, 230.0], expected]);
    }
}

const DELAY: &str = "delays = [{ name = 'd', from = 'c.x', to = 'c.p', on = '30ms', off = '5ms' }]";

#[test]
fn a_delay_passes_on_the_changes_that_last() {
    assert_eq!(
        rig(DELAY, "time_ms,a\n0,1\n20,0\n50,1\n100,0\n200,0").changes(&["run"], ["p"]),
        [[80.0, 105.0]]
    );
}

#[test]
fn a_plant_closes_the_loop_of_a_sequencer_and_of_rules() {
    let steps = with(
        "c.steps",
        "INPUT p\nOUTPUT x\nAND p p -> x\nAND NOT p NOT p\nEND",
        DELAY,
        "time_ms\n0",
    );
    let rules = "OUTPUT x MEANS go\nINPUT p MEANS it is there\nGROUP g WHEN a\nIF NOT it is there THEN COMMAND go";
    let rules = with("c.rules", rules, DELAY, "time_ms,a\n1,1\n2,0\n50,1");
    for verb in ["run", "sim"] {
        assert_eq!(steps.changes(&[verb, "--until", "80ms"], ["p"]), [[30.0, 35.0, 65.0, 70.0]]);
        assert_eq!(rules.changes(&[verb, "--until", "80ms"], ["p"]), [[31.0, 55.0]]);
    }
}

#[test]
fn a_wrong_plant_is_refused_at_its_line() {
    for (right, wrong, cause) in [
        ("'c.x'", "'c.xx'", "did you mean `c.x`?"),
        ("'c.p'", "'c.y'", "not an input from outside"),
        ("'c.q'", "'c.p'", "driven by two sensors"),
        ("'100ms'", "'100us'", "1 ms or more"),
        ("out", "outt", "unknown field"),
    ] {
        rig(&CYLINDER.replace(right, wrong), STROKE)
            .0
            .run(&["check", "p.toml"])
            .fails(1, &[cause, "p.toml:4:"]);
    }
    for (plant, cause) in [
        ("jitter = 2", "from 0 to 1"),
        ("motors = [{ name = 'm', forward = 'c.x' }]", "either `forward` and `speed`"),
        (&BELT.replace("at = 300", "at = 301"), "past the end"),
        (&BELT.replace("speed = 1000", "speed = 0"), "more than 0"),
        (&format!("{BELT}onto = 'floor'"), "`floor` is not a conveyor"),
        (&format!("{BELT}pushers = [{{ cylinder = 'belt', at = 1 }}]"), "`belt` is not a cylinder"),
    ] {
        rig(plant, STROKE).0.run(&["check", "p.toml"]).fails(1, &[cause]);
    }
}
