//! The cross-section of a boolean, in a strip where the sweep line cuts few rectangles at once.
//!
//! An event changes the section only within its own span, in a way that depends only on the few
//! intervals it meets. So the cost does not grow with the number of groups, and one sweep finds all
//! edges.

use std::ops::Range;

use super::boolean::{Boolean, GROUPS, Groups, StripBoolean};
use super::section::Section;
use crate::sweep::status::LIST_CAPACITY;
use crate::sweep::status::list::Slots;
use crate::sweep::status::{Span, Status};
use crate::sweep::strips::strip::{Event, Strip};

/// An interval's end is packed in a `u64`: its level, this bit if it is the low end, and its group.
const IS_LOW: u64 = GROUPS as u64;

#[derive(Default)]
pub(in crate::sweep) struct BooleanList {
    boolean: StripBoolean,
    slots: Slots,
    /// For each group, a bit for each slot that it uses.
    slots_of: [u64; GROUPS],
    /// The levels that are among the strip's rows.
    rows: Range<u32>,
    /// The packed ends of the intervals that the current event meets.
    ends: Vec<u64>,
}

impl BooleanList {
    pub(in crate::sweep) fn reset(&mut self, boolean: Boolean<'_>, strip: &Strip) {
        self.boolean.load(boolean, strip);
        self.slots.reset(&strip.levels, strip.pieces.len());
        self.slots_of = [0; _];
        let rows = strip.window.y();
        self.rows = strip.levels_below(rows.low(), false)..strip.levels_below(rows.high(), true);
        self.ends.resize(2 * LIST_CAPACITY + 1, 0);
    }

    /// Applies an event, and reports from the bottom up each stretch that enters or leaves the
    /// region. Returns how many run ends the event's interval adds within the strip's rows.
    #[inline(always)]
    pub(in crate::sweep) fn take(&mut self, event: &Event, flip: impl FnMut(Span, bool)) -> i64 {
        let group = usize::from(self.boolean.group_of[event.rect as usize]) % GROUPS;
        let others = self.slots.take(event);
        self.slots_of[group] ^= self.slots.slot_bit(event.rect);
        if others & !self.slots_of[group] == 0 && !self.boolean.truth[1 << group] {
            return 0;
        }
        let least_depth = self.boolean.least_depth;
        let mut over = Over { counts: [0; _], least_depth, groups: 0 };
        let mut count = 0;
        // The groups with an interval that extends beyond the span on both sides.
        let mut around: Groups = 0;
        for (rect, span) in self.slots.contents(others) {
            let group = usize::from(self.boolean.group_of[rect as usize]) % GROUPS;
            let begins_below = span.low < event.span.low;
            let ends_above = span.high > event.span.high;
            over.change(group, begins_below.into());
            around |= usize::from(begins_below & ends_above) << group;
            self.ends[count] = u64::from(span.low) << 32 | IS_LOW | group as u64;
            count += usize::from(!begins_below);
            self.ends[count] = u64::from(span.high) << 32 | group as u64;
            count += usize::from(!ends_above);
        }
        if around >> group & 1 == 1 && least_depth == 1 {
            return 0;
        }
        self.compare(event, group, count, &mut over, flip)
    }

    /// Goes up through an event's span, and compares the region with and without its interval. The
    /// first `count` of the `ends` lie in the span, and `over` counts the intervals just below the
    /// span.
    #[inline(always)]
    fn compare(
        &mut self,
        event: &Event,
        group: usize,
        count: usize,
        over: &mut Over,
        mut flip: impl FnMut(Span, bool),
    ) -> i64 {
        let Span { low, high } = event.span;
        self.ends[..count].sort_unstable();
        self.ends[count] = u64::MAX;
        let mut next = 0;
        let mut level = low;
        let mut below = [self.boolean.truth[over.groups]; 2];
        let mut more_ends = 0;
        loop {
            while self.ends[next] >> 32 == u64::from(level) {
                over.change(
                    self.ends[next] as usize % GROUPS,
                    if self.ends[next] & IS_LOW != 0 { 1 } else { -1 },
                );
                next += 1;
            }
            let own = usize::from((level < high) & over.lacks_one_at_most(group)) << group;
            let above = [over.groups, over.groups | own].map(|groups| self.boolean.truth[groups]);
            let change = i64::from(above[1] != below[1]) - i64::from(above[0] != below[0]);
            more_ends += change * i64::from((self.rows.start <= level) & (level < self.rows.end));
            if level == high {
                return more_ends;
            }
            let stretch = Span { low: level, high: high.min((self.ends[next] >> 32) as u32) };
            if above[0] != above[1] {
                flip(stretch, above[1] == event.opens);
            }
            (below, level) = (above, stretch.high);
        }
    }
}

/// The number of intervals of each group that cover one point of the sweep line.
struct Over {
    counts: [u8; GROUPS],
    least_depth: u32,
    /// The groups whose count is at least `least_depth`.
    groups: Groups,
}

impl Over {
    #[inline(always)]
    fn change(&mut self, group: usize, by: i8) {
        self.counts[group] = self.counts[group].wrapping_add_signed(by);
        let is_deep = u32::from(self.counts[group]) >= self.least_depth;
        self.groups = self.groups & !(1 << group) | usize::from(is_deep) << group;
    }

    #[inline(always)]
    fn lacks_one_at_most(&self, group: usize) -> bool {
        u32::from(self.counts[group]) + 1 >= self.least_depth
    }
}

/// The cross-section, accumulated from the changes that a [`BooleanList`] reports.
#[derive(Default)]
pub(super) struct ListSection {
    pub list: BooleanList,
    length: u64,
    run_ends: u64,
    /// The two end levels of each stretch that has entered or left the region at this x.
    flipped_levels: Vec<u32>,
    /// The total length that has left the region at this x, and the total that has entered.
    flipped_lengths: [u64; 2],
}

impl Section for ListSection {
    fn reset(&mut self, _strip: &Strip) {
        (self.length, self.run_ends) = (0, 0);
    }

    #[inline]
    fn update(&mut self, event: &Event) {
        let bottom = self.list.rows.start;
        let more_ends = self.list.take(
            event,
            #[inline(always)]
            |span, enters| {
                let ends = [span.low, span.high].map(|level| level.max(bottom));
                let length = u64::from(ends[1] - ends[0]);
                self.length =
                    self.length.wrapping_add(if enters { length } else { length.wrapping_neg() });
                self.flipped_lengths[usize::from(enters)] += length;
                self.flipped_levels.extend(ends);
            },
        );
        self.run_ends =
            self.run_ends.wrapping_add_signed(if event.opens { more_ends } else { -more_ends });
    }

    #[inline]
    fn length_and_ends(&mut self) -> (u64, u64) {
        (self.length, self.run_ends)
    }

    /// A stretch that both enters and leaves the region at one x is not an edge.
    #[inline]
    fn edges_across(&mut self, _changes: u128) -> u128 {
        let Self { flipped_levels: levels, flipped_lengths: lengths, .. } = self;
        let mut edges = lengths[0] + lengths[1];
        if lengths[0].min(lengths[1]) > 0 {
            levels.sort_unstable();
            edges = levels.as_chunks().0.iter().map(|&[low, high]| u64::from(high - low)).sum();
        }
        levels.clear();
        *lengths = [0; 2];
        edges.into()
    }
}
