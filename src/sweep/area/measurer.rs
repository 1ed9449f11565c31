//! From rectangles of any coordinate type to their area and perimeter in its units.

use std::borrow::Cow;

use super::UnionArea;
use super::boolean::Boolean;
use super::engines::AreaInput;
use super::float_grid::FloatGrid;
use super::staircase::Staircase;
use super::swept::GridSums;
use crate::geometry::dyadic::Dyadic;
use crate::geometry::{Coord, Rect, Shape};
use crate::sweep::pieces::Pieces;
use crate::sweep::strips::bins::Bins;
use crate::sweep::strips::strip::Strip;
use crate::sweep::{Engine, Sweep, SweepError};

/// A union of at most this many rectangles gains nothing from strips or thinning.
const MOST_RECTS_AT_ONCE: usize = 127;

/// Measures one set of rectangles after another, and small ones without allocating.
#[derive(Default)]
pub(in crate::sweep) struct Measurer {
    sweep: Sweep,
    /// Whether floats are measured exactly, rather than within the documented tolerance.
    is_exact: bool,
    strip: Strip,
    staircase: Staircase,
}

impl Measurer {
    pub(in crate::sweep) fn new(sweep: Sweep) -> Self {
        Self { sweep, ..Self::default() }
    }

    pub(in crate::sweep) fn exact() -> Self {
        Self { is_exact: true, ..Self::default() }
    }

    /// Measures a boolean of the rectangles, or their union if `boolean` is `None`.
    pub(in crate::sweep) fn measure<C: Coord>(
        &mut self,
        rects: Cow<'_, [Rect<C>]>,
        boolean: Option<Boolean<'_>>,
    ) -> Result<ExactSums, SweepError> {
        if C::IS_FLOAT {
            let widened = rects.into_owned().into_iter().map(|rect| rect.map(C::nearest_float));
            self.sums_of_floats(widened.collect(), boolean)
        } else {
            Ok(ExactSums::of(self.measure_on_grid(&rects, boolean)?, [0, 0]))
        }
    }

    fn sums_of_floats(
        &mut self,
        rects: Vec<Rect<f64>>,
        boolean: Option<Boolean<'_>>,
    ) -> Result<ExactSums, SweepError> {
        let grid = FloatGrid::snap(rects);
        if !self.is_exact || grid.is_exact() {
            let sums = self.measure_on_grid(&grid.rects, boolean)?;
            let unions =
                boolean.map_or(Some(1), |it| (it.least_depth == 1).then(|| it.truth.len().ilog2()));
            if grid.is_accurate(sums, unions) {
                return Ok(ExactSums::of(sums, grid.exponents));
            }
        }
        let one_group = vec![0; grid.rects.len()];
        let boolean = boolean.unwrap_or(Boolean::new(&[false, true], &one_group));
        Ok(self.sweep.measure_exactly(&grid.into_floats(), boolean))
    }

    pub(super) fn measure_on_grid<C: Coord>(
        &mut self,
        rects: &[Rect<C>],
        boolean: Option<Boolean<'_>>,
    ) -> Result<GridSums, SweepError> {
        let is_default = self.sweep.engine == Engine::Auto && self.sweep.strips == 0;
        if is_default && boolean.is_none() && rects.len() <= MOST_RECTS_AT_ONCE {
            self.strip.clear();
            self.strip.extend(rects.iter().map(|rect| (rect.ordinals(), 0)), 1);
            if let Some(measured) = self.staircase.measure(&mut self.strip, Bins::NONE) {
                return Ok(measured.sums);
            }
        }
        Ok(self.sweep.measure(&AreaInput { boolean, ..AreaInput::union_of(rects) })?.sums)
    }
}

/// An area and a perimeter that can be added and subtracted without rounding.
#[derive(Clone, Debug, Default)]
pub(in crate::sweep) struct ExactSums {
    pub area: Dyadic,
    pub perimeter: Dyadic,
}

impl ExactSums {
    /// Converts sums from a grid whose steps along x and y are 2^`exponents`.
    #[inline]
    fn of(sums: GridSums, exponents: [i32; 2]) -> Self {
        let [horizontal, vertical] =
            [0, 1].map(|axis| Dyadic::scaled(sums.edges[axis], exponents[axis]));
        let area = Dyadic::scaled(sums.area, exponents[0] + exponents[1]);
        Self { area, perimeter: &horizontal + &vertical }
    }

    pub(in crate::sweep) fn plus(&self, other: &Self) -> Self {
        Self { area: &self.area + &other.area, perimeter: &self.perimeter + &other.perimeter }
    }

    pub(in crate::sweep) fn minus(&self, other: &Self) -> Self {
        Self { area: &self.area - &other.area, perimeter: &self.perimeter - &other.perimeter }
    }

    /// Rounds the sums, which must not be negative, to the measure type of `C`.
    #[inline]
    pub(in crate::sweep) fn rounded<C: Coord>(&self) -> UnionArea<C> {
        let [area, perimeter] = [&self.area, &self.perimeter].map(|figure| {
            let (count, exponent) = figure.leading_bits();
            C::measure(count, exponent)
        });
        UnionArea { area, perimeter }
    }
}

impl Sweep {
    /// The area and perimeter of the union of the shapes.
    ///
    /// O(n log n). Integer results are exact. For floats it is decided exactly which shapes meet,
    /// and both figures have a relative error of at most 10<sup>-12</sup>. An area below
    /// [`f64::MIN_POSITIVE`] may be off by 5·10<sup>-324</sup> more, and so be zero.
    ///
    /// Floats are measured on an integer grid whose step is about 2<sup>-62</sup> of the largest
    /// coordinate on each axis. Where finer detail near zero might matter, a slower sweep without
    /// rounding follows.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let abutting = [Rect::new(0, 0, 2, 2), Rect::new(2, 0, 5, 2)];
    /// let union = Sweep::new().engine(Engine::Measure).union_area(&abutting)?;
    /// assert_eq!((union.area(), union.perimeter()), (10, 14));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a shape is invalid, there are too many, or the [`Engine`](crate::Engine) cannot compute
    /// areas.
    pub fn union_area<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<UnionArea<S::Coord>, SweepError> {
        let rects = Pieces::cover(shapes)?.into_rects();
        self.run_on(rects.len(), || Ok(Measurer::new(*self).measure(rects.into(), None)?.rounded()))
    }
}
