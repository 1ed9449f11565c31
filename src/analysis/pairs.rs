//! The pairs of shapes that meet. The summary of a window is their number, and numbers add up.
//!
//! A pair belongs to the window that holds the leftmost, and then lowest, point at which it meets.

use std::ops::Range;

use super::plan::Plan;
use super::walk::{Detail, Join, Question, Tile, Walk};
use super::{AnalysisError, Material};
use crate::geometry::{Point, Rect, Touch};
use crate::layout::PlacedShape;
use crate::layout::index::LazyIndex;
use crate::sweep::Sweep;
use crate::sweep::pieces::Pieces;

struct PairCounting<'q, 'a> {
    plan: &'q Plan<'a>,
    sweep: &'q Sweep,
}

impl Question for PairCounting<'_, '_> {
    type Summary = u64;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<u64, AnalysisError> {
        let pieces = &tile.shapes()?.manhattan;
        let count = self.sweep.count_pairs(pieces, tile.bounds)?;
        if count.with_polygons.is_empty() {
            return Ok(count.of_boxes);
        }
        let belongs_here = belonging(pieces, tile.bounds, self.sweep);
        let own =
            count.with_polygons.iter().filter(|pair| belongs_here(pair.map(|at| at as usize)));
        Ok(count.of_boxes + own.count() as u64)
    }

    fn join(&self, parts: Vec<u64>, _: Join) -> Result<u64, AnalysisError> {
        parts.into_iter().try_fold(0, u64::checked_add).ok_or_else(|| self.plan.too_many_shapes())
    }
}

/// Returns a test of whether a pair's first meeting point lies in this window. Two polygons may
/// meet in many windows, and must be counted in only one.
fn belonging(
    pieces: &Pieces<i64>,
    window: Rect<i64>,
    sweep: &Sweep,
) -> impl Fn([usize; 2]) -> bool + use<> {
    let touch = sweep.touch.unwrap_or(Touch::Overlap);
    let leaving = |own: Range<usize>| {
        let own = &pieces.rects()[own];
        (!own.iter().all(|&piece| window.encloses(piece)))
            .then(|| (Box::<[_]>::from(own), LazyIndex::default()))
    };
    let shapes: Vec<_> = pieces.by_shape().map(leaving).collect();
    move |[a, b]| {
        let (Some(a), Some(b)) = (&shapes[a], &shapes[b]) else { return true };
        let ((fewer, _), (more, index)) = if a.0.len() <= b.0.len() { (a, b) } else { (b, a) };
        let mut first = None::<Point>;
        for &piece in fewer {
            index.search(
                more.len(),
                |other| more[other],
                piece,
                |other| {
                    let shared =
                        piece.intersection(more[other]).filter(|_| piece.meets(more[other], touch));
                    let corner = shared.map(|shared| [shared.x().low(), shared.y().low()]);
                    first = first.into_iter().chain(corner).min();
                },
            );
        }
        first.is_some_and(|first| window.contains(first))
    }
}

/// Yields each item as `Ok`, or else yields the error once.
fn flattened<I: IntoIterator>(
    items: Result<I, AnalysisError>,
) -> impl Iterator<Item = Result<I::Item, AnalysisError>> {
    let fault = items.as_ref().err().cloned();
    items.into_iter().flatten().map(Ok).chain(fault.map(Err))
}

impl<'a> Material<'a> {
    /// Every two Manhattan shapes that meet, once, found as they are asked for.
    /// Takes the time of [`Sweep::meeting_pairs`].
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// assert_eq!(Material::new(&top, "m")?.meeting_pairs(&Sweep::new()).count(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// An item is an error as for [`Sweep::meeting_pairs`].
    pub fn meeting_pairs(
        &self,
        sweep: &Sweep,
    ) -> impl Iterator<Item = Result<[PlacedShape<'a>; 2], AnalysisError>> {
        let sweep = *sweep;
        let pairs_in = move |walk: &Walk<'_, 'a>, tile| {
            let shapes = walk.shapes_in(tile)?;
            let belongs_here = belonging(&shapes.manhattan, tile, &sweep);
            let pairs =
                sweep.pairs_of(shapes.manhattan, tile)?.filter(move |&pair| belongs_here(pair));
            Ok(pairs.filter_map(move |pair| {
                let [a, b] = pair.map(|shape| shapes.ids[shape]);
                Some([self.plan().shape(a.min(b))?, self.plan().shape(a.max(b))?])
            }))
        };
        // Every copy has its own pairs to list, so no windows are compared.
        let tiles = self
            .require_union()
            .and_then(|()| Walk::new(&self.workload, None))
            .map(|walk| walk.tiles().into_iter().map(move |tile| pairs_in(&walk, tile)));
        flattened(tiles).flat_map(|pairs| flattened(pairs.flatten()))
    }

    /// The number of [`meeting_pairs`](Self::meeting_pairs).
    /// Geometry that repeats is swept once, in the time of [`Sweep::pair_count`].
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// assert_eq!(Material::new(&top, "m")?.pair_count(&Sweep::new())?, 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Sweep::pair_count`].
    pub fn pair_count(&self, sweep: &Sweep) -> Result<u64, AnalysisError> {
        self.require_union()?;
        let detail = Detail::for_shapes(self.plan(), false);
        let counting = PairCounting { plan: self.plan(), sweep };
        sweep.run(|| Walk::new(&self.workload, detail)?.fold(&counting, 1.0))
    }
}
