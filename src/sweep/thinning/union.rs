//! Replacing the inside of a pile by the bins that it covers.

use super::counts::Counts;
use super::{Lanes, Thinning};
use crate::geometry::{Coord, Rect};
use crate::sweep::scan::Bits;
use crate::sweep::strips::sites_of;

/// Fewer rectangles that have the same union as a pile.
pub(in crate::sweep) struct SameUnion {
    /// In ordinals: the runs of covered bins, and then the rectangles that reach beyond those.
    pub rects: Vec<Rect<i64>>,
    /// The input indexes of the rectangles that reach beyond the covered bins.
    kept: Bits,
    axes: [Lanes; 2],
    /// For each bin, one more than the position of its run, or 0 if it is not covered.
    runs: Counts<1>,
}

impl SameUnion {
    /// `None` unless the rectangles, which must have area, pile up.
    pub(in crate::sweep) fn of<C: Coord>(input: &[Rect<C>]) -> Option<Self> {
        Self::at_depth(input, 1)
    }

    /// Thins a pile but keeps what it covers `depth` times, by repeating each run that often.
    fn at_depth<C: Coord>(input: &[Rect<C>], depth: u32) -> Option<Self> {
        let is_shallow = |[count]: [i32; 1]| count.unsigned_abs() < depth;
        let thinning = Thinning::over(input, 1, Rect::plane())?;
        let mut rects = Vec::new();
        let mut runs = thinning.no_counts();
        let mut uncovered: Counts<1> = thinning.no_counts();
        for (row, bins) in thinning.count_in_bins(|_| 1, |reach| [reach.covered]).rows().enumerate()
        {
            let mut after = 0;
            for run in bins.chunk_by(|&a, &b| is_shallow(a) == is_shallow(b)) {
                let first = after;
                after += run.len();
                if is_shallow(run[0]) {
                    // Moved up and right, so that a sum is of the bins before a corner.
                    (first..after).for_each(|column| uncovered.set([column + 1, row + 1], [1]));
                } else {
                    // A negative inset turns sites back into a rectangle.
                    let run = sites_of(thinning.sites([[first, after], [row, row + 1]]), -1);
                    rects.extend(std::iter::repeat_n(run, depth as usize));
                    if rects.len() > input.len() {
                        return None;
                    }
                    (first..after).for_each(|column| runs.set([column, row], [rects.len() as i32]));
                }
            }
        }
        let uncovered = uncovered.accumulate();
        let kept = Bits::of(input.len(), |index| {
            let [x, y] = thinning.reach(sites_of(input[index], 1));
            let [left, right] = x.touched;
            let [bottom, top] = y.touched;
            let below = |row| uncovered.at([right, row])[0] - uncovered.at([left, row])[0];
            below(top) > below(bottom)
        });
        rects.extend(kept.iter().map(|index| input[index].ordinals()));
        Some(Self { rects, kept, axes: thinning.axes, runs })
    }

    /// Thins each group separately. Returns rectangles and groups, or `None` if no group piles up.
    pub(in crate::sweep) fn of_each_group<C: Coord>(
        input: &[Rect<C>],
        group_of: &[u8],
        depth: u32,
    ) -> Option<(Vec<Rect<i64>>, Vec<u8>)> {
        let stretches = || {
            let mut rest = input;
            group_of.chunk_by(u8::eq).map(move |same| {
                let own;
                (own, rest) = rest.split_at(same.len());
                (own, same[0])
            })
        };
        let piles = stretches()
            .enumerate()
            .filter_map(|(at, (own, _))| Some((at, Self::at_depth(own, depth)?)));
        let mut piles = piles.collect::<Vec<_>>().into_iter().peekable();
        piles.peek()?;
        let mut rects = Vec::new();
        let mut groups = Vec::new();
        for (at, (own, group)) in stretches().enumerate() {
            match piles.next_if(|pile| pile.0 == at) {
                Some((_, thin)) => rects.extend(thin.rects),
                None => rects.extend(own.iter().map(|rect| rect.ordinals())),
            }
            groups.resize(rects.len(), group);
        }
        Some((rects, groups))
    }

    /// For an index of the input, the position of one of [`rects`](Self::rects) that overlaps it.
    pub(in crate::sweep) fn stand_ins<C: Coord>(
        &self,
        input: &[Rect<C>],
    ) -> impl Fn(usize) -> usize + Sync {
        let rank = self.kept.ranks();
        let runs = self.rects.len() - self.kept.len();
        move |index| match rank(index) {
            Some(rank) => runs + rank as usize,
            None => {
                let corner = input[index].ordinals().corners();
                let bin = [0, 1].map(|axis| self.axes[axis].finder.strip_of(corner[axis]));
                self.runs.at(bin)[0] as usize - 1
            }
        }
    }
}
