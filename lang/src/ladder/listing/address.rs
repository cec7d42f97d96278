//! Memory addresses, in the spellings of the C series and of CX-Programmer.

use crate::ladder::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Area {
    /// Terminals and relays, without a prefix.
    Io,
    Work,
    Holding,
    Auxiliary,
    Link,
    Data,
    Timer,
    Counter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub area: Area,
    pub word: u32,
    /// A timer's or a counter's done bit has none.
    pub bit: Option<u32>,
}

/// Those of the C series. A space may follow each, and their bits need no dot.
pub const LONG_PREFIXES: [&str; 10] =
    ["IR", "SR", "HR", "AR", "LR", "DM", "TIM", "CNT", "TC", "TR"];
/// Inputs lie below this word in every model.
const FIRST_WORD_WITHOUT_INPUTS: u32 = 100;

/// The area, whether its prefix is of the C series, and the number.
fn split(text: &str) -> Option<(Area, bool, &str)> {
    let (prefix, number) = text.split_at(text.find(|letter: char| letter.is_ascii_digit())?);
    let area = match &*prefix.to_uppercase() {
        "" | "IR" | "SR" | "CIO" => Area::Io,
        "W" => Area::Work,
        "H" | "HR" => Area::Holding,
        "A" | "AR" => Area::Auxiliary,
        "LR" => Area::Link,
        "D" | "DM" => Area::Data,
        "T" | "TIM" | "TC" => Area::Timer,
        "C" | "CNT" => Area::Counter,
        _ => return None,
    };
    Some((area, prefix.len() != 1, number))
}

impl Address {
    /// `None` for a name.
    pub fn of_word(text: &str) -> Option<Self> {
        let (area, _, number) = split(text)?;
        Some(Self { area, word: number.parse().ok()?, bit: None })
    }

    /// `None` for a name, which `D1` is here. The bit may be past 15.
    pub fn of_bit(text: &str) -> Option<Self> {
        let (area, is_c_series, number) = split(text)?;
        let (word, bit) = match (area, number.split_once('.')) {
            (Area::Timer | Area::Counter, _) => return Self::of_word(text),
            (_, Some((word, bit))) => (word.parse().ok()?, bit.parse().ok()?),
            (_, None) => number
                .parse()
                .ok()
                .filter(|_| is_c_series)
                .map(|digits: u32| (digits / 100, digits % 100))?,
        };
        Some(Self { area, word, bit: Some(bit) })
    }

    pub fn is_counter(self) -> bool {
        matches!(self.area, Area::Timer | Area::Counter)
    }

    pub fn role(self, is_written: bool) -> Role {
        match self.area {
            Area::Io if is_written || self.word < FIRST_WORD_WITHOUT_INPUTS => Role::Undeclared,
            _ => Role::Local,
        }
    }
}
