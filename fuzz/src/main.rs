//! `RULEFAB_PARSER` names the parser, by one of the kinds of the property test.

#![no_main]

mod parsers;

use std::sync::LazyLock;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples");

static KIND: LazyLock<String> = LazyLock::new(|| {
    let kind = std::env::var("RULEFAB_PARSER")
        .ok()
        .filter(|named| parsers::samples().iter().any(|(kind, _)| kind == named));
    kind.unwrap_or_else(|| {
        panic!("set RULEFAB_PARSER to one of {:?}", parsers::samples().map(|(kind, _)| kind))
    })
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    parsers::accepts(&KIND, bytes);
});
