//! The system bits, which an Omron PLC drives itself, by name and by address.

use std::ops::RangeInclusive;

use super::address::{Address, Area};
use crate::ladder::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SystemBit {
    Always(bool),
    Kept(Role),
    /// With the reason.
    Unsupported(&'static str),
    /// The same, but a listing that writes it means a variable of its own.
    UnsupportedIfRead(&'static str),
}

const NO_RESULTS: &str =
    "no instruction sets result or error flags; compare with a contact such as `AND= D0 &5`";
const TOO_FAST: &str = "the fastest clock is P_0_01s";
const NO_STATUS: &str = "it tells the state of an Omron CPU, which rulefab does not have";

/// Four digits are system bits of the C20P, and relays of later models. With a dot, as in `18.13`,
/// they are always an ordinary bit.
pub fn system_bit(text: &str) -> Option<SystemBit> {
    let upper = text.to_uppercase();
    let clock = |milliseconds| SystemBit::Kept(Role::Clock(milliseconds));
    Some(match upper.strip_prefix("SR").unwrap_or(&upper) {
        "25313" | "253.13" | "1813" | "P_ON" | "CF113" | "TRUE" => SystemBit::Always(true),
        "25314" | "253.14" | "1814" | "P_OFF" | "CF114" | "FALSE" => SystemBit::Always(false),
        "25315" | "253.15" | "1815" | "P_FIRST_CYCLE" | "A200.11" | "A20011"
        | "P_FIRST_CYCLE_TASK" | "A200.15" | "A20015" => SystemBit::Kept(Role::FirstScan),
        "P_0_01S" => clock(10),
        "25401" | "254.01" | "P_0_02S" | "CF103" => clock(20),
        "25500" | "255.00" | "1900" | "P_0_1S" | "CF100" => clock(100),
        "25501" | "255.01" | "1901" | "P_0_2S" | "CF101" => clock(200),
        "25502" | "255.02" | "1902" | "P_1S" | "CF102" => clock(1000),
        "25400" | "254.00" | "P_1MIN" | "CF104" => clock(60_000),
        "P_ER" | "P_AER" | "P_CY" | "P_GT" | "P_EQ" | "P_LT" | "P_GE" | "P_NE" | "P_LE"
        | "P_OF" | "P_UF" => SystemBit::Unsupported(NO_RESULTS),
        "P_OUTPUT_OFF_BIT" | "A500.15" | "A50015" => {
            SystemBit::Unsupported("put the outputs between IL and ILC to turn them all off")
        }
        "P_N" => SystemBit::UnsupportedIfRead(NO_RESULTS),
        "P_1MS" | "P_0_1MS" => SystemBit::UnsupportedIfRead(TOO_FAST),
        "P_STEP" | "A200.12" | "A20012" | "P_CYCLE_TIME_ERROR" | "A401.08" | "A40108"
        | "P_LOW_BATTERY" | "A402.04" | "A40204" | "P_IO_VERIFY_ERROR" | "A402.09" | "A40209"
        | "P_MAX_CYCLE_TIME" | "P_CYCLE_TIME_VALUE" | "P_CIO" | "P_WR" | "P_HR" | "P_DM" => {
            SystemBit::UnsupportedIfRead(NO_STATUS)
        }
        name if is_numbered(name, "P_EM", 16, 1..=2) => SystemBit::UnsupportedIfRead(NO_STATUS),
        name if is_numbered(name, "CF0", 10, 2..=2) => SystemBit::UnsupportedIfRead(NO_RESULTS),
        name if is_numbered(name, "CF", 10, 3..=3) => {
            SystemBit::UnsupportedIfRead("the clocks are CF100 to CF104, and P_0_01s")
        }
        _ => match Address::of_bit(text)? {
            Address { area: Area::Io, word: 253..=255, .. } if !text.contains('.') => {
                SystemBit::Unsupported(NO_STATUS)
            }
            _ => return None,
        },
    })
}

fn is_numbered(name: &str, prefix: &str, radix: u32, digits: RangeInclusive<usize>) -> bool {
    name.strip_prefix(prefix).is_some_and(|number| {
        digits.contains(&number.len()) && number.chars().all(|digit| digit.is_digit(radix))
    })
}
