//! The area and perimeter of a union: Bentley's sweep for Klee's measure problem.
//!
//! Between two events the cross-section of the union stays the same. Its length gives area, each
//! of its runs gives two horizontal edges, and each change in its length is a vertical edge.
//!
//! A window owns its lower and left border and not the others. Every bit of area and of boundary
//! thus lies in exactly one strip, and the strips are stitched by adding them up.

pub(crate) mod boolean;
pub(super) mod boolean_list;
mod boolean_tree;
pub(super) mod depth_tree;
mod engines;
mod exact_sweep;
pub(super) mod float_grid;
pub(super) mod group_counts;
pub(super) mod measurer;
mod pillars;
pub(super) mod section;
mod staircase;
mod swept;

use std::iter::Sum;
use std::ops::Add;

pub(crate) use self::engines::AreaInput;
use self::measurer::Measurer;
use self::pillars::Pillars;
use self::section::Section;
use self::swept::Swept;
use super::pieces::Pieces;
use super::strips::bins::Bins;
use super::strips::strip::Strip;
use super::{Sweep, SweepError};
use crate::geometry::{Coord, Rect, Shape};

fn sweep_strip<S: Section>(
    strip: &Strip,
    pillars: &Pillars,
    section: &mut S,
    bins: Bins<'_>,
) -> Measurement {
    section.reset(strip);
    let mut swept = Swept::new(strip, bins);
    let mut runs = &pillars.runs[..];
    for column in strip.columns() {
        let x = column[0].x;
        pillars.pass(&mut runs, |run| run.high() < x, section, &mut swept);
        if runs.first().is_some_and(|run| run.low() <= x) {
            column.iter().for_each(|event| section.update(event));
            continue;
        }
        swept.move_to(x);
        let mut changes = 0;
        for events in column.chunk_by(|a, b| a.opens == b.opens) {
            events.iter().for_each(|event| section.update(event));
            changes += swept.change_to(section.length_and_ends());
        }
        swept.add_edges(section.edges_across(changes));
    }
    pillars.pass(&mut runs, |_| true, section, &mut swept);
    swept.finish()
}

/// What lies within a window, and areas that add up to those in its bins, if there are several.
pub(crate) struct Measurement {
    pub sums: GridSums,
    pub by_bin: Vec<(usize, u128)>,
}

/// The area and perimeter of a union of shapes, or of another [`Overlay`](super::Overlay). See
/// [`union_area`](super::union_area).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct UnionArea<C: Coord> {
    pub(super) area: C::Measure,
    pub(super) perimeter: C::Measure,
}

impl<C: Coord> UnionArea<C> {
    #[inline]
    pub(super) fn of_rect(rect: Rect<C>) -> Self {
        let half = C::widen(rect.x().length()) + C::widen(rect.y().length());
        Self { area: rect.area(), perimeter: half + half }
    }

    /// The area that the region covers.
    pub fn area(&self) -> C::Measure {
        self.area
    }

    /// The length of its boundary, that of its holes included.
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
    /// If a shape is invalid, there are too many, or the [`Engine`](crate::Engine) does not measure.
    pub fn union_area<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<UnionArea<S::Coord>, SweepError> {
        let rects = Pieces::cover(shapes)?.into_rects();
        self.run_on(rects.len(), || Ok(Measurer::new(*self).measure(rects.into(), None)?.rounded()))
    }
}

/// Area and boundary, in steps of the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct GridSums {
    pub area: u128,
    /// The length of the horizontal and of the vertical edges.
    pub edges: [u128; 2],
}

impl Add for GridSums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let edges = [0, 1].map(|axis| self.edges[axis] + other.edges[axis]);
        Self { area: self.area + other.area, edges }
    }
}

impl Sum for GridSums {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), Add::add)
    }
}
