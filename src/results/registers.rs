//! The register map as a file.

use rulefab_hdl::board::register_map::{Entry, RegisterMap};

/// Each half of a wide value has a row.
pub fn to_csv(map: &RegisterMap) -> String {
    let rows = |entry: &Entry| {
        let access = if map.settings.contains(entry) { "read/write" } else { "read" };
        let kind = match (entry.bits, entry.signed) {
            (1, false) => "bit",
            (_, false) => "uint16",
            (_, true) => "int16",
        };
        let halves = if entry.registers() == 1 {
            vec![("", kind)]
        } else {
            vec![(":high", kind), (":low", "uint16")]
        };
        let each = halves.into_iter().enumerate();
        let row = |(at, (half, kind))| {
            format!(
                "{}{half},{},{access},{kind},{}\n",
                entry.name,
                entry.address + at * entry.stride(),
                entry.rows
            )
        };
        each.map(row).collect::<String>()
    };
    format!(
        "name,address,access,type,rows\n{}",
        String::from_iter(map.entries().filter(|it| !it.name.is_empty()).map(rows))
    )
}
