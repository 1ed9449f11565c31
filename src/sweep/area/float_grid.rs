//! Floats on an integer grid, so that their areas can be summed exactly.
//!
//! Sums of floats depend on their order, and so would depend on the engine and the strips.
//! Coordinates near zero are finer than the grid, and move. The harm that this can do is bounded
//! by figures that depend on no order either, so the same input is always judged the same.

use crate::geometry::{Coord, Interval, Rect};
use crate::sweep::strips::radix::Sorter;

/// Leaves room in an `i64` for the coordinates that are moved up to keep them apart.
const GRID_BITS: i32 = 62;
/// Floats of this many steps lie on the grid, and out of reach of those that are moved up.
const NEVER_MOVED: u64 = 2 << f64::MANTISSA_DIGITS;
/// The promised relative error is 1e-12. The rest is room for rounding.
const TOLERANCE: f64 = 9e-13;

pub(crate) struct FloatGrid {
    pub rects: Vec<Rect<i64>>,
    /// A step along x and along y is two to this power.
    pub exponents: [i32; 2],
    moves: [Moves; 2],
}

/// How far the coordinates of one axis have moved, in steps.
#[derive(Clone, Copy, Default)]
struct Moves {
    farthest: f64,
    total: f64,
    /// The total if equal coordinates count once.
    distinct_total: f64,
    /// The hull of their new positions, if any has moved.
    band: Option<Interval<i64>>,
}

/// Bounds on what the moves along one axis have changed, in steps.
#[derive(Default)]
struct Drift {
    area: f64,
    /// The length of the edges that run along the axis.
    edges: f64,
}

impl FloatGrid {
    /// `None` unless there are float rectangles.
    pub(crate) fn snap<C: Coord>(rects: &[Rect<C>]) -> Option<Self> {
        rects.first()?.x().low().as_float()?;
        let axis = |extent: fn(Rect<C>) -> Interval<C>| {
            let ends = rects.iter().flat_map(|&rect| [extent(rect).low(), extent(rect).high()]);
            let values: Vec<_> = ends.filter_map(C::as_float).collect();
            let (mut positions, exponent) = nearest_on_grid(&values);
            let moves = keep_apart(&values, &mut positions, exponent);
            (positions, exponent, moves)
        };
        let (xs, x_exponent, x_moves) = axis(Rect::x);
        let (ys, y_exponent, y_moves) = axis(Rect::y);
        let corners = xs.chunks(2).zip(ys.chunks(2));
        let rects = corners.map(|(x, y)| Rect::new(x[0], y[0], x[1], y[1])).collect();
        Some(Self { rects, exponents: [x_exponent, y_exponent], moves: [x_moves, y_moves] })
    }

    /// Whether the area and the horizontal and vertical edges, as measured on the grid, are sure
    /// to be within the tolerance of the true ones.
    pub(crate) fn is_accurate(&self, area: u128, edges: [u128; 2]) -> bool {
        let drifts = [0, 1].map(|axis| self.drift(axis, edges[1 - axis]));
        // The area is a signed sum of x times y over the union's corners, which can move both ways.
        let most_corners = 8.0 * (self.rects.len() as f64).powi(2);
        let both_ways = most_corners * self.moves[0].farthest * self.moves[1].farthest;
        let coarser = self.exponents[0].max(self.exponents[1]);
        let length = |steps: [f64; 2]| {
            (0..2).map(|axis| libm::ldexp(steps[axis], self.exponents[axis] - coarser)).sum::<f64>()
        };
        drifts[0].area + drifts[1].area + both_ways <= TOLERANCE * area as f64
            && length(drifts.map(|drift| drift.edges))
                <= TOLERANCE * length(edges.map(|steps| steps as f64))
    }

    /// A move changes the area by the edges that lie across the axis there. It changes the length
    /// of two edges for each run in the union's cross-section.
    fn drift(&self, axis: usize, edges_across: u128) -> Drift {
        let moves = self.moves[axis];
        let Some(band) = moves.band else { return Drift::default() };
        let in_band =
            self.rects.iter().filter(|rect| rect.along(axis).intersection(band).is_some());
        let mut sides = 0;
        let mut longest = 0;
        let mut count_by_log = [0_u64; u64::BITS as usize];
        for side in in_band.map(|rect| rect.along(1 - axis).length()) {
            sides += 2 * u128::from(side);
            longest = side.max(longest);
            count_by_log[side.ilog2() as usize] += 1;
        }
        // Each run holds a side, so a stretch has no more runs than short sides fit into it.
        let most_runs = |mut room: u64| {
            let fitting = count_by_log.iter().enumerate().map(|(log, &count)| {
                let fitting = count.min(room >> log);
                room -= fitting << log;
                fitting
            });
            fitting.sum::<u64>() as f64
        };
        // One side begins or ends the runs within it, and all at one place those of the whole line.
        let by_side = moves.total * (most_runs(longest) + 1.0);
        let by_place = moves.distinct_total * most_runs(2 << GRID_BITS);
        let area = moves.farthest * sides.min(edges_across) as f64;
        Drift { area, edges: 2.0 * by_side.min(by_place) }
    }
}

/// Weights that are not negative as whole steps, and the exponent of a step.
pub(crate) fn snap_weights<W: Coord>(weights: &[W]) -> (Vec<u64>, i32) {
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

/// Moves positions up until distinct values are distinct on the grid too, because a gap that
/// closed would change the perimeter by the gap's whole length.
fn keep_apart(values: &[f64], positions: &mut [i64], exponent: i32) -> Moves {
    let mut moves = Moves::default();
    let near_zero: Vec<usize> =
        (0..values.len()).filter(|&end| positions[end].unsigned_abs() < NEVER_MOVED).collect();
    if near_zero.iter().all(|&end| libm::ldexp(positions[end] as f64, exponent) == values[end]) {
        return moves;
    }
    let ordinals: Vec<i64> = near_zero.iter().map(|&end| ordinal(values[end])).collect();
    let mut last_ordinal = i64::MIN;
    let mut position = i64::MIN;
    for (ordinal, index) in Sorter::default().sort(&ordinals, 0..ordinals.len() as u32) {
        let end = near_zero[index as usize];
        let is_distinct = std::mem::replace(&mut last_ordinal, ordinal) != ordinal;
        let nearest = positions[end];
        position = nearest.max(position + i64::from(is_distinct));
        positions[end] = position;
        let rounding = nearest as f64 - libm::ldexp(values[end], -exponent);
        let distance = ((position - nearest) as f64 + rounding).abs();
        if distance > 0.0 {
            moves.farthest = moves.farthest.max(distance);
            moves.total += distance;
            moves.distinct_total += if is_distinct { distance } else { 0.0 };
            moves.band = Some(Interval::new(moves.band.map_or(position, Interval::low), position));
        }
    }
    moves
}

fn ordinal<C: Coord>(value: C) -> i64 {
    value.ordinal()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::Sweep;
    use crate::sweep::area::Job;
    use crate::sweep::strips::bins::Bins;

    #[test]
    fn ordinary_floats_need_no_second_sweep() {
        let mut random = fastrand::Rng::with_seed(22);
        let sizes = [1e-5, 3.0, 500.0];
        for (shift, longest) in sizes.into_iter().flat_map(|size| [(0.0, size), (0.5, size)]) {
            let rect = |_| {
                let [x, y] = [(); 2].map(|()| (random.f64() - shift) * 1000.0);
                Rect::try_new(x, y, x + random.f64() * longest, y + random.f64() * longest).unwrap()
            };
            let rects: Vec<_> = (0..100_000).map(rect).collect();
            let grid = FloatGrid::snap(&rects).unwrap();
            assert!(grid.moves[0].band.is_some());
            let job =
                Job { rects: &grid.rects, boolean: None, window: Rect::plane(), bins: Bins::NONE };
            let size = Sweep::new().measure(&job).unwrap().size;
            assert!(
                grid.is_accurate(size.area, size.edges),
                "shift {shift}, sides up to {longest}"
            );
        }
    }
}
