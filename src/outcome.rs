//! What a verb has to say, and its exit status.

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use anyhow::Result;
use serde_json::{Value, json};

const BAD_INPUT: u8 = 1;
const FAULT: u8 = 3;

pub struct Outcome {
    pub text: String,
    pub json: Value,
    /// A hardware fault or a mismatch, ready to show.
    pub fault: Option<String>,
}

impl Outcome {
    pub fn done(text: String, json: Value) -> Self {
        Self { text, json, fault: None }
    }

    pub fn fault(
        source: &rulefab_lang::Source,
        problem: rulefab_lang::Problem,
        mut json: Value,
    ) -> Self {
        json["fault"] = problem.message.clone().into();
        Self { text: String::new(), json, fault: Some(source.error([problem]).to_string()) }
    }
}

pub fn present(outcome: Result<Outcome>, as_json: bool) -> ExitCode {
    let (outcome, status) = match outcome {
        Ok(outcome) => {
            let status = if outcome.fault.is_some() { FAULT } else { 0 };
            (outcome, status)
        }
        Err(error) => {
            let is_rendered = error.is::<rulefab_lang::Error>();
            let message = if is_rendered { error.to_string() } else { format!("error: {error:#}") };
            (
                Outcome {
                    text: String::new(),
                    json: json!({ "error": message }),
                    fault: Some(message),
                },
                BAD_INPUT,
            )
        }
    };
    if let Some(message) = outcome.fault {
        eprintln!("{message}");
    }
    let text = if as_json { format!("{}\n", outcome.json) } else { outcome.text };
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("error: cannot write to standard output: {error}");
            ExitCode::from(BAD_INPUT)
        }
        _ => ExitCode::from(status),
    }
}
