#![no_main]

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
});
