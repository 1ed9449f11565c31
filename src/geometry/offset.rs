//! Signed distances, by which coordinates of any type are moved.

use std::ops::Neg;

use super::{Coord, Integer, Interval};

/// A signed distance for coordinates of the type `C`. The trait is sealed.
///
/// Every primitive integer type is one for every integer coordinate type, so that unsigned
/// coordinates can move both ways. Float coordinates take their own type.
///
/// ```
/// use rectsweep::{Coord, Overlay, SweepError, geometry::Offset};
///
/// fn rim<C: Coord>(region: &Overlay<C>, by: impl Offset<C>) -> Result<Overlay<C>, SweepError> {
///     Ok(region ^ region.sized(by)?)
/// }
///
/// assert_eq!(rim(&Overlay::of([[0_u64, 0, 4, 4]])?, -1)?.size()?.area(), 12);
/// assert_eq!(rim(&Overlay::of([[0.0_f32, 0.0, 4.0, 4.0]])?, 0.5)?.size()?.area(), 9.0);
/// # Ok::<(), SweepError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a distance for coordinates of the type `{C}`",
    note = "integer coordinates take any integer, and floats take their own type"
)]
pub trait Offset<C: Coord>: IntoShift {}

pub trait IntoShift: Copy {
    /// `None` if the value is NaN or infinite.
    fn shift(self) -> Option<Shift>;
}

/// A distance without its type: the value of an integer, or the ordinal of a float.
#[derive(Clone, Copy, Debug)]
pub struct Shift(i128);

/// No two integer coordinates are this far apart, so all longer distances act alike.
const LONGEST: i128 = 1 << 64;

macro_rules! integer_offset {
    ($($integer:ty),*) => {$(
        impl<C: Integer> Offset<C> for $integer where C: Coord {}

        impl IntoShift for $integer {
            fn shift(self) -> Option<Shift> {
                Some(Shift(i128::try_from(self).unwrap_or(LONGEST).clamp(-LONGEST, LONGEST)))
            }
        }
    )*};
}

integer_offset!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

macro_rules! float_offset {
    ($($float:ty),*) => {$(
        impl Offset<$float> for $float {}

        impl IntoShift for $float {
            fn shift(self) -> Option<Shift> {
                self.is_finite().then(|| Shift(super::coord::Sealed::ordinal(self).into()))
            }
        }
    )*};
}

float_offset!(f32, f64);

impl Neg for Shift {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Shift {
    pub(crate) fn is_negative(self) -> bool {
        self.0 < 0
    }

    /// The coordinate plus the distance, unless that is out of range.
    #[inline]
    fn moved<C: Coord>(self, at: C) -> Option<C> {
        if C::IS_FLOAT {
            return (at + C::from_ordinal(self.0 as i64)).checked().ok();
        }
        let ordinal = i64::try_from(i128::from(at.ordinal()) + self.0).ok()?;
        Some(C::from_ordinal(ordinal)).filter(|moved| moved.ordinal() == ordinal)
    }

    /// The interval with both ends moved outwards by the distance. `None` if an end is then out of
    /// range, or if no length is left.
    #[inline]
    pub(crate) fn widened<C: Coord>(self, interval: Interval<C>) -> Option<Interval<C>> {
        let (low, high) = ((-self).moved(interval.low())?, self.moved(interval.high())?);
        (low < high).then(|| Interval::ordered(low, high))
    }
}
