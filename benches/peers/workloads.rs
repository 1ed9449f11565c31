//! The four seeded workloads.

use fastrand::Rng;
use rectsweep::Rect;

pub struct Workload {
    pub name: &'static str,
    pub rects: Vec<Rect<i32>>,
    /// Whether so many pairs meet that a peer which finds them all would not finish.
    pub is_quadratic: bool,
}

impl Workload {
    /// A second set of the same kind: each rectangle at another x.
    pub fn reshuffled(&self) -> Vec<Rect<i32>> {
        let mut lefts: Vec<_> = self.rects.iter().map(|rect| rect.x().low()).collect();
        Rng::with_seed(6).shuffle(&mut lefts);
        let moved = |(rect, left): (&Rect<i32>, i32)| {
            let [x0, y0, x1, y1] = rect.corners();
            Rect::new(left, y0, left + (x1 - x0), y1)
        };
        self.rects.iter().zip(lefts).map(moved).collect()
    }
}

pub fn all() -> [Workload; 4] {
    let workload = |name, rects, is_quadratic| Workload { name, rects, is_quadratic };
    [
        workload("scatter", scatter(1_000_000), false),
        workload("wires", wires(), false),
        workload("dense", dense(), true),
        workload("mesh", mesh(), true),
    ]
}

/// Small rectangles, as densely as a million in a square of 1.5 million.
pub fn scatter(count: usize) -> Vec<Rect<i32>> {
    let side = (1500.0 * (count as f64).sqrt()) as i32;
    let mut random = Rng::with_seed(1);
    let rect = |_| {
        let (x, y) = (random.i32(0..side), random.i32(0..side));
        Rect::new(x, y, x + random.i32(100..=2000), y + random.i32(100..=2000))
    };
    (0..count).map(rect).collect()
}

/// Wires on tracks with Pareto lengths, and short jogs across the tracks.
fn wires() -> Vec<Rect<i32>> {
    const WIDTH: i32 = 140;
    const PITCH: i32 = 340;
    const TRACKS: i32 = 20_000;
    const SIDE: i32 = TRACKS * PITCH;
    let mut random = Rng::with_seed(2);
    let wire = |_| {
        let (x, y) = (random.i32(0..SIDE), random.i32(0..TRACKS) * PITCH);
        if random.f64() < 0.15 {
            return Rect::new(x, y, x + WIDTH, y + random.i32(1..=4) * PITCH + WIDTH);
        }
        let length = (300.0 / (1.0 - random.f64()).powf(1.25)).min(2e6) as i32;
        Rect::new(x, y, x + length, y + WIDTH)
    };
    (0..1_000_000).map(wire).collect()
}

fn dense() -> Vec<Rect<i32>> {
    let mut random = Rng::with_seed(3);
    let rect = |_| {
        let [x0, y0, x1, y1] = [(); 4].map(|()| random.i32(0..1_000_000_000));
        Rect::new(x0, y0, x1, y1)
    };
    (0..500_000).map(rect).collect()
}

/// Shuffled, so that no sort finds its work done.
fn mesh() -> Vec<Rect<i32>> {
    const BARS: i32 = 500_000;
    let side = 200 * BARS;
    let bars = (0..BARS)
        .map(|bar| 200 * bar)
        .flat_map(|at| [Rect::new(0, at, side, at + 100), Rect::new(at, 0, at + 100, side)]);
    let mut bars: Vec<_> = bars.collect();
    Rng::with_seed(4).shuffle(&mut bars);
    bars
}
