//! What `watch` can do to the inputs of a running design.

use anyhow::{Context, Result};
use rulefab_compile::board::Hosted;
use rulefab_hdl::board::register_map::Point;
use rulefab_lang::project::{Project, SignalId};
use rulefab_lang::trace::column_of;

use crate::{Device, Wire};

pub enum Order {
    Force(SignalId, i32),
    Release(SignalId),
    Trigger(SignalId),
}

impl Order {
    /// `text` is like `level=3` or `start=on`.
    pub fn force(text: &str, project: &Project, hosted: &Hosted) -> Result<Self> {
        let (name, value) = text.split_once('=').context("write it as --force NAME=VALUE")?;
        let signal = find(name, Point::Value, project, hosted)
            .with_context(|| format!("`{name}` is not an input from outside"))?;
        let declared = &project.signals[signal].declared;
        let number = match value {
            "off" => "0",
            "on" => "1",
            number => number,
        };
        let value = (declared.read(number))
            .with_context(|| format!("`{name}` can be {}", declared.range_text()))?;
        Ok(Order::Force(signal, value))
    }

    pub fn release(name: &str, project: &Project, hosted: &Hosted) -> Result<Self> {
        find(name, Point::WatchForced, project, hosted)
            .or_else(|| find(name, Point::Forced, project, hosted))
            .map(Order::Release)
            .with_context(|| format!("`{name}` is not an input that can be released"))
    }

    pub fn trigger(name: &str, project: &Project, hosted: &Hosted) -> Result<Self> {
        find(name, Point::Trigger, project, hosted)
            .map(Order::Trigger)
            .with_context(|| format!("`{name}` is not a line from outside that triggers a group"))
    }
}

/// The signal of that name, if the design has that register for it.
fn find(
    name: &str,
    register: fn(SignalId) -> Point,
    project: &Project,
    hosted: &Hosted,
) -> Option<SignalId> {
    let names: Vec<_> = project.signals.iter().map(|signal| &*signal.declared.name).collect();
    column_of(name, &names).filter(|&signal| hosted.map.find(register(signal)).is_some())
}

impl<W: Wire> Device<W> {
    pub fn give(&mut self, hosted: &Hosted, order: &Order) -> Result<()> {
        match *order {
            Order::Force(signal, value) => self.force(hosted, signal, value),
            Order::Release(signal) => self.release(hosted, signal),
            Order::Trigger(signal) => self.trigger(hosted, signal),
        }
    }
}
