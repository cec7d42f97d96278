//! Memory addresses and system flags, in the spellings of the C series and of CX-Programmer.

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
    /// A timer's or a counter's flag has none.
    pub bit: Option<u32>,
}

/// Those of the C series. A space may follow each, and their bits need no dot.
pub const LONG_PREFIXES: [&str; 10] =
    ["IR", "SR", "HR", "AR", "LR", "DM", "TIM", "CNT", "TC", "TR"];
/// Inputs lie below this word in every model.
const FIRST_WORD_WITHOUT_INPUTS: u32 = 100;

/// The area, whether its prefix is of the C series, and the number.
fn split(text: &str) -> Option<(Area, bool, &str)> {
    let (prefix, number) = text.split_at(text.find(|it: char| it.is_ascii_digit())?);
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
            (_, None) => {
                number.parse().ok().filter(|_| is_c_series).map(|it: u32| (it / 100, it % 100))?
            }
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SystemFlag {
    Always(bool),
    Kept(Role),
    Unsupported,
}

/// Four digits are flags of the C20P, and relays of later models.
pub fn system_flag(text: &str) -> Option<SystemFlag> {
    let upper = text.to_uppercase();
    let clock = |milliseconds| SystemFlag::Kept(Role::Clock(milliseconds));
    Some(match upper.strip_prefix("SR").unwrap_or(&upper).replace('.', "").as_str() {
        "25313" | "1813" | "P_ON" | "CF113" | "TRUE" => SystemFlag::Always(true),
        "25314" | "1814" | "P_OFF" | "CF114" | "FALSE" => SystemFlag::Always(false),
        "25315" | "1815" | "P_FIRST_CYCLE" | "A20011" => SystemFlag::Kept(Role::FirstScan),
        "25401" | "P_0_02S" => clock(20),
        "25500" | "1900" | "P_0_1S" | "CF100" => clock(100),
        "25501" | "1901" | "P_0_2S" | "CF101" => clock(200),
        "25502" | "1902" | "P_1S" | "CF102" => clock(1000),
        "25400" | "P_1MIN" => clock(60_000),
        "P_ER" | "P_AER" | "P_CY" | "P_GT" | "P_EQ" | "P_LT" | "P_GE" | "P_NE" | "P_LE"
        | "P_OF" | "P_UF" => SystemFlag::Unsupported,
        _ => match Address::of_bit(text)? {
            Address { area: Area::Io, word: 253..=255, .. } if !text.contains('.') => {
                SystemFlag::Unsupported
            }
            _ => return None,
        },
    })
}
