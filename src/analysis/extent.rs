//! The box around an expression, and its rectangles if they are few.

use super::AnalysisError;
use super::plan::MOST_CLIP_RECTS;
use super::walk::{Detail, Join, Question, Tile, Walk, Workload};
use crate::geometry::{Point, Rect};

#[derive(Clone, Default)]
pub(crate) struct Extent {
    pub bounds: Option<Rect<i64>>,
    /// Rectangles that make up the expression, and may overlap. `None` if it is slanted, or has too
    /// many for a region.
    pub rects: Option<Vec<Rect<i64>>>,
}

struct FindExtent;

fn if_few(rects: Vec<Rect<i64>>) -> Option<Vec<Rect<i64>>> {
    (rects.len() <= 4 * MOST_CLIP_RECTS).then_some(rects)
}

impl Question for FindExtent {
    type Summary = Extent;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Extent, AnalysisError> {
        let shapes = tile.shapes()?;
        let rects = shapes.manhattan.rects();
        let of_slanted = shapes.slanted.iter().map(|slanted| slanted.shape.bounds());
        let bounds = rects.iter().copied().chain(of_slanted).reduce(Rect::hull);
        Ok(Extent { bounds, rects: if_few(rects.into()).filter(|_| shapes.slanted.is_empty()) })
    }

    fn join(&self, parts: Vec<Extent>, _: Join) -> Result<Extent, AnalysisError> {
        let bounds = parts.iter().filter_map(|part| part.bounds).reduce(Rect::hull);
        let rects: Option<Vec<_>> = parts.into_iter().map(|part| part.rects).collect();
        Ok(Extent { bounds, rects: rects.and_then(|rects| if_few(rects.concat())) })
    }

    fn shift(extent: &mut Extent, by: Point) {
        let all = extent.bounds.iter_mut().chain(extent.rects.iter_mut().flatten());
        all.for_each(|rect| *rect = rect.shifted(by));
    }
}

impl Extent {
    /// The extent of a union follows from its layers. Any other expression takes a walk.
    pub(super) fn of(workload: &Workload<'_>) -> Result<Self, AnalysisError> {
        let plan = &workload.plan;
        if !plan.is_union() {
            return Walk::new(workload, Some(Detail::Cover))?
                .for_polygons()?
                .fold(&FindExtent, 0.0);
        }
        let is_simple = plan.work() <= 4 * MOST_CLIP_RECTS as u64 && plan.slanted_count() == 0;
        let shapes = plan.distinct_layers().flat_map(|layer| layer.shapes_in(Rect::plane()));
        let rects = is_simple.then(|| shapes.flat_map(|shape| shape.pieces()).collect());
        Ok(Self { bounds: plan.extent(), rects })
    }
}
