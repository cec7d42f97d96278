//! Reads a text file a few lines at a time, so that a long one need not fit in memory.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::source::unreadable_file;
use crate::text::{self, Detected};
use crate::{Error, Source};

const BYTES_IN_A_PIECE: u64 = 1 << 20;

/// Gives `on_piece` some whole lines, decoded, and the count of the lines above them.
pub fn read(
    path: &Path,
    mut on_piece: impl FnMut(&Source, usize) -> Result<(), Error>,
) -> Result<(), Error> {
    let name = path.display().to_string();
    let unreadable = |error: io::Error| unreadable_file(&name, &error);
    let mut file = rulefab_files::open(path).map_err(unreadable)?;
    let (mut bytes, mut lines_above, mut known) = (Vec::new(), 0, None);
    loop {
        let searched = bytes.len();
        let count = file.by_ref().take(BYTES_IN_A_PIECE).read_to_end(&mut bytes);
        let is_last = (count.map_err(unreadable)? as u64) < BYTES_IN_A_PIECE;
        let end = match is_last {
            true => Some(bytes.len()),
            false => {
                let fresh = &bytes[searched..];
                last_line_end(fresh, known.unwrap_or_else(|| text::detect(fresh)))
                    .map(|end| searched + end)
            }
        };
        let Some(end) = end else { continue };
        let encoding = known.unwrap_or_else(|| text::detect(&bytes[..end]));
        // Plain ASCII says nothing of what comes after it.
        known =
            Some(encoding).filter(|&encoding| encoding != Ok(UTF_8) || !bytes[..end].is_ascii());
        let piece = Source::decode_below(lines_above, name.clone(), &bytes[..end], encoding)?;
        on_piece(&piece, lines_above)?;
        if is_last {
            return Ok(());
        }
        lines_above += piece.text.matches('\n').count();
        bytes.drain(..end);
    }
}

/// Never between the two halves of a CRLF.
fn last_line_end(bytes: &[u8], encoding: Detected) -> Option<usize> {
    let (feed, carriage_return): (&[u8], &[u8]) = match encoding {
        Ok(encoding) if encoding == UTF_16LE => (b"\n\0", b"\r\0"),
        Ok(encoding) if encoding == UTF_16BE => (b"\0\n", b"\0\r"),
        _ => (b"\n", b"\r"),
    };
    let units = || bytes.chunks_exact(feed.len());
    let last = units()
        .rposition(|unit| unit == feed)
        .or_else(|| units().take(units().len() - 1).rposition(|unit| unit == carriage_return));
    Some((last? + 1) * feed.len())
}
