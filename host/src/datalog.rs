//! Has the board make one decision of a `.dl` program.

use anyhow::{Context, Result, bail};
use rulefab_compile::board::Hosted;
use rulefab_compile::rules::{Beat, CompiledDatalog, Encoding};
use rulefab_hdl::board::register_map::Point;
use rulefab_hdl::rules::Fault;
use rulefab_sim::rules::Decision;

use crate::device::{entry, split};
use crate::{Device, Values, Wire};

/// Each takes milliseconds, and a decision microseconds.
const MOST_POLLS: usize = 1000;

impl<W: Wire> Device<W> {
    /// The cycles are those from the end of the facts to the fixed point.
    pub fn decide(
        &mut self,
        hosted: &Hosted,
        compiled: &CompiledDatalog,
        facts: &[Beat],
    ) -> Result<Decision> {
        // Drops whatever an earlier host has left unfinished.
        [1, 0].into_iter().try_for_each(|level| self.set(hosted, Point::Stop, level))?;
        self.wait_for(hosted, Point::WantsFacts)?;
        let (first, bits) = (entry(hosted, Point::FactValue(0))?, compiled.sizes.value_bits);
        for fact in facts {
            let values = fact.values.iter().chain(std::iter::repeat(&0)).take(compiled.sizes.arity);
            let values =
                values.flat_map(|&value| split(first, Encoding::from_bits(value, bits).into()));
            self.client
                .write(first.address, &Vec::from_iter(values.chain([fact.relation as u16])))?;
        }
        self.set(hosted, Point::Decide, 1)?;

        let mut results = Vec::new();
        loop {
            let mut shown = self.wait_for(hosted, Point::HasResult)?;
            if results.is_empty() {
                // What was read before `HasResult` may be from before the result.
                shown = self.values(&hosted.map.status)?;
            }
            self.set(hosted, Point::NextResult, shown[&Point::ResultNumber])?;
            if shown[&Point::IsEnd] == 1 {
                let fault =
                    Fault::from_code(shown[&Point::Fault(0)] as u32).context("an unknown fault")?;
                return Ok(Decision {
                    results,
                    fault,
                    fault_instruction: shown[&Point::FaultInstruction] as usize,
                    cycles: shown[&Point::Cycles(0)] as u64,
                });
            }
            let values = (0..compiled.sizes.arity)
                .map(|column| shown[&Point::ResultValue(column)] as u32 & u32::MAX >> (32 - bits));
            results.push(Beat {
                relation: shown[&Point::ResultRelation] as u32,
                values: values.collect(),
            });
        }
    }

    fn wait_for(&mut self, hosted: &Hosted, point: Point) -> Result<Values> {
        for _ in 0..MOST_POLLS {
            let shown = self.values(&hosted.map.status)?;
            if shown[&point] == 1 {
                return Ok(shown);
            }
        }
        bail!("the board's engine does not go on")
    }
}
