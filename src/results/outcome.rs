//! What a verb has to say, and its exit status.

use std::fmt;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use rulefab_files::{self as files, tell};
use rulefab_lang::{Problem, Source};
use serde_json::{Value, json};

use crate::results::long_list::{LongResult, write_json};

const BAD_INPUT: u8 = 1;
const BAD_USAGE: u8 = 2;
const FAULT: u8 = 3;

pub struct Outcome {
    pub text: String,
    pub json: Value,
    /// Hardware faults and mismatches, ready to show.
    pub faults: Option<String>,
    /// Its lines come before `text`, and its items fill arrays of `json`.
    long_result: Option<Box<dyn LongResult>>,
}

impl Outcome {
    pub fn done(text: String, json: Value) -> Self {
        Self { text, json, faults: None, long_result: None }
    }

    pub fn with_long_result(self, long_result: impl LongResult + 'static) -> Self {
        Self { long_result: Some(Box::new(long_result)), ..self }
    }

    fn write(&self, as_json: bool, out: &mut impl Write) -> io::Result<()> {
        match (as_json, self.long_result.as_deref()) {
            (true, None) => writeln!(out, "{}", self.json)?,
            (true, Some(long_result)) => {
                write_json(out, &self.json, "", long_result)?;
                writeln!(out)?;
            }
            (false, long_result) => {
                for line in long_result.iter().flat_map(|long_result| long_result.lines()) {
                    out.write_all(line.as_bytes())?;
                }
                out.write_all(self.text.as_bytes())?;
            }
        }
        out.flush()
    }

    /// For a verb whose whole result is that file.
    pub fn of_writing(path: &Path, text: &str) -> Result<Self> {
        files::write(path, text)?;
        Ok(Self::done(
            format!("wrote {}\n", path.display()),
            json!({ "path": path.to_string_lossy() }),
        ))
    }

    pub fn with_faults(mut self, source: &Source, faults: Vec<Problem>) -> Self {
        if let Some(first) = faults.first() {
            if self.faults.is_none() {
                self.json["fault"] = first.message.clone().into();
            }
            let earlier = self.faults.map_or(String::new(), |text| text + "\n\n");
            self.faults = Some(format!("{earlier}{}", source.error(faults)));
        }
        self
    }
}

/// Arguments that do not go with the kind of program.
#[derive(Debug)]
pub struct BadUsage(pub String);

impl fmt::Display for BadUsage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BadUsage {}

/// Says whether anyone is still reading.
pub fn print(outcome: &Outcome, as_json: bool) -> Result<bool> {
    match outcome.write(as_json, &mut BufWriter::new(io::stdout().lock())) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write to standard output"),
    }
}

pub fn present(outcome: Result<Outcome>, as_json: bool) -> ExitCode {
    let (outcome, failure) = match outcome {
        Ok(outcome) => (outcome, FAULT),
        Err(error) => {
            let message = match error.downcast_ref::<rulefab_lang::Error>() {
                Some(placed) => {
                    let context = error.chain().take_while(|it| !it.is::<rulefab_lang::Error>());
                    context.fold(placed.to_string(), |text, it| format!("{text}\nnote: {it}"))
                }
                None => format!("error: {error:#}"),
            };
            let mut outcome = Outcome::done(String::new(), json!({ "error": message }));
            outcome.faults = Some(message);
            (outcome, if error.is::<BadUsage>() { BAD_USAGE } else { BAD_INPUT })
        }
    };
    if let Err(error) = print(&outcome, as_json) {
        tell(format!("error: {error:#}"));
        return BAD_INPUT.into();
    }
    outcome.faults.map_or(ExitCode::SUCCESS, |message| {
        tell(message);
        failure.into()
    })
}
