//! Random ladders in both formats, with every kind of element.

use fastrand::Rng;
use rulefab_lang::Time;
use rulefab_lang::project::Project;
use rulefab_lang::trace::{Moment, Trace};

use super::ladders::{conversions, lone, model, period, renumbered, wave, xml};

const BLOCKS: [(&str, &[&str]); 10] = [
    ("TON", &["IN"]),
    ("TOF", &["IN"]),
    ("TP", &["IN"]),
    ("CTU", &["CU", "R"]),
    ("CTD", &["CD", "LD"]),
    ("CTUD", &["CU", "CD", "R", "LD"]),
    ("R_TRIG", &["CLK"]),
    ("F_TRIG", &["CLK"]),
    ("SR", &["S1", "R"]),
    ("RS", &["S", "R1"]),
];
const COMPARISONS: [&str; 6] = ["EQ", "NE", "LT", "LE", "GT", "GE"];

fn one<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

pub fn ladder(seed: u64) -> String {
    if seed % 3 == 2 { network(seed) } else { listing(seed) }
}

/// What a random ladder or chart has for its times.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Times {
    Milliseconds,
    Fine,
}

/// A period, and what stands for `T#20ms`, `T#25ms` and `T#30ms`. The long periods let Omron's
/// timers and the clocks run, and the last lets a sum of nanoseconds go out of range.
const FINE_TIMES: [(&str, [&str; 3]); 7] = [
    ("500ns", ["T#1us", "T#1250ns", "T#1500ns"]),
    ("730ns", ["T#2us", "T#1us", "T#3us"]),
    ("10us", ["T#20us", "T#25us", "T#30us"]),
    ("2500330ns", ["T#5ms", "T#7500991ns", "T#7500990ns"]),
    ("3333330ns", ["T#6666us", "T#10ms", "T#13333us"]),
    ("7000010ns", ["T#14ms", "T#21001us", "T#28.5ms"]),
    ("25ms", ["T#50ms", "T#75000001ns", "T#99999999ns"]),
];

/// A network without a timer has only a fine period.
pub fn ladder_with(seed: u64, times: Times) -> String {
    let text = ladder(seed);
    if times == Times::Milliseconds {
        return text;
    }
    let (period, literals) = FINE_TIMES[seed as usize % FINE_TIMES.len()];
    let replacements = ["T#20ms", "T#25ms", "T#30ms"].into_iter().zip(literals);
    let text = replacements.fold(text, |text, (coarse, fine)| text.replace(coarse, fine));
    match text.strip_prefix("SCAN ").and_then(|rest| rest.split_once('\n')) {
        Some((_, rest)) => format!("SCAN {period}\n{rest}"),
        None => text.replace("interval='T#10ms'", &format!("interval='T#{period}'")),
    }
}

struct Listing {
    rng: Rng,
    text: String,
    /// The bits and the words that timers, counters and blocks have added.
    bits: Vec<String>,
    words: Vec<String>,
    names: usize,
}

pub fn listing(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let text = format!(
        "SCAN {}\nINPUT a, b, c, d\nINPUT level : INT\nOUTPUT q0, q1, q2\nVAR q3 := TRUE\nOUTPUT n0 : INT := 3\n\
        VAR n1 : INT\nOUTPUT u : UINT := 40000\nVAR span : TIME := T#30ms\nOUTPUT passed : TIME\n",
        one(&mut rng, &["10ms", "7ms", "2.5ms", "25ms", "130ms"])
    );
    let mut listing = Listing { rng, text, bits: Vec::new(), words: Vec::new(), names: 0 };
    let mut jumps = Vec::new();
    for rung in 0..listing.rng.usize(1..16) {
        match listing.rng.usize(..24) {
            0 | 1 => {
                listing.condition(1);
                let number = if listing.rng.bool() { rung } else { jumps.pop().unwrap_or(rung) };
                listing.text += &format!("{} {number}\n", one(&mut listing.rng, &["JMP", "CJP"]));
                jumps.push(number);
            }
            2 | 3 if !jumps.is_empty() => {
                listing.text += &format!("JME {}\n", jumps.remove(listing.rng.usize(..jumps.len())))
            }
            4 => {
                listing.condition(1);
                listing.text += "IL\n";
            }
            5 => listing.text += "ILC\n",
            _ => listing.rung(),
        }
    }
    for number in &jumps {
        listing.text += &format!("JME {number}\n");
    }
    listing.text + "END\n"
}

impl Listing {
    fn line(&mut self, verbs: &[&str], operands: &str) {
        self.text += &format!("{} {operands}\n", one(&mut self.rng, verbs));
    }

    fn coil(&mut self) -> String {
        match self.rng.usize(..8) {
            0 => format!("10.{:02}", self.rng.usize(..16)),
            1..=3 => format!("W0.{:02}", self.rng.usize(..12)),
            _ if self.rng.usize(..40) == 0 => "d".into(),
            _ => format!("q{}", self.rng.usize(..4)),
        }
    }

    fn bit(&mut self) -> String {
        match self.rng.usize(..12) {
            0 => {
                one(&mut self.rng, &["P_On", "P_Off", "P_First_Cycle", "P_0_1s", "P_0_02s"]).into()
            }
            1..=3 if !self.bits.is_empty() => self.bits[self.rng.usize(..self.bits.len())].clone(),
            1..=6 => self.coil(),
            _ => one(&mut self.rng, &["a", "b", "c", "d"]).into(),
        }
    }

    fn contact(&mut self, verb: &str) {
        let [before, after] = [
            ["", ""],
            ["", ""],
            ["", ""],
            ["", "NOT"],
            ["", "NOT"],
            ["@", ""],
            ["%", ""],
            ["@", "NOT"],
        ][self.rng.usize(..8)];
        let bit = self.bit();
        self.text += &format!("{before}{verb}{after} {bit}\n");
    }

    fn condition(&mut self, depth: usize) {
        self.contact("LD");
        for _ in 0..self.rng.usize(..3) {
            self.extend(depth);
        }
    }

    fn extend(&mut self, depth: usize) {
        match self.rng.usize(..12) {
            0..=2 => self.contact("AND"),
            3..=6 => self.contact("OR"),
            7 => self.line(&["NOT", "NOT", "UP", "DOWN"], ""),
            8 if self.rng.bool() => {
                let [verb, symbol, sign] =
                    [&["AND", "OR"][..], &["=", "<>", "<", "<=", ">", ">="], &["", "S"]]
                        .map(|choices| one(&mut self.rng, choices));
                let [left, right] = [(); 2]
                    .map(|()| one(&mut self.rng, &["level", "n0", "u", "D0", "W0", "&2", "-3"]));
                self.text += &format!("{verb}{symbol}{sign} {left} {right}\n");
            }
            8 => {
                let operands = self.operands();
                self.line(&COMPARISONS, &operands);
            }
            _ if depth > 0 => {
                self.condition(depth - 1);
                self.line(&["ANDLD", "ORLD", "ANDLD", "ORLD", "XORLD"], "");
            }
            _ => {}
        }
    }

    fn operands(&mut self) -> String {
        let operands: &[_] = if self.rng.usize(..4) == 0 {
            &["span", "passed", "T#20ms"]
        } else {
            &["level", "n0", "n1", "2", "-3", "u"]
        };
        format!("{} {}", one(&mut self.rng, operands), one(&mut self.rng, operands))
    }

    fn rung(&mut self) {
        self.condition(3);
        let mut relays = 0;
        for _ in 0..self.rng.usize(1..4) {
            if self.rng.usize(..3) == 0 {
                self.text += &format!("OUT TR{relays}\n");
                relays += 1;
                self.extend(1);
            }
            self.action();
            if relays > 0 && self.rng.bool() {
                self.text += &format!("LD TR{}\n", self.rng.usize(..relays));
                self.extend(1);
                self.action();
            }
        }
    }

    fn more_inputs(&mut self, count: usize) {
        for _ in 0..count {
            self.condition(0);
            // A reset that is mostly on would hide the rest.
            self.text += "AND c\n";
        }
    }

    fn action(&mut self) {
        self.names += 1;
        let (coil, number) = (self.coil(), self.names);
        match self.rng.usize(..20) {
            0 => {
                self.more_inputs(1);
                self.line(&["KEEP"], &coil);
            }
            1..=3 => {
                let (verb, letter, inputs) = [
                    ("TIMH", 'T', 0),
                    ("TIM", 'T', 0),
                    ("TIMHX", 'T', 0),
                    ("CNT", 'C', 1),
                    ("CNTX", 'C', 1),
                    ("CNTR", 'C', 2),
                ][self.rng.usize(..6)];
                self.more_inputs(inputs);
                let set = one(&mut self.rng, &["#0", "#1", "#2", "#3", "#11", "D0", "10"]);
                self.line(&[verb], &format!("{number} {set}"));
                self.bits.push(format!("{letter}{number}"));
                self.words.push(format!("{letter}{number}"));
            }
            4 if self.rng.bool() => {
                self.more_inputs(2);
                self.line(&["SFT"], "10 10");
            }
            4..=6 => {
                let fresh =
                    one(&mut self.rng, &["#2", "#13", "&1", "D0", "10", "W0", "n0"]).to_owned();
                let from = self
                    .rng
                    .choice(self.words.clone())
                    .filter(|_| self.rng.bool())
                    .unwrap_or(fresh);
                let to = one(&mut self.rng, &["D0", "D0", "D1", "10", "W0", "u"]);
                self.line(&["MOV", "@MOV"], &format!("{from} {to}"));
            }
            7..=9 => self.block(number),
            10 | 11 => {
                let operands = self.operands();
                match operands.starts_with(['s', 'p', 'T']) {
                    true => self.line(&["ADD", "SUB"], &format!("{operands} => passed")),
                    false if operands.contains('u') => self.line(&["ANDW"], "u #7FF => n1 u"),
                    false => self.line(
                        &["@ADD", "%SUB", "ANDW", "ORW", "XORW"],
                        &format!("{operands} => n1"),
                    ),
                }
            }
            _ => self.line(
                &["OUT", "OUT", "OUT", "OUTNOT", "SET", "RSET", "@SET", "DIFU", "DIFD"],
                &coil,
            ),
        }
    }

    fn block(&mut self, number: usize) {
        let (kind, pins) = BLOCKS[self.rng.usize(..BLOCKS.len())];
        let has_enable = self.rng.usize(..3) == 0;
        // Some instances are called twice.
        let name = format!("{kind}_{}", if self.rng.bool() { 0 } else { number });
        self.more_inputs(pins.len() - usize::from(!has_enable));
        let rest = match kind.as_bytes()[0] {
            b'T' => one(&mut self.rng, &["T#0s", "T#25ms", "span => passed", "passed"]),
            b'C' => one(&mut self.rng, &["2", "n0 => n1", "level"]),
            _ => "",
        };
        self.line(&[kind], &format!("{} {name} {rest}", if has_enable { "EN" } else { "" }));
        self.bits.extend((kind == "CTUD").then(|| format!("{name}.QD")));
        self.text += &format!("OUT out{number}\n");
        self.bits.push(format!("out{number}"));
    }
}

/// Its wires branch and join in any way, and its elements lie anywhere.
pub fn network(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut declarations =
        "a,b,c,d,q0,q1,q2,q3,q4 q5=TRUE level:INT@%IW0 n0:INT=3 n1:INT passed:TIME".to_owned();
    let (mut body, mut id) = (
        "900 inVariable level\n901 inVariable n0\n902 inVariable 2\n903 inVariable T#30ms\n"
            .to_owned(),
        0,
    );
    for rung in 0..rng.usize(1..6) {
        let (mut wires, mut numbers) =
            (vec!["0".to_owned()], vec!["900".to_owned(), "901".into(), "902".into()]);
        for _ in 0..rng.usize(2..20) {
            id += 1;
            let y = format!("y:{}", 100 * rung + rng.usize(..120));
            let mut wire = || {
                let count = [1, 1, 1, 2, 2, 3][rng.usize(..6)];
                let first = wires.len().saturating_sub(4);
                Vec::from_iter((0..count).map(|_| {
                    if rng.usize(..5) == 0 { "0" } else { &wires[rng.usize(first..wires.len())] }
                }))
                .join(",")
            };
            let inputs = [(); 5].map(|()| wire());
            let [x, z] = [(); 2].map(|()| numbers[rng.usize(..numbers.len())].clone());
            let enable = if rng.bool() { format!("EN={}", inputs[4]) } else { String::new() };
            let (coil, mark) = (
                format!("q{}", rng.usize(..6)),
                one(&mut rng, &["", "", "", "negated:true", "edge:rising", "edge:falling"]),
            );
            let element = match rng.usize(..20) {
                0..=3 => format!(
                    "coil {coil} {} ={}",
                    one(&mut rng, &[mark, mark, "storage:set", "storage:reset"]),
                    inputs[0]
                ),
                4 | 5 => {
                    let (kind, pins) = BLOCKS[rng.usize(..BLOCKS.len())];
                    declarations += &format!(" block{id}:{kind}");
                    let pins = pins.iter().zip(&inputs).map(|(pin, wire)| {
                        format!("{}{pin}={wire} ", one(&mut rng, &["", "", "!", "^", "_"]))
                    });
                    let pins = String::from_iter(pins);
                    let preset = match kind.as_bytes()[0] {
                        b'T' => format!("PT=903\n{} outVariable passed {y}1 ={id}.ET", 1000 + id),
                        b'C' => format!("PV={x}"),
                        _ => String::new(),
                    };
                    numbers.extend(kind.starts_with('C').then(|| format!("{id}.CV")));
                    wires.extend((kind == "CTUD").then(|| format!("{id}.QD")));
                    format!("{kind} block{id} {y} {enable} {pins} {preset}")
                }
                6 => format!("{} {enable} IN1={x} IN2={z}", one(&mut rng, &COMPARISONS)),
                7 => format!(
                    "{} {enable} IN1={} !IN2={}",
                    one(&mut rng, &["AND", "OR", "XOR", "EQ", "GT"]),
                    inputs[0],
                    inputs[1]
                ),
                8 | 9 => {
                    body += &format!(
                        "{id} {} {y} {enable} IN1={x} IN2={z}\n",
                        one(&mut rng, &["ADD", "SUB", "AND", "XOR"])
                    );
                    numbers.push(format!("{id}.OUT"));
                    wires.push(format!("{id}.ENO"));
                    continue;
                }
                10 => {
                    body += &format!("{id} outVariable n1 {y} ={x}\n");
                    continue;
                }
                _ => format!(
                    "contact {} {mark} ={}",
                    one(&mut rng, &["a", "b", "c", "d", &coil, &coil]),
                    inputs[0]
                ),
            };
            body += &if element.contains(" y:") {
                format!("{id} {element}\n")
            } else {
                format!("{id} {element} {y}\n")
            };
            wires.push(id.to_string());
        }
        id += 1;
        body += &format!(
            "{id} coil q{} y:{} ={}\n",
            rng.usize(..6),
            100 * rung + 50,
            wires[wires.len() - 1]
        );
    }
    xml(&declarations, &body)
}

/// Rows fall between scans as well as on them.
pub fn inputs(project: &Project, seed: u64, scans: u64) -> Trace {
    let (mut rng, inputs) = (Rng::with_seed(seed), project.input_signals());
    let (mut values, mut rows): (Vec<_>, _) =
        (inputs.iter().map(|input| input.initial).collect(), Vec::new());
    for scan in 0..scans {
        for (value, input) in values.iter_mut().zip(&inputs).filter(|(_, input)| !input.is_preset) {
            if rng.usize(..4) == 0 {
                *value = rng.i32((-5).max(*input.range().start())..=5.min(*input.range().end()));
            }
        }
        let late = if rng.bool() { 0 } else { rng.u64(..period(project).0) };
        rows.push(Moment { time: Time(scan * period(project).0 + late), values: values.clone() });
    }
    Trace { signals: inputs.iter().map(|input| input.name.clone()).collect(), rows }
}

pub fn means_the_same_after_conversion(text: &str, seed: u64, scans: u64) {
    let project = lone(text);
    let inputs = inputs(&project, seed, scans);
    let expected = model(&project, &inputs);
    for converted in conversions(text) {
        let other = lone(&converted);
        assert!(!other.warnings().concat().contains("an LD may be missing"), "{converted}");
        let found = model(&other, &renumbered(&inputs, &other));
        assert_eq!(
            found.outputs.signals.len(),
            expected.outputs.signals.len(),
            "{text}\n{converted}"
        );
        assert_eq!(found.end, expected.end, "{text}\n{converted}");
        for name in &expected.outputs.signals {
            let [found, expected] = [&found, &expected]
                .map(|run| wave(&run.outputs, name, period(&project), scans as usize));
            assert_eq!(found, expected, "{name} with seed {seed}:\n{text}\n{converted}");
        }
    }
}
