#![no_main]

use rectsweep::design::Design;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let [host, output] = ["host.gds", "output.gds"].map(|name| folder.path().join(name));
    std::fs::write(&host, bytes).unwrap();
    let square = Design::open("square.txt").read_bytes(b"0 0 1 1\n").unwrap();
    if square.query().merge_into(&host, &output, &[]).is_ok() && Design::open(&host).read().is_ok()
    {
        Design::open(&output).read().expect("a valid host stays valid");
    }
});
