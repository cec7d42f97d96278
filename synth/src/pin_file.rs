//! A user's own pin file.

use anyhow::{Result, bail};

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
    pub fn parse(file: &str, text: &str) -> Result<Self> {
        let mut wishes = Vec::new();
        for (number, line) in (1..).zip(text.lines()) {
            let place = format!("{file}:{number}");
            let words = line.split('#').next().unwrap_or_default().split_whitespace();
            let (pull_up, name, pin) = match Vec::from_iter(
                words.filter(|it| !["-nowarn", "--warn-no-port"].contains(it)),
            )[..]
            {
                [] => continue,
                ["set_io", name, pin] => (None, name, pin),
                ["set_io", "-pullup", level @ ("yes" | "no"), name, pin] => {
                    (Some(level == "yes"), name, pin)
                }
                _ => bail!(
                    "{place}: a line must be `set_io NAME PIN`, or `set_io -pullup yes NAME PIN`"
                ),
            };
            wishes.push(Wish { place, name: name.into(), pin: pin.into(), pull_up });
        }
        Ok(Self { wishes })
    }
}
