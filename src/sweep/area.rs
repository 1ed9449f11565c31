//! The area and perimeter of a union: Bentley's sweep for Klee's measure problem.
//!
//! Between two events the cross-section of the union stays the same. Its length gives area, each
//! of its runs gives two horizontal edges, and each change in its length is a vertical edge.
//!
//! A window owns its lower and left border and not the others. Every bit of area and of boundary
//! thus lies in exactly one strip, and the strips are stitched by adding them up.

pub(crate) mod boolean_tree;
mod engines;
pub(super) mod float_grid;
mod float_sweep;
mod section;

use std::iter::Sum;
use std::ops::Add;

pub(crate) use self::engines::Job;
use self::float_grid::FloatGrid;
use self::float_sweep::FloatUnion;
use self::section::Section;
use super::pieces::Pieces;
use super::strips::bins::Bins;
use super::strips::strip::Strip;
use super::{Sweep, SweepError};
use crate::geometry::{Coord, Interval, Shape};

fn sweep_strip<S: Section>(strip: &Strip, section: &mut S, bins: Bins<'_>) -> Measurement {
    section.reset(strip);
    let columns = strip.window.x();
    let reach = Interval::new(columns.low(), columns.high().saturating_add(1));
    let axis = usize::from(strip.transposed);
    let mut lines_ahead = bins.within(axis, columns);
    let mut bin =
        bins.bin_at(if strip.transposed { strip.window.transposed() } else { strip.window });
    let mut by_bin = Vec::new();
    let mut in_earlier_bins = 0;

    let mut size = GridSize::default();
    let mut x = reach.low();
    // The length of the cross-section, and the number of ends of its runs.
    let mut length = 0;
    let mut ends = 0;
    for event in &strip.events {
        while let Some(&line) = lines_ahead.first().filter(|&&line| line <= event.x) {
            let so_far = size.area + i64::product(line.abs_diff(x), length);
            by_bin.extend((so_far > in_earlier_bins).then_some((bin, so_far - in_earlier_bins)));
            bin += bins.strides()[axis];
            in_earlier_bins = so_far;
            lines_ahead = &lines_ahead[1..];
        }
        let advance = reach.clamp(event.x).abs_diff(x);
        x = reach.clamp(event.x);
        size.area += i64::product(advance, length);
        size.edges[0] += i64::product(advance, ends);

        let before = length;
        (length, ends) = section.update(event);
        // Rectangles open before others close, so the side where two abut changes nothing.
        if columns.contains(event.x) {
            size.edges[1] += u128::from(length.abs_diff(before));
        }
    }
    by_bin.extend((!bins.is_empty()).then_some((bin, size.area - in_earlier_bins)));
    size.edges.rotate_left(axis);
    Measurement { size, by_bin }
}

/// What lies within a window, and areas that add up to those in its bins, if there are several.
pub(crate) struct Measurement {
    pub size: GridSize,
    pub by_bin: Vec<(usize, u128)>,
}

/// The area and perimeter of a union of shapes. See [`union_area`](super::union_area).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct UnionArea<C: Coord> {
    area: C::Measure,
    perimeter: C::Measure,
}

impl<C: Coord> UnionArea<C> {
    /// The area that at least one shape covers.
    pub fn area(&self) -> C::Measure {
        self.area
    }

    /// The length of the union's boundary, that of its holes included.
    pub fn perimeter(&self) -> C::Measure {
        self.perimeter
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
    /// coordinate on each axis. Where finer detail near zero might matter, a slower sweep on one
    /// thread follows.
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
    /// If a shape is invalid, there are too many, or the [`Engine`](crate::Engine) does not measure.
    pub fn union_area<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<UnionArea<S::Coord>, SweepError> {
        let rects = Pieces::cover(shapes)?.into_rects();
        self.run_on(rects.len(), || {
            if rects.first().is_none_or(|rect| !is_float(rect.x().low())) {
                return Ok(self.measure(&Job::union_of(&rects))?.size.scaled([0, 0]));
            }
            let grid = FloatGrid::snap(rects);
            let size = self.measure(&Job::union_of(&grid.rects))?.size;
            if grid.is_accurate(size.area, size.edges) {
                return Ok(size.scaled(grid.exponents));
            }
            let FloatUnion { area, perimeter } = FloatUnion::of(grid.into_floats());
            let [area, perimeter] = [area, perimeter].map(measure_of::<S::Coord>);
            Ok(UnionArea { area, perimeter })
        })
    }
}

fn is_float<C: Coord>(value: C) -> bool {
    value.as_float().is_some()
}

/// A float that is not negative, as the measure of a float coordinate.
fn measure_of<C: Coord>(value: f64) -> C::Measure {
    let (fraction, exponent) = libm::frexp(value);
    C::measure(libm::ldexp(fraction, 64) as u128, exponent - 64)
}

/// Area and boundary, in steps of the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct GridSize {
    pub area: u128,
    /// The length of the horizontal and of the vertical edges.
    pub edges: [u128; 2],
}

impl GridSize {
    /// In the units of a grid whose steps along x and y are 2^`exponents`.
    fn scaled<C: Coord>(self, exponents: [i32; 2]) -> UnionArea<C> {
        let [horizontal, vertical] =
            [0, 1].map(|axis| C::measure(self.edges[axis], exponents[axis]));
        let area = C::measure(self.area, exponents[0] + exponents[1]);
        UnionArea { area, perimeter: horizontal + vertical }
    }
}

impl Add for GridSize {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let edges = [0, 1].map(|axis| self.edges[axis] + other.edges[axis]);
        Self { area: self.area + other.area, edges }
    }
}

impl Sum for GridSize {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), Add::add)
    }
}
