//! Dividing a layer into tiles that are small enough to flatten.

use super::Material;
use crate::geometry::Rect;
use crate::sweep::SweepError;
use crate::sweep::pieces::Pieces;
use crate::sweep::plan::{Plan, spread_sample};

/// Small enough for a tile's rectangles to stay in the last-level cache.
pub(super) const SHAPES_PER_TILE: u64 = 1 << 17;
const SAMPLES_PER_TILE: u64 = 32;
const MOST_SAMPLES: u64 = 1 << 21;

/// The Manhattan shapes whose bounding boxes share a point with a window, each of them whole.
#[derive(Debug)]
pub(super) struct Tile {
    /// The integer points that belong to this tile and to no other.
    pub window: Rect<i64>,
    pub pieces: Pieces<i64>,
    /// The number of each shape in its layer.
    pub ids: Vec<u64>,
}

impl Material<'_> {
    pub(super) fn tile(&self, window: Rect<i64>) -> Result<Tile, SweepError> {
        let mut tile = Tile { window, pieces: Pieces::default(), ids: Vec::new() };
        self.layer.visit(window, |shape| {
            if !shape.is_slanted() {
                tile.pieces.push(shape.rects());
                tile.ids.push(shape.id);
            }
        });
        tile.pieces.check_size()?;
        Ok(tile)
    }

    /// Halves the plane until the tiles are small, measures those in parallel, and joins the
    /// figures of each two halves. `join` also gets the window that the two make.
    pub(super) fn fold_tiles<T: Send>(
        &self,
        measure: impl Fn(Tile) -> Result<T, SweepError> + Sync,
        join: impl Fn(T, T, Rect<i64>) -> T + Sync,
    ) -> Result<T, SweepError> {
        let measure = |window| measure(self.tile(window)?);
        self.fold_windows(measure, |low, high, window| Ok(join(low?, high?, window)))
    }

    /// The windows of the tiles.
    pub(super) fn windows(&self) -> Vec<Rect<i64>> {
        self.fold_windows(|window| vec![window], |low, high, _| [low, high].concat())
    }

    fn fold_windows<T: Send>(
        &self,
        measure: impl Fn(Rect<i64>) -> T + Sync,
        join: impl Fn(T, T, Rect<i64>) -> T + Sync,
    ) -> T {
        let (count, capacity) = (self.shape_count(), self.shapes_per_tile);
        if count <= capacity {
            return measure(Rect::plane());
        }
        let samples = (count / capacity * SAMPLES_PER_TILE).min(MOST_SAMPLES).min(count);
        let picks = spread_sample(count, samples as usize);
        let sample = picks.filter_map(|id| Some(self.shape(id)?.bounds())).collect();
        let most_in_tile =
            (u128::from(capacity) * u128::from(samples) / u128::from(count)).max(1) as usize;
        Tiling { most_in_tile, measure, join }.fold(Rect::plane(), sample)
    }
}

/// A window, and the shapes of the sample that meet it.
type Half = (Rect<i64>, Vec<Rect<i64>>);

struct Tiling<M, J> {
    /// Counted in shapes of the sample.
    most_in_tile: usize,
    measure: M,
    join: J,
}

impl<T: Send, M: Fn(Rect<i64>) -> T + Sync, J: Fn(T, T, Rect<i64>) -> T + Sync> Tiling<M, J> {
    fn fold(&self, window: Rect<i64>, sample: Vec<Rect<i64>>) -> T {
        let Some([low, high]) = self.halves(window, sample) else { return (self.measure)(window) };
        let (low, high) = rayon::join(|| self.fold(low.0, low.1), || self.fold(high.0, high.1));
        (self.join)(low, high, window)
    }

    /// `None` if the window is small enough, or if most shapes would lie in both halves.
    fn halves(&self, window: Rect<i64>, sample: Vec<Rect<i64>>) -> Option<[Half; 2]> {
        if sample.len() <= self.most_in_tile {
            return None;
        }
        let plan = Plan::with_fewest_copies(&sample, window, 2);
        let halves =
            (plan.strip_count() == 2).then(|| [0, 1].map(|half| plan.turn(plan.strip(half))))?;
        let halves = halves.map(|half| {
            (
                half,
                sample
                    .iter()
                    .copied()
                    .filter(|shape| shape.intersection(half).is_some())
                    .collect::<Vec<_>>(),
            )
        });
        let [low, high] = [halves[0].1.len(), halves[1].1.len()];
        (low.max(high) < sample.len() && 3 * (low + high) <= 4 * sample.len()).then_some(halves)
    }
}
