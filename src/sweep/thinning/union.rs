//! Replacing the inside of a pile by the cells that it covers.

use super::counts::Counts;
use super::{Axis, Coarse};
use crate::geometry::{Coord, Rect};
use crate::sweep::scan::Bits;
use crate::sweep::strips::sites_of;

/// Fewer rectangles that have the same union as a pile.
pub(in crate::sweep) struct SameUnion {
    /// In ordinals: the runs of covered cells, and then the rectangles that reach beyond those.
    pub rects: Vec<Rect<i64>>,
    /// Where the latter are in the input.
    kept: Bits,
    axes: [Axis; 2],
    /// For each cell, one more than the position of its run, or 0 if it is not covered.
    runs: Counts<1>,
}

impl SameUnion {
    /// `None` unless the rectangles, which must have area, pile up.
    pub(in crate::sweep) fn of<C: Coord>(input: &[Rect<C>]) -> Option<Self> {
        let coarse = Coarse::over(input, 1, Rect::plane())?;
        let (mut rects, mut runs, mut uncovered) =
            (Vec::new(), coarse.no_counts(), coarse.no_counts());
        for (row, cells) in coarse.census(|reach| [reach.covered]).rows().enumerate() {
            let mut after = 0;
            for run in cells.chunk_by(|&a, &b| (a == [0]) == (b == [0])) {
                let first = after;
                after += run.len();
                if run[0] == [0] {
                    // Moved up and right, so that a sum is of the cells before a corner.
                    (first..after).for_each(|column| uncovered.set([column + 1, row + 1], [1]));
                } else {
                    // A negative inset turns sites back into a rectangle.
                    rects.push(sites_of(coarse.sites([[first, after], [row, row + 1]]), -1));
                    (first..after).for_each(|column| runs.set([column, row], [rects.len() as i32]));
                }
            }
        }
        let uncovered = uncovered.accumulate();
        let kept = Bits::of(input.len(), |index| {
            let [x, y] = coarse.reach(sites_of(input[index], 1));
            let ([left, right], [bottom, top]) = (x.touched, y.touched);
            let below = |row| uncovered.at([right, row])[0] - uncovered.at([left, row])[0];
            below(top) > below(bottom)
        });
        rects.extend(kept.iter().map(|index| input[index].ordinals()));
        Some(Self { rects, kept, axes: coarse.axes, runs })
    }

    /// For an index of the input, the position of one of [`rects`](Self::rects) that overlaps it.
    pub(in crate::sweep) fn stand_ins<C: Coord>(
        &self,
        input: &[Rect<C>],
    ) -> impl Fn(usize) -> usize + Sync {
        let (rank, runs) = (self.kept.ranks(), self.rects.len() - self.kept.len());
        move |index| match rank(index) {
            Some(rank) => runs + rank as usize,
            None => {
                let corner = input[index].ordinals().corners();
                let cell = [0, 1].map(|axis| self.axes[axis].finder.strip_of(corner[axis]));
                self.runs.at(cell)[0] as usize - 1
            }
        }
    }
}
