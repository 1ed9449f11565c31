//! A material, and the figures that a report gives of it.

use super::raster::Raster;
use super::units::Units;
use crate::analysis::survey::{Pixels, Survey};
use crate::analysis::{AnalysisError, Density, DensityRule, Material, Overlap, Windows};
use crate::geometry::Rect;
use crate::sweep::Sweep;

const WINDOWS_ACROSS: f64 = 16.0;

pub(super) struct Subject<'a> {
    pub material: Material<'a>,
    pub rule: DensityRule,
    /// Within the material's region, or else the whole map.
    pub density: Density,
    /// `None` for an expression that has no shapes.
    pub overlap: Option<Overlap<'a>>,
    pub components: Option<u64>,
    /// The covered share of each pixel, for each colour or else once, if it is drawn in pixels.
    pub shares: Vec<Vec<u8>>,
}

impl<'a> Subject<'a> {
    /// Windows are measured only if there is a rule. With a raster may come a number of colours
    /// in which to show the components.
    pub(super) fn measure(
        material: Material<'a>,
        rule: Option<DensityRule>,
        pixels: Option<(&Raster, Option<usize>)>,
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
        let bounds = material.region().map_or(frame, |region| region.bounds());
        let wanted = pixels.map(|(raster, colours)| Pixels { bins: raster.bins(), colours });
        let Survey { density, overlap, components, pixels: areas } =
            material.survey(bounds, rule, wanted, sweep)?;
        let shares = areas.iter().filter_map(|areas| Some(pixels?.0.shares(areas))).collect();
        Ok(Self { material, rule, density, overlap, components, shares })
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
