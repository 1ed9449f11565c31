//! The box and the rectangles to which a plan's geometry is clipped.

use std::sync::Arc;

use crate::geometry::Rect;

/// The limit on a clip's rectangles, each of which is tried against every shape.
pub(crate) const MOST_CLIP_RECTS: usize = 1024;

#[derive(Clone, Debug)]
pub(crate) struct Clip {
    pub bounds: Rect<i64>,
    /// Disjoint rectangles that make up the region. `None` if it is slanted or needs too many.
    pub rects: Option<Arc<[Rect<i64>]>>,
}

impl Clip {
    /// The parts of a rectangle that have area within the clip's rectangles.
    pub(crate) fn parts_of(&self, rect: Rect<i64>) -> impl Iterator<Item = Rect<i64>> {
        let clips = self.rects.as_deref().unwrap_or_default().iter();
        clips.filter_map(move |clip| clip.intersection(rect)).filter(|part| part.has_area())
    }
}
