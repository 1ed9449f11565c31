//! The dynamic segment trees: one that reports segments, and one that sums their weights.

mod aggregate;
mod blocks;
mod borders;
mod compact;
mod first_fit;
mod forest;
mod general;
mod integer_sums;
mod leaves;
mod prefix_sums;
mod profile;
mod reporting;
mod sets;
mod summaries;
mod sums;
#[cfg(test)]
mod tests;
mod weighted;

pub use aggregate::{Aggregate, Weight};
pub use forest::{SegmentForest, TreeHandle};
pub use profile::{Heaviest, Profile};
pub use reporting::DynamicSegmentTree;
pub use weighted::WeightedSegmentTree;
