use super::Engine;
use crate::geometry::{GeometryError, Touch};

/// Why a sweep did not run.
///
/// ```
/// use rectsweep::{Rect, Sweep, SweepError, Touch};
///
/// let refused = Sweep::new().touch(Touch::Edge).max_clique([Rect::new(0, 0, 1, 1)]);
/// assert!(matches!(refused, Err(SweepError::UnsupportedTouch(Touch::Edge))));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SweepError {
    /// A shape of the input is not valid.
    #[error("shape {index}: {fault}")]
    #[non_exhaustive]
    InvalidShape {
        /// The shape's position in the input.
        index: usize,
        /// What is wrong with it.
        fault: GeometryError,
    },
    /// A weight is negative, NaN or too large.
    #[error("the weight of shape {index} is negative, NaN or too large")]
    #[non_exhaustive]
    InvalidWeight {
        /// The shape's position in the input.
        index: usize,
    },
    /// The engine cannot answer this sweep's question. See [`Engine`] for those that can.
    #[error("the {0} engine cannot drive this sweep; auto drives all")]
    UnsupportedEngine(Engine),
    /// The sweep has no meaning under this touch rule.
    #[error("a clique is a set of shapes over one spot, so its touch rule cannot be {0}")]
    UnsupportedTouch(Touch),
    /// More than 2<sup>30</sup> shapes or rectangles would have to be held at once.
    #[error("more than 2^30 rectangles would have to be held at once")]
    TooManyShapes,
    /// The polygons would have more than 2<sup>28</sup> vertices, and more than 32 for each
    /// rectangle or 2<sup>31</sup> in all. A vertex counts again for each strip that its edge crosses.
    #[error("the polygons would have too many vertices to be held")]
    TooManyVertices,
    /// The system refused the memory for a list of pairs.
    #[error("{count} pairs do not fit in memory")]
    #[non_exhaustive]
    TooManyPairs {
        /// The number of pairs of rectangles that meet.
        count: u64,
    },
    /// The region covered at least zero times was asked for, which is the whole plane.
    #[error("what is covered at least zero times has no bounds")]
    Unbounded,
    /// The system refused the threads that were asked for, for the reason given.
    #[error("cannot start threads: {0}")]
    Threads(String),
    /// A distance, or a coordinate of a point, is NaN or infinite.
    #[error("a distance or a point is NaN or infinite")]
    NotFinite,
    /// Growing a region would take it out of the range of its [`Coord`](crate::Coord) type.
    #[error("the grown region would leave the range of its coordinate type")]
    OutOfRange,
}
