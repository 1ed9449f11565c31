//! Density over a region and in sliding windows.
//!
//! The edges of all windows divide the region into cells. The material is swept once for the area
//! in each cell, and a window is a difference of four running sums.

mod rule;
mod windows;

pub use rule::{DensityRule, Violation};
pub use windows::{EdgePolicy, Windows};

use self::rule::Limits;
use super::sums::Fixed;
use super::{Amount, AnalysisError, Material, Region};
use crate::geometry::Rect;
use crate::sweep::Sweep;
use crate::sweep::strips::bins::Bins;

const MOST_CELLS: u64 = 1 << 22;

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

    /// The covered share, from 0 to 1. Each window then takes O(log w), for w windows.
    pub fn density(&self) -> f64 {
        self.area.to_f64() / self.basis.to_f64()
    }

    /// The limit of the rule that this density breaks, if any. Densities are compared in integers,
    /// so one of just 35% meets a limit of 0.35.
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
    /// That of the whole region.
    pub fn whole(&self) -> Coverage {
        self.whole
    }

    /// That of each window, row by row from the lower left. Windows that miss the region are left
    /// out.
    pub fn windows(&self) -> &[Coverage] {
        &self.windows
    }

    /// Whether the whole region and every window keep to the rule's limits.
    pub fn passes(&self) -> bool {
        self.windows.iter().chain([&self.whole]).all(|coverage| coverage.violation().is_none())
    }
}

/// For each crossing of two lines, the area to its lower left.
struct RunningSums<'a> {
    lines: Bins<'a>,
    sums: Vec<Fixed>,
}

impl<'a> RunningSums<'a> {
    fn of(material: &Material<'_>, sweep: &Sweep, lines: Bins<'a>) -> Result<Self, AnalysisError> {
        let (columns, mut sums) = (lines.0[0].len() + 1, material.measure(sweep, lines)?.1);
        for row in sums.chunks_mut(columns) {
            (1..columns).for_each(|column| row[column] = row[column] + row[column - 1]);
        }
        (columns..sums.len()).for_each(|cell| sums[cell] = sums[cell] + sums[cell - columns]);
        Ok(Self { lines, sums })
    }

    /// The sides of the box must be lines.
    fn within(&self, rect: Rect<i64>) -> Amount {
        let [x0, y0, x1, y1] = rect.corners();
        let place = |axis: usize, at: i64| self.lines.0[axis].partition_point(|&line| line < at);
        let before = |x, y| self.sums[place(1, y) * (self.lines.0[0].len() + 1) + place(0, x)];
        (before(x1, y1) - before(x0, y1) - before(x1, y0) + before(x0, y0)).rounded()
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
    /// cells, the limits make no sense, or as [`size`](Self::size).
    pub fn density(&self, rule: &DensityRule, sweep: &Sweep) -> Result<Density, AnalysisError> {
        let bounds = self
            .region
            .as_ref()
            .map(Region::bounds)
            .or_else(|| self.extent())
            .ok_or(AnalysisError::EmptyRegion)?;
        self.density_in(bounds, rule, sweep)
    }

    /// `bounds` is the box around the material's region, if it has one.
    pub(crate) fn density_in(
        &self,
        bounds: Rect<i64>,
        rule: &DensityRule,
        sweep: &Sweep,
    ) -> Result<Density, AnalysisError> {
        rule.validate()?;
        let windows = rule.windows;
        let along =
            |axis| windows.map_or(Ok(Vec::new()), |windows| windows.along(bounds.along(axis)));
        let spans = [along(0)?, along(1)?];
        let [xs, ys] = [0, 1].map(|axis| {
            let all = spans[axis].iter().copied().chain([bounds.along(axis)]);
            let mut edges: Vec<i64> = all.flat_map(|span| [span.low(), span.high()]).collect();
            edges.sort_unstable();
            edges.dedup();
            edges
        });
        if xs.len() as u64 * ys.len() as u64 > MOST_CELLS {
            return Err(AnalysisError::TooManyWindows { most: MOST_CELLS });
        }
        let lines = Bins([&xs, &ys]);
        let outline = self.region.as_ref().and_then(|region| region.outline.as_deref());
        let (covered, region) = sweep.run(|| {
            Ok::<_, AnalysisError>((
                RunningSums::of(self, sweep, lines)?,
                outline.map(|outline| RunningSums::of(outline, sweep, lines)).transpose()?,
            ))
        })?;
        let coverage = |bounds: Rect<i64>, limits| {
            let basis =
                region.as_ref().map_or(bounds.area().into(), |region| region.within(bounds));
            Coverage { bounds, area: covered.within(bounds), basis, limits }
        };
        let boxes = spans[1]
            .iter()
            .flat_map(|&y| spans[0].iter().map(move |&x| Rect::from_intervals(x, y)));
        let is_padded = windows.is_some_and(|windows| windows.edge == EdgePolicy::Pad);
        let padded = |window: Coverage| {
            if is_padded {
                Coverage { basis: window.bounds.area().into(), ..window }
            } else {
                window
            }
        };
        Ok(Density {
            whole: coverage(bounds, rule.whole),
            windows: boxes
                .map(|window| coverage(window, rule.each_window))
                .filter(|window| window.basis != 0)
                .map(padded)
                .collect(),
        })
    }

    /// Whether the shapes of the material's layers reach out of the box around its region.
    pub fn leaves_region(&self) -> bool {
        self.extent().is_some_and(|extent| !self.scope().encloses(extent))
    }
}
