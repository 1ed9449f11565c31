//! An R-tree finds the rectangles near a window, and a sweep measures them.
//!
//!     cargo run --example from_rstar

use rectsweep::{Rect, SweepError, connected_components, union_area};
use rstar::primitives::Rectangle;
use rstar::{RTree, RTreeObject};

fn main() -> Result<(), SweepError> {
    let tiles = (0..10_000_i64)
        .map(|i| (i % 100 * 10, i / 100 * 10))
        .map(|(x, y)| Rect::new(x, y, x + 12, y + 8));
    let tree = RTree::bulk_load(tiles.collect());

    let window = Rect::new(100, 100, 200, 150);
    let near = tree.locate_in_envelope_intersecting(window.envelope());
    let covered = union_area(near.filter_map(|tile| tile.intersection(window)))?.area();
    println!("{covered} of {} in the window is covered", window.area());
    println!("the whole tree has {} rows", connected_components(&tree)?.count());

    // rstar's own rectangles are shapes too.
    let own = [
        Rectangle::from_corners([0.0, 0.0], [1.5, 1.0]),
        Rectangle::from_corners([1.0, 0.0], [2.0, 2.0]),
    ];
    println!("two of rstar's rectangles cover {}", union_area(own)?.area());
    Ok(())
}
