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

/// A check before its value is known to fit a table word.
struct WideCheck {
    test: Test,
    value: u64,
}

pub fn compile(group: &Group, period: Time) -> Result<CompiledMonitor> {
    ensure!(
        group.outputs.len() <= u32::BITS as usize,
        "the monitor takes 32 outputs in a group, and {} has {}: learn with `--limit`",
        group.name,
        group.outputs.len()
    );
    let mut addresses = vec![0; group.states.len()];
    let mut table = Vec::new();
    let rest = group.rest();
    let mut longest = 0;
    for state in [rest].into_iter().chain((0..addresses.len()).filter(|&state| state != rest)) {
        let state_checks = checks(group, &group.states[state], period);
        addresses[state] = table.len();
        longest = longest.max(state_checks.len());
        table.extend(state_checks);
    }
    for check in table.iter_mut().filter(|check| check.test == Test::Enter) {
        check.value = addresses[check.value as usize] as u64;
    }
    // The age must be able to pass every limit.
    let largest = table
        .iter()
        .map(|check| check.value + u64::from(check.test != Test::Match))
        .max()
        .unwrap_or(0);
    let largest = u32::try_from(largest)
        .ok()
        .with_context(|| format!("a time of {} is too many scans for the monitor", group.name))?;
    let blueprint = MonitorBlueprint {
        outputs: group.outputs.clone(),
        inputs: group.inputs.clone(),
        words: table.len().next_power_of_two().max(FEWEST_WORDS),
        value_bits: bits_for(largest as usize).max(group.outputs.len()).max(USUAL_VALUE_BITS),
        checks: table
            .into_iter()
            .map(|WideCheck { test, value }| Check { test, value: value as u32 })
            .collect(),
    };
    // A run that enters a state goes on with that state's own checks, of which there are five at most.
    let cycles = CYCLES_FOR_A_CHECK * (longest + 5) + OVERHEAD;
    Ok(CompiledMonitor { blueprint, addresses, cycles })
}

/// An `Enter` names a state here, whose address is yet to be known.
fn checks(group: &Group, state: &State, period: Time) -> Vec<WideCheck> {
    let check = |test, value| WideCheck { test, value };
    let matching = |state: &State| {
        check(
            Test::Match,
            state.outputs.iter().rev().fold(0, |bits, &on| bits << 1 | u64::from(on)),
        )
    };
    let latest = |test, time: Time| check(test, time.0 / period.0);
    let mut checks = vec![matching(state)];
    checks.extend(state.limit().map(|limit| latest(Test::Latest, limit)));
    if let Some(cue) = state.cue {
        checks.extend([
            check(Test::Cue, 2 * cue.input as u64 + u64::from(cue.level)),
            latest(Test::CueLatest, cue.within),
        ]);
    }
    checks.push(check(Test::Stay, 0));
    for next in &state.next {
        checks.push(matching(&group.states[next.to]));
        checks.extend(next.min.map(|min| check(Test::Earliest, min.0.div_ceil(period.0))));
        checks.extend(next.max.map(|max| latest(Test::Latest, max)));
        checks.push(check(Test::Enter, next.to as u64));
    }
    checks.push(check(Test::Strange, 0));
    checks
}
