//! The area in which two layouts differ, and the tiles that have it.

use foldhash::HashMap;

use crate::analysis::AnalysisError;
use crate::analysis::flat::FlatGeometry;
use crate::analysis::flat::method::Method;
use crate::analysis::sums::Fixed;
use crate::analysis::walk::{Join, Question, Tile};
use crate::geometry::{Point, Rect};
use crate::sweep::strips::bins::Bins;

/// The limit on the differing tiles that are remembered. If there are more they may be repeats, and
/// a walk that focused on each would sweep them all anew.
const MOST_TILES_KEPT: usize = 64;

pub(super) struct ChangedArea<'q> {
    /// For each operand of the expression, its group in the old layout and in the new one.
    pub operands: Vec<[u8; 2]>,
    pub either: Method<'q>,
    pub added: Method<'q>,
}

#[derive(Clone)]
pub(super) struct Changed {
    pub either: Fixed,
    pub added: Fixed,
    /// The boxes of the tiles that differ, or `None` if there are too many.
    pub tiles: Option<Vec<Rect<i64>>>,
}

impl Default for Changed {
    fn default() -> Self {
        Self { either: Fixed::default(), added: Fixed::default(), tiles: Some(Vec::new()) }
    }
}

impl ChangedArea<'_> {
    /// Whether both sides are made of the same rectangles, as they are if only hierarchy differs.
    fn has_equal_sides(&self, geometry: &FlatGeometry<'_>) -> bool {
        let are_equal = |[old, new]: [u8; 2]| {
            let of = |operand| geometry.tagged_rects().filter(move |&(_, group)| group == operand);
            let mut is_matched: HashMap<_, _> = HashMap::default();
            is_matched.reserve(of(old).count());
            is_matched.extend(of(old).map(|(rect, _)| (rect, false)));
            of(new).all(|(rect, _)| is_matched.get_mut(&rect).map(|found| *found = true).is_some())
                && is_matched.values().all(|&found| found)
        };
        geometry.slanted.is_empty() && self.operands.iter().copied().all(are_equal)
    }
}

impl Question for ChangedArea<'_> {
    type Summary = Changed;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Changed, AnalysisError> {
        let geometry = tile.geometry()?;
        let area = |method: &Method<'_>| {
            Ok::<_, AnalysisError>(method.measure(&geometry, tile.bounds, Bins::NONE)?.sums.area)
        };
        let either =
            if self.has_equal_sides(&geometry) { Fixed::default() } else { area(&self.either)? };
        if either == Fixed::default() {
            return Ok(Changed::default());
        }
        // A tile owns the unit square above and to the right of each of its points.
        let tiles = Some(vec![tile.bounds.plus(Rect::new(0, 0, 1, 1))]);
        Ok(Changed { either, added: area(&self.added)?, tiles })
    }

    fn join(&self, parts: Vec<Changed>, _: Join) -> Result<Changed, AnalysisError> {
        Ok(parts.into_iter().fold(Changed::default(), |whole, part| Changed {
            either: whole.either + part.either,
            added: whole.added + part.added,
            tiles: (whole.tiles.zip(part.tiles))
                .map(|(some, more)| [some, more].concat())
                .filter(|tiles| tiles.len() <= MOST_TILES_KEPT),
        }))
    }

    fn shift(changed: &mut Changed, by: Point) {
        changed.tiles.iter_mut().flatten().for_each(|tile| *tile = tile.shifted(by));
    }
}
