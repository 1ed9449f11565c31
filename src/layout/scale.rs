//! Conversions between steps of the grid, the file's units and µm, in exact decimals.

use bigdecimal::{BigDecimal, One, RoundingMode, ToPrimitive, Zero};

use super::{Unit, WarningKind, Warnings};
use crate::geometry::Rect;

/// The decimal places kept of a non-terminating decimal, as when a step is a third of the unit.
const PLACES_OF_ENDLESS: i64 = 12;
/// A number with more places is the cut-off result of a division.
const MOST_EXACT_PLACES: i64 = 90;

#[derive(Clone, Debug)]
pub struct Scale {
    /// A step of the grid, in the file's units.
    step: BigDecimal,
    /// One of the file's units in µm.
    pub microns: Option<BigDecimal>,
}

impl Scale {
    pub fn new(unit: Unit) -> Self {
        // The shortest decimal that is this float, so 0.001 and not its binary expansion.
        let microns =
            unit.microns_per_file_unit().and_then(|microns| microns.to_string().parse().ok());
        Self { step: BigDecimal::one() / BigDecimal::from(unit.steps_per_file_unit()), microns }
    }

    /// `power` is 0 for a count, 1 for a length and 2 for an area.
    pub fn in_file_units(&self, steps: &BigDecimal, power: u8) -> BigDecimal {
        scaled(steps, &self.step, power)
    }

    pub fn in_microns(&self, steps: &BigDecimal, power: u8) -> Option<BigDecimal> {
        Some(scaled(steps, &(&self.step * self.microns.as_ref()?), power))
    }

    /// In µm if the file has a unit, and otherwise in its own numbers.
    pub fn for_people(&self, steps: &BigDecimal, power: u8) -> BigDecimal {
        self.in_microns(steps, power).unwrap_or_else(|| self.in_file_units(steps, power))
    }

    /// The whole number of steps nearest to a length that a user gave, unless it overflows.
    pub fn steps(&self, length: &BigDecimal) -> Option<i64> {
        self.exact_steps(length, 1).with_scale_round(0, RoundingMode::HalfUp).to_i64()
    }

    /// As [`steps`](Self::steps), with a warning if the length is off the grid.
    pub(crate) fn rounded_steps(
        &self,
        length: &BigDecimal,
        warnings: &mut Warnings,
    ) -> Option<i64> {
        let steps = self.steps(length)?;
        let nearest = self.for_people(&steps.into(), 1);
        if nearest != *length {
            let [length, nearest] = [length, &nearest].map(plain);
            let rounded = format!("{length} is off the layout's grid, and is rounded to {nearest}");
            warnings.add(WarningKind::Rounded, rounded);
        }
        Some(steps)
    }

    /// A length or an area that a user gave, in steps of the grid and their fractions.
    pub(crate) fn exact_steps(&self, figure: &BigDecimal, power: u8) -> BigDecimal {
        let step = self.microns.iter().fold(self.step.clone(), |step, microns| step * microns);
        let steps = (0..power).fold(figure.clone(), |figure, _| figure / &step);
        // A step such as a third has been cut off, and must not leave a trace in a whole number.
        steps.round(MOST_EXACT_PLACES / 2)
    }

    /// Formats a coordinate in the file's units, with a fast path for units that are steps.
    pub fn coordinate(&self, steps: i64) -> String {
        if self.step.is_one() {
            steps.to_string()
        } else {
            plain(&self.in_file_units(&steps.into(), 1))
        }
    }

    pub fn corners_for_people(&self, rect: Rect<i64>) -> [BigDecimal; 4] {
        rect.corners().map(|steps| self.for_people(&steps.into(), 1))
    }

    pub fn corners_in_file_units(&self, rect: Rect<i64>) -> [BigDecimal; 4] {
        rect.corners().map(|steps| self.in_file_units(&steps.into(), 1))
    }
}

fn scaled(steps: &BigDecimal, step: &BigDecimal, power: u8) -> BigDecimal {
    let value = (0..power).fold(steps.clone(), |value, _| value * step);
    if value.fractional_digit_count() > MOST_EXACT_PLACES {
        value.round(PLACES_OF_ENDLESS)
    } else {
        value
    }
}

pub fn nearest_float(number: &BigDecimal) -> f64 {
    plain(number).parse().unwrap_or(f64::NAN)
}

/// A number without an exponent or trailing zeros.
pub fn plain(number: &BigDecimal) -> String {
    let mut text = number.to_plain_string();
    if text.contains('.') {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    if number.is_zero() { "0".into() } else { text }
}
