//! The area sweep in floats, for coordinates that no one grid can hold closely enough.
//!
//! It only ever adds lengths that are not negative, so nothing cancels. It runs on one thread in
//! an order that follows from the coordinates, so its rounding is the same for any order of input.

use crate::geometry::Rect;
use crate::geometry::dyadic::Dyadic;
use crate::tree::{Handle, MeasureTree};

pub(super) struct FloatUnion {
    pub area: f64,
    pub perimeter: f64,
}

impl FloatUnion {
    pub(super) fn of(rects: Vec<Rect<f64>>) -> Self {
        // Vertical edges are differences of lengths in the first sweep, so a second finds them.
        let columns = sweep(rects.iter().map(|rect| rect.transposed()).collect());
        let rows = sweep(rects);
        Self { area: rows.area.to_f64(), perimeter: (&rows.edges + &columns.edges).to_f64() }
    }
}

/// These are exact sums, so that neither the number of terms nor their underflow adds an error.
#[derive(Default)]
struct Swept {
    area: Dyadic,
    /// The length of the horizontal edges.
    edges: Dyadic,
}

fn sweep(mut rects: Vec<Rect<f64>>) -> Swept {
    rects.sort_unstable_by_key(|rect| rect.ordinals().corners());
    let sides = rects.iter().enumerate();
    let mut sides: Vec<(f64, usize)> = sides
        .flat_map(|(index, rect)| [(rect.x().low(), index), (rect.x().high(), index)])
        .collect();
    sides.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut status = MeasureTree::new();
    let mut handles: Vec<Option<Handle>> = vec![None; rects.len()];
    let mut swept = Swept::default();
    for (&(x, index), &(next_x, _)) in sides.iter().zip(sides.iter().skip(1)) {
        match handles[index] {
            None => handles[index] = Some(status.insert(rects[index].y())),
            Some(handle) => _ = status.remove(handle).expect("a rectangle closes once"),
        }
        if next_x > x {
            let times_width = |factor: f64| &Dyadic::from(factor) * &Dyadic::from(next_x - x);
            swept.area = &swept.area + &times_width(status.measure());
            swept.edges = &swept.edges + &times_width(2.0 * status.runs() as f64);
        }
    }
    swept
}
