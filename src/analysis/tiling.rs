//! Dividing a material into windows that are small enough to flatten.

use super::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::sweep::strips::plan::{Plan, spread_sample};

/// Small enough for a tile's rectangles to stay in the last-level cache.
pub(super) const RECTS_PER_TILE: u64 = 1 << 17;
/// A tile that cannot be halved may hold this many times more.
const MOST_OVERFILL: u64 = 32;
const SAMPLES_PER_TILE: u64 = 32;
const MOST_SAMPLES: u64 = 1 << 21;

/// The boxes of shapes that are drawn evenly from the whole material.
#[derive(Debug)]
pub(super) struct Sample {
    boxes: Vec<Rect<i64>>,
    /// The rectangles that one of them stands for.
    weight: f64,
}

/// A window, and the boxes of the sample that meet it.
type Part = (Rect<i64>, Vec<Rect<i64>>);

impl Material<'_> {
    /// What it takes to flatten the material, counted in rectangles.
    pub(super) fn work(&self) -> u64 {
        self.layers_and_region().map(|(layer, _)| layer.work()).fold(0, u64::saturating_add)
    }

    /// All points that may belong to the material.
    pub(super) fn scope(&self) -> Rect<i64> {
        self.region.as_ref().map_or(Rect::plane(), |region| region.bounds())
    }

    fn draw_sample(&self) -> Sample {
        let weight = (self.rects_per_tile as f64 / SAMPLES_PER_TILE as f64)
            .max(self.work() as f64 / MOST_SAMPLES as f64);
        let mut boxes = Vec::new();
        for (layer, _) in self.layers_and_region() {
            // A shape of many rectangles is entered once for each share of the work that it is.
            let wanted = (layer.work() as f64 / weight).ceil() as usize;
            let drawn: Vec<_> = spread_sample(layer.shape_count(), wanted)
                .filter_map(|id| layer.shape(id))
                .map(|shape| shape.bounds())
                .collect();
            boxes.extend(drawn.iter().cycle().take(wanted));
        }
        Sample { boxes, weight }
    }

    /// Whether a window is likely to hold no more than a few tiles do.
    #[cfg(feature = "report")]
    pub(super) fn fits_a_tile(&self, window: Rect<i64>) -> bool {
        self.work() <= self.rects_per_tile || {
            let Sample { boxes, weight } = self.sample.get_or_init(|| self.draw_sample());
            (part(window, boxes).1.len() + 1) as f64 * weight <= 2.0 * self.rects_per_tile as f64
        }
    }

    /// Halves the material's scope until the parts are small, measures those in parallel, and
    /// joins the figures of each two halves. `join` also gets the window that the two make.
    pub(super) fn fold_tiles<T: Send>(
        &self,
        measure: impl Fn(Rect<i64>) -> Result<T, AnalysisError> + Sync,
        join: impl Fn(T, T, Rect<i64>) -> T + Sync,
    ) -> Result<T, AnalysisError> {
        self.fold_within(self.scope(), self.work() as f64, 1.0, measure, join)
    }

    /// All that is found in the tiles, in a pass that does not count as progress.
    pub(super) fn gather_quietly<T: Send>(
        &self,
        find: impl Fn(Rect<i64>) -> Result<Vec<T>, AnalysisError> + Sync,
    ) -> Result<Vec<T>, AnalysisError> {
        self.fold_within(self.scope(), self.work() as f64, 0.0, find, concatenated)
    }

    /// As [`fold_tiles`](Self::fold_tiles), for a window that holds at most `work` rectangles, and is `share` of the question.
    pub(super) fn fold_within<T: Send>(
        &self,
        window: Rect<i64>,
        work: f64,
        share: f64,
        measure: impl Fn(Rect<i64>) -> Result<T, AnalysisError> + Sync,
        join: impl Fn(T, T, Rect<i64>) -> T + Sync,
    ) -> Result<T, AnalysisError> {
        if work <= self.rects_per_tile as f64 && work <= self.max_shapes as f64 {
            return measure(window).inspect(|_| self.advance(share));
        }
        let Sample { boxes, weight } = self.sample.get_or_init(|| self.draw_sample());
        let whole = part(window, boxes);
        // A window that the sample misses may still hold what one of its boxes stands for.
        if work.min((whole.1.len() + 1) as f64 * weight) > self.max_shapes as f64
            || *weight > self.rects_per_tile.max(RECTS_PER_TILE) as f64 * 4.0
        {
            return Err(self.too_many_shapes());
        }
        Tiling { material: self, weight: *weight, measure, join }.fold(whole, share)
    }
}

pub(super) fn concatenated<T>(mut low: Vec<T>, mut high: Vec<T>, _window: Rect<i64>) -> Vec<T> {
    low.append(&mut high);
    low
}

fn part(window: Rect<i64>, boxes: &[Rect<i64>]) -> Part {
    (window, boxes.iter().copied().filter(|shape| shape.meets_at_all(window)).collect())
}

struct Tiling<'m, 'a, M, J> {
    material: &'m Material<'a>,
    weight: f64,
    measure: M,
    join: J,
}

impl<T: Send, M, J> Tiling<'_, '_, M, J>
where
    M: Fn(Rect<i64>) -> Result<T, AnalysisError> + Sync,
    J: Fn(T, T, Rect<i64>) -> T + Sync,
{
    fn fold(&self, (window, sample): Part, share: f64) -> Result<T, AnalysisError> {
        let (work, capacity) = (sample.len() as f64 * self.weight, self.material.rects_per_tile);
        if let Some([low, high]) =
            (work > capacity as f64).then(|| halves(window, sample)).flatten()
        {
            let low_share = share * low.1.len() as f64 / (low.1.len() + high.1.len()) as f64;
            let (low, high) =
                rayon::join(|| self.fold(low, low_share), || self.fold(high, share - low_share));
            return Ok((self.join)(low?, high?, window));
        }
        let most = capacity.max(RECTS_PER_TILE).saturating_mul(MOST_OVERFILL);
        if work > most as f64 {
            return Err(AnalysisError::TooDense { name: self.material.name().into(), most });
        }
        (self.measure)(window).inspect(|_| self.material.advance(share))
    }
}

/// `None` if so many shapes would lie in both halves that nothing is gained.
fn halves(window: Rect<i64>, sample: Vec<Rect<i64>>) -> Option<[Part; 2]> {
    let plan = Plan::with_fewest_copies(&sample, window, 2);
    let halves = (plan.strip_count() == 2)
        .then(|| [0, 1].map(|half| part(plan.turn(plan.strip(half)), &sample)))?;
    let [low, high] = [halves[0].1.len(), halves[1].1.len()];
    (low.max(high) < sample.len() && 3 * (low + high) <= 4 * sample.len()).then_some(halves)
}
