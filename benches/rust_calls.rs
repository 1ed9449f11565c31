//! The Rust side of `benches/python_calls.py`: one job on the boxes that standard input holds.
//!
//! The arguments are the job, numpy's name of the coordinate type, and the boxes in each call. The
//! input is little-endian `f64`. It prints the seconds of a call, and the sum of the answers.

mod common;

use std::io::Read;

use rectsweep::{Coord, Rect, connected_components, max_clique, meeting_pairs, union_area};

use self::common::timed;

fn run<C: Coord>(
    job: &str,
    numbers: Vec<f64>,
    count: usize,
    coordinate: fn(f64) -> C,
    area: fn(C::Measure) -> f64,
) {
    let rect = |corners: &[f64; 4]| {
        let [x0, y0, x1, y1] = corners.map(coordinate);
        Rect::try_new(x0, y0, x1, y1).unwrap()
    };
    let rects: Vec<_> = numbers.as_chunks().0.iter().map(rect).collect();
    let call = |rects: &[Rect<C>]| match job {
        "area" => area(union_area(rects).unwrap().area()),
        "clique" => max_clique(rects).unwrap().depth() as f64,
        "components" => connected_components(rects).unwrap().count() as f64,
        _ => Vec::from_iter(meeting_pairs(rects).unwrap()).len() as f64,
    };
    let all = || rects.chunks(count).map(call).sum::<f64>();
    // As in Python's process, the threads have been started and the allocator has freed large blocks,
    // after which it keeps its pages.
    drop(numbers);
    all();
    all();
    let (answer, seconds) = timed(1, all);
    println!("{} {answer}", seconds / rects.chunks(count).len() as f64);
}

fn main() {
    let args: Vec<_> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let [job, dtype, count] = &args[..] else {
        return println!("benches/python_calls.py runs this");
    };
    let count = count.parse().unwrap();
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).unwrap();
    let numbers: Vec<_> = bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    match &**dtype {
        "int32" => run(job, numbers, count, |it| it as i32, |area| area as f64),
        "int64" => run(job, numbers, count, |it| it as i64, |area| area as f64),
        _ => run(job, numbers, count, |it| it, |area| area),
    }
}
