//! Lines through grid points. All tests on them are exact, for coordinates up to 2^61.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;

use super::Point;

/// A coordinate that need not lie on the grid. Its whole part is exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mixed {
    pub whole: i64,
    /// The bits of a float from 0 to 1, which order as the float does.
    fraction: u64,
}

impl Mixed {
    #[inline]
    fn new(whole: i64, remainder: i128, divisor: i128) -> Self {
        // Conversion to float is one instruction for 64 bits, but a library call for 128.
        let fraction = match i64::try_from(divisor) {
            Ok(divisor) => remainder as i64 as f64 / divisor as f64,
            Err(_) => remainder as f64 / divisor as f64,
        };
        Self { whole, fraction: fraction.to_bits() }
    }

    #[inline]
    pub(crate) fn fraction(self) -> f64 {
        f64::from_bits(self.fraction)
    }

    pub(crate) fn ceiling(self) -> i64 {
        self.whole + i64::from(self.fraction > 0)
    }
}

impl From<i64> for Mixed {
    #[inline]
    fn from(whole: i64) -> Self {
        Self { whole, fraction: 0 }
    }
}

/// The floored quotient and the remainder, for a positive divisor. 64-bit division is faster.
#[inline]
fn divide(dividend: i128, divisor: i128) -> (i64, i128) {
    let quotient = match (i64::try_from(dividend), i64::try_from(divisor)) {
        (Ok(dividend), Ok(divisor)) => dividend.div_euclid(divisor),
        _ => dividend.div_euclid(divisor) as i64,
    };
    (quotient, dividend - i128::from(quotient) * divisor)
}

/// The line through two grid points, of which the first lies further left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Line(pub Point, pub Point);

impl Line {
    #[inline]
    pub(crate) fn through(a: Point, b: Point) -> Self {
        if a[0] <= b[0] { Self(a, b) } else { Self(b, a) }
    }

    pub(crate) fn horizontal(y: i64) -> Self {
        Self([0, y], [1, y])
    }

    #[inline]
    pub(crate) fn is_horizontal(self) -> bool {
        self.0[1] == self.1[1]
    }

    #[inline]
    pub(crate) fn run(self) -> i128 {
        (self.1[0] - self.0[0]).into()
    }

    #[inline]
    pub(crate) fn rise(self) -> i128 {
        (self.1[1] - self.0[1]).into()
    }

    #[inline]
    pub(crate) fn slope(self) -> f64 {
        (self.1[1] - self.0[1]) as f64 / (self.1[0] - self.0[0]) as f64
    }

    /// The y at an x between the two points: a whole part, and a numerator over [`Self::run`].
    #[inline]
    pub(crate) fn height(self, x: i64) -> (i64, i128) {
        if self.is_horizontal() || x == self.0[0] {
            return (self.0[1], 0);
        } else if x == self.1[0] {
            return (self.1[1], 0);
        }
        let (lift, remainder) = divide(self.rise() * i128::from(x - self.0[0]), self.run());
        (self.0[1] + lift, remainder)
    }

    #[inline]
    pub(crate) fn y_at(self, x: i64) -> Mixed {
        match self.height(x) {
            (whole, 0) => whole.into(),
            (whole, remainder) => Mixed::new(whole, remainder, self.run()),
        }
    }

    /// Where the line reaches a height between those of its two points.
    pub(crate) fn x_at(self, y: i64) -> Mixed {
        let [a, b] = [self.0, self.1].map(|[x, y]| [y, x]);
        Self::through(a, b).y_at(y)
    }

    pub(crate) fn floor_at(self, x: i64) -> i64 {
        self.height(x).0
    }

    pub(crate) fn ceiling_at(self, x: i64) -> i64 {
        let (whole, remainder) = self.height(x);
        whole + i64::from(remainder > 0)
    }

    /// How far a point lies above the line, times [`Self::run`].
    #[inline]
    fn offset_of(self, [x, y]: Point) -> i128 {
        self.run() * i128::from(y - self.0[1]) - self.rise() * i128::from(x - self.0[0])
    }

    /// Whether a point is below or above the line.
    #[inline]
    pub(crate) fn side_of(self, point: Point) -> Ordering {
        self.offset_of(point).cmp(&0)
    }

    #[inline]
    pub(crate) fn slope_order(self, other: Self) -> Ordering {
        (self.rise() * other.run()).cmp(&(other.rise() * self.run()))
    }

    /// Whether this line is below or above the other at x.
    #[inline]
    pub(crate) fn order_at(self, other: Self, x: i64) -> Ordering {
        let own = self.height(x);
        let others = other.height(x);
        own.0.cmp(&others.0).then_with(|| (own.1 * other.run()).cmp(&(others.1 * self.run())))
    }

    /// Like [`order_at`](Self::order_at) at the x where the first line ends, without a division.
    #[inline]
    pub(crate) fn order_at_first_end(self, other: Self) -> Ordering {
        if self.1[0] <= other.1[0] {
            other.side_of(self.1)
        } else {
            self.side_of(other.1).reverse()
        }
    }

    /// The x at which the line, between its two points, rises through another.
    pub(crate) fn crossing(self, other: Self) -> Mixed {
        let gap = -other.offset_of(self.0);
        let closing = self.rise() * other.run() - other.rise() * self.run();
        let (advance, remainder) = match gap.checked_mul(self.run()) {
            Some(product) => divide(product, closing),
            None => {
                let (advance, remainder) =
                    (BigInt::from(gap) * self.run()).div_rem(&closing.into());
                let narrow = advance.try_into().ok().zip(remainder.try_into().ok());
                narrow.expect("the lines cross between the two points")
            }
        };
        Mixed::new(self.0[0] + advance, remainder, closing)
    }
}
