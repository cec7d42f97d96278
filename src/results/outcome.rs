//! A verb's result with its faults, and the exit status that they give.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};
use std::process::ExitCode;

use anyhow::{Context, Error, Result};
use rulefab_files::tell;
use rulefab_lang::{Problem, Source};
use serde::Serialize;

use super::report::{JsonItems, Nothing, Report, write_json};
use crate::usage::BadUsage;

const BAD_INPUT: u8 = 1;
const BAD_USAGE: u8 = 2;
const FAULT: u8 = 3;

#[derive(Serialize)]
pub struct Outcome {
    #[serde(flatten)]
    report: Box<dyn Report>,
    /// The message of the first fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    fault: Option<String>,
    /// Why the verb could not do its work.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    /// Hardware faults and mismatches, ready to show.
    #[serde(skip)]
    pub faults: Option<String>,
}

impl Outcome {
    pub fn new(report: impl Report + 'static) -> Self {
        Self { report: Box::new(report), fault: None, error: None, faults: None }
    }

    pub fn of_fault(source: &Source, fault: Problem) -> Self {
        Self::new(Nothing {}).with_faults(source, [fault])
    }

    pub fn with_faults(
        mut self,
        source: &Source,
        faults: impl IntoIterator<Item = Problem>,
    ) -> Self {
        let faults = Vec::from_iter(faults);
        if let Some(first) = faults.first() {
            self.fault.get_or_insert_with(|| first.message.clone());
            let earlier = self.faults.map_or(String::new(), |text| text + "\n\n");
            self.faults = Some(format!("{earlier}{}", source.error(faults)));
        }
        self
    }

    /// Makes its report a part of another.
    pub fn within<R: Report + 'static>(self, whole: impl FnOnce(Box<dyn Report>) -> R) -> Self {
        Self { report: Box::new(whole(self.report)), ..self }
    }
}

impl Report for Outcome {
    fn long_list(&self, pointer: &str) -> Option<JsonItems<'_>> {
        self.report.long_list(pointer)
    }
}

impl Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.report.fmt(f)
    }
}

/// Says whether anyone is still reading.
pub fn print(report: &dyn Report, as_json: bool) -> Result<bool> {
    if as_json { to_stdout(|out| write_json(out, report)) } else { print_text(report) }
}

pub fn print_text(text: impl Display) -> Result<bool> {
    to_stdout(|out| write!(out, "{text}"))
}

fn to_stdout(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> Result<bool> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write to standard output"),
    }
}

pub fn present(outcome: Result<Outcome>, as_json: bool) -> ExitCode {
    let (outcome, status_of_trouble) = match outcome {
        Ok(outcome) => (outcome, FAULT),
        Err(error) => (
            Outcome { error: Some(message_of(&error)), ..Outcome::new(Nothing {}) },
            if error.is::<BadUsage>() { BAD_USAGE } else { BAD_INPUT },
        ),
    };
    if let Err(error) = print(&outcome, as_json) {
        tell(format!("error: {error:#}"));
        return BAD_INPUT.into();
    }
    match outcome.error.or(outcome.faults) {
        Some(message) => {
            tell(message);
            status_of_trouble.into()
        }
        None => ExitCode::SUCCESS,
    }
}

/// An error with a place comes first, and its context follows in notes.
fn message_of(error: &Error) -> String {
    let Some(placed) = error.downcast_ref::<rulefab_lang::Error>() else {
        return format!("error: {error:#}");
    };
    let context = error.chain().take_while(|cause| !cause.is::<rulefab_lang::Error>());
    context.fold(placed.to_string(), |text, note| format!("{text}\nnote: {note}"))
}
