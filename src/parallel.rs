//! Work on rayon's current pool, or on the calling thread alone.
//!
//! rayon has no way to stay on the calling thread, and waking its pool takes longer than a small
//! sweep does. So the sweeps and the questions about layouts share out their work through here.
//!
//! The Python package shares this module. It is not a part of the API.

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

thread_local! {
    static IS_ALONE: Cell<bool> = const { Cell::new(false) };
    static STOP: OnceCell<Stop> = const { OnceCell::new() };
}

/// Spares a [`checkpoint`] the look at its thread, in a process that has never stopped any work.
static HAS_ANY_STOPPED: AtomicBool = AtomicBool::new(false);

/// A signal to give up. The threads that heed it unwind at their next checkpoint, with no message.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Binds the calling thread to it for good.
    pub fn heed(&self) {
        STOP.with(|stop| _ = stop.set(self.clone()));
    }

    /// There is no way back.
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
        HAS_ANY_STOPPED.store(true, Relaxed);
    }
}

/// Unwinds if the calling thread's [`Stop`] is raised. Loops that can take seconds call it.
#[inline]
pub(crate) fn checkpoint() {
    #[cold]
    fn look() {
        if STOP.with(|stop| stop.get().is_some_and(|stop| stop.0.load(Relaxed))) {
            std::panic::resume_unwind(Box::new(Stop::default()));
        }
    }

    if HAS_ANY_STOPPED.load(Relaxed) {
        look();
    }
}

/// Runs `work`, and all that it shares out, on the calling thread.
pub fn alone<T>(work: impl FnOnce() -> T) -> T {
    /// Restores the thread's state after a panic too.
    struct Restore(bool);

    impl Drop for Restore {
        fn drop(&mut self) {
            IS_ALONE.set(self.0);
        }
    }

    let _restore = Restore(IS_ALONE.replace(true));
    work()
}

/// Runs `work` in a pool of its own.
pub(crate) fn in_new_pool<T: Send>(
    threads: usize,
    work: impl FnOnce() -> T + Send,
) -> Result<T, rayon::ThreadPoolBuildError> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let mut result = None;
    // Behind `dyn`, rayon's machinery is compiled once for all callers.
    let task: Box<dyn FnOnce() + Send + '_> = Box::new(|| result = Some(work()));
    pool.install(task);
    Ok(result.expect("the task has run"))
}

pub(crate) fn threads() -> usize {
    if IS_ALONE.get() { 1 } else { rayon::current_num_threads() }
}

/// The results are in the order of the items.
pub(crate) fn map<X: Send, T: Send>(
    items: impl IntoIterator<Item = X>,
    work: impl Fn(X) -> T + Sync + Send,
) -> Vec<T> {
    map_with(items, |(), item| work(item))
}

/// As [`map`], and `work` gets a state that it may have used for an earlier item.
pub(crate) fn map_with<S: Default, X: Send, T: Send>(
    items: impl IntoIterator<Item = X>,
    work: impl Fn(&mut S, X) -> T + Sync + Send,
) -> Vec<T> {
    let work: &(dyn Fn(&mut S, X) -> T + Sync) = &|state, item| {
        checkpoint();
        work(state, item)
    };
    if IS_ALONE.get() {
        let mut state = S::default();
        return items.into_iter().map(|item| work(&mut state, item)).collect();
    }
    let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
    share_out(slots.len(), &|range| {
        let mut state = S::default();
        for mut slot in slots[range].iter().flat_map(Mutex::lock) {
            slot.1 = slot.0.take().map(|item| work(&mut state, item));
        }
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// Covers `0..count` with ranges, and works on them in the pool. This function is not generic, so
/// that rayon's machinery is compiled once for all callers of [`map`].
fn share_out(count: usize, work: &(dyn Fn(Range<usize>) + Sync)) {
    let halves = |range: Range<usize>| {
        let middle = range.start + range.len().div_ceil(2);
        (range.start..middle, (middle < range.end).then_some(middle..range.end))
    };
    rayon::iter::split(0..count, halves).for_each(work);
}

/// A stable sort, which gains from stretches that are in order already.
pub(crate) fn sort_by_key<X: Send, K: Ord>(items: &mut [X], key: impl Fn(&X) -> K + Sync) {
    if IS_ALONE.get() { items.sort_by_key(key) } else { items.par_sort_by_key(key) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_stays_on_the_calling_thread_only_within_the_call() {
        let in_pool = || map(0..64, |_| rayon::current_thread_index().is_some());
        assert_eq!(
            alone(|| map(0..2, |_| (alone(threads), in_pool()))),
            vec![(1, vec![false; 64]); 2]
        );
        assert!(std::panic::catch_unwind(|| alone(|| panic!("in the work"))).is_err());
        assert_eq!(in_pool(), [true; 64]);
    }

    #[test]
    fn a_stop_ends_the_work_of_its_own_threads_only() {
        let stop = Stop::default();
        let sweep = || alone(|| crate::union_area((0..9000).map(|at| [at, 0, at + 1, 1])));
        let area = |heeds: bool, stop: Stop| {
            let work = move || {
                heeds.then(|| stop.heed());
                sweep().unwrap().area()
            };
            std::thread::spawn(work).join().ok()
        };
        assert_eq!(area(true, stop.clone()), Some(9000));
        stop.raise();
        assert_eq!([area(true, stop.clone()), area(false, stop)], [None, Some(9000)]);
    }
}
