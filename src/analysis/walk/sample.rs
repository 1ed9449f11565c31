//! Halving a window in which nothing repeats, until its parts are small enough to flatten.

use super::{Cut, Occurrence, Window};
use crate::analysis::tuning::RECTS_PER_TILE;
use crate::analysis::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::sweep::strips::plan::{StripPlan, spread_sample};

/// A tile that cannot be halved may hold this many times more, which is a few hundred MB.
const MOST_OVERFILL: u64 = 32;
/// With so many, the estimate of a tile's work is off by about a sixth.
const SAMPLES_PER_TILE: u64 = 32;
/// This keeps a sample within 64 MB.
const MOST_SAMPLES: u64 = 1 << 21;

/// The boxes of shapes that are drawn evenly from the whole material.
#[derive(Debug)]
pub(crate) struct Sample {
    boxes: Vec<Rect<i64>>,
    /// The rectangles that one of them stands for.
    weight: f64,
}

impl Sample {
    fn of<'m>(material: &'m Material<'_>) -> &'m Self {
        material.sample.get_or_init(|| {
            let weight = (material.tuning.rects_per_tile as f64 / SAMPLES_PER_TILE as f64)
                .max(material.work() as f64 / MOST_SAMPLES as f64);
            let mut boxes = Vec::new();
            for (layer, _) in material.layers_and_region() {
                // Shapes are drawn evenly by number. If too few, each is entered several times.
                let wanted = (layer.work() as f64 / weight).ceil() as usize;
                let shapes =
                    spread_sample(layer.shape_count(), wanted).filter_map(|id| layer.shape(id));
                let drawn: Vec<_> = shapes.map(|shape| shape.bounds()).collect();
                boxes.extend(drawn.iter().cycle().take(wanted));
            }
            Self { boxes, weight }
        })
    }

    fn within(&self, window: Rect<i64>) -> Self {
        let boxes = self.boxes.iter().copied().filter(|shape| shape.meets_at_all(window));
        Self { boxes: boxes.collect(), weight: self.weight }
    }

    /// A window that the sample misses may still hold what one of its boxes stands for.
    fn work(&self) -> f64 {
        (self.boxes.len() + 1) as f64 * self.weight
    }
}

impl Material<'_> {
    /// Whether a window is likely to hold no more than a few tiles do.
    #[cfg(feature = "report")]
    pub(crate) fn fits_a_tile(&self, window: Rect<i64>) -> bool {
        self.work() <= self.tuning.rects_per_tile
            || Sample::of(self).within(window).work() <= 2.0 * self.tuning.rects_per_tile as f64
    }
}

/// Adds tiles that share out a window of at most `most_work` rectangles, and then the window.
pub(super) fn add_tiles(
    material: &Material<'_>,
    bounds: Rect<i64>,
    likely_work: f64,
    most_work: f64,
    windows: &mut Vec<Window>,
) -> Result<(), AnalysisError> {
    if most_work <= material.tuning.rects_per_tile.min(material.max_shapes) as f64 {
        windows.push(Window::tile(bounds, likely_work));
        return Ok(());
    }
    let sample = Sample::of(material).within(bounds);
    let is_too_coarse =
        sample.weight > 4.0 * material.tuning.rects_per_tile.max(RECTS_PER_TILE) as f64;
    if is_too_coarse || most_work.min(sample.work()) > material.max_shapes as f64 {
        return Err(material.too_many_shapes());
    }
    halve(material, bounds, sample, windows)
}

fn halve(
    material: &Material<'_>,
    bounds: Rect<i64>,
    sample: Sample,
    windows: &mut Vec<Window>,
) -> Result<(), AnalysisError> {
    let work = sample.boxes.len() as f64 * sample.weight;
    let cut =
        (work > material.tuning.rects_per_tile as f64).then(|| best_cut(bounds, &sample)).flatten();
    let most = material.tuning.rects_per_tile.max(RECTS_PER_TILE).saturating_mul(MOST_OVERFILL);
    let window = match cut {
        Some(cut) => {
            let [low, high] = bounds.halves(cut.axis, cut.at).map(|half| {
                halve(material, half, sample.within(half), windows)?;
                Ok::<_, AnalysisError>(Occurrence { window: windows.len() - 1, shift: [0, 0] })
            });
            Window::halved(bounds, cut, [low?, high?])
        }
        None if work > most as f64 => {
            return Err(AnalysisError::TooDense { name: material.name().into(), most });
        }
        None => Window::tile(bounds, work),
    };
    windows.push(window);
    Ok(())
}

/// `None` if so many shapes would lie in both halves that nothing is gained.
fn best_cut(window: Rect<i64>, sample: &Sample) -> Option<Cut> {
    let plan = StripPlan::with_fewest_copies(&sample.boxes, window, 2);
    let axis = usize::from(!plan.transposed);
    let at = (plan.strip_count() == 2).then(|| plan.strip(1).y().low())?;
    let [low, high] = window.halves(axis, at).map(|half| sample.within(half).boxes.len());
    let all = sample.boxes.len();
    (low.max(high) < all && 3 * (low + high) <= 4 * all).then_some(Cut { axis, at })
}
