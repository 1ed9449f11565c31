//! Finding all pairs of shapes that meet.
//!
//! A rectangle that opens asks the status which intervals it meets. As in the components sweep,
//! the status holds the slabs between levels, and a query that takes in the slab on either side
//! also finds what merely abuts. No query finds a pair that the touch rule then has to reject, so
//! the time follows the pairs of rectangles that meet.

pub(super) mod between;
mod few;

use std::collections::VecDeque;
use std::fmt;

use foldhash::HashSet;

use super::pieces::Pieces;
use super::status::list::Slots;
use super::status::{RankedEnds, Reporting, Span, StabAndRange, Status, WithHandles};
use super::strips::strip::{Event, Step, Strip};
use super::strips::{Shares, Strips};
use super::{Engine, Sweep, SweepError};
use crate::geometry::{Coord, Rect, Shape, Touch};
use crate::parallel;
use crate::tree::{IntervalTree, RedBlack, Zip};

/// The rectangles that the sweep line cuts. The second status of each array holds those that begin
/// below the strip, since a pair of them belongs to a lower strip.
#[derive(Default)]
struct Statuses<S> {
    open: [S; 2],
    /// The rectangles that close at the current x. Used only with [`Touch::Edge`].
    ending: [S; 2],
    first_level: u32,
}

impl<S: Status> Statuses<S> {
    fn reset(&mut self, strip: &Strip) {
        let all = self.open.iter_mut().chain(&mut self.ending);
        all.for_each(|status| status.reset(&strip.levels, strip.pieces.len()));
        self.first_level = strip.levels_below(strip.window.y().low(), false);
    }

    /// Applies a step. `ask` gets each status to query, and the slabs to query it for.
    #[inline(always)]
    fn take(
        &mut self,
        strip: &Strip,
        touch: Touch,
        step: Step,
        event: &Event,
        ask: impl FnMut(&S, Span),
    ) {
        self.ask(strip, step, event, ask);
        self.update(touch, step, event);
    }

    /// The queries of a step. The event's rectangle need not be one of those held here.
    #[inline(always)]
    fn ask(&self, strip: &Strip, step: Step, event: &Event, mut ask: impl FnMut(&S, Span)) {
        let own = usize::from(event.span.low < self.first_level);
        let asked = if strip.window.x().contains(event.x) { 2 - own } else { 0 };
        match step {
            Step::Open(slabs) => self.open[..asked].iter().for_each(|status| ask(status, slabs)),
            Step::Abut(slabs) => self.ending[..asked].iter().for_each(|status| ask(status, slabs)),
            Step::Close | Step::End => {}
        }
    }

    /// The edits of a step.
    #[inline(always)]
    fn update(&mut self, touch: Touch, step: Step, event: &Event) {
        let own = usize::from(event.span.low < self.first_level);
        let update = |status: &mut S, opens| status.update(event.rect, event.span.slabs(), opens);
        match step {
            Step::Open(_) => update(&mut self.open[own], true),
            Step::Close if touch == Touch::Edge => update(&mut self.ending[own], false),
            Step::Close => update(&mut self.open[own], false),
            Step::End => {
                update(&mut self.open[own], false);
                update(&mut self.ending[own], true);
            }
            Step::Abut(_) => {}
        }
    }

    /// Sweeps a whole strip. The first argument of `ask` is the event's rectangle.
    fn sweep(&mut self, strip: &Strip, touch: Touch, mut ask: impl FnMut(u32, &S, Span)) {
        self.reset(strip);
        strip.in_order(
            touch,
            #[inline(always)]
            |step, event| {
                self.take(strip, touch, step, event, |status, slabs| {
                    ask(event.rect, status, slabs)
                });
            },
        );
    }
}

/// The pairs that a sweep found. Pairs with a polygon are listed, as other sweeps may repeat them.
#[derive(Default)]
pub(crate) struct PairCount {
    pub of_boxes: u64,
    pub with_polygons: Vec<[u32; 2]>,
}

/// The pairs of shapes that meet, found lazily. See [`meeting_pairs`](super::meeting_pairs).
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
    /// Each pair of shapes that meet under the touch rule, once. Runs on the calling thread.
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
    /// If a shape is invalid, there are too many, or the [`Engine`] cannot list pairs.
    pub fn meeting_pairs<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<Pairs, SweepError> {
        let pieces = Pieces::cut(shapes)?;
        if !self.loops_over(&pieces) {
            return self.pairs_of(pieces, Rect::plane());
        }
        let mut pairs = Vec::with_capacity(pieces.rects().len());
        few::pairs(&pieces, self.touch.unwrap_or(Touch::Overlap), |pair| pairs.push(pair));
        Ok(Pairs(Box::new(pairs.into_iter())))
    }

    fn loops_over<C: Coord>(&self, pieces: &Pieces<C>) -> bool {
        self.engine == Engine::Auto && self.strips == 0 && few::are_few(pieces)
    }

    /// The number of [`meeting_pairs`](Self::meeting_pairs).
    ///
    /// With [`Engine::Auto`] it runs on all threads, and for shapes that are all rectangles in
    /// O(n log n), by order statistics. Otherwise it goes through the pairs, in the time of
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
        if self.loops_over(&pieces) {
            let mut count = 0;
            few::pairs(&pieces, self.touch.unwrap_or(Touch::Overlap), |_| count += 1);
            return Ok(count);
        }
        let count =
            self.run_on(pieces.rects().len(), || self.count_pairs(&pieces, Rect::plane()))?;
        Ok(count.of_boxes + count.with_polygons.len() as u64)
    }

    /// The pairs of shapes with two pieces whose lowest, leftmost shared point is in `window`.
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

    pub(crate) fn count_pairs<C: Coord>(
        &self,
        pieces: &Pieces<C>,
        window: Rect<i64>,
    ) -> Result<PairCount, SweepError> {
        let touch = self.touch.unwrap_or(Touch::Overlap);
        let has_lists = self.engine == Engine::Auto;
        let has_ranks = has_lists && !pieces.has_polygons();
        let strips = Strips { has_lists, ..Strips::new(self, pieces.rects(), window) }.shared();
        let counts = match self.engine {
            Engine::Auto | Engine::Interval => {
                strips.sweep(|strip, (list, ranks, tree): &mut (_, Statuses<RankedEnds>, _)| {
                    if strip.is_sparse() {
                        count_strip::<C, Slots>(strip, list, touch, pieces)
                    } else if has_ranks {
                        let mut count = PairCount::default();
                        ranks.sweep(strip, touch, |_, ends, slabs| {
                            count.of_boxes += ends.count_meeting(slabs)
                        });
                        count
                    } else {
                        count_strip::<C, WithHandles<IntervalTree<i64, u32>>>(
                            strip, tree, touch, pieces,
                        )
                    }
                })
            }
            Engine::RedBlack => strips.sweep(|strip, tree| {
                count_strip::<C, StabAndRange<RedBlack>>(strip, tree, touch, pieces)
            }),
            Engine::Zip => strips.sweep(|strip, tree| {
                count_strip::<C, StabAndRange<Zip>>(strip, tree, touch, pieces)
            }),
            other => return Err(SweepError::UnsupportedEngine(other)),
        };
        let of_boxes = counts.iter().map(|count| count.of_boxes).sum();
        let mut with_polygons: Vec<_> =
            counts.into_iter().flat_map(|count| count.with_polygons).collect();
        with_polygons.sort_unstable_by_key(|&[a, b]| u64::from(a) << u32::BITS | u64::from(b));
        with_polygons.dedup();
        Ok(PairCount { of_boxes, with_polygons })
    }
}

fn count_strip<C: Coord, S: Reporting>(
    strip: &Strip,
    statuses: &mut Statuses<S>,
    touch: Touch,
    pieces: &Pieces<C>,
) -> PairCount {
    let mut of_boxes = 0;
    let mut with_polygons = HashSet::default();
    statuses.sweep(strip, touch, |rect, status, slabs| {
        for other in status.meeting(slabs) {
            let met = [rect, other].map(|rect| strip.pieces[rect as usize] as usize);
            let [a, b] = met.map(|piece| pieces.owner(piece) as u32);
            if met.iter().all(|&piece| pieces.is_whole_shape(piece)) {
                of_boxes += 1;
            } else if a != b {
                with_polygons.insert([a.min(b), a.max(b)]);
            }
        }
    });
    PairCount { of_boxes, with_polygons: with_polygons.into_iter().collect() }
}

fn stream<C: Coord, S: Reporting + Send + Sync + 'static>(
    pieces: Pieces<C>,
    shares: Shares,
    touch: Touch,
) -> Pairs {
    let mut strips = 0..shares.strip_count();
    let mut strip = Strip::default();
    let mut statuses = Statuses::<S>::default();
    let mut steps = VecDeque::new();
    let mut found = Vec::new();
    let mut seen = HashSet::default();
    Pairs(Box::new(std::iter::from_fn(move || {
        while found.is_empty() {
            parallel::checkpoint();
            let Some((step, event)) = steps.pop_front() else {
                shares.load(&mut strip, strips.next()?, pieces.rects());
                strip.order(false);
                statuses.reset(&strip);
                strip.in_order(touch, |step, event| steps.push_back((step, *event)));
                continue;
            };
            statuses.take(&strip, touch, step, &event, |status, slabs| {
                for other in status.meeting(slabs) {
                    let met = [event.rect, other].map(|rect| strip.pieces[rect as usize] as usize);
                    let [a, b] = met.map(|piece| pieces.owner(piece));
                    let pair = [a.min(b), a.max(b)];
                    let are_boxes = met.iter().all(|&piece| pieces.is_whole_shape(piece));
                    if a != b && (are_boxes || seen.insert(pair)) {
                        found.push(pair);
                    }
                }
            });
            // Sorting makes the order independent of the engine.
            found.sort_unstable_by(|a, b| b.cmp(a));
        }
        found.pop()
    })))
}
