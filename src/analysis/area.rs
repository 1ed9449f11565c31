use super::{AnalysisError, Material};
use crate::sweep::{Sweep, UnionArea};

impl Material<'_> {
    /// The area and perimeter of the union of the shapes.
    ///
    /// # Errors
    /// As [`Sweep::union_area`].
    pub fn union_area(&self, sweep: &Sweep) -> Result<UnionArea<i64>, AnalysisError> {
        let tally = sweep.run(|| {
            self.fold_tiles(|tile| sweep.tally(tile.pieces.rects(), tile.window), |a, b, _| a + b)
        })?;
        Ok(tally.scaled([0, 0]))
    }
}
