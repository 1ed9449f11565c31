//! The search for a free slot in a calendar.

use super::aggregate::Weight;
use super::prefix_sums::Next;
use super::weighted::WeightedSegmentTree;
use crate::geometry::segment::Separator;
use crate::geometry::{Coord, GeometryError, Segment};
use crate::tree::balanced::Base;

impl<C: Coord, W: Weight + PartialOrd, B: Base> WeightedSegmentTree<C, W, B> {
    /// The earliest slot `start..start + length`, with `start` at or after `from`, on which the
    /// summed weight nowhere exceeds `capacity`. It is `None` if no such slot ends at a valid
    /// coordinate. To book a weight w under a limit, pass the limit less w.
    ///
    /// O((k + 1) log n), where k stretches over capacity lie between `from` and the slot. The sums
    /// are as exact as in [`heaviest_in`](Self::heaviest_in), and NaN exceeds every capacity.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut rooms_in_use = WeightedSegmentTree::new();
    /// rooms_in_use.extend([(Segment::new(9..12)?, 2), (Segment::new(11..13)?, 1)]);
    /// rooms_in_use.insert(Segment::new(18..)?, 3);
    /// assert_eq!(rooms_in_use.first_fit(9, 3, 2)?, Some(Segment::new(12..15)?));
    /// assert_eq!(rooms_in_use.first_fit(9, 6, 0)?, None);
    /// # Ok::<(), rectsweep::geometry::GeometryError>(())
    /// ```
    ///
    /// # Errors
    /// If `length` is not positive, or a float is not a valid [`Coord`].
    ///
    /// # Panics
    /// If a sum of integers overflows: see [`Weight`].
    pub fn first_fit(
        &self,
        from: C,
        length: C,
        capacity: W,
    ) -> Result<Option<Segment<C>>, GeometryError> {
        let onwards = Segment::new(from..)?;
        if length.checked()? <= C::default() {
            return Err(GeometryError::Empty);
        }
        let mut found = slot_from(onwards.low, length);
        self.summaries.visit(&self.blocks, onwards, |piece| {
            let Some(slot) = found.filter(|slot| piece.span.low.is_before(slot.high)) else {
                return Next::Stop;
            };
            if piece.aggregate.heaviest().weight() <= capacity
                || !slot.low.is_before(piece.span.high)
            {
                return Next::Piece;
            } else if piece.has_parts {
                return Next::Parts;
            }
            found = slot_from(piece.span.high, length);
            Next::Piece
        });
        Ok(found)
    }
}

/// The slot that starts at the first coordinate beyond a separator, unless it leaves the valid range.
fn slot_from<C: Coord>(separator: Separator<C>, length: C) -> Option<Segment<C>> {
    let greatest = C::EXTREMES[1].ordinal();
    let valid =
        |ordinal: i128| (ordinal <= greatest.into()).then(|| C::from_ordinal(ordinal as i64));
    let start = valid(i128::from(separator.at.ordinal()) + i128::from(separator.is_after))?;
    let end = if C::IS_FLOAT {
        // A length that is lost in rounding still takes up the point at the start.
        (start + length).ordinal().max(start.ordinal() + 1).into()
    } else {
        i128::from(start.ordinal()) + i128::from(length.ordinal())
            - i128::from(C::default().ordinal())
    };
    Segment::new(start..valid(end)?).ok()
}
