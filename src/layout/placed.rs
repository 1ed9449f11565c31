//! A shape as it is placed by one copy of its cell.

use std::borrow::Cow;

use super::cell::{Cell, NO_SHAPES, Shapes};
use super::figure::{Figure, StoredPolygon};
use super::slanted::{self, Parts};
use super::transform::{Orientation, Rigid, Transform};
use super::trapezoid::Trapezoid;
use crate::geometry::{Point, Rect};

/// One shape of a flattened [`Layer`](super::Layer).
#[derive(Clone, Debug)]
pub struct PlacedShape<'a> {
    pub(crate) id: u64,
    cell: Option<&'a str>,
    shapes: &'a Shapes,
    /// The shape's index in `shapes`.
    index: usize,
    bounds: Rect<i64>,
    /// `None` for a box.
    polygon: Option<(Cow<'a, StoredPolygon>, Rigid)>,
}

impl<'a> PlacedShape<'a> {
    /// `None` if the transform shrinks the shape to nothing.
    #[inline]
    pub(super) fn new(
        id: u64,
        cell: &'a Cell,
        shapes: &'a Shapes,
        index: usize,
        transform: Transform,
    ) -> Option<Self> {
        let polygon =
            index.checked_sub(shapes.boxes.len()).map(|polygon| &shapes.polygons[polygon]);
        let bounds = shapes.bounds_of(index);
        let (bounds, polygon) = match transform {
            Transform::Rigid(rigid) => {
                (rigid.rect(bounds), polygon.map(|own| (Cow::Borrowed(own), rigid)))
            }
            Transform::Affine(affine) => {
                let corners = bounds.vertices();
                let outline = polygon.map_or(&corners[..], |polygon| &polygon.outline);
                let image: Vec<Point> =
                    outline.iter().map(|&vertex| affine.point(vertex)).collect();
                let image = Self::of_figure(Figure::from_outline(&image)?);
                (image.bounds, image.polygon)
            }
        };
        Some(Self { id, cell: cell.name.as_deref(), shapes, index, bounds, polygon })
    }

    /// A shape that no cell holds.
    pub(crate) fn of_figure(figure: Figure) -> Self {
        let (bounds, polygon) = match figure {
            Figure::Box(rect) => (rect, None),
            Figure::Polygon(polygon) => {
                (polygon.bounds, Some((Cow::Owned(polygon), Rigid::default())))
            }
        };
        Self { id: 0, cell: None, shapes: &NO_SHAPES, index: 0, bounds, polygon }
    }

    /// The shape's bounding box.
    pub fn bounds(&self) -> Rect<i64> {
        self.bounds
    }

    /// Whether an edge is parallel to neither axis.
    pub fn is_slanted(&self) -> bool {
        self.polygon.as_ref().is_some_and(|(polygon, _)| polygon.is_slanted())
    }

    /// Whether the shape shares a point with a window. A slanted shape counts with its box.
    pub(crate) fn may_meet(&self, window: Rect<i64>) -> bool {
        self.bounds.meets_at_all(window)
            && (self.is_slanted() || self.rects().any(|rect| rect.meets_at_all(window)))
    }

    pub(crate) fn is_its_pieces(&self) -> bool {
        self.polygon.as_ref().is_none_or(|(polygon, _)| polygon.is_its_pieces())
    }

    /// The `[x, y]` vertices of the shape's outline, which is filled by non-zero winding.
    pub fn outline(&self) -> Vec<[i64; 2]> {
        if self.polygon.is_none() {
            return self.bounds.vertices().into();
        }
        let outline: Vec<_> = self.vertices().collect();
        // A clockwise loop would cancel other shapes that are drawn in the same path.
        self.is_tangled()
            .then(|| slanted::untangled_if_need_be(&outline))
            .flatten()
            .unwrap_or(outline)
    }

    /// The placed outline of a polygon, or nothing for a box. A mirrored outline is reversed, to
    /// keep its orientation.
    #[inline]
    pub(crate) fn vertices(&self) -> impl ExactSizeIterator<Item = Point> {
        let (outline, rigid) = match &self.polygon {
            Some((polygon, rigid)) => (&polygon.outline[..], *rigid),
            None => (&[][..], Rigid::default()),
        };
        let is_reversed = rigid.orientation.mirrors();
        (0..outline.len()).map(move |index| {
            rigid.point(outline[if is_reversed { outline.len() - 1 - index } else { index }])
        })
    }

    /// Whether the [`vertices`](Self::vertices) cross themselves, or wind clockwise in places.
    pub(crate) fn is_tangled(&self) -> bool {
        self.polygon.as_ref().is_some_and(|(polygon, _)| polygon.is_tangled())
    }

    /// See [`Parts::is_rounded`].
    pub(crate) fn has_rounded_parts(&self) -> bool {
        self.parts().is_some_and(|(parts, _)| parts.is_rounded)
    }

    /// Disjoint rectangles that make the shape, or none if it is slanted.
    pub fn pieces(&self) -> Vec<Rect<i64>> {
        if self.is_slanted() { Vec::new() } else { self.rects().collect() }
    }

    /// The parts of a polygon, and the transform that places them. For a slanted polygon the
    /// transform never exchanges x and y.
    #[inline]
    fn parts(&self) -> Option<(&Parts, Rigid)> {
        let (polygon, rigid) = self.polygon.as_ref()?;
        if !(rigid.orientation.swaps && polygon.is_slanted()) {
            return Some((polygon.parts(false), *rigid));
        }
        Some((
            polygon.parts(true),
            Rigid { orientation: Orientation { swaps: false, ..rigid.orientation }, ..*rigid },
        ))
    }

    /// The shape's rectangles, which with its wedges make up the whole shape.
    #[inline]
    pub(crate) fn rects(&self) -> impl Iterator<Item = Rect<i64>> {
        let (rects, rigid) = match self.parts() {
            Some((parts, rigid)) => (&parts.rects[..], rigid),
            None => (std::slice::from_ref(&self.bounds), Rigid::default()),
        };
        rects.iter().map(move |&rect| rigid.rect(rect))
    }

    /// The rectangles of a slanted shape in and just around a window, unless a slanted edge is near.
    pub(crate) fn rects_around(&self, window: Rect<i64>) -> Option<Vec<Rect<i64>>> {
        let (polygon, rigid) = self.polygon.as_ref().filter(|_| self.is_slanted())?;
        polygon.rects_around(*rigid, window)
    }

    pub(crate) fn wedges(&self) -> impl Iterator<Item = Trapezoid> {
        self.parts()
            .into_iter()
            .flat_map(|(parts, rigid)| parts.wedges.iter().map(move |wedge| wedge.placed(rigid)))
    }

    /// The name of the cell that holds the shape, in formats that have cells. For the outline of a
    /// DEF's component it is the macro.
    pub fn cell(&self) -> Option<&'a str> {
        self.shapes.find(&self.shapes.outlined, self.index).or(self.cell)
    }

    /// The shape's own name, if its file gives one.
    pub fn name(&self) -> Option<&'a str> {
        self.shapes.find(&self.shapes.names, self.index)
    }

    /// The line of the table that the shape comes from, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.shapes.box_lines.get(self.index).map(|&line| line.into())
    }
}
