//! From steps of the grid to the file's units and to µm, in exact decimals.

use bigdecimal::{BigDecimal, One, Zero};
use rectsweep::Rect;
use rectsweep::layout::Unit;

#[derive(Debug)]
pub(super) struct Scale {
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
        (0..power).fold(steps.clone(), |value, _| value * &self.step)
    }

    pub fn in_microns(&self, steps: &BigDecimal, power: u8) -> Option<BigDecimal> {
        let microns = self.microns.as_ref()?;
        Some((0..power).fold(self.in_file_units(steps, power), |value, _| value * microns))
    }

    /// In µm if the file has a unit, and otherwise in its own numbers.
    pub fn for_people(&self, steps: &BigDecimal, power: u8) -> BigDecimal {
        self.in_microns(steps, power).unwrap_or_else(|| self.in_file_units(steps, power))
    }

    pub fn corners_in_file_units(&self, rect: Rect<i64>) -> [BigDecimal; 4] {
        rect.corners().map(|steps| self.in_file_units(&steps.into(), 1))
    }
}

/// Without an exponent or trailing zeros.
pub(super) fn plain(number: &BigDecimal) -> String {
    let mut text = number.to_plain_string();
    if text.contains('.') {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    if number.is_zero() { "0".into() } else { text }
}
