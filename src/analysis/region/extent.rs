//! The box around an expression, and its rectangles if they are few.

use crate::analysis::AnalysisError;
use crate::analysis::Material;
use crate::analysis::plan::region::MOST_RECTS;
use crate::analysis::walk::{Detail, Join, Question, Tile, Walk};
use crate::geometry::{Point, Rect};

#[derive(Clone, Default)]
pub(crate) struct Extent {
    pub bounds: Option<Rect<i64>>,
    /// They may overlap. `None` if the expression is slanted, or has too many for a region.
    pub rects: Option<Vec<Rect<i64>>>,
}

struct FindExtent;

fn if_few(rects: Vec<Rect<i64>>) -> Option<Vec<Rect<i64>>> {
    (rects.len() <= 4 * MOST_RECTS).then_some(rects)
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

impl Material<'_> {
    /// That of a union follows from its layers, and any other takes a walk.
    pub(crate) fn exact_extent(&self) -> Result<Extent, AnalysisError> {
        if !self.is_union() {
            return Walk::new(self, Some(Detail::Pieces))?.fold(&FindExtent, 0.0);
        }
        let is_simple = self.work() <= 4 * MOST_RECTS as u64 && self.slanted_count() == 0;
        let shapes = self.sources.iter().flat_map(|source| source.layer.shapes_in(Rect::plane()));
        let rects = is_simple.then(|| shapes.flat_map(|shape| shape.pieces()).collect());
        Ok(Extent { bounds: self.extent(), rects })
    }
}
