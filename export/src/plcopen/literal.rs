//! Literals as matiec reads them.

use rulefab_lang::Time;
use rulefab_lang::ladder::{MILLISECOND, Type};

/// matiec has no unit below the millisecond, but it takes decimals.
pub fn literal(kind: Type, value: i64) -> String {
    let magnitude = value.unsigned_abs();
    if kind != Type::Time || magnitude.is_multiple_of(MILLISECOND) {
        return kind.literal(value);
    }
    let sign = if value < 0 { "-" } else { "" };
    format!("T#{sign}{}ms", Time(magnitude).milliseconds())
}
