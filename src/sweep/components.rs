//! Connected components without enumerating pairs, after Edelsbrunner, van Leeuwen, Ottmann and
//! Wood, *Connected Components of Orthogonal Geometric Objects*.
//!
//! The sweep line is divided into runs, each owned by a shape. The invariant: whatever covers a
//! cell of a run is in the component of the run's owner. A rectangle that opens joins the owner of
//! each run that it meets and that is still alive there, and then replaces them all with one run.
//! A rectangle that closes leaves the runs alone, since cutting them up could take time quadratic
//! in all. The status structure tells instead whether a stretch is still covered.
//!
//! All strips join shapes in one forest, so a shape that crosses a seam stitches the two sides.

use super::forest::Forest;
use super::pieces::Pieces;
use super::runs::Runs;
use super::status::{Handled, HeapOccupancy, Occupancy};
use super::strip::{Event, Span, Strip, Strips};
use super::{Engine, Sweep, SweepError};
use crate::geometry::{Coord, Rect, Shape, Touch};
use crate::tree::StabbingTree;

/// The component of every shape. See [`connected_components`](super::connected_components).
///
/// Components are numbered from 0, in the order in which their first shapes come in the input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Components {
    /// `u32::MAX` for a shape without area.
    pub(crate) labels: Vec<u32>,
    count: usize,
}

impl Components {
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
    /// The groups of shapes that hang together under the touch rule. The pieces of one shape
    /// always belong together.
    ///
    /// # Errors
    /// If a shape is invalid, there are too many, or the [`Engine`] does not count.
    pub fn connected_components<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<Components, SweepError> {
        let pieces = Pieces::cut(shapes)?;
        self.run(|| self.components_of(&pieces))
    }

    pub(crate) fn components_of<C: Coord>(
        &self,
        pieces: &Pieces<C>,
    ) -> Result<Components, SweepError> {
        let forest = Forest::new(pieces.shape_count());
        self.join_meeting(pieces, Rect::plane(), &forest)?;
        let mut shapes = pieces.by_shape();
        let (labels, count) =
            forest.into_labels(|_| shapes.next().is_some_and(|of| !of.is_empty()));
        Ok(Components { labels, count })
    }

    /// Joins shapes that meet: at least all whose lowest, leftmost shared point is in `window`.
    pub(crate) fn join_meeting<C: Coord>(
        &self,
        pieces: &Pieces<C>,
        window: Rect<i64>,
        forest: &Forest,
    ) -> Result<(), SweepError> {
        let rect = |index: usize| pieces.rects()[index].ordinals();
        let count = pieces.rects().len();
        // A row on either side leaves a cell to the rectangles that only touch the strip.
        let strips = Strips { count, rect, window, forced: self.strips, margin: 1 };
        let joiner = Joiner { touch: self.touch.unwrap_or(Touch::Corner), pieces, forest };
        match self.engine {
            Engine::Auto | Engine::Heap => {
                strips.sweep(|strip, line: &mut Line<HeapOccupancy>| joiner.sweep(strip, line))
            }
            Engine::Stabbing => {
                strips.sweep(|strip, line: &mut Line<Handled<StabbingTree<i64>>>| {
                    joiner.sweep(strip, line)
                })
            }
            other => return Err(SweepError::UnsupportedEngine(other)),
        };
        Ok(())
    }
}

#[derive(Default)]
struct Line<S> {
    status: S,
    runs: Runs,
}

struct Joiner<'a, C: Coord> {
    touch: Touch,
    pieces: &'a Pieces<C>,
    forest: &'a Forest,
}

impl<C: Coord> Joiner<'_, C> {
    fn sweep<S: Occupancy>(&self, strip: &Strip, line: &mut Line<S>) {
        let cells = strip.levels.len() as u32;
        line.status.reset(&strip.levels, strip.pieces.len());
        line.runs.reset(cells);

        let claim = |line: &mut Line<S>, event: &Event, cells: Span| {
            let shape = self.pieces.owner(strip.pieces[event.rect as usize] as usize) as u32;
            line.runs.claim(cells, shape, |stretch, owner| {
                if line.status.is_occupied(stretch) {
                    self.forest.join(shape, owner);
                }
            });
        };
        let update = |line: &mut Line<S>, event: &Event| {
            line.status.update(event.rect, event.span.cells(), event.opens);
        };

        for (opening, closing) in strip.columns() {
            if self.touch == Touch::Edge && !closing.is_empty() {
                // Those that close here meet those that open only where they share a cell.
                opening.iter().for_each(|event| claim(line, event, event.span.cells()));
            }
            if self.touch != Touch::Corner {
                closing.iter().for_each(|event| update(line, event));
            }
            for event in opening {
                let overlap = self.touch == Touch::Overlap;
                claim(
                    line,
                    event,
                    if overlap { event.span.cells() } else { event.span.cells_and_neighbours() },
                );
                update(line, event);
            }
            if self.touch == Touch::Corner {
                closing.iter().for_each(|event| update(line, event));
            }
        }
    }
}
