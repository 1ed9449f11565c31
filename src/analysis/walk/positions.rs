//! Where the windows of a walk occur among the bins of a density map or a picture.

use foldhash::HashMap;

use super::Walk;
use crate::analysis::AnalysisError;
use crate::geometry::Rect;
use crate::sweep::strips::bins::Bins;

/// This many positions are always allowed, and take about 200 MB. A higher limit on shapes allows
/// more.
const ALWAYS_ALLOWED: u64 = 1 << 22;

/// Occurrences of a window that the bins divide in the same way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    /// The place of one of the occurrences, or a place that the bins divide in the same way.
    pub bounds: Rect<i64>,
    pub count: u64,
}

/// Where one window occurs. Every point is counted once: in the largest window around it that lies
/// in one bin, or else in its tile.
#[derive(Clone, Debug, Default)]
pub(crate) struct Positions {
    pub in_one_bin: Vec<Position>,
    /// The positions that cross a line between bins, ordered by x. Only tiles have any.
    pub across_bins: Vec<Position>,
}

impl Walk<'_, '_> {
    /// Finds where the occurrences of each window lie among the bins.
    pub(crate) fn positions(&self, bins: Bins<'_>) -> Result<Vec<Positions>, AnalysisError> {
        let whole = self.windows[self.windows.len() - 1].bounds;
        let mut positions = vec![Positions::default(); self.windows.len()];
        // How often each window lies in each place. This is filled in from the outermost window
        // down.
        let mut places: Vec<HashMap<Rect<i64>, u64>> = vec![HashMap::default(); self.windows.len()];
        places[self.windows.len() - 1].insert(whole, 1);
        let mut total = 0;
        for (index, window) in self.windows.iter().enumerate().rev() {
            let own = std::mem::take(&mut places[index]).into_iter();
            let mut across: Vec<_> =
                own.map(|(bounds, count)| Position { bounds, count }).collect();
            across.sort_unstable_by_key(|position| position.bounds.corners());
            total += across.len() as u64;
            if total > self.workload.plan.max_shapes.max(ALWAYS_ALLOWED) {
                return Err(self.workload.plan.too_many_shapes());
            }
            let in_one_bin = across.extract_if(.., |at| bins.count_in(at.bounds) == 1).collect();
            for part in window.parts() {
                let within = self.windows[part.window].bounds.shifted(part.shift);
                for parent in &across {
                    let place = within.shifted(window.bounds.way_to(parent.bounds));
                    let count =
                        places[part.window].entry(slid_back(place, bins, whole)).or_default();
                    *count = count.wrapping_add(parent.count);
                }
            }
            let across_bins = if window.parts().is_empty() { across } else { Vec::new() };
            positions[index] = Positions { in_one_bin, across_bins };
        }
        Ok(positions)
    }
}

/// Moves a window to the start of its column or row of bins, if it lies within one. That changes no
/// area, and makes all the occurrences along a line through an array equal.
fn slid_back(place: Rect<i64>, bins: Bins<'_>, whole: Rect<i64>) -> Rect<i64> {
    place.shifted([0, 1].map(|axis| {
        let own = place.along(axis);
        let start = bins.line_at_or_before(axis, own.high()).max(whole.along(axis).low());
        if start < own.low() { start.wrapping_sub(own.low()) } else { 0 }
    }))
}
