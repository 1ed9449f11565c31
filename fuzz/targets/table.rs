#![no_main]

use rectsweep::format::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| rectsweep_fuzz::read_as(Format::Table, bytes));
