//! Random seeds that the author of an input cannot predict.

/// The standard library keys its hasher from the operating system, and differently each time.
#[cfg(not(test))]
pub(super) fn unpredictable() -> u64 {
    use std::hash::{BuildHasher, RandomState};

    RandomState::new().hash_one(())
}

/// Unit tests count steps against fixed bounds, so their seeds differ but repeat from run to run.
#[cfg(test)]
pub(super) fn unpredictable() -> u64 {
    use std::cell::RefCell;

    thread_local! {
        static SEEDS: RefCell<fastrand::Rng> = const { RefCell::new(fastrand::Rng::with_seed(0)) };
    }
    SEEDS.with_borrow_mut(|seeds| seeds.u64(..))
}
