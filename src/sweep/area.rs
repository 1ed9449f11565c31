//! The area and perimeter of a union: Bentley's sweep for Klee's measure problem.
//!
//! Between two events the cross-section of the union stays the same. Its length gives area, each
//! of its runs gives two horizontal edges, and each change in its length is a vertical edge.
//!
//! A window owns its lower and left border and not the others. Every bit of area and of boundary
//! thus lies in exactly one strip, and the strips are stitched by adding them up.

use std::iter::Sum;
use std::ops::Add;

use super::float_grid::FloatGrid;
use super::pieces::Pieces;
use super::status::{Cover, Handled, HeapCover, WeightedCover};
use super::strip::{Strip, Strips};
use super::{Engine, Sweep, SweepError};
use crate::geometry::{Coord, Interval, Rect, Shape};
use crate::tree::{MeasureTree, RedBlack, Zip};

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
    /// Integer results are exact. For floats it is decided exactly which shapes meet, and lengths
    /// are summed without rounding on a binary grid whose step is about 2<sup>-62</sup> of the
    /// largest coordinate on that axis. Coordinates above a thousandth of the largest lie on that
    /// grid. Smaller ones move by half a step, and by a step more for each that they would
    /// otherwise fall together with.
    ///
    /// # Errors
    /// If a shape is invalid, there are too many, or the [`Engine`] does not measure.
    pub fn union_area<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<UnionArea<S::Coord>, SweepError> {
        let pieces = Pieces::cut(shapes)?;
        self.run(|| match FloatGrid::snap(pieces.rects()) {
            Some(grid) => Ok(self.tally(&grid.rects, Rect::plane())?.scaled(grid.exponents)),
            None => Ok(self.tally(pieces.rects(), Rect::plane())?.scaled([0, 0])),
        })
    }

    /// What lies within `window` of the union of integer rectangles.
    pub(crate) fn tally<C: Coord>(
        &self,
        rects: &[Rect<C>],
        window: Rect<i64>,
    ) -> Result<Tally, SweepError> {
        let rect = |index: usize| rects[index].ordinals();
        let strips = Strips { count: rects.len(), rect, window, forced: self.strips, margin: 1 };
        let tallies = match self.engine {
            Engine::Auto | Engine::Heap => strips.sweep(sweep_strip::<HeapCover>),
            Engine::Measure => strips.sweep(sweep_strip::<Handled<MeasureTree<i64>>>),
            Engine::RedBlack => strips.sweep(sweep_strip::<WeightedCover<RedBlack>>),
            Engine::Zip => strips.sweep(sweep_strip::<WeightedCover<Zip>>),
            other => return Err(SweepError::UnsupportedEngine(other)),
        };
        Ok(tallies.into_iter().sum())
    }
}

/// Area and boundary, in steps of the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub area: u128,
    /// The length of the horizontal and of the vertical edges.
    pub edges: [u128; 2],
}

impl Tally {
    /// In the units of a grid whose steps along x and y are 2^`exponents`.
    pub(crate) fn scaled<C: Coord>(self, exponents: [i32; 2]) -> UnionArea<C> {
        let [horizontal, vertical] =
            [0, 1].map(|axis| C::measure(self.edges[axis], exponents[axis]));
        let area = C::measure(self.area, exponents[0] + exponents[1]);
        UnionArea { area, perimeter: horizontal + vertical }
    }
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let edges = [0, 1].map(|axis| self.edges[axis] + other.edges[axis]);
        Self { area: self.area + other.area, edges }
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), Add::add)
    }
}

fn sweep_strip<S: Cover>(strip: &Strip, status: &mut S) -> Tally {
    status.reset(&strip.levels, strip.pieces.len());
    let (columns, rows) = (strip.window.x(), strip.window.y());
    let reach = Interval::new(columns.low(), columns.high().saturating_add(1));
    // A rectangle that passes a seam is clipped one row beyond it. The end of a run there is no edge.
    let first_level = strip.levels.partition_point(|&y| y < rows.low()) as u32;
    let level_above = strip.levels.partition_point(|&y| y <= rows.high()) as u32;
    let (mut pass_below, mut pass_above) = (0_i64, 0_i64);

    let (mut area, mut along, mut across) = (0, 0, 0);
    let (mut x, mut length, mut run_ends) = (reach.low(), 0, 0);
    for event in &strip.events {
        let advance = reach.clamp(event.x).abs_diff(x);
        x = reach.clamp(event.x);
        area += i64::product(advance, length);
        along += i64::product(advance, run_ends);

        status.update(event.rect, event.span, event.opens);
        let change = 2 * i64::from(event.opens) - 1;
        pass_below += change * i64::from(event.span.low < first_level);
        pass_above += change * i64::from(event.span.high >= level_above);
        let (covered, runs) = status.cover();
        let new_length = covered - u64::from(pass_below > 0);
        // Rectangles open before others close, so the side where two abut changes nothing.
        if columns.contains(event.x) {
            across += u128::from(new_length.abs_diff(length));
        }
        length = new_length;
        run_ends = 2 * runs - u64::from(pass_below > 0) - u64::from(pass_above > 0);
    }
    Tally { area, edges: if strip.transposed { [across, along] } else { [along, across] } }
}
