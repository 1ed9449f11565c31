//! Arrays of instances, which are never expanded.

use std::ops::Range;
use std::sync::Arc;

use crate::geometry::{Point, Rect};

/// A block of this many copies is tested copy by copy rather than halved.
const MOST_TESTED_SINGLY: u64 = 8;
/// A list of offsets keeps a box for each run of this many, so that a window can skip whole runs.
const POINTS_PER_RUN: usize = 32;

/// The offsets of an instance's copies from the first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Repetition {
    #[default]
    Once,
    /// Copy `column + row × columns` lies at the sum of an offset along each axis.
    Lattice(Box<[Axis; 2]>),
    /// Any offsets. Many instances may share them.
    List(Arc<Offsets>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Offsets {
    points: Box<[Point]>,
    hull: Rect<i64>,
    /// The bounding box of each run of points, or empty if there is one run. Writers sort the
    /// points, so a window misses most runs.
    run_hulls: Box<[Rect<i64>]>,
}

impl Offsets {
    #[inline]
    fn within(&self, wanted: Rect<i64>, report: &mut impl FnMut(u64, Point)) {
        for (run, points) in self.points.chunks(POINTS_PER_RUN).enumerate() {
            if self.run_hulls.get(run).is_none_or(|hull| hull.meets_at_all(wanted)) {
                let inside = ((run * POINTS_PER_RUN) as u64..)
                    .zip(points)
                    .filter(|&(_, &offset)| wanted.contains(offset));
                inside.for_each(|(copy, &offset)| report(copy, offset));
            }
        }
    }
}

/// One direction of a lattice. Copy i lies at i × `span` / `divisor`, rounded to the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Axis {
    count: u64,
    span: Point,
    divisor: u64,
}

impl Axis {
    /// `count` copies, each `pitch` from the last. A pitch of zero gives a single copy.
    pub(crate) fn with_pitch(count: u64, pitch: Point) -> Self {
        Self { count: if pitch == [0, 0] { 1 } else { count }, span: pitch, divisor: 1 }
    }

    pub(crate) const SINGLE: Self = Self { count: 1, span: [0, 0], divisor: 1 };

    /// `count` copies, spaced so that one more would lie at `span`.
    pub(crate) fn with_span(count: u16, span: Point) -> Self {
        match span.map(|length| length % i64::from(count)) {
            [0, 0] => Self::with_pitch(count.into(), span.map(|length| length / i64::from(count))),
            _ => Self { count: count.into(), span, divisor: count.into() },
        }
    }

    pub(crate) fn is_rounded(self) -> bool {
        self.divisor > 1
    }

    /// Saturates, so that an array that leaves the grid fails the check of its bounds.
    #[inline]
    fn offset(self, copy: u64) -> Point {
        self.span.map(|length| {
            let whole = length.saturating_mul(copy.try_into().unwrap_or(i64::MAX));
            let divisor = self.divisor as i64;
            if divisor == 1 {
                whole
            } else {
                whole.saturating_add(whole.signum() * (divisor / 2)) / divisor
            }
        })
    }

    /// The hull of the offsets of some copies.
    fn hull(self, copies: &Range<u64>) -> Rect<i64> {
        let [x0, y0] = self.offset(copies.start);
        let [x1, y1] = self.offset(copies.end - 1);
        Rect::new(x0, y0, x1, y1)
    }
}

impl Repetition {
    pub(crate) fn lattice(columns: Axis, rows: Axis) -> Self {
        if (columns.count, rows.count) == (1, 1) {
            Self::Once
        } else {
            Self::Lattice([columns, rows].into())
        }
    }

    pub(crate) fn grid([columns, rows]: [u64; 2], [x_pitch, y_pitch]: Point) -> Self {
        Self::lattice(Axis::with_pitch(columns, [x_pitch, 0]), Axis::with_pitch(rows, [0, y_pitch]))
    }

    /// Copies at these offsets, whose first must be `[0, 0]`. Consecutive duplicates are dropped.
    pub(crate) fn list(mut points: Vec<Point>) -> Self {
        points.dedup();
        let mut run_hulls: Vec<_> =
            points.chunks(POINTS_PER_RUN).filter_map(Rect::around).collect();
        let hull = run_hulls.iter().fold(Rect::new(0, 0, 0, 0), |hull, &run| hull.hull(run));
        if run_hulls.len() == 1 {
            run_hulls.clear();
        }
        Self::List(Arc::new(Offsets { points: points.into(), hull, run_hulls: run_hulls.into() }))
    }

    /// The repetition on a grid `factor` times finer. Offsets saturate.
    pub(super) fn refined(&self, factor: i64) -> Self {
        let refined = |point: Point| point.map(|value| value.saturating_mul(factor));
        match self {
            Self::Once => Self::Once,
            Self::Lattice(axes) => {
                Self::Lattice(axes.map(|axis| Axis { span: refined(axis.span), ..axis }).into())
            }
            Self::List(list) => Self::list(list.points.iter().copied().map(refined).collect()),
        }
    }

    /// The address of a list of offsets, which identifies a shared list in O(1).
    pub(crate) fn list_address(&self) -> Option<usize> {
        if let Self::List(list) = self { Some(Arc::as_ptr(list).addr()) } else { None }
    }

    /// The number of copies, unless it overflows.
    pub(crate) fn count(&self) -> Option<u64> {
        match self {
            Self::Once => Some(1),
            Self::List(list) => Some(list.points.len() as u64),
            Self::Lattice(axes) => axes[0].count.checked_mul(axes[1].count),
        }
    }

    #[inline]
    pub(crate) fn offset(&self, copy: u64) -> Point {
        match self {
            Self::Once => [0, 0],
            Self::List(list) => list.points[copy as usize],
            Self::Lattice(axes) => {
                lattice_offset(axes, [copy % axes[0].count, copy / axes[0].count])
            }
        }
    }

    /// The count and the pitch along x and along y, if the copies form an axis-parallel grid.
    pub(crate) fn as_grid(&self) -> Option<[(u64, i64); 2]> {
        let mut grid = [(1, 0); 2];
        match self {
            Self::Once => {}
            Self::List(_) => return None,
            Self::Lattice(axes) => {
                for axis in axes.iter().filter(|axis| axis.count > 1) {
                    let along = axis.span.iter().position(|&length| length != 0)?;
                    if axis.is_rounded() || axis.span[1 - along] != 0 || grid[along].0 > 1 {
                        return None;
                    }
                    grid[along] = (axis.count, axis.span[along].abs());
                }
            }
        }
        Some(grid)
    }

    pub(crate) fn hull(&self) -> Rect<i64> {
        match self {
            Self::Once => Rect::new(0, 0, 0, 0),
            Self::List(list) => list.hull,
            Self::Lattice(axes) => lattice_hull(axes, &axes.map(|axis| 0..axis.count)),
        }
    }

    /// A box that holds the offsets of a non-empty range of copies.
    pub(super) fn hull_of(&self, copies: Range<u64>) -> Rect<i64> {
        match self {
            Self::Once => self.hull(),
            Self::List(list) => {
                Rect::around(&list.points[copies.start as usize..copies.end as usize])
                    .unwrap_or(list.hull)
            }
            Self::Lattice(axes) => {
                let columns = axes[0].count;
                let [first, last] = [copies.start, copies.end - 1];
                let rows = first / columns..last / columns + 1;
                let is_one_row = first / columns == last / columns;
                let own = if is_one_row { first % columns..last % columns + 1 } else { 0..columns };
                lattice_hull(axes, &[own, rows])
            }
        }
    }

    /// Reports the number and offset of each copy of a box that shares a point with the window.
    #[inline]
    pub(crate) fn meeting(
        &self,
        first: Rect<i64>,
        window: Rect<i64>,
        report: &mut impl FnMut(u64, Point),
    ) {
        let [x0, y0, x1, y1] = first.corners();
        self.within(window.plus(Rect::new(-x1, -y1, -x0, -y0)), report);
    }

    /// Reports the number and offset of each copy whose offset lies in `wanted`.
    #[inline]
    fn within(&self, wanted: Rect<i64>, report: &mut impl FnMut(u64, Point)) {
        match self {
            Self::Once if wanted.contains([0, 0]) => report(0, [0, 0]),
            Self::Once => {}
            Self::List(list) => list.within(wanted, report),
            Self::Lattice(axes) => {
                lattice_within(axes, axes.map(|axis| 0..axis.count), wanted, report)
            }
        }
    }
}

#[inline]
fn lattice_offset(axes: &[Axis; 2], place: [u64; 2]) -> Point {
    let [along, across] = [0, 1].map(|axis| axes[axis].offset(place[axis]));
    [along[0] + across[0], along[1] + across[1]]
}

fn lattice_hull(axes: &[Axis; 2], block: &[Range<u64>; 2]) -> Rect<i64> {
    axes[0].hull(&block[0]).plus(axes[1].hull(&block[1]))
}

/// Halving blocks finds the copies of a skewed lattice as readily as those of a square one.
fn lattice_within(
    axes: &[Axis; 2],
    block: [Range<u64>; 2],
    wanted: Rect<i64>,
    report: &mut impl FnMut(u64, Point),
) {
    let hull = lattice_hull(axes, &block);
    if !hull.meets_at_all(wanted) {
        return;
    }
    let counts = block.clone().map(|copies| copies.end - copies.start);
    if wanted.encloses(hull) || counts[0] * counts[1] <= MOST_TESTED_SINGLY {
        for row in block[1].clone() {
            for column in block[0].clone() {
                let offset = lattice_offset(axes, [column, row]);
                if wanted.contains(offset) {
                    report(column + row * axes[0].count, offset);
                }
            }
        }
        return;
    }
    // Only a direction in which the block sticks out is worth halving.
    let sticks_out =
        [hull.x().hull(wanted.x()) != wanted.x(), hull.y().hull(wanted.y()) != wanted.y()];
    let spread = |axis: usize| {
        let hull = axes[axis].hull(&block[axis]);
        u64::from(sticks_out[0]) * hull.x().length() + u64::from(sticks_out[1]) * hull.y().length()
    };
    let halved = usize::from(spread(1) > spread(0));
    let Range { start, end } = block[halved];
    for half in [start..start.midpoint(end), start.midpoint(end)..end] {
        let mut part = block.clone();
        part[halved] = half;
        lattice_within(axes, part, wanted, report);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inexact_pitch_rounds_each_position() {
        let row = Repetition::lattice(Axis::with_span(3, [100, -100]), Axis::with_span(5, [0, 0]));
        assert_eq!(row.count(), Some(3));
        assert_eq!([0, 1, 2].map(|copy| row.offset(copy)), [[0, 0], [33, -33], [67, -67]]);
    }

    #[test]
    fn a_window_finds_the_copies_that_a_scan_finds() {
        let mut random = fastrand::Rng::with_seed(5);
        for round in 0..4000 {
            let mut axis =
                || Axis::with_span(random.u16(1..12), [(); 2].map(|()| random.i64(-3..3) * 11));
            let mut repetition = Repetition::lattice(axis(), axis());
            if round % 2 == 1 {
                let count = random.usize(1..5 * POINTS_PER_RUN);
                let step = |at: &Point| Some(at.map(|at| at + random.i64(-3..=3)));
                repetition = Repetition::list(
                    std::iter::successors(Some([0, 0]), step).take(count).collect(),
                );
            }
            let [x0, y0, x1, y1] = [(); 4].map(|()| random.i64(-40..40));
            let window = Rect::new(x0, y0, x1, y1);
            let mut found = Vec::new();
            repetition.within(window, &mut |copy, offset| found.push((copy, offset)));
            found.sort_unstable();
            let all = (0..repetition.count().unwrap()).map(|copy| (copy, repetition.offset(copy)));
            assert!(all.clone().all(|(_, offset)| repetition.hull().contains(offset)));
            assert!(all.filter(|&(_, offset)| window.contains(offset)).eq(found));
        }
    }
}
