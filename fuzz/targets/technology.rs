#![no_main]

use rectsweep::design::{CheckOptions, Design, FillOptions};
use rectsweep::format::from_rects;
use rectsweep::tech::Technology;
use rectsweep::{Rect, Sweep};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(technology) = Technology::read_bytes("fuzzed", bytes) else { return };
    let names = ["1/0", "1/20", "2/44", "3/20", "9/0", "wire"];
    let squares = (0..).map(|at| Rect::new(at, at, at + 3, at + 3));
    let layout = from_rects(names.into_iter().zip(squares)).unwrap().with_technology(&technology);
    let (top, sweep) = (layout.top(None).unwrap(), Sweep::new());
    for layer in names {
        let _ = layout.name_of(layer).map(|name| (top.layer(name), layout.label_of(name)));
    }
    let _ = technology.nets(&top).map(|nets| nets.components(1, &sweep));
    if let Ok(checks) = technology.density_checks(&top, &[], None) {
        for (material, rule) in checks.into_materials() {
            let _ = material.density(&rule, &sweep);
        }
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let rows = names.iter().zip(0..).map(|(name, at)| format!("{name},{at},{at},{},9\n", at + 3));
    let table = format!("layer,x0,y0,x1,y1\n{}", String::from_iter(rows));
    let opener = Design::open("fuzzed.csv").tech(file.path()).max_shapes(20_000_u64);
    if let Ok(design) = opener.read_bytes(table.as_bytes()) {
        let _ = design.query().list(2_u64).check(&CheckOptions::new());
        let output = tempfile::Builder::new().suffix(".oas").tempfile().unwrap();
        let _ = design.query().fill(&output, &FillOptions::new().only_fill(true));
    }
});
