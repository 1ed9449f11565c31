//! Sharing rectangles out to strips.

use std::ops::Range;

use rayon::prelude::*;

use super::finder::Finder;
use super::lines::Lines;
use super::plan::{Machine, Plan};
use super::strip::Strip;
use super::{Sweep, scan};
use crate::geometry::{Coord, Interval, Rect};

/// A rectangle as a closed range of integer points, which ends `inset` short of its far sides.
#[inline]
pub(super) fn sites_of<C: Coord>(rect: Rect<C>, inset: i64) -> Rect<i64> {
    let [x0, y0, x1, y1] = rect.ordinals().corners();
    Rect::from_intervals(Interval::ordered(x0, x1 - inset), Interval::ordered(y0, y1 - inset))
}

/// Rectangles to sweep, and how to share them out.
#[derive(Clone, Copy)]
pub(super) struct Strips<'a, C: Coord> {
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
    pub lines: Lines<'a>,
    /// Whether the sweep can take [sparse](Strip::is_sparse) strips.
    pub has_lists: bool,
}

impl<'a, C: Coord> Strips<'a, C> {
    /// A row on either side of a strip leaves a cell to the rectangles that only touch it.
    pub(super) fn new(sweep: &Sweep, rects: &'a [Rect<C>], window: Rect<i64>) -> Self {
        let (forced, lines) = (sweep.strips, Lines::NONE);
        Self { rects, inset: 0, window, forced, margin: 1, lines, has_lists: false }
    }

    /// Runs `sweep` on every strip in parallel. It gets a state `S` that it may have used before.
    pub(super) fn sweep<S: Default, T: Send>(
        &self,
        sweep: impl Fn(&Strip, &mut S) -> T + Sync,
    ) -> Vec<T> {
        let shares = self.share_out(rayon::current_num_threads());
        let sweep_strip = |(strip, state): &mut (Strip, S), index: usize| {
            shares.load(strip, index, self.rects);
            sweep(strip, state)
        };

        (0..shares.strip_count()).into_par_iter().map_init(Default::default, sweep_strip).collect()
    }

    /// Plans strips that suit this many threads, and finds the rectangles of each.
    pub(super) fn share_out(&self, threads: usize) -> Shares {
        let Self { rects, inset, window, forced, margin, lines, has_lists } = *self;
        let (sites, machine) =
            (|index| sites_of(rects[index], inset), Machine { threads, has_lists });
        let plan = Plan::choose(rects.len(), sites, window, forced, machine).along(lines);
        let finder = plan.finder();
        let parts =
            scan::parts(rects.len(), threads).map(|pieces| self.share(pieces, &plan, &finder));
        Shares { parts: parts.collect(), plan, inset, margin, has_lists }
    }

    /// Each strip's share of a part of the input.
    fn share(&self, pieces: Range<usize>, plan: &Plan, finder: &Finder) -> Vec<Vec<Member>> {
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
                let ([first, last], member) = (spans[bit], Member::new(rects[bit], start + bit));
                shares[first + 1..=last].iter_mut().for_each(|share| share.push(member));
            }
        }
        shares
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
pub(super) struct Shares {
    plan: Plan,
    /// For each of a few parts of the input, and then each strip.
    parts: Vec<Vec<Vec<Member>>>,
    inset: i64,
    margin: i64,
    has_lists: bool,
}

impl Shares {
    pub(super) fn strip_count(&self) -> usize {
        self.plan.strip_count()
    }

    /// `input` is what was shared out.
    pub(super) fn load<C: Coord>(&self, strip: &mut Strip, index: usize, input: &[Rect<C>]) {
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
