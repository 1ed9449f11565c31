//! Plain lists as status structures, for strips in which the line never cuts many rectangles.
//!
//! Most strips of a layout are such. A list needs no ranking of levels, and a pass over it that
//! does not branch on the data costs less than a walk up a tree.

use std::hint::select_unpredictable;

use super::{Cover, Depth, Status};
use crate::sweep::strip::Span;

/// The most intervals that a list may have to hold.
pub(in crate::sweep) const CAPACITY: usize = 48;
/// Passes go on to the end of a block, so that their length seldom changes.
const BLOCK: usize = 4;
/// Sorts after every interval, and covers nothing.
const VACANT: u64 = (u32::MAX as u64) << u32::BITS;

/// Intervals in order, each as its low end above its high end in one word.
pub(in crate::sweep) struct SortedList {
    keys: [u64; CAPACITY + BLOCK],
    len: usize,
    cover: (u64, u64),
}

impl Default for SortedList {
    fn default() -> Self {
        Self { keys: [VACANT; CAPACITY + BLOCK], len: 0, cover: (0, 0) }
    }
}

impl Status for SortedList {
    fn reset(&mut self, _levels: &[i64], _rects: usize) {
        *self = Self::default();
    }

    /// One pass moves the keys up or down by a place, and measures them.
    #[inline]
    fn update(&mut self, _rect: u32, span: Span, opens: bool) {
        let key = u64::from(span.low) << u32::BITS | u64::from(span.high);
        let longest = self.len + usize::from(opens);
        self.len = longest - usize::from(!opens);
        let (mut carried, mut reach, mut length, mut runs) = (key, -1, 0, 0);
        for start in (0..longest.min(CAPACITY)).step_by(BLOCK) {
            let block = &mut self.keys[start..=start + BLOCK];
            for place in 0..BLOCK {
                let (here, next) = (block[place], block[place + 1]);
                let after_removal = select_unpredictable(here >= key, next, here);
                let new = select_unpredictable(opens, here.min(carried), after_removal);
                (block[place], carried) = (new, here.max(carried));

                let (low, high) = ((new >> u32::BITS) as i64, i64::from(new as u32));
                length += (high - low.max(reach)).max(0);
                runs += u64::from((low > reach) & (new != VACANT));
                reach = reach.max(high);
            }
        }
        self.cover = (length as u64, runs);
    }
}

impl Cover for SortedList {
    #[inline]
    fn cover(&self) -> (u64, u64) {
        self.cover
    }
}

/// Intervals in slots, in no order. A vacant slot holds an interval that meets nothing.
pub(in crate::sweep) struct Slots {
    lows: [u32; u64::BITS as usize],
    highs: [u32; u64::BITS as usize],
    rects: [u32; u64::BITS as usize],
    /// A bit for each slot in use.
    used: u64,
    slot_of: Vec<u8>,
}

impl Default for Slots {
    fn default() -> Self {
        Self { lows: [u32::MAX; _], highs: [0; _], rects: [0; _], used: 0, slot_of: Vec::new() }
    }
}

fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

impl Slots {
    /// A bit for each slot whose interval holds a level of the span.
    #[inline]
    fn meeting_slots(&self, span: Span) -> u64 {
        const WIDE: usize = 2 * BLOCK;
        let blocks = self.lows.as_chunks::<WIDE>().0.iter().zip(self.highs.as_chunks::<WIDE>().0);
        let (mut found, mut shift) = (0, 0);
        for (lows, highs) in blocks {
            let bits = (0..WIDE).map(|slot| {
                u32::from((lows[slot] <= span.high) & (span.low <= highs[slot])) << slot
            });
            found |= u64::from(bits.sum::<u32>()) << shift;
            shift += WIDE;
            if shift >= CAPACITY || self.used >> shift == 0 {
                break;
            }
        }
        found
    }

    /// The rectangles whose intervals hold a level of the span.
    #[inline]
    pub(in crate::sweep) fn meeting(&self, span: Span) -> impl Iterator<Item = u32> {
        set_bits(self.meeting_slots(span)).map(|slot| self.rects[slot])
    }
}

impl Status for Slots {
    fn reset(&mut self, _levels: &[i64], rects: usize) {
        *self = Self { slot_of: std::mem::take(&mut self.slot_of), ..Self::default() };
        self.slot_of.resize(rects, 0);
    }

    #[inline]
    fn update(&mut self, rect: u32, span: Span, opens: bool) {
        let known = &mut self.slot_of[rect as usize];
        *known = select_unpredictable(opens, self.used.trailing_ones() as u8, *known);
        let slot = usize::from(*known) % self.lows.len();
        self.used ^= 1 << slot;
        self.lows[slot] = select_unpredictable(opens, span.low, u32::MAX);
        (self.highs[slot], self.rects[slot]) = (span.high, rect);
    }
}

impl Depth for Slots {
    fn deepest(&self) -> (u128, u32) {
        let depth_at =
            |level| (self.meeting_slots(Span { low: level, high: level }).count_ones(), !level);
        let (depth, inverted) =
            set_bits(self.used).map(|slot| depth_at(self.lows[slot])).max().unwrap_or_default();
        (depth.into(), !inverted)
    }

    #[inline]
    fn most_within(&self, span: Span) -> u128 {
        self.meeting_slots(span).count_ones().into()
    }
}
