//! What the pictures of differences and of violations share: close-ups, and their rings on the map.

use super::map::Map;
use super::markup::{Font, Tag, short};
use super::palette::{INK, PAPER};
use super::raster::Raster;
use super::units::Units;
use crate::analysis::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::layout::Top;
use crate::sweep::Sweep;

pub(super) const MOST_CLOSE_UPS: usize = 12;
pub(super) const CLOSE_UP_SIDE: f64 = 225.0;

/// How much of each pixel of a map a layer or an expression covers.
pub(super) fn shares(
    top: &Top<'_>,
    layer: &str,
    map: Map,
    sweep: &Sweep,
) -> Result<Vec<u8>, AnalysisError> {
    let raster = Raster::over(map);
    Ok(raster.shares(&Material::new(top, layer)?.pixel_areas(map.frame, raster.bins(), sweep)?))
}

/// The scale bar of a close-up, on a strip of paper in its lower left corner.
pub(super) fn scale_bar(map: Map, units: Units) -> Tag {
    let paper =
        Tag::rect([4.0, CLOSE_UP_SIDE - 24.0, 140.0, 20.0]).fill(PAPER).set("fill-opacity", 0.8);
    Tag::group([paper, map.scale_bar([10.0, CLOSE_UP_SIDE - 11.0], units)])
}

/// A numbered ring around each place. Places that lie close share a ring, with the lowest number.
pub(super) fn rings(map: Map, places: impl Iterator<Item = Rect<i64>>) -> Tag {
    const RADIUS: f64 = 13.0;
    let mut centres: Vec<[f64; 2]> = Vec::new();
    let mut tags = Vec::new();
    for (place, number) in places.zip(1..) {
        let [x0, y0, x1, y1] = place.corners();
        let [x, y] = map.point([x0.midpoint(x1), y0.midpoint(y1)]);
        if centres.iter().all(|centre| (centre[0] - x).hypot(centre[1] - y) > RADIUS) {
            centres.push([x, y]);
            let ring = Tag::new("circle").set("cx", short(x)).set("cy", short(y)).set("r", RADIUS);
            let at = [(x + RADIUS).min(map.size[0] - 18.0), (y - RADIUS).max(13.0)];
            let label = Font::BODY.bold().text(at, &number.to_string(), 40.0);
            tags.extend([ring.outlined(INK, 1.5), label.clone().stroke(PAPER, 3.0), label]);
        }
    }
    Tag::group(tags)
}
