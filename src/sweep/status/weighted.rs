//! The list and the heap segment tree as statuses that sum weights.

use super::list::Slots;
use super::{Depth, Reporting, Span, Status};
use crate::segment_tree::{Nodes, Reduction};

/// A status, and the weight of each rectangle of the strip.
#[derive(Default)]
pub(in crate::sweep) struct Weighted<S> {
    pub weights: Vec<u64>,
    status: S,
}

pub(in crate::sweep) type WeightedList = Weighted<Slots>;
/// Leaf i is level i.
pub(in crate::sweep) type WeightedHeap = Weighted<Nodes<HeaviestLeaf, u128>>;

impl Status for WeightedList {
    fn reset(&mut self, levels: &[i64], rects: usize) {
        self.status.reset(levels, rects);
    }

    #[inline]
    fn update(&mut self, rect: u32, span: Span, opens: bool) {
        self.status.update(rect, span, opens);
    }
}

impl Depth for WeightedList {
    fn deepest(&self) -> (u128, u32) {
        self.status.deepest_by(|level| self.most_within(level))
    }

    #[inline]
    fn most_within(&self, span: Span) -> u128 {
        self.status.meeting(span).map(|rect| u128::from(self.weights[rect as usize])).sum()
    }
}

/// The greatest weight over one leaf, and the first leaf that has it.
///
/// The inverted leaf is in the lowest 32 bits, so one `max` finds both. The weight of 2^30
/// rectangles needs at most 94 of the others.
#[derive(Clone, Copy, Default)]
pub(in crate::sweep) struct HeaviestLeaf(u128);

/// A count is a weight that has been shifted past the leaf.
impl Reduction<u128> for HeaviestLeaf {
    #[inline]
    fn join(self, other: Self) -> Self {
        Self(std::hint::select_unpredictable(self.0 < other.0, other.0, self.0))
    }

    #[inline]
    fn under(self, count: u128) -> Self {
        Self(self.0 + count)
    }
}

impl Status for WeightedHeap {
    fn reset(&mut self, levels: &[i64], _rects: usize) {
        self.status.reset(levels.len(), |leaf| HeaviestLeaf((!(leaf as u32)).into()));
    }

    #[inline]
    fn update(&mut self, rect: u32, span: Span, opens: bool) {
        let weight = i128::from(self.weights[rect as usize]) << u32::BITS;
        let change = std::hint::select_unpredictable(opens, weight, -weight);
        self.status.update(span.low as usize, span.high as usize, change);
    }
}

impl Depth for WeightedHeap {
    #[inline]
    fn deepest(&self) -> (u128, u32) {
        let HeaviestLeaf(packed) = self.status.total();
        (packed >> u32::BITS, !(packed as u32))
    }
}
