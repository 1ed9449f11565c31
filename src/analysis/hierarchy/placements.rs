//! Where the windows of a walk occur among the bins of a density map or a picture.

use super::Walk;
use crate::analysis::AnalysisError;
use crate::geometry::{Point, Rect};
use crate::sweep::strips::bins::Bins;

/// So many placements take about 200 MB. There may be more if more shapes may be swept.
const ALWAYS_ALLOWED: u64 = 1 << 22;

/// Occurrences of a window that lie alike among the bins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    /// The points of one of them, or of a place that is as good.
    pub bounds: Rect<i64>,
    pub count: u64,
}

/// The largest windows that lie in one bin, and the tiles that do not, together hold everything.
#[derive(Clone, Debug, Default)]
pub(crate) struct Placements {
    pub in_one_bin: Vec<Placement>,
    /// Ordered by x. Only tiles have any.
    pub across_bins: Vec<Placement>,
}

impl Walk<'_, '_> {
    /// Those of each window.
    pub(crate) fn placements(&self, bins: Bins<'_>) -> Result<Vec<Placements>, AnalysisError> {
        let whole = self.windows[self.windows.len() - 1].bounds;
        let mut placements = vec![Placements::default(); self.windows.len()];
        placements[self.windows.len() - 1].across_bins.push(Placement { bounds: whole, count: 1 });
        let mut total = 0;
        for (index, window) in self.windows.iter().enumerate().rev() {
            let mut across = std::mem::take(&mut placements[index].across_bins);
            across.iter_mut().for_each(|placement| placement.slide_back(bins, whole));
            across.sort_unstable_by_key(|placement| placement.bounds.corners());
            across.dedup_by(|next, kept| {
                let is_same = next.bounds == kept.bounds;
                kept.count = kept.count.wrapping_add(if is_same { next.count } else { 0 });
                is_same
            });
            total += across.len() as u64;
            if total > self.material.max_shapes.max(ALWAYS_ALLOWED) {
                return Err(self.material.too_many_shapes());
            }
            let in_one_bin = across.extract_if(.., |at| bins.count_in(at.bounds) == 1).collect();
            for part in window.parts() {
                let within = self.windows[part.window].bounds.shifted(part.shift);
                placements[part.window].across_bins.extend(across.iter().map(|parent| Placement {
                    bounds: within.shifted(window.bounds.way_to(parent.bounds)),
                    count: parent.count,
                }));
            }
            let across_bins = if window.parts().is_empty() { across } else { Vec::new() };
            placements[index] = Placements { in_one_bin, across_bins };
        }
        Ok(placements)
    }
}

impl Placement {
    /// Within one column or row of bins it does not matter where a window lies. Moved to its start,
    /// all the occurrences along a line through an array become one.
    fn slide_back(&mut self, bins: Bins<'_>, whole: Rect<i64>) {
        let way: Point = [0, 1].map(|axis| {
            let own = self.bounds.along(axis);
            let start = bins.line_at_or_before(axis, own.high()).max(whole.along(axis).low());
            if start < own.low() { start.wrapping_sub(own.low()) } else { 0 }
        });
        self.bounds = self.bounds.shifted(way);
    }
}
