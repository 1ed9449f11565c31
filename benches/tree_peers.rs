//! The dynamic trees beside `BTreeMap` and the iset crate, with a million random segments.

mod common;

use std::collections::BTreeMap;

use fastrand::Rng;
use peak_alloc::PeakAlloc;
use rectsweep::Interval;
use rectsweep::tree::{Base, IntervalTree, RedBlack, WeightBalanced, WeightedSegmentTree, Zip};

use self::common::timed;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

const COUNT: usize = 1_000_000;
const BATCH: usize = 100_000;
const ROUNDS: usize = 5;
const RANGE: i64 = 1 << 50;

fn interval(random: &mut Rng) -> Interval<i64> {
    Interval::new(random.i64(0..RANGE), random.i64(0..RANGE))
}

/// Nanoseconds for one step.
fn each(mut step: impl FnMut(&mut Rng)) -> f64 {
    let mut random = Rng::with_seed(2);
    timed(ROUNDS, || (0..BATCH).for_each(|_| step(&mut random))).1 * 1e9 / BATCH as f64
}

/// Two removals and two insertions among the two million endpoints.
fn move_in_map() -> f64 {
    let mut random = Rng::with_seed(1);
    let mut held: Vec<_> = (0..COUNT).map(|_| interval(&mut random)).collect();
    let mut map = BTreeMap::new();
    map.extend(held.iter().flat_map(|interval| [(interval.low(), 1_i64), (interval.high(), -1)]));
    each(|random| {
        let (new, place) = (interval(random), random.usize(..COUNT));
        let old = std::mem::replace(&mut held[place], new);
        map.remove(&old.low());
        map.remove(&old.high());
        map.extend([(new.low(), 1), (new.high(), -1)]);
    })
}

fn move_in_tree<B: Base>(name: &str, in_map: f64) {
    let (mut random, mut handles) = (Rng::with_seed(1), Vec::with_capacity(COUNT));
    let before = MEMORY.current_usage();
    let mut tree = WeightedSegmentTree::<i64, i64, B, ()>::default();
    handles.extend((0..COUNT).map(|_| tree.insert(interval(&mut random), 1)));
    let bytes = (MEMORY.current_usage() - before) as f64 / COUNT as f64;
    let time =
        each(|random| _ = tree.move_to(handles[random.usize(..COUNT)], interval(random)).unwrap());
    println!("| {name} | {time:.0} | {:.2}× | {bytes:.0} |", time / in_map);
}

fn interval_trees() {
    // A query finds about ten.
    let short = |random: &mut Rng| {
        let low = random.i64(0..RANGE);
        Interval::new(low, low + random.i64(1..10 * RANGE / COUNT as i64))
    };
    let mut random = Rng::with_seed(3);
    let [held, queries] = [COUNT, ROUNDS * BATCH]
        .map(|count| (0..count).map(|_| short(&mut random)).collect::<Vec<_>>());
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

    println!("\n| Operation | `IntervalTree` (ns) | iset (ns) | iset ÷ ours |\n|---|--:|--:|--:|");
    for (name, ours, theirs, count) in [
        ("insert", insert, their_insert, COUNT),
        ("query", query, their_query, queries.len()),
        ("remove", remove, their_remove, COUNT),
    ] {
        println!(
            "| {name} | {:.0} | {:.0} | {:.2}× |",
            ours * 1e9 / count as f64,
            theirs * 1e9 / count as f64,
            theirs / ours
        );
    }
}

fn main() {
    let in_map = move_in_map();
    println!(
        "| Structure | Move (ns) | ÷ `BTreeMap` | Bytes a segment |\n|---|--:|--:|--:|\n| `BTreeMap` | {in_map:.0} | | |"
    );
    move_in_tree::<RedBlack>("red-black", in_map);
    move_in_tree::<WeightBalanced>("weight-balanced", in_map);
    move_in_tree::<Zip>("zip", in_map);
    interval_trees();
}
