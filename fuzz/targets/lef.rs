#![no_main]

use rectsweep::format::ReadOptions;
use rectsweep_fuzz::{exercise, scratch_file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::new().lef(scratch_file("tech.lef", bytes));
    exercise(include_bytes!("../seeds/def/block.def"), &options);
});
