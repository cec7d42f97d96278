//! The extension point, through the example that the manual shows. Needs Verilator.

#[allow(dead_code)]
#[path = "../../examples/spacing/main.rs"]
mod spacing;

use rulefab_compile::rules::{Options, compile_controller};
use rulefab_lang::Source;
use rulefab_lang::rules::{Controller, CustomProcedure, sentences};
use rulefab_lang::trace::Trace;
use rulefab_sim::Pace;
use rulefab_sim::rules::controller::{Run, simulate};
use rulefab_sim::{Engine, Setup};
use spacing::APART;

use crate::common::controllers::{commands, random_inputs, trace};
use crate::common::{Sandbox, project};

/// `apart` is the second of two procedures, to show that each rule gets its own.
fn controller(model: CustomProcedure) -> Controller {
    let other = CustomProcedure { name: "other", excludes: |_, _| true };
    sentences::parse(
        Source::read(&project("examples/spacing/spacing.rules")).unwrap(),
        &[other, model],
    )
    .unwrap()
}

fn run(controller: &Controller, inputs: &Trace, engine: Engine) -> Run {
    let options = Options { procedures: vec![APART.hardware; 2], ..Options::default() };
    let compiled = compile_controller(controller, &options).unwrap();
    simulate(controller, &compiled, inputs, Pace::SkipWaits, &Setup { engine, ..Setup::default() })
        .unwrap()
}

const RIGHT: CustomProcedure = CustomProcedure { name: APART.name, excludes: APART.model };

#[test]
fn cranes_start_five_metres_apart() {
    let controller = controller(RIGHT);
    let inputs = trace(
        &controller,
        &std::fs::read_to_string(project("examples/spacing/inputs.csv")).unwrap(),
    );
    // At 10, 13, 15 and 19 metres; then without the first.
    let expected = ["start crane <1>; start crane <3>", "start crane <2>; start crane <4>"];
    assert_eq!(commands(&controller, &run(&controller, &inputs, Engine::Native)), expected);
}

#[test]
fn the_block_agrees_with_its_model_in_rust_and_in_verilog() {
    let controller = controller(RIGHT);
    let inputs = random_inputs(&controller, 1, 200);
    let [native, verilator] =
        [Engine::Native, Engine::Verilator].map(|engine| run(&controller, &inputs, engine));
    assert_eq!((&native.mismatch, &native.decisions), (&None, &verilator.decisions));
    assert!(native.decisions.len() > 30);
}

#[test]
fn a_block_that_differs_from_its_model_is_a_mismatch() {
    let controller = controller(CustomProcedure { excludes: |_, _| false, ..RIGHT });
    assert!(
        run(&controller, &random_inputs(&controller, 1, 40), Engine::Native).mismatch.is_some()
    );
}

#[test]
fn the_plain_command_does_not_know_it() {
    let program = project("examples/spacing/spacing.rules");
    Sandbox::with(&[])
        .run(&["check", program.to_str().unwrap()])
        .fails(1, &["there is no procedure `apart`"]);
}
