#![no_main]

use rectsweep::format::{Format, ReadOptions};

// The input is read as it is, and again with its first line as the list of columns.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    rectsweep_fuzz::read_as(Format::Table, bytes);
    let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let options = ReadOptions::new().columns(&String::from_utf8_lossy(first_line)).skip_lines(1);
    rectsweep_fuzz::exercise(bytes, &options);
});
