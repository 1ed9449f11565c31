//! Sweeping geo's rectangles and rectilinear polygons.
//!
//!     cargo run --example from_geo

use geo::{LineString, Polygon, Rect, polygon};
use rectsweep::{SweepError, max_clique, union_area};

fn main() -> Result<(), SweepError> {
    let ring = |low: f64, high: f64| -> LineString {
        Rect::new((low, low), (high, high)).to_polygon().exterior().clone()
    };
    let courtyard = Polygon::new(ring(0.0, 30.0), vec![ring(10.0, 20.0)]);
    let annex = Rect::new((25.0, 5.0), (40.0, 12.5)).to_polygon();

    let union = union_area([&courtyard, &annex])?;
    println!("footprint {}, walls {}", union.area(), union.perimeter());
    if let Some(spot) = max_clique([&courtyard, &annex])?.spot() {
        println!("they overlap in {:?}", Rect::from(spot));
    }

    let gable = polygon![(x: 0.0, y: 30.0), (x: 30.0, y: 30.0), (x: 15.0, y: 40.0)];
    if let Err(error) = union_area([courtyard, gable]) {
        println!("refused: {error}");
    }
    Ok(())
}
