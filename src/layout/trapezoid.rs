//! Trapezoids with vertical sides, which slanted shapes are cut into.
//!
//! Their corners need not lie on the grid, but their top and bottom are lines through grid points.
//! All tests are therefore exact, in integers, for coordinates up to 2^61.

use std::cmp::Ordering;

use num_rational::BigRational;

use super::transform::Rigid;
use crate::geometry::line::Line;
use crate::geometry::{Interval, Point, Rect, Touch};

/// A closed trapezoid with area. One vertical side may be a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Trapezoid {
    pub(super) x: [i64; 2],
    pub(super) bottom: Line,
    pub(super) top: Line,
}

impl From<Rect<i64>> for Trapezoid {
    fn from(rect: Rect<i64>) -> Self {
        let [x0, y0, x1, y1] = rect.corners();
        Self { x: [x0, x1], bottom: Line::horizontal(y0), top: Line::horizontal(y1) }
    }
}

impl Trapezoid {
    pub(crate) fn bounds(self) -> Rect<i64> {
        self.bounds_between(self.x)
    }

    /// The whole edges that its slanted sides lie on.
    pub(crate) fn slanted_edges(self) -> impl Iterator<Item = [Point; 2]> {
        [self.bottom, self.top]
            .into_iter()
            .filter(|line| !line.is_horizontal())
            .map(|line| [line.0, line.1])
    }

    fn bounds_between(self, [x0, x1]: [i64; 2]) -> Rect<i64> {
        let low = self.bottom.floor_at(x0).min(self.bottom.floor_at(x1));
        Rect::new(x0, low, x1, self.top.ceiling_at(x0).max(self.top.ceiling_at(x1)))
    }

    /// A box within `window` that holds the trapezoid's part of it. `None` if they share no point.
    pub(crate) fn bounds_within(self, window: Rect<i64>) -> Option<Rect<i64>> {
        let x = Interval::ordered(self.x[0], self.x[1]).intersection(window.x())?;
        self.bounds_between([x.low(), x.high()]).intersection(window)
    }

    /// The narrowest slice between integer x that holds all of the area within `rows`, if any.
    pub(crate) fn narrowed_to(mut self, rows: Interval<i64>) -> Option<Self> {
        let is_above = self.x.map(|x| self.top.ceiling_at(x) > rows.low());
        let is_below = self.x.map(|x| self.bottom.floor_at(x) < rows.high());
        for (line, y, reaches) in
            [(self.top, rows.low(), is_above), (self.bottom, rows.high(), is_below)]
        {
            match reaches {
                [false, false] => return None,
                [false, true] => self.x[0] = self.x[0].max(line.x_at(y).whole),
                [true, false] => self.x[1] = self.x[1].min(line.x_at(y).ceiling()),
                [true, true] => {}
            }
        }
        (self.x[0] < self.x[1]).then_some(self)
    }

    /// The image under a transform that does not exchange x and y.
    pub(crate) fn placed(self, rigid: Rigid) -> Self {
        debug_assert!(!rigid.orientation.swaps);
        let [a, b] = self.x.map(|x| rigid.point([x, 0])[0]);
        let [bottom, top] = [self.bottom, self.top]
            .map(|line| Line::through(rigid.point(line.0), rigid.point(line.1)));
        let (bottom, top) =
            if rigid.orientation.negates[1] { (top, bottom) } else { (bottom, top) };
        Self { x: [a.min(b), a.max(b)], bottom, top }
    }

    /// Whether the two trapezoids meet by `touch` within a box. Slow, since it needs big rationals.
    pub(crate) fn meets_within(self, other: Self, window: Rect<i64>, touch: Touch) -> bool {
        let all = [self, other, window.into()];
        let ends = all.iter().fold([i64::MIN, i64::MAX], |[left, right], one| {
            [left.max(one.x[0]), right.min(one.x[1])]
        });
        if ends[0] > ends[1] {
            return false;
        }
        let whole = |value: i128| BigRational::from_integer(value.into());
        let height = |line: Line, x| {
            whole(line.height(x).0.into()) + whole(line.height(x).1) / whole(line.run())
        };
        // Each top must be above each bottom, which holds on a single interval of x.
        let pairs =
            all.iter().flat_map(|upper| all.iter().map(move |lower| (upper.top, lower.bottom)));
        let gaps: Vec<_> =
            pairs.map(|(top, bottom)| ends.map(|x| height(top, x) - height(bottom, x))).collect();
        let zero = whole(0);
        let mut from = whole(0);
        let mut to = whole(1);
        for [left, right] in &gaps {
            match (*left < zero, *right < zero) {
                (true, true) => return false,
                (true, false) => from = from.max(left / (left - right)),
                (false, true) => to = to.min(left / (left - right)),
                (false, false) => {}
            }
        }
        let is_wide = from < to && ends[0] < ends[1];
        let middle = (&from + &to) / whole(2);
        let is_tall = gaps.iter().all(|[left, right]| left + (right - left) * &middle > zero);
        from <= to
            && match touch {
                Touch::Overlap => is_wide && is_tall,
                Touch::Edge => is_wide || is_tall,
                Touch::Corner => true,
            }
    }

    /// Whether the two trapezoids meet by the rule `touch`.
    pub(crate) fn meets(self, other: Self, touch: Touch) -> bool {
        let ends = [self.x[0].max(other.x[0]), self.x[1].min(other.x[1])];
        if ends[0] > ends[1] {
            return false;
        }
        // Unless one stays below the other from end to end, their interiors overlap.
        for (low, high) in [(self, other), (other, self)] {
            match ends.map(|x| low.top.order_at(high.bottom, x)) {
                [Ordering::Greater, _] | [_, Ordering::Greater] => {}
                [Ordering::Less, Ordering::Less] => return false,
                [Ordering::Equal, Ordering::Equal] if ends[0] < ends[1] => {
                    return touch != Touch::Overlap;
                }
                _ => return touch == Touch::Corner,
            }
        }
        let is_a_point = |side: Self| side.top.order_at(side.bottom, ends[0]).is_eq();
        match touch {
            _ if ends[0] < ends[1] => true,
            Touch::Overlap => false,
            Touch::Edge => !is_a_point(self) && !is_a_point(other),
            Touch::Corner => true,
        }
    }
}
