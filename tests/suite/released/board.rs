//! Stands in for a board that was flashed with the release: its stored registers, behind a terminal.

use std::cell::RefCell;
use std::collections::HashMap;
use std::time::Duration;

use rmodbus::server::{ModbusFrame, Read, Write};
use rmodbus::{ErrorKind, ModbusProto};
use rulefab_host::Terminal;

use crate::common::{Finished, Sandbox};

// As the release has them, whatever the code says today.
const SEAL: u16 = 4097;
const PROGRAM: u16 = 4098;
const PAGE: u16 = 4099;
const TABLES: std::ops::Range<u16> = 8192..16384;
const SEALED: u16 = 0x5ea1;

pub struct Board {
    registers: RefCell<HashMap<Place, u16>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Place {
    /// Only the tables have pages.
    page: Option<u16>,
    address: u16,
}

impl Board {
    pub fn new(stored: &str) -> Self {
        let mut registers = HashMap::new();
        for line in stored.lines() {
            let (first, values) = line.split_once(": ").unwrap();
            for (address, value) in (first.parse().unwrap()..).zip(values.split(' ')) {
                registers
                    .insert(Place { page: None, address }, u16::from_str_radix(value, 16).unwrap());
            }
        }
        Self { registers: registers.into() }
    }

    /// The checksum of the tables that it holds.
    pub fn program(&self) -> u16 {
        self.read(PROGRAM).unwrap()
    }

    /// Runs a command with this board on its `--port`.
    pub fn answer(&self, sandbox: &Sandbox, arguments: &[&str]) -> Finished {
        let mut terminal = Terminal::open(115_200).unwrap();
        let port = terminal.path.clone();
        std::thread::scope(|scope| {
            let host = scope.spawn(|| sandbox.run(&[arguments, &["--port", &port]].concat()));
            while !host.is_finished() {
                match terminal.next_burst().unwrap() {
                    Some(request) => terminal.write(&self.respond(&request.bytes)).unwrap(),
                    None => std::thread::sleep(Duration::from_millis(1)),
                }
            }
            host.join().unwrap()
        })
    }

    fn respond(&self, request: &[u8]) -> Vec<u8> {
        let mut response = Vec::new();
        let mut frame = ModbusFrame::new(1, request, ModbusProto::Rtu, &mut response);
        frame.parse().unwrap();
        if frame.readonly {
            let Read::Words(words) = frame.get_external_read().unwrap() else { panic!("bits") };
            let result =
                (words.address..).zip(words.buf.chunks_mut(2)).try_for_each(|(address, bytes)| {
                    self.read(address).map(|value| bytes.copy_from_slice(&value.to_be_bytes()))
                });
            frame.process_external_read(result).unwrap();
        } else {
            let Write::Words(words) = frame.get_external_write().unwrap() else { panic!("bits") };
            let result =
                (words.address..).zip(words.data.chunks(2)).try_for_each(|(address, bytes)| {
                    self.write(address, u16::from_be_bytes([bytes[0], bytes[1]]))
                });
            frame.process_external_write(result).unwrap();
        }
        frame.finalize_response().unwrap();
        response
    }

    fn place(&self, address: u16) -> Place {
        Place { page: TABLES.contains(&address).then(|| self.read(PAGE).unwrap()), address }
    }

    fn read(&self, address: u16) -> Result<u16, ErrorKind> {
        self.registers.borrow().get(&self.place(address)).copied().ok_or(ErrorKind::OOBContext)
    }

    fn write(&self, address: u16, value: u16) -> Result<(), ErrorKind> {
        if TABLES.contains(&address) {
            self.write(SEAL, 0)?;
        } else {
            self.read(address)?;
        }
        let (place, is_sealed) = (self.place(address), value == SEALED);
        let value = if address == SEAL { is_sealed.into() } else { value };
        self.registers.borrow_mut().insert(place, value);
        Ok(())
    }
}
