//! The pairs of one shape from each of two sets.
//!
//! Each set has a status of its own, and a rectangle that opens asks only that of the other set. So
//! the pairs within a set are never seen.

mod found;
mod over_union;
mod scan;

use self::found::{Found, Room};
use self::scan::Scan;
use super::Statuses;
use crate::geometry::{Coord, Rect, Shape, Touch};
use crate::parallel;
use crate::sweep::pieces::Pieces;
use crate::sweep::scan::set_bits;
use crate::sweep::status::{Reporting, StabAndRange, WithHandles};
use crate::sweep::strips::strip::Strip;
use crate::sweep::strips::{SharedStrips, Strips};
use crate::sweep::{Engine, Sweep, SweepError};
use crate::tree::{IntervalTree, RedBlack, Zip};

/// If either set has at most this many rectangles, testing every pair is faster than a sweep.
const MOST_RECTS_LOOPED: usize = 48;
/// More pairs than this are counted first, so that a list too long for memory is refused.
const MOST_PAIRS_UNCOUNTED: usize = 1 << 24;
/// The pairs of this many shapes are sorted by one thread.
const SHAPES_PER_TASK: usize = 1 << 10;
/// What a pair takes in the result, and in the lists from which that is made.
const BYTES_PER_PAIR: usize = 32;

/// Pairs of a piece of the first set and one of the second, in a list for each strip.
type Lists = Vec<Vec<[u32; 2]>>;

/// The pairs of one shape from each of two sets. See [`pairs_between`](crate::pairs_between).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PairsBetween {
    pairs: Vec<[usize; 2]>,
    shares: Vec<f64>,
}

impl PairsBetween {
    /// Each pair as a position in the first set and one in the second, ascending. O(1).
    pub fn pairs(&self) -> &[[usize; 2]] {
        &self.pairs
    }

    /// For each pair, the area that both shapes cover as a share of the area that either covers. It
    /// is 0 for shapes that only touch. O(1).
    ///
    /// The relative error is at most 2·10<sup>-15</sup>, unless the share is below
    /// [`f64::MIN_POSITIVE`].
    #[doc(alias = "iou", alias = "jaccard")]
    pub fn intersection_over_union(&self) -> &[f64] {
        &self.shares
    }

    /// The [`pairs`](Self::pairs) and their
    /// [`intersection_over_union`](Self::intersection_over_union), without a copy. O(1).
    ///
    /// ```
    /// let (pairs, shares) = rectsweep::pairs_between([[0, 0, 4, 1]], [[3, 0, 4, 1]])?.into_parts();
    /// assert_eq!((pairs, shares), (vec![[0, 0]], vec![0.25]));
    /// # Ok::<(), rectsweep::SweepError>(())
    /// ```
    pub fn into_parts(self) -> (Vec<[usize; 2]>, Vec<f64>) {
        (self.pairs, self.shares)
    }

    /// `met` has the pairs of pieces. Unless there are polygons, it must be in the order of shapes.
    fn of_pieces<C: Coord>(
        mut met: Vec<[usize; 2]>,
        pieces: &Pieces<C>,
        first_shapes: usize,
    ) -> Self {
        let shapes = |&[a, b]: &[usize; 2]| [pieces.owner(a), pieces.owner(b) - first_shapes];
        let shares = if pieces.has_polygons() {
            parallel::sort_by_key(&mut met, shapes);
            let shares = over_union::of_shapes(pieces, met.chunk_by(|a, b| shapes(a) == shapes(b)));
            met.dedup_by_key(|pair| shapes(pair));
            met.shrink_to_fit();
            shares
        } else {
            over_union::of_boxes(pieces.rects(), &met)
        };
        met.iter_mut().for_each(|pair| *pair = shapes(pair));
        Self { pairs: met, shares }
    }
}

impl Sweep {
    /// Each pair of a shape from `first` and one from `second` that meet under the touch rule, with
    /// its intersection over union.
    ///
    /// O((n + k) log n) time and O(n + k) memory, for k pairs of a rectangle from each set that
    /// meet. The pairs within a set cost nothing. A polygon counts as its pieces, also in k.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let found = Sweep::new().touch(Touch::Edge).pairs_between([[0, 0, 2, 2]], [[2, 0, 5, 2]])?;
    /// assert_eq!((found.pairs(), found.intersection_over_union()), (&[[0, 0]][..], &[0.0][..]));
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// As [`meeting_pairs`](Self::meeting_pairs), and [`SweepError::TooManyPairs`]. The index of an
    /// invalid shape numbers the second set after the first.
    pub fn pairs_between<C: Coord>(
        &self,
        first: impl IntoIterator<Item: Shape<Coord = C>>,
        second: impl IntoIterator<Item: Shape<Coord = C>>,
    ) -> Result<PairsBetween, SweepError> {
        let first = Pieces::cut(first)?;
        let (first_shapes, in_first) = (first.shape_count(), first.rects().len());
        let pieces = first.and_cut(second)?;
        let rects = pieces.rects();
        let fewer = in_first.min(rects.len() - in_first);
        let loops = self.engine == Engine::Auto && self.strips == 0 && fewer <= MOST_RECTS_LOOPED;
        let touch = self.touch.unwrap_or(Touch::Overlap);
        let sweep = if loops { self.threads(1) } else { *self };
        sweep.run_on(rects.len(), || {
            let met = if loops {
                test_every_pair(rects, in_first, touch)
            } else {
                sorted_by_shapes(self.sweep_between(rects, in_first, touch)?, &pieces, first_shapes)
            };
            Ok(PairsBetween::of_pieces(met, &pieces, first_shapes))
        })
    }

    /// The pairs of one of the first `in_first` rectangles and one of the others.
    fn sweep_between<C: Coord>(
        &self,
        rects: &[Rect<C>],
        in_first: usize,
        touch: Touch,
    ) -> Result<Lists, SweepError> {
        let has_lists = self.engine == Engine::Auto;
        let strips = Strips { has_lists, ..Strips::new(self, rects, Rect::plane()) }.shared();
        let sweep = |most| self.sweep_strips_between(&strips, in_first as u32, touch, most);
        if let Some(met) = sweep(MOST_PAIRS_UNCOUNTED)? {
            return Ok(met);
        }
        let count = |rects| Sweep::new().touch(touch).pair_count(rects);
        let count = count(rects)? - count(&rects[..in_first])? - count(&rects[in_first..])?;
        let mut trial = Vec::<[u8; BYTES_PER_PAIR]>::new();
        let fits = usize::try_from(count).is_ok_and(|count| trial.try_reserve_exact(count).is_ok());
        // An allocation that nothing uses would be optimised away.
        drop(std::hint::black_box(trial));
        if fits { sweep(usize::MAX)? } else { None }.ok_or(SweepError::TooManyPairs { count })
    }

    /// `None` if there are clearly more than `most` pairs.
    fn sweep_strips_between(
        &self,
        strips: &SharedStrips<'_>,
        in_first: u32,
        touch: Touch,
        most: usize,
    ) -> Result<Option<Lists>, SweepError> {
        type Intervals = WithHandles<IntervalTree<i64, u32>>;

        let room = Room::new(most);
        let sets = Sets { in_first, touch, room: &room };
        let by_strip = match self.engine {
            Engine::Auto => strips.sweep_unordered(|strip, (scan, trees): &mut (Scan, _)| {
                scan.pairs(strip, sets).unwrap_or_else(|| {
                    strip.order(false);
                    sets.by_trees::<Intervals>(strip, trees)
                })
            }),
            Engine::Interval => {
                strips.sweep(|strip, trees| sets.by_trees::<Intervals>(strip, trees))
            }
            Engine::RedBlack => {
                strips.sweep(|strip, trees| sets.by_trees::<StabAndRange<RedBlack>>(strip, trees))
            }
            Engine::Zip => {
                strips.sweep(|strip, trees| sets.by_trees::<StabAndRange<Zip>>(strip, trees))
            }
            other => return Err(SweepError::UnsupportedEngine(other)),
        };
        Ok((!room.is_exceeded()).then_some(by_strip))
    }
}

/// What the sweeps of all strips share.
#[derive(Clone, Copy)]
struct Sets<'a> {
    /// The pieces below this index are of the first set.
    in_first: u32,
    touch: Touch,
    room: &'a Room,
}

impl Sets<'_> {
    #[inline]
    fn set_of(self, piece: u32) -> usize {
        usize::from(piece >= self.in_first)
    }

    fn by_trees<S: Reporting>(
        self,
        strip: &Strip,
        statuses: &mut [Statuses<S>; 2],
    ) -> Vec<[u32; 2]> {
        statuses.iter_mut().for_each(|statuses| statuses.reset(strip));
        let mut found = Found::new(self.room);
        strip.in_order(self.touch, |step, event| {
            if !found.has_room() {
                return;
            }
            let piece = strip.pieces[event.rect as usize];
            let set = self.set_of(piece);
            statuses[1 - set].ask(strip, step, event, |status, slabs| {
                status
                    .meeting(slabs)
                    .for_each(|other| found.push(piece, strip.pieces[other as usize]));
            });
            statuses[set].update(self.touch, step, event);
        });
        found.into_pairs()
    }
}

/// The corners of two rectangles' intersection. If they are apart, it is inside out.
#[inline(always)]
fn shared_corners<C: Coord>(a: Rect<C>, b: Rect<C>) -> [C; 4] {
    let [a, b] = [a.corners(), b.corners()];
    let greater = |at: usize| if a[at] > b[at] { a[at] } else { b[at] };
    let lesser = |at: usize| if a[at] < b[at] { a[at] } else { b[at] };
    [greater(0), greater(1), lesser(2), lesser(3)]
}

/// [`Rect::meets`] without branches, for loops in which the outcome is unpredictable.
#[inline(always)]
fn meet<C: Coord>(a: Rect<C>, b: Rect<C>, touch: Touch) -> bool {
    let [x0, y0, x1, y1] = shared_corners(a, b);
    match touch {
        Touch::Overlap => (x0 < x1) & (y0 < y1),
        Touch::Edge => (x0 <= x1) & (y0 <= y1) & ((x0 < x1) | (y0 < y1)),
        Touch::Corner => (x0 <= x1) & (y0 <= y1),
    }
}

/// The pairs, ascending, by a double loop. It marks them first, so that their list is sized once.
fn test_every_pair<C: Coord>(rects: &[Rect<C>], in_first: usize, touch: Touch) -> Vec<[usize; 2]> {
    const BLOCK: usize = u64::BITS as usize;

    let (first, second) = rects.split_at(in_first);
    let mut marks = Vec::with_capacity(first.len() * second.len().div_ceil(BLOCK));
    for &rect in first {
        parallel::checkpoint();
        marks.extend(second.chunks(BLOCK).map(|others| {
            let mark = |touch| {
                others
                    .iter()
                    .rev()
                    .fold(0, |bits, &other| bits << 1 | u64::from(meet(rect, other, touch)))
            };
            // The usual rule gets a loop that need not look at it.
            if touch == Touch::Overlap { mark(Touch::Overlap) } else { mark(touch) }
        }));
    }
    let mut met = Vec::with_capacity(marks.iter().map(|bits| bits.count_ones() as usize).sum());
    let blocks =
        (0..in_first).flat_map(|a| (in_first..rects.len()).step_by(BLOCK).map(move |b| [a, b]));
    for (bits, [piece, start]) in marks.into_iter().zip(blocks) {
        met.extend(set_bits(bits).map(|bit| [piece, start + bit]));
    }
    met
}

/// Sorts pairs of pieces by their first shape, of which there are `first_shapes`, and then by their
/// second piece. The first step is a counting sort.
fn sorted_by_shapes<C: Coord>(
    lists: Lists,
    pieces: &Pieces<C>,
    first_shapes: usize,
) -> Vec<[usize; 2]> {
    let shape = |pair: &[u32; 2]| pieces.owner(pair[0] as usize);
    let mut places = vec![0; first_shapes];
    lists.iter().flatten().for_each(|pair| places[shape(pair)] += 1);
    let mut count = 0;
    places.iter_mut().for_each(|place| count += std::mem::replace(place, count));
    let mut sorted = vec![[0; 2]; count];
    for list in lists {
        parallel::checkpoint();
        for pair in list {
            let place = &mut places[shape(&pair)];
            sorted[*place] = pair.map(|piece| piece as usize);
            *place += 1;
        }
    }
    // Each place is now the end of its shape's pairs.
    let (mut rest, mut start) = (&mut sorted[..], 0);
    let tasks = places.chunks(SHAPES_PER_TASK).map(|ends| {
        let first = std::mem::replace(&mut start, ends[ends.len() - 1]);
        let own;
        (own, rest) = std::mem::take(&mut rest).split_at_mut(start - first);
        (own, first, ends)
    });
    parallel::map(tasks, |(own, first, ends)| {
        let mut start = 0;
        for end in ends.iter().map(|end| end - first) {
            own[std::mem::replace(&mut start, end)..end].sort_unstable_by_key(|pair| pair[1]);
        }
    });
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_engine_gives_up_when_the_pairs_exceed_their_room() {
        let rects = vec![Rect::new(0, 0, 1, 1); 400];
        for engine in [Engine::Auto, Engine::Interval] {
            let sweep = Sweep::new().engine(engine);
            let strips = Strips::new(&sweep, &rects, Rect::plane()).shared();
            let count = |most| {
                sweep
                    .sweep_strips_between(&strips, 200, Touch::Overlap, most)
                    .unwrap()
                    .map(|met| met.concat().len())
            };
            assert_eq!([count(10_000), count(40_000)], [None, Some(40_000)]);
        }
    }
}
