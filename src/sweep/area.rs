//! The area and perimeter of a union: Bentley's sweep for Klee's measure problem.
//!
//! Between two events the cross-section of the union stays the same. Its length gives area, each
//! of its runs gives two horizontal edges, and each change in its length is a vertical edge.
//!
//! A window owns its lower and left border and not the others. Every bit of area and of boundary
//! thus lies in exactly one strip, and the strips are stitched by adding them up.

pub(crate) mod boolean;
pub(super) mod float_grid;
mod float_sweep;
mod section;

use std::iter::Sum;
use std::ops::Add;

use self::boolean::{Boolean, BooleanSection};
use self::float_grid::FloatGrid;
use self::float_sweep::FloatUnion;
use self::section::{OfUnion, Section};
use super::pieces::Pieces;
use super::status::list::SlotCover;
use super::status::{Cover, HeapCover, WeightedCover, WithHandles};
use super::strips::Strips;
use super::strips::bins::Bins;
use super::strips::strip::Strip;
use super::thinning::SameUnion;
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
    /// If a shape is invalid, there are too many, or the [`Engine`] does not measure.
    pub fn union_area<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<UnionArea<S::Coord>, SweepError> {
        let pieces = Pieces::cover(shapes)?;
        self.run(|| {
            let Some(grid) = FloatGrid::snap(pieces.rects()) else {
                return Ok(self.measure(&Job::union_of(pieces.rects()))?.0.scaled([0, 0]));
            };
            let (size, _) = self.measure(&Job::union_of(&grid.rects))?;
            if grid.is_accurate(size.area, size.edges) {
                return Ok(size.scaled(grid.exponents));
            }
            let FloatUnion { area, perimeter } = FloatUnion::of(pieces.rects());
            let [area, perimeter] = [area, perimeter].map(measure_of::<S::Coord>);
            Ok(UnionArea { area, perimeter })
        })
    }

    /// What lies within the job's window, and the area in each of its bins if there are lines.
    pub(crate) fn measure<C: Coord>(&self, job: &Job<'_, C>) -> Result<Measured, SweepError> {
        let may_thin = self.engine == Engine::Auto && job.boolean.is_none();
        let Job { window, bins, .. } = *job;
        match may_thin.then(|| SameUnion::of(job.rects)).flatten() {
            Some(thin) => {
                self.measure_strips(&Job { rects: &thin.rects, boolean: None, window, bins })
            }
            None => self.measure_strips(job),
        }
    }

    fn measure_strips<C: Coord>(&self, job: &Job<'_, C>) -> Result<Measured, SweepError> {
        let Job { rects, boolean, window, bins } = *job;
        let has_lists = self.engine == Engine::Auto && boolean.is_none();
        let strips = Strips { bins, has_lists, ..Strips::new(self, rects, window) };
        let measured = match (self.engine, boolean) {
            (Engine::Auto | Engine::Heap, Some(boolean)) => {
                strips.sweep(|strip, state| sweep_boolean(strip, state, boolean, bins))
            }
            (Engine::Auto | Engine::Heap, None) => strips.sweep(|strip, (list, tree)| {
                if strip.is_sparse() {
                    union::<SlotCover>(bins)(strip, list)
                } else {
                    union::<HeapCover>(bins)(strip, tree)
                }
            }),
            (Engine::Measure, None) => strips.sweep(union::<WithHandles<MeasureTree<i64>>>(bins)),
            (Engine::RedBlack, None) => strips.sweep(union::<WeightedCover<RedBlack>>(bins)),
            (Engine::Zip, None) => strips.sweep(union::<WeightedCover<Zip>>(bins)),
            (other, _) => return Err(SweepError::UnsupportedEngine(other)),
        };
        Ok((
            measured.iter().map(|strip| strip.0).sum(),
            measured.into_iter().flat_map(|strip| strip.1).collect(),
        ))
    }
}

/// A float that is not negative, as the measure of a float coordinate.
fn measure_of<C: Coord>(value: f64) -> C::Measure {
    let (fraction, exponent) = libm::frexp(value);
    C::measure(libm::ldexp(fraction, 64) as u128, exponent - 64)
}

/// A region of integer rectangles to measure.
pub(crate) struct Job<'a, C: Coord> {
    pub rects: &'a [Rect<C>],
    /// How they combine, unless the region is their union.
    pub boolean: Option<Boolean<'a>>,
    pub window: Rect<i64>,
    pub bins: Bins<'a>,
}

impl<'a, C: Coord> Job<'a, C> {
    fn union_of(rects: &'a [Rect<C>]) -> Self {
        Self { rects, boolean: None, window: Rect::plane(), bins: Bins::NONE }
    }
}

/// The totals, and bins with an area in each.
type Measured = (GridSize, Vec<(usize, u128)>);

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

fn union<S: Cover>(bins: Bins<'_>) -> impl Fn(&Strip, &mut OfUnion<S>) -> Measured {
    move |strip, section| sweep_strip(strip, section, bins)
}

/// In a boolean one event may undo another at the same x, so changes of length are no edges. A
/// second sweep, the other way, finds those edges as the ends of its runs.
fn sweep_boolean(
    strip: &Strip,
    (section, turned): &mut (BooleanSection, Strip),
    boolean: Boolean<'_>,
    bins: Bins<'_>,
) -> Measured {
    section.prepare(boolean, strip);
    let (mut size, areas) = sweep_strip(strip, section, bins);
    // Whoever asks for bins wants only areas.
    if bins.is_empty() {
        turned.load_turned(strip, 1);
        let across = usize::from(turned.transposed);
        size.edges[across] = sweep_strip(turned, section, bins).0.edges[across];
    }
    (size, areas)
}

fn sweep_strip<S: Section>(strip: &Strip, section: &mut S, bins: Bins<'_>) -> Measured {
    section.reset(strip);
    let (columns, axis) = (strip.window.x(), usize::from(strip.transposed));
    let reach = Interval::new(columns.low(), columns.high().saturating_add(1));
    let mut lines_ahead = bins.within(axis, columns);
    let mut bin =
        bins.bin_at(if strip.transposed { strip.window.transposed() } else { strip.window });
    let (mut areas, mut in_earlier_bins) = (Vec::new(), 0);

    let (mut area, mut along, mut across) = (0, 0, 0);
    let (mut x, mut length, mut ends) = (reach.low(), 0, 0);
    for event in &strip.events {
        while let Some(&line) = lines_ahead.first().filter(|&&line| line <= event.x) {
            let so_far = area + i64::product(line.abs_diff(x), length);
            areas.extend((so_far > in_earlier_bins).then_some((bin, so_far - in_earlier_bins)));
            (bin, in_earlier_bins, lines_ahead) =
                (bin + bins.strides()[axis], so_far, &lines_ahead[1..]);
        }
        let advance = reach.clamp(event.x).abs_diff(x);
        x = reach.clamp(event.x);
        area += i64::product(advance, length);
        along += i64::product(advance, ends);

        let before = length;
        (length, ends) = section.update(event);
        // Rectangles open before others close, so the side where two abut changes nothing.
        if columns.contains(event.x) {
            across += u128::from(length.abs_diff(before));
        }
    }
    areas.extend((!bins.is_empty()).then_some((bin, area - in_earlier_bins)));
    (
        GridSize { area, edges: if strip.transposed { [across, along] } else { [along, across] } },
        areas,
    )
}
