//! What the layers cover within a tile.

use std::borrow::Cow;

use crate::geometry::Rect;
use crate::layout::PlacedShape;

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

impl FlatGeometry<'_> {
    pub(crate) fn tagged_rects(&self) -> impl Iterator<Item = (Rect<i64>, u8)> {
        self.rects.iter().copied().zip(self.groups.iter().copied().chain(std::iter::repeat(0)))
    }

    /// Clips the rectangles. Slanted shapes are clipped only when they are measured.
    pub(crate) fn clip(&mut self, bounds: Rect<i64>) {
        let clipped = |rect: &Rect<i64>| rect.intersection(bounds).filter(|rect| rect.has_area());
        let mut rects = self.rects.iter();
        self.groups.retain(|_| rects.next().and_then(clipped).is_some());
        self.rects = self.rects.iter().filter_map(clipped).collect();
    }
}
