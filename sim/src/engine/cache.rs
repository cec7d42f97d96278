//! Keeps what takes long to make, under a hash of all that it is made from.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use rulefab_files as files;
use sha2::{Digest, Sha256};

/// `make` gives the path of a file, which is copied into the cache.
pub fn cached(
    kind: &str,
    key: &[&str],
    extension: &str,
    make: impl FnOnce() -> Result<PathBuf>,
) -> Result<PathBuf> {
    let hash = key.iter().fold(Sha256::new(), Sha256::chain_update).finalize();
    let folder = folder(kind)?;
    let path = folder
        .join(String::from_iter(hash.iter().map(|byte| format!("{byte:02x}"))))
        .with_extension(extension);
    if !path.exists() {
        // Whole or not at all, so that another run never loads half a file.
        files::write(&path, fs::read(make()?)?)?;
    }
    Ok(path)
}

fn folder(kind: &str) -> Result<PathBuf> {
    let root = std::env::var_os("RULEFAB_CACHE")
        .map(PathBuf::from)
        .or_else(|| Some(dirs::cache_dir()?.join("rulefab")));
    let folder = root.context("there is no cache folder: set RULEFAB_CACHE")?.join(kind);
    fs::create_dir_all(&folder)
        .with_context(|| format!("cannot make {}: set RULEFAB_CACHE", folder.display()))?;
    Ok(std::path::absolute(folder)?)
}
