//! What ten times the rectangles cost, in time and in peak memory beyond the input.

mod common;

use fastrand::Rng;
use peak_alloc::PeakAlloc;
use rectsweep::{Rect, Sweep};

use self::common::timed;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

const SIZES: [usize; 2] = [1_000_000, 10_000_000];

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

fn main() {
    type Job = fn(Sweep, &[Rect<i32>]) -> u128;
    let jobs: [(&str, Job); 3] = [
        ("area", |sweep, rects| sweep.union_area(rects).unwrap().area()),
        ("clique", |sweep, rects| sweep.max_clique(rects).unwrap().depth() as u128),
        ("components", |sweep, rects| sweep.connected_components(rects).unwrap().count() as u128),
    ];
    println!(
        "| Input | Job | 10⁶ (s) | 10⁶ (MB) | Time at 10⁷ | Memory at 10⁷ |\n|---|---|--:|--:|--:|--:|"
    );
    for kind in ["uniform", "clustered", "sorted", "all the same"] {
        let inputs = SIZES.map(|count| input(kind, count));
        for (name, job) in jobs {
            let [(time, memory), (long, much)] = inputs.each_ref().map(|rects| {
                let before = MEMORY.current_usage();
                MEMORY.reset_peak_usage();
                (
                    timed(5, || job(Sweep::new().threads(2), rects)).1,
                    (MEMORY.peak_usage() - before) as f64 / 1e6,
                )
            });
            println!(
                "| {kind} | {name} | {time:.3} | {memory:.0} | {:.1}× | {:.1}× |",
                long / time,
                much / memory
            );
        }
    }
}
