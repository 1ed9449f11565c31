//! The interval tree beside the iset crate, with a million random intervals.

mod common;

use fastrand::Rng;
use rectsweep::Interval;
use rectsweep::tree::IntervalTree;

use self::common::timed;

const COUNT: usize = 1_000_000;
const QUERIES: usize = 500_000;
const RANGE: i64 = 1 << 50;

fn main() {
    // A query finds about ten.
    let short = |random: &mut Rng| {
        let low = random.i64(0..RANGE);
        Interval::new(low, low + random.i64(1..10 * RANGE / COUNT as i64))
    };
    let mut random = Rng::with_seed(3);
    let [held, queries] =
        [COUNT, QUERIES].map(|count| (0..count).map(|_| short(&mut random)).collect::<Vec<_>>());
    let mut order: Vec<usize> = (0..COUNT).collect();
    random.shuffle(&mut order);
    // iset's intervals leave out their high end.
    let range = |interval: Interval<i64>| interval.low()..interval.high() + 1;

    let (mut ours, mut theirs) = (IntervalTree::new(), iset::IntervalMap::new());
    let (handles, insert) = timed(1, || {
        held.iter()
            .zip(0_u32..)
            .map(|(&interval, value)| ours.insert(interval, value))
            .collect::<Vec<_>>()
    });
    let ((), their_insert) = timed(1, || {
        held.iter()
            .zip(0_u32..)
            .for_each(|(&interval, value)| theirs.force_insert(range(interval), value))
    });
    let (found, query) = timed(2, || {
        queries
            .iter()
            .flat_map(|&query| ours.meeting(query))
            .map(|found| u64::from(*found.2))
            .sum::<u64>()
    });
    let (their_found, their_query) = timed(2, || {
        queries
            .iter()
            .flat_map(|&query| theirs.values(range(query)))
            .map(|&value| u64::from(value))
            .sum::<u64>()
    });
    let (removed, remove) =
        timed(1, || order.iter().filter(|&&index| ours.remove(handles[index]).is_ok()).count());
    let (their_removed, their_remove) =
        timed(1, || order.iter().filter_map(|&index| theirs.remove(range(held[index]))).count());
    assert_eq!((found, removed), (their_found, their_removed));

    let mut sorted = held.clone();
    sorted.sort_by_key(|interval| (interval.low(), interval.high()));
    let (built, build) =
        timed(9, || IntervalTree::from_iter(sorted.iter().copied().zip(0_u32..)).len());
    let (their_built, their_build) = timed(9, || {
        iset::IntervalMap::<_, _>::from_sorted(sorted.iter().copied().map(range).zip(0_u32..)).len()
    });
    assert_eq!(built, their_built);

    println!("| Operation | `IntervalTree` (ns) | iset (ns) | iset ÷ ours |\n|---|--:|--:|--:|");
    for (name, ours, theirs, count) in [
        ("insert", insert, their_insert, COUNT),
        ("query", query, their_query, queries.len()),
        ("remove", remove, their_remove, COUNT),
        ("build from sorted intervals", build, their_build, COUNT),
    ] {
        println!(
            "| {name} | {:.0} | {:.0} | {:.2}× |",
            ours * 1e9 / count as f64,
            theirs * 1e9 / count as f64,
            theirs / ours
        );
    }
}
