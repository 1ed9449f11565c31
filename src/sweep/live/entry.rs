//! What a live union stores of one shape.

use std::fmt;

use crate::geometry::{Coord, GeometryError, Rect, Shape, cutting};

#[derive(Clone)]
pub(super) struct Entry<C: Coord> {
    pub bounds: Rect<C>,
    /// `None` if the shape is the rectangle of its bounds.
    pieces: Option<Box<[Rect<C>]>>,
}

impl<C: Coord> Entry<C> {
    pub(super) fn of_rect(rect: Rect<C>) -> Self {
        Self { bounds: rect, pieces: None }
    }

    /// `buffer` only saves allocations.
    pub(super) fn of_shape(
        shape: &impl Shape<Coord = C>,
        buffer: &mut Vec<Rect<C>>,
    ) -> Result<Self, GeometryError> {
        buffer.clear();
        cutting::cut_into(shape, buffer)?;
        let bounds = match buffer.iter().copied().reduce(Rect::hull) {
            Some(bounds) => bounds,
            None => cutting::bounds_as_given(shape)?,
        };
        let is_rect = buffer.len() == usize::from(bounds.has_area());
        Ok(Self { bounds, pieces: (!is_rect).then(|| buffer[..].into()) })
    }

    /// Disjoint rectangles that have area.
    pub(super) fn pieces(&self) -> &[Rect<C>] {
        let whole = || &std::slice::from_ref(&self.bounds)[..self.bounds.has_area().into()];
        self.pieces.as_deref().unwrap_or_else(whole)
    }
}

impl<C: Coord> fmt::Debug for Entry<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.pieces {
            Some(pieces) => pieces.fmt(f),
            None => self.bounds.fmt(f),
        }
    }
}
