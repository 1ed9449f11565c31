//! Sums and products of floats, without rounding.

use std::ops::{Add, Mul, Sub};

use num_bigint::{BigInt, Sign};

/// An integer times a power of two, which can represent every finite float.
#[derive(Clone, Debug)]
pub(crate) enum Dyadic {
    /// Enough for sums of floats of similar magnitude. Needs no allocation.
    Small { mantissa: i128, exponent: i32 },
    /// The mantissa is odd, and too large for an `i128`.
    Big { mantissa: Box<BigInt>, exponent: i32 },
}

impl Default for Dyadic {
    #[inline]
    fn default() -> Self {
        Self::Small { mantissa: 0, exponent: 0 }
    }
}

/// The float must be finite.
impl From<f64> for Dyadic {
    #[inline]
    fn from(value: f64) -> Self {
        let (fraction, exponent) = libm::frexp(value);
        let mantissa = (fraction * (1_u64 << f64::MANTISSA_DIGITS) as f64) as i64;
        Self::Small { mantissa: mantissa.into(), exponent: exponent - f64::MANTISSA_DIGITS as i32 }
    }
}

impl Dyadic {
    /// `count` × 2^`exponent`.
    #[inline]
    pub(crate) fn scaled(count: u128, exponent: i32) -> Self {
        match i128::try_from(count) {
            Ok(mantissa) => Self::Small { mantissa, exponent },
            Err(_) => Self::from_parts(count.into(), exponent),
        }
    }

    /// The magnitude as `count` × 2^`exponent`. A truncated count still rounds to the right float.
    #[inline]
    pub(crate) fn leading_bits(&self) -> (u128, i32) {
        match self {
            Self::Small { mantissa, exponent } => (mantissa.unsigned_abs(), *exponent),
            Self::Big { mantissa, exponent } => {
                let dropped = mantissa.bits().saturating_sub(u128::BITS.into());
                let leading =
                    u128::try_from(mantissa.magnitude() >> dropped).expect("the rest fits");
                // The mantissa is odd, so a sticky last bit stands for the dropped bits in
                // rounding.
                (leading | 1, exponent + dropped as i32)
            }
        }
    }

    /// The nearest float. For a subnormal result it may be the second nearest.
    #[inline]
    pub(crate) fn to_f64(&self) -> f64 {
        let (count, exponent) = self.leading_bits();
        let magnitude = libm::ldexp(count as f64, exponent);
        if self.is_negative() { -magnitude } else { magnitude }
    }

    /// The quotient of the magnitudes, even if neither fits a float. 0 / 0 is taken as 0.
    pub(crate) fn share_of(&self, whole: &Self) -> f64 {
        let [(part, exponent), (whole, whole_exponent)] = [self, whole].map(Self::leading_bits);
        if part == 0 {
            0.0
        } else {
            libm::ldexp(part as f64 / whole as f64, exponent - whole_exponent)
        }
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        match self {
            Self::Small { mantissa, .. } => *mantissa < 0,
            Self::Big { mantissa, .. } => mantissa.sign() == Sign::Minus,
        }
    }

    fn parts(&self) -> (BigInt, i32) {
        match self {
            Self::Small { mantissa, exponent } => ((*mantissa).into(), *exponent),
            Self::Big { mantissa, exponent } => ((**mantissa).clone(), *exponent),
        }
    }

    fn from_parts(mantissa: BigInt, exponent: i32) -> Self {
        let zeros = mantissa.trailing_zeros().unwrap_or(0);
        let mantissa = mantissa >> zeros;
        let exponent = exponent + zeros as i32;
        match i128::try_from(&mantissa) {
            Ok(mantissa) => Self::Small { mantissa, exponent },
            Err(_) => Self::Big { mantissa: Box::new(mantissa), exponent },
        }
    }

    /// Both mantissas over one exponent, if they stay small enough to add and subtract.
    #[inline(always)]
    fn aligned(&self, other: &Self) -> Option<([i128; 2], i32)> {
        let &Self::Small { mantissa: own, exponent: own_exponent } = self else { return None };
        let &Self::Small { mantissa: others, exponent: others_exponent } = other else {
            return None;
        };
        // Zero has any exponent.
        let own_exponent = if own == 0 { others_exponent } else { own_exponent };
        let others_exponent = if others == 0 { own_exponent } else { others_exponent };
        let exponent = own_exponent.min(others_exponent);
        let shifted = |mantissa: i128, shift: u32| {
            (shift + 2 <= mantissa.unsigned_abs().leading_zeros()).then(|| mantissa << shift)
        };
        let own = shifted(own, own_exponent.abs_diff(exponent))?;
        Some(([own, shifted(others, others_exponent.abs_diff(exponent))?], exponent))
    }

    #[cold]
    fn combine_big(&self, other: &Self, combine: fn(BigInt, BigInt) -> BigInt) -> Self {
        let both = [self.parts(), other.parts()];
        let exponent = both[0].1.min(both[1].1);
        let [own, others] = both.map(|(mantissa, own)| mantissa << own.abs_diff(exponent));
        Self::from_parts(combine(own, others), exponent)
    }
}

impl Add for &Dyadic {
    type Output = Dyadic;

    #[inline]
    fn add(self, other: Self) -> Dyadic {
        match self.aligned(other) {
            Some(([own, others], exponent)) => Dyadic::Small { mantissa: own + others, exponent },
            None => self.combine_big(other, BigInt::add),
        }
    }
}

impl Sub for &Dyadic {
    type Output = Dyadic;

    #[inline]
    fn sub(self, other: Self) -> Dyadic {
        match self.aligned(other) {
            Some(([own, others], exponent)) => Dyadic::Small { mantissa: own - others, exponent },
            None => self.combine_big(other, BigInt::sub),
        }
    }
}

impl Mul for &Dyadic {
    type Output = Dyadic;

    fn mul(self, other: Self) -> Dyadic {
        if let &Dyadic::Small { mantissa: own, exponent: own_exponent } = self
            && let &Dyadic::Small { mantissa: others, exponent: others_exponent } = other
            && let Some(mantissa) = own.checked_mul(others)
        {
            return Dyadic::Small { mantissa, exponent: own_exponent + others_exponent };
        }
        let (own, own_exponent) = self.parts();
        let (others, others_exponent) = other.parts();
        Dyadic::from_parts(own * others, own_exponent + others_exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The hardware rounds one operation correctly, so it must agree.
    #[test]
    fn one_operation_rounds_as_floats_do_and_loses_nothing() {
        let mut random = fastrand::Rng::with_seed(18);
        for spread in [2, 60, 80, 500] {
            for _ in 0..2000 {
                let [a, b] =
                    [(); 2].map(|()| libm::ldexp(random.f64() - 0.5, random.i32(-spread..spread)));
                let [exact_a, exact_b] = [a, b].map(Dyadic::from);
                let sum = &exact_a + &exact_b;
                assert_eq!(sum.to_f64(), a + b);
                assert_eq!((&sum - &exact_a).to_f64(), b);
                assert_eq!((&exact_a * &exact_b).to_f64(), a * b);
                assert_eq!((&exact_a - &exact_b).is_negative(), a < b);
            }
        }
    }

    #[test]
    fn a_far_bit_breaks_a_tie() {
        for sign in [1.0, -1.0] {
            let tie = &Dyadic::from(sign) + &Dyadic::from(sign * f64::EPSILON / 2.0);
            let speck = Dyadic::from(sign * 1e-300);
            assert_eq!((&tie + &speck).to_f64(), sign * (1.0 + f64::EPSILON));
            assert_eq!((&tie - &speck).to_f64(), sign);
        }
    }
}
