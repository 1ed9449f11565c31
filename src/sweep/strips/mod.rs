//! Sharing rectangles out to strips.

pub(crate) mod bins;
pub(super) mod finder;
pub(crate) mod plan;
pub(super) mod radix;
pub(super) mod strip;

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use self::bins::Bins;
use self::finder::Finder;
use self::plan::{MOST_COPIES, Plan, Resources};
use self::strip::Strip;
use crate::geometry::{Coord, Interval, Rect};
use crate::parallel;
use crate::sweep::{Sweep, scan};

/// A rectangle as a closed range of integer points, which ends `inset` short of its far sides.
#[inline]
pub(crate) fn sites_of<C: Coord>(rect: Rect<C>, inset: i64) -> Rect<i64> {
    let [x0, y0, x1, y1] = rect.ordinals().corners();
    Rect::from_intervals(Interval::ordered(x0, x1 - inset), Interval::ordered(y0, y1 - inset))
}

/// Rectangles to sweep, and how to share them out.
#[derive(Clone, Copy)]
pub(crate) struct Strips<'a, C: Coord> {
    pub rects: &'a [Rect<C>],
    /// Each is swept as its [sites](sites_of).
    pub inset: i64,
    /// Only rectangles that share a point with it are swept.
    pub window: Rect<i64>,
    /// The most strips, or 0 to choose.
    pub forced: usize,
    /// How far below and above its own rows a strip needs to see. The rest is clipped.
    pub margin: i64,
    /// No strip has one of these lines running along it.
    pub bins: Bins<'a>,
    /// Whether the sweep can take [sparse](Strip::is_sparse) strips.
    pub has_lists: bool,
}

impl<'a, C: Coord> Strips<'a, C> {
    /// A row on either side of a strip leaves a slab to the rectangles that only touch it.
    pub(crate) fn new(sweep: &Sweep, rects: &'a [Rect<C>], window: Rect<i64>) -> Self {
        let forced = sweep.strips;
        Self { rects, inset: 0, window, forced, margin: 1, bins: Bins::NONE, has_lists: false }
    }

    /// Runs `sweep` on every strip in parallel. It gets a state `S` that it may have used before.
    pub(crate) fn sweep<S: Default, T: Send>(
        &self,
        sweep: impl Fn(&Strip, &mut S) -> T + Sync,
    ) -> Vec<T> {
        let shares = self.share_out(parallel::threads());
        let sweep_strip = |(strip, state): &mut (Strip, S), index: usize| {
            shares.load(strip, index, self.rects);
            sweep(strip, state)
        };

        parallel::map_with(0..shares.strip_count(), sweep_strip)
    }

    /// Plans strips that suit this many threads, and finds the rectangles of each.
    pub(crate) fn share_out(&self, threads: usize) -> Shares {
        let Self { rects, inset, window, forced, margin, bins, has_lists } = *self;
        let sites = |index| sites_of(rects[index], inset);
        let resources = Resources { threads, has_lists };
        let mut chosen = Plan::choose(rects.len(), sites, window, forced, resources);
        // A sample can mislead, so the real copies are counted. One strip makes none.
        loop {
            let plan = chosen.clone().along(bins);
            let most = if forced == 0 { 2 * MOST_COPIES * rects.len() } else { usize::MAX };
            let budget = Budget::new(most, &chosen, &plan);
            let finder = plan.finder();
            let parts = scan::map_parts(rects.len(), threads, |pieces| {
                self.share(pieces, &plan, &finder, &budget)
            });
            if let Some(parts) = parts.into_iter().collect() {
                return Shares { parts, plan, inset, margin, has_lists };
            }
            chosen = chosen.coarsened(1);
        }
    }

    /// Each strip's share of a part of the input, unless the budget runs out.
    fn share(
        &self,
        pieces: Range<usize>,
        plan: &Plan,
        finder: &Finder,
        budget: &Budget,
    ) -> Option<Vec<Vec<Member>>> {
        let mut unpaid = 0;
        let room = (2 * pieces.len() / plan.strip_count()).min(pieces.len());
        let mut shares: Vec<_> =
            (0..plan.strip_count()).map(|_| Vec::with_capacity(room)).collect();
        let mut spans = [[0; 2]; u64::BITS as usize];
        for start in pieces.clone().step_by(spans.len()) {
            let rects = &self.rects[start..pieces.end.min(start + spans.len())];
            // Which cross a cut cannot be predicted, so they are noted without a branch.
            let mut crossing = 0;
            for (bit, (&rect, span)) in rects.iter().zip(&mut spans).enumerate() {
                let Some(rows) = plan.rows_of(sites_of(rect, self.inset)) else { continue };
                *span = finder.span(rows);
                shares[span[0]].push(Member::new(rect, start + bit));
                crossing |= u64::from(span[1] > span[0]) << bit;
            }
            for bit in scan::set_bits(crossing) {
                let [first, last] = spans[bit];
                let member = Member::new(rects[bit], start + bit);
                shares[first + 1..=last].iter_mut().for_each(|share| share.push(member));
                // Paying seldom keeps the threads from waiting for each other.
                unpaid += budget.cuts_below[last] - budget.cuts_below[first];
                if unpaid > pieces.len() && !budget.pay(std::mem::take(&mut unpaid)) {
                    return None;
                }
            }
        }
        Some(shares)
    }
}

/// How many copies the cuts that were chosen may still make. This keeps time and memory in bounds.
struct Budget {
    left: AtomicUsize,
    /// For each strip. Cuts along lines are not counted, since no other plan would avoid them.
    cuts_below: Vec<usize>,
}

impl Budget {
    fn new(copies: usize, chosen: &Plan, with_lines: &Plan) -> Self {
        let finder = chosen.finder();
        let rows = (0..with_lines.strip_count()).map(|strip| with_lines.strip(strip).y().low());
        Self { left: copies.into(), cuts_below: rows.map(|row| finder.strip_of(row)).collect() }
    }

    fn pay(&self, copies: usize) -> bool {
        self.left.try_update(Relaxed, Relaxed, |left| left.checked_sub(copies)).is_ok()
    }
}

/// A rectangle of a strip. Those lie all over the input, and fetching them from there would wait
/// for memory each time. So it is a copy, if its ordinals fit 32 bits, as a chip's do.
#[derive(Clone, Copy)]
struct Member {
    /// If all zero, the rectangle is fetched from the input.
    copy: Rect<i32>,
    piece: u32,
}

impl Member {
    #[inline(always)]
    fn new<C: Coord>(rect: Rect<C>, piece: usize) -> Self {
        let ordinals = rect.ordinals();
        let fits = ordinals.corners().into_iter().all(|end| i32::try_from(end).is_ok());
        Self { copy: ordinals.map(|end| if fits { end as i32 } else { 0 }), piece: piece as u32 }
    }

    #[inline(always)]
    fn ordinals<C: Coord>(self, input: &[Rect<C>]) -> Rect<i64> {
        if self.copy.corners() == [0; 4] {
            input[self.piece as usize].ordinals()
        } else {
            self.copy.ordinals()
        }
    }
}

/// The rectangles of each strip of a plan.
pub(crate) struct Shares {
    plan: Plan,
    /// For each of a few parts of the input, and then each strip.
    parts: Vec<Vec<Vec<Member>>>,
    inset: i64,
    margin: i64,
    has_lists: bool,
}

impl Shares {
    pub(crate) fn strip_count(&self) -> usize {
        self.plan.strip_count()
    }

    /// `input` is what was shared out.
    pub(crate) fn load<C: Coord>(&self, strip: &mut Strip, index: usize, input: &[Rect<C>]) {
        (strip.window, strip.transposed) = (self.plan.strip(index), self.plan.transposed);
        strip.clear();
        for part in &self.parts {
            let turned = |member: &Member| {
                (self.plan.turn(sites_of(member.ordinals(input), self.inset)), member.piece)
            };
            strip.extend(part[index].iter().map(turned), self.margin);
        }
        strip.order(self.has_lists);
    }
}

#[cfg(test)]
mod tests {
    use self::plan::spread_sample;
    use super::*;

    #[test]
    fn a_sample_that_misses_the_long_bars_does_not_multiply_them() {
        const COUNT: usize = 1 << 16;
        let side = COUNT as i64;
        let mut rects: Vec<_> = (0..side / 2)
            .flat_map(|i| {
                [Rect::new(0, 2 * i, side, 2 * i + 1), Rect::new(2 * i, 0, 2 * i + 1, side)]
            })
            .collect();
        // The plan for this many rectangles looks at these.
        for at in spread_sample(COUNT as u64, 384).map(|index| index as i64) {
            rects[at as usize] = Rect::new(at, at, at + 1, at + 1);
        }
        let resources = Resources { threads: 2, has_lists: false };
        let misled = Plan::choose(COUNT, |index| rects[index], Rect::plane(), 0, resources);
        assert!(misled.strip_count() >= 32);

        for threads in [1, 2, 4] {
            let shares = Strips::new(&Sweep::new(), &rects, Rect::plane()).share_out(threads);
            let members: usize = shares.parts.iter().flatten().map(Vec::len).sum();
            assert!((COUNT..=8 * COUNT).contains(&members), "{members} members");
        }
        let area = |sweep: Sweep| sweep.union_area(&rects);
        assert_eq!(area(Sweep::new().engine(crate::Engine::Heap)), area(Sweep::new().strips(1)));
    }
}
