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
