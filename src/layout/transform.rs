//! Placing a cell's geometry in its parent.

use std::hash::{Hash, Hasher};

use crate::geometry::{Point, Rect};

/// Angles and magnifications this close to a quarter turn or to 1 are taken to be exactly that.
const SNAP: f64 = 1e-9;

/// One of the eight symmetries of the grid: an exchange of x and y, and then a sign for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Orientation {
    pub swaps: bool,
    pub negates: [bool; 2],
}

impl Orientation {
    /// A mirror about the x axis if asked for, and then quarter turns counter-clockwise.
    pub(crate) fn new(mirrored: bool, quarter_turns: u8) -> Self {
        let quarter_turn = Self { swaps: true, negates: [true, false] };
        let mirror = Self { swaps: false, negates: [false, mirrored] };
        (0..quarter_turns % 4).fold(mirror, |so_far, _| quarter_turn.after(so_far))
    }

    #[inline]
    pub(crate) fn apply(self, [x, y]: Point) -> Point {
        let swapped = if self.swaps { [y, x] } else { [x, y] };
        [0, 1].map(
            |axis| if self.negates[axis] { swapped[axis].wrapping_neg() } else { swapped[axis] },
        )
    }

    #[inline]
    fn after(self, inner: Self) -> Self {
        let negates =
            [0, 1].map(|axis| self.negates[axis] ^ inner.negates[axis ^ usize::from(self.swaps)]);
        Self { swaps: self.swaps ^ inner.swaps, negates }
    }

    /// The orientation's index, from 0 to 7.
    #[inline]
    pub(crate) fn number(self) -> usize {
        usize::from(self.swaps) << 2
            | usize::from(self.negates[1]) << 1
            | usize::from(self.negates[0])
    }

    pub(crate) fn mirrors(self) -> bool {
        self.swaps ^ self.negates[0] ^ self.negates[1]
    }

    fn inverse(self) -> Self {
        Self { negates: [0, 1].map(|axis| self.negates[axis ^ usize::from(self.swaps)]), ..self }
    }
}

/// A transform that maps the grid onto itself, and so is exact.
///
/// The arithmetic wraps, which is harmless because callers verify with
/// [`Transform::checked_bounds`] that the result is in range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Rigid {
    pub orientation: Orientation,
    pub shift: Point,
}

impl Rigid {
    #[inline]
    pub(crate) fn point(self, point: Point) -> Point {
        let [x, y] = self.orientation.apply(point);
        [x.wrapping_add(self.shift[0]), y.wrapping_add(self.shift[1])]
    }

    #[inline]
    pub(crate) fn rect(self, rect: Rect<i64>) -> Rect<i64> {
        let [x0, y0, x1, y1] = rect.corners();
        let [x0, y0] = self.point([x0, y0]);
        let [x1, y1] = self.point([x1, y1]);
        Rect::new(x0, y0, x1, y1)
    }

    #[inline]
    pub(crate) fn after(self, inner: Self) -> Self {
        Self {
            orientation: self.orientation.after(inner.orientation),
            shift: self.point(inner.shift),
        }
    }

    pub(crate) fn inverse(self) -> Self {
        let orientation = self.orientation.inverse();
        Self { orientation, shift: orientation.apply(self.shift).map(i64::wrapping_neg) }
    }
}

/// Any rotation, mirror, magnification and shift, as two rows `[a, b, shift]`.
///
/// Nested transforms are composed as floats, and a vertex is rounded to the grid once, at the end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Affine([[f64; 3]; 2]);

// No reader lets NaN in.
impl Eq for Affine {}

impl Hash for Affine {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Adding zero gives both zeros the same bits.
        self.0.map(|row| row.map(|value| (value + 0.0).to_bits())).hash(state);
    }
}

impl Affine {
    fn unrounded(self, [x, y]: [f64; 2]) -> [f64; 2] {
        self.0.map(|[a, b, shift]| a * x + b * y + shift)
    }

    pub(crate) fn point(self, point: Point) -> Point {
        self.unrounded(point.map(|value| value as f64)).map(|value| value.round() as i64)
    }

    fn after(self, inner: Self) -> Self {
        let [first, second] = inner.0;
        Self(self.0.map(|[a, b, shift]| {
            let [x, y, inner_shift] =
                [0, 1, 2].map(|column| a * first[column] + b * second[column]);
            [x, y, inner_shift + shift]
        }))
    }

    /// A box that holds the image of `rect` however it is rounded. It saturates at the range of
    /// `i64`.
    fn bounds(self, rect: Rect<i64>) -> Rect<i64> {
        let images = rect.vertices().map(|corner| self.unrounded(corner.map(|value| value as f64)));
        let [x, y] = [0, 1].map(|axis| {
            let values = images.map(|image| image[axis]);
            if values.iter().any(|value| value.is_nan()) {
                return [i64::MIN, i64::MAX];
            }
            let low = values.into_iter().fold(f64::INFINITY, f64::min);
            let high = values.into_iter().fold(f64::NEG_INFINITY, f64::max);
            let slack = 1.0 + low.abs().max(high.abs()) * 1e-12;
            [(low - slack).floor() as i64, (high + slack).ceil() as i64]
        });
        Rect::new(x[0], y[0], x[1], y[1])
    }

    fn inverse(self) -> Self {
        let [[a, b, x], [c, d, y]] = self.0;
        let rows = [[d, -b], [-c, a]].map(|row| row.map(|value| value / (a * d - b * c)));
        Self(rows.map(|[a, b]| [a, b, -(a * x + b * y)]))
    }
}

impl From<Rigid> for Affine {
    fn from(Rigid { orientation, shift }: Rigid) -> Self {
        let columns = [[1, 0], [0, 1]].map(|unit| orientation.apply(unit));
        Self(
            [0, 1].map(|row| {
                [columns[0][row], columns[1][row], shift[row]].map(|value| value as f64)
            }),
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Transform {
    Rigid(Rigid),
    Affine(Affine),
}

impl Default for Transform {
    fn default() -> Self {
        Self::Rigid(Rigid::default())
    }
}

impl Transform {
    /// Placed geometry stays within this distance of the origin, so that sums and differences of
    /// a few coordinates cannot overflow.
    pub(crate) const REACH: i64 = 1 << 60;

    /// The names of the orientations: unmirrored and then mirrored about the x axis, each by
    /// quarter turns.
    pub(crate) const COMPASS: &str = "N W S E FS FW FN FE";

    /// A mirror about the x axis, a magnification, a turn counter-clockwise and a shift, in that
    /// order.
    pub(crate) fn new(mirrored: bool, magnification: f64, degrees: f64, shift: Point) -> Self {
        let quarter_turns = (degrees / 90.0).round();
        let is_square = (degrees / 90.0 - quarter_turns).abs() < SNAP;
        let quarter_turns = if is_square { quarter_turns.rem_euclid(4.0) as u8 } else { 0 };
        let rigid = Rigid { orientation: Orientation::new(mirrored, quarter_turns), shift: [0, 0] };
        if is_square && (magnification - 1.0).abs() < SNAP {
            return Self::Rigid(Rigid { shift, ..rigid });
        }
        let (sin, cos) = if is_square { (0.0, 1.0) } else { degrees.to_radians().sin_cos() };
        let sin = sin * magnification;
        let cos = cos * magnification;
        let turn = Affine([[cos, -sin, shift[0] as f64], [sin, cos, shift[1] as f64]]);
        Self::Affine(turn.after(rigid.into()))
    }

    /// An orientation as DEF and Bookshelf name it, in any case.
    pub(crate) fn of_compass(name: &str) -> Option<Self> {
        let index = Self::COMPASS.split(' ').position(|known| known.eq_ignore_ascii_case(name))?;
        Some(Self::new(index >= 4, 1.0, 90.0 * (index % 4) as f64, [0, 0]))
    }

    #[inline]
    pub(crate) fn shift(shift: Point) -> Self {
        Self::Rigid(Rigid { orientation: Orientation::default(), shift })
    }

    /// The transform on a grid `factor` times finer. The shift saturates.
    pub(super) fn refined(self, factor: i64) -> Self {
        match self {
            Self::Rigid(rigid) => Self::Rigid(Rigid {
                shift: rigid.shift.map(|value| value.saturating_mul(factor)),
                ..rigid
            }),
            Self::Affine(Affine(rows)) => {
                Self::Affine(Affine(rows.map(|[a, b, shift]| [a, b, shift * factor as f64])))
            }
        }
    }

    fn affine(self) -> Affine {
        match self {
            Self::Rigid(rigid) => rigid.into(),
            Self::Affine(affine) => affine,
        }
    }

    #[inline]
    pub(crate) fn after(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Rigid(outer), Self::Rigid(inner)) => Self::Rigid(outer.after(inner)),
            _ => Self::Affine(self.affine().after(inner.affine())),
        }
    }

    pub(crate) fn point(self, point: Point) -> Point {
        match self {
            Self::Rigid(rigid) => rigid.point(point),
            Self::Affine(affine) => affine.point(point),
        }
    }

    /// A box that holds the image of `rect`, and is that image if the transform is rigid.
    #[inline]
    pub(crate) fn bounds(self, rect: Rect<i64>) -> Rect<i64> {
        match self {
            Self::Rigid(rigid) => rigid.rect(rect),
            Self::Affine(affine) => affine.bounds(rect),
        }
    }

    pub(crate) fn area_factor(self) -> f64 {
        let Self::Affine(Affine([[a, b, _], [c, d, _]])) = self else { return 1.0 };
        (a * d - b * c).abs()
    }

    /// As [`bounds`](Self::bounds), unless the rectangle or its image is beyond [`Self::REACH`].
    pub(crate) fn checked_bounds(self, rect: Rect<i64>) -> Option<Rect<i64>> {
        let in_reach =
            |values: &[i64]| values.iter().all(|v| (-Self::REACH..=Self::REACH).contains(v));
        let shift_is_in_reach = !matches!(self, Self::Rigid(rigid) if !in_reach(&rigid.shift));
        let bounds = self.bounds(rect);
        (shift_is_in_reach && in_reach(&rect.corners()) && in_reach(&bounds.corners()))
            .then_some(bounds)
    }

    /// A box that holds every point whose image may be rounded into `rect`.
    #[inline]
    pub(crate) fn preimage(self, rect: Rect<i64>) -> Rect<i64> {
        match self {
            Self::Rigid(rigid) => rigid.inverse().rect(rect),
            Self::Affine(affine) => affine.inverse().bounds(rect.grown(1)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn all_rigid() -> impl Iterator<Item = Rigid> {
        (0..8).map(|n| Rigid {
            orientation: Orientation::new(n >= 4, n % 4),
            shift: [7, -i64::from(n)],
        })
    }

    #[test]
    fn the_mirror_comes_before_the_turn() {
        assert_eq!(Orientation::new(false, 1).apply([2, 1]), [-1, 2]);
        assert_eq!(Orientation::new(true, 0).apply([2, 1]), [2, -1]);
        assert_eq!(Orientation::new(true, 1).apply([2, 1]), [1, 2]);
        let turned = Transform::new(true, 2.0, 30.0, [1, 0]).affine();
        assert_eq!(turned.point([0, 100]), [101, -173]);
    }

    #[test]
    fn composing_and_inverting_agree_with_applying() {
        for (outer, inner) in all_rigid().flat_map(|a| all_rigid().map(move |b| (a, b))) {
            let image = outer.point(inner.point([3, 5]));
            assert_eq!(outer.after(inner).point([3, 5]), image);
            assert_eq!(Affine::from(outer).after(inner.into()).point([3, 5]), image);
            assert_eq!(outer.after(inner).inverse().point(image), [3, 5]);
            assert_eq!(Affine::from(outer.after(inner)).inverse().point(image), [3, 5]);
        }
    }

    #[test]
    fn nearly_square_transforms_are_exact() {
        let expected = Rigid { orientation: Orientation::new(false, 3), shift: [1, 2] };
        assert_eq!(
            Transform::new(false, 1.0 + 1e-12, -90.0 - 1e-11, [1, 2]),
            Transform::Rigid(expected)
        );
    }
}
