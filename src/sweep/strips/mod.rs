//! Distributing rectangles among strips.

pub(crate) mod bins;
pub(super) mod finder;
mod member;
pub(crate) mod plan;
pub(crate) mod radix;
pub(super) mod strip;

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use self::bins::Bins;
use self::finder::Finder;
use self::member::{INDEX, NARROW, WIDE};
use self::plan::{MOST_COPIES, Resources, StripPlan};
use self::strip::Strip;
use crate::geometry::{Coord, Interval, Rect};
use crate::parallel;
use crate::sweep::{Sweep, scan};

/// A rectangle as a closed range of integer points, which ends `inset` short of its far sides.
/// With an inset of 1 only shared area counts as meeting, and with 0 touching counts too.
#[inline]
pub(crate) fn sites_of<C: Coord>(rect: Rect<C>, inset: i64) -> Rect<i64> {
    let [x0, y0, x1, y1] = rect.ordinals().corners();
    Rect::from_intervals(Interval::ordered(x0, x1 - inset), Interval::ordered(y0, y1 - inset))
}

/// Rectangles to sweep, and how to share them out.
#[derive(Clone, Copy)]
pub(crate) struct Strips<'a, C: Coord> {
    pub rects: &'a [Rect<C>],
    /// Each rectangle is swept as its [sites](sites_of) with this inset.
    pub inset: i64,
    /// Only rectangles that share a point with this window are swept.
    pub window: Rect<i64>,
    /// The most strips, or 0 to choose.
    pub forced: usize,
    /// How far below and above its own rows a strip needs to see. The rest is clipped.
    pub margin: i64,
    /// Strips are also cut at the bin lines that run parallel to them.
    pub bins: Bins<'a>,
    /// Whether the sweep can take [sparse](Strip::is_sparse) strips.
    pub has_lists: bool,
    /// Whether the sweep line must move along y, or must move along x. `None` allows both.
    pub transposed: Option<bool>,
}

impl<'a, C: Coord> Strips<'a, C> {
    /// The default margin of 1 keeps a rectangle that only touches a strip from being clipped away.
    pub(crate) fn new(sweep: &Sweep, rects: &'a [Rect<C>], window: Rect<i64>) -> Self {
        let forced = sweep.strips;
        Self {
            rects,
            inset: 0,
            window,
            forced,
            margin: 1,
            bins: Bins::NONE,
            has_lists: false,
            transposed: None,
        }
    }

    /// A copy of these settings for other rectangles.
    pub(crate) fn of<D: Coord>(self, rects: &'a [Rect<D>]) -> Strips<'a, D> {
        let Self { inset, window, forced, margin, bins, has_lists, transposed, .. } = self;
        Strips { rects, inset, window, forced, margin, bins, has_lists, transposed }
    }

    /// Plans the strips for the threads at hand, and shares the rectangles out.
    pub(crate) fn shared(&self) -> SharedStrips<'a> {
        let shares = self.share_out(parallel::threads());
        let rects = self.rects;
        SharedStrips {
            count: shares.strip_count(),
            has_lists: self.has_lists,
            load: Box::new(move |strip, index| shares.load(strip, index, rects)),
        }
    }

    /// Plans strips that suit this many threads, and finds the rectangles of each.
    pub(crate) fn share_out(&self, threads: usize) -> Shares {
        let Self { rects, inset, window, forced, margin, bins, has_lists, transposed } = *self;
        let sites = |index| sites_of(rects[index], inset);
        let is_seen = |&rect| sites_of(rect, inset).meets_at_all(window);
        let resources = Resources { threads, has_lists, transposed };
        let mut chosen = StripPlan::choose(rects.len(), sites, window, forced, resources);
        // The sample may underestimate how many rectangles cross the cuts, so they are counted, and
        // fewer strips are tried if need be. A single strip always fits.
        loop {
            let plan = chosen.clone().along(bins);
            if plan.strip_count() == 1 && (window == Rect::plane() || rects.iter().all(is_seen)) {
                return Shares { parts: None, plan, inset, margin };
            }
            let most = if forced == 0 { 2 * MOST_COPIES * rects.len() } else { usize::MAX };
            let budget = Budget::new(most, &chosen, &plan);
            let finder = plan.finder();
            let parts = scan::map_parts(rects.len(), threads, |pieces| {
                let share = match member::words_for(rects, &rects[pieces.clone()]) {
                    INDEX => Self::share::<INDEX>,
                    NARROW => Self::share::<NARROW>,
                    _ => Self::share::<WIDE>,
                };
                share(self, pieces, &plan, &finder, &budget)
            });
            if let parts @ Some(_) = parts.into_iter().collect() {
                return Shares { parts, plan, inset, margin };
            }
            chosen = chosen.coarsened(1);
        }
    }

    /// Assigns a part of the input to the strips. `None` if the budget of copies runs out.
    fn share<const WORDS: usize>(
        &self,
        pieces: Range<usize>,
        plan: &StripPlan,
        finder: &Finder,
        budget: &Budget,
    ) -> Option<Part> {
        let mut unpaid = 0;
        let room = (2 * pieces.len() / plan.strip_count()).min(pieces.len());
        let mut shares: Vec<_> =
            (0..plan.strip_count()).map(|_| Vec::with_capacity(room)).collect();
        let mut firsts = [0; u64::BITS as usize];
        let axis = usize::from(!plan.transposed);
        for start in pieces.clone().step_by(firsts.len()) {
            let rects = &self.rects[start..pieces.end.min(start + firsts.len())];
            // Whether a rectangle crosses a cut is unpredictable, so it is noted without a branch.
            let mut seen = 0;
            let mut crossing = 0;
            for (bit, (&rect, first)) in rects.iter().zip(&mut firsts).enumerate() {
                let sites = sites_of(rect, self.inset);
                let rows = if plan.transposed { sites.x() } else { sites.y() };
                *first = finder.strip_of(rows.low());
                seen |= u64::from(sites.meets_at_all(self.window)) << bit;
                crossing |= u64::from(rows.high() > finder.last_row(*first)) << bit;
            }
            // These writes miss the cache. A separate loop lets more of the misses overlap.
            for bit in scan::set_bits(seen) {
                shares[firsts[bit]].push(member::pack::<WORDS>(start + bit, rects[bit].ordinals()));
            }
            for bit in scan::set_bits(seen & crossing) {
                let first = firsts[bit];
                let last = finder.strip_of(sites_of(rects[bit], self.inset).along(axis).high());
                let member = member::pack::<WORDS>(start + bit, rects[bit].ordinals());
                shares[first + 1..=last].iter_mut().for_each(|share| share.push(member));
                // The budget is charged in batches, to avoid contention between threads.
                unpaid += budget.cuts_below[last] - budget.cuts_below[first];
                if unpaid > pieces.len() && !budget.pay(std::mem::take(&mut unpaid)) {
                    return None;
                }
            }
        }
        Some(Part { words: WORDS, shares: shares.into_iter().map(Vec::into_flattened).collect() })
    }
}

/// Loads the strip with this index into a reusable buffer.
type Load<'a> = Box<dyn Fn(&mut Strip, usize) + Sync + 'a>;

/// Strips that are ready to be swept. They hide the coordinate type, so that a sweep need not be
/// compiled for each.
pub(crate) struct SharedStrips<'a> {
    count: usize,
    has_lists: bool,
    load: Load<'a>,
}

impl SharedStrips<'_> {
    /// Runs `sweep` on every strip in parallel. The state `S` is reused between strips.
    pub(crate) fn sweep<S: Default, T: Send>(
        &self,
        sweep: impl Fn(&Strip, &mut S) -> T + Sync,
    ) -> Vec<T> {
        self.sweep_unordered(|strip, state| {
            strip.order(self.has_lists);
            sweep(strip, state)
        })
    }

    /// Like [`sweep`](Self::sweep), but does not build the strips' events.
    pub(crate) fn sweep_unordered<S: Default, T: Send>(
        &self,
        sweep: impl Fn(&mut Strip, &mut S) -> T + Sync,
    ) -> Vec<T> {
        parallel::map_with(0..self.count, |(strip, state), index| {
            (self.load)(strip, index);
            sweep(strip, state)
        })
    }
}

/// How many copies the cuts that were chosen may still make. This keeps time and memory in bounds.
struct Budget {
    left: AtomicUsize,
    /// The number of chosen cuts below each strip. Cuts at bin lines are unavoidable, so are free.
    cuts_below: Vec<usize>,
}

impl Budget {
    fn new(copies: usize, chosen: &StripPlan, with_lines: &StripPlan) -> Self {
        let finder = chosen.finder();
        let rows = (0..with_lines.strip_count()).map(|strip| with_lines.strip(strip).y().low());
        Self { left: copies.into(), cuts_below: rows.map(|row| finder.strip_of(row)).collect() }
    }

    fn pay(&self, copies: usize) -> bool {
        self.left.try_update(Relaxed, Relaxed, |left| left.checked_sub(copies)).is_ok()
    }
}

/// For each strip, its [`member`]s from one part of the input, of `words` words each.
struct Part {
    words: usize,
    shares: Vec<Vec<u32>>,
}

/// The cuts, and the rectangles of each strip.
pub(crate) struct Shares {
    plan: StripPlan,
    /// `None` if one strip has all of the input.
    parts: Option<Vec<Part>>,
    inset: i64,
    margin: i64,
}

impl Shares {
    pub(crate) fn strip_count(&self) -> usize {
        self.plan.strip_count()
    }

    /// Loads one strip. `input` must be the rectangles that were distributed.
    pub(crate) fn load<C: Coord>(&self, strip: &mut Strip, index: usize, input: &[Rect<C>]) {
        (strip.window, strip.transposed) = (self.plan.strip(index), self.plan.transposed);
        strip.clear();
        if self.parts.is_none() {
            self.extend(strip, input.iter().map(|rect| rect.ordinals()).zip(0..input.len() as u32));
        }
        for Part { words, shares } in self.parts.iter().flatten() {
            match *words {
                INDEX => self.extend(strip, member::unpack::<INDEX, C>(&shares[index], input)),
                NARROW => self.extend(strip, member::unpack::<NARROW, C>(&shares[index], input)),
                _ => self.extend(strip, member::unpack::<WIDE, C>(&shares[index], input)),
            }
        }
    }

    #[inline]
    fn extend(&self, strip: &mut Strip, members: impl Iterator<Item = (Rect<i64>, u32)> + Clone) {
        let sites = members.map(|(rect, piece)| (sites_of(rect, self.inset), piece));
        if self.plan.transposed {
            strip.extend(sites.map(|(rect, piece)| (rect.transposed(), piece)), self.margin);
        } else {
            strip.extend(sites, self.margin);
        }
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
        let resources = Resources { threads: 2, has_lists: false, transposed: None };
        let misled = StripPlan::choose(COUNT, |index| rects[index], Rect::plane(), 0, resources);
        assert!(misled.strip_count() >= 32);

        for threads in [1, 2, 4] {
            let shares = Strips::new(&Sweep::new(), &rects, Rect::plane()).share_out(threads);
            let members: usize =
                shares.parts.iter().flatten().flat_map(|part| &part.shares).map(Vec::len).sum();
            assert!(
                shares.strip_count() == 1 || (COUNT..=8 * COUNT).contains(&members),
                "{members} members"
            );
        }
        let area = |sweep: Sweep| sweep.union_area(&rects);
        assert_eq!(area(Sweep::new().engine(crate::Engine::Heap)), area(Sweep::new().strips(1)));
    }
}
