//! Density over a region and in sliding windows.
//!
//! The edges of all windows divide the region into bins. The material is swept once for the area
//! in each bin, and each window is read from a summed-area table.

mod rule;
mod windows;

pub use rule::{DensityRule, Violation};
pub use windows::{EdgePolicy, Windows};

use self::rule::Limits;
use self::windows::MOST_BINS;
use super::area::Areas;
use super::sums::SummedAreas;
use super::{Amount, AnalysisError, Material, Region};
use crate::geometry::{Interval, Rect};
use crate::sweep::Sweep;
use crate::sweep::strips::bins::Bins;

/// How much of a region or a window is covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coverage {
    bounds: Rect<i64>,
    area: Amount,
    basis: Amount,
    limits: Limits,
}

impl Coverage {
    /// The window, or the box around the region.
    pub fn bounds(&self) -> Rect<i64> {
        self.bounds
    }

    /// The area of the material there, in square steps of the grid.
    pub fn area(&self) -> Amount {
        self.area
    }

    /// The denominator: the area of the region there, or under [`EdgePolicy::Pad`] the window's.
    pub fn basis(&self) -> Amount {
        self.basis
    }

    /// The covered share, from 0 to 1.
    pub fn density(&self) -> f64 {
        self.area.to_f64() / self.basis.to_f64()
    }

    /// The coverage with some more square steps of the material.
    pub(super) fn with_more(mut self, area: u128) -> Self {
        self.area.whole += area;
        self
    }

    /// The least and the greatest density that the rule allows here.
    pub(super) fn limits(&self) -> [Option<f64>; 2] {
        self.limits.shares()
    }

    /// The limit of the rule that this density breaks, if any. Densities are compared in integers,
    /// so a density of exactly 35% meets a limit of 0.35.
    pub fn violation(&self) -> Option<Violation> {
        self.limits.check(self.area, self.basis)
    }
}

/// The density of a material. See [`Material::density`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Density {
    whole: Coverage,
    windows: Vec<Coverage>,
}

impl Density {
    /// The coverage of the whole region.
    pub fn whole(&self) -> Coverage {
        self.whole
    }

    /// The coverage of each window, row by row from the lower left. Windows that miss the region
    /// are left out.
    pub fn windows(&self) -> &[Coverage] {
        &self.windows
    }

    /// The whole region, and then the windows.
    pub(crate) fn places(&self) -> impl Iterator<Item = Coverage> + Clone {
        [self.whole].into_iter().chain(self.windows.iter().copied())
    }

    /// Whether the whole region and every window keep to the rule's limits.
    pub fn passes(&self) -> bool {
        self.places().all(|coverage| coverage.violation().is_none())
    }
}

/// The windows of a rule within a box, and the bins between their edges.
pub(super) struct DensityGrid {
    bounds: Rect<i64>,
    rule: DensityRule,
    /// The extents of the windows along x and along y. `edges` has their ends, sorted.
    spans: [Vec<Interval<i64>>; 2],
    edges: [Vec<i64>; 2],
}

/// Sorts the edges and drops duplicates.
pub(super) fn sorted(mut edges: Vec<i64>) -> Vec<i64> {
    edges.sort_unstable();
    edges.dedup();
    edges
}

impl DensityGrid {
    /// `bounds` must hold the material, or be the box around its region.
    pub(super) fn new(bounds: Rect<i64>, rule: DensityRule) -> Result<Self, AnalysisError> {
        rule.validate()?;
        let along =
            |axis| rule.windows.map_or(Ok(Vec::new()), |windows| windows.along(bounds.along(axis)));
        let spans = [along(0)?, along(1)?];
        let ends = |span: &Interval<i64>| [span.low(), span.high()];
        let edges = spans.each_ref().map(|spans| sorted(spans.iter().flat_map(ends).collect()));
        if edges[0].len() as u64 * edges[1].len() as u64 > MOST_BINS {
            return Err(AnalysisError::TooManyWindows { most: MOST_BINS });
        }
        Ok(Self { bounds, rule, spans, edges })
    }

    /// The grid with further lines between its bins.
    pub(super) fn with_lines(self, lines: Bins<'_>) -> Self {
        Self {
            edges: [0, 1].map(|axis| sorted([&self.edges[axis], lines.0[axis]].concat())),
            ..self
        }
    }

    pub(super) fn bins(&self) -> Bins<'_> {
        Bins([&self.edges[0], &self.edges[1]])
    }

    /// Computes the densities from the material's areas in the [`bins`](Self::bins).
    pub(super) fn density(
        &self,
        material: &Material<'_>,
        covered: Areas,
        sweep: &Sweep,
    ) -> Result<Density, AnalysisError> {
        let bins = self.bins();
        let outline = material.region().and_then(|region| region.outline.as_deref());
        let region = outline.map(|outline| Areas::of(outline, bins, sweep, 0.0)).transpose()?;
        let whole = Coverage {
            bounds: self.bounds,
            area: covered.total.rounded(),
            basis: region
                .as_ref()
                .map_or(self.bounds.area().into(), |region| region.total.rounded()),
            limits: self.rule.whole,
        };
        let summed = |areas: Areas| SummedAreas::new(bins, areas.by_bin.into_iter().enumerate());
        let covered = summed(covered);
        let region = region.map(summed);
        let is_padded = self.rule.windows.is_some_and(|windows| windows.edge == EdgePolicy::Pad);
        let coverage = |bounds: Rect<i64>| {
            let full = bounds.area().into();
            let basis =
                region.as_ref().map_or(full, |region| region.in_box(bins, bounds).rounded());
            let area = covered.in_box(bins, bounds).rounded();
            let limits = self.rule.each_window;
            (basis != 0).then_some(Coverage {
                bounds,
                area,
                basis: if is_padded { full } else { basis },
                limits,
            })
        };
        let boxes = self.spans[1]
            .iter()
            .flat_map(|&y| self.spans[0].iter().map(move |&x| Rect::from_intervals(x, y)));
        Ok(Density { whole, windows: boxes.filter_map(coverage).collect() })
    }
}

impl<'a> Material<'a> {
    /// The density within a region, and in any windows, as exact as [`size`](Self::size).
    ///
    /// The material is swept once, however much the windows overlap.
    ///
    /// ```
    /// use rectsweep::analysis::{DensityRule, Material, Region, Windows};
    /// use rectsweep::format::{ReadOptions, read_bytes};
    /// use rectsweep::{Rect, Sweep};
    ///
    /// let layout = read_bytes("plate.txt", b"0 0 10 10\n", &ReadOptions::new())?;
    /// let region = Region::of_rect(Rect::new(0, 0, 20, 10))?;
    /// let plate = Material::new(&layout.top(None)?, "default")?.within(&region);
    /// let rule = DensityRule::new().windows(Windows::new(10).step(5)).window_min(0.3);
    /// let density = plate.density(&rule, &Sweep::new())?;
    /// assert_eq!(density.whole().density(), 0.5);
    /// assert!(density.windows().iter().map(|window| window.density()).eq([1.0, 0.5, 0.0]));
    /// assert_eq!(density.windows()[2].violation().unwrap().area(), 30);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// The region is the one given to [`within`](Self::within), or else the material's own extent.
    ///
    /// # Errors
    /// If the region or the windows are empty, the windows' edges make more than 2<sup>22</sup>
    /// bins, the limits make no sense, or as [`size`](Self::size).
    pub fn density(&self, rule: &DensityRule, sweep: &Sweep) -> Result<Density, AnalysisError> {
        let bounds = self.region().map(Region::bounds).or_else(|| self.extent());
        let grid = DensityGrid::new(bounds.ok_or(AnalysisError::EmptyRegion)?, *rule)?;
        sweep.run(|| grid.density(self, Areas::of(&self.workload, grid.bins(), sweep, 1.0)?, sweep))
    }

    /// The density by a rule and in the cells of a map, from one sweep. There is no map if its cells
    /// and the rule's windows together make too many bins.
    #[cfg(feature = "report")]
    pub(crate) fn density_and_map(
        &self,
        rule: DensityRule,
        cells: Windows,
        sweep: &Sweep,
    ) -> Result<(Density, Option<Density>), AnalysisError> {
        let bounds = self.plan().scope();
        let checked = DensityGrid::new(bounds, rule)?;
        let mapped = DensityGrid::new(bounds, DensityRule::new().windows(cells))?;
        let checked = checked.with_lines(mapped.bins());
        if checked.edges[0].len() as u64 * checked.edges[1].len() as u64 > MOST_BINS {
            return Ok((self.density(&rule, sweep)?, None));
        }
        let mapped = mapped.with_lines(checked.bins());
        let areas = Areas::of(&self.workload, checked.bins(), sweep, 1.0)?;
        Ok((
            checked.density(self, areas.clone(), sweep)?,
            Some(mapped.density(self, areas, sweep)?),
        ))
    }

    /// Whether the shapes of the material's layers reach out of the box around its region.
    pub fn leaves_region(&self) -> bool {
        self.extent().is_some_and(|extent| !self.plan().scope().encloses(extent))
    }
}
