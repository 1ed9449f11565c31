//! The intersection over union of two sets, from the areas of three unions.
//!
//! What both sets cover is what each covers, less what either covers. The sweep of a union is far
//! cheaper than that of a boolean, and on one integer grid the subtraction loses nothing.

use super::boolean::Boolean;
use super::float_grid::FloatGrid;
use super::measurer::Measurer;
use super::swept::GridSums;
use crate::geometry::dyadic::Dyadic;
use crate::geometry::{Coord, Rect, Shape};
use crate::sweep::pieces::Pieces;
use crate::sweep::{Sweep, SweepError};

/// The truth tables of the intersection and of the union.
const BOTH_AND_EITHER: [[bool; 4]; 2] = [[false, false, false, true], [false, true, true, true]];

impl Sweep {
    /// The area that both sets cover, as a share of the area that either covers. It is 0 if neither
    /// has any. O(n log n).
    ///
    /// ```
    /// # use rectsweep::*;
    /// let share = Sweep::new().threads(1).intersection_over_union([[0, 0, 4, 1]], [[3, 0, 4, 1]])?;
    /// assert_eq!(share, 0.25);
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// As for an [`Overlay`](crate::Overlay).
    pub fn intersection_over_union<C: Coord>(
        &self,
        first: impl IntoIterator<Item: Shape<Coord = C>>,
        second: impl IntoIterator<Item: Shape<Coord = C>>,
    ) -> Result<f64, SweepError> {
        let first = Pieces::cover(first)?;
        let in_first = first.rects().len();
        let rects = first.and_cover(second)?.into_rects();
        self.check_engine_of_boolean()?;
        let [both, either] = self.run_on(rects.len(), || {
            if C::IS_FLOAT {
                let widened = rects.into_iter().map(|rect| rect.map(C::nearest_float));
                self.areas_of_floats(widened.collect(), in_first)
            } else {
                Ok(self.both_and_either(&rects, in_first)?.map(|sums| Dyadic::scaled(sums.area, 0)))
            }
        })?;
        // Rounding errors in the two areas could push the ratio above 1.
        Ok(both.share_of(&either).min(1.0))
    }

    /// The sums of the intersection and of the union. The edges of the intersection are an upper
    /// bound, as they include those along which the two sets abut.
    fn both_and_either<C: Coord>(
        &self,
        rects: &[Rect<C>],
        in_first: usize,
    ) -> Result<[GridSums; 2], SweepError> {
        let mut measurer = Measurer::new(*self);
        let first = measurer.measure_on_grid(&rects[..in_first], None)?;
        let second = measurer.measure_on_grid(&rects[in_first..], None)?;
        let either = measurer.measure_on_grid(rects, None)?;
        let both = GridSums {
            area: first.area - (either.area - second.area),
            edges: [0, 1].map(|axis| first.edges[axis] + second.edges[axis] - either.edges[axis]),
        };
        Ok([both, either])
    }

    /// The areas of the intersection and of the union, in any one unit.
    fn areas_of_floats(
        &self,
        rects: Vec<Rect<f64>>,
        in_first: usize,
    ) -> Result<[Dyadic; 2], SweepError> {
        let grid = FloatGrid::snap(rects);
        let on_grid = self.both_and_either(&grid.rects, in_first)?;
        if on_grid.iter().all(|&sums| grid.is_area_accurate(sums)) {
            return Ok(on_grid.map(|sums| Dyadic::scaled(sums.area, 0)));
        }
        let rects = grid.into_floats();
        let group_of: Vec<_> = (0..rects.len()).map(|rect| u8::from(rect >= in_first)).collect();
        let [both, either] = BOTH_AND_EITHER.map(|truth| {
            Measurer::new(*self).measure(rects[..].into(), Some(Boolean::new(&truth, &group_of)))
        });
        Ok([both?.area, either?.area])
    }
}
