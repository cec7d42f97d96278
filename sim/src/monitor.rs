//! Reads what the monitor of a group has kept.

use rulefab_compile::ladder::CompiledMonitor;
use rulefab_hdl::ladder::{Alarm, monitor_prefix};
use rulefab_lang::Time;
use rulefab_model::diagnosis::{Finding, Symptom};

use crate::{Bench, PortId};

pub struct Kept<'a> {
    group: usize,
    compiled: &'a CompiledMonitor,
    pub busy: PortId,
    /// Alarm, state, age, scan and outputs.
    ports: [PortId; 5],
    inputs: Vec<PortId>,
}

impl<'a> Kept<'a> {
    pub fn new(bench: &mut Bench, group: usize, compiled: &'a CompiledMonitor) -> Self {
        bench.within(&monitor_prefix(group), |bench| Self {
            group,
            compiled,
            busy: bench.port("busy"),
            ports: ["alarm", "state", "age", "scan", "kept_outputs"].map(|name| bench.port(name)),
            inputs: bench.ports("kept_inputs"),
        })
    }

    pub fn finding(&self, bench: &Bench, period: Time) -> Option<Finding> {
        let inputs = self.inputs.iter().map(|&port| bench.is_high(port)).collect();
        Self::decode(
            self.group,
            self.compiled,
            self.ports.map(|port| bench.get(port)),
            inputs,
            period,
        )
    }

    /// From the monitor's registers, if it has found something.
    pub fn decode(
        group: usize,
        compiled: &CompiledMonitor,
        [alarm, state, age, scan, outputs]: [u32; 5],
        inputs: Vec<bool>,
        period: Time,
    ) -> Option<Finding> {
        let symptoms = [
            (Alarm::Strange, Symptom::Strange),
            (Alarm::Early, Symptom::Early),
            (Alarm::Late, Symptom::Late),
            (Alarm::Unmoved, Symptom::Unmoved),
        ];
        let (_, symptom) = symptoms.into_iter().find(|&(code, _)| code as u32 == alarm)?;
        Some(Finding {
            group,
            symptom,
            state: compiled.addresses.iter().position(|&address| address == state as usize)?,
            elapsed: Time(u64::from(age) * period.0),
            time: Time(u64::from(scan) * period.0),
            outputs: (0..compiled.blueprint.outputs.len())
                .map(|bit| outputs >> bit & 1 == 1)
                .collect(),
            inputs,
        })
    }

    /// The model's finding, with no more of an age than the hardware can count.
    pub fn as_it_would_keep(&self, finding: &Finding, period: Time) -> Finding {
        let oldest = (1 << self.compiled.blueprint.value_bits) - 1;
        Finding {
            elapsed: finding.elapsed.min(Time(period.0.saturating_mul(oldest))),
            ..finding.clone()
        }
    }
}
