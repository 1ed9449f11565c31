//! One call on a few rectangles, where all that counts is what a call costs to begin.

mod common;
#[path = "common/contest.rs"]
mod contest;

use std::hint::black_box;

use fastrand::Rng;
use rectsweep::{Coord, Rect, Sweep, Touch};

use self::common::timed;
use self::contest::Contest;

/// Calls take turns among so many inputs, so that the processor cannot learn one by heart.
const INPUTS: usize = 500;
const ROUNDS: usize = 41;
/// Each job, and what it is compared with.
const ROWS: [[&str; 2]; 5] = [
    ["area of floats", "area"],
    ["area, `threads(1)`", "area"],
    ["area, `threads(2)`", "area"],
    ["pairs", "a double loop"],
    ["pair count", "a double loop"],
];

/// Boxes in an image, as a detector gives them.
fn boxes(random: &mut Rng, count: usize) -> Vec<Rect<i32>> {
    let rect = |_| {
        let [x, y] = [(); 2].map(|()| random.i32(0..1000));
        Rect::new(x, y, x + random.i32(20..200), y + random.i32(20..200))
    };
    (0..count).map(rect).collect()
}

fn double_loop(rects: &[Rect<i32>]) -> Vec<[usize; 2]> {
    let mut pairs = Vec::new();
    for (first, a) in rects.iter().enumerate() {
        for (second, b) in rects.iter().enumerate().skip(first + 1) {
            if a.meets(*b, Touch::Overlap) {
                pairs.push([first, second]);
            }
        }
    }
    pairs
}

/// A job that gives the seconds of one call.
fn each<C: Coord, T>(inputs: &[Vec<Rect<C>>], call: impl Fn(&[Rect<C>]) -> T) -> impl Fn() -> f64 {
    move || {
        let all = || inputs.iter().for_each(|rects| _ = black_box(call(black_box(rects))));
        timed(1, all).1 / inputs.len() as f64
    }
}

fn main() {
    println!("| Job | Rectangles | µs | Beside | Its µs | The job's ÷ its |");
    println!("|---|--:|--:|---|--:|--:|");
    for count in [10, 30, 100] {
        let mut random = Rng::with_seed(1);
        let inputs: Vec<_> = (0..INPUTS).map(|_| boxes(&mut random, count)).collect();
        let float = |rect: &Rect<i32>| {
            let [x0, y0, x1, y1] = rect.corners().map(|pixel| f64::from(pixel) / 1200.0);
            Rect::try_new(x0, y0, x1, y1).unwrap()
        };
        let floats: Vec<Vec<_>> =
            inputs.iter().map(|all| all.iter().map(float).collect()).collect();
        let sweep = Sweep::new();
        let pairs = |rects: &[Rect<i32>]| sweep.meeting_pairs(rects).unwrap().collect::<Vec<_>>();
        for rects in &inputs {
            let mut found = pairs(rects);
            found.sort_unstable();
            assert_eq!(found, double_loop(rects));
        }

        let mut contest = Contest::default();
        let area_by = |sweep: Sweep| each(&inputs, move |rects| sweep.union_area(rects));
        contest.enter("area", area_by(sweep));
        contest.enter("area, `threads(1)`", area_by(sweep.threads(1)));
        contest.enter("area, `threads(2)`", area_by(sweep.threads(2)));
        contest.enter("area of floats", each(&floats, |rects| sweep.union_area(rects)));
        contest.enter("pairs", each(&inputs, pairs));
        contest.enter("pair count", each(&inputs, |rects| sweep.pair_count(rects)));
        contest.enter("a double loop", each(&inputs, double_loop));
        let seconds = contest.run(ROUNDS);
        for [job, other] in ROWS {
            let [ours, its] = [job, other].map(|name| 1e6 * seconds[name]);
            println!("| {job} | {count} | {ours:.2} | {other} | {its:.2} | {:.2}× |", ours / its);
        }
    }
}
