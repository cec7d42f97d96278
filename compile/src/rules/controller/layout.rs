//! Lays out a controller's tables: entries and the group directory at fixed places, then the rest.

use anyhow::Result;
use rulefab_hdl::rules::controller::ControllerSizes;
use rulefab_hdl::rules::{ColumnSource, ScanOp};
use rulefab_lang::rules::{Atom, Controller, Term};

use super::lowering::Lowered;
use crate::fitting::widen;
use crate::rules::Encoding;
use crate::rules::assemble::{Assembler, Assembly};
use crate::rules::indexes::Indexes;
use crate::rules::plan::Plan;

pub struct TableLayout<'a> {
    pub controller: &'a Controller,
    pub lowered: &'a Lowered,
    pub encoding: &'a Encoding,
    pub indexes: &'a Indexes,
    /// The constant facts alone, and a plan for each group.
    pub constants: &'a Plan,
    pub plans: &'a [Plan],
    pub entries: Entries,
}

/// See [`ControllerSizes::entry_bits`].
#[derive(Clone, Copy)]
pub struct Entries {
    pub bits: usize,
    pub first_input: usize,
}

/// Entries get room for edits if they then take no more join instructions than this.
const MOST_INSTRUCTIONS_OF_ROOMY_ENTRIES: usize = 64;

impl Entries {
    /// An entry has room for a join instruction for each index of its relation.
    pub fn choose(
        controller: &Controller,
        lowered: &Lowered,
        indexes: &Indexes,
        fixed: Option<&ControllerSizes>,
    ) -> Result<Self> {
        let facts =
            controller.inputs.iter().filter_map(|input| Some(input.fact.as_ref()?.relation));
        let longest = lowered
            .entries
            .iter()
            .copied()
            .chain(facts)
            .map(|relation| indexes.of[relation].len())
            .max();
        let mut instructions = longest.unwrap_or(1).next_power_of_two();
        let mut first_input = lowered.entries.len();
        if let Some(fixed) = fixed {
            widen(&mut instructions, 1 << fixed.entry_bits, "ways to look up one input or memory")?;
            widen(&mut first_input, fixed.first_input_entry, "memories and KEEPs")?;
        } else if (first_input + 1 + lowered.inputs.len()) * instructions.max(2)
            <= MOST_INSTRUCTIONS_OF_ROOMY_ENTRIES
        {
            instructions = instructions.max(2);
            first_input += 1;
        }
        Ok(Self { bits: instructions.ilog2() as usize, first_input })
    }
}

impl TableLayout<'_> {
    /// What each input says, in the hardware's order.
    pub fn input_facts(&self) -> impl Iterator<Item = Option<&Atom>> {
        self.lowered.inputs.iter().map(|&id| self.controller.inputs[id].fact.as_ref())
    }

    pub fn constant(&self, term: &Term) -> Option<i32> {
        match term {
            Term::Constant(value) => Some(self.encoding.known(value)),
            _ => None,
        }
    }

    pub fn assemble(&self, value_bits: usize) -> Assembly {
        let lowered = self.lowered;
        let Entries { bits: entry_bits, first_input } = self.entries;
        let mut assembler = Assembler::new(&lowered.program, self.indexes, value_bits);
        for (entry, &relation) in lowered.entries.iter().enumerate() {
            assembler.entry(relation);
            let choice = lowered.choices.iter().find(|choice| choice.kept == relation);
            for origin in &mut assembler.out.origins[entry << entry_bits..] {
                origin.rule = choice.map(|choice| choice.rule);
            }
            assembler.pad((entry + 1) << entry_bits);
        }
        assembler.pad(first_input << entry_bits);
        for (input, fact) in self.input_facts().enumerate() {
            if let Some(fact) = fact {
                let operand = |term| {
                    self.constant(term).map_or(ColumnSource::Lane(0), |value| {
                        ColumnSource::Constant(assembler.bits(value))
                    })
                };
                let values: Vec<_> = fact.terms.iter().map(operand).collect();
                assembler.store(fact.relation, None, &values);
            }
            assembler.pad((first_input + input + 1) << entry_bits);
        }

        // Sweep 0 leads to the constant facts, and sweep 1 + g to group g.
        for _ in 0..=self.plans.len() {
            assembler.control(ScanOp::Jump);
        }
        assembler.sweeps()[0].target = self.plans.len() + 1;
        assembler.facts(&self.constants.facts);
        assembler.control(ScanOp::Ask);
        for (number, (group, plan)) in lowered.groups.iter().zip(self.plans).enumerate() {
            assembler.sweeps()[1 + number].target = assembler.sweeps().len();
            assembler.plan(plan, true, |choice| lowered.route_of(choice));
            for report in &group.reports {
                let constants: Vec<_> =
                    report.pattern.terms.iter().map(|term| self.constant(term)).collect();
                assembler.report(report.pattern.relation, report.route, &constants);
            }
            assembler.control(ScanOp::Finish);
        }
        // A route's number has to fit a sweep's target.
        while assembler.sweeps().len() < lowered.routes.len() {
            assembler.control(ScanOp::Finish);
        }
        assembler.out
    }
}
