//! Narrowing the search for the deepest sites in a pile of rectangles.

use super::Thinning;
use super::counts::Tally;
use crate::geometry::{Coord, Rect};
use crate::sweep::scan::Bits;
use crate::sweep::strips::sites_of;

/// What a rectangle adds to the depth. With `()` each adds one.
pub(in crate::sweep) trait Weight: Copy + Sync {
    type Sum: Tally;

    fn amount(self) -> Self::Sum;
}

impl Weight for () {
    type Sum = i32;

    #[inline]
    fn amount(self) -> i32 {
        1
    }
}

impl Weight for u64 {
    type Sum = i128;

    #[inline]
    fn amount(self) -> i128 {
        self.into()
    }
}

/// A window that holds every deepest site, and what lies over it.
pub(in crate::sweep) struct Narrowed<C: Coord, W> {
    pub window: Rect<i64>,
    /// The rectangles that meet the window without covering it.
    pub rects: Vec<Rect<C>>,
    pub weights: Vec<W>,
    /// The weight of the rectangles that cover the window.
    pub over_all: u128,
}

impl<C: Coord, W: Weight> Narrowed<C, W> {
    /// Narrows the window repeatedly while that drops most rectangles. `None` if there is no pile.
    pub(in crate::sweep) fn of(
        rects: &[Rect<C>],
        weights: &[W],
        inset: i64,
        window: Rect<i64>,
    ) -> Option<Self> {
        let mut before = rects.len();
        let mut narrowed = Self::once(rects, weights, inset, window)?;
        while 3 * narrowed.rects.len() < before
            && let Some(next) =
                Self::once(&narrowed.rects, &narrowed.weights, inset, narrowed.window)
        {
            before = narrowed.rects.len();
            narrowed = Self { over_all: narrowed.over_all + next.over_all, ..next };
        }
        Some(narrowed)
    }

    fn once(all: &[Rect<C>], weights: &[W], inset: i64, window: Rect<i64>) -> Option<Self> {
        let thinning = Thinning::over(all, inset, window)?;
        // A bin's first site has a known depth. No site is deeper than the count touching its bin.
        let counts = thinning
            .count_in_bins(|index| weights[index].amount(), |reach| [reach.entered, reach.touched]);
        let reached = counts.rows().flatten().map(|&[depth, _]| depth).max()?;
        let is_hopeful = |&[_, most]: &[W::Sum; 2]| most >= reached && most > W::Sum::default();
        let mut hopeful = [[usize::MAX, 0]; 2];
        for (row, bins) in counts.rows().enumerate() {
            for (column, _) in bins.iter().enumerate().filter(|(_, bin)| is_hopeful(bin)) {
                for ([first, after], lane) in hopeful.iter_mut().zip([column, row]) {
                    (*first, *after) = (lane.min(*first), (lane + 1).max(*after));
                }
            }
        }
        if hopeful[0][1] == 0 {
            // Nothing has weight.
            return None;
        }
        let window = thinning.sites(hopeful);
        let kept = Bits::of(all.len(), |index| {
            let sites = sites_of(all[index], inset);
            sites.meets_at_all(window) & !sites.encloses(window)
        });
        let mut lists = (Vec::with_capacity(kept.len()), Vec::with_capacity(kept.len()));
        lists.extend(kept.iter().map(|index| (all[index], weights[index])));
        let (rects, weights) = lists;
        let corner = [window.x().low(), window.y().low()];
        let [mut over_all, _] = counts.at(hopeful.map(|[first, _]| first));
        for (&rect, weight) in rects.iter().zip(&weights) {
            if sites_of(rect, inset).contains(corner) {
                over_all -= weight.amount();
            }
        }
        Some(Self { window, rects, weights, over_all: over_all.into() as u128 })
    }
}
