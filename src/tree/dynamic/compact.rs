//! The summary for small integer weights and the crate's own aggregates: six machine words, which
//! are joined without a branch.

use std::hint::select_unpredictable;

use super::aggregate::{Aggregate, Weight};
use super::blocks::{Blocks, End, Key};
use super::integer_sums::SmallSum;
use super::prefix_sums::{Load, Summary};
use super::profile::{Heaviest, Profile};
use super::sums::Sum;
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Base, Link};

/// The magnitudes of all weights in a tree must add up to less than this.
pub(super) const MAGNITUDE_LIMIT: u64 = 1 << 60;

/// The peak where there is no stretch. No sum lifts it to a true peak, or makes it overflow.
const NO_PEAK: i64 = -(1 << 62);

#[derive(Clone, Copy)]
pub(super) struct Compact<C: Coord> {
    sum: i64,
    segments: i32,
    /// The greatest sum on any stretch.
    peak: i64,
    /// The first stretch that has it: a block in the upper half, and the place of the end at which
    /// the stretch begins in the lower.
    spot: u64,
    /// These three are as in a [`Profile`].
    fewest: i32,
    thin: C::Length,
    thick: C::Length,
}

impl<C: Coord> Default for Compact<C> {
    #[inline]
    fn default() -> Self {
        let none = C::Length::default();
        Self {
            sum: 0,
            segments: 0,
            peak: NO_PEAK,
            spot: 0,
            fewest: i32::MAX,
            thin: none,
            thick: none,
        }
    }
}

impl<C: Coord> Compact<C> {
    /// Takes in a stretch whose summed weight is `peak`.
    #[inline]
    fn climb(&mut self, peak: i64, spot: u64) {
        self.spot = select_unpredictable(peak > self.peak, spot, self.spot);
        self.peak = self.peak.max(peak);
    }

    /// Takes in a length under `fewest` segments.
    #[inline]
    fn cover(&mut self, fewest: i32, thin: C::Length) {
        let none = C::Length::default();
        let keep = |is_kept: bool, length| select_unpredictable(is_kept, length, none);
        self.thick =
            self.thick + (keep(fewest < self.fewest, self.thin) + keep(fewest > self.fewest, thin));
        self.thin = keep(fewest >= self.fewest, self.thin) + keep(fewest <= self.fewest, thin);
        self.fewest = self.fewest.min(fewest);
    }
}

/// Whether the aggregate needs the peak, and whether it needs the lengths.
#[inline]
fn needs<C: Coord, W, A: Aggregate<C, W>>() -> (bool, bool) {
    (size_of::<A>() > 0, A::BUILT_IN.is_some_and(|built_in| built_in.has_lengths))
}

impl<C: Coord, W: Weight, A: Aggregate<C, W>> Summary<C, W, A> for Compact<C> {
    type Sum = SmallSum;

    #[inline]
    fn of_block<B: Base>(blocks: &Blocks<W, B>, block: Link) -> Self {
        let (needs_peak, needs_lengths) = needs::<C, W, A>();
        let mut all = Self::default();
        let mut spot = u64::from(block) << 32;
        let mut take_in = |end: &End<W>, next: Key| {
            let load = Load { sum: SmallSum(all.sum), segments: all.segments }.after(end);
            (all.sum, all.segments) = (load.sum.0, load.segments);
            if needs_peak && !end.key.shares_separator(next) {
                all.climb(all.sum, spot);
                if needs_lengths {
                    all.cover(
                        all.segments,
                        C::distance(end.key.separator().at, next.separator().at),
                    );
                }
            }
            spot += 1;
        };
        let ends = blocks.ends(block);
        ends.windows(2).for_each(|pair| take_in(&pair[0], pair[1].key));
        if let Some((last, next)) = ends.last().zip(blocks.key_after(block)) {
            take_in(last, next);
        }
        all
    }

    #[inline]
    fn then(&self, next: &Self) -> Self {
        let (needs_peak, needs_lengths) = needs::<C, W, A>();
        let mut both =
            Self { sum: self.sum + next.sum, segments: self.segments + next.segments, ..*self };
        if needs_peak {
            both.climb(self.sum + next.peak, next.spot);
        }
        if needs_lengths {
            both.cover(self.segments.saturating_add(next.fewest), next.thin);
            both.thick = both.thick + next.thick;
        }
        both
    }

    #[inline]
    fn change(&self) -> Load<SmallSum> {
        Load { sum: SmallSum(self.sum), segments: self.segments }
    }

    #[inline]
    fn aggregate<B: Base>(&self, before: &Load<SmallSum>, blocks: &Blocks<W, B>) -> Option<A> {
        if self.peak < NO_PEAK / 2 {
            return None;
        }
        let (block, place) = ((self.spot >> 32) as Link, self.spot as u32 as usize);
        let ends = blocks.ends(block);
        let next = ends.get(place + 1).map(|end| end.key).or_else(|| blocks.key_after(block))?;
        let heaviest = Heaviest {
            weight: SmallSum(before.sum.0 + self.peak).above(&SmallSum(0)),
            spot: Segment { low: ends[place].key.separator(), high: next.separator() },
        };
        let fewest = i64::from(before.segments) + i64::from(self.fewest);
        Some((A::BUILT_IN?.from_profile)(Profile {
            heaviest,
            fewest,
            thin: self.thin,
            thick: self.thick,
        }))
    }

    #[inline]
    fn fits(&self, before: &Load<SmallSum>) -> bool {
        self.peak < NO_PEAK / 2 || Sum::<W>::fits(&SmallSum(before.sum.0 + self.peak))
    }
}
