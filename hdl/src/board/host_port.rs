//! Joins the Modbus server to all that its registers stand for.

use std::collections::BTreeMap;

use super::decoder::{Decoder, spare_bits};
use super::halves::Halves;
use super::loader::Loader;
use super::pick::pick;
use super::register_map::{Entry, LIST_STRIDE, LISTS, Point, RegisterMap};
use super::settings::Settings;
use super::{ModbusBlueprint, Payload};
use crate::modbus::ModbusServer;
use crate::netlist::{Netlist, Node, PartId};

pub struct HostPort<'a> {
    map: &'a RegisterMap,
    pub address: Node,
    pub data: Node,
    pub stopped: Node,
    decoder: PartId,
    settings: PartId,
    loader: PartId,
    /// What each point reads as. A setting that is not here reads as it was written.
    shown: BTreeMap<Point, Node>,
}

impl<'a> HostPort<'a> {
    /// `power_on` resets the server, and `button` its settings.
    pub fn add(
        netlist: &mut Netlist,
        own: &'a ModbusBlueprint,
        payload: &Payload,
        power_on: Node,
        button: Node,
    ) -> Self {
        let rx = netlist.input("rx", 1);
        let server = netlist.add_driven(
            "modbus",
            ModbusServer::new(&own.serial),
            &[("reset", power_on), ("rx", rx)],
        );
        netlist.output("tx", netlist.port(server, "tx"));
        let (address, data) = (netlist.port(server, "address"), netlist.port(server, "data"));
        let request = [("address", address), ("data", data)];
        let decoder = netlist.add_driven("decoder", Decoder::new(&own.map), &request);
        // The decoder looks at the upper bits of the address for the other two.
        let request = [("address", address.truncated()), ("data", data)];
        let settings = add_settings(netlist, &own.map, &payload.pinless_inputs(), &request);
        let parts = payload.tables().len();
        let loader = netlist.add_driven("loader", Loader::new(parts, own.program), &request);
        netlist.drive(settings, "clear", button);

        for (from, to) in [
            ((server, "would_write"), (decoder, "would_write")),
            ((server, "writes"), (decoder, "writes")),
            ((decoder, "read"), (server, "read")),
            ((decoder, "refusal"), (server, "refusal")),
            ((decoder, "writes_setting"), (settings, "writes")),
            ((decoder, "writes_table"), (loader, "writes_table")),
            ((loader, "stopped"), (decoder, "stopped")),
            ((loader, "read_back"), (decoder, "table_word")),
        ] {
            netlist.wire(from, to);
        }
        let stopped = netlist.port(loader, "stopped");
        let mut port = Self {
            map: &own.map,
            address,
            data,
            stopped,
            decoder,
            settings,
            loader,
            shown: BTreeMap::new(),
        };
        for (point, input, output) in [
            (Point::Stop, "writes_stop", "stopped"),
            (Point::Seal, "writes_seal", "is_whole"),
            (Point::Program, "writes_program", "program_number"),
            (Point::Page, "writes_page", "page"),
        ] {
            netlist.drive(loader, input, port.written(netlist, point));
            port.show(point, netlist.port(loader, output));
        }
        port
    }

    pub fn show(&mut self, point: Point, node: Node) {
        self.shown.insert(point, node);
    }

    /// It is 0 if the map has no such setting, and so is [`HostPort::written`].
    pub fn value(&self, netlist: &Netlist, point: Point) -> Node {
        self.of_setting(netlist, point, "values")
    }

    pub fn written(&self, netlist: &Netlist, point: Point) -> Node {
        self.of_setting(netlist, point, "written")
    }

    fn of_setting(&self, netlist: &Netlist, point: Point, ports: &str) -> Node {
        let at = self.map.settings.iter().position(|entry| entry.point == point);
        at.map_or(Netlist::ZERO, |at| netlist.port(self.settings, &format!("{ports}${at}")))
    }

    /// Once every point is shown.
    pub fn finish(self, netlist: &mut Netlist, loadable: &[PartId]) {
        for (at, &part) in loadable.iter().enumerate() {
            netlist.wire((self.loader, &format!("accesses${at}")), (part, "access"));
            netlist.wire((self.loader, "load_data"), (part, "load_data"));
            netlist.wire((part, "read_back"), (self.loader, &format!("read_backs${at}")));
        }
        match self.shown.get(&Point::WantsFacts) {
            Some(&wants_facts) => netlist.drive(self.decoder, "wants_facts", wants_facts),
            None => netlist.tie_low(self.decoder, &["wants_facts"]),
        }
        let [status, settings, lists] = [&self.map.status, &self.map.settings, &self.map.lists]
            .map(|entries| {
                Vec::from_iter(entries.iter().flat_map(|entry| self.registers(netlist, entry)))
            });
        let spares = self
            .map
            .settings
            .iter()
            .flat_map(spare_bits)
            .map(|spare| netlist.constant(spare))
            .collect();
        // The columns count from address 0, so that no offset needs to be taken off.
        let before_lists = if lists.is_empty() { 0 } else { LISTS / LIST_STRIDE };
        let lists = [vec![Netlist::ZERO; before_lists], lists].concat();
        for (input, first_bit, values) in [
            ("status", 0, status),
            ("setting", 0, settings),
            ("spare", 0, spares),
            ("listed", LIST_STRIDE.ilog2() as usize, lists),
        ] {
            let picked = pick(netlist, input, self.address, first_bit, &values);
            netlist.drive(self.decoder, input, picked.zero_extended());
        }
    }

    fn registers(&self, netlist: &mut Netlist, entry: &Entry) -> Vec<Node> {
        let whole = match (entry.point, self.shown.get(&entry.point)) {
            (Point::Constant(value), _) => netlist.constant(value.into()),
            (_, Some(&node)) => node,
            (point, None) => {
                assert!(self.map.settings.contains(entry), "{point:?} stands for nothing");
                self.value(netlist, point)
            }
        };
        if entry.registers() == 1 && !entry.signed {
            return vec![whole];
        }
        // A value may be narrower than its entry, unless that would move its sign.
        let whole = if entry.signed { whole } else { whole.zero_extended() };
        let halves = netlist.add_driven(
            format!("halves{}", entry.address),
            Halves::new(entry.bits, entry.signed),
            &[("whole", whole)],
        );
        ["high", "low"][2 - entry.registers()..]
            .iter()
            .map(|half| netlist.port(halves, half))
            .collect()
    }
}

/// Most start at 0, and the button clears them. An input that has an initial value starts at that,
/// and the button restores the one that was last loaded.
fn add_settings(
    netlist: &mut Netlist,
    map: &RegisterMap,
    initial_values: &BTreeMap<usize, i32>,
    request: &[(&str, Node)],
) -> PartId {
    // The signal of such a setting, and which setting keeps its initial value.
    let keeper = |entry: &Entry| {
        let (Point::Value(signal) | Point::Initial(signal)) = entry.point else { return None };
        let at = map.settings.iter().position(|other| other.point == Point::Initial(signal))?;
        Some((signal, at))
    };
    let first_value =
        |entry: &Entry| keeper(entry).map_or(0, |(signal, _)| initial_values[&signal]);
    let part = netlist.add_driven("settings", Settings::new(&map.settings, first_value), request);
    for (own, entry) in map.settings.iter().enumerate() {
        let default = format!("defaults${own}");
        match keeper(entry) {
            Some((_, at)) => netlist.wire((part, &format!("values${at}")), (part, &default)),
            None => netlist.tie_low(part, &[&default]),
        }
    }
    part
}
