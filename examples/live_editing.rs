//! Filling a window up to a density, and moving a cell to where the outline is shortest.
//!
//!     cargo run --example live_editing

use rectsweep::tree::TreeError;
use rectsweep::{LiveUnion, Rect};

fn main() -> Result<(), TreeError> {
    let mut mask = LiveUnion::from_iter([Rect::new(0, 0, 100, 10), Rect::new(0, 0, 10, 60)]);

    let cell_at = |[x, y]: [i32; 2]| Rect::new(x, y, x + 20, y + 20);
    let cell = mask.insert(cell_at([70, 70]));
    let mut best = (mask.perimeter(), [70, 70]);
    for place in [[40, 10], [10, 10], [10, 40]] {
        mask.move_to(cell, cell_at(place))?;
        best = best.min((mask.perimeter(), place));
    }
    mask.move_to(cell, cell_at(best.1))?;
    println!("with the cell at {:?} the perimeter is {}", best.1, mask.perimeter());

    let window = Rect::new(0, 0, 100, 100);
    for [x, y] in (0..100).map(|site| [site % 10 * 10, site / 10 * 10]) {
        let is_clear = mask.area_within(Rect::new(x, y, x + 10, y + 10)) == 0;
        if is_clear && 100 * mask.area_within(window) < 40 * window.area() {
            mask.insert(Rect::new(x + 2, y + 2, x + 8, y + 8));
        }
    }
    println!("{} rectangles cover {} of {}", mask.len(), mask.area(), window.area());
    Ok(())
}
