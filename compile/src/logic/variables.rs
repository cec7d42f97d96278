//! The variables of one ladder, as its scan goes along. A TIME is in the ladder's unit.

use std::ops::RangeInclusive;

use rulefab_circuit::{Builder, Value};
use rulefab_lang::ladder::{Ladder, Operand, Role, Type, VariableId};
use rulefab_lang::project::Project;

use super::cell::Cell;
use super::number::{Format, Number};

pub struct Variables<'a> {
    pub ladder: &'a Ladder,
    /// Stands before each name: the controller's, in a project.
    prefix: String,
    pub cells: Vec<Cell>,
    pub is_read: Vec<bool>,
    /// Nothing writes it, and it does not come from a wire.
    is_constant: Vec<bool>,
}

impl<'a> Variables<'a> {
    pub fn new(
        builder: &mut Builder,
        project: &Project,
        station: usize,
        ladder: &'a Ladder,
    ) -> Self {
        let controller = &project.stations[station].name;
        let prefix = if controller.is_empty() { String::new() } else { format!("{controller}.") };
        let is_read = ladder.readers().iter().map(Option::is_some).collect();
        let written = ladder.writers().into_iter().zip(&ladder.variables);
        let mut is_constant: Vec<bool> = written
            .map(|(writer, variable)| {
                writer.is_none() && !matches!(variable.role, Role::FirstScan | Role::Clock(_))
            })
            .collect();
        for read in project.reads_of(station) {
            is_constant[read.variable] &= project.signals[read.signal].declared.is_preset;
        }
        let mut variables = Self { ladder, prefix, cells: Vec::new(), is_read, is_constant };
        for (id, variable) in ladder.variables.iter().enumerate() {
            let name = format!("{}_kept", variables.name(id));
            let initial = variable.initial / ladder.unit_of(variable.kind);
            variables.cells.push(Cell::new(builder, &name, variables.format(id).width, initial));
        }
        variables
    }

    pub fn qualified(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    pub fn name(&self, variable: VariableId) -> String {
        self.qualified(&self.ladder.variables[variable].name)
    }

    /// A range of the language, in the units that the circuit counts in.
    pub fn in_units(&self, kind: Type, range: RangeInclusive<i64>) -> RangeInclusive<i64> {
        let unit = self.ladder.unit_of(kind);
        range.start() / unit..=range.end() / unit
    }

    pub fn range(&self, variable: VariableId) -> RangeInclusive<i64> {
        self.in_units(self.ladder.variables[variable].kind, self.ladder.range_of(variable))
    }

    pub fn format(&self, variable: VariableId) -> Format {
        Format::holding(&self.range(variable))
    }

    pub fn now(&self, variable: VariableId) -> Value {
        self.cells[variable].now
    }

    pub fn number(&self, variable: VariableId) -> Number {
        Number { value: self.now(variable), sign: self.format(variable).sign }
    }

    /// A variable that never changes is a constant, which makes a timer narrow.
    pub fn settled(&self, operand: Operand) -> Operand {
        match operand {
            Operand::Variable(id) if self.is_constant[id] => {
                Operand::Constant(self.ladder.variables[id].initial, self.ladder.variables[id].kind)
            }
            _ => operand,
        }
    }

    pub fn operand(&self, builder: &mut Builder, operand: Operand) -> Number {
        match self.settled(operand) {
            Operand::Variable(variable) => self.number(variable),
            Operand::Constant(value, kind) => {
                Number::constant(builder, value / self.ladder.unit_of(kind))
            }
        }
    }

    /// `value` has the variable's width.
    pub fn set_if(
        &mut self,
        builder: &mut Builder,
        condition: Value,
        id: VariableId,
        value: Value,
    ) {
        self.cells[id].set_if(builder, condition, value);
        builder.name(self.now(id), &format!("{}_now", self.name(id)));
    }

    /// A number that does not fit is a fault.
    pub fn write_if(
        &mut self,
        builder: &mut Builder,
        condition: Value,
        id: VariableId,
        number: Number,
    ) {
        require_range(builder, condition, number, &self.range(id));
        let value = number.bits(builder, self.format(id).width);
        self.set_if(builder, condition, id, value);
    }
}

pub fn require_range(
    builder: &mut Builder,
    condition: Value,
    number: Number,
    range: &RangeInclusive<i64>,
) {
    let is_outside = number.is_outside(builder, range);
    let fails = builder.and(condition, is_outside);
    builder.fault(fails, "out of range");
}
