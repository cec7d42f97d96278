//! Reads all that a running design shows.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use rulefab_compile::board::Hosted;
use rulefab_hdl::board::LOGGED_ROWS;
use rulefab_hdl::board::register_map::{Entry, Point};

use crate::device::{entry, join};
use crate::{Device, Wire};

/// The last values of a controller's numeric outputs that are read.
const LATEST_VALUES: usize = 24;
/// A controller may decide while its lists are read.
const ATTEMPTS: usize = 3;

pub type Values = BTreeMap<Point, i64>;

pub struct Snapshot {
    pub values: Values,
    /// The rows of remembered facts, and the latest of each log. Those that kept changing are missing.
    pub lists: BTreeMap<Point, Vec<i64>>,
}

impl<W: Wire> Device<W> {
    pub fn snapshot(&mut self, hosted: &Hosted) -> Result<Snapshot> {
        let mut snapshot =
            Snapshot { values: self.values(&hosted.map.status)?, lists: BTreeMap::new() };
        snapshot.values.extend(self.values(&hosted.map.settings)?);
        let machines = hosted.map.status.iter().filter_map(|entry| {
            if let Point::Decisions(machine) = entry.point { Some(machine) } else { None }
        });
        for machine in machines {
            for _ in 0..ATTEMPTS {
                let lists = self.lists(hosted, machine, &snapshot.values)?;
                if lists.is_empty()
                    || self.get(hosted, Point::Decisions(machine))?
                        == snapshot.values[&Point::Decisions(machine)]
                {
                    snapshot.lists.extend(lists);
                    break;
                }
                snapshot.values.extend(self.values(&hosted.map.status)?);
            }
        }
        Ok(snapshot)
    }

    /// Those of one part of the map, but for its constants.
    pub(crate) fn values(&mut self, entries: &[Entry]) -> Result<Values> {
        let entries: Vec<_> =
            entries.iter().filter(|entry| !matches!(entry.point, Point::Constant(_))).collect();
        let (Some(first), Some(last)) = (entries.first(), entries.last()) else {
            bail!("the design has no registers")
        };
        let registers =
            self.client.read(first.address, last.address + last.registers() - first.address)?;
        let value = |entry: &Entry| {
            join(entry, &registers[entry.address - first.address..][..entry.registers()])
        };
        Ok(entries.iter().map(|entry| (entry.point, value(entry))).collect())
    }

    fn lists(
        &mut self,
        hosted: &Hosted,
        machine: usize,
        values: &Values,
    ) -> Result<Vec<(Point, Vec<i64>)>> {
        let count = |point| values[&point] as usize;
        let wanted = hosted.map.lists.iter().filter_map(|list| match list.point {
            Point::Remembered(owner, _) if owner == machine => {
                Some((list.point, Vec::from_iter(0..count(Point::RememberedCount(owner)))))
            }
            Point::LoggedSignal(owner) | Point::LoggedValue(owner) if owner == machine => {
                let end = count(Point::LoggedCount(owner));
                Some((
                    list.point,
                    (end.saturating_sub(LATEST_VALUES)..end).map(|row| row % LOGGED_ROWS).collect(),
                ))
            }
            _ => None,
        });
        wanted.map(|(point, rows)| Ok((point, self.rows(entry(hosted, point)?, &rows)?))).collect()
    }

    fn rows(&mut self, list: &Entry, rows: &[usize]) -> Result<Vec<i64>> {
        let mut values = Vec::new();
        for run in rows.chunk_by(|row, next| row + 1 == *next) {
            let halves = (0..list.registers()).map(|half| {
                self.client.read(list.address + half * list.stride() + run[0], run.len())
            });
            let halves = halves.collect::<Result<Vec<_>>>()?;
            values.extend(
                (0..run.len())
                    .map(|row| join(list, &Vec::from_iter(halves.iter().map(|half| half[row])))),
            );
        }
        Ok(values)
    }
}
