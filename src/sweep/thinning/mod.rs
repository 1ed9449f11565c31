//! Thinning out rectangles that lie in deep piles, before they are swept.
//!
//! Rectangles that are both wide and tall cannot be distributed among strips. But a coarse grid
//! quickly shows how many cover each bin, and how many touch it. A covered bin needs no sweep for
//! area or components. A bin that few rectangles touch cannot hold the deepest spot.
//!
//! Rectangles are closed ranges of sites here, as in the clique sweep.

mod counts;
mod deepest;
mod union;

use self::counts::{BinRange, Counts, Tally};
pub(super) use self::deepest::{Narrowed, Weight};
pub(super) use self::union::SameUnion;
use super::scan;
use super::strips::finder::Finder;
use super::strips::plan::{StripPlan, spread_sample};
use super::strips::sites_of;
use crate::geometry::{Coord, Interval, Rect};
use crate::parallel;

/// The grid has about this many rectangles for each bin.
const RECTS_PER_BIN: usize = 2;
/// This bounds the grid at 65,536 bins, however many rectangles a strip has.
const MOST_BINS_ACROSS: usize = 256;
/// The widest bins decide how much is left, so the cuts must be nearly even.
const SAMPLES_PER_CUT: usize = 16;
/// Inputs smaller than the depth sample are not thinned.
const FEWEST_RECTS: usize = 128;
/// The average depth above which thinning saves time.
const LEAST_DEPTH: f64 = 16.0;
/// The depth only decides whether to try, so a rough estimate will do.
const SAMPLES_OF_DEPTH: usize = 128;

/// The columns or the rows of the grid.
struct Lanes {
    /// The range of sites in each column or row.
    lanes: Vec<Interval<i64>>,
    finder: Finder,
}

impl Lanes {
    fn of(plan: &StripPlan) -> Self {
        let lanes = (0..plan.strip_count()).map(|strip| plan.strip(strip).y());
        Self { lanes: lanes.collect(), finder: plan.finder() }
    }

    #[inline(always)]
    fn reach(&self, sites: Interval<i64>) -> Reach {
        let [first, last] = self.finder.span(sites);
        let from = first + usize::from(sites.low() > self.lanes[first].low());
        let to = last + usize::from(sites.high() >= self.lanes[last].high());
        Reach {
            touched: [first, last + 1],
            entered: [from, last + 1],
            covered: [from, to.max(from)],
        }
    }
}

/// The lanes in which an interval has any site, the first site, and all sites.
#[derive(Clone, Copy)]
struct Reach {
    touched: [usize; 2],
    entered: [usize; 2],
    covered: [usize; 2],
}

/// Rectangles, and a grid over the window in which they matter.
struct Thinning<'a, C: Coord> {
    rects: &'a [Rect<C>],
    inset: i64,
    window: Rect<i64>,
    axes: [Lanes; 2],
}

impl<'a, C: Coord> Thinning<'a, C> {
    /// `None` unless the rectangles pile up within the window.
    fn over(rects: &'a [Rect<C>], inset: i64, window: Rect<i64>) -> Option<Self> {
        let count = rects.len();
        let sample = |wanted| {
            spread_sample(count as u64, wanted)
                .filter_map(|index| sites_of(rects[index as usize], inset).intersection(window))
                .collect::<Vec<_>>()
        };
        let mut few = if count < FEWEST_RECTS { return None } else { sample(SAMPLES_OF_DEPTH) };
        let hull = few.iter().copied().reduce(Rect::hull)?;
        // The median is used because one large rectangle over everything is not a pile.
        few.sort_by(|&a, &b| a.point_count().total_cmp(&b.point_count()));
        let meeting = count * few.len() / SAMPLES_OF_DEPTH;
        if few[few.len() / 2].point_count() * meeting as f64 / hull.point_count() < LEAST_DEPTH {
            return None;
        }
        let across = (count / RECTS_PER_BIN).isqrt().min(MOST_BINS_ACROSS);
        let many = sample(SAMPLES_PER_CUT * across);
        let axis =
            |transposed| Lanes::of(&StripPlan::at_quantiles(&many, window, transposed, across));
        let axes = parallel::map([true, false], axis).try_into().ok()?;
        Some(Self { axes, rects, inset, window })
    }

    fn no_counts<const N: usize, T: Tally>(&self) -> Counts<N, T> {
        Counts::new(self.axes.each_ref().map(|axis| axis.lanes.len()))
    }

    fn sites(&self, block: BinRange) -> Rect<i64> {
        let [x, y] = [0, 1].map(|axis| {
            let lanes = &self.axes[axis].lanes;
            let [first, after] = block[axis];
            lanes[first].hull(lanes[after - 1])
        });
        Rect::from_intervals(x, y)
    }

    #[inline(always)]
    fn reach(&self, rect: Rect<i64>) -> [Reach; 2] {
        [self.axes[0].reach(rect.x()), self.axes[1].reach(rect.y())]
    }

    /// For each bin, sums the amounts of the rectangles that reach it in each of `N` senses of
    /// [`Reach`].
    fn count_in_bins<const N: usize, T: Tally>(
        &self,
        amount: impl Fn(usize) -> T + Sync,
        kinds: impl Fn(Reach) -> [[usize; 2]; N] + Sync,
    ) -> Counts<N, T> {
        let count_part = |indexes: std::ops::Range<usize>| {
            let mut counts = self.no_counts();
            let all = self.rects[indexes.clone()].iter().map(|&rect| sites_of(rect, self.inset));
            for (rect, index) in all.zip(indexes).filter(|(rect, _)| rect.meets_at_all(self.window))
            {
                let [x, y] = self.reach(rect);
                let columns = kinds(x);
                let rows = kinds(y);
                (0..N)
                    .for_each(|kind| counts.add(kind, [columns[kind], rows[kind]], amount(index)));
            }
            counts
        };
        let parts = scan::map_parts(self.rects.len(), parallel::threads(), count_part);
        parts.into_iter().reduce(Counts::plus).unwrap_or_else(|| self.no_counts()).accumulate()
    }
}
