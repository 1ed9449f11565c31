//! Floats on an integer grid, so that their areas can be summed exactly.
//!
//! Sums of floats depend on their order, and so would depend on the engine and the strips.
//! Coordinates near zero are finer than the grid, so snapping moves them. The bounds on the
//! resulting error do not depend on order either, so the same input always passes or always fails
//! the accuracy check.

use super::swept::GridSums;
use crate::geometry::coord::Sealed;
use crate::geometry::{Coord, Interval, Rect};
use crate::parallel;
use crate::sweep::scan;
use crate::sweep::strips::radix::Sorter;

/// Leaves room in an `i64` for the coordinates that are moved up to keep them apart.
const GRID_BITS: i32 = 62;
/// Floats at least this many steps from zero lie on the grid, and no moved coordinate reaches them.
const NEVER_MOVED: u64 = 2 << f64::MANTISSA_DIGITS;
/// The promised relative error is 1e-12. The rest is room for rounding.
const TOLERANCE: f64 = 9e-13;

pub(crate) struct FloatGrid {
    /// The snapped rectangles. To save memory, each float's ordinal holds its grid position.
    pub rects: Vec<Rect<f64>>,
    /// A step along x and along y is two to this power.
    pub exponents: [i32; 2],
    near_zero: [Vec<NearZero>; 2],
    moves: [Moves; 2],
}

/// A coordinate that may not lie on the grid.
#[derive(Clone, Copy)]
struct NearZero {
    value: f64,
    position: i64,
    rect: u32,
    is_high: bool,
}

/// How far the coordinates of one axis have moved, in steps.
#[derive(Clone, Copy, Default)]
struct Moves {
    farthest: f64,
    total: f64,
    /// The total if equal coordinates count once.
    distinct_total: f64,
    /// The hull of the new positions of the moved coordinates, if there are any.
    band: Option<Interval<i64>>,
}

/// Bounds on what the moves along one axis have changed, in steps.
#[derive(Default)]
struct Drift {
    area: f64,
    /// The error in the length of the edges that run along the axis.
    edges: f64,
}

impl Drift {
    /// The bounds for a boolean of several unions. A run of the boolean ends only where one of a
    /// union does. The bound on the area rests on the region's own edges, and stays as it is.
    fn of(self, unions: u32) -> Self {
        Self { edges: self.edges * f64::from(unions), ..self }
    }
}

impl FloatGrid {
    pub(crate) fn snap(mut rects: Vec<Rect<f64>>) -> Self {
        let in_parts =
            scan::map_parts(rects.len(), parallel::threads(), |part| largest(&rects[part]));
        let exponents = [0, 1]
            .map(|axis| exponent_for(in_parts.iter().map(|part| part[axis]).fold(0.0, f64::max)));
        let scales = exponents.map(Scale::new);
        let parts = scan::map_parts_of(&mut rects, |first, part| truncate(part, first, scales));
        let mut near_zero = [0, 1]
            .map(|axis| parts.iter().flat_map(|part| &part[axis]).copied().collect::<Vec<_>>());
        let moves = [0, 1].map(|axis| keep_apart(&mut near_zero[axis], exponents[axis]));
        for axis in (0..2).filter(|&axis| moves[axis].band.is_some()) {
            put_in(&mut rects, axis, &near_zero[axis], |end| f64::from_ordinal(end.position));
        }
        Self { rects, exponents, near_zero, moves }
    }

    /// Restores the rectangles as they were before snapping.
    pub(super) fn into_floats(self) -> Vec<Rect<f64>> {
        let float = |rect: &Rect<f64>| {
            let positions = rect.ordinals().corners();
            of_corners(std::array::from_fn(|corner| {
                libm::ldexp(positions[corner] as f64, self.exponents[corner % 2])
            }))
        };
        let mut rects: Vec<_> = self.rects.iter().map(float).collect();
        (0..2).for_each(|axis| put_in(&mut rects, axis, &self.near_zero[axis], |end| end.value));
        rects
    }

    /// Whether no coordinate has moved.
    pub(super) fn is_exact(&self) -> bool {
        self.moves.iter().all(|moves| moves.band.is_none())
    }

    /// Whether sums measured on the grid are guaranteed to be within the tolerance. `unions` is
    /// the number of unions that the region is a boolean of, unless it depends on their depth.
    pub(super) fn is_accurate(&self, sums: GridSums, unions: Option<u32>) -> bool {
        let GridSums { area, edges } = sums;
        let within = |drift: &dyn Fn(usize, u128) -> Drift| {
            self.tolerates([0, 1].map(|axis| drift(axis, edges[1 - axis])), area, edges)
        };
        // The grid preserves the order of coordinates, so an area of zero is exact. The rough
        // bounds nearly always suffice, and need no pass over the rectangles.
        self.is_exact()
            || area == 0
            || within(&|axis, across| self.rough_drift(axis, across))
            || unions
                .is_some_and(|unions| within(&|axis, across| self.drift(axis, across).of(unions)))
    }

    /// Like [`is_accurate`](Self::is_accurate) for the area alone, of any boolean. The edges may be
    /// an upper bound.
    pub(super) fn is_area_accurate(&self, GridSums { area, edges }: GridSums) -> bool {
        let within = |drift: fn(&Self, usize, u128) -> Drift| {
            self.tolerates_area(&[0, 1].map(|axis| drift(self, axis, edges[1 - axis])), area)
        };
        area == 0 || within(Self::rough_drift) || within(Self::drift)
    }

    fn tolerates_area(&self, drifts: &[Drift; 2], area: u128) -> bool {
        // The area is a signed sum of x times y over the corners, which can move along both axes.
        let most_corners = 8.0 * (self.rects.len() as f64).powi(2);
        let both_ways = most_corners * self.moves[0].farthest * self.moves[1].farthest;
        drifts[0].area + drifts[1].area + both_ways <= TOLERANCE * area as f64
    }

    fn tolerates(&self, drifts: [Drift; 2], area: u128, edges: [u128; 2]) -> bool {
        let coarser = self.exponents[0].max(self.exponents[1]);
        let length = |steps: [f64; 2]| {
            (0..2).map(|axis| libm::ldexp(steps[axis], self.exponents[axis] - coarser)).sum::<f64>()
        };
        self.tolerates_area(&drifts, area)
            && length(drifts.map(|drift| drift.edges))
                <= TOLERANCE * length(edges.map(|steps| steps as f64))
    }

    /// A looser [`drift`](Self::drift), which assumes a run per rectangle at every moved
    /// coordinate.
    fn rough_drift(&self, axis: usize, edges_across: u128) -> Drift {
        let Moves { farthest, distinct_total, .. } = self.moves[axis];
        Drift {
            area: farthest * edges_across as f64,
            edges: 2.0 * distinct_total * self.rects.len() as f64,
        }
    }

    /// Bounds the error along an axis. A move changes the area in proportion to the edges across
    /// the axis there, and the length of two edges for each run in the union's cross-section.
    fn drift(&self, axis: usize, edges_across: u128) -> Drift {
        let moves = self.moves[axis];
        let Some(band) = moves.band else { return Drift::default() };
        let in_band = self
            .rects
            .iter()
            .map(|rect| rect.ordinals())
            .filter(|rect| rect.along(axis).intersection(band).is_some());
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
        // Moving one side affects the runs within it; moving all at one position, the whole line.
        let by_side = moves.total * (most_runs(longest) + 1.0);
        let by_place = moves.distinct_total * most_runs(2 << GRID_BITS);
        let area = moves.farthest * sides.min(edges_across) as f64;
        Drift { area, edges: 2.0 * by_side.min(by_place) }
    }
}

/// Rounds non-negative weights to whole grid steps. Also returns the exponent of a step.
pub(crate) fn snap_weights<W: Coord>(weights: &[W]) -> (Vec<u64>, i32) {
    if !W::IS_FLOAT {
        let steps = |weight: &W| weight.ordinal().abs_diff(W::default().ordinal());
        return (weights.iter().map(steps).collect(), 0);
    }
    let floats = weights.iter().map(|weight| weight.nearest_float());
    let exponent = exponent_for(floats.clone().fold(0.0, f64::max));
    let scale = Scale::new(exponent);
    (floats.map(|weight| scale.steps(weight).round() as u64).collect(), exponent)
}

/// The exponent of the grid step needed for magnitudes up to `largest`.
fn exponent_for(largest: f64) -> i32 {
    libm::frexp(largest).1 - GRID_BITS
}

/// Two factors that turn a length into steps, since one could be too large for a float.
#[derive(Clone, Copy)]
struct Scale([f64; 2]);

impl Scale {
    fn new(exponent: i32) -> Self {
        Self([exponent / 2, exponent - exponent / 2].map(|half| libm::ldexp(1.0, -half)))
    }

    #[inline]
    fn steps(self, value: f64) -> f64 {
        value * self.0[0] * self.0[1]
    }
}

#[inline]
fn of_corners<C: Coord>([x0, y0, x1, y1]: [C; 4]) -> Rect<C> {
    Rect::from_intervals(Interval::ordered(x0, x1), Interval::ordered(y0, y1))
}

/// The greatest magnitude along each axis.
fn largest(rects: &[Rect<f64>]) -> [f64; 2] {
    // No coordinate is NaN, and `f64::max` would pay for that case.
    let greater = |a: f64, b: f64| if a > b { a } else { b };
    rects.iter().fold([0.0; 2], |[x, y], &rect| {
        let [x0, y0, x1, y1] = rect.corners();
        [greater(x, greater(-x0, x1)), greater(y, greater(-y0, y1))]
    })
}

/// Snaps rectangles to the grid; `first` is the input index of `rects[0]`. Returns, for each axis,
/// the coordinates that may not be exact.
fn truncate(rects: &mut [Rect<f64>], first: usize, scales: [Scale; 2]) -> [Vec<NearZero>; 2] {
    let mut near_zero = [Vec::new(), Vec::new()];
    for (rect, index) in rects.iter_mut().zip(first as u32..) {
        let values = rect.corners();
        let mut positions = [0; 4];
        for corner in 0..4 {
            let value = values[corner];
            let steps = scales[corner % 2].steps(value);
            positions[corner] = steps as i64;
            if positions[corner].unsigned_abs() < NEVER_MOVED {
                std::hint::cold_path();
                let position = steps.round() as i64;
                near_zero[corner % 2].push(NearZero {
                    value,
                    position,
                    rect: index,
                    is_high: corner > 1,
                });
            }
        }
        *rect = Rect::from_ordinals(of_corners(positions));
    }
    near_zero
}

/// Replaces coordinates along an axis. `ends` must be in the order of their rectangles.
fn put_in(rects: &mut [Rect<f64>], axis: usize, ends: &[NearZero], new: impl Fn(&NearZero) -> f64) {
    for same in ends.chunk_by(|a, b| a.rect == b.rect) {
        let rect = &mut rects[same[0].rect as usize];
        let mut corners = rect.corners();
        same.iter().for_each(|end| corners[axis + 2 * usize::from(end.is_high)] = new(end));
        *rect = of_corners(corners);
    }
}

/// Moves positions up until distinct values are distinct on the grid too, because a gap that
/// closed would change the perimeter by the gap's whole length.
fn keep_apart(ends: &mut [NearZero], exponent: i32) -> Moves {
    let mut moves = Moves::default();
    if ends.iter().all(|end| libm::ldexp(end.position as f64, exponent) == end.value) {
        return moves;
    }
    let ordinals: Vec<i64> = ends.iter().map(|end| end.value.ordinal()).collect();
    let mut last_ordinal = i64::MIN;
    let mut position = i64::MIN;
    for (ordinal, index) in Sorter::default().sort(&ordinals) {
        let end = &mut ends[index as usize];
        let is_distinct = std::mem::replace(&mut last_ordinal, ordinal) != ordinal;
        let nearest = end.position;
        position = nearest.max(position + i64::from(is_distinct));
        end.position = position;
        let rounding = nearest as f64 - libm::ldexp(end.value, -exponent);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::Sweep;
    use crate::sweep::area::engines::AreaInput;
    use crate::sweep::strips::bins::Bins;

    #[test]
    fn ordinary_floats_need_no_second_sweep() {
        let mut random = fastrand::Rng::with_seed(22);
        let sides = [1e-5, 3.0, 500.0];
        for (shift, longest) in sides.into_iter().flat_map(|side| [(0.0, side), (0.5, side)]) {
            let rect = |_| {
                let [x, y] = [(); 2].map(|()| (random.f64() - shift) * 1000.0);
                Rect::try_new(x, y, x + random.f64() * longest, y + random.f64() * longest).unwrap()
            };
            let rects: Vec<_> = (0..100_000).map(rect).collect();
            let grid = FloatGrid::snap(rects.clone());
            assert!(grid.moves[0].band.is_some());
            let input = AreaInput {
                rects: &grid.rects,
                boolean: None,
                window: Rect::plane(),
                bins: Bins::NONE,
            };
            let sums = Sweep::new().measure(&input).unwrap().sums;
            assert!(grid.is_accurate(sums, Some(1)), "shift {shift}, sides up to {longest}");
            assert!(grid.into_floats() == rects);
        }
    }
}
