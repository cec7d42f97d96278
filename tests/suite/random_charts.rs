//! Random charts do the same by their own meaning, as ladders and on the hardware.

use fastrand::Rng;
use rulefab_lang::{Source, chart};
use rulefab_sim::Setup;

use crate::common;
use crate::common::ladders::{conversions, hardware, lone, model, renumbered};
use crate::common::random_ladders::{Times, inputs};

struct Writer {
    rng: Rng,
    times: Times,
}

impl Writer {
    fn one<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    /// What follows the whole milliseconds of a time.
    fn fraction(&mut self) -> &'static str {
        match self.times {
            Times::Milliseconds => "",
            Times::Fine => self.one(&[".5", ".001", ".499", ".000001"]),
        }
    }

    fn test(&mut self) -> String {
        let names = [
            "a",
            "b",
            "c",
            "a",
            "b",
            "c",
            "NOT a",
            "NOT b",
            "NOT c",
            "f",
            "NOT f",
            "t",
            "NOT t",
            "x",
            "m AT left",
            "NOT m AT home",
        ];
        let (first, second) = (self.one(&names), self.one(&names));
        match self.rng.usize(..4) {
            0 => format!("{first} AND {second} OR {}", self.one(&names[..9])),
            1 => format!("{} OR {second}", self.one(&names[..9])),
            _ => first.into(),
        }
    }

    /// What may follow the name of a device or a flag.
    fn properties(&mut self) -> String {
        let safe = self.one(&["", "SAFE OFF", "SAFE ON"]);
        match self.rng.usize(..4) {
            0 => format!("{safe} LATCHES {}", self.test()),
            _ => safe.into(),
        }
    }

    /// Threads must not share a device, so each is given its own.
    fn step(&mut self, devices: &[&str]) -> String {
        let mut text = format!("WHEN {}", self.test());
        match self.rng.usize(..14) {
            0 => text += &format!(" IF {} OR c OR b", self.test()),
            1 => text += &format!(" WHILE {} OR NOT c OR b OR a", self.test()),
            2 | 3 => text += &format!(" WITHIN {}{}ms", self.rng.usize(1..200), self.fraction()),
            _ => {}
        }
        let device = match self.one(&[devices, &["f", "t"]].concat()) {
            "m" => format!("m TO {}", self.one(&["home", "left", "right"])),
            "t" => "RUN t".into(),
            other => format!("{other} {}", self.one(&["ON", "OFF"])),
        };
        format!("{text} DO {device}\n")
    }

    fn items(&mut self, depth: usize, devices: &[&str]) -> String {
        let items = (0..self.rng.usize(1..4)).map(|_| {
            match if depth == 0 { 9 } else { self.rng.usize(..9) } {
                0 => {
                    let (first, second) = devices.split_at(devices.len() / 2);
                    format!(
                        "FORK THREAD {}THREAD {}JOIN\n",
                        self.items(depth - 1, first),
                        self.items(depth - 1, second)
                    )
                }
                1 => {
                    let cases = (0..self.rng.usize(1..4)).map(|_| {
                        format!("CASE {}{}", self.step(devices), self.items(depth - 1, devices))
                    });
                    format!("CHOOSE {}END\n", String::from_iter(cases))
                }
                2 => format!(
                    "REPEAT {} TIMES {}END\n",
                    self.rng.usize(1..4),
                    self.items(depth - 1, devices)
                ),
                3 => format!("REPEAT {}UNTIL {}\n", self.items(depth - 1, devices), self.test()),
                _ => self.step(devices),
            }
        });
        items.collect()
    }
}

fn charts() -> impl Iterator<Item = (u64, String)> {
    charts_with(Times::Milliseconds)
}

/// Those that wait for something that cannot happen are refused, and left out.
pub fn charts_with(times: Times) -> impl Iterator<Item = (u64, String)> {
    let charts = (0..).map(move |seed| {
        let mut writer = Writer { rng: Rng::with_seed(seed), times };
        let scan = writer.one(&["5ms", "10ms", "1500us"]);
        let [x, z, f] = [(); 3].map(|()| writer.properties());
        let fraction = writer.fraction();
        let boxes = format!("INPUT a, b, c DEVICE x, y {x} DEVICE z STARTS ON {z} FLAG f {f} TIMER t 12{fraction}ms MOTOR m RATE 333 POSITIONS home 1, left -2, right 3");
        (seed, format!("#\nSCAN {scan} {boxes}\n{}", writer.items(3, &["x", "m", "y", "z"])))
    });
    charts.filter(|(_, text)| match chart::parse(Source::new("", text)) {
        Err(error) => {
            assert!(error.to_string().contains("cannot happen"), "{error}");
            false
        }
        Ok(_) => true,
    })
}

/// A reset in every fourth scan would let nothing else happen.
pub fn rare_resets(
    project: &rulefab_lang::project::Project,
    seed: u64,
    scans: u64,
) -> rulefab_lang::trace::Trace {
    let (mut trace, mut rng) = (inputs(project, seed, scans), Rng::with_seed(seed));
    for row in &mut trace.rows {
        row.values[0] = (rng.usize(..80) == 0).into();
    }
    trace
}

#[test]
fn charts_agree_with_their_ladders_and_with_their_conversions() {
    let (mut changes, mut halts) = (0, 0);
    let fine = charts_with(Times::Fine).take(common::seeds() as usize);
    for (seed, text) in charts().take(2 * common::seeds() as usize).chain(fine) {
        let project = lone(&text);
        let inputs = rare_resets(&project, seed, 600);
        let history = model(&project, &inputs);
        assert_eq!(history.disagreement, None, "{text}");
        for other in
            conversions(&text)[..2].iter().map(|listing| lone(listing)).filter(|_| seed % 4 == 0)
        {
            assert!(
                model(&other, &renumbered(&inputs, &other)).outputs == history.outputs,
                "{text}"
            );
        }
        changes += history.outputs.rows.len() as u64;
        halts += u64::from(history.outputs.rows.iter().any(|row| row.values[0] == 1));
    }
    assert!(changes > 60 * common::seeds() && halts > common::seeds() / 4, "{changes} {halts}");
}

#[test]
fn the_hardware_agrees_with_the_charts() {
    for (seed, text) in charts().take(common::seeds() as usize / 10) {
        let project = lone(&text);
        hardware(
            &project,
            &rare_resets(&project, seed, 100),
            1 + seed as usize % 2,
            &Setup::default(),
        );
    }
}
