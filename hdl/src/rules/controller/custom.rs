//! The extension point: a user's own procedure, as a Rust-HDL block.

use crate::prelude::*;

/// Makes the block for rows of `columns` values, each two's complement of `value_bits` bits.
pub type MakeProcedure = fn(columns: usize, value_bits: usize) -> Box<dyn ProcedureBlock>;

/// A block that has the fields `clock: ClockIn` and `ports: ProcedurePorts`, by those names.
pub trait ProcedureBlock: Block {
    fn ports(&mut self) -> (&mut ClockIn, &mut ProcedurePorts);
}

/// Columns that the rule does not have are 0.
#[derive(Clone)]
pub struct ProcedurePorts {
    /// High for a cycle before each new table of rows.
    pub starts: Bus<In, Bit>,
    /// High for one cycle for each row that is kept. From then on `kept` holds it.
    pub keeps: Bus<In, Bit>,
    pub kept: Vec<Bus<In>>,
    /// Each row that is left stands here for three cycles, from the cycle after `keeps` on.
    pub row: Vec<Bus<In>>,
    /// Read in the third of those cycles. To meet the clock, drive it from a register.
    pub excludes: Bus<Out, Bit>,
}

impl ProcedurePorts {
    pub fn new(columns: usize, value_bits: usize) -> Self {
        Self {
            starts: Bus::default(),
            keeps: Bus::default(),
            kept: several(columns, || Bus::new(value_bits)),
            row: several(columns, || Bus::new(value_bits)),
            excludes: Bus::default(),
        }
    }
}

impl Logic for ProcedurePorts {
    fn update(&mut self) {}
}

impl Block for ProcedurePorts {
    fn connect_all(&mut self) {
        self.starts.connect();
        self.keeps.connect();
        for value in self.kept.iter_mut().chain(&mut self.row) {
            value.connect();
        }
    }

    fn update_all(&mut self) {
        self.excludes.update_all();
    }

    fn has_changed(&self) -> bool {
        self.excludes.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_namespace(name, self);
        self.starts.accept("starts", probe);
        self.keeps.accept("keeps", probe);
        self.kept.accept("kept", probe);
        self.row.accept("row", probe);
        self.excludes.accept("excludes", probe);
        probe.visit_end_namespace(name, self);
    }
}

/// Lets a kernel name the ports of a block whose type it does not know.
pub struct Custom {
    pub clock: ClockIn,
    pub ports: ProcedurePorts,
    block: Box<dyn ProcedureBlock>,
}

impl Custom {
    pub fn new(mut block: Box<dyn ProcedureBlock>) -> Self {
        let (_, ports) = block.ports();
        Self { clock: Bus::default(), ports: ports.clone(), block }
    }
}

impl Logic for Custom {
    fn update(&mut self) {}
}

impl Block for Custom {
    fn connect_all(&mut self) {
        let (clock, _) = self.block.ports();
        clock.connect();
        self.block.connect_all();
    }

    fn update_all(&mut self) {
        let (clock, ports) = self.block.ports();
        clock.next = self.clock.val();
        ports.starts.next = self.ports.starts.val();
        ports.keeps.next = self.ports.keeps.val();
        let outer = self.ports.kept.iter().chain(&self.ports.row);
        for (inner, outer) in ports.kept.iter_mut().chain(&mut ports.row).zip(outer) {
            inner.next = outer.val();
        }
        self.block.update_all();
        let (_, ports) = self.block.ports();
        self.ports.excludes.next = ports.excludes.val();
    }

    fn has_changed(&self) -> bool {
        self.block.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.block.accept(name, probe);
    }
}
