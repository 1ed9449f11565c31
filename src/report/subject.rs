//! A material, and the figures that a report gives of it.

use super::units::Units;
use crate::analysis::{AnalysisError, Density, DensityRule, Material, Overlap, Windows};
use crate::geometry::{Rect, Touch};
use crate::sweep::Sweep;

/// Density, depth, components, and the map.
pub(super) const QUESTIONS: f64 = 4.0;
const WINDOWS_ACROSS: f64 = 16.0;

pub(super) struct Subject<'a> {
    pub material: Material<'a>,
    pub rule: DensityRule,
    /// Within the material's region, or else the whole map.
    pub density: Density,
    /// `None` for an expression that has no shapes.
    pub overlap: Option<Overlap<'a>>,
    pub components: Option<u64>,
}

impl<'a> Subject<'a> {
    /// Windows are measured only if there is a rule.
    pub(super) fn measure(
        material: Material<'a>,
        rule: Option<DensityRule>,
        frame: Rect<i64>,
        units: Units,
        sweep: &Sweep,
    ) -> Result<Self, AnalysisError> {
        let longer = frame.x().length().max(frame.y().length());
        let fitting = Windows::new(
            (units.round_length(longer as f64 / WINDOWS_ACROSS).round() as u64).max(1),
        );
        let rule =
            rule.map(|rule| rule.windows(rule.windows.unwrap_or(fitting))).unwrap_or_default();
        let density = material.density_in(
            material.region().map_or(frame, |region| region.bounds()),
            &rule,
            sweep,
        )?;
        let stacking =
            if sweep.touch == Some(Touch::Edge) { sweep.touch(Touch::Overlap) } else { *sweep };
        let has_shapes = material.has_shapes();
        let overlap = has_shapes.then(|| material.max_clique(&stacking)).transpose()?;
        let components = has_shapes
            .then(|| material.components(0, sweep))
            .transpose()?
            .map(|summary| summary.count());
        Ok(Self { material, rule, density, overlap, components })
    }

    pub(super) fn name(&self) -> &str {
        self.material.name()
    }

    pub(super) fn coverage(&self) -> f64 {
        self.density.whole().density()
    }

    pub(super) fn has_limits(&self) -> bool {
        [self.rule.whole, self.rule.each_window].iter().any(|limits| limits.shares() != [None; 2])
    }
}
