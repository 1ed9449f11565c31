//! Lines through grid points. All tests on them are exact, for coordinates up to 2^61.

use std::cmp::Ordering;

use super::Point;

/// The line through two grid points, of which the first lies further left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Line(pub Point, pub Point);

impl Line {
    pub(crate) fn through(a: Point, b: Point) -> Self {
        Self(a.min(b), a.max(b))
    }

    pub(crate) fn horizontal(y: i64) -> Self {
        Self([0, y], [1, y])
    }

    pub(crate) fn is_horizontal(self) -> bool {
        self.0[1] == self.1[1]
    }

    pub(crate) fn run(self) -> i128 {
        (self.1[0] - self.0[0]).into()
    }

    pub(crate) fn rise(self) -> i128 {
        (self.1[1] - self.0[1]).into()
    }

    /// The height at an x between the two points: a whole part, and a remainder of [`Self::run`].
    #[inline]
    pub(crate) fn height(self, x: i64) -> (i64, i128) {
        if self.is_horizontal() || x == self.0[0] {
            return (self.0[1], 0);
        } else if x == self.1[0] {
            return (self.1[1], 0);
        }
        let lift = self.rise() * i128::from(x - self.0[0]);
        let run = self.run();
        (self.0[1] + lift.div_euclid(run) as i64, lift.rem_euclid(run))
    }

    pub(crate) fn floor_at(self, x: i64) -> i64 {
        self.height(x).0
    }

    pub(crate) fn ceiling_at(self, x: i64) -> i64 {
        let (whole, remainder) = self.height(x);
        whole + i64::from(remainder > 0)
    }

    /// Whether this line is below or above the other at x.
    #[inline]
    pub(crate) fn order_at(self, other: Self, x: i64) -> Ordering {
        let own = self.height(x);
        let others = other.height(x);
        own.0.cmp(&others.0).then_with(|| (own.1 * other.run()).cmp(&(others.1 * self.run())))
    }
}
