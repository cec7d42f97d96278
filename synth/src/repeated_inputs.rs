//! Mends the cells of yosys's netlist that have one net on several inputs, as the adder of `a + a`
//! has. nextpnr's router can swap such inputs back and forth for ever.

use anyhow::{Context, Result};
use serde_json::{Value, json};

/// Where two have one net, the earlier stays. A carry cell shares the first two with its table.
const TABLE_INPUTS: [usize; 4] = [1, 2, 3, 0];

pub fn mend(netlist: &str) -> Result<String> {
    let mut netlist: Value = serde_json::from_str(netlist).context("yosys's netlist is no JSON")?;
    let top = &mut netlist["modules"]["top"];
    while let Some((name, output, passed)) = needless_carry(top) {
        top["cells"].as_object_mut().and_then(|cells| cells.remove(&name));
        replace_net(top, &output, &passed);
    }
    let cells = top["cells"].as_object_mut().context("yosys's netlist has no cells")?;
    for table in cells.values_mut().filter(|cell| cell["type"] == "SB_LUT4") {
        mend_table(table).context("a lookup table of yosys's netlist has no contents")?;
    }
    Ok(netlist.to_string())
}

/// A carry is the majority of three, so it just passes on a net that is two of them.
fn needless_carry(top: &Value) -> Option<(String, Value, Value)> {
    let mut carries =
        top["cells"].as_object()?.iter().filter(|(_, cell)| cell["type"] == "SB_CARRY");
    carries.find_map(|(name, cell)| {
        let [a, b, carry, output] =
            ["I0", "I1", "CI", "CO"].map(|port| &cell["connections"][port][0]);
        let pairs = [(a, b), (a, carry), (b, carry)];
        let (passed, _) = pairs.into_iter().find(|(one, other)| one.is_number() && one == other)?;
        Some((name.clone(), output.clone(), passed.clone()))
    })
}

/// Every list in a module is one of nets.
fn replace_net(part: &mut Value, old: &Value, new: &Value) {
    match part {
        Value::Array(nets) => {
            for net in nets.iter_mut().filter(|net| *net == old) {
                *net = new.clone();
            }
        }
        Value::Object(parts) => {
            for inner in parts.values_mut() {
                replace_net(inner, old, new);
            }
        }
        _ => {}
    }
}

/// Ties a repeated input low, and has the contents follow the one that stays.
fn mend_table(table: &mut Value) -> Option<()> {
    let nets = [0, 1, 2, 3].map(|input| table["connections"][format!("I{input}")][0].clone());
    for input in (0..nets.len()).filter(|&input| nets[input].is_number()) {
        let kept = TABLE_INPUTS.into_iter().find(|&other| nets[other] == nets[input])?;
        if kept != input {
            let old = u16::from_str_radix(table["parameters"]["LUT_INIT"].as_str()?, 2).ok()?;
            let as_before = |row: u16| row & !(1 << input) | (row >> kept & 1) << input;
            let new: u16 = (0..16).map(|row| (old >> as_before(row) & 1) << row).sum();
            table["parameters"]["LUT_INIT"] = json!(format!("{new:016b}"));
            table["connections"][format!("I{input}")] = json!(["0"]);
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_adder_of_a_doubled_bit_passes_on_its_carry_in_and_its_bit() {
        let table = |contents: &str, [a, b, carry]: [Value; 3]| {
            let connections = json!({ "I0": ["0"], "I1": [a], "I2": [b], "I3": [carry], "O": [9] });
            json!({ "type": "SB_LUT4", "parameters": { "LUT_INIT": contents }, "connections": connections })
        };
        let netlist = |cells: Value, carry_out: u32| json!({ "modules": { "top": { "cells": cells, "ports": { "out": { "bits": [carry_out] } } } } });
        let carry = json!({ "type": "SB_CARRY", "connections": { "I0": [5], "I1": [5], "CI": [6], "CO": [7] } });
        let sum = table("1100001100111100", [5, 5, 6].map(Value::from));
        let mended = mend(&netlist(json!({ "carry": carry, "sum": sum }), 7).to_string()).unwrap();
        let just_carry_in = table("1111111100000000", [json!(5), json!("0"), json!(6)]);
        assert_eq!(mended, netlist(json!({ "sum": just_carry_in }), 5).to_string());
    }
}
