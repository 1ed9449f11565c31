//! What is done with any bytes, by the fuzzer and by the test of mutated files.

use rectsweep::Sweep;
use rectsweep::analysis::Material;
use rectsweep::design::{Design, NetOptions};
use rectsweep::format::{ReadOptions, read_bytes};

/// Returns whether the bytes are a layout. Any error is fine; a panic or a hang is not.
pub fn exercise(bytes: &[u8], options: &ReadOptions) -> bool {
    let Ok(layout) = read_bytes("no such folder/input", bytes, options) else { return false };
    let Ok(top) = layout.top(layout.top_names().next()) else { return true };
    let (top, sweep) = (top.max_shapes(20_000), Sweep::new());
    for name in top.layer_names().into_iter().take(3) {
        let Ok(material) = Material::new(&top, name) else { continue };

        let _ = (
            material.size(&sweep),
            material.max_clique(&sweep),
            material.components(1, &sweep),
            material.extent(),
        );
    }
    let layer = top.layer_names().first().map(|name| format!("\"{name}\",\"{name}\""));
    let opener = Design::open("no such folder/input").options(options.clone()).max_shapes(20_000);
    if let (Some(connection), Ok(design)) = (layer, opener.read_bytes(bytes)) {
        let _ = design.query().named_nets(&NetOptions::new().connect([connection]));
    }
    true
}
