//! Limits on density, and what it takes to meet them.

use super::{EdgePolicy, Windows};
use crate::analysis::{Amount, AnalysisError};

/// Limits are taken to nine decimal places.
const PARTS: u128 = 1_000_000_000;

/// The windows in which to measure density, and the limits to hold it to. Limits are shares from 0
/// to 1. See [`Material::density`](crate::analysis::Material::density) for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct DensityRule {
    pub(crate) windows: Option<Windows>,
    pub(super) whole: Limits,
    pub(super) each_window: Limits,
}

impl DensityRule {
    /// No windows and no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// The least density of the whole region.
    pub fn min(self, share: f64) -> Self {
        Self { whole: Limits { min: Some(parts(share)), ..self.whole }, ..self }
    }

    /// The greatest density of the whole region.
    pub fn max(self, share: f64) -> Self {
        Self { whole: Limits { max: Some(parts(share)), ..self.whole }, ..self }
    }

    /// Measures in these windows too.
    pub fn windows(self, windows: Windows) -> Self {
        Self { windows: Some(windows), ..self }
    }

    /// The least density of each window.
    pub fn window_min(self, share: f64) -> Self {
        Self { each_window: Limits { min: Some(parts(share)), ..self.each_window }, ..self }
    }

    /// The greatest density of each window.
    pub fn window_max(self, share: f64) -> Self {
        Self { each_window: Limits { max: Some(parts(share)), ..self.each_window }, ..self }
    }

    /// The least and the greatest density of the whole region.
    pub fn limits(&self) -> [Option<f64>; 2] {
        self.whole.shares()
    }

    /// The least and the greatest density of each window.
    pub fn window_limits(&self) -> [Option<f64>; 2] {
        self.each_window.shares()
    }

    /// Whether the rule has any limit, and so can be broken.
    pub fn has_limits(&self) -> bool {
        [self.limits(), self.window_limits()] != [[None; 2]; 2]
    }

    /// The side of the windows, their step and their edge policy.
    pub fn window_grid(&self) -> Option<(u64, u64, EdgePolicy)> {
        self.windows.map(|windows| (windows.side, windows.step, windows.edge))
    }

    pub(super) fn validate(&self) -> Result<(), AnalysisError> {
        let is_valid = |Limits { min, max }| {
            [min.unwrap_or(0), max.unwrap_or(PARTS as u32), PARTS as u32].is_sorted()
        };
        [self.whole, self.each_window]
            .into_iter()
            .all(is_valid)
            .then_some(())
            .ok_or(AnalysisError::InvalidLimits)
    }
}

/// Converts a share to billionths. A value outside 0 to 1 becomes one that `validate` refuses.
fn parts(share: f64) -> u32 {
    if (0.0..=1.0).contains(&share) { (share * PARTS as f64).round() as u32 } else { u32::MAX }
}

fn share(parts: u32) -> f64 {
    f64::from(parts) / PARTS as f64
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Limits {
    min: Option<u32>,
    max: Option<u32>,
}

impl Limits {
    /// The least and the greatest share.
    pub(super) fn shares(self) -> [Option<f64>; 2] {
        [self.min, self.max].map(|limit| limit.map(share))
    }

    pub(super) fn check(self, area: Amount, basis: Amount) -> Option<Violation> {
        // Each area is a pair: whole square steps, and the remainder in units of 1 / FINE. Split
        // like this, no product overflows.
        const FINE: u128 = 1000 * PARTS;
        let measured = (area.whole, u128::from(area.thousandths) * PARTS);
        [(self.min, true), (self.max, false)].into_iter().find_map(|(limit, is_too_low)| {
            let parts = u128::from(limit?);
            let rest = (basis.whole % PARTS * 1000 + u128::from(basis.thousandths)) * parts;
            let allowed = (basis.whole / PARTS * parts + rest / FINE, rest % FINE);
            let (low, high) = if is_too_low { (measured, allowed) } else { (allowed, measured) };
            (low < high).then(|| Violation {
                limit: parts as u32,
                is_too_low,
                area: high.0 - low.0 + u128::from(high.1 > low.1),
            })
        })
    }
}

/// A density beyond a limit. See [`Coverage::violation`](super::Coverage::violation).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation {
    limit: u32,
    is_too_low: bool,
    area: u128,
}

impl Violation {
    /// The limit, from 0 to 1.
    pub fn limit(&self) -> f64 {
        share(self.limit)
    }

    /// Whether material must be added rather than removed.
    pub fn is_too_low(&self) -> bool {
        self.is_too_low
    }

    /// The area to add or remove, rounded up to whole square steps of the grid.
    pub fn area(&self) -> u128 {
        self.area
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_area_to_change_is_the_least_that_meets_the_limit() {
        let limits = DensityRule::new().min(0.35).max(0.6).whole;
        for (basis, area) in
            (1..60_u128).flat_map(|basis| (0..=basis).map(move |area| (basis, area)))
        {
            let to_add = (0..).find(|more| 100 * (area + more) >= 35 * basis).unwrap();
            let to_remove = (0..).find(|less| 100 * (area - less) <= 60 * basis).unwrap();
            let expected = (to_add + to_remove > 0).then_some((to_add > 0, to_add + to_remove));
            let found = limits.check(area.into(), basis.into());
            assert_eq!(found.map(|found| (found.is_too_low(), found.area())), expected);
        }
        let all = limits.check(u128::MAX.into(), u128::MAX.into());
        assert_eq!(all.unwrap().area(), u128::MAX / 5 * 2);
    }

    #[test]
    fn limits_must_be_ordered_shares() {
        let rule = DensityRule::new();
        for invalid in
            [rule.min(0.6).max(0.5), rule.max(35.0), rule.window_min(f64::NAN), rule.min(-0.1)]
        {
            assert_eq!(invalid.validate(), Err(AnalysisError::InvalidLimits));
        }
        assert_eq!(rule.min(1.0).max(1.0).validate(), Ok(()));
    }
}
