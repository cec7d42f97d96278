//! Keeps track of the tools that run, so that an interrupt can stop them.

use std::io;
use std::process::{Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

static RUNNING: Mutex<Vec<u32>> = Mutex::new(Vec::new());

fn running() -> MutexGuard<'static, Vec<u32>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// In a process group of its own, since a tool may start others.
pub fn run_to_end(command: &mut Command) -> io::Result<ExitStatus> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut child = {
        let mut running = running();
        command.spawn().inspect(|child| running.push(child.id()))?
    };
    let status = child.wait();
    running().retain(|&id| id != child.id());
    status
}

/// Stops them all, removes what is unfinished, and ends this process.
pub fn interrupt() -> ! {
    /// As a shell has it for Ctrl-C.
    const INTERRUPTED: i32 = 130;
    let running = running();
    // Elsewhere the console tells them itself.
    #[cfg(unix)]
    for group in running.iter().filter_map(|&id| rustix::process::Pid::from_raw(id as i32)) {
        _ = rustix::process::kill_process_group(group, rustix::process::Signal::KILL);
    }
    rulefab_files::abandon_and_exit(INTERRUPTED)
}
