//! Narrowing the search for the deepest sites in a pile of rectangles.

use super::Thinning;
use crate::geometry::{Coord, Rect};
use crate::sweep::scan::Bits;
use crate::sweep::strips::sites_of;

/// A window that holds every deepest site, and what lies over it.
pub(in crate::sweep) struct Narrowed<C: Coord> {
    pub window: Rect<i64>,
    /// The rectangles that meet the window without covering it.
    pub rects: Vec<Rect<C>>,
    /// The number of rectangles that cover the window.
    pub over_all: usize,
}

impl<C: Coord> Narrowed<C> {
    /// Narrows the window repeatedly while that drops most rectangles. `None` if there is no pile.
    pub(in crate::sweep) fn of(rects: &[Rect<C>], inset: i64, window: Rect<i64>) -> Option<Self> {
        let mut before = rects.len();
        let mut narrowed = Self::once(rects, inset, window)?;
        while 3 * narrowed.rects.len() < before
            && let Some(next) = Self::once(&narrowed.rects, inset, narrowed.window)
        {
            before = narrowed.rects.len();
            narrowed = Self { over_all: narrowed.over_all + next.over_all, ..next };
        }
        Some(narrowed)
    }

    fn once(all: &[Rect<C>], inset: i64, window: Rect<i64>) -> Option<Self> {
        let thinning = Thinning::over(all, inset, window)?;
        // A bin's first site has a known depth. No site is deeper than the count touching its bin.
        let counts = thinning.count_in_bins(|reach| [reach.entered, reach.touched]);
        let reached = counts.rows().flatten().fold(1, |most, &[depth, _]| most.max(depth));
        let mut hopeful = [[usize::MAX, 0]; 2];
        for (row, bins) in counts.rows().enumerate() {
            for (column, _) in bins.iter().enumerate().filter(|(_, bin)| bin[1] >= reached) {
                for ([first, after], lane) in hopeful.iter_mut().zip([column, row]) {
                    (*first, *after) = (lane.min(*first), (lane + 1).max(*after));
                }
            }
        }
        let window = thinning.sites(hopeful);
        let kept = Bits::of(all.len(), |index| {
            let sites = sites_of(all[index], inset);
            sites.meets_at_all(window) & !sites.encloses(window)
        });
        let mut rects = Vec::with_capacity(kept.len());
        kept.iter().for_each(|index| rects.push(all[index]));
        let corner = [window.x().low(), window.y().low()];
        let [at_corner, _] = counts.at(hopeful.map(|[first, _]| first));
        let kept_at_corner =
            rects.iter().filter(|&&rect| sites_of(rect, inset).contains(corner)).count();
        Some(Self { window, rects, over_all: at_corner as usize - kept_at_corner })
    }
}
