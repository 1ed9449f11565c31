//! What all views draw from: the frame, the measured materials, and their shapes if they are few.

use super::map::Map;
use super::markup::Tag;
use super::palette::Color;
use super::raster::Raster;
use super::subject::Subject;
use super::units::Units;
use crate::analysis::Material;
use crate::geometry::Rect;
use crate::layout::{Layout, PlacedShape};
use crate::sweep::Sweep;

/// The most rectangles, or vertices of slanted shapes, to draw. Each takes about 40 bytes.
pub(super) const MOST_DRAWN: usize = 60_000;
/// Up to this many shapes, each has an outline and a tooltip of its own.
pub(super) const MOST_OUTLINED: usize = 4_000;

pub(super) struct Scene<'a> {
    pub layout: &'a Layout,
    pub frame: Rect<i64>,
    pub units: Units,
    pub sweep: Sweep,
    pub is_clipped: bool,
    /// Whether the user has named the materials, and so wants to see them all.
    pub is_chosen: bool,
}

/// The materials with their figures. The candidates for a map and the drawn layers of fill also
/// have their pixels.
pub(super) struct Measured<'a> {
    pub subjects: Vec<Subject<'a>>,
    pub candidates: Vec<usize>,
    pub fills: Vec<usize>,
    pub raster: Raster,
}

impl Scene<'_> {
    /// The text that identifies a shape to a reader.
    pub(super) fn describe(&self, shape: &PlacedShape<'_>) -> String {
        format!(
            "{}{}",
            identify(shape).map(|name| name + ": ").unwrap_or_default(),
            self.units.place(shape.bounds())
        )
    }
}

/// The shapes of each material, unless they have more rectangles than there is room for.
pub(super) fn few_shapes<'m, 'a: 'm>(
    materials: impl IntoIterator<Item = &'m Material<'a>>,
    frame: Rect<i64>,
    mut room: usize,
) -> Option<Vec<Vec<PlacedShape<'a>>>> {
    let size = |shape: &PlacedShape<'_>| {
        if shape.is_slanted() { shape.outline().len() } else { shape.rects().count() }
    };
    let shapes_of = |material: &Material<'a>| {
        let shapes = material.few_shapes_in(frame, room)?;
        room = room.checked_sub(shapes.iter().map(size).sum())?;
        Some(shapes)
    };
    materials.into_iter().map(shapes_of).collect()
}

pub(super) fn identify(shape: &PlacedShape<'_>) -> Option<String> {
    let name = shape.name().map(String::from);
    name.or(shape.line().map(|line| format!("line {line}")))
        .or(shape.cell().map(|cell| format!("cell {cell}")))
}

/// Shapes as one path, in which overlaps do not show.
pub(super) fn filled<'s>(
    map: Map,
    shapes: impl IntoIterator<Item = &'s PlacedShape<'s>>,
    colour: Color,
) -> Tag {
    Tag::path(shapes.into_iter().map(|shape| map.fill_data(shape)).collect()).fill(colour)
}
