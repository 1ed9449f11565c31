//! A plain list as a status structure, for strips in which the line never cuts many rectangles.
//!
//! Most strips of a layout are such. A list needs no ranking of levels, and a pass over it that
//! does not branch on the data costs less than a walk up a tree.

use std::hint::select_unpredictable;

use wide::i32x8;

use super::{Cover, Depth, Reporting, Span, Status};
use crate::sweep::scan::set_bits;

/// The most intervals that a list may have to hold.
pub(in crate::sweep) const CAPACITY: usize = 48;
/// Levels must lie below this, so that they compare as signed numbers, which is faster.
pub(in crate::sweep) const BEYOND: u32 = i32::MAX as u32;
/// Slots are compared this many at a time, with vector instructions where there are any.
const BLOCK: usize = 8;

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
        Self { lows: [BEYOND; _], highs: [0; _], rects: [0; _], used: 0, slot_of: Vec::new() }
    }
}

impl Slots {
    /// A bit for each slot whose interval holds a level of the span.
    #[inline]
    fn meeting_slots(&self, span: Span) -> u64 {
        let blocks = self.lows.as_chunks::<BLOCK>().0.iter().zip(self.highs.as_chunks::<BLOCK>().0);
        let mut found = 0;
        let mut shift = 0;
        for (lows, highs) in blocks {
            let [lows, highs] =
                [lows, highs].map(|ends| i32x8::from_array(ends.map(u32::cast_signed)));
            let apart = lows.simd_gt(i32x8::splat(span.high as i32))
                | i32x8::splat(span.low as i32).simd_gt(highs);
            found |= u64::from(!apart.to_bitmask() as u8) << shift;
            shift += BLOCK;
            if shift >= CAPACITY || self.used >> shift == 0 {
                break;
            }
        }
        found
    }
}

impl Reporting for Slots {
    #[inline]
    fn meeting(&self, span: Span) -> impl Iterator<Item = u32> {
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
        self.lows[slot] = select_unpredictable(opens, span.low, BEYOND);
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

/// An interval changes the cover only by what the few that it meets leave open.
#[derive(Default)]
pub(in crate::sweep) struct SlotCover {
    slots: Slots,
    cover: (u64, u64),
    met: Vec<(u32, u32)>,
}

impl SlotCover {
    /// How much of a span some slots cover, and in how many runs.
    fn within(&mut self, span: Span, slots: u64) -> (u32, u64) {
        let Slots { lows, highs, .. } = &self.slots;
        let clipped = |slot: usize| (lows[slot].max(span.low), highs[slot].min(span.high));
        if slots.is_power_of_two() {
            let (low, high) = clipped(slots.trailing_zeros() as usize);
            return (high - low, 1);
        }
        self.met.clear();
        self.met.extend(set_bits(slots).map(clipped));
        self.met.sort_unstable();
        let mut reach = self.met[0].0;
        let mut length = 0;
        let mut runs = 1;
        for &(low, high) in &self.met {
            length += high.saturating_sub(low.max(reach));
            runs += u64::from(low > reach);
            reach = reach.max(high);
        }
        (length, runs)
    }
}

impl Status for SlotCover {
    fn reset(&mut self, levels: &[i64], rects: usize) {
        self.slots.reset(levels, rects);
        self.cover = (0, 0);
    }

    #[inline]
    fn update(&mut self, rect: u32, span: Span, opens: bool) {
        // Read before they are written, the slots need not wait for the store.
        let own = u64::from(!opens) << (self.slots.slot_of[rect as usize] % u64::BITS as u8);
        let others = self.slots.meeting_slots(span) & !own;
        let (covered, runs) = if others == 0 { (0, 0) } else { self.within(span, others) };
        let sign = select_unpredictable(opens, 1, u64::MAX);
        self.cover.0 =
            self.cover.0.wrapping_add(sign.wrapping_mul((span.high - span.low - covered).into()));
        self.cover.1 = self.cover.1.wrapping_add(sign.wrapping_mul(1_u64.wrapping_sub(runs)));
        self.slots.update(rect, span, opens);
    }
}

impl Cover for SlotCover {
    #[inline]
    fn cover(&mut self) -> (u64, u64) {
        self.cover
    }
}
