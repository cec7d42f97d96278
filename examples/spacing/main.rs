//! `rulefab` with one procedure more: `KEEP BY apart <x>` keeps rows whose `x` are 5 or more apart.
//!
//!     cargo run --example spacing -- sim examples/spacing/spacing.rules

use rulefab::Procedure;
use rulefab::extension::*;

const GAP: usize = 5;

pub const APART: Procedure = Procedure { name: "apart", model: too_near, hardware: Apart::boxed };

fn main() -> std::process::ExitCode {
    rulefab::main(&[APART])
}

/// Rows come in order of `x`, so only the latest kept row can be too near.
fn too_near(kept: &[Row], row: &Row) -> bool {
    match (kept.last().map(|latest| &latest[0]), &row[0]) {
        (Some(Value::Number(latest)), Value::Number(x)) => {
            i64::from(*x) - i64::from(*latest) < GAP as i64
        }
        _ => false,
    }
}

#[derive(LogicBlock)]
struct Apart {
    clock: ClockIn,
    ports: ProcedurePorts,
    gap: Constant<Word>,
    /// Never negative, so it fits the width of a value as an unsigned number.
    distance: Register,
    too_near: Register<Bit>,
}

impl Apart {
    fn boxed(columns: usize, value_bits: usize) -> Box<dyn ProcedureBlock> {
        Box::new(Self {
            clock: Bus::default(),
            ports: ProcedurePorts::new(columns, value_bits),
            gap: constant(GAP),
            distance: Register::new(value_bits),
            too_near: Register::default(),
        })
    }
}

impl Logic for Apart {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, distance, too_near);
        self.distance.d.next = self.ports.row[0].val() - self.ports.kept[0].val();
        self.too_near.d.next = self.distance.q.val() < self.gap.val();
        self.ports.excludes.next = self.too_near.q.val();
    }
}

impl ProcedureBlock for Apart {
    fn ports(&mut self) -> (&mut ClockIn, &mut ProcedurePorts) {
        (&mut self.clock, &mut self.ports)
    }
}
