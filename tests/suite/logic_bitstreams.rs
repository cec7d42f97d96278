//! Logic through the synthesis flow. These tests need yosys, nextpnr-ice40, the icestorm tools and
//! Verilator.

use crate::common::Sandbox;
use crate::common::links::changes;

#[test]
#[ignore = "slow"]
fn a_bitstream_of_logic_follows_the_model_scan_for_scan_up_to_its_fault() {
    let ladder = "SCAN 100ns\nINPUT trigger\nINPUT n : INT\nOUTPUT flash\nOUTPUT sum : INT\n\
        LD trigger\nTON delay T#2us\nTP pulse T#300ns\nOUT flash\n@LD flash\nADD sum n => sum";
    // Each trigger comes a cycle later in the scan than the last.
    let rows = (1..=40).map(|row| format!("{},1,1000\n{},0,1000\n", row * 4010, row * 4010 + 3000));
    let inputs = format!("time_ns,trigger,n\n0,0,1000\n{}", String::from_iter(rows));
    let sandbox = Sandbox::with(&[("p.lad", ladder), ("inputs.csv", &inputs)]);
    let finished = sandbox.run_line("sim p.lad --engine bitstream --trace t.csv");
    assert!(finished.fails(3, &["out of range"]).out.contains("bitstream engine matches"));
    let trace = sandbox.read("t.csv");
    assert_eq!(changes(&trace, "flash")[1..3], [(0.0061, "1"), (0.0064, "0")]);
    let sums = Vec::from_iter(changes(&trace, "sum").into_iter().map(|(_, sum)| sum));
    assert_eq!(sums[31..], ["31000", "32000", "0"]);
}

/// Gives the scan time that `check` states, after `build` has met the clock with it.
fn built_scan_us(ladder: &str) -> f64 {
    let sandbox = Sandbox::with(&[("p.lad", ladder)]);
    let [checked, built] = ["check", "build"].map(|verb| {
        let line = format!("{verb} p.lad --backend logic --scan free --board alchitry-cu --json");
        sandbox.run_line(&line).succeeds().json()
    });
    assert!(built["fmax_mhz"].as_f64().unwrap() >= 100.0);
    checked["scan_us"].as_f64().unwrap()
}

#[test]
#[ignore = "slow"]
fn a_thousand_instructions_in_one_chain_scan_in_50_ns_on_a_board() {
    let rungs = (1..=200).map(|rung| {
        let (last, other) = (rung - 1, rung * 37 % 200 + 1);
        let [sets, holds] = [rung % 13, 13 + rung % 11];
        format!("LD r{last}\nOR in{sets}\nANDNOT r{other}\nOR in{holds}\nOUT r{rung}\n")
    });
    let ladder = format!("OUTPUT r100, r199, r200\n{}", String::from_iter(rungs));
    assert!(built_scan_us(&ladder) <= 0.05);
}

/// Both give cells one net on two inputs, which the flow must mend without changing the result.
#[test]
#[ignore = "slow"]
fn a_doubled_number_and_a_bcd_preset_are_routed_and_right() {
    let ladder = "INPUT a : INT\nINPUT D0 : WORD\nINPUT pulse, clear\nOUTPUT twice : INT\nOUTPUT full\n\
        LD P_On\nADD a a => twice\nLD pulse\nLD clear\nCNT 1 D0\nLD C1\nOUT full";
    let mut inputs = "time_us,a,D0,pulse,clear\n0,0,0,0,1\n".to_owned();
    for (row, a) in (1..).zip((-16_384..16_384).step_by(61)) {
        let (preset, clears) = (0x0105 * (row / 270) + 0x19, row % 270 == 1);
        inputs += &format!("{row},{a},{preset},{},{}\n", row % 2, u8::from(clears));
    }
    let sandbox = Sandbox::with(&[("p.lad", ladder), ("inputs.csv", &inputs)]);
    let line = "sim p.lad --backend logic --scan 1us --engine bitstream --trace t.csv";
    assert!(sandbox.run_line(line).succeeds().out.contains("bitstream engine matches"));
    let trace = sandbox.read("t.csv");
    assert_eq!(changes(&trace, "twice")[1].1, "-32768");
    assert_eq!(changes(&trace, "full")[1], (0.039, "1"));
}
