//! The result of a verb that writes one file.

use std::fmt::{self, Display};
use std::path::Path;

use anyhow::Result;
use rulefab_files as files;
use serde::Serialize;

use super::Report;

#[derive(Serialize)]
pub struct Written {
    path: String,
    #[serde(skip)]
    pub remark: Option<String>,
}

impl Written {
    pub fn write(path: &Path, text: &str) -> Result<Self> {
        files::write(path, text)?;
        Ok(Self { path: path.display().to_string(), remark: None })
    }
}

impl Report for Written {}

impl Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.remark {
            Some(remark) => writeln!(f, "wrote {}, {remark}", self.path),
            None => writeln!(f, "wrote {}", self.path),
        }
    }
}
