//! What each Modbus address stands for.

use crate::parts::access;

pub const SETTINGS: usize = 0x1000;
/// The words of the table column that the page names.
pub const WINDOW: usize = 0x2000;
pub const LISTS: usize = 0x4000;
pub const LIST_STRIDE: usize = 0x400;
/// The last address must not exist, or a request would run on to address 0.
pub const MOST_LISTS: usize = (0x10000 - LISTS) / LIST_STRIDE - 1;
/// Written to the seal, it says that the tables are whole.
pub const SEAL: u16 = 0x5ea1;

/// The first number of most is a signal, a machine of the flag bus, or an output group of the monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Point {
    Constant(u16),
    Lamps,
    OutputsLive,
    Signal(usize),
    Step(usize),
    Decisions(usize),
    Cycles(usize),
    Fault(usize),
    LostTriggers(usize, usize),
    RememberedCount(usize),
    LoggedCount(usize),
    Scans,
    LinkFault,
    Symptom(usize),
    State(usize),
    Age(usize),
    FindingScan(usize),
    KeptOutputs(usize),
    KeptInput(usize, usize),
    // Settings.
    Stop,
    Seal,
    Program,
    Page,
    Value(usize),
    Forced(usize),
    Trigger(usize),
    /// It refuses writes, so that no client's block of values runs on into the settings after it.
    Fence,
    /// What the button gives the value of an input without a pin.
    Initial(usize),
    // Those of `watch`, which go before the value, the force and the trigger of other hosts.
    WatchValue(usize),
    WatchForced(usize),
    WatchTrigger(usize),
    // Lists. Column 0 of a remembered fact is its memory.
    Remembered(usize, usize),
    LoggedSignal(usize),
    LoggedValue(usize),
    // A Datalog program has these, and the decisions, cycles and fault of machine 0.
    WantsFacts,
    HasResult,
    IsEnd,
    ResultNumber,
    ResultRelation,
    ResultValue(usize),
    FaultInstruction,
    NextResult,
    FactValue(usize),
    FactRelation,
    Decide,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    pub point: Point,
    pub address: usize,
    pub bits: usize,
    pub signed: bool,
    /// How many rows a list has. Any other entry has 1.
    pub rows: usize,
}

impl Entry {
    /// A value of more than 16 bits takes two, the high one first.
    pub fn registers(&self) -> usize {
        self.bits.div_ceil(16)
    }

    /// From one of them to the other.
    pub fn stride(&self) -> usize {
        if self.address >= LISTS { LIST_STRIDE } else { 1 }
    }
}

/// Each part is without gaps, from its first address on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RegisterMap {
    pub status: Vec<Entry>,
    pub settings: Vec<Entry>,
    pub lists: Vec<Entry>,
}

impl RegisterMap {
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.status.iter().chain(&self.settings).chain(&self.lists)
    }

    pub fn find(&self, point: Point) -> Option<&Entry> {
        self.entries().find(|entry| entry.point == point)
    }
}

pub fn registers(entries: &[Entry]) -> usize {
    entries.iter().map(Entry::registers).sum()
}

/// Where the number of a part begins in a page. Below it are a table and a column, as in an access.
pub(super) const PAGE_PART: usize = access::SELECTS - access::COLUMN;

pub fn page(part: usize, table: usize, column: usize) -> u16 {
    (part << PAGE_PART | table << (access::TABLE - access::COLUMN) | column) as u16
}
