//! The area sweep for a boolean of two groups, with any number of rectangles on the sweep line.
//!
//! The tree measures what each group leaves bare, and what both do. Every other length follows by
//! inclusion and exclusion. So do the vertical edges, which spares a sweep along the other axis.

use std::hint::select_unpredictable;

use super::boolean::StripBoolean;
use super::swept::{Measurement, Swept};
use crate::segment_tree::{BatchedNodes, Reduction};
use crate::sweep::strips::bins::Bins;
use crate::sweep::strips::strip::{Event, Strip};

/// A truth table, with a bit for each of the four sets of groups.
#[derive(Clone, Copy, Default)]
struct Truth(u8);

impl Truth {
    #[inline(always)]
    fn holds(self, groups: u8) -> bool {
        self.0 >> groups & 1 == 1
    }

    /// Whether one more group never takes a point out of the region.
    fn is_monotone(self) -> bool {
        self.holds(0b11) || self.0 == 0
    }
}

/// Some consecutive slabs of the sweep line.
#[derive(Clone, Copy, Default)]
struct Slabs {
    /// The length that the first group leaves bare, that the second does, and that both do.
    bare: [u64; 3],
    /// The ends of the region between the slabs: as they are, if the first group covered them all,
    /// and if the second did.
    ends: [u32; 3],
    /// The groups that cover the first and the last slab.
    outermost: [u8; 2],
    truth: Truth,
}

/// A count has the intervals of the first group in its lower half, and of the second in its upper.
impl Reduction<u64> for Slabs {
    #[inline(always)]
    fn join(self, other: Self) -> Self {
        self.join_sibling(other, false)
    }

    #[inline(always)]
    fn join_sibling(self, sibling: Self, sibling_is_first: bool) -> Self {
        let both = [self.outermost, sibling.outermost];
        let [[first, below], [above, last]] =
            select_unpredictable(sibling_is_first, [both[1], both[0]], both);
        let truth = self.truth;
        let end = |over: u8| u32::from(truth.holds(below | over) != truth.holds(above | over));
        Self {
            bare: std::array::from_fn(|at| self.bare[at] + sibling.bare[at]),
            ends: std::array::from_fn(|over| {
                self.ends[over] + sibling.ends[over] + end(over as u8)
            }),
            outermost: [first, last],
            truth,
        }
    }

    #[inline(always)]
    fn under(self, count: u64) -> Self {
        if count == 0 {
            return self;
        }
        let [first, second] = [count as u32 != 0, count >> u32::BITS != 0];
        let groups = u8::from(first) | u8::from(second) << 1;
        let [if_first, if_second] =
            [self.ends[1] * u32::from(!second), self.ends[2] * u32::from(!first)];
        Self {
            bare: [self.bare[0] * u64::from(!first), self.bare[1] * u64::from(!second), 0],
            // At least one of the two is zero, since some group covers the slabs.
            ends: [if_first + if_second, if_first, if_second],
            outermost: self.outermost.map(|own| own | groups),
            truth: self.truth,
        }
    }
}

/// Leaf i is the slab above level i.
#[derive(Default)]
pub(super) struct TwoGroupTree {
    nodes: BatchedNodes<Slabs, u64>,
    truth: Truth,
    whole_length: u64,
    /// Whether the lowest and the highest level are among the strip's rows.
    owns_outermost: [bool; 2],
}

impl TwoGroupTree {
    /// The boolean must have at most two groups, and a least depth of 1.
    pub(super) fn measure(
        &mut self,
        strip: &Strip,
        boolean: &StripBoolean,
        needs_perimeter: bool,
        bins: Bins<'_>,
    ) -> Measurement {
        self.reset(strip, boolean);
        let mut swept = Swept::new(strip, bins);
        let group_of = &boolean.group_of[..];
        let is_monotone = self.truth.is_monotone();
        for column in strip.columns() {
            swept.move_to(column[0].x);
            let is_one_way = is_monotone && column[0].opens == column[column.len() - 1].opens;
            if is_one_way || !needs_perimeter {
                column
                    .iter()
                    .for_each(|event| self.update(event, group_of[event.rect as usize], true));
                let change = swept.change_to(self.length_and_ends());
                swept.add_edges(change);
            } else {
                swept.add_edges(self.take_column(column, group_of).into());
                swept.change_to(self.length_and_ends());
            }
        }
        swept.finish()
    }

    fn reset(&mut self, strip: &Strip, boolean: &StripBoolean) {
        let bit = |groups: usize| u8::from(boolean.truth.get(groups) == Some(&true)) << groups;
        self.truth = Truth((0..4).map(bit).sum());
        let (levels, rows) = (&strip.levels, strip.window.y());
        self.nodes.reset(levels.len().saturating_sub(1), |slab| Slabs {
            bare: [levels[slab + 1].abs_diff(levels[slab].max(rows.low())); 3],
            truth: self.truth,
            ..Slabs::default()
        });
        self.whole_length = self.nodes.total().bare[0];
        self.owns_outermost =
            [levels.first(), levels.last()].map(|level| level.is_some_and(|&y| rows.contains(y)));
    }

    /// Applies an event, or undoes it.
    #[inline]
    fn update(&mut self, event: &Event, group: u8, is_forward: bool) {
        let one = 1_i64 << (u32::BITS * u32::from(group));
        let slabs = event.span.slabs();
        let change = select_unpredictable(event.opens == is_forward, one, -one);
        self.nodes.update(slabs.low as usize, slabs.high as usize, change);
    }

    #[inline]
    fn length_and_ends(&mut self) -> (u64, u64) {
        let Slabs { bare: [no_first, no_second, neither], ends, outermost, .. } =
            self.nodes.total();
        let [only_first, only_second] = [no_second - neither, no_first - neither];
        let both = self.whole_length - no_first - only_first;
        let lengths = [(0b01, only_first), (0b10, only_second), (0b11, both)];
        let length = lengths.map(|(groups, length)| length * u64::from(self.truth.holds(groups)));
        let outer = [0, 1].map(|end| self.owns_outermost[end] & self.truth.holds(outermost[end]));
        (length.iter().sum(), u64::from(ends[0]) + u64::from(outer[0]) + u64::from(outer[1]))
    }

    /// Applies the events of one x, and returns the length of the region's edges there.
    ///
    /// Each group passes three stages: before the events, after its rectangles open, and after
    /// others close. The lengths left bare by each two stages tell which groups cover each point
    /// before and after. The group with fewer events is taken through its stages repeatedly.
    fn take_column(&mut self, column: &[Event], group_of: &[u8]) -> u64 {
        let (opening, closing) = column.split_at(column.partition_point(|event| event.opens));
        let group = |event: &Event| group_of[event.rect as usize];
        let inner =
            u8::from(2 * column.iter().filter(|event| group(event) == 1).count() < column.len());
        let outer = 1 - inner;
        let apply = |tree: &mut Self, events: &[Event], own: u8, is_forward: bool| {
            let own_events = events.iter().filter(|event| group(event) == own);
            own_events.map(|event| tree.update(event, own, is_forward)).count() > 0
        };

        // By the stage of the outer group and of the inner. In stage 3 a group is absent.
        let mut bare = [[self.whole_length; 4]; 4];
        for (stage, events) in [&[], opening, closing].into_iter().enumerate() {
            if stage > 0 {
                if !apply(self, events, outer, true) {
                    bare[stage] = bare[stage - 1];
                    continue;
                }
                apply(self, column, inner, false);
            }
            for (inner_stage, events) in [&[], opening, closing].into_iter().enumerate() {
                apply(self, events, inner, true);
                let lengths = self.nodes.total().bare;
                bare[stage][inner_stage] = lengths[2];
                bare[stage][3] = lengths[usize::from(outer)];
                bare[3][inner_stage] = lengths[usize::from(inner)];
            }
        }

        let by_inner = bare.map(by_history);
        let mut edges = 0;
        for inner_history in 0..4_u8 {
            let lengths = by_history(by_inner.map(|row| row[usize::from(inner_history)]));
            for (outer_history, length) in (0..4_u8).zip(lengths) {
                let [before, after] = [0, 1].map(|time| {
                    (outer_history >> time & 1) << outer | (inner_history >> time & 1) << inner
                });
                edges += length * u64::from(self.truth.holds(before) != self.truth.holds(after));
            }
        }
        edges
    }
}

/// From the lengths that a group's stages leave bare to those that it covers never, only before,
/// only after, and at both times.
#[inline(always)]
fn by_history([before, between, after, whole]: [u64; 4]) -> [u64; 4] {
    [between, after - between, before - between, whole - before - (after - between)]
}
