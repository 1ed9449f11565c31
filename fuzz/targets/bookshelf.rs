#![no_main]

use rectsweep::format::{Format, ReadOptions, read};
use rectsweep_fuzz::scratch_file;

// The input is the files, with a bar between them.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.split(|&byte| byte == b'|');
    let names = ["d.aux", "d.nodes", "d.pl", "d.shapes", "d.blocks"];
    let [aux, nodes, ..] = names.map(|name| scratch_file(name, parts.next().unwrap_or_default()));
    for path in [aux, nodes] {
        let _ = read(path, &ReadOptions::new().format(Format::Bookshelf));
    }
});
