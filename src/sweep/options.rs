use std::fmt;

use super::SweepError;
use crate::geometry::Touch;

/// The structure that holds the sweep line's status. All give the same results.
///
/// | Engine | Area | Clique | Weighted clique | Components | Pairs |
/// |---|---|---|---|---|---|
/// | `Heap` | yes | yes | | yes | |
/// | `Measure` | yes | | | | |
/// | `Stabbing` | | yes | | yes | |
/// | `RedBlack`, `Zip` | yes | yes | yes | | yes |
/// | `Interval` | | | | | yes |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest for the sweep. Which that is may change between releases.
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
    /// The same on a zip base.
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

/// The sweeps, with options.
///
/// ```
/// use rectsweep::{Engine, Rect, Sweep, Touch};
///
/// let chequers = [Rect::new(0, 0, 1, 1), Rect::new(1, 1, 2, 2)];
/// let sweep = Sweep::new().touch(Touch::Edge).engine(Engine::Stabbing).threads(1);
/// assert_eq!(sweep.connected_components(&chequers)?.count(), 2);
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Sweep {
    pub(crate) touch: Option<Touch>,
    pub(crate) engine: Engine,
    pub(crate) threads: usize,
    pub(crate) strips: usize,
}

impl Sweep {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// When two shapes meet. By default cliques and pairs need [`Touch::Overlap`], and components
    /// [`Touch::Corner`]. The area does not depend on it.
    pub fn touch(self, touch: Touch) -> Self {
        Self { touch: Some(touch), ..self }
    }

    /// The status structure.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Runs each call on a new pool of this many threads. With 0, the default, it runs on rayon's
    /// current pool, which is cheaper for many small calls.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Cuts the plane into at most this many strips, which are swept apart. With 0, the default,
    /// their number is chosen from the data. A shape is swept once in each strip that it crosses,
    /// so forcing many strips on long shapes costs time and memory.
    pub fn strips(self, strips: usize) -> Self {
        Self { strips, ..self }
    }

    /// Runs `work` on the threads that were asked for.
    pub(crate) fn run<T: Send, E: Send + From<SweepError>>(
        &self,
        work: impl FnOnce() -> Result<T, E> + Send,
    ) -> Result<T, E> {
        if self.threads == 0 {
            return work();
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        pool.map_err(|error| SweepError::Threads(error.to_string()))?.install(work)
    }
}
