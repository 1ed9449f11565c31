use std::cmp::Ordering;
use std::fmt::{Debug, Display};
use std::ops::Add;

use ordered_float::OrderedFloat;

use super::GeometryError;

/// A coordinate type: `i32`, `i64` or `f64`. The trait is sealed.
///
/// Lengths and areas have types of their own, wide enough for the whole coordinate range:
///
/// | Coordinate | Range | `Length` | `Measure` |
/// |---|---|---|---|
/// | `i32`, `i64` | all values | `u64` | `u128` |
/// | `f64` | -10<sup>150</sup> to 10<sup>150</sup> | `f64` | `f64` |
///
/// ```
/// use rectsweep::Rect;
///
/// let plane = Rect::new(i64::MIN, i64::MIN, i64::MAX, i64::MAX);
/// assert_eq!(plane.area(), u128::from(u64::MAX).pow(2));
/// ```
pub trait Coord: Number + Sealed {
    /// The distance between two coordinates.
    type Length: Number;
    /// An area, or a sum of many lengths such as a perimeter.
    type Measure: Number;

    #[doc(hidden)]
    fn distance(low: Self, high: Self) -> Self::Length;
    #[doc(hidden)]
    fn product(width: Self::Length, height: Self::Length) -> Self::Measure;
    /// `count` × 2^`exponent`. The exponent is zero for integers.
    #[doc(hidden)]
    fn measure(count: u128, exponent: i32) -> Self::Measure;
}

/// The coordinate types whose every value is valid, so that constructors cannot fail.
pub trait Integer: Number + Sealed + Ord {}

// One implementation for both, so that `Length` and `Measure` are known to the compiler while the
// type of an integer literal is still open.
impl<I: Integer> Coord for I {
    type Length = u64;
    type Measure = u128;

    #[inline]
    fn distance(low: Self, high: Self) -> u64 {
        high.ordinal().abs_diff(low.ordinal())
    }

    #[inline]
    fn product(width: u64, height: u64) -> u128 {
        u128::from(width) * u128::from(height)
    }

    fn measure(count: u128, _exponent: i32) -> u128 {
        count
    }
}

/// What coordinates, lengths and measures have in common.
pub trait Number:
    Copy + Default + Debug + Display + PartialOrd + Add<Output = Self> + Send + Sync + 'static
{
}

impl Number for i32 {}
impl Number for i64 {}
impl Number for u64 {}
impl Number for u128 {}
impl Number for f64 {}

pub trait Sealed: Copy {
    /// The value, if it is a valid coordinate.
    fn checked(self) -> Result<Self, GeometryError>;
    /// A total order, in which NaN is the greatest value.
    fn order(self, other: Self) -> Ordering;
    /// An integer that orders as the coordinate does, and equals it for integer types.
    fn ordinal(self) -> i64;
    fn from_ordinal(ordinal: i64) -> Self;
    /// The value, if it is a float.
    fn as_float(self) -> Option<f64>;

    fn lesser(self, other: Self) -> Self {
        if self.order(other).is_le() { self } else { other }
    }

    fn greater(self, other: Self) -> Self {
        if self.order(other).is_ge() { self } else { other }
    }
}

macro_rules! integer_coord {
    ($($integer:ty),*) => {$(
        impl Integer for $integer {}

        impl Sealed for $integer {
            #[inline]
            fn checked(self) -> Result<Self, GeometryError> {
                Ok(self)
            }

            #[inline]
            fn order(self, other: Self) -> Ordering {
                self.cmp(&other)
            }

            #[inline]
            fn ordinal(self) -> i64 {
                self.into()
            }

            #[inline]
            fn from_ordinal(ordinal: i64) -> Self {
                ordinal as Self
            }

            #[inline]
            fn as_float(self) -> Option<f64> {
                None
            }
        }
    )*};
}

integer_coord!(i32, i64);

/// The square of twice this is still finite, so no area overflows.
const LARGEST_FLOAT: f64 = 1e150;

impl Coord for f64 {
    type Length = f64;
    type Measure = f64;

    #[inline]
    fn distance(low: f64, high: f64) -> f64 {
        high - low
    }

    #[inline]
    fn product(width: f64, height: f64) -> f64 {
        width * height
    }

    fn measure(count: u128, exponent: i32) -> f64 {
        libm::ldexp(count as f64, exponent)
    }
}

impl Sealed for f64 {
    #[inline]
    fn checked(self) -> Result<Self, GeometryError> {
        if !self.is_finite() {
            Err(GeometryError::NotFinite)
        } else if self.abs() > LARGEST_FLOAT {
            Err(GeometryError::OutOfRange)
        } else {
            // Adding zero turns -0.0 into 0.0, so that equal coordinates have equal bits.
            Ok(self + 0.0)
        }
    }

    #[inline]
    fn order(self, other: Self) -> Ordering {
        OrderedFloat(self).cmp(&OrderedFloat(other))
    }

    #[inline]
    fn ordinal(self) -> i64 {
        // The bits of a non-negative float order as the float does.
        let magnitude = self.to_bits() as i64 & i64::MAX;
        if self.is_sign_negative() { -magnitude } else { magnitude }
    }

    #[inline]
    fn from_ordinal(ordinal: i64) -> Self {
        let magnitude = f64::from_bits(ordinal.unsigned_abs());
        if ordinal < 0 { -magnitude } else { magnitude }
    }

    #[inline]
    fn as_float(self) -> Option<f64> {
        Some(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn float_ordinals_keep_the_order_and_invert() {
        let ascending = [-1e150, -1.5, -5e-324, 0.0, 5e-324, 0.3, 0.1 + 0.2, 1e150];
        assert!(ascending.is_sorted_by(|a, b| a.ordinal() < b.ordinal()));
        for value in ascending {
            assert_eq!(f64::from_ordinal(value.ordinal()), value);
        }
        assert_eq!((-0.0).ordinal(), 0.0.ordinal());
    }

    #[test]
    fn floats_that_cannot_be_measured_are_refused() {
        assert_eq!(f64::NAN.checked(), Err(GeometryError::NotFinite));
        assert_eq!(f64::NEG_INFINITY.checked(), Err(GeometryError::NotFinite));
        assert_eq!(1e151.checked(), Err(GeometryError::OutOfRange));
        let side = f64::distance(-LARGEST_FLOAT, LARGEST_FLOAT);
        assert!(f64::product(side, side).is_finite());
    }
}
