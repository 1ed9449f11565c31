//! The pairs of shapes of a layer that meet, tile by tile.

use foldhash::HashSet;

use super::tile::Tile;
use super::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::layout::PlacedShape;
use crate::sweep::{Sweep, SweepError};

/// Two shapes by their numbers, and whether another tile may find them too.
type Found = ([u64; 2], bool);

/// Two boxes are found by just the tile that holds the lower left corner of their intersection.
/// Pieces of polygons may meet again elsewhere, unless all that they share lies in this tile.
fn pairs_in(
    tile: Tile<'_>,
    sweep: &Sweep,
) -> Result<impl Iterator<Item = Found> + use<>, SweepError> {
    let Tile { window, pieces, ids, .. } = tile;
    let extent = |range: std::ops::Range<usize>| {
        (range.len() > 1, pieces.rects()[range].iter().copied().reduce(Rect::hull))
    };
    let shapes: Vec<_> = pieces.by_shape().map(extent).collect();
    Ok(sweep.pairs_of(pieces, window)?.map(move |[a, b]| {
        let shared = shapes[a].1.zip(shapes[b].1).and_then(|(a, b)| a.intersection(b));
        let may_recur =
            (shapes[a].0 || shapes[b].0) && shared.is_some_and(|shared| !window.encloses(shared));
        ([ids[a].min(ids[b]), ids[a].max(ids[b])], may_recur)
    }))
}

/// The items, or the one error.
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
        let (sweep, mut seen) = (*sweep, HashSet::default());
        let found =
            flattened(self.gather_quietly(|window| Ok(vec![window]))).flat_map(move |window| {
                flattened(
                    window.and_then(|window| Ok(pairs_in(self.tile(window, false)?, &sweep)?)),
                )
            });
        found.filter_map(move |found| match found {
            Ok((pair, true)) if !seen.insert(pair) => None,
            Ok(([a, b], _)) => Some(Ok([self.shape(a)?, self.shape(b)?])),
            Err(fault) => Some(Err(fault)),
        })
    }

    /// The number of [`meeting_pairs`](Self::meeting_pairs).
    /// Takes the time of [`Sweep::pair_count`].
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
        let count_tile = |window| {
            let tile = self.tile(window, false)?;
            if !tile.pieces.has_polygons() {
                return Ok((sweep.count_pairs(&tile.pieces, tile.window)?.of_boxes, Vec::new()));
            }
            let mut recurring = Vec::new();
            let once = pairs_in(tile, sweep)?.filter(|&(pair, may_recur)| {
                recurring.extend(may_recur.then_some(pair));
                !may_recur
            });
            Ok((once.count() as u64, recurring))
        };
        let join = |(count, mut recurring): (u64, Vec<_>), (more, others), _| {
            recurring.extend::<Vec<_>>(others);
            (count + more, recurring)
        };
        let (count, mut recurring) = sweep.run(|| self.fold_tiles(count_tile, join))?;
        recurring.sort_unstable();
        recurring.dedup();
        Ok(count + recurring.len() as u64)
    }
}
