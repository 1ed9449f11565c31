//! The balanced trees as status structures.

use std::num::Wrapping;

use super::{Cover, Depth, Occupancy, Reporting, Span, Status};
use crate::geometry::{Interval, Segment};
use crate::tree::{
    Aggregate, Base, DynamicSegmentTree, Handle, Heaviest, IntervalTree, MeasureTree,
    OrderStatisticTree, StabbingTree, WeightedSegmentTree,
};

/// A tree, and the handle that it gave to each rectangle of the strip.
#[derive(Default)]
pub(in crate::sweep) struct WithHandles<T> {
    tree: T,
    handles: Vec<Handle>,
    levels: Vec<i64>,
    /// The weight of each rectangle of the strip, if they are not all 1.
    pub weights: Vec<u64>,
}

impl<T> WithHandles<T> {
    fn interval(&self, span: Span) -> Interval<i64> {
        Interval::ordered(self.levels[span.low as usize], self.levels[span.high as usize])
    }

    fn level_of(&self, y: i64) -> u32 {
        self.levels.partition_point(|&level| level < y) as u32
    }
}

/// Only the count of segments matters to the area. The tree would widen a bare integer.
type NoWeight = Wrapping<i8>;

pub(in crate::sweep) type WeightedCover<B> =
    WithHandles<WeightedSegmentTree<i64, NoWeight, B, Thinnest>>;
pub(in crate::sweep) type WeightedDepth<B> =
    WithHandles<WeightedSegmentTree<i64, i128, B, Heaviest<i64, i128>>>;

/// `$value` is what the tree stores beside the interval, if anything.
macro_rules! status_with_handles {
    (impl[$($generics:tt)*] $status:ty, |$this:ident, $rect:ident| $($value:expr)?) => {
        impl<$($generics)*> Status for $status {
            fn reset(&mut self, levels: &[i64], rects: usize) {
                self.tree.clear();
                self.handles.resize(rects, Handle::default());
                levels.clone_into(&mut self.levels);
            }

            fn update(&mut self, $rect: u32, span: Span, opens: bool) {
                let $this = self;
                if opens {
                    $this.handles[$rect as usize] = $this.tree.insert($this.interval(span) $(, $value)?);
                } else {
                    let handle = $this.handles[$rect as usize];
                    $this.tree.remove(handle).expect("a rectangle closes once, after it opens");
                }
            }
        }
    };
}

status_with_handles!(impl[] WithHandles<MeasureTree<i64>>, |this, rect|);
status_with_handles!(impl[] WithHandles<StabbingTree<i64>>, |this, rect|);
status_with_handles!(impl[] WithHandles<IntervalTree<i64, u32>>, |this, rect| rect);
status_with_handles!(impl[B: Base] WithHandles<DynamicSegmentTree<i64, u32, B>>, |this, rect| rect);
status_with_handles!(impl[B: Base] WeightedCover<B>, |this, rect| Wrapping(0));
status_with_handles!(impl[B: Base] WeightedDepth<B>, |this, rect| {
    this.weights.get(rect as usize).map_or(1, |&weight| weight.into())
});

impl Cover for WithHandles<MeasureTree<i64>> {
    fn cover(&mut self) -> (u64, u64) {
        (self.tree.measure(), self.tree.runs() as u64)
    }
}

/// The stretches that lie under the fewest segments. If that number is zero, they are the gaps.
#[derive(Clone, Copy)]
pub(in crate::sweep) struct Thinnest {
    whole_length: u64,
    segments: i64,
    length: u64,
    stretches: u64,
}

impl Aggregate<i64, NoWeight> for Thinnest {
    fn of(stretch: Segment<i64>) -> Self {
        let length = stretch.closure().length();
        Self { whole_length: length, segments: 0, length, stretches: 1 }
    }

    fn raised(self, _weight: NoWeight, segments: i64) -> Self {
        Self { segments: self.segments + segments, ..self }
    }

    fn then(self, next: Self) -> Self {
        let whole_length = self.whole_length + next.whole_length;
        if self.segments != next.segments {
            return Self {
                whole_length,
                ..if self.segments < next.segments { self } else { next }
            };
        }
        Self {
            whole_length,
            length: self.length + next.length,
            stretches: self.stretches + next.stretches,
            ..self
        }
    }
}

impl<B: Base> Cover for WeightedCover<B> {
    fn cover(&mut self) -> (u64, u64) {
        match self.tree.aggregate() {
            None => (0, 0),
            Some(gaps @ Thinnest { segments: 0, .. }) => {
                (gaps.whole_length - gaps.length, gaps.stretches + 1)
            }
            Some(covered) => (covered.whole_length, 1),
        }
    }
}

impl Depth for WithHandles<StabbingTree<i64>> {
    fn deepest(&self) -> (u128, u32) {
        let deepest = self.tree.deepest();
        deepest.map_or((0, 0), |deepest| {
            (deepest.depth() as u128, self.level_of(deepest.spot().low()))
        })
    }
}

impl<B: Base> Depth for WeightedDepth<B> {
    fn deepest(&self) -> (u128, u32) {
        let heaviest = self.tree.aggregate();
        heaviest
            .map_or((0, 0), |at| (at.weight() as u128, self.level_of(at.spot().closure().low())))
    }
}

impl Occupancy for WithHandles<StabbingTree<i64>> {
    fn is_occupied(&self, span: Span) -> bool {
        self.tree.count_meeting(self.interval(span)) > 0
    }
}

impl Reporting for WithHandles<IntervalTree<i64, u32>> {
    fn meeting(&self, span: Span) -> impl Iterator<Item = u32> {
        self.tree.meeting(self.interval(span)).map(|(_, _, &rect)| rect)
    }
}

/// Finds the intervals that meet a span: those that hold its lower end, and those that begin in it.
#[derive(Default)]
pub(in crate::sweep) struct StabAndRange<B: Base> {
    segments: WithHandles<DynamicSegmentTree<i64, u32, B>>,
    /// The lower level of each rectangle, and the rectangle.
    lower_ends: OrderStatisticTree<(u32, u32)>,
}

impl<B: Base> Status for StabAndRange<B> {
    fn reset(&mut self, levels: &[i64], rects: usize) {
        self.segments.reset(levels, rects);
        self.lower_ends.clear();
    }

    fn update(&mut self, rect: u32, span: Span, opens: bool) {
        self.segments.update(rect, span, opens);
        toggle(&mut self.lower_ends, (span.low, rect), opens);
    }
}

impl<B: Base> Reporting for StabAndRange<B> {
    fn meeting(&self, span: Span) -> impl Iterator<Item = u32> {
        let holding =
            self.segments.tree.stab(self.segments.interval(span).low()).map(|(_, _, &rect)| rect);
        holding.chain(
            self.lower_ends.values_in((span.low + 1, 0)..(span.high + 1, 0)).map(|&(_, rect)| rect),
        )
    }
}

/// The levels at which intervals begin, and those at which they end.
#[derive(Default)]
pub(in crate::sweep) struct RankedEnds([OrderStatisticTree<u32>; 2]);

impl Status for RankedEnds {
    fn reset(&mut self, _levels: &[i64], _rects: usize) {
        self.0.iter_mut().for_each(OrderStatisticTree::clear);
    }

    fn update(&mut self, _rect: u32, span: Span, opens: bool) {
        toggle(&mut self.0[0], span.low, opens);
        toggle(&mut self.0[1], span.high, opens);
    }
}

impl RankedEnds {
    /// How many intervals hold a level of `span`.
    pub(in crate::sweep) fn count_meeting(&self, span: Span) -> u64 {
        (self.0[0].rank(&(span.high + 1)) - self.0[1].rank(&span.low)) as u64
    }
}

fn toggle<T: Ord>(values: &mut OrderStatisticTree<T>, value: T, opens: bool) {
    if opens {
        values.insert(value);
    } else {
        values.remove(&value);
    }
}
