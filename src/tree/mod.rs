//! Search structures over the line. They drive the sweeps, and each is useful alone.
//!
//! | To know | Take | Space | Update |
//! |---|---|---|---|
//! | the covered length, the number of runs | [`MeasureTree`] | O(n) | O(log n) |
//! | how many intervals hold a point, the deepest spot | [`StabbingTree`] | O(n) | O(log n) |
//! | both, for N endpoints known beforehand | [`HeapSegmentTree`] | O(n + N) | O(log N) |
//! | which intervals or segments meet another | [`IntervalTree`] | O(n) | O(log n) |
//! | which segments hold a point, in O(log n + k) | [`DynamicSegmentTree`] | O(n log n) | O(log² n) |
//! | as above, with split and concatenate | [`SegmentForest`] | O(n log n) | O(log² n) |
//! | summed weights, their maximum, a free slot, an [`Aggregate`] of your own | [`WeightedSegmentTree`] | O(n) | O(log n) |
//! | ranks, and values in a range | [`OrderStatisticTree`] | O(n) | O(log n) |
//! | the points in a box | [`RangeTree`] | O(n log<sup>D−1</sup> n) | none |
//! | members of sets that are copied and united | [`UnionCopy`] | linear | O(1) |
//!
//! An [`Interval`](crate::Interval) is closed, and a [`Segment`](crate::Segment) may have open
//! ends. All trees accept duplicates and single points. An insertion returns a [`Handle`], by which
//! that entry is removed again. The dynamic segment trees are built on a [`Base`] of your choice.
//!
//! `collect`, and `extend` on an empty tree, build a tree in bulk.
//!
//! In bounds on time, n is the present number of entries. A tree may keep the memory of its greatest
//! size, as a `Vec` does, and the bound of `clear` is amortised over the removals before it.

mod balanced;
mod collect;
mod deepest;
mod dynamic;
mod endpoints;
pub(crate) mod entries;
mod error;
mod handle;
mod heap;
mod interval;
pub(crate) mod iter;
mod measure;
mod order_statistic;
mod range;
mod seed;
mod stabbing;
mod steps;
mod summarised;
mod union_copy;

pub use balanced::{Base, HashedZip, RedBlack, WeightBalanced, Zip};
pub use deepest::Deepest;
pub use dynamic::{
    Aggregate, DynamicSegmentTree, Heaviest, Profile, SegmentForest, TreeHandle, Weight,
    WeightedSegmentTree,
};
pub use error::TreeError;
pub use handle::Handle;
pub use heap::HeapSegmentTree;
pub use interval::IntervalTree;
pub use iter::Iter;
pub use measure::MeasureTree;
pub use order_statistic::OrderStatisticTree;
pub use range::RangeTree;
pub use stabbing::StabbingTree;
pub use union_copy::{ElementHandle, Find, SetHandle, UnionCopy};
