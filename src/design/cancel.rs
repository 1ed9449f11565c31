use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::error::{Error, Stopped};
use crate::parallel::Stop;

/// Stops long work from another thread. Clones share one signal.
///
/// ```
/// use rectsweep::design::{Cancel, Design, ErrorKind};
///
/// let chip = Design::open("testdata/sample.gds").read()?;
/// let cancel = Cancel::new();
/// let signal = cancel.clone();
/// let query = chip.query().on_progress(move |_| signal.cancel());
/// assert_eq!(cancel.run(|| query.components()).unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), rectsweep::design::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Stop);

impl Cancel {
    /// A signal that has not been given.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the signal, which cannot be taken back.
    pub fn cancel(&self) {
        self.0.raise();
    }

    /// Runs `work` on threads of its own, as many as rayon's current pool has. They stop by unwinding,
    /// so panics must not abort. A [`Sweep`](crate::Sweep) with two or more threads of its own runs on.
    ///
    /// # Errors
    /// If the work fails or is cancelled. The files that it would have written then stay as they were.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
        let stop = self.0.clone();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
        let pool = Error::catch(|| Ok(pool.start_handler(move |_| stop.heed()).build()?))?;
        catch_unwind(AssertUnwindSafe(|| pool.install(work))).unwrap_or_else(|panic| {
            if panic.is::<Stop>() {
                Err(Error { cause: Stopped::Cancelled.into() })
            } else {
                resume_unwind(panic)
            }
        })
    }
}
