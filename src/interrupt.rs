//! Stops the tools and removes unfinished files when the process is told to end.

use rulefab_synth::interrupt;

#[cfg(unix)]
pub fn watch() {
    use std::io::IsTerminal;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    // `nohup` takes the terminal away and ignores the hang-up, which a handler would undo.
    let hang_up = std::io::stderr().is_terminal().then_some(SIGHUP);
    if let Ok(mut signals) = Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up)) {
        std::thread::spawn(move || signals.forever().next().map(|_| interrupt()));
    }
}

#[cfg(not(unix))]
pub fn watch() {
    _ = ctrlc::set_handler(|| interrupt());
}
