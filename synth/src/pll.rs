//! The settings of the iCE40's PLL.

use anyhow::{Context, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pll {
    pub divr: u32,
    pub divf: u32,
    pub divq: u32,
    pub filter_range: usize,
}

/// The comparison frequencies, in MHz, at which the loop filter's next range begins.
const FILTER_STEPS: [u32; 5] = [17, 26, 44, 66, 101];

impl Pll {
    /// Timers count cycles, so only an exact frequency will do.
    pub fn new(from_mhz: u32, to_mhz: u32) -> Result<Self> {
        Self::exact(from_mhz, to_mhz).with_context(|| {
            let possible =
                (16..=150).filter(|&mhz| mhz == from_mhz || Self::exact(from_mhz, mhz).is_some());
            let possible = Vec::from_iter(possible.map(|mhz| mhz.to_string())).join(", ");
            format!("the PLL cannot make {to_mhz} MHz from {from_mhz}; it can make {possible}")
        })
    }

    fn exact(from_mhz: u32, to_mhz: u32) -> Option<Self> {
        let dividers =
            (1..=from_mhz / 10).flat_map(|before| (1..=6).map(move |divq| (before, divq)));
        dividers.filter(|_| (16..=275).contains(&to_mhz)).find_map(|(before, divq)| {
            let oscillator = to_mhz << divq;
            let factor = oscillator * before / from_mhz;
            let is_exact = factor * from_mhz == oscillator * before;
            (is_exact && (533..=1066).contains(&oscillator) && factor <= 128).then(|| Self {
                divr: before - 1,
                divf: factor - 1,
                divq,
                filter_range: 1 + FILTER_STEPS
                    .iter()
                    .filter(|&start| from_mhz >= start * before)
                    .count(),
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are those that icepll gives.
    #[test]
    fn it_is_exact_or_refuses() {
        assert_eq!(Pll::new(12, 96).unwrap(), Pll { divr: 0, divf: 63, divq: 3, filter_range: 1 });
        assert_eq!(Pll::new(100, 50).unwrap(), Pll { divr: 0, divf: 7, divq: 4, filter_range: 5 });
        assert_eq!(Pll::new(100, 80).unwrap(), Pll { divr: 4, divf: 31, divq: 3, filter_range: 2 });
        assert!(Pll::new(12, 100).unwrap_err().to_string().contains("96, 99, 102"));
    }
}
