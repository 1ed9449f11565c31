//! The cross-section of a region along the sweep line, within the rows of one strip.

use crate::sweep::status::Cover;
use crate::sweep::strips::strip::{Event, Strip};

/// The type in which a section sums the lengths of slabs.
pub(in crate::sweep) trait Length: Clone + Default {
    /// The distance between two ordinals.
    fn between(low: i64, high: i64) -> Self;
    fn plus(&self, other: &Self) -> Self;
}

impl Length for u64 {
    #[inline]
    fn between(low: i64, high: i64) -> u64 {
        high.abs_diff(low)
    }

    #[inline]
    fn plus(&self, other: &u64) -> u64 {
        self + other
    }
}

pub(in crate::sweep) trait Section<L = u64> {
    fn reset(&mut self, strip: &Strip);

    fn update(&mut self, event: &Event);

    /// The region's length within the strip's rows, and the number of its ends that lie there.
    fn length_and_ends(&mut self) -> (L, u64);

    /// The length of the vertical edges at one x, where events changed the section's length by
    /// `changes` in total. In a union the two are equal, as rectangles open before others close.
    #[inline]
    fn edges_across(&mut self, changes: u128) -> u128 {
        changes
    }
}

/// The section of a union, from a status that knows nothing of strips.
///
/// A rectangle that crosses a seam is clipped one row beyond it. A run's end there is not an edge.
#[derive(Default)]
pub(super) struct OfUnion<S> {
    status: S,
    first_level: u32,
    level_above: u32,
    /// How many rectangles cross the lower and the upper seam.
    passing: [i64; 2],
}

impl<S: Cover> Section for OfUnion<S> {
    fn reset(&mut self, strip: &Strip) {
        self.status.reset(&strip.levels, strip.pieces.len());
        let rows = strip.window.y();
        self.first_level = strip.levels_below(rows.low(), false);
        self.level_above = strip.levels_below(rows.high(), true);
    }

    #[inline]
    fn update(&mut self, event: &Event) {
        self.status.update(event.rect, event.span, event.opens);
        let change = 2 * i64::from(event.opens) - 1;
        self.passing[0] += change * i64::from(event.span.low < self.first_level);
        self.passing[1] += change * i64::from(event.span.high >= self.level_above);
    }

    #[inline]
    fn length_and_ends(&mut self) -> (u64, u64) {
        let (covered, runs) = self.status.cover();
        let [below, above] = self.passing.map(|count| u64::from(count > 0));
        (covered - below, 2 * runs - below - above)
    }
}
