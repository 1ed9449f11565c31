//! Running the library without the GIL, so that Ctrl-C stops it and a fork can go on using it.
//!
//! Python handles signals only on its own thread, so long work goes to a pool while that thread
//! waits. rayon's global pool is never started, since a forked child would wait for its threads.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::channel;
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use rectsweep::parallel::{Stop, alone};

use crate::errors::of_panic;

const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(20);
/// How long a stopped call gets to delete its temporary files, before it is left to end on its own.
const TIME_TO_STOP: Duration = Duration::from_millis(400);
/// The stack size of a main thread, which is what the command line reads its files on.
const BYTES_OF_STACK: usize = 8 << 20;

/// The pool of the last call. It is locked only under the GIL, and so never during a fork.
static IDLE: Mutex<Option<Pool>> = Mutex::new(None);

/// A pool serves one call at a time, so that stopping it stops no other.
struct Pool {
    workers: ThreadPool,
    handles: Vec<JoinHandle<()>>,
    stop: Stop,
    /// The number of threads that was asked for, or 0 for one on each core.
    threads: usize,
    process: u32,
}

impl Pool {
    fn start(threads: usize) -> PyResult<Self> {
        let stop = Stop::default();
        let mut handles = Vec::new();
        let builder = ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|worker| {
            let stop = stop.clone();
            handles.push(thread::Builder::new().stack_size(BYTES_OF_STACK).spawn(move || {
                stop.heed();
                worker.run();
            })?);
            Ok(())
        });
        let refused = |error| PyRuntimeError::new_err(format!("cannot start threads: {error}"));
        let workers = builder.build().map_err(refused)?;
        Ok(Self { workers, handles, stop, threads, process: std::process::id() })
    }

    /// Gives the pool that was idle before, unless its threads stayed behind in a parent process.
    fn swap_idle(_: Python<'_>, pool: Option<Self>) -> Option<Self> {
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        let before = std::mem::replace(&mut *idle, pool)?;
        if before.process == std::process::id() {
            return Some(before);
        }
        std::mem::forget(before);
        None
    }
}

/// Python warns of a fork in a process that has threads, so this is called before one.
#[pyfunction]
pub fn end_idle_threads(py: Python<'_>) {
    if let Some(Pool { workers, handles, .. }) = Pool::swap_idle(py, None) {
        drop(workers);
        handles.into_iter().for_each(|handle| _ = handle.join());
    }
}

/// Runs work that is too short to be interrupted, or that must not be.
pub fn on_this_thread<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| catch_unwind(AssertUnwindSafe(|| alone(work)))).map_err(of_panic)
}

/// Runs work that Ctrl-C can stop. With 0 `threads` there is one for each core.
pub fn on_pool<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let idle = Pool::swap_idle(py, None).filter(|pool| pool.threads == threads);
    let pool = idle.map_or_else(|| Pool::start(threads), Ok)?;
    let (sender, mut receiver) = channel();
    pool.workers.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(work))));
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        if let Ok(done) = wait(TIME_BETWEEN_LOOKS) {
            Pool::swap_idle(py, Some(pool));
            return done.map_err(of_panic);
        }
        if let Err(interrupt) = py.check_signals() {
            pool.stop.raise();
            _ = wait(TIME_TO_STOP);
            return Err(interrupt);
        }
    }
}
