use super::{Engine, SweepError};
use crate::geometry::Touch;
use crate::parallel;

/// Waking a pool takes about as long as sweeping a thousand rectangles, and a second thread needs a
/// few strips to gain that back.
const MOST_RECTS_ALONE: usize = 4096;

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

    /// Sets the rule for when two shapes meet. By default cliques and pairs need
    /// [`Touch::Overlap`], and components [`Touch::Corner`]. The area does not depend on it.
    pub fn touch(self, touch: Touch) -> Self {
        Self { touch: Some(touch), ..self }
    }

    /// Sets the status structure.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Sets the number of threads. With 0, the default, a call runs on rayon's current pool. With 1
    /// it runs on the calling thread, and with more on a new pool of that many. A sweep of up to a
    /// few thousand rectangles always stays on the calling thread.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Cuts the plane into at most this many strips, which are swept independently. With 0, the
    /// default, their number is chosen from the data. A shape is swept once in each strip that it
    /// crosses, so forcing many strips on long shapes costs time and memory.
    pub fn strips(self, strips: usize) -> Self {
        Self { strips, ..self }
    }

    pub(crate) fn run<T: Send, E: Send + From<SweepError>>(
        &self,
        work: impl FnOnce() -> Result<T, E> + Send,
    ) -> Result<T, E> {
        match self.threads {
            0 => work(),
            1 => parallel::alone(work),
            threads => parallel::in_new_pool(threads, work)
                .map_err(|error| SweepError::Threads(error.to_string()))?,
        }
    }

    /// Like [`run`](Self::run), but stays on the calling thread if there are few `rects`.
    pub(super) fn run_on<T: Send>(
        &self,
        rects: usize,
        work: impl FnOnce() -> Result<T, SweepError> + Send,
    ) -> Result<T, SweepError> {
        self.threads(if rects <= MOST_RECTS_ALONE { 1 } else { self.threads }).run(work)
    }
}
