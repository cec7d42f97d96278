//! The clocks and the first-scan bit, as rungs.

use super::words::{change, constant, set};
use crate::Time;
use crate::ladder::{
    BlockType, Builder, Coil, Comparison, Function, Kind, MILLISECOND, Operand, Role, Scan, Sense,
    Type, VariableId, Wire,
};

const DAY: i32 = 86_400_000;
const MICROSECOND: Time = Time(1000);

fn time(milliseconds: i32) -> Operand {
    Operand::Constant(i64::from(milliseconds) * MILLISECOND as i64, Type::Time)
}

/// A pair of timers would lose a scan at each change, so each clock adds up the time that passes.
pub fn start_scan(builder: &mut Builder) {
    let longest_scan = match builder.ladder.scan {
        Some(Scan::Every(period)) => period.0.div_ceil(MILLISECOND) as i32,
        _ => 1,
    };
    let mut stopwatch = None;
    for clock in 0..builder.ladder.variables.len() {
        let Role::Clock(period) = builder.ladder.variables[clock].role else { continue };
        builder.ladder.variables[clock].role = Role::Hidden;
        builder.span = builder.ladder.variables[clock].span;
        let passed = *stopwatch.get_or_insert_with(|| time_since_last_scan(builder));
        builder.comment(&format!("The clock {}", builder.ladder.variables[clock].name));
        let phase = builder.hidden("phase", Type::Time);
        let [phase_time, passed] = [phase, passed].map(Operand::Variable);
        let reaches = |builder: &mut Builder, limit| {
            builder.function(
                Wire::Rail,
                Function::Compare(Comparison::Ge),
                &[phase_time, time(limit)],
                None,
            )
        };
        builder.function(Wire::Rail, Function::Add, &[phase_time, passed], [phase]);
        for doublings in (0..=((longest_scan + period - 1) / period).ilog2()).rev() {
            let is_past = reaches(builder, period << doublings);
            builder.function(
                is_past,
                Function::Sub,
                &[phase_time, time(period << doublings)],
                [phase],
            );
        }
        let is_late = reaches(builder, period / 2);
        builder.coil(is_late, clock, Coil::Follow(Sense::Plain));
    }
}

fn time_since_last_scan(builder: &mut Builder) -> VariableId {
    builder.comment("Reads the time since the last scan, and starts the stopwatch again");
    let name = builder.unused_name("stopwatch");
    let passed = builder.hidden("passed", Type::Time);
    let instance = builder.instance(&name, BlockType::Ton);
    let call = |results| Kind::Block { instance, preset: Some(time(DAY)), results };
    builder.add(call(vec![passed]), &[Wire::Rail, Wire::Rail]);
    let restarts = match builder.ladder.time_unit {
        MICROSECOND => take_lap(builder, passed),
        _ => Wire::Rail,
    };
    let off = builder.off();
    builder.add(call(Vec::new()), &[restarts, off]);
    builder.add(call(Vec::new()), &[restarts, Wire::Rail]);
    passed
}

/// With an exact clock and an ET in microseconds, a restart would lose the nanoseconds beyond them.
/// A thousand periods are whole microseconds, so the stopwatch runs for that long. This takes the
/// last scan's reading off `passed`, and gives power when it is time to restart.
fn take_lap(builder: &mut Builder, passed: VariableId) -> Wire {
    let (counted, scans) =
        (builder.hidden("counted", Type::Time), builder.hidden("scans", Type::Int));
    let operands = [passed, counted].map(Operand::Variable);
    builder.function(Wire::Rail, Function::Sub, &operands, [passed]);
    builder.function(Wire::Rail, Function::Add, &operands, [counted]);
    let operands = [Operand::Variable(scans), constant(builder, MICROSECOND.0 as i64, scans)];
    let restarts = builder.function(Wire::Rail, Function::Compare(Comparison::Ge), &operands, None);
    set(builder, restarts, counted, 0);
    set(builder, restarts, scans, 0);
    change(builder, Wire::Rail, scans, Function::Add, 1);
    restarts
}

pub fn end_scan(builder: &mut Builder) {
    for id in 0..builder.ladder.variables.len() {
        let variable = &mut builder.ladder.variables[id];
        if variable.role == Role::FirstScan {
            (variable.role, variable.initial, builder.span) = (Role::Hidden, 1, variable.span);
            builder.comment("The first scan is over");
            builder.coil(Wire::Rail, id, Coil::Reset);
        }
    }
}
