//! Search structures over intervals of the line. They drive the sweeps, and each is useful alone.
//!
//! | Structure | Answers | Endpoints | Update |
//! |---|---|---|---|
//! | [`MeasureTree`] | covered length, number of runs | any | O(log n) |
//! | [`StabbingTree`] | how many intervals hold a point; the deepest spot | any | O(log n) |
//! | [`HeapSegmentTree`] | covered length, stabbing number, the deepest spot | known beforehand | O(log N) |
//!
//! All hold closed [`Interval`](crate::Interval)s, and take duplicates and single points. An
//! insertion returns a [`Handle`], by which that interval is removed again.

mod avl;
mod deepest;
mod endpoints;
mod error;
mod handle;
pub(crate) mod heap;
mod measure;
mod stabbing;

pub use deepest::Deepest;
pub use error::TreeError;
pub use handle::Handle;
pub use heap::HeapSegmentTree;
pub use measure::MeasureTree;
pub use stabbing::StabbingTree;
