//! Connected components without enumerating pairs, after Edelsbrunner, van Leeuwen, Ottmann and
//! Wood, *Connected Components of Orthogonal Geometric Objects*.
//!
//! The sweep line is divided into runs, each owned by a rectangle. The invariant: whatever covers a
//! slab of a run is in the component of the run's owner. A rectangle that opens joins the owner of
//! each run that it meets and that is still alive there, and then replaces them all with one run. A
//! rectangle that closes leaves the runs alone, since cutting them up could take time quadratic in
//! all. Instead, the status records whether a stretch is still covered.
//!
//! All strips join shapes in one union-find structure, so a shape that crosses a seam stitches the two sides.

pub(super) mod measured;
pub(super) mod runs;
pub(super) mod union_find;

use std::sync::OnceLock;

use self::runs::Runs;
use self::union_find::UnionFind;
use super::pieces::Pieces;
use super::scan;
use super::status::list::Slots;
use super::status::{HeapOccupancy, Occupancy, Reporting, Span, Status, WithHandles};
use super::strips::Strips;
use super::strips::strip::{Step, Strip};
use super::thinning::SameUnion;
use super::{Engine, Sweep, SweepError};
use crate::geometry::{Coord, Rect, Shape, Touch};
use crate::parallel;
use crate::tree::StabbingTree;

/// Joins the shapes that meet in a strip. `owner` gives the shape of a rectangle of the input.
fn sweep_strip<S: Neighbours>(
    strip: &Strip,
    status: &mut S,
    touch: Touch,
    owner: impl Fn(usize) -> u32,
    sets: &UnionFind,
) {
    status.reset(&strip.levels, strip.pieces.len());
    let shape = |rect: u32| owner(strip.pieces[rect as usize] as usize);
    let mut joins = sets.batch();
    strip.in_order(
        touch,
        #[inline(always)]
        |step, event| {
            if let Step::Open(slabs) | Step::Abut(slabs) = step {
                status.claim(event.rect, slabs, |other| {
                    joins.push([shape(event.rect), shape(other)])
                });
            }
            if let Step::Open(_) | Step::Close = step {
                status.update(event.rect, event.span.slabs(), event.opens);
            }
        },
    );
}

/// A status that reports which rectangles a new rectangle must be joined with.
trait Neighbours: Status {
    /// Reports enough rectangles to connect `rect` with all that hold one of the slabs.
    fn claim(&mut self, rect: u32, slabs: Span, report: impl FnMut(u32));
}

/// The runs, and a status that shows which of them are still covered.
#[derive(Default)]
struct RunsAndStatus<S> {
    status: S,
    runs: Runs,
}

impl<S: Occupancy> Status for RunsAndStatus<S> {
    fn reset(&mut self, levels: &[i64], rects: usize) {
        self.status.reset(levels, rects);
        self.runs.reset(levels.len() as u32);
    }

    #[inline]
    fn update(&mut self, rect: u32, span: Span, opens: bool) {
        self.status.update(rect, span, opens);
    }
}

impl<S: Occupancy> Neighbours for RunsAndStatus<S> {
    #[inline]
    fn claim(&mut self, rect: u32, slabs: Span, mut report: impl FnMut(u32)) {
        self.runs.claim(slabs, rect, |stretch, owner| {
            if self.status.is_occupied(stretch) {
                report(owner);
            }
        });
    }
}

/// A list is short enough to report every rectangle that holds one of the slabs.
impl Neighbours for Slots {
    #[inline]
    fn claim(&mut self, _rect: u32, slabs: Span, report: impl FnMut(u32)) {
        self.meeting(slabs).for_each(report);
    }
}

/// The component of every shape. See [`connected_components`](super::connected_components).
///
/// Components are numbered from 0, in the order in which their first shapes come in the input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Components {
    /// `u32::MAX` for a shape without area.
    labels: Vec<u32>,
    count: usize,
}

impl Components {
    /// `None` unless the labels first appear in ascending order from 0.
    #[cfg(feature = "serde")]
    pub(super) fn of_labels(labels: &[Option<usize>]) -> Option<Self> {
        super::pieces::check_count(labels.len()).ok()?;
        let mut seen = labels.iter().flatten();
        let count =
            seen.try_fold(0, |count, &label| (label <= count).then(|| count.max(label + 1)))?;
        let labels = labels.iter().map(|label| label.map_or(u32::MAX, |label| label as u32));
        Some(Self { labels: labels.collect(), count })
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The component of the shape at this position in the input. `None` if the shape has no area,
    /// or the input is shorter.
    pub fn label(&self, shape: usize) -> Option<usize> {
        self.labels.get(shape).filter(|&&label| label != u32::MAX).map(|&label| label as usize)
    }

    /// The [`label`](Self::label) of every shape in turn.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = Option<usize>> {
        (0..self.labels.len()).map(|shape| self.label(shape))
    }
}

impl Sweep {
    /// The groups of shapes that are connected under the touch rule. The pieces of one shape always
    /// belong together. O(n log n).
    ///
    /// ```
    /// # use rectsweep::*;
    /// let abutting = [Rect::new(0, 0, 2, 2), Rect::new(2, 0, 5, 2)];
    /// assert_eq!(Sweep::new().touch(Touch::Overlap).connected_components(&abutting)?.count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a shape is invalid, there are too many, or the [`Engine`] cannot find components.
    pub fn connected_components<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<Components, SweepError> {
        let pieces = Pieces::cover(shapes)?;
        self.run_on(pieces.rects().len(), || self.components_of(&pieces))
    }

    fn components_of<C: Coord>(&self, pieces: &Pieces<C>) -> Result<Components, SweepError> {
        let sets = UnionFind::new(pieces.shape_count());
        self.join_meeting(pieces.rects(), &|piece| pieces.owner(piece) as u32, &sets)?;
        let (labels, count) = sets.labels_without(pieces.shapes_without_area());
        Ok(Components { labels, count })
    }

    /// Joins the shapes that meet. `owner` gives the shape of each rectangle.
    pub(crate) fn join_meeting<C: Coord>(
        &self,
        rects: &[Rect<C>],
        owner: &(impl Fn(usize) -> u32 + Sync),
        sets: &UnionFind,
    ) -> Result<(), SweepError> {
        // Unless shapes must overlap, components depend only on the union, which thinning keeps.
        let may_thin = self.engine == Engine::Auto && self.touch != Some(Touch::Overlap);
        let Some(thin) = may_thin.then(|| SameUnion::of(rects)).flatten() else {
            return self.join_in_strips(rects, owner, sets);
        };
        let thin_sets = UnionFind::new(thin.rects.len());
        self.join_in_strips(&thin.rects, &|index| index as u32, &thin_sets)?;
        let (labels, count) = thin_sets.labels();
        let stand_in = thin.stand_ins(rects);
        let first_shapes = vec![OnceLock::new(); count];
        scan::map_parts(rects.len(), parallel::threads(), |pieces| {
            for piece in pieces {
                let shape = owner(piece);
                let label = labels[stand_in(piece)];
                sets.join(shape, *first_shapes[label as usize].get_or_init(|| shape));
            }
        });
        Ok(())
    }

    fn join_in_strips<C: Coord>(
        &self,
        rects: &[Rect<C>],
        owner: &(impl Fn(usize) -> u32 + Sync),
        sets: &UnionFind,
    ) -> Result<(), SweepError> {
        let strips = Strips {
            has_lists: self.engine == Engine::Auto,
            ..Strips::new(self, rects, Rect::plane())
        }
        .shared();
        let touch = self.touch.unwrap_or(Touch::Corner);
        match self.engine {
            Engine::Auto | Engine::Heap => {
                strips.sweep(|strip, (list, tree): &mut (Slots, RunsAndStatus<HeapOccupancy>)| {
                    if strip.is_sparse() {
                        sweep_strip(strip, list, touch, owner, sets)
                    } else {
                        sweep_strip(strip, tree, touch, owner, sets)
                    }
                })
            }
            Engine::Stabbing => {
                strips.sweep(|strip, tree: &mut RunsAndStatus<WithHandles<StabbingTree<i64>>>| {
                    sweep_strip(strip, tree, touch, owner, sets)
                })
            }
            other => return Err(SweepError::UnsupportedEngine(other)),
        };
        Ok(())
    }
}
