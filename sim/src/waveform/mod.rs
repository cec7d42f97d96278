//! Writes a VCD that reads the same on every engine, and a GTKWave save file for it.

mod catalog;
mod save_file;

use std::collections::{HashMap, VecDeque};
use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use anyhow::Result;
use rulefab_files::Draft;
use rulefab_hdl::Design;
use rulefab_hdl::core::{Atom, Block, Probe};
use vcd::{Command, IdCode, TimescaleUnit, Value, VarType};

use catalog::Catalog;
use rulefab_compile::PortName;

pub struct Waveform {
    catalog: Catalog,
    writer: vcd::Writer<Draft>,
    /// For each signal.
    written: Vec<Written>,
    /// Those that the file has yet to reach.
    skips: VecDeque<Skip>,
    /// The time that the earlier ones have added.
    skipped: u64,
    /// The signals of the output pins, and the simulated time from which a fault keeps them off.
    pins: Vec<usize>,
    pins_off_from: Option<u64>,
    are_pins_off: bool,
}

/// A signal in the file.
struct Written {
    code: IdCode,
    /// What was last written. `Some(None)` is unknown.
    last: Option<Option<u32>>,
}

/// Time that has passed without a clock.
struct Skip {
    /// In simulated time.
    from: u64,
    duration: u64,
}

impl Waveform {
    pub fn create(path: &Path, design: &impl Design, port_names: &[PortName]) -> Result<Self> {
        let catalog = Catalog::of(design, port_names);
        let mut writer = vcd::Writer::new(Draft::new(path)?);
        writer.timescale(1, TimescaleUnit::NS)?;
        let (mut open, mut written) = (&[][..], Vec::new());
        for signal in &catalog.signals {
            let shared = open.iter().zip(&signal.scope).take_while(|(a, b)| a == b).count();
            (shared..open.len()).try_for_each(|_| writer.upscope())?;
            signal.scope[shared..].iter().try_for_each(|name| writer.add_module(name))?;
            open = &signal.scope;
            let code = match signal.states.is_empty() {
                true => writer.add_var(
                    VarType::Wire,
                    signal.width as u32,
                    &signal.name,
                    signal.range(),
                )?,
                false => writer.add_var(VarType::String, 1, &signal.name, None)?,
            };
            written.push(Written { code, last: None });
        }
        open.iter().try_for_each(|_| writer.upscope())?;
        writer.enddefinitions()?;
        save_file::write(path, &catalog, &design.highlights())?;
        Ok(Self {
            catalog,
            writer,
            written,
            skips: VecDeque::new(),
            skipped: 0,
            pins: Vec::new(),
            pins_off_from: None,
            are_pins_off: false,
        })
    }

    pub fn skip(&mut self, from: u64, duration: u64) {
        self.skips.push_back(Skip { from, duration });
    }

    pub fn hold_off<'a>(&mut self, from: u64, ports: impl Iterator<Item = &'a str>) {
        self.pins = ports.filter_map(|port| self.catalog.port(port)).collect();
        self.pins_off_from = Some(from);
    }

    fn timestamp(&mut self, simulated: u64) -> io::Result<()> {
        while let Some(skip) = self.skips.pop_front_if(|skip| skip.from <= simulated) {
            self.skipped += skip.duration;
        }
        self.writer.timestamp(simulated + self.skipped)?;
        if self.pins_off_from.take_if(|from| *from <= simulated).is_some() {
            self.pins.clone().into_iter().try_for_each(|pin| self.change(pin, Some(0)))?;
            self.are_pins_off = true;
        }
        Ok(())
    }

    /// Takes the values from the Rust of the design.
    pub fn sample(&mut self, time: u64, design: &dyn Block) -> Result<()> {
        struct Sampler<'a> {
            shown: std::slice::Iter<'a, bool>,
            values: Vec<u32>,
        }
        impl Probe for Sampler<'_> {
            fn visit_atom(&mut self, _: &str, atom: &dyn Atom) {
                if self.shown.next() == Some(&true) {
                    self.values.push(catalog::value(atom));
                }
            }
        }
        let mut sampler = Sampler { shown: self.catalog.shown.iter(), values: Vec::new() };
        design.accept("top", &mut sampler);
        let values = sampler.values;
        self.timestamp(time)?;
        for (signal, value) in values.into_iter().enumerate() {
            self.change(signal, Some(value))?;
        }
        Ok(())
    }

    /// Takes all values from the VCD that a Verilog simulator wrote, and finishes.
    pub fn translate(mut self, raw: &Path) -> Result<()> {
        let mut parser = vcd::Parser::new(BufReader::new(File::open(raw)?));
        let signals: HashMap<IdCode, Vec<usize>> = self.catalog.find_in(&parser.parse_header()?)?;
        for command in parser {
            let (code, value) = match command? {
                Command::ChangeScalar(code, bit) => (code, number([bit])),
                Command::ChangeVector(code, bits) => (code, number(bits.iter())),
                Command::Timestamp(time) => {
                    self.timestamp(time)?;
                    continue;
                }
                _ => continue,
            };
            signals
                .get(&code)
                .into_iter()
                .flatten()
                .try_for_each(|&signal| self.change(signal, value))?;
        }
        self.finish()
    }

    pub fn finish(mut self) -> Result<()> {
        Ok(self.writer.writer().finish()?)
    }

    fn change(&mut self, signal: usize, value: Option<u32>) -> io::Result<()> {
        let Written { code, last } = &mut self.written[signal];
        if last.replace(value) == Some(value) || self.are_pins_off && self.pins.contains(&signal) {
            return Ok(());
        }
        let signal = &self.catalog.signals[signal];
        let bit = |at: usize| value.map_or(Value::X, |value| (value >> at & 1 == 1).into());
        if !signal.states.is_empty() {
            let state = value.and_then(|value| signal.states.get(value as usize));
            self.writer.change_string(*code, state.map_or("x", String::as_str))
        } else if signal.width == 1 {
            self.writer.change_scalar(*code, bit(0))
        } else {
            self.writer.change_vector(*code, (0..signal.width).rev().map(bit))
        }
    }
}

/// `None` if a bit is unknown.
fn number(bits: impl IntoIterator<Item = Value>) -> Option<u32> {
    bits.into_iter().try_fold(0, |number: u32, bit| match bit {
        Value::V0 => Some(number << 1),
        Value::V1 => Some(number << 1 | 1),
        Value::X | Value::Z => None,
    })
}
