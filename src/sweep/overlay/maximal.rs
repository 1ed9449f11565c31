//! The rectangles that fit into an overlay, or into the room that it leaves.

use std::cmp::Ordering;

use super::Overlay;
use crate::geometry::dyadic::Dyadic;
use crate::geometry::{Coord, Interval, Rect};
use crate::sweep::SweepError;

impl<C: Coord> Overlay<C> {
    /// Each rectangle that lies in the region and in no larger rectangle that does. They may
    /// overlap. Something fits into the region, unturned, exactly if it fits into one of them.
    ///
    /// They come in the order of the [`polygons`](Self::polygons), so equal regions give equal
    /// lists. O((n + p + k) log n) for p vertices and k rectangles. k can be of the order of p²,
    /// as between two staircases.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let ell = Overlay::of([[0, 0, 4, 1], [0, 1, 1, 3]])?;
    /// assert_eq!(ell.maximal_rects()?, [Rect::new(0, 0, 4, 1), Rect::new(0, 0, 1, 3)]);
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// Also [`SweepError::TooManyVertices`], for which a rectangle counts as two vertices.
    #[doc(alias = "get_max_rectangles", alias = "inscribed")]
    pub fn maximal_rects(&self) -> Result<Vec<Rect<C>>, SweepError> {
        let polygons = self.polygons()?;
        self.sweep.run_on(polygons.len(), || polygons.maximal_rects(self.rects.len()))
    }

    /// The rectangle of the greatest area that lies in the frame and shares no area with the
    /// region. `None` if there is no room. Areas are compared exactly, and of equal ones that with
    /// the least `[x0, y0, x1, y1]` is taken.
    ///
    /// It takes the time of the [`maximal_rects`](Self::maximal_rects) of the frame less the
    /// region, and does not store them. Ask for those to find room of a given width and height.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let chimneys = Overlay::of([[2, 2, 3, 3], [8, 4, 9, 5]])?;
    /// let panel = chimneys.largest_empty_rect(Rect::new(0, 0, 10, 6))?;
    /// assert_eq!(panel, Some(Rect::new(3, 0, 8, 6)));
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// Also [`SweepError::TooManyVertices`].
    #[doc(alias = "free_space", alias = "maximum_empty_rectangle")]
    pub fn largest_empty_rect(&self, frame: Rect<C>) -> Result<Option<Rect<C>>, SweepError> {
        let room = (Self::of([frame])?.sweep(self.sweep) - self.clipped(frame)).polygons()?;
        let keep_larger = |largest: &mut Option<Rect<C>>, rect| {
            *largest = Some(largest.map_or(rect, |largest| larger(largest, rect)));
            Ok(())
        };
        let parts = self.sweep.run_on(room.len(), || room.fold_maximal_rects(keep_larger))?;
        Ok(parts.into_iter().flatten().reduce(larger))
    }

    /// The part of the region within a frame.
    fn clipped(&self, frame: Rect<C>) -> Self {
        let clip = |(rect, &group): (&Rect<C>, &u8)| {
            Some((rect.intersection(frame).filter(|part| part.has_area())?, group))
        };
        let (rects, group_of) = self.rects.iter().zip(&self.group_of).filter_map(clip).unzip();
        Self {
            group_of,
            truth: self.truth.clone(),
            least_depth: self.least_depth,
            fault: self.fault.clone(),
            ..Self::of_rects(rects, self.sweep)
        }
    }
}

/// The rectangle of the greater area, or else of the lesser corners.
fn larger<C: Coord>(a: Rect<C>, b: Rect<C>) -> Rect<C> {
    let by_corners = || b.ordinals().corners().cmp(&a.ordinals().corners());
    if compare_areas(a, b).then_with(by_corners).is_ge() { a } else { b }
}

fn compare_areas<C: Coord>(a: Rect<C>, b: Rect<C>) -> Ordering {
    /// Far more than three roundings can change a float area by.
    const MARGIN: f64 = 1.0 + 1e-14;

    if !C::IS_FLOAT {
        return a.ordinals().area().cmp(&b.ordinals().area());
    }
    let floats = [a, b].map(|rect| rect.map(C::nearest_float));
    let [a, b] = floats.map(Rect::area);
    if a.max(b) > a.min(b) * MARGIN + f64::MIN_POSITIVE {
        return a.total_cmp(&b);
    }
    let length = |side: Interval<f64>| &Dyadic::from(side.high()) - &Dyadic::from(side.low());
    let [a, b] = floats.map(|rect| &length(rect.x()) * &length(rect.y()));
    (&b - &a).is_negative().cmp(&(&a - &b).is_negative())
}
