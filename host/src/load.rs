//! Replaces the tables of a running design.

use anyhow::{Context, Result, ensure};
use rulefab_compile::board::Hosted;
use rulefab_hdl::board::register_map::{Point, SEAL, WINDOW, page};

use crate::{Device, Wire};

impl<W: Wire> Device<W> {
    /// Gives the number of registers written.
    pub fn load(&mut self, hosted: &Hosted) -> Result<usize> {
        let columns = columns(hosted);
        self.set(hosted, Point::Stop, 1)?;
        self.replace(hosted, &columns)
            .context("the load was not finished, so the board stays stopped: `load` again")?;
        ensure!(self.get(hosted, Point::Stop)? == 0, "the board has not started: `load` again");
        Ok(columns.iter().map(|column| column.words.len()).sum())
    }

    fn replace(&mut self, hosted: &Hosted, columns: &[Column]) -> Result<()> {
        for Column { page, words } in columns {
            self.set(hosted, Point::Page, (*page).into())?;
            self.client.write(WINDOW, words)?;
        }
        // Only after all are written, so that a write to the wrong place shows too.
        for Column { page, words } in columns {
            self.set(hosted, Point::Page, (*page).into())?;
            ensure!(
                self.client.read(WINDOW, words.len())? == *words,
                "a table does not read back as it was written"
            );
        }
        self.load_initial_values(hosted)?;
        self.set(hosted, Point::Program, hosted.checksum.into())?;
        self.set(hosted, Point::Seal, SEAL.into())?;
        self.set(hosted, Point::Stop, 0)
    }
}

/// Sixteen bits of each word of a table, and the page that shows them.
struct Column {
    page: u16,
    words: Vec<u16>,
}

fn columns(hosted: &Hosted) -> Vec<Column> {
    let mut columns = Vec::new();
    for (part, tables) in hosted.payload.tables().into_iter().enumerate() {
        for table in tables {
            for column in 0..table.words.first().map_or(0, Vec::len) {
                columns.push(Column {
                    page: page(part, table.number, column),
                    words: table.words.iter().map(|word| word[column]).collect(),
                });
            }
        }
    }
    columns
}
