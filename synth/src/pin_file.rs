//! A user's own pin file.

use anyhow::{Result, bail};
use rulefab_lang::Source;

#[derive(Clone, Debug, Default)]
pub struct PinFile {
    pub(crate) wishes: Vec<Wish>,
}

#[derive(Clone, Debug)]
pub(crate) struct Wish {
    /// The file and the line.
    pub place: String,
    pub name: String,
    pub pin: String,
    pub pull_up: Option<bool>,
}

impl PinFile {
    pub fn parse(source: &Source) -> Result<Self> {
        let mut wishes = Vec::new();
        for (number, line) in (1..).zip(source.narrowed("").text.lines()) {
            let place = format!("{}:{number}", source.name);
            let words = line.split('#').next().unwrap_or_default().split_whitespace();
            let words =
                Vec::from_iter(words.filter(|word| !["-nowarn", "--warn-no-port"].contains(word)));
            let (keywords, operands) = words.split_at(words.len().saturating_sub(2));
            let (pull_up, name, pin) = match (&*keywords.join(" ").to_lowercase(), operands) {
                (_, []) => continue,
                ("set_io", &[name, pin]) => (None, name, pin),
                ("set_io -pullup yes", &[name, pin]) => (Some(true), name, pin),
                ("set_io -pullup no", &[name, pin]) => (Some(false), name, pin),
                _ => bail!(
                    "{place}: a line must be `set_io NAME PIN`, or `set_io -pullup yes NAME PIN`"
                ),
            };
            wishes.push(Wish { place, name: name.into(), pin: pin.into(), pull_up });
        }
        Ok(Self { wishes })
    }
}
