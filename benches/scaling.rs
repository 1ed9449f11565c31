//! What ten times the rectangles cost, in time and in peak memory beyond the input.
//!
//! Each run is a process of its own. Within one, the allocator would keep the small input's memory
//! from run to run and give back the large one's, which alone would then pay for fresh pages.

mod common;
#[path = "common/contest.rs"]
mod contest;

use std::cell::Cell;
use std::process::Command;

use fastrand::Rng;
use peak_alloc::PeakAlloc;
use rectsweep::{Rect, Sweep};

use self::common::timed;
use self::contest::Contest;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

const ROUNDS: usize = 7;
/// Followed by a kind of input, a job and a count: does that one run.
const ONE_RUN: &str = "--one-run";

/// Small rectangles, at one density whatever their number.
fn input(kind: &str, count: usize) -> Vec<Rect<i32>> {
    let (mut random, side) = (Rng::with_seed(1), (1500.0 * (count as f64).sqrt()) as i32);
    let rect = |index: usize| {
        let [x, y] = match kind {
            "all the same" => return Rect::new(0, 0, 1000, 1000),
            // Sixteen clusters, far apart, of very different weights.
            "clustered" => {
                let cluster = (index as u32 + 1).trailing_zeros().min(15) as i32;
                let side = (f64::from(side) * 0.5_f64.powf(f64::from(cluster + 1) / 2.0)) as i32;
                [cluster % 4, cluster / 4].map(|place| place * 400_000_000 + random.i32(0..side))
            }
            _ => [(); 2].map(|()| random.i32(0..side)),
        };
        Rect::new(x, y, x + random.i32(100..=2000), y + random.i32(100..=2000))
    };
    let mut rects: Vec<_> = (0..count).map(rect).collect();
    if kind == "sorted" {
        rects.sort_unstable_by_key(|rect| rect.corners());
    }
    rects
}

/// Prints the seconds and the bytes.
fn run_here(kind: &str, job: &str, count: usize) {
    let (rects, sweep) = (input(kind, count), Sweep::new().threads(2));
    let before = MEMORY.current_usage();
    MEMORY.reset_peak_usage();
    let (answer, seconds) = timed(1, || match job {
        "area" => sweep.union_area(&rects).unwrap().area(),
        "clique" => sweep.max_clique(&rects).unwrap().depth() as u128,
        _ => sweep.connected_components(&rects).unwrap().count() as u128,
    });
    assert!(answer > 0);
    print!("{seconds} {}", MEMORY.peak_usage() - before);
}

/// Gives the seconds, and notes the bytes.
fn run_apart(kind: &str, job: &str, count: usize, bytes: &Cell<f64>) -> f64 {
    let program = std::env::current_exe().unwrap();
    let output =
        Command::new(program).args([ONE_RUN, kind, job, &count.to_string()]).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let (seconds, peak) = printed.split_once(' ').expect("a run prints two figures");
    bytes.set(bytes.get().max(peak.parse().unwrap()));
    seconds.parse().unwrap()
}

fn main() {
    if let [flag, kind, job, count] = &std::env::args().skip(1).collect::<Vec<_>>()[..]
        && flag == ONE_RUN
    {
        return run_here(kind, job, count.parse().unwrap());
    }
    println!(
        "| Input | Job | 10⁶ (s) | 10⁶ (MB) | Time at 10⁷ | Memory at 10⁷ |\n|---|---|--:|--:|--:|--:|"
    );
    for kind in ["uniform", "clustered", "sorted", "all the same"] {
        for job in ["area", "clique", "components"] {
            let (memory, much) = (Cell::new(0.0), Cell::new(0.0));
            let mut contest = Contest::default();
            // A short run varies more, so there are more of them.
            (0..3)
                .for_each(|_| contest.enter("small", || run_apart(kind, job, 1_000_000, &memory)));
            contest.enter("large", || run_apart(kind, job, 10_000_000, &much));
            let seconds = contest.run(ROUNDS);
            println!(
                "| {kind} | {job} | {:.3} | {:.0} | {:.1}× | {:.1}× |",
                seconds["small"],
                memory.get() / 1e6,
                seconds["large"] / seconds["small"],
                much.get() / memory.get()
            );
        }
    }
}
