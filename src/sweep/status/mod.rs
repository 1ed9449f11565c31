//! The queries that the sweeps make of a status, and the structures that answer them.
//!
//! The status is the set of closed intervals in which the sweep line cuts the rectangles. To add an
//! engine, implement [`Status`] and one of the query traits for it.

mod balanced;
mod heap;
pub(super) mod list;
mod weighted;

pub(super) use balanced::{RankedEnds, StabAndRange, WeightedCover, WeightedDepth, WithHandles};
pub(super) use heap::{HeapCover, HeapDepth, HeapOccupancy};
pub(super) use weighted::{WeightedHeap, WeightedList};

/// The most intervals that a list may have to hold.
pub(super) const LIST_CAPACITY: usize = 48;
/// A list's levels must lie below this, so that they compare as signed numbers, which is faster.
pub(super) const LIST_LEVELS: u32 = i32::MAX as u32;

/// A rectangle's extent along the sweep line, as numbers of levels: the distinct y, ascending.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Span {
    pub low: u32,
    pub high: u32,
}

impl Span {
    /// The intersection of two spans, unless it is empty or a single level.
    #[inline]
    pub(crate) fn overlap(self, other: Self) -> Option<Self> {
        let shared = Self { low: self.low.max(other.low), high: self.high.min(other.high) };
        (shared.low < shared.high).then_some(shared)
    }
    /// The span's slabs. Slab i lies between levels i and i + 1, and a status stores it as level i.
    #[inline]
    pub(crate) fn slabs(self) -> Self {
        Self { high: self.high - 1, ..self }
    }

    /// The span's slabs and one more on each side, so that abutting intervals are found too.
    #[inline]
    pub(crate) fn slabs_and_neighbours(self) -> Self {
        Self { low: self.low.saturating_sub(1), ..self }
    }
}

pub(super) trait Status: Default {
    /// Empties the status for a strip with these levels and this many rectangles.
    fn reset(&mut self, levels: &[i64], rects: usize);

    /// Adds a rectangle's interval if it `opens`, and otherwise removes it.
    fn update(&mut self, rect: u32, span: Span, opens: bool);
}

pub(super) trait Cover: Status {
    /// The length of the union of the intervals, and the number of separate runs in it.
    fn cover(&mut self) -> (u64, u64);
}

pub(super) trait Depth: Status {
    /// The most intervals, or the most weight, over one point, and the lowest level that has it.
    fn deepest(&self) -> (u128, u32);

    /// An upper bound on the depth within a span, for a status where that is cheaper than
    /// `deepest`.
    #[inline]
    fn most_within(&self, _span: Span) -> u128 {
        u128::MAX
    }
}

pub(super) trait Occupancy: Status {
    /// Whether any interval holds a level of `span`.
    fn is_occupied(&self, span: Span) -> bool;
}

pub(super) trait Reporting: Status {
    /// The rectangles whose intervals hold a level of `span`.
    fn meeting(&self, span: Span) -> impl Iterator<Item = u32>;
}
