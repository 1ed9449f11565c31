//! Growing and shrinking a region by a square.
//!
//! Growing distributes over a union, so it moves the sides of each rectangle. Shrinking does not.
//! But a square is the sum of a horizontal and a vertical segment, and to shrink by one segment is
//! to shorten each band that runs along it from boundary to boundary.

use super::area::boolean::Boolean;
use super::{Sweep, SweepError};
use crate::geometry::offset::Shift;
use crate::geometry::{Coord, Interval, Rect};

impl Sweep {
    /// Rectangles whose union is a boolean of `rects`, grown by `shift` on every side. If that is
    /// negative the region shrinks, and the rectangles do not overlap.
    pub(crate) fn sized<C: Coord>(
        &self,
        rects: &[Rect<C>],
        boolean: Boolean<'_>,
        shift: Shift,
    ) -> Result<Vec<Rect<C>>, SweepError> {
        self.sized_by(rects, boolean, shift.is_negative(), |side| shift.widened(side))
    }

    /// As [`sized`](Self::sized), with the function that moves the ends of a side. It returns `None`
    /// for a side that vanishes or leaves the range.
    pub(crate) fn sized_by<C: Coord>(
        &self,
        rects: &[Rect<C>],
        boolean: Boolean<'_>,
        shrinks: bool,
        widened: impl Fn(Interval<C>) -> Option<Interval<C>> + Sync,
    ) -> Result<Vec<Rect<C>>, SweepError> {
        if shrinks {
            let narrower = |band: Rect<C>| Some(Rect::from_intervals(widened(band.x())?, band.y()));
            let lower = |band: Rect<C>| Some(Rect::from_intervals(band.x(), widened(band.y())?));
            let narrowed = self.bands(rects, boolean, Some(0), narrower)?;
            let one_group = vec![0; narrowed.len()];
            return self.bands(&narrowed, Boolean::new(&[false, true], &one_group), Some(1), lower);
        }
        let mut grown = self.cover(rects, boolean)?.into_owned();
        for rect in &mut grown {
            let sides = widened(rect.x()).zip(widened(rect.y()));
            let (x, y) = sides.ok_or(SweepError::OutOfRange)?;
            *rect = Rect::from_intervals(x, y);
        }
        Ok(grown)
    }
}
