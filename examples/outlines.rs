//! The outline of some walls with a gate cut out, as rings, as rectangles and for geo.
//!
//!     cargo run --example outlines

use geo::{Centroid, MultiPolygon};
use rectsweep::{Overlay, SweepError};

fn main() -> Result<(), SweepError> {
    let walls = [
        [0.0, 0.0, 30.0, 2.0],
        [0.0, 18.0, 30.0, 20.0],
        [0.0, 0.0, 2.0, 20.0],
        [14.0, 0.0, 16.0, 20.0],
        [28.0, 0.0, 30.0, 20.0],
    ];
    let gate = [[20.0, -1.0, 24.0, 3.0]];
    let built = Overlay::difference(walls, gate)?;

    let polygons = built.polygons()?;
    for polygon in &polygons {
        println!("exterior {:?}", polygon.exterior());
        polygon.holes().for_each(|hole| println!("hole {hole:?}"));
    }
    println!("rectangles {:?}", built.rects()?);
    println!("centroid {:?}", MultiPolygon::from(polygons).centroid());
    Ok(())
}
