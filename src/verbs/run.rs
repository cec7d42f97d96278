//! `rulefab run`

use anyhow::Result;
use rulefab_compile::rules::Options;
use rulefab_lang::Loaded;
use rulefab_model::project::run_ideally;
use rulefab_model::rules::evaluate;

use crate::Procedure;
pub use crate::options::Run as Arguments;
use crate::results::facts::OutputFacts;
use crate::results::{Outcome, project_run};

pub fn run(arguments: &Arguments, procedures: &[Procedure]) -> Result<Outcome> {
    let Arguments { input, stimulus, destination } = arguments;
    match arguments.load(procedures)? {
        Loaded::Datalog(program) => {
            let results = match evaluate(&program, &input.facts(&program, &Options::default())?) {
                Ok(results) => results,
                Err(fault) => return Ok(Outcome::of_fault(&program.source, fault.problem())),
            };
            let are_in_files = destination.write_facts(&program, &results)?;
            Ok(Outcome::new(OutputFacts::new(&program, results, are_in_files)))
        }
        Loaded::Project(mut project) => {
            let stimuli = stimulus.read(input, &mut project)?;
            let timing = input.timing(&project)?;
            let mut scenario = stimuli.scenario();
            let listener = destination.listen(&project, &mut scenario)?;
            let run = run_ideally(&project, timing, scenario);
            listener.finish(&run.history.outputs.rows)?;
            Ok(project_run::of_model(&project, run))
        }
    }
}
