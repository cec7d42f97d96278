//! A list of any length in little memory: all but its latest records are in a temporary file.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{locked, tell};

const RECORDS_IN_A_BLOCK: usize = 1024;

pub trait Record: Clone + Serialize + DeserializeOwned + 'static {}

impl<T: Clone + Serialize + DeserializeOwned + 'static> Record for T {}

/// Records are added at its end, and read from its start.
#[derive(Clone)]
pub struct Spool<T> {
    blocks: Vec<Block>,
    /// Empty only if the whole is.
    latest: Vec<T>,
}

#[derive(Clone)]
enum Block {
    /// The file has no name, so nothing is left of it however the process ends.
    InFile {
        file: Arc<Mutex<File>>,
        start: u64,
        length: usize,
    },
    InMemory(Arc<[u8]>),
}

impl<T: Record> Spool<T> {
    pub fn push(&mut self, record: T) {
        if self.latest.len() == RECORDS_IN_A_BLOCK {
            let bytes = postcard::to_stdvec(&self.latest).expect("records are plain data");
            self.blocks.push(Block::after(self.blocks.last(), bytes));
            self.latest.clear();
        }
        self.latest.push(record);
    }

    pub fn len(&self) -> usize {
        self.blocks.len() * RECORDS_IN_A_BLOCK + self.latest.len()
    }

    pub fn is_empty(&self) -> bool {
        self.latest.is_empty()
    }

    pub fn last(&self) -> Option<&T> {
        self.latest.last()
    }

    pub fn iter(&self) -> Reader<'_, T> {
        let mut reader = Reader { blocks: &self.blocks, ..Reader::from(&self.latest[..]) };
        reader.load_next_block();
        reader
    }
}

impl Block {
    /// Without a temporary file, memory has to do.
    fn after(last: Option<&Block>, bytes: Vec<u8>) -> Self {
        let file = match last {
            None => tempfile::tempfile().map(|file| Arc::new(Mutex::new(file))),
            Some(Block::InFile { file, .. }) => Ok(file.clone()),
            Some(Block::InMemory(_)) => return Block::InMemory(bytes.into()),
        };
        file.and_then(|file| Self::append(file, &bytes)).unwrap_or_else(|error| {
            tell(format!(
                "note: a long list stays in memory, as no temporary file takes it: {error}"
            ));
            Block::InMemory(bytes.into())
        })
    }

    fn append(file: Arc<Mutex<File>>, bytes: &[u8]) -> io::Result<Self> {
        let mut open = locked(&file);
        let start = open.seek(SeekFrom::End(0))?;
        open.write_all(bytes)?;
        drop(open);
        Ok(Block::InFile { file, start, length: bytes.len() })
    }

    fn records<T: Record>(&self) -> Vec<T> {
        const READS_BACK: &str = "what this process has stored reads back";
        match self {
            Block::InMemory(bytes) => postcard::from_bytes(bytes).expect(READS_BACK),
            Block::InFile { file, start, length } => {
                let mut file = locked(file);
                let mut bytes = vec![0; *length];
                file.seek(SeekFrom::Start(*start))
                    .and_then(|_| file.read_exact(&mut bytes))
                    .expect(READS_BACK);
                postcard::from_bytes(&bytes).expect(READS_BACK)
            }
        }
    }
}

/// A place in a spool, or in a slice. It is cheap to clone.
#[derive(Clone)]
pub struct Reader<'a, T> {
    /// These come first, from `at` on.
    loaded: Arc<[T]>,
    at: usize,
    blocks: &'a [Block],
    latest: &'a [T],
}

impl<'a, T: Record> Reader<'a, T> {
    pub fn peek(&self) -> Option<&T> {
        self.loaded.get(self.at).or(self.latest.first())
    }

    pub fn peek_last(&self) -> Option<&'a T> {
        self.latest.last()
    }

    fn load_next_block(&mut self) {
        if let Some(block) = self.blocks.split_off_first() {
            (self.loaded, self.at) = (block.records().into(), 0);
        }
    }
}

impl<T: Record> Iterator for Reader<'_, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let Some(record) = self.loaded.get(self.at).cloned() else {
            return self.latest.split_off_first().cloned();
        };
        self.at += 1;
        if self.at == self.loaded.len() {
            self.load_next_block();
        }
        Some(record)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let stored = self.blocks.len() * RECORDS_IN_A_BLOCK;
        let left = self.loaded.len() - self.at + stored + self.latest.len();
        (left, Some(left))
    }
}

impl<T: Record> ExactSizeIterator for Reader<'_, T> {}

impl<'a, T> From<&'a [T]> for Reader<'a, T> {
    fn from(records: &'a [T]) -> Self {
        Self { loaded: Arc::default(), at: 0, blocks: &[], latest: records }
    }
}

impl<T: Record> IntoIterator for Spool<T> {
    type Item = T;
    type IntoIter = Box<dyn Iterator<Item = T>>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.blocks.into_iter().flat_map(|block| block.records()).chain(self.latest))
    }
}

impl<T> Default for Spool<T> {
    fn default() -> Self {
        Self { blocks: Vec::new(), latest: Vec::new() }
    }
}

impl<T: Record> Extend<T> for Spool<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, records: I) {
        for record in records {
            self.push(record);
        }
    }
}

impl<T: Record + PartialEq> PartialEq for Spool<T> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<T: Record + Eq> Eq for Spool<T> {}

impl<T: Record + fmt::Debug> fmt::Debug for Spool<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
