//! Compares what the controller did with what its program means.

use rulefab_compile::rules::CompiledController;
use rulefab_hdl::rules::Fault;
use rulefab_lang::rules::Controller;

use super::referee::{Referee, Ruling};
use super::seen::{Seen, SeenDecision};
use super::{Decision, Run};
use crate::rules::faults;

pub fn judge(
    controller: &Controller,
    compiled: &CompiledController,
    seen: Seen,
    simulated_cycles: u64,
) -> Run {
    let mut mismatch =
        seen.misbehaviour.map(|what| faults::mismatch(controller.groups[0].span, &what));
    for (id, (group, counted)) in controller.groups.iter().zip(seen.counted_overruns).enumerate() {
        let lost = seen.overruns.iter().filter(|trigger| trigger.group == id).count();
        if counted as usize != lost.min(u16::MAX.into()) {
            mismatch.get_or_insert(faults::mismatch(
                group.span,
                &format!("{lost} triggers were lost, and {counted} counted"),
            ));
        }
    }

    let (mut referee, mut is_too_small) = (Referee::new(controller, compiled), false);
    let mut decisions = Vec::new();
    for decision in seen.decisions {
        match mismatch.is_none().then(|| referee.rule_on(&decision)) {
            Some(Ruling::Differs(problem)) => mismatch = Some(problem),
            Some(Ruling::TooSmall) => is_too_small = true,
            Some(Ruling::Agrees) | None => {}
        }
        let SeenDecision { trigger, found_it_ready, commands, cycles, fault, fault_place } =
            decision;
        let fault =
            (fault != Fault::None).then(|| faults::of_controller(compiled, fault, fault_place));
        decisions.push(Decision { trigger, found_it_ready, commands, cycles, fault });
    }
    Run {
        decisions,
        overruns: seen.overruns,
        outputs: seen.outputs,
        mismatch,
        is_too_small,
        profile: seen.profile,
        simulated_cycles,
    }
}
