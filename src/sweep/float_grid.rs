//! Floats on an integer grid, so that their areas can be summed exactly.
//!
//! Sums of floats depend on their order, and so would depend on the engine and the strips.

use rayon::prelude::*;

use super::radix::Sorter;
use crate::geometry::{Coord, Interval, Rect};

/// Leaves room in an `i64` for the coordinates that are moved up to keep them apart.
const GRID_BITS: i32 = 62;

pub(super) struct FloatGrid {
    pub rects: Vec<Rect<i64>>,
    /// A step along x and along y is two to this power.
    pub exponents: [i32; 2],
}

impl FloatGrid {
    /// `None` unless there are float rectangles.
    pub(super) fn snap<C: Coord>(rects: &[Rect<C>]) -> Option<Self> {
        rects.first()?.x().low().as_float()?;
        let axis = |extent: fn(Rect<C>) -> Interval<C>| {
            let ends = rects.iter().flat_map(|&rect| [extent(rect).low(), extent(rect).high()]);
            snap_axis(&ends.filter_map(C::as_float).collect::<Vec<_>>())
        };
        let ((xs, x_exponent), (ys, y_exponent)) = rayon::join(|| axis(Rect::x), || axis(Rect::y));
        let corners = xs.par_chunks(2).zip(ys.par_chunks(2));
        let rects = corners.map(|(x, y)| Rect::new(x[0], y[0], x[1], y[1])).collect();
        Some(Self { rects, exponents: [x_exponent, y_exponent] })
    }
}

/// Weights that are not negative as whole steps, and the exponent of a step.
pub(super) fn snap_weights<W: Coord>(weights: &[W]) -> (Vec<u64>, i32) {
    let (steps, exponent) =
        match weights.iter().map(|weight| weight.as_float()).collect::<Option<Vec<_>>>() {
            Some(floats) => nearest_on_grid(&floats),
            None => (weights.iter().map(|weight| weight.ordinal()).collect(), 0),
        };
    (steps.into_iter().map(i64::unsigned_abs).collect(), exponent)
}

fn nearest_on_grid(values: &[f64]) -> (Vec<i64>, i32) {
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let exponent = libm::frexp(largest).1 - GRID_BITS;
    (values.iter().map(|&value| libm::ldexp(value, -exponent).round() as i64).collect(), exponent)
}

/// The grid position of each value, and the exponent of a step. Distinct values stay distinct and
/// in order, because a gap that closed would change the perimeter by the gap's whole length.
fn snap_axis(values: &[f64]) -> (Vec<i64>, i32) {
    let (mut positions, exponent) = nearest_on_grid(values);
    let is_on_grid = |(&value, &at): (&f64, &i64)| libm::ldexp(at as f64, exponent) == value;
    if values.iter().zip(&positions).all(is_on_grid) {
        return (positions, exponent);
    }
    let ordinals: Vec<i64> = values.iter().map(|&value| ordinal(value)).collect();
    let mut previous = (i64::MIN, i64::MIN);
    for (ordinal, index) in Sorter::default().sort(&ordinals, 0..values.len() as u32) {
        let position = &mut positions[index as usize];
        if ordinal != previous.0 {
            previous = (ordinal, (previous.1 + 1).max(*position));
        }
        *position = previous.1;
    }
    (positions, exponent)
}

fn ordinal<C: Coord>(value: C) -> i64 {
    value.ordinal()
}
