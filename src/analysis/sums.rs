//! Running totals of area and boundary, which do not depend on the order of adding.

use std::iter::Sum;
use std::ops::{Add, Sub};

use super::{Amount, Size};
use crate::geometry::Rect;
use crate::geometry::line::Mixed;
use crate::sweep::area::GridSums;
use crate::sweep::strips::bins::Bins;

const ONE: f64 = (1_u64 << u32::BITS) as f64;

/// A number with 32 binary places. It wraps, so a correction may be negative before it is added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(Rust, packed(4))] // A picture has one for each pixel, which takes 20 bytes rather than 32.
pub(crate) struct Fixed {
    whole: u128,
    fraction: u32,
}

impl Fixed {
    #[inline]
    pub(super) fn nearest(value: f64) -> Self {
        // The processor converts 64 bits by itself, but not 128.
        if value.abs() < f64::from(i32::MAX) {
            return Self::of_signed_fractions(
                ((value * ONE + 0.5_f64.copysign(value)) as i64).into(),
            );
        }
        Self::from(value as i128 as u128) + Self::nearest(value.fract())
    }

    #[inline]
    pub(super) fn half_of(doubled: i128) -> Self {
        Self { whole: (doubled >> 1) as u128, fraction: (doubled as u32) << (u32::BITS - 1) }
    }

    #[inline]
    fn of_signed_fractions(fractions: i128) -> Self {
        Self { whole: (fractions >> u32::BITS) as u128, fraction: fractions as u32 }
    }

    /// Replaces a negative value by zero. Rounding can leave the area of nothing a little below
    /// zero.
    #[inline]
    fn or_zero(self) -> Self {
        if self.whole > u128::from(u64::MAX).pow(2) { Self::default() } else { self }
    }

    fn of_fractions(fractions: u128) -> Self {
        Self { whole: fractions >> u32::BITS, fraction: fractions as u32 }
    }

    #[inline]
    pub(super) fn to_f64(self) -> f64 {
        let Self { whole, fraction } = self.or_zero();
        // The processor converts 64 bits by itself, but not 128.
        let whole = i64::try_from(whole).map_or_else(|_| whole as f64, |whole| whole as f64);
        whole + f64::from(fraction) / ONE
    }

    #[inline]
    pub(super) fn times(self, count: u64) -> Self {
        let whole = self.whole.wrapping_mul(count.into());
        Self::from(whole) + Self::of_fractions(u128::from(self.fraction) * u128::from(count))
    }

    #[inline]
    pub(super) fn times_signed(self, factor: i64) -> Self {
        let product = self.times(factor.unsigned_abs());
        if factor < 0 { Self::default() - product } else { product }
    }

    pub(super) fn rounded(self) -> Amount {
        let Self { whole, fraction } = self.or_zero();
        let thousandths = (f64::from(fraction) / ONE * 1000.0).round() as u16;
        Amount { whole: whole + u128::from(thousandths / 1000), thousandths: thousandths % 1000 }
    }
}

#[cfg(feature = "report")]
pub(super) fn as_floats(areas: Vec<Fixed>) -> Vec<f64> {
    areas.into_iter().map(Fixed::to_f64).collect()
}

impl From<Mixed> for Fixed {
    #[inline]
    fn from(value: Mixed) -> Self {
        Self { whole: value.whole as u128, fraction: (value.fraction() * ONE) as u32 }
    }
}

impl From<u128> for Fixed {
    fn from(whole: u128) -> Self {
        Self { whole, fraction: 0 }
    }
}

impl Add for Fixed {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (fraction, carry) = self.fraction.overflowing_add(other.fraction);
        Self { whole: self.whole.wrapping_add(other.whole).wrapping_add(carry.into()), fraction }
    }
}

impl Sub for Fixed {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let (fraction, borrow) = self.fraction.overflowing_sub(other.fraction);
        Self { whole: self.whole.wrapping_sub(other.whole).wrapping_sub(borrow.into()), fraction }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sums {
    pub area: Fixed,
    /// The length of all edges but those at 45°.
    pub length: Fixed,
    /// The extent along x of the edges at 45°. Summed apart from the others, it stays exact however
    /// the edges are cut up.
    pub diagonal_run: Fixed,
}

impl Sums {
    pub(super) fn rounded(self) -> Size {
        let diagonal = Fixed::nearest(self.diagonal_run.to_f64() * std::f64::consts::SQRT_2);
        Size { area: self.area.rounded(), perimeter: (self.length + diagonal).rounded() }
    }

    fn combine(self, other: Self, operation: fn(Fixed, Fixed) -> Fixed) -> Self {
        Self {
            area: operation(self.area, other.area),
            length: operation(self.length, other.length),
            diagonal_run: operation(self.diagonal_run, other.diagonal_run),
        }
    }
}

impl From<GridSums> for Sums {
    fn from(sums: GridSums) -> Self {
        Self {
            area: sums.area.into(),
            length: (sums.edges[0] + sums.edges[1]).into(),
            ..Self::default()
        }
    }
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, Add::add)
    }
}

impl Sub for Sums {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, Sub::sub)
    }
}

impl Sum for Sums {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), Add::add)
    }
}

/// The sums within a window. If it has several bins, `by_bin` lists contributions to their areas,
/// in which a bin may occur more than once.
#[derive(Debug, Default)]
pub(crate) struct BinnedSums {
    pub sums: Sums,
    pub by_bin: Vec<(usize, Fixed)>,
}

impl BinnedSums {
    pub(super) fn plus(mut self, mut other: Self) -> Self {
        self.by_bin.append(&mut other.by_bin);
        Self { sums: self.sums + other.sums, ..self }
    }

    pub(super) fn negated(mut self) -> Self {
        self.by_bin.iter_mut().for_each(|(_, area)| *area = Fixed::default() - *area);
        Self { sums: Sums::default() - self.sums, ..self }
    }
}

/// A summed-area table, which gives the area of any block of bins in four look-ups.
pub(super) struct SummedAreas {
    /// The area to the lower left of each corner of a bin.
    sums: Vec<Fixed>,
    stride: usize,
}

impl SummedAreas {
    /// Builds the table from contributions to the areas of bins.
    pub(super) fn new(bins: Bins<'_>, areas: impl IntoIterator<Item = (usize, Fixed)>) -> Self {
        let columns = bins.strides()[1];
        let stride = columns + 1;
        let mut sums = vec![Fixed::default(); stride * (bins.0[1].len() + 2)];
        for (bin, area) in areas {
            let sum = &mut sums[bin + bin / columns + stride + 1];
            *sum = *sum + area;
        }
        for start in (stride..sums.len()).step_by(stride) {
            let mut in_row = Fixed::default();
            for crossing in start..start + stride {
                in_row = in_row + sums[crossing];
                sums[crossing] = in_row + sums[crossing - stride];
            }
        }
        Self { sums, stride }
    }

    /// The area of a box whose sides are lines of the `bins` that the table was built with.
    pub(super) fn in_box(&self, bins: Bins<'_>, bounds: Rect<i64>) -> Fixed {
        let [x0, y0, x1, y1] = bounds.corners();
        let between = |axis, ends: [i64; 2]| ends.map(|end| bins.lines_up_to(axis, end));
        self.within(between(0, [x0, x1]), between(1, [y0, y1]))
    }

    /// The area of a block of bins. Each pair gives the first column or row, and the one after the
    /// last.
    #[inline]
    pub(super) fn within(&self, [left, right]: [usize; 2], [bottom, top]: [usize; 2]) -> Fixed {
        let before = |column: usize, row: usize| self.sums[row * self.stride + column];
        before(right, top) - before(left, top) - before(right, bottom) + before(left, bottom)
    }
}
