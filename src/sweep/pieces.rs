//! The input of a sweep: shapes, cut into rectangles.

use std::ops::Range;

use super::SweepError;
use crate::geometry::{Coord, GeometryError, Rect, Shape, cutting};

/// Keeps the index of every end of every rectangle, and of every leaf between them, in a `u32`.
pub(crate) const MOST_PIECES: usize = 1 << 30;

#[inline]
pub(crate) fn check_count(count: usize) -> Result<(), SweepError> {
    if count <= MOST_PIECES { Ok(()) } else { Err(SweepError::TooManyShapes) }
}

/// Rectangles that have area, and the shape that each belongs to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pieces<C: Coord> {
    rects: Vec<Rect<C>>,
    /// The shape of each piece, ascending. `None` while every shape is one rectangle, as is usual.
    owners: Option<Vec<u32>>,
    shapes: usize,
}

impl<C: Coord> Pieces<C> {
    /// Cuts each shape into pieces that do not overlap.
    pub(crate) fn cut<S: Shape<Coord = C>>(
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<Self, SweepError> {
        Self::default().and_cut(shapes)
    }

    /// Like [`cut`](Self::cut), but appends to the shapes already present.
    pub(super) fn and_cut<S: Shape<Coord = C>>(
        self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<Self, SweepError> {
        self.gather(shapes, cutting::cut_into)
    }

    /// Cuts each shape into rectangles that may overlap, which does not change their union.
    pub(super) fn cover<S: Shape<Coord = C>>(
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<Self, SweepError> {
        Self::default().and_cover(shapes)
    }

    /// Like [`cover`](Self::cover), but appends to the shapes already present.
    pub(super) fn and_cover<S: Shape<Coord = C>>(
        self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<Self, SweepError> {
        self.gather(shapes, cutting::cover_into)
    }

    fn gather<S>(
        mut self,
        shapes: impl IntoIterator<Item = S>,
        append: impl Fn(&S, &mut Vec<Rect<C>>) -> Result<(), GeometryError>,
    ) -> Result<Self, SweepError> {
        let shapes = shapes.into_iter();
        self.rects.reserve(shapes.size_hint().0.min(MOST_PIECES));
        for shape in shapes {
            let before = self.rects.len();
            let invalid = |fault| SweepError::InvalidShape { index: self.shapes, fault };
            append(&shape, &mut self.rects).map_err(invalid)?;
            self.end_shape(before);
            self.check_count()?;
        }
        Ok(self)
    }

    /// Adds one shape, as rectangles that have area.
    #[inline]
    pub(crate) fn push(&mut self, rects: impl IntoIterator<Item = Rect<C>>) {
        let before = self.rects.len();
        self.rects.extend(rects);
        self.end_shape(before);
    }

    #[inline]
    fn end_shape(&mut self, first_piece: usize) {
        if self.owners.is_some() || self.rects.len() != first_piece + 1 {
            let owners = self.owners.get_or_insert_with(|| (0..first_piece as u32).collect());
            owners.resize(self.rects.len(), self.shapes as u32);
        }
        self.shapes += 1;
    }

    #[inline]
    pub(crate) fn check_count(&self) -> Result<(), SweepError> {
        check_count(self.rects.len().max(self.shapes))
    }

    #[inline]
    pub(crate) fn rects(&self) -> &[Rect<C>] {
        &self.rects
    }

    pub(super) fn into_rects(self) -> Vec<Rect<C>> {
        self.rects
    }

    pub(crate) fn shape_count(&self) -> usize {
        self.shapes
    }

    #[inline]
    pub(crate) fn owner(&self, piece: usize) -> usize {
        self.owners.as_ref().map_or(piece, |owners| owners[piece] as usize)
    }

    #[inline]
    pub(super) fn of_shapes(&self, shapes: Range<usize>) -> &[Rect<C>] {
        let [first, after] = [shapes.start, shapes.end].map(|shape| match &self.owners {
            None => shape,
            Some(owners) => owners.partition_point(|&owner| (owner as usize) < shape),
        });
        &self.rects[first..after]
    }

    /// A copy of the given shapes, renumbered from 0.
    pub(super) fn select(&self, shapes: &[usize]) -> Self {
        let mut selected = Self::default();
        if self.owners.is_none() {
            selected.rects = shapes.iter().map(|&shape| self.rects[shape]).collect();
            selected.shapes = shapes.len();
        } else {
            shapes
                .iter()
                .for_each(|&shape| selected.push(self.of_shapes(shape..shape + 1).iter().copied()));
        }
        selected
    }

    /// Whether any shape has more than one piece.
    pub(crate) fn has_polygons(&self) -> bool {
        self.owners.as_ref().is_some_and(|owners| owners.windows(2).any(|pair| pair[0] == pair[1]))
    }

    pub(crate) fn is_whole_shape(&self, piece: usize) -> bool {
        let is_sibling = |owners: &[u32], other: usize| owners.get(other) == Some(&owners[piece]);
        !self.owners.as_ref().is_some_and(|owners| {
            is_sibling(owners, piece.wrapping_sub(1)) || is_sibling(owners, piece + 1)
        })
    }

    pub(crate) fn shapes_without_area(&self) -> impl Iterator<Item = usize> {
        // Without `owners` every shape has area, so the pass over the shapes is skipped.
        let shapes = self.by_shape().take(if self.owners.is_some() { self.shapes } else { 0 });
        shapes.enumerate().filter_map(|(shape, pieces)| pieces.is_empty().then_some(shape))
    }

    /// The pieces of each shape in turn, which are none for a shape without area.
    pub(crate) fn by_shape(&self) -> impl Iterator<Item = Range<usize>> {
        let mut next = 0;
        (0..self.shapes).map(move |shape| {
            let first = next;
            while next < self.rects.len() && self.owner(next) == shape {
                next += 1;
            }
            first..next
        })
    }
}
