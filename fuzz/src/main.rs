//! `RULEFAB_PARSER` names the parser, by one of the kinds of the property test.

#![no_main]

#[path = "../../tests/suite/common/parsers.rs"]
mod parsers;

use std::sync::LazyLock;

static KIND: LazyLock<String> = LazyLock::new(|| {
    let kind = std::env::var("RULEFAB_PARSER")
        .ok()
        .filter(|it| parsers::SAMPLES.iter().any(|own| own.0 == it));
    kind.unwrap_or_else(|| {
        panic!("set RULEFAB_PARSER to one of {:?}", parsers::SAMPLES.map(|it| it.0))
    })
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    parsers::accepts(&KIND, bytes);
});
