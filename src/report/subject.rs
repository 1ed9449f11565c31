//! A material, and the figures that a report gives of it.

use super::raster::Raster;
use crate::analysis::survey::{Survey, Wanted};
use crate::analysis::{AnalysisError, Coverage, DensityRule, Material, Overlap, Region};
use crate::geometry::Rect;
use crate::sweep::Sweep;

/// A material that is yet to be measured.
pub(super) struct Entry<'a> {
    pub material: Material<'a>,
    /// The material's name and number.
    pub label: String,
    pub rule: DensityRule,
}

impl<'a> Entry<'a> {
    /// Clips the material to a region, unless it has one of its own.
    pub(super) fn within(self, region: Option<&Region<'a>>) -> Self {
        match region.filter(|_| self.material.region().is_none()) {
            Some(region) => Self { material: self.material.within(region), ..self },
            None => self,
        }
    }
}

pub(super) struct Subject<'a> {
    pub material: Material<'a>,
    pub label: String,
    /// The coverage of the material's region, or else of the whole map.
    pub coverage: Coverage,
    pub perimeter: Option<f64>,
    /// The deepest overlap, unless it was not asked for or the material is no union of layers.
    pub overlap: Option<Overlap<'a>>,
    pub components: Option<u64>,
    /// The covered share of each pixel, if it was asked for.
    pub shares: Vec<u8>,
    /// The covered share of each pixel, for each colour of components.
    pub shares_by_colour: Vec<Vec<u8>>,
}

impl<'a> Subject<'a> {
    /// Any pixels that are wanted must be those of the raster.
    pub(super) fn measure(
        Entry { material, label, .. }: Entry<'a>,
        wanted: Wanted<'_>,
        raster: &Raster,
        frame: Rect<i64>,
        sweep: &Sweep,
    ) -> Result<Self, AnalysisError> {
        let bounds = material.region().map_or(frame, Region::bounds);
        let Survey { coverage, perimeter, overlap, components, pixels } =
            material.survey(bounds, wanted, sweep)?;
        let mut shares_by_colour: Vec<_> =
            pixels.iter().map(|areas| raster.shares(areas)).collect();
        let mut shares = shares_by_colour.first().cloned().unwrap_or_default();
        for more in shares_by_colour.iter().skip(1) {
            shares.iter_mut().zip(more).for_each(|(sum, &more)| *sum = sum.saturating_add(more));
        }
        if shares_by_colour.len() == 1 {
            shares_by_colour.clear();
        }
        Ok(Self {
            material,
            label,
            coverage,
            perimeter,
            overlap,
            components,
            shares,
            shares_by_colour,
        })
    }

    pub(super) fn area(&self) -> f64 {
        self.coverage.area().to_f64()
    }

    /// The mean width of the wires: twice the area over the perimeter, or 0 if there are none.
    pub(super) fn width(&self) -> f64 {
        self.perimeter
            .filter(|&length| length > 0.0)
            .map_or(0.0, |length| 2.0 * self.area() / length)
    }

    /// How many separate squares would have the material's area and perimeter. A boundary has 1.
    pub(super) fn detail(&self) -> f64 {
        let side = 2.0 * self.width();
        if side > 0.0 { self.area() / (side * side) } else { 0.0 }
    }
}
