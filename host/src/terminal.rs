//! A pseudo-terminal that stands in for a board's serial port.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use rulefab_hdl::modbus::Serial;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::{pty, termios};

/// Bytes that a client has written without a pause.
pub struct Burst {
    pub bytes: Vec<u8>,
    /// What the client has set the port to.
    pub baud: u32,
}

pub struct Terminal {
    pub path: String,
    own_end: File,
    /// Held open, so that the terminal outlasts each client.
    clients_end: File,
    bursts: Receiver<Vec<u8>>,
}

impl Terminal {
    pub fn open(baud: u32) -> Result<Self> {
        Self::try_open(baud).context("cannot make a pseudo-terminal")
    }

    fn try_open(baud: u32) -> Result<Self> {
        let own_end = File::from(pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY)?);
        pty::grantpt(&own_end)?;
        pty::unlockpt(&own_end)?;
        rustix::fs::fcntl_setfl(&own_end, OFlags::NONBLOCK)?;
        let path = pty::ptsname(&own_end, Vec::new())?.into_string()?;
        let clients_end =
            File::from(rustix::fs::open(&*path, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?);
        let mut settings = termios::tcgetattr(&clients_end)?;
        settings.make_raw();
        settings.set_speed(baud)?;
        termios::tcsetattr(&clients_end, termios::OptionalActions::Now, &settings)?;

        let (reader, (sender, bursts)) = (own_end.try_clone()?, channel());
        let gap = Timespec::try_from(Duration::from_secs(Serial::gap_bits(baud) as u64) / baud)?;
        std::thread::spawn(move || listen(reader, gap, &sender));
        Ok(Self { path, own_end, clients_end, bursts })
    }

    pub fn next_burst(&self) -> Result<Option<Burst>> {
        let bytes = match self.bursts.try_recv() {
            Ok(bytes) => bytes,
            Err(TryRecvError::Empty) => return Ok(None),
            Err(TryRecvError::Disconnected) => bail!("the pseudo-terminal has failed"),
        };
        // A client that is killed would leave the terminal locked.
        termios::ioctl_tiocnxcl(&self.clients_end)?;
        Ok(Some(Burst { bytes, baud: termios::tcgetattr(&self.clients_end)?.output_speed() }))
    }

    /// What nobody reads is lost, as on a real serial port.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match self.own_end.write_all(bytes) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(()),
            done => Ok(done?),
        }
    }
}

/// Times the pauses here, since the simulation has its own pace.
fn listen(mut terminal: File, gap: Timespec, bursts: &Sender<Vec<u8>>) -> Result<()> {
    let mut burst = Vec::new();
    loop {
        match poll(
            &mut [PollFd::new(&terminal, PollFlags::IN)],
            (!burst.is_empty()).then_some(&gap),
        ) {
            Ok(0) => bursts.send(std::mem::take(&mut burst))?,
            Ok(_) => match terminal.read_to_end(&mut burst) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                _ => return Ok(()),
            },
            Err(rustix::io::Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
    }
}
