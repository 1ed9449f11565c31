//! Work on rayon's current pool, or on the calling thread alone.
//!
//! rayon has no way to stay on the calling thread, and waking its pool takes longer than a small
//! sweep does. So the sweeps and the questions about layouts share out their work through here.

use std::cell::Cell;

use rayon::prelude::*;

thread_local! {
    static IS_ALONE: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, and all that it shares out, on the calling thread.
pub(crate) fn alone<T>(work: impl FnOnce() -> T) -> T {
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

pub(crate) fn threads() -> usize {
    if IS_ALONE.get() { 1 } else { rayon::current_num_threads() }
}

/// The results are in the order of the items.
pub(crate) fn map<X: Send, T: Send>(
    items: impl IntoIterator<Item = X> + IntoParallelIterator<Item = X>,
    work: impl Fn(X) -> T + Sync + Send,
) -> Vec<T> {
    map_with(items, |(), item| work(item))
}

/// As [`map`], and `work` gets a state that it may have used for an earlier item.
pub(crate) fn map_with<S: Default, X: Send, T: Send>(
    items: impl IntoIterator<Item = X> + IntoParallelIterator<Item = X>,
    work: impl Fn(&mut S, X) -> T + Sync + Send,
) -> Vec<T> {
    if IS_ALONE.get() {
        let mut state = S::default();
        items.into_iter().map(|item| work(&mut state, item)).collect()
    } else {
        items.into_par_iter().map_init(S::default, work).collect()
    }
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
}
