#![no_main]

use rectsweep::analysis::{Material, Nets, Region};
use rectsweep::format::from_rects;
use rectsweep::{Rect, Sweep};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let names = ["1/0", "1/5", "2/0", "a", "a-b"];
    let layout =
        from_rects(names.into_iter().zip((0..).map(|at| Rect::new(at, at, at + 3, at + 3))))
            .unwrap();
    let (top, sweep) = (layout.top(None).unwrap(), Sweep::new());
    let _ = Material::new(&top, text).map(|material| material.size(&sweep));
    let _ = Nets::new(&top, &[text]).map(|nets| nets.components(1, &sweep));
    let _ = Region::of_layer(&top, text);
});
