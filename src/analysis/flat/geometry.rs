//! What the layers cover within a tile.

use std::borrow::Cow;

use crate::geometry::{Point, Rect, decompose};
use crate::layout::PlacedShape;
use crate::layout::figure::Figure;
use crate::layout::slanted::linked;
use crate::sweep::contour::RingCutter;

/// Rectangles and slanted shapes, each tagged with its group in a formula. It does not tell which
/// shape a rectangle came from.
#[derive(Debug, Default)]
pub(crate) struct FlatGeometry<'a> {
    pub rects: Cow<'a, [Rect<i64>]>,
    /// The group of each rectangle. Empty for a union, which needs none.
    pub groups: Vec<u8>,
    /// The slanted shapes with their groups. No part of them is among the rectangles.
    pub slanted: Vec<(PlacedShape<'a>, u8)>,
}

impl<'a> FlatGeometry<'a> {
    pub(crate) fn tagged_rects(&self) -> impl Iterator<Item = (Rect<i64>, u8)> {
        self.rects.iter().copied().zip(self.groups.iter().copied().chain(std::iter::repeat(0)))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rects.is_empty() && self.slanted.is_empty()
    }

    /// Adds what a union has within a box. The rectangles are clipped to it, and get no group yet.
    pub(crate) fn add_within(&mut self, union: &Self, bounds: Rect<i64>, group: u8) {
        let rects = self.rects.to_mut();
        rects.reserve(union.rects.len());
        let clipped = union.rects.iter().filter_map(|rect| rect.intersection(bounds));
        rects.extend(clipped.filter(|rect| rect.has_area()));
        let near = union.slanted.iter().filter(|(shape, _)| shape.bounds().meets_at_all(bounds));
        self.slanted.extend(near.map(|(shape, _)| (shape.clone(), group)));
    }

    /// Adds a merged polygon to a union.
    pub(crate) fn add_polygon(&mut self, rings: &[&[Point]]) {
        match rects_of(rings) {
            Some(rects) => self.rects.to_mut().extend(rects),
            None => {
                let shape = shape_of(rings.iter().map(|ring| ring.to_vec()));
                self.slanted.extend(shape.map(|shape| (shape, 0)));
            }
        }
    }

    /// Clips the rectangles. Slanted shapes are clipped only when they are measured.
    pub(crate) fn clip(&mut self, bounds: Rect<i64>) {
        let clipped = |rect: &Rect<i64>| rect.intersection(bounds).filter(|rect| rect.has_area());
        let mut rects = self.rects.iter();
        self.groups.retain(|_| rects.next().and_then(clipped).is_some());
        self.rects = self.rects.iter().filter_map(clipped).collect();
    }
}

/// The rectangles of a merged polygon, unless it is slanted.
pub(crate) fn rects_of(rings: &[&[Point]]) -> Option<Vec<Rect<i64>>> {
    let mut edges = rings.iter().flat_map(|ring| decompose::edges(ring));
    edges.all(|(from, to)| decompose::is_on_axis(from, to)).then(|| {
        let mut rects = Vec::new();
        RingCutter::default().cut(rings.iter().copied(), &mut rects);
        rects
    })
}

/// Turns a merged polygon into a shape that belongs to no cell.
pub(super) fn shape_of(
    rings: impl IntoIterator<Item = Vec<Point>>,
) -> Option<PlacedShape<'static>> {
    Figure::from_outline(&linked(rings)).map(PlacedShape::of_figure)
}
