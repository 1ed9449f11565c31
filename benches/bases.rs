//! Insert, delete, move and stab on every base, as in Barth and Wagner, *Zipping Segment Trees*.
//!
//! Both ends of a segment are uniform. Each operation is done 5% as often as the tree has
//! segments, and at most 100,000 times. Arguments choose the sizes of the trees.

use std::hint::black_box;
use std::time::Instant;

use fastrand::Rng;
use rectsweep::Interval;
use rectsweep::tree::{
    Base, DynamicSegmentTree, Handle, HashedZip, RedBlack, WeightBalanced, WeightedSegmentTree, Zip,
};

const SIZES: [usize; 4] = [10_000, 100_000, 1_000_000, 4_000_000];
const OPERATIONS: [&str; 4] = ["insert", "delete", "move", "stab"];
const RANGE: i64 = 1 << 40;

trait Subject: Default {
    /// The longest segment in a tree of this size.
    fn longest(size: usize) -> i64;
    fn add(&mut self, interval: Interval<i64>) -> Handle;
    fn delete(&mut self, handle: Handle);
    fn shift(&mut self, handle: Handle, interval: Interval<i64>) -> Handle;
    fn stab(&self, point: i64) -> i64;
}

/// The paper's subject: sums at points, with no aggregate.
impl<B: Base> Subject for WeightedSegmentTree<i64, i64, B, ()> {
    fn longest(_size: usize) -> i64 {
        RANGE
    }

    fn add(&mut self, interval: Interval<i64>) -> Handle {
        self.insert(interval, 3)
    }

    fn delete(&mut self, handle: Handle) {
        self.remove(handle).unwrap();
    }

    fn shift(&mut self, handle: Handle, interval: Interval<i64>) -> Handle {
        self.move_to(handle, interval).unwrap();
        handle
    }

    fn stab(&self, point: i64) -> i64 {
        self.weight_at(point)
    }
}

impl<B: Base> Subject for DynamicSegmentTree<i64, (), B> {
    /// A stab then finds about ten. With the paper's segments it would list a third of the tree.
    fn longest(size: usize) -> i64 {
        32 * RANGE / size as i64
    }

    fn add(&mut self, interval: Interval<i64>) -> Handle {
        self.insert(interval, ())
    }

    fn delete(&mut self, handle: Handle) {
        self.remove(handle).unwrap();
    }

    fn shift(&mut self, handle: Handle, interval: Interval<i64>) -> Handle {
        self.delete(handle);
        self.add(interval)
    }

    fn stab(&self, point: i64) -> i64 {
        Self::stab(self, point).count() as i64
    }
}

/// The median nanoseconds for each operation, and the sum of the stabs.
fn measure<T: Subject>(size: usize) -> ([f64; 4], i64) {
    let mut random = Rng::with_seed(size as u64);
    let mut interval = || {
        let (from, longest) = (random.i64(0..RANGE), T::longest(size));
        Interval::new(from, from / longest * longest + random.i64(0..longest))
    };
    let mut tree = T::default();
    let mut handles: Vec<Handle> = (0..size).map(|_| tree.add(interval())).collect();
    let (batch, mut stabbed, mut picks) = ((size / 20).min(100_000), 0, Rng::with_seed(1));
    let mut times: [Vec<f64>; 4] = Default::default();
    for _ in 0..(100_000 / batch).max(3) {
        for (operation, times) in times.iter_mut().enumerate() {
            let start = Instant::now();
            for _ in 0..batch {
                let pick = picks.usize(..handles.len());
                match OPERATIONS[operation] {
                    "insert" => handles.push(tree.add(interval())),
                    "delete" => tree.delete(handles.swap_remove(pick)),
                    "move" => handles[pick] = tree.shift(handles[pick], interval()),
                    _ => stabbed += black_box(tree.stab(picks.i64(0..RANGE))),
                }
            }
            times.push(start.elapsed().as_secs_f64() * 1e9 / batch as f64);
        }
    }
    let median = |mut times: Vec<f64>| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    };
    (times.map(median), stabbed)
}

type Run = fn(usize) -> ([f64; 4], i64);

fn compare(title: &str, [red_black, others @ ..]: [Run; 4]) {
    println!(
        "\n{title}\n\n| Segments | Operation | Red-black | Weight-balanced | Zip | Hashed zip |\n|--:|---|--:|--:|--:|--:|"
    );
    let chosen: Vec<usize> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    for &size in if chosen.is_empty() { &SIZES[..] } else { &chosen } {
        let ((reference, stabbed), others) = (red_black(size), others.map(|run| run(size)));
        assert!(others.iter().all(|other| other.1 == stabbed), "the bases disagree");
        for (operation, name) in OPERATIONS.into_iter().enumerate() {
            let ratios =
                others.map(|other| format!("{:.2}×", other.0[operation] / reference[operation]));
            println!(
                "| {size} | {name} | {:.0} ns | {} |",
                reference[operation],
                ratios.join(" | ")
            );
        }
    }
}

fn main() {
    type Weighted<B> = WeightedSegmentTree<i64, i64, B, ()>;
    type Reporting<B> = DynamicSegmentTree<i64, (), B>;
    compare(
        "Weighted tree",
        [
            measure::<Weighted<RedBlack>>,
            measure::<Weighted<WeightBalanced>>,
            measure::<Weighted<Zip>>,
            measure::<Weighted<HashedZip>>,
        ],
    );
    compare(
        "Reporting tree",
        [
            measure::<Reporting<RedBlack>>,
            measure::<Reporting<WeightBalanced>>,
            measure::<Reporting<Zip>>,
            measure::<Reporting<HashedZip>>,
        ],
    );
}
