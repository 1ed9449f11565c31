/// Why a tree refused an operation. The tree is left as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TreeError {
    /// What the handle stood for has been removed, or was never in this structure.
    #[error("the handle is stale: its entry has been removed, or is in another structure")]
    StaleHandle,
    /// An end of the interval is not among the endpoints that the tree was built over.
    #[error("an end of the interval is not among the tree's endpoints")]
    UnknownEndpoint,
    /// The segment is in another tree of the forest.
    #[error("the segment is in another tree of the forest")]
    WrongTree,
    /// A segment has points on both sides of the place at which the tree was to be split.
    #[error("a segment lies across the place of the split")]
    SplitsSegment,
    /// The first tree does not lie wholly before the second.
    #[error("the first tree does not lie wholly before the second")]
    OutOfOrder,
}
