//! The rows of a trace that are yet to come, whether it is in memory or in a spool.

use rulefab_files::{Reader, Spool};

use super::{Moment, Trace};
use crate::{Signal, Time};

/// It is cheap to clone.
#[derive(Clone)]
pub struct Rows<'a>(Reader<'a, Moment>);

impl Rows<'_> {
    pub fn peek(&self) -> Option<&Moment> {
        self.0.peek()
    }

    /// The time of the last row.
    pub fn end(&self) -> Time {
        self.0.peek_last().map_or(Time(0), |row| row.time)
    }

    /// Takes the rows up to that time, and gives the last of them.
    pub fn pass(&mut self, time: Time) -> Option<Moment> {
        let mut passed = None;
        while self.peek().is_some_and(|row| row.time <= time) {
            passed = self.next();
        }
        passed
    }

    /// Those of the `wanted` columns in which some row has another value than the signal's initial one.
    pub fn changing(mut self, signals: &[&Signal], wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut steady, mut changing) =
            (Vec::from_iter((0..signals.len()).filter(|&at| wanted(at))), Vec::new());
        while !steady.is_empty()
            && let Some(row) = self.next()
        {
            changing.extend(steady.extract_if(.., |at| row.values[*at] != signals[*at].initial));
        }
        changing.sort();
        changing
    }
}

impl Iterator for Rows<'_> {
    type Item = Moment;

    fn next(&mut self) -> Option<Moment> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for Rows<'_> {}

impl<'a> From<&'a Trace> for Rows<'a> {
    fn from(trace: &'a Trace) -> Self {
        Self(trace.rows[..].into())
    }
}

impl<'a> From<&'a Spool<Moment>> for Rows<'a> {
    fn from(spool: &'a Spool<Moment>) -> Self {
        Self(spool.iter())
    }
}
