//! The flags of all stations, and the bus that carries writes between them in round-robin order.

use rulefab_lang::project::Project;
use rulefab_lang::{FlagWrite, Flags};

/// A transfer that nobody answers holds the bus for so many cycles.
const CYCLES_TO_TIME_OUT: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Written,
    TimedOut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    pub sender: usize,
    pub write: FlagWrite,
    /// Cycles since it got the bus.
    pub age: u64,
}

/// The state in one cycle. Stations are counted as in the project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bus {
    pub flags: Vec<Flags>,
    pub transfer: Option<Transfer>,
    /// How each station's write ends, if that is in this cycle.
    pub outcomes: Vec<Option<Outcome>>,
    /// The writes that have yet to be made or to get the bus.
    pub requests: Vec<Option<FlagWrite>>,
    last_sender: usize,
}

impl Bus {
    pub fn new(stations: usize) -> Self {
        Self {
            flags: vec![Flags::empty(); stations],
            transfer: None,
            outcomes: vec![None; stations],
            requests: vec![None; stations],
            last_sender: stations - 1,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.transfer.is_none()
            && self.requests.iter().all(Option::is_none)
            && self.outcomes.iter().all(Option::is_none)
    }

    pub fn advance(&mut self, project: &Project) {
        let stations = self.flags.len();
        let has_ended =
            self.transfer.is_some_and(|transfer| self.outcomes[transfer.sender].is_some());
        self.outcomes.fill(None);
        for station in 0..stations {
            if let Some(write) = self.requests[station]
                .take_if(|write| project.receiver(station, *write) == Some(station))
            {
                self.write(station, station, write);
            }
        }
        // After the local writes, so that a remote write to the same flag wins.
        match self.transfer {
            Some(_) if has_ended => self.transfer = None,
            Some(Transfer { sender, write, age }) => {
                self.transfer = Some(Transfer { sender, write, age: age + 1 });
                match project.receiver(sender, write) {
                    Some(receiver) => self.write(sender, receiver, write),
                    None if age + 2 == CYCLES_TO_TIME_OUT => {
                        self.outcomes[sender] = Some(Outcome::TimedOut)
                    }
                    None => {}
                }
            }
            None => {
                let mut in_turn =
                    (1..=stations).map(|offset| (self.last_sender + offset) % stations);
                self.transfer = in_turn.find_map(|sender| {
                    Some(Transfer { sender, write: self.requests[sender].take()?, age: 0 })
                });
                self.last_sender =
                    self.transfer.map_or(self.last_sender, |transfer| transfer.sender);
            }
        }
    }

    fn write(&mut self, sender: usize, receiver: usize, write: FlagWrite) {
        self.flags[receiver].set(write.flag, write.on);
        self.outcomes[sender] = Some(Outcome::Written);
    }
}
