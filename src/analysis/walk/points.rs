//! Following points down to the tiles that hold them, for questions about single places.
//!
//! The points are no part of the windows' keys. A tile that serves many places is simply asked about
//! the points of all of them, so windows repeat as often as without any.

use super::{Division, Tile, Walk};
use crate::analysis::AnalysisError;
use crate::analysis::flat::meeting;
use crate::geometry::{Point, Rect};

/// A part of a window.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub window: usize,
    /// How far the part lies here from where it first occurred.
    pub shift: Point,
    pub bounds: Rect<i64>,
}

/// Points, each with a number of the caller's.
pub(crate) type Points = Vec<(u32, Point)>;

impl Walk<'_, '_> {
    /// The number of the window that holds everything.
    pub(crate) fn whole(&self) -> usize {
        self.windows.len() - 1
    }

    /// The parts of a window. A tile has none.
    pub(crate) fn parts_of(&self, window: usize) -> impl ExactSizeIterator<Item = Part> {
        self.windows[window].parts().iter().map(|part| {
            let bounds = self.windows[part.window].bounds.shifted(part.shift);
            Part { window: part.window, shift: part.shift, bounds }
        })
    }

    /// The points within each part of a window, moved to where that part first occurred. Parts without
    /// a cut between them may overlap, and then share points.
    pub(crate) fn share(
        &self,
        window: usize,
        points: &Points,
    ) -> Result<Vec<Points>, AnalysisError> {
        let parts = Vec::from_iter(self.parts_of(window));
        let mut shares = vec![Vec::new(); parts.len()];
        let boxes = points.iter().map(|&(_, [x, y])| Rect::new(x, y, x, y));
        // The outermost parts are unbounded, which the sweep for pairs does not take.
        let Some(hull) = boxes.clone().reduce(Rect::hull) else { return Ok(shares) };
        let mut give = |part: usize, (number, at): (u32, Point)| {
            let Part { shift, bounds, .. } = parts[part];
            let moved = [0, 1].map(|axis| at[axis].wrapping_sub(shift[axis]));
            shares[part].extend(bounds.contains(at).then_some((number, moved)));
        };
        if parts.len() <= 2 {
            (0..parts.len()).for_each(|part| points.iter().for_each(|&point| give(part, point)));
        } else {
            let near = parts.iter().enumerate();
            let (near, seen): (Vec<_>, Vec<_>) =
                near.filter_map(|(at, part)| Some((at, part.bounds.intersection(hull)?))).unzip();
            meeting(seen, boxes)?.into_iter().for_each(|[part, at]| give(near[part], points[at]));
        }
        Ok(shares)
    }

    /// Asks a question of a window, if it is a tile.
    pub(crate) fn with_tile<T>(
        &self,
        window: usize,
        ask: impl FnOnce(&Tile<'_, '_>) -> T,
    ) -> Option<T> {
        let Division::Tile { selection, .. } = &self.windows[window].division else { return None };
        Some(ask(&self.tile(window, self.windows[window].bounds, selection)))
    }
}
