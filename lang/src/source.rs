//! Text files, places in them, and messages that point at those places.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::{Error as FilesError, Files, SimpleFile};
use codespan_reporting::term;
use peg::error::ParseError;
use peg::str::LineCol;
use serde::{Deserialize, Serialize};

use crate::limits::LARGEST_PROGRAM;
use crate::text::{self, Detected, Unreadable};

/// After so many, the rest are only counted.
pub(crate) const MOST_PROBLEMS_SHOWN: usize = 100;

/// A range of bytes in a [`Source`].
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub fn to(self, last: Span) -> Self {
        Self::new(self.start, last.end)
    }
}

/// Something wrong at one place, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problem {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None }
    }

    pub(crate) fn syntax(text: &str, error: &ParseError<LineCol>) -> Self {
        let start = error.location.offset.min(text.trim_end().len());
        let found = text[start..].split(char::is_whitespace).next().unwrap_or_default();
        let expected: Vec<_> = error.expected.tokens().filter(|token| *token != "EOF").collect();
        let message = match found {
            "" => "syntax error: something is missing here".to_owned(),
            _ => format!("syntax error: unexpected `{found}`"),
        };
        let problem = Problem::new(Span::new(start, start + found.len()), message);
        if expected.is_empty() {
            problem
        } else {
            problem.help(format!("expected {}", expected.join(" or ")))
        }
    }

    /// Names the candidate that `wanted` is most likely a typing error for, if there is one.
    pub(crate) fn suggest<'a>(
        self,
        wanted: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        match nearest(wanted, candidates) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// Bad input, as the text to show to the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    /// What it says, if it names no place.
    pub(crate) fn unplaced_message(&self) -> Option<&str> {
        self.0.strip_prefix("error: ").filter(|message| !message.contains('\n'))
    }

    /// Fails if there are any. They may be of several files.
    pub(crate) fn all(mut errors: Vec<Error>) -> Result<(), Self> {
        let more = errors.split_off(errors.len().min(MOST_PROBLEMS_SHOWN)).len();
        let texts = errors
            .into_iter()
            .map(|Error(text)| text)
            .chain((more > 0).then(|| format!("and {more} more errors")));
        texts
            .reduce(|so_far, next| format!("{so_far}\n\n{next}"))
            .map_or(Ok(()), |text| Err(Self(text)))
    }

    pub fn unplaced(message: impl fmt::Display) -> Self {
        Self(format!("error: {message}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// A text file and its name.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let bytes = rulefab_files::read(path).map_err(|error| unreadable_file(&name, &error))?;
        Self::decode(name, &bytes)
    }

    pub fn decode(name: String, bytes: &[u8]) -> Result<Self, Error> {
        Self::decode_below(0, name, bytes, text::detect(bytes))
    }

    /// For a piece of a file, which has so many lines above it.
    pub(crate) fn decode_below(
        lines_above: usize,
        name: String,
        bytes: &[u8],
        encoding: Detected,
    ) -> Result<Self, Error> {
        match text::decode(bytes, encoding) {
            Ok(text) => Ok(Self { name, text }),
            Err(Unreadable { text, at, message }) => {
                let problem = Problem::new(Span::new(at, at), message);
                Err(Self { name, text }
                    .error_below(lines_above, problem.help("save the file as UTF-8")))
            }
        }
    }

    /// In small letters.
    pub fn extension(name: &str) -> String {
        Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// Ready for a parser: full-width letters are narrow, but between `quotes`.
    pub(crate) fn as_program(&self, quotes: &str) -> Result<Self, Error> {
        if self.text.len() > LARGEST_PROGRAM {
            let (name, most) = (&self.name, LARGEST_PROGRAM >> 20);
            return Err(Error::unplaced(format!(
                "{name} is larger than {most} MB, which no program may be"
            )));
        }
        Ok(self.narrowed(quotes))
    }

    pub fn narrowed(&self, quotes: &str) -> Self {
        Self::new(&self.name, text::narrow_outside(quotes, &self.text))
    }

    pub fn excerpt(&self, span: Span) -> &str {
        &self.text[span.start..span.end]
    }

    /// Counts from 1.
    pub fn line(&self, span: Span) -> usize {
        self.text[..span.start].matches('\n').count() + 1
    }

    /// Each line without its ending, and where it is.
    pub fn lines(&self) -> impl Iterator<Item = (Span, &str)> {
        self.text.split_inclusive('\n').scan(0, |start, whole| {
            let line = whole.trim_end_matches(['\n', '\r']);
            let span = Span::new(*start, *start + line.len());
            *start += whole.len();
            Some((span, line))
        })
    }

    pub fn error(&self, problems: impl IntoIterator<Item = Problem>) -> Error {
        let mut problems: Vec<_> = problems.into_iter().collect();
        problems.sort_by_key(|problem| problem.span);
        problems.dedup();
        let more = problems.split_off(problems.len().min(MOST_PROBLEMS_SHOWN)).len();
        let more = if more == 0 { String::new() } else { format!("\n\nand {more} more errors") };
        Error(self.render(0, Diagnostic::error(), problems) + &more)
    }

    pub(crate) fn error_below(&self, lines_above: usize, problem: Problem) -> Error {
        Error(self.render(lines_above, Diagnostic::error(), [problem]))
    }

    pub fn warnings(&self, problems: impl IntoIterator<Item = Problem>) -> Vec<String> {
        self.warnings_below(0, problems)
    }

    pub(crate) fn warnings_below(
        &self,
        lines_above: usize,
        problems: impl IntoIterator<Item = Problem>,
    ) -> Vec<String> {
        let mut problems = problems.into_iter();
        let first = problems.by_ref().take(MOST_PROBLEMS_SHOWN);
        let mut shown = Vec::from_iter(
            first.map(|problem| self.render(lines_above, Diagnostic::warning(), [problem])),
        );
        let more = problems.count();
        if more > 0 {
            shown.push(format!("and {more} more warnings"));
        }
        shown
    }

    fn render(
        &self,
        lines_above: usize,
        kind: Diagnostic<()>,
        problems: impl IntoIterator<Item = Problem>,
    ) -> String {
        let file = Piece { file: SimpleFile::new(&self.name, &self.text), lines_above };
        let config = term::Config { chars: term::Chars::ascii(), ..Default::default() };
        let rendered = problems.into_iter().map(|problem| {
            let diagnostic = kind
                .clone()
                .with_message(&problem.message)
                .with_label(Label::primary((), problem.span.start..problem.span.end))
                .with_notes(problem.help.iter().map(|help| format!("help: {help}")).collect());
            term::emit_into_string(&config, &file, &diagnostic).unwrap_or(problem.message)
        });
        rendered.collect::<String>().trim_end().to_owned()
    }
}

/// Numbers its lines as the whole file does.
struct Piece<'a> {
    file: SimpleFile<&'a str, &'a str>,
    lines_above: usize,
}

impl<'a> Files<'a> for Piece<'a> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, FilesError> {
        Ok(self.file.name())
    }

    fn source(&'a self, (): ()) -> Result<&'a str, FilesError> {
        Ok(self.file.source())
    }

    fn line_index(&'a self, (): (), byte: usize) -> Result<usize, FilesError> {
        self.file.line_index((), byte)
    }

    fn line_number(&'a self, (): (), line: usize) -> Result<usize, FilesError> {
        Ok(self.lines_above + line + 1)
    }

    fn line_range(&'a self, (): (), line: usize) -> Result<Range<usize>, FilesError> {
        self.file.line_range((), line)
    }
}

pub(crate) fn unreadable_file(name: &str, error: &std::io::Error) -> Error {
    Error::unplaced(format!("cannot read {name}: {error}"))
}

/// The candidate that `wanted` is most likely a typing error for.
pub fn nearest<'a>(wanted: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    candidates
        .into_iter()
        .map(|candidate| (strsim::normalized_damerau_levenshtein(wanted, candidate), candidate))
        .filter(|(likeness, _)| *likeness >= 0.5)
        .max_by(|(left, _), (right, _)| left.total_cmp(right))
        .map(|(_, candidate)| candidate)
}

/// Refuses the first that is too many.
pub(crate) fn at_most(
    most: usize,
    what: &str,
    spans: impl IntoIterator<Item = Span>,
) -> Result<(), Problem> {
    let problem =
        |span| Problem::new(span, format!("there are more than {most} {what}")).help("split it up");
    spans.into_iter().nth(most).map(problem).map_or(Ok(()), Err)
}
