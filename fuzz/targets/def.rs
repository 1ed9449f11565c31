#![no_main]

use rectsweep::format::{Format, ReadOptions};

const LEF: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/seeds/lef/tech.lef");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    rectsweep_fuzz::exercise(bytes, &ReadOptions::new().format(Format::Def).lef(LEF));
});
