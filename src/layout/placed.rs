//! A shape of a cell, where one copy of that cell puts it.

use std::borrow::Cow;

use super::cell::{Cell, Figure, Polygon, Shapes};
use crate::geometry::transform::{Rigid, Transform};
use crate::geometry::{Point, Rect};

/// One shape of a flattened [`Layer`](super::Layer).
#[derive(Clone, Debug)]
pub struct PlacedShape<'a> {
    pub(crate) id: u64,
    cell: &'a Cell,
    shapes: &'a Shapes,
    /// Its number among `shapes`.
    index: usize,
    bounds: Rect<i64>,
    /// `None` for a box.
    polygon: Option<(Cow<'a, Polygon>, Rigid)>,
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
                match Figure::from_outline(&image)? {
                    Figure::Box(rect) => (rect, None),
                    Figure::Polygon(image) => {
                        (image.bounds, Some((Cow::Owned(image), Rigid::default())))
                    }
                }
            }
        };
        Some(Self { id, cell, shapes, index, bounds, polygon })
    }

    /// The least rectangle that holds the shape.
    pub fn bounds(&self) -> Rect<i64> {
        self.bounds
    }

    /// Whether an edge is parallel to neither axis.
    pub fn is_slanted(&self) -> bool {
        self.polygon.as_ref().is_some_and(|(polygon, _)| polygon.is_slanted())
    }

    /// The `[x, y]` vertices of the shape's outline, which is filled by non-zero winding.
    pub fn outline(&self) -> Vec<[i64; 2]> {
        match &self.polygon {
            Some((polygon, rigid)) => {
                polygon.outline.iter().map(|&vertex| rigid.point(vertex)).collect()
            }
            None => self.bounds.vertices().into(),
        }
    }

    /// Disjoint rectangles that make the shape, or none if it is slanted.
    pub fn pieces(&self) -> Vec<Rect<i64>> {
        self.rects().collect()
    }

    #[inline]
    pub(crate) fn rects(&self) -> impl Iterator<Item = Rect<i64>> {
        let (pieces, rigid) = match &self.polygon {
            Some((polygon, rigid)) => (&polygon.pieces[..], *rigid),
            None => (std::slice::from_ref(&self.bounds), Rigid::default()),
        };
        pieces.iter().map(move |&piece| rigid.rect(piece))
    }

    /// The name of the cell that holds the shape, in formats that have cells.
    pub fn cell(&self) -> Option<&'a str> {
        self.cell.name.as_deref()
    }

    /// The shape's own name, if its file gives one.
    pub fn name(&self) -> Option<&'a str> {
        self.shapes.box_names.get(self.index).map(|name| &**name).filter(|name| !name.is_empty())
    }

    /// The line of the table that the shape comes from, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.shapes.box_lines.get(self.index).map(|&line| line.into())
    }
}
