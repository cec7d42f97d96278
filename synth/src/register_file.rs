//! The register map as a file.

use rulefab_hdl::board::register_map::RegisterMap;

/// Each half of a wide value has a row.
pub fn registers_csv(map: &RegisterMap) -> String {
    let mut text = String::from("name,address,access,type,rows\n");
    for entry in map.entries().filter(|entry| !entry.name.is_empty()) {
        let access = if map.settings.contains(entry) { "read/write" } else { "read" };
        let kind = match (entry.bits, entry.signed) {
            (1, false) => "bit",
            (_, false) => "uint16",
            (_, true) => "int16",
        };
        let halves = match entry.registers() {
            1 => vec![("", kind)],
            _ => vec![(":high", kind), (":low", "uint16")],
        };
        for (at, (half, kind)) in halves.into_iter().enumerate() {
            let address = entry.address + at * entry.stride();
            text += &format!("{}{half},{address},{access},{kind},{}\n", entry.name, entry.rows);
        }
    }
    text
}
