//! The file that makes GTKWave open on the signals that matter.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::catalog::Catalog;

// GTKWave's flags for the signals after them: right-justified, and the radix.
const DECIMAL: &str = "@24";
const BINARY: &str = "@28";

pub fn write(vcd: &Path, catalog: &Catalog, highlights: &[String]) -> Result<()> {
    let (vcd, save_file) =
        (std::path::absolute(vcd)?, std::path::absolute(vcd.with_extension("gtkw"))?);
    ensure!(vcd != save_file, "cannot write {}: that is the name of its save file", vcd.display());
    // With both paths, GTKWave finds the waveform after the two have been moved together.
    let mut text = format!(
        "[dumpfile] \"{}\"\n[savefile] \"{}\"\n[timestart] 0\n[size] 1400 800\n*-11.0 0\n[signals_width] 280\n",
        vcd.display(),
        save_file.display()
    );
    for path in highlights {
        let signal =
            catalog.signals.iter().find(|signal| signal.design_path == format!("top.{path}"));
        let signal = signal.with_context(|| format!("the design has no signal {path}"))?;
        // GTKWave would show only the last part of the path, and every station has an F1.
        let path = signal.path();
        let alias = path.trim_start_matches("top.").trim_start_matches("lines.");
        text += &match signal.range() {
            Some(range) => format!("{DECIMAL}\n+{{{alias}}} {path}{range}\n"),
            None => format!("{BINARY}\n+{{{alias}}} {path}\n"),
        };
    }
    // GTKWave begins a file with a comment, and that one has the user's own choice of signals.
    let is_the_users =
        std::fs::read(&save_file).is_ok_and(|bytes| !bytes.starts_with(b"[dumpfile]"));
    let is_a_device = vcd.parent() == Some(Path::new("/dev"))
        || std::fs::metadata(&vcd).is_ok_and(|metadata| !metadata.is_file());
    Ok(if is_the_users || is_a_device { Ok(()) } else { rulefab_files::write(&save_file, text) }?)
}
