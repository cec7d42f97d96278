//! Turns a group's reference into the checks of its monitor.

use anyhow::{Context, Result, ensure};
use rulefab_hdl::ladder::{CYCLES_FOR_A_CHECK, Check, MonitorBlueprint, Test};
use rulefab_hdl::parts::bits_for;
use rulefab_lang::Time;
use rulefab_lang::diagnosis::{Group, State};

/// With the three bits of a test, as wide as one block RAM.
const USUAL_VALUE_BITS: usize = 13;
const FEWEST_WORDS: usize = 256;
/// From `drives` to the first check, and from the last until it is idle.
const OVERHEAD: usize = 3;

#[derive(Clone, Debug)]
pub struct CompiledMonitor {
    pub blueprint: MonitorBlueprint,
    /// For each state, where its checks begin.
    pub addresses: Vec<usize>,
    /// The most that it takes after a scan.
    pub cycles: usize,
}

pub fn compile(group: &Group, period: Time) -> Result<CompiledMonitor> {
    ensure!(
        group.outputs.len() <= u32::BITS as usize,
        "the monitor takes 32 outputs in a group, and {} has {}: learn with `--limit`",
        group.name,
        group.outputs.len()
    );
    let (mut addresses, mut all, rest) = (vec![0; group.states.len()], Vec::new(), group.rest());
    let mut longest = 0;
    for state in [rest].into_iter().chain((0..addresses.len()).filter(|&state| state != rest)) {
        let own = checks(group, &group.states[state], period);
        (addresses[state], longest) = (all.len(), longest.max(own.len()));
        all.extend(own);
    }
    for (_, target) in all.iter_mut().filter(|(test, _)| *test == Test::Enter) {
        *target = addresses[*target as usize] as u64;
    }
    // The age must be able to pass every limit.
    let largest = all.iter().map(|it| it.1 + u64::from(it.0 != Test::Match)).max().unwrap_or(0);
    let largest = u32::try_from(largest)
        .ok()
        .with_context(|| format!("a time of {} is too many scans for the monitor", group.name))?;
    let blueprint = MonitorBlueprint {
        outputs: group.outputs.clone(),
        inputs: group.inputs.clone(),
        words: all.len().next_power_of_two().max(FEWEST_WORDS),
        value_bits: bits_for(largest as usize).max(group.outputs.len()).max(USUAL_VALUE_BITS),
        checks: all.into_iter().map(|(test, value)| Check { test, value: value as u32 }).collect(),
    };
    // A run that enters a state goes on with that state's own checks, of which there are five at most.
    let cycles = CYCLES_FOR_A_CHECK * (longest + 5) + OVERHEAD;
    Ok(CompiledMonitor { blueprint, addresses, cycles })
}

/// An `Enter` names a state here, whose address is yet to be known.
fn checks(group: &Group, state: &State, period: Time) -> Vec<(Test, u64)> {
    let matching = |state: &State| {
        (Test::Match, state.outputs.iter().rev().fold(0, |all, &on| all << 1 | u64::from(on)))
    };
    let latest = |test, time: Time| (test, time.0 / period.0);
    let mut checks = vec![matching(state)];
    checks.extend(state.limit().map(|it| latest(Test::Latest, it)));
    if let Some(cue) = state.cue {
        checks.extend([
            (Test::Cue, 2 * cue.input as u64 + u64::from(cue.level)),
            latest(Test::CueLatest, cue.within),
        ]);
    }
    checks.push((Test::Stay, 0));
    for next in &state.next {
        checks.push(matching(&group.states[next.to]));
        checks.extend(next.min.map(|it| (Test::Earliest, it.0.div_ceil(period.0))));
        checks.extend(next.max.map(|it| latest(Test::Latest, it)));
        checks.push((Test::Enter, next.to as u64));
    }
    checks.push((Test::Strange, 0));
    checks
}
