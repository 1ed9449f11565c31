//! A plain list as a status structure, for strips in which the line never cuts many rectangles.
//!
//! This holds for most strips of a layout. A list needs no ranking of levels, and a pass over it
//! that does not branch on the data costs less than a walk up a tree.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i32x8};

use super::{Depth, LIST_CAPACITY, LIST_LEVELS, Reporting, Span, Status};
use crate::sweep::scan::set_bits;
use crate::sweep::strips::strip::Event;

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
        Self { lows: [LIST_LEVELS; _], highs: [0; _], rects: [0; _], used: 0, slot_of: Vec::new() }
    }
}

impl Slots {
    /// A bit for each slot whose interval holds a level of the span.
    #[inline]
    fn meeting_slots(&self, span: Span) -> u64 {
        // Detecting the CPU's features for each event would cost more than wider vectors save.
        dispatch!(Level::baseline(), simd => self.compare_slots(simd, span))
    }

    #[inline(always)]
    fn compare_slots(&self, simd: impl Simd, span: Span) -> u64 {
        let blocks = self.lows.as_chunks::<BLOCK>().0.iter().zip(self.highs.as_chunks::<BLOCK>().0);
        let mut found = 0;
        let mut shift = 0;
        for (lows, highs) in blocks {
            let lows = i32x8::load_array(simd, lows.map(u32::cast_signed));
            let highs = i32x8::load_array(simd, highs.map(u32::cast_signed));
            let apart = lows.simd_gt(span.high as i32) | highs.simd_lt(span.low as i32);
            found |= u64::from(!apart.to_bitmask() as u8) << shift;
            shift += BLOCK;
            if shift >= LIST_CAPACITY || self.used >> shift == 0 {
                break;
            }
        }
        found
    }

    /// Applies an event, and returns a bit for each other slot whose interval meets the event's.
    #[inline]
    pub(in crate::sweep) fn take(&mut self, event: &Event) -> u64 {
        let meeting = self.meeting_slots(event.span);
        self.update(event.rect, event.span, event.opens);
        meeting & self.used
    }

    /// The bit of the slot that a rectangle occupies, or occupied last.
    #[inline]
    pub(in crate::sweep) fn slot_bit(&self, rect: u32) -> u64 {
        1 << (self.slot_of[rect as usize] % u64::BITS as u8)
    }

    /// The greatest depth at the low end of an interval, and the lowest level that has it.
    #[inline]
    pub(super) fn deepest_by<D: Ord + Default>(&self, depth: impl Fn(Span) -> D) -> (D, u32) {
        let depth_at = |level| (depth(Span { low: level, high: level }), !level);
        let (depth, inverted) =
            set_bits(self.used).map(|slot| depth_at(self.lows[slot])).max().unwrap_or_default();
        (depth, !inverted)
    }

    /// The rectangle and the interval in each of some slots.
    #[inline]
    pub(in crate::sweep) fn contents(&self, slots: u64) -> impl Iterator<Item = (u32, Span)> {
        set_bits(slots)
            .map(|slot| (self.rects[slot], Span { low: self.lows[slot], high: self.highs[slot] }))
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
        self.lows[slot] = select_unpredictable(opens, span.low, LIST_LEVELS);
        (self.highs[slot], self.rects[slot]) = (span.high, rect);
    }
}

impl Depth for Slots {
    fn deepest(&self) -> (u128, u32) {
        let (depth, level) = self.deepest_by(|level| self.meeting_slots(level).count_ones());
        (depth.into(), level)
    }

    #[inline]
    fn most_within(&self, span: Span) -> u128 {
        self.meeting_slots(span).count_ones().into()
    }
}
