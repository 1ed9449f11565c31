//! Halving a window in which nothing repeats, until its parts are small enough to flatten.

use super::sample::Sample;
use super::window::{Cut, Occurrence, Window};
use super::workload::Workload;
use crate::analysis::AnalysisError;
use crate::analysis::tuning::RECTS_PER_TILE;
use crate::geometry::Rect;
use crate::sweep::strips::plan::StripPlan;

/// A tile that cannot be halved may exceed the usual limit by this factor, which takes a few
/// hundred MB.
const MOST_OVERFILL: u64 = 32;

/// Divides a window of at most `most_work` rectangles into tiles. Adds the tiles, and the window
/// last.
pub(super) fn add_tiles(
    workload: &Workload<'_>,
    bounds: Rect<i64>,
    likely_work: f64,
    most_work: f64,
    windows: &mut Vec<Window>,
) -> Result<(), AnalysisError> {
    if most_work <= workload.tuning.rects_per_tile.min(workload.plan.max_shapes) as f64 {
        windows.push(Window::tile(bounds, likely_work));
        return Ok(());
    }
    let sample = workload.sample().within(bounds);
    let is_too_coarse =
        sample.weight > 4.0 * workload.tuning.rects_per_tile.max(RECTS_PER_TILE) as f64;
    if is_too_coarse || most_work.min(sample.work()) > workload.plan.max_shapes as f64 {
        return Err(workload.plan.too_many_shapes());
    }
    halve(workload, bounds, sample, windows)
}

fn halve(
    workload: &Workload<'_>,
    bounds: Rect<i64>,
    sample: Sample,
    windows: &mut Vec<Window>,
) -> Result<(), AnalysisError> {
    let work = sample.boxes.len() as f64 * sample.weight;
    let cut =
        (work > workload.tuning.rects_per_tile as f64).then(|| best_cut(bounds, &sample)).flatten();
    let most = workload.tuning.rects_per_tile.max(RECTS_PER_TILE).saturating_mul(MOST_OVERFILL);
    let window = match cut {
        Some(cut) => {
            let [low, high] = bounds.halves(cut.axis, cut.at).map(|half| {
                halve(workload, half, sample.within(half), windows)?;
                Ok::<_, AnalysisError>(Occurrence { window: windows.len() - 1, shift: [0, 0] })
            });
            Window::halved(bounds, cut, [low?, high?])
        }
        None if work > most as f64 => {
            return Err(AnalysisError::TooDense { name: workload.plan.name.clone(), most });
        }
        None => Window::tile(bounds, work),
    };
    windows.push(window);
    Ok(())
}

/// The cut that best halves a window, or `None` if so many shapes would lie in both halves that
/// nothing is gained.
fn best_cut(window: Rect<i64>, sample: &Sample) -> Option<Cut> {
    let plan = StripPlan::with_fewest_copies(&sample.boxes, window, 2);
    let axis = usize::from(!plan.transposed);
    let at = (plan.strip_count() == 2).then(|| plan.strip(1).y().low())?;
    let [low, high] = window.halves(axis, at).map(|half| sample.within(half).boxes.len());
    let all = sample.boxes.len();
    (low.max(high) < all && 3 * (low + high) <= 4 * all).then_some(Cut { axis, at })
}
