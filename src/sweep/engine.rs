use std::fmt;

/// The structure that holds the sweep line's status. All give the same results.
///
/// | Engine | Area | Clique | Weighted clique | Components | Pairs |
/// |---|---|---|---|---|---|
/// | `Heap` | yes | yes | yes | yes | |
/// | `Measure` | yes | | | | |
/// | `Stabbing` | | yes | | yes | |
/// | `RedBlack`, `Zip` | yes | yes | yes | | yes |
/// | `Interval` | | | | | yes |
///
/// An [`Overlay`](super::Overlay) needs `Heap`, except that a union's area takes any area engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest engine for the sweep. The choice may change between releases.
    #[default]
    Auto,
    /// The tree of [`HeapSegmentTree`](crate::tree::HeapSegmentTree).
    Heap,
    /// A [`MeasureTree`](crate::tree::MeasureTree).
    Measure,
    /// A [`StabbingTree`](crate::tree::StabbingTree).
    Stabbing,
    /// A [`WeightedSegmentTree`](crate::tree::WeightedSegmentTree), or for pairs a
    /// [`DynamicSegmentTree`](crate::tree::DynamicSegmentTree), on a red-black base.
    RedBlack,
    /// The trees of [`RedBlack`](Self::RedBlack), on a zip base.
    Zip,
    /// An [`IntervalTree`](crate::tree::IntervalTree).
    Interval,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Heap => "heap",
            Self::Measure => "measure",
            Self::Stabbing => "stabbing",
            Self::RedBlack => "redblack",
            Self::Zip => "zip",
            Self::Interval => "interval",
        })
    }
}
