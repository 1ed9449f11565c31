use super::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::layout::PlacedShape;
use crate::sweep::Sweep;

/// The deepest overlap of a [`Material`]: a spot, and the shapes over it.
///
/// Of several equally deep spots it is the leftmost, and of those the lowest.
#[derive(Clone, Debug)]
pub struct Overlap<'a> {
    members: Vec<PlacedShape<'a>>,
    spot: Option<Rect<i64>>,
}

impl<'a> Overlap<'a> {
    /// The number of members.
    pub fn depth(&self) -> usize {
        self.members.len()
    }

    /// The shapes over the spot.
    pub fn members(&self) -> &[PlacedShape<'a>] {
        &self.members
    }

    /// A rectangle that all members cover, unless there are none.
    pub fn spot(&self) -> Option<Rect<i64>> {
        self.spot
    }
}

impl<'a> Material<'a> {
    /// The largest set of Manhattan shapes over one spot. O(n log n) for n flattened rectangles.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// assert_eq!(Material::new(&top, "m")?.max_clique(&Sweep::new())?.spot(), Some(Rect::new(2, 2, 4, 4)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the material is no union, if a limit is passed, or as [`Sweep::max_clique`].
    pub fn max_clique(&self, sweep: &Sweep) -> Result<Overlap<'a>, AnalysisError> {
        let deepest_in =
            |window| Ok(sweep.deepest_site(&self.tile(window, false)?.pieces, window)?);
        let [x, y] = sweep.run(|| self.fold_tiles(deepest_in, |a, b, _| a.max(b)))?.at.0;
        let tile = self.tile(Rect::new(x, y, x, y), false)?;
        let clique = sweep.clique_at(&tile.pieces, [x, y])?;
        let mut ids: Vec<u64> = clique.members().iter().map(|&member| tile.ids[member]).collect();
        ids.sort_unstable();
        Ok(Overlap {
            members: ids.into_iter().filter_map(|id| self.shape(id)).collect(),
            spot: clique.spot(),
        })
    }
}
