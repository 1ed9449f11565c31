use std::cmp::Ordering;
use std::fmt::{Debug, Display};
use std::ops::Add;

use ordered_float::OrderedFloat;

use super::GeometryError;

/// A coordinate type. The trait is sealed.
///
/// Lengths and areas have types of their own, wide enough for the whole coordinate range:
///
/// | Coordinate | Range | `Length` | `Measure` |
/// |---|---|---|---|
/// | `i16`, `i32`, `i64`, `u8`, `u16`, `u32`, `u64`, `usize` | all values | `u64` | `u128` |
/// | `f32` | all finite values | `f64` | `f64` |
/// | `f64` | -10<sup>150</sup> to 10<sup>150</sup> | `f64` | `f64` |
///
/// ```
/// use rectsweep::Rect;
///
/// assert_eq!(Rect::new(0, 0, u8::MAX, u8::MAX).area(), 65_025);
/// let plane = Rect::new(i64::MIN, i64::MIN, i64::MAX, i64::MAX);
/// assert_eq!(plane.area(), u128::from(u64::MAX).pow(2));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a coordinate type of rectsweep",
    label = "not a coordinate type",
    note = "convert it to one of `i16`, `i32`, `i64`, `u8`, `u16`, `u32`, `u64`, `usize`, `f32` and `f64`"
)]
pub trait Coord: Number + Sealed {
    /// The distance between two coordinates.
    type Length: Number;
    /// An area, or a sum of many lengths such as a perimeter.
    type Measure: Number;

    #[doc(hidden)]
    fn distance(low: Self, high: Self) -> Self::Length;
    #[doc(hidden)]
    fn product(width: Self::Length, height: Self::Length) -> Self::Measure;
    #[doc(hidden)]
    fn widen(length: Self::Length) -> Self::Measure;
    /// `count` × 2^`exponent`. For integers the exponent must not be negative.
    #[doc(hidden)]
    fn measure(count: u128, exponent: i32) -> Self::Measure;
}

/// The coordinate types whose every value is valid, so that constructors cannot fail.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer coordinate type of rectsweep",
    label = "not an integer coordinate type",
    note = "those are `i16`, `i32`, `i64`, `u8`, `u16`, `u32`, `u64` and `usize`",
    note = "`f32` and `f64` go through `try_new`, which refuses NaN"
)]
pub trait Integer: Number + Sealed<Distance = u64, Product = u128> + Ord {}

pub trait Float: Sealed<Distance = f64, Product = f64> {}

// While the type of a literal is still open, only one implementation of `Arithmetic` fits it. The
// compiler can then infer `Length` and `Measure`, so that methods can be called on an area.
#[diagnostic::do_not_recommend]
impl<C, L: Number + Into<M>, M: Number> Coord for C
where
    C: Number + Sealed<Distance = L, Product = M> + Arithmetic<L, M>,
{
    type Length = L;
    type Measure = M;

    #[inline]
    fn distance(low: Self, high: Self) -> L {
        <C as Arithmetic<L, M>>::distance(low, high)
    }

    #[inline]
    fn product(width: L, height: L) -> M {
        <C as Arithmetic<L, M>>::product(width, height)
    }

    #[inline]
    fn widen(length: L) -> M {
        length.into()
    }

    #[inline]
    fn measure(count: u128, exponent: i32) -> M {
        <C as Arithmetic<L, M>>::measure(count, exponent)
    }
}

/// The functions of [`Coord`], for lengths `L` and measures `M`.
pub trait Arithmetic<L, M> {
    fn distance(low: Self, high: Self) -> L;
    fn product(width: L, height: L) -> M;
    fn measure(count: u128, exponent: i32) -> M;
}

impl<I: Integer> Arithmetic<u64, u128> for I {
    #[inline]
    fn distance(low: Self, high: Self) -> u64 {
        high.ordinal().abs_diff(low.ordinal())
    }

    #[inline]
    fn product(width: u64, height: u64) -> u128 {
        u128::from(width) * u128::from(height)
    }

    #[inline]
    fn measure(count: u128, exponent: i32) -> u128 {
        count << exponent
    }
}

impl<F: Float> Arithmetic<f64, f64> for F {
    #[inline]
    fn distance(low: Self, high: Self) -> f64 {
        high.nearest_float() - low.nearest_float()
    }

    #[inline]
    fn product(width: f64, height: f64) -> f64 {
        width * height
    }

    #[inline]
    fn measure(count: u128, exponent: i32) -> f64 {
        libm::ldexp(count as f64, exponent)
    }
}

/// What coordinates, lengths and measures have in common.
pub trait Number:
    Copy + Default + Debug + Display + PartialOrd + Add<Output = Self> + Send + Sync + 'static
{
}

impl Number for u128 {}

pub trait Sealed: Copy {
    type Distance;
    type Product;
    const IS_FLOAT: bool;
    /// The least and the greatest valid coordinate.
    const EXTREMES: [Self; 2];

    /// The value, if it is a valid coordinate.
    fn checked(self) -> Result<Self, GeometryError>;
    /// A total order, in which NaN is the greatest value.
    fn order(self, other: Self) -> Ordering;
    /// An `i64` that orders as the coordinate does. For integers it also preserves distances.
    fn ordinal(self) -> i64;
    fn from_ordinal(ordinal: i64) -> Self;
    fn nearest_float(self) -> f64;

    /// The value of an integer, if it fits.
    fn to_whole(self) -> Option<i64>
    where
        Self: Default,
    {
        self.ordinal().checked_sub(Self::default().ordinal())
    }

    fn lesser(self, other: Self) -> Self {
        if self.order(other).is_le() { self } else { other }
    }

    fn greater(self, other: Self) -> Self {
        if self.order(other).is_ge() { self } else { other }
    }
}

macro_rules! integer_coord {
    (ordinal of zero $zero:expr; $($integer:ty),*) => {$(
        impl Number for $integer {}
        impl Integer for $integer {}

        impl Sealed for $integer {
            type Distance = u64;
            type Product = u128;
            const IS_FLOAT: bool = false;
            const EXTREMES: [Self; 2] = [Self::MIN, Self::MAX];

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
                (self as i64).wrapping_add($zero)
            }

            #[inline]
            fn from_ordinal(ordinal: i64) -> Self {
                ordinal.wrapping_sub($zero) as Self
            }

            #[inline]
            fn nearest_float(self) -> f64 {
                self as f64
            }
        }
    )*};
}

integer_coord!(ordinal of zero 0; i16, i32, i64, u8, u16, u32);
integer_coord!(ordinal of zero i64::MIN; u64, usize);

/// The square of twice this is still finite, so no area overflows.
const LARGEST_FLOAT: f64 = 1e150;

macro_rules! float_coord {
    ($($float:ty),*) => {$(
        impl Number for $float {}
        impl Float for $float {}

        impl Sealed for $float {
            type Distance = f64;
            type Product = f64;
            const IS_FLOAT: bool = true;
            const EXTREMES: [Self; 2] = {
                let greatest = (LARGEST_FLOAT as Self).min(Self::MAX);
                [-greatest, greatest]
            };

            #[inline]
            fn checked(self) -> Result<Self, GeometryError> {
                if !self.is_finite() {
                    Err(GeometryError::NotFinite)
                } else if self.nearest_float().abs() > LARGEST_FLOAT {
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
                let magnitude = self.abs().to_bits() as i64;
                if self.is_sign_negative() { -magnitude } else { magnitude }
            }

            #[inline]
            fn from_ordinal(ordinal: i64) -> Self {
                let magnitude = Self::from_bits(ordinal.unsigned_abs() as _);
                if ordinal < 0 { -magnitude } else { magnitude }
            }

            #[inline]
            fn nearest_float(self) -> f64 {
                self.into()
            }
        }
    )*};
}

float_coord!(f32, f64);

#[cfg(test)]
mod tests {
    use super::{Coord, GeometryError, LARGEST_FLOAT, Sealed};

    #[test]
    fn float_ordinals_keep_the_order_and_invert() {
        let ascending = [-1e150_f64, -1.5, -5e-324, 0.0, 5e-324, 0.3, 0.1 + 0.2, 1e150];
        assert!(ascending.is_sorted_by(|a, b| a.ordinal() < b.ordinal()));
        for value in ascending {
            assert_eq!(f64::from_ordinal(value.ordinal()), value);
        }
        assert_eq!((-0.0_f64).ordinal(), 0.0_f64.ordinal());
    }

    #[test]
    fn floats_that_cannot_be_measured_are_refused() {
        assert_eq!(f64::NAN.checked(), Err(GeometryError::NotFinite));
        assert_eq!(f64::NEG_INFINITY.checked(), Err(GeometryError::NotFinite));
        assert_eq!(1e151_f64.checked(), Err(GeometryError::OutOfRange));
        let side = f64::distance(-LARGEST_FLOAT, LARGEST_FLOAT);
        assert!(f64::product(side, side).is_finite());
    }
}
