//! The arithmetic in which each kind of weight is summed.
//!
//! A weight is added where its segment begins and subtracted where it ends, so a sum must lose
//! nothing on the way. [`Weight`] is a blanket trait, so the kinds are distinguished by casts.

use castaway::cast;

use super::aggregate::Weight;
use crate::geometry::dyadic::Dyadic;

/// A sum of weights, or the *datum* of some sums: the baseline that an aggregate is relative to.
///
/// Law: adding one sum to all of them adds it to their datum too.
pub(super) trait Sum<W>: Clone + Default {
    /// The change where a segment of this weight begins or ends.
    fn step(weight: W, begins: bool) -> Self;
    fn plus(&self, other: &Self) -> Self;
    /// The datum for the sums of both `self` and `other`.
    fn common_datum(&self, other: &Self) -> Self;
    /// This sum relative to a datum, which must be zero or a common datum that includes this sum.
    fn above(&self, datum: &Self) -> W;
    /// Whether this sum, or all the sums that this is the datum of, fit `W`.
    #[inline]
    fn fits(&self) -> bool {
        true
    }
}

/// A sum of weights of an unknown type, in that type's arithmetic. Its datum is the first sum.
#[derive(Clone, Default)]
pub(super) struct PlainSum<W>(W);

impl<W: Weight> Sum<W> for PlainSum<W> {
    #[inline]
    fn step(weight: W, begins: bool) -> Self {
        Self(if begins { weight } else { W::default() - weight })
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline]
    fn common_datum(&self, _other: &Self) -> Self {
        Self(self.0)
    }

    #[inline]
    fn above(&self, datum: &Self) -> W {
        self.0 - datum.0
    }
}

/// The positive and the negative floats are summed separately, and the datum takes the least of
/// each.
///
/// The parts by which an aggregate is raised at a point then add up to no more than the magnitudes
/// that lie over that point. So no large weight elsewhere is added and taken away again.
#[derive(Clone, Default)]
pub(super) struct FloatSum {
    positive: Magnitude,
    negative: Magnitude,
}

#[derive(Clone, Default)]
struct Magnitude {
    finite: Dyadic,
    /// NaN counts as an infinity of each sign, since that is what they add up to.
    infinities: i32,
}

impl Magnitude {
    /// The step that a weight adds to the sum of positive weights.
    #[inline]
    fn step(weight: f64, begins: bool) -> Self {
        let sign = if begins { 1 } else { -1 };
        if weight <= 0.0 {
            Self::default()
        } else if weight.is_finite() {
            Self { finite: Dyadic::from(weight * f64::from(sign)), infinities: 0 }
        } else {
            Self { finite: Dyadic::default(), infinities: sign }
        }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self {
            finite: &self.finite + &other.finite,
            infinities: self.infinities + other.infinities,
        }
    }

    #[inline]
    fn least(&self, other: &Self) -> Self {
        let is_less = (&self.finite - &other.finite).is_negative();
        let finite = if is_less { &self.finite } else { &other.finite };
        Self { finite: finite.clone(), infinities: self.infinities.min(other.infinities) }
    }
}

impl<W: Weight> Sum<W> for FloatSum {
    #[inline]
    fn step(weight: W, begins: bool) -> Self {
        let weight = as_float(weight).expect("only floats are summed so");
        Self {
            positive: Magnitude::step(weight, begins),
            negative: Magnitude::step(-weight, begins),
        }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let positive = self.positive.plus(&other.positive);
        Self { positive, negative: self.negative.plus(&other.negative) }
    }

    #[inline]
    fn common_datum(&self, other: &Self) -> Self {
        let positive = self.positive.least(&other.positive);
        Self { positive, negative: self.negative.least(&other.negative) }
    }

    #[inline]
    fn above(&self, datum: &Self) -> W {
        let rises_forever = self.positive.infinities > datum.positive.infinities;
        let falls_forever = self.negative.infinities > datum.negative.infinities;
        from_float(match (rises_forever, falls_forever) {
            (true, true) => f64::NAN,
            (true, false) => f64::INFINITY,
            (false, true) => f64::NEG_INFINITY,
            (false, false) => {
                let rise = &self.positive.finite - &datum.positive.finite;
                let fall = &self.negative.finite - &datum.negative.finite;
                (&rise - &fall).to_f64()
            }
        })
    }
}

#[inline]
pub(super) fn as_float<W: Weight>(weight: W) -> Option<f64> {
    cast!(weight, f64).ok().or(cast!(weight, f32).ok().map(f64::from))
}

#[inline]
fn from_float<W: Weight>(value: f64) -> W {
    let mut weight = W::default();
    if let Ok(double) = cast!(&mut weight, &mut f64) {
        *double = value;
    }
    if let Ok(single) = cast!(&mut weight, &mut f32) {
        *single = value as f32;
    }
    weight
}
