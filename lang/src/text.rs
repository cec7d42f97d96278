//! Turns files, as people save them, into plain text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The text as far as it can be read, and what is wrong from a place in it on.
pub struct Unreadable {
    pub text: String,
    pub at: usize,
    pub message: String,
}

/// An encoding that is read, or else the likeliest of the others.
pub type Detected = Result<&'static Encoding, &'static Encoding>;

pub fn detect(bytes: &[u8]) -> Detected {
    Encoding::for_bom(bytes).map_or_else(|| unmarked_encoding(bytes), |(encoding, _)| Ok(encoding))
}

/// Every line then ends in `\n`, accents are joined to their letters, and no mark of zero width is left.
pub fn decode(bytes: &[u8], encoding: Detected) -> Result<String, Unreadable> {
    let (text, has_errors) = encoding.unwrap_or(UTF_8).decode_without_bom_handling(bytes);
    let text = text
        .trim_end_matches('\x1a')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(['\u{feff}', '\u{200b}'], "");
    let (bad, message) = match encoding {
        _ if text.contains('\0') => ('\0', "this is not a text file, or it is UTF-32".into()),
        Ok(_) if !has_errors => return Ok(composed(text)),
        Ok(encoding) => (
            char::REPLACEMENT_CHARACTER,
            format!("this is not {}, as the rest of the file is", encoding.name()),
        ),
        Err(likeliest) => (
            char::REPLACEMENT_CHARACTER,
            format!(
                "this is not UTF-8, and its encoding is not certain: it may be {}",
                likeliest.name()
            ),
        ),
    };
    Err(Unreadable { at: text.find(bad).unwrap_or(0), text, message })
}

/// Only words with a loose accent are touched, since NFC also replaces some kanji of people's names.
fn composed(text: String) -> String {
    let is_loose = |letter| is_nfc_quick(std::iter::once(letter)) == IsNormalized::Maybe;
    if !text.contains(is_loose) {
        return text;
    }
    let words = text.split_inclusive(char::is_whitespace);
    words
        .map(|word| if word.contains(is_loose) { word.nfc().collect() } else { word.to_owned() })
        .collect()
}

fn unmarked_encoding(bytes: &[u8]) -> Detected {
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    match [zeros(0), zeros(1)] {
        [even, odd] if odd > 4 * even && odd > bytes.len() / 8 => return Ok(UTF_16LE),
        [even, odd] if even > 4 * odd && even > bytes.len() / 8 => return Ok(UTF_16BE),
        // A few bad bytes among many good ones are damage, and no other encoding.
        _ if 4 * invalid <= valid => return Ok(UTF_8),
        _ => {}
    }
    if let Some(declared) = declared_in_xml(bytes) {
        return Ok(declared);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let read = |encoding: &'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(bytes)
    };
    [WINDOWS_1252, SHIFT_JIS]
        .into_iter()
        .find(|&encoding| read(encoding) == read(guess))
        .ok_or(guess)
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
}

/// With a space for each character that XML and HTML cannot hold, such as a form feed.
pub fn printable(text: String) -> String {
    let is_forbidden = |letter: char| {
        letter.is_control() && !matches!(letter, '\n' | '\t')
            || matches!(letter, '\u{fffe}' | '\u{ffff}')
    };
    if text.contains(is_forbidden) { text.replace(is_forbidden, " ") } else { text }
}

/// What a Japanese keyboard or a word processor makes of a letter of ASCII.
pub fn narrow(letter: char) -> char {
    const FULL_WIDTH: u32 = '！' as u32 - '!' as u32;
    match letter {
        '！'..='～' => char::from_u32(letter as u32 - FULL_WIDTH).unwrap_or(letter),
        '\u{3000}' | '\u{a0}' | '\u{202f}' => ' ',
        '−' => '-',
        _ => letter,
    }
}

/// Narrows every letter but those between one of `quotes` and its match on the same line.
pub fn narrow_outside(quotes: &str, text: &str) -> String {
    let (mut open, mut is_escaped) = (None, false);
    let letters = text.chars().map(|letter| {
        let kept = if open.is_some() { letter } else { narrow(letter) };
        open = match open {
            Some(quote) if letter == '\n' || letter == quote && !is_escaped => None,
            None if quotes.contains(letter) => Some(letter),
            same => same,
        };
        is_escaped = letter == '\\' && !is_escaped;
        kept
    });
    letters.collect()
}
