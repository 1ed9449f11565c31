//! The changes in a cross-section, where the sweep line cuts too many rectangles for a list.
//!
//! Events at one x may cancel, so reporting each could cost more than the contour has edges. The
//! tree is therefore queried while it holds only the intervals that continue past that x: it
//! compares each stretch under the closing intervals with the same stretch under the opening ones.

use super::flips::Flips;
use crate::sweep::area::boolean::{Boolean, GROUPS, StripBoolean};
use crate::sweep::area::depth_tree::DepthTree;
use crate::sweep::area::section::{Length, Section};
use crate::sweep::status::Span;
use crate::sweep::strips::strip::{Event, Strip};

/// For each group, how many intervals close over a stretch, and how many open.
pub(super) type Exchange = [[u32; GROUPS]; 2];

pub(super) trait FlipTree: Default {
    fn empty(&mut self, boolean: &StripBoolean, strip: &Strip);

    fn take(&mut self, boolean: &StripBoolean, event: &Event);

    /// Reports from the bottom up what enters or leaves the region within a stretch.
    fn flips(
        &mut self,
        boolean: &StripBoolean,
        stretch: Span,
        exchange: &Exchange,
        flip: &mut impl FnMut(Span, bool),
    );
}

#[derive(Default)]
pub(super) struct Crowded<T> {
    boolean: StripBoolean,
    tree: T,
    /// The level of each end of a column's intervals, and the interval's place in the column.
    ends: Vec<(u32, u32)>,
}

impl<T: FlipTree> Crowded<T> {
    pub(super) fn reset(&mut self, boolean: Boolean<'_>, strip: &Strip) {
        self.boolean.load(boolean, strip);
        self.tree.empty(&self.boolean, strip);
    }
}

impl<T: FlipTree> Flips for Crowded<T> {
    fn pass(&mut self, column: &[Event], mut flip: impl FnMut(Span, bool)) {
        let Self { boolean, tree, ends } = self;
        let (opening, closing) = column.split_at(column.partition_point(|event| event.opens));
        closing.iter().for_each(|event| tree.take(boolean, event));

        ends.clear();
        for (event, place) in column.iter().zip(0..) {
            ends.extend([(event.span.low, place), (event.span.high, place)]);
        }
        ends.sort_unstable();
        let mut exchange = Exchange::default();
        for &[(low, place), (high, _)] in ends.array_windows() {
            let event = &column[place as usize];
            let group = usize::from(boolean.group_of[event.rect as usize]);
            let count = &mut exchange[usize::from(event.opens)][group];
            *count = if low == event.span.low { *count + 1 } else { *count - 1 };
            if low < high && exchange[0] != exchange[1] {
                tree.flips(boolean, Span { low, high }, &exchange, &mut flip);
            }
        }
        opening.iter().for_each(|event| tree.take(boolean, event));
    }
}

/// A length in which each slab counts as one, even beyond the strip's rows.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Slabs(u32);

impl Length for Slabs {
    fn between(_low: i64, _high: i64) -> Self {
        Self(1)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl FlipTree for DepthTree<Slabs> {
    fn empty(&mut self, boolean: &StripBoolean, strip: &Strip) {
        self.least_depth = boolean.least_depth;
        self.reset(strip);
    }

    fn take(&mut self, _boolean: &StripBoolean, event: &Event) {
        self.update(event);
    }

    fn flips(
        &mut self,
        boolean: &StripBoolean,
        stretch: Span,
        exchange: &Exchange,
        flip: &mut impl FnMut(Span, bool),
    ) {
        let [before, after] = exchange.map(|counts| boolean.least_depth.saturating_sub(counts[0]));
        let depths = before.min(after)..before.max(after);
        self.report_depths(1, stretch, depths, &mut |span| flip(span, after < before));
    }
}
