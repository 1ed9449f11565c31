//! Every two shapes that meet.
//!
//! A rectangle that opens asks the status which intervals it meets. As in the components sweep,
//! the status holds the slabs between levels, and a query that takes in the slab on either side
//! also finds what merely abuts. No query finds a pair that the touch rule then has to reject, so
//! the time follows the pairs of rectangles that meet.

use std::fmt;

use foldhash::HashSet;

use super::pieces::Pieces;
use super::status::{Counting, RankedEnds, Reporting, Span, StabAndRange, Status, WithHandles};
use super::strips::strip::{Event, Strip};
use super::strips::{Shares, Strips};
use super::{Engine, Sweep, SweepError};
use crate::geometry::{Coord, Rect, Shape, Touch};
use crate::tree::{IntervalTree, RedBlack, Zip};

/// The pairs of shapes that meet, found as they are asked for. See
/// [`meeting_pairs`](super::meeting_pairs).
///
/// Each pair is two positions in the input, the smaller first. Their order follows the sweep, and
/// is the same for every engine and number of threads.
pub struct Pairs(Box<dyn Iterator<Item = [usize; 2]> + Send + Sync>);

impl Iterator for Pairs {
    type Item = [usize; 2];

    fn next(&mut self) -> Option<[usize; 2]> {
        self.0.next()
    }
}

impl fmt::Debug for Pairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pairs").finish_non_exhaustive()
    }
}

impl Sweep {
    /// Every two shapes that meet under the touch rule, once, on the calling thread.
    ///
    /// For k pairs of rectangles, [`Engine::RedBlack`] and [`Engine::Zip`] answer their queries in
    /// O(n log n + k). [`Engine::Interval`], the default, can take a factor log n more for each
    /// pair, but its updates are far cheaper. Memory does not grow with k, except that pairs with a
    /// polygon are remembered, since its pieces may meet another shape several times.
    ///
    /// k counts the pairs of pieces, not of shapes. Two crossed combs of t teeth are one pair of
    /// shapes, but k is t².
    ///
    /// ```
    /// # use rectsweep::*;
    /// let abutting = [Rect::new(0, 0, 2, 2), Rect::new(2, 0, 5, 2)];
    /// assert!(Sweep::new().touch(Touch::Edge).meeting_pairs(&abutting)?.eq([[0, 1]]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a shape is invalid, there are too many, or the [`Engine`] does not report.
    pub fn meeting_pairs<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<Pairs, SweepError> {
        self.pairs_of(Pieces::cut(shapes)?, Rect::plane())
    }

    /// The number of [`meeting_pairs`](Self::meeting_pairs).
    ///
    /// With [`Engine::Auto`] and shapes that are all rectangles, it counts by order statistics in
    /// O(n log n), on all threads. Otherwise it goes through the pairs, in the time of
    /// [`meeting_pairs`](Self::meeting_pairs).
    ///
    /// ```
    /// use rectsweep::{Rect, Sweep};
    ///
    /// let stack = vec![Rect::new(0, 0, 1, 1); 100_000];
    /// assert_eq!(Sweep::new().pair_count(&stack)?, 4_999_950_000);
    /// # Ok::<(), rectsweep::SweepError>(())
    /// ```
    ///
    /// # Errors
    /// As [`meeting_pairs`](Self::meeting_pairs).
    pub fn pair_count<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<u64, SweepError> {
        let pieces = Pieces::cut(shapes)?;
        match self.run(|| Ok::<_, SweepError>(self.count_by_ranks(&pieces, Rect::plane())))? {
            Some(count) => Ok(count),
            None => Ok(self.pairs_of(pieces, Rect::plane())?.count() as u64),
        }
    }

    /// The pairs with a piece each whose lowest, leftmost shared point is in `window`.
    pub(crate) fn pairs_of<C: Coord>(
        &self,
        pieces: Pieces<C>,
        window: Rect<i64>,
    ) -> Result<Pairs, SweepError> {
        let touch = self.touch.unwrap_or(Touch::Overlap);
        let shares = Strips::new(self, pieces.rects(), window).share_out(1);
        match self.engine {
            Engine::Auto | Engine::Interval => {
                Ok(stream::<C, WithHandles<IntervalTree<i64, u32>>>(pieces, shares, touch))
            }
            Engine::RedBlack => Ok(stream::<C, StabAndRange<RedBlack>>(pieces, shares, touch)),
            Engine::Zip => Ok(stream::<C, StabAndRange<Zip>>(pieces, shares, touch)),
            other => Err(SweepError::UnsupportedEngine(other)),
        }
    }

    /// The number of [`pairs_of`](Self::pairs_of), if it can be had without going through them.
    pub(crate) fn count_by_ranks<C: Coord>(
        &self,
        pieces: &Pieces<C>,
        window: Rect<i64>,
    ) -> Option<u64> {
        let touch = self.touch.unwrap_or(Touch::Overlap);
        let count_strip = |strip: &Strip, line: &mut Statuses<RankedEnds>| {
            line.reset(strip);
            let counts = steps(strip, touch).map(|step| {
                line.take(step).map(|(status, slabs)| status.count_meeting(slabs)).sum::<u64>()
            });
            counts.sum::<u64>()
        };
        (self.engine == Engine::Auto && !pieces.has_polygons())
            .then(|| Strips::new(self, pieces.rects(), window).sweep(count_strip).into_iter().sum())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Insert,
    Remove,
    /// Ask for what shares a slab.
    Overlapping,
    /// Ask for what shares a slab or abuts.
    Touching,
}

/// Which rectangles a status holds.
#[derive(Clone, Copy)]
enum Lane {
    Open,
    /// Those that close at the current x. Under the edge rule they must share a slab with one that
    /// opens there, since abutting along y as well would be a corner.
    Closing,
}

#[derive(Clone, Copy)]
struct Step {
    event: Event,
    action: Action,
    lane: Lane,
    /// Whether the rectangle begins below the strip. A pair of such belongs to a lower strip.
    is_from_below: bool,
}

/// What the sweep does to its statuses, in order.
fn steps(strip: &Strip, touch: Touch) -> impl Iterator<Item = Step> {
    use {Action::*, Lane::*};
    const OPENING: bool = true;
    const CLOSING: bool = false;
    // At each x: for all rectangles that open or close, do these things to that lane.
    let phases: &[(bool, &[Action], Lane)] = match touch {
        Touch::Overlap => &[(CLOSING, &[Remove], Open), (OPENING, &[Overlapping, Insert], Open)],
        Touch::Corner => &[(OPENING, &[Touching, Insert], Open), (CLOSING, &[Remove], Open)],
        Touch::Edge => &[
            (CLOSING, &[Remove], Open),
            (CLOSING, &[Insert], Closing),
            (OPENING, &[Overlapping], Closing),
            (CLOSING, &[Remove], Closing),
            (OPENING, &[Touching, Insert], Open),
        ],
    };
    let steps = strip.columns().flat_map(move |(opening, closing)| {
        phases.iter().flat_map(move |&(opens, actions, lane)| {
            if opens { opening } else { closing }.iter().flat_map(move |&event| {
                let is_from_below = strip.levels[event.span.low as usize] < strip.window.y().low();
                actions.iter().map(move |&action| Step { event, action, lane, is_from_below })
            })
        })
    });
    steps.filter(|step| {
        matches!(step.action, Insert | Remove) || strip.window.x().contains(step.event.x)
    })
}

/// A status for each lane, and for rectangles that begin in the strip and below it.
#[derive(Default)]
struct Statuses<S>([[S; 2]; 2]);

impl<S: Status> Statuses<S> {
    fn reset(&mut self, strip: &Strip) {
        self.0
            .iter_mut()
            .flatten()
            .for_each(|status| status.reset(&strip.levels, strip.pieces.len()));
    }

    /// Does an update, or returns the statuses that a query is to ask and the slabs to ask for.
    fn take(&mut self, step: Step) -> impl Iterator<Item = (&S, Span)> {
        let Step { event, action, lane, is_from_below } = step;
        let statuses = &mut self.0[lane as usize];
        let asked = if matches!(action, Action::Insert | Action::Remove) {
            statuses[usize::from(is_from_below)].update(
                event.rect,
                event.span.slabs(),
                action == Action::Insert,
            );
            0
        } else {
            2 - usize::from(is_from_below)
        };
        let slabs = if action == Action::Touching {
            event.span.slabs_and_neighbours()
        } else {
            event.span.slabs()
        };
        statuses[..asked].iter().map(move |status| (status, slabs))
    }
}

fn stream<C: Coord, S: Reporting + Send + Sync + 'static>(
    pieces: Pieces<C>,
    shares: Shares,
    touch: Touch,
) -> Pairs {
    let (mut strip, mut line) = (Strip::default(), Statuses::<S>::default());
    let (mut strips, mut steps_left) = (0..shares.strip_count(), Vec::new().into_iter());
    let (mut found, mut seen) = (Vec::new(), HashSet::default());
    Pairs(Box::new(std::iter::from_fn(move || {
        while found.is_empty() {
            let Some(step) = steps_left.next() else {
                shares.load(&mut strip, strips.next()?, pieces.rects());
                line.reset(&strip);
                steps_left = steps(&strip, touch).collect::<Vec<_>>().into_iter();
                continue;
            };
            let piece_of = |rect: u32| strip.pieces[rect as usize] as usize;
            let piece = piece_of(step.event.rect);
            for other in
                line.take(step).flat_map(|(status, slabs)| status.meeting(slabs)).map(piece_of)
            {
                let (a, b) = (pieces.owner(piece), pieces.owner(other));
                let pair = [a.min(b), a.max(b)];
                if a != b
                    && (pieces.is_whole_shape(piece) && pieces.is_whole_shape(other)
                        || seen.insert(pair))
                {
                    found.push(pair);
                }
            }
            sort_descending(&mut found);
        }
        found.pop()
    })))
}

/// Puts one rectangle's pairs in an order that does not depend on the engine.
fn sort_descending(pairs: &mut [[usize; 2]]) {
    pairs.sort_unstable_by(|a, b| b.cmp(a));
}
