//! Makes rows of a chart's declarations.

use std::mem::discriminant;

use super::syntax::{Lexeme, Written};
use super::{Latch, Row, RowKind, Test};
use crate::ladder::Scan;
use crate::{Problem, Span};

pub enum Declaration<'a> {
    Scan(Scan, Span),
    Rows { names: Vec<Lexeme<'a>>, thing: RowKind, properties: Vec<Property<'a>> },
}

/// What may follow the names of devices and relays.
pub struct Property<'a> {
    pub keyword: Lexeme<'a>,
    pub setting: Setting<'a>,
}

pub enum Setting<'a> {
    Starts(bool),
    Safe(bool),
    Latches(Test<Written<'a>>),
}

#[derive(Default)]
pub struct Declared<'a> {
    pub scan: Option<Scan>,
    pub rows: Vec<Row>,
    pub latches: Vec<Latch<Written<'a>>>,
    pub problems: Vec<Problem>,
}

impl<'a> Declared<'a> {
    pub fn new(text: &str, declarations: Vec<Declaration<'a>>) -> Self {
        let mut declared = Self::default();
        for declaration in declarations {
            match declaration {
                Declaration::Scan(scan, span) => {
                    if declared.scan.replace(scan).is_some() {
                        declared.problems.push(Problem::new(span, "SCAN is given twice"));
                    }
                }
                Declaration::Rows { names, thing, properties } => {
                    declared.check(&thing, &properties);
                    for name in names {
                        declared.add_row(text, name, thing.clone(), &properties);
                    }
                }
            }
        }
        declared
    }

    fn check(&mut self, thing: &RowKind, properties: &[Property]) {
        let mut given = Vec::new();
        for Property { keyword, setting } in properties {
            let word = keyword.text.to_uppercase();
            if !matches!(thing, RowKind::Device { .. } | RowKind::Relay { .. }) {
                let help = match setting {
                    Setting::Latches(_) => "declare one, like `FLAG asked LATCHES button`",
                    _ => "leave it out",
                };
                let message = format!("only a DEVICE or a FLAG takes {word}");
                self.problems.push(Problem::new(keyword.span, message).help(help));
            } else if given.contains(&discriminant(setting)) {
                self.problems.push(Problem::new(keyword.span, format!("{word} is given twice")));
            } else {
                given.push(discriminant(setting));
            }
        }
    }

    fn add_row(&mut self, text: &str, name: Lexeme, thing: RowKind, properties: &[Property<'a>]) {
        let rest_of_line = text[name.span.end..].lines().next().unwrap_or_default();
        let comment = rest_of_line.split_once('#').map_or("", |(_, comment)| comment).trim().into();
        let mut row =
            Row { name: name.text.into(), span: name.span, comment, kind: thing, safe_level: None };
        for property in properties {
            match &property.setting {
                Setting::Starts(level) => {
                    if let RowKind::Device { starts_on } | RowKind::Relay { starts_on } =
                        &mut row.kind
                    {
                        *starts_on = *level;
                    }
                }
                Setting::Safe(level) => row.safe_level = Some(*level),
                Setting::Latches(test) => {
                    self.latches.push(Latch { row: self.rows.len(), test: test.clone() })
                }
            }
        }
        self.rows.push(row);
    }
}
