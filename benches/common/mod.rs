//! What the benchmarks share.

use std::time::Instant;

/// The answer, and the least seconds of a few runs.
pub fn timed<T>(runs: usize, mut work: impl FnMut() -> T) -> (T, f64) {
    let run = |_| {
        let start = Instant::now();
        (work(), start.elapsed().as_secs_f64())
    };
    (0..runs).map(run).min_by(|a, b| a.1.total_cmp(&b.1)).expect("at least one run")
}
