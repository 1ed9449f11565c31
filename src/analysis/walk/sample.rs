//! A sample of a plan's shapes, which estimates the work in any window.

use crate::analysis::plan::Plan;
use crate::geometry::Rect;
use crate::sweep::strips::plan::spread_sample;

/// With this many samples in a tile, the estimate of its work is off by about a sixth.
const SAMPLES_PER_TILE: u64 = 32;
/// This keeps a sample within 64 MB.
const MOST_SAMPLES: u64 = 1 << 21;

/// The boxes of shapes that are drawn evenly from all inputs, each grown by the plan's halo.
#[derive(Debug)]
pub(super) struct Sample {
    pub boxes: Vec<Rect<i64>>,
    /// The number of rectangles that each box stands for.
    pub weight: f64,
}

impl Sample {
    pub(super) fn new(plan: &Plan<'_>, rects_per_tile: u64) -> Self {
        let weight = (rects_per_tile as f64 / SAMPLES_PER_TILE as f64)
            .max(plan.work() as f64 / MOST_SAMPLES as f64);
        let (mut boxes, halo) = (Vec::new(), plan.halo());
        for (_, layer) in plan.layers() {
            // Shapes are drawn evenly by number. If there are too few, each is entered several times.
            let wanted = (layer.work() as f64 / weight).ceil() as usize;
            let shapes =
                spread_sample(layer.shape_count(), wanted).filter_map(|id| layer.shape(id));
            let drawn: Vec<_> = shapes.map(|shape| shape.bounds().grown(halo)).collect();
            boxes.extend(drawn.iter().cycle().take(wanted));
        }
        Self { boxes, weight }
    }

    pub(super) fn within(&self, window: Rect<i64>) -> Self {
        let boxes = self.boxes.iter().copied().filter(|shape| shape.meets_at_all(window));
        Self { boxes: boxes.collect(), weight: self.weight }
    }

    /// The estimated work. It counts one box more, since a window that the sample misses may not be empty.
    pub(super) fn work(&self) -> f64 {
        (self.boxes.len() + 1) as f64 * self.weight
    }
}
