//! Decimal numbers, read without passing through floats.

use super::ReadError;
use super::error::quoted;
use super::reading::{Reading, in_reach};

/// `digits` × 10^`exponent`. Trailing zeros of a fraction are not among the digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Decimal {
    pub digits: i64,
    pub exponent: i16,
    /// Whether the text had more digits than 63 bits hold.
    pub is_rounded: bool,
}

/// Far beyond any grid, and small enough that sums of exponents cannot overflow.
const MOST_EXPONENT: i64 = 9999;

impl Decimal {
    /// Reads forms such as `-12`, `+.5`, `3.` and `1.5E-3`.
    #[inline]
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (is_negative, text) = match text.as_bytes() {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] => (false, rest),
            unsigned => (false, unsigned),
        };
        let mut digits = 0_i64;
        let mut exponent = 0_i64;
        let mut first_dropped = None;
        let mut has_digit = false;
        let mut in_fraction = false;
        let mut is_rounded = false;
        for (index, &byte) in text.iter().enumerate() {
            match byte {
                b'0'..=b'9' => {
                    has_digit = true;
                    let longer = digits
                        .checked_mul(10)
                        .and_then(|tens| tens.checked_add((byte - b'0').into()));
                    if let (Some(longer), None) = (longer, first_dropped) {
                        digits = longer;
                    } else {
                        first_dropped.get_or_insert(byte);
                        is_rounded |= byte != b'0';
                        exponent += 1;
                    }
                    exponent -= i64::from(in_fraction);
                }
                b'.' if !in_fraction => in_fraction = true,
                b'e' | b'E' => {
                    exponent +=
                        i64::from(str::from_utf8(&text[index + 1..]).ok()?.parse::<i32>().ok()?);
                    break;
                }
                _ => return None,
            }
        }
        digits = digits.saturating_add((first_dropped >= Some(b'5')).into());
        while exponent < 0 && digits % 10 == 0 && digits != 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        let exponent =
            if digits == 0 { 0 } else { exponent.clamp(-MOST_EXPONENT, MOST_EXPONENT) as i16 };
        has_digit.then_some(Self {
            digits: if is_negative { -digits } else { digits },
            exponent,
            is_rounded,
        })
    }

    /// The shortest decimal that round-trips a finite float. Up to 15 digits, it is as written.
    pub(super) fn of_float(value: impl std::fmt::LowerExp) -> Self {
        Self::parse(&format!("{value:e}")).unwrap_or_default()
    }

    pub(super) fn to_f64(self) -> f64 {
        self.digits as f64 * 10_f64.powi(self.exponent.into())
    }

    /// Exactly half, unless that has more digits than 63 bits hold.
    pub(super) fn halved(self) -> Self {
        let is_odd = self.digits % 2 != 0;
        match self.digits.checked_mul(5) {
            Some(digits) if is_odd => Self { digits, exponent: self.exponent - 1, ..self },
            _ => Self { digits: self.digits / 2, is_rounded: self.is_rounded || is_odd, ..self },
        }
    }

    #[inline]
    pub(super) fn exceeds(self, other: Self) -> bool {
        let places = self.places().max(other.places());
        match (self.in_steps(places), other.in_steps(places)) {
            (Some(own), Some(other)) => own > other,
            _ => self.to_f64() > other.to_f64(),
        }
    }

    /// The decimal places that the number needs.
    #[inline]
    pub(super) fn places(self) -> u32 {
        self.exponent.min(0).unsigned_abs().into()
    }

    /// The nearest whole number of steps of 10^-`places`, unless that overflows.
    #[inline]
    pub(super) fn in_steps(self, places: u32) -> Option<i64> {
        let shift = i32::from(self.exponent) + places as i32;
        if shift == 0 || self.digits == 0 {
            Some(self.digits)
        } else if shift > 0 {
            self.digits.checked_mul(10_i64.checked_pow(shift as u32)?)
        } else {
            let Some(step) = 10_i128.checked_pow(shift.unsigned_abs()) else { return Some(0) };
            Some(
                ((i128::from(self.digits) + i128::from(self.digits.signum()) * step / 2) / step)
                    as i64,
            )
        }
    }
}

/// The most decimal places for which the number of steps in a unit fits 128 bits.
pub(super) const MOST_PLACES: u32 = 38;

/// The decimal places of a grid for these numbers: as many as any needs and at least `least`, but
/// reduced until twice each number is in range. Warns if a number is then rounded.
pub(super) fn common_places(
    numbers: impl Iterator<Item = Decimal> + Clone,
    least: u32,
    reading: &mut Reading,
) -> u32 {
    let needed = numbers.clone().map(Decimal::places).max().unwrap_or(0);
    let mut places = needed.max(least).min(MOST_PLACES);
    for number in numbers {
        while places > 0
            && in_reach(number.in_steps(places).and_then(|steps| steps.checked_mul(2))).is_err()
        {
            places -= 1;
        }
    }
    if places < needed {
        reading.warn_of_rounding(format!(
            "numbers with more digits than the grid holds are rounded to {places} decimal places"
        ));
    }
    places
}

/// Parses a number, or returns an error that quotes the word.
pub(super) fn expect(word: &str) -> Result<Decimal, ReadError> {
    Decimal::parse(word)
        .ok_or_else(|| ReadError::malformed(format!("{} is not a number", quoted(word))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_numbers() {
        let cases = [
            ("-12", -12, 0),
            ("+.5", 5, -1),
            ("3.", 3, 0),
            ("80.0", 80, 0),
            ("0.000", 0, 0),
            ("1.5E-3", 15, -4),
            ("2e+3", 2, 3),
            ("9.500000000000000000e+00", 95, -1),
            ("9223372036854775807", i64::MAX, 0),
        ];
        for (text, digits, exponent) in cases {
            assert_eq!(
                Decimal::parse(text),
                Some(Decimal { digits, exponent, is_rounded: false }),
                "{text}"
            );
        }
        for text in ["", "-", ".", "e5", "1e", "1.2.3", "1 2", "--1", "nan", "inf", "0x10"] {
            assert_eq!(Decimal::parse(text), None, "{text}");
        }
    }

    #[test]
    fn digits_beyond_63_bits_are_rounded_and_flagged() {
        let long = Decimal::parse("0.66666666666666666666666").unwrap();
        assert_eq!(
            long,
            Decimal { digits: 6_666_666_666_666_666_667, exponent: -19, is_rounded: true }
        );
        assert_eq!(
            [0, 3, 19, 20].map(|places| long.in_steps(places)),
            [Some(1), Some(667), Some(long.digits), None]
        );
    }
}
