//! What a window holds, at whatever level of the hierarchy has been opened so far.

use super::window::Detail;
use crate::analysis::plan::{InputId, NodeId};
use crate::geometry::{Interval, Rect};
use crate::layout::transform::Orientation;

/// Sorting and hashing more items than this costs more than is likely to be saved.
pub(super) const MOST_ITEMS_COMPARED: usize = 1 << 12;

/// What an item is. Together with its bounds this determines what it draws, unless it is opaque.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// A box, or a piece of a polygon. Of a shape's pieces only the first counts as a shape.
    Rect { node: NodeId, is_first: bool },
    /// A polygon, given by its input, its cell there, and its position in that cell.
    Polygon { input: InputId, cell: u32, index: u32, orientation: Orientation },
    /// Copies of a cell of the catalogue in columns and rows, with the count and pitch along each axis.
    Array { cell: u32, orientation: Orientation, axes: [(u64, i64); 2] },
    /// Instances that are never opened, with the rectangles that they flatten to.
    Opaque(u64),
    /// The box that everything is clipped to.
    Clip,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub kind: Kind,
    pub bounds: Rect<i64>,
}

impl Item {
    #[inline]
    pub(super) fn share_in(&self, window: Rect<i64>) -> f64 {
        if window.encloses(self.bounds) {
            return 1.0;
        }
        self.bounds.intersection(window).map_or(0.0, Rect::point_count) / self.bounds.point_count()
    }

    /// The box of an array's lower left copy.
    pub(super) fn first_copy(&self) -> Rect<i64> {
        let Kind::Array { axes, .. } = self.kind else { return self.bounds };
        let [x0, y0, x1, y1] = self.bounds.corners();
        let [x_reach, y_reach] = axes.map(|(count, pitch)| (count as i64 - 1) * pitch);
        Rect::new(x0, y0, x1 - x_reach, y1 - y_reach)
    }

    pub(super) fn copies(&self) -> f64 {
        let Kind::Array { axes: [(columns, _), (rows, _)], .. } = self.kind else { return 1.0 };
        columns as f64 * rows as f64
    }

    /// The columns and rows of an array that meet a window, if any.
    pub(super) fn copies_within(&self, window: Rect<i64>) -> Option<Self> {
        let Self { kind: Kind::Array { cell, orientation, mut axes }, mut bounds } = *self else {
            return None;
        };
        let seen = bounds.intersection(window)?;
        for (axis, (count, pitch)) in
            axes.iter_mut().enumerate().filter(|(_, (count, _))| *count > 1)
        {
            let own = self.first_copy().along(axis);
            let wanted = seen.along(axis);
            let from = (-(own.high() - wanted.low()).div_euclid(*pitch)).max(0);
            let to = (wanted.high() - own.low()).div_euclid(*pitch).min(*count as i64 - 1);
            *count = u64::try_from(to - from).ok()? + 1;
            bounds = bounds
                .with(axis, Interval::new(own.low() + from * *pitch, own.high() + to * *pitch));
            *pitch *= i64::from(*count > 1);
        }
        Some(Self { kind: Kind::Array { cell, orientation, axes }, bounds })
    }

    fn is_clipped(&self) -> bool {
        matches!(self.kind, Kind::Rect { .. } | Kind::Clip)
    }
}

/// What two windows must agree in to be equal.
#[derive(Clone, Copy)]
pub(super) struct Sight {
    pub detail: Detail,
    /// How far beyond the windows their items are compared.
    pub halo: i64,
    /// Equal windows lie a multiple of this apart along both axes.
    pub period: i64,
}

/// A window's width and height, and its items relative to its corner. Equal windows have equal
/// contents.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Contents {
    sides: [u64; 2],
    /// The corner's coordinates, modulo the plan's period.
    phase: [i64; 2],
    /// The corners and then the kind of each item, as plain numbers, which sort and hash fast.
    pub items: Vec<[i64; 7]>,
}

impl Contents {
    /// `None` if the window cannot be compared with others.
    pub(super) fn new(
        window: Rect<i64>,
        items: &[Item],
        Sight { detail, halo, period }: Sight,
    ) -> Option<Self> {
        if items.len() > MOST_ITEMS_COMPARED {
            return None;
        }
        // Any instance may hold polygons.
        let wholes = items.iter().filter(|item| detail == Detail::Shapes && !item.is_clipped());
        let horizon = wholes.map(|item| item.bounds).fold(window, Rect::hull).grown(halo + 1);
        let [left, bottom, ..] = window.corners();
        let numbers = |item: &Item| {
            let tag = |kind: i64, cell: u32, orientation: Orientation| {
                kind | (orientation.number() as i64) << 2 | i64::from(cell) << 5
            };
            let [kind, first, second] = match item.kind {
                Kind::Clip => [0; 3],
                Kind::Rect { node, is_first } => [1, node.index() as i64, is_first.into()],
                Kind::Polygon { input, cell, index, orientation } => {
                    [tag(2, cell, orientation), input.index() as i64, index.into()]
                }
                // The counts follow from the pitches and the bounds.
                Kind::Array { cell, orientation, axes } => {
                    [tag(3, cell, orientation), axes[0].1, axes[1].1]
                }
                Kind::Opaque(_) => return None,
            };
            let seen =
                if item.is_clipped() { item.bounds.intersection(horizon)? } else { item.bounds };
            let [x0, y0, x1, y1] = seen.corners();
            let [x0, x1] = [x0, x1].map(|x| x.wrapping_sub(left));
            let [y0, y1] = [y0, y1].map(|y| y.wrapping_sub(bottom));
            Some([x0, y0, x1, y1, kind, first, second])
        };
        let mut items = items.iter().map(numbers).collect::<Option<Vec<_>>>()?;
        items.sort_unstable();
        let phase = [left, bottom].map(|at| at.rem_euclid(period));
        Some(Self { sides: [window.x().length(), window.y().length()], phase, items })
    }
}
