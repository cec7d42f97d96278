//! Compares what the controller did with what its program means.

use rulefab_compile::rules::CompiledController;
use rulefab_hdl::rules::Fault;
use rulefab_lang::Problem;
use rulefab_lang::rules::Controller;
use rulefab_model::rules::{self as model, Command, Machine};

use super::observer::{Seen, SeenDecision};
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

    let mut machine = Machine::new(controller);
    let mut decisions = Vec::new();
    for decision in seen.decisions {
        mismatch = mismatch.or_else(|| difference(controller, &mut machine, &decision));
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
        profile: seen.profile,
        simulated_cycles,
    }
}

fn difference(
    controller: &Controller,
    machine: &mut Machine,
    seen: &SeenDecision,
) -> Option<Problem> {
    let (span, time) = (controller.groups[seen.trigger.group].span, seen.trigger.time);
    let differs =
        |what: String| Some(faults::mismatch(span, &format!("for the trigger at {time}, {what}")));
    let found: Vec<_> = seen.commands.iter().map(|it| it.0.clone()).collect();
    let list = |commands: &[Command]| {
        commands.iter().map(|it| it.sentence(controller)).collect::<Vec<_>>().join("; ")
    };
    match seen.fault {
        // The model has no tables to fill, and wider numbers. Its memory must stay as it is too.
        Fault::RowsFull
        | Fault::FactsFull
        | Fault::CommandsFull
        | Fault::OutOfRange
        | Fault::Unsettled => None,
        fault => match (machine.decide(&seen.trigger), fault) {
            (Ok(expected), Fault::None) if expected == found => None,
            (Ok(expected), Fault::None) => differs(format!(
                "the hardware commands [{}] and the model [{}]",
                list(&found),
                list(&expected)
            )),
            (Ok(_), _) => {
                differs(format!("the hardware has the fault {fault:?} and the model has none"))
            }
            // The hardware leaves out the rules that lead to no command, and the model does not.
            (
                Err(fault @ (model::Fault::OutOfRange(_) | model::Fault::NeverSettles(_))),
                Fault::None,
            ) => Some(fault.problem()),
            (Err(fault), Fault::None) => {
                differs(format!("only the model says: {}", fault.problem().message))
            }
            (Err(_), _) => None,
        },
    }
}
