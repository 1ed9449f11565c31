//! The queries of the weighted tree.
//!
//! A weight is added where its segment begins and subtracted where it ends, so the weight at a
//! point is the sum of the steps before it. Every subtree has a [`Summary`], which is recomputed
//! from its two halves or from its ends. So nothing outlasts a removal.

use std::ops::ControlFlow;

use super::aggregate::{Aggregate, Weight};
use super::blocks::{Blocks, End, Subtree};
use super::sums::Sum;
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Base, LEFT, Link, RIGHT};
use crate::tree::entries::growth;
use crate::tree::steps;

/// About the size of a core's own cache.
const CACHE_BYTES: usize = 1 << 20;

/// A summed weight and a count of segments, which distinguishes a weight of zero from a gap.
#[derive(Clone, Default)]
pub(super) struct Load<S> {
    pub sum: S,
    pub segments: i32,
}

impl<S> Load<S> {
    #[inline]
    pub(super) fn plus<W>(&self, other: &Self) -> Self
    where
        S: Sum<W>,
    {
        Self { sum: self.sum.plus(&other.sum), segments: self.segments + other.segments }
    }

    /// The load beyond an end, given the load before it.
    #[inline]
    pub(super) fn after<W: Copy>(&self, end: &End<W>) -> Self
    where
        S: Sum<W>,
    {
        let begins = end.key.begins();
        self.plus(&Self { sum: S::step(end.weight, begins), segments: 2 * i32::from(begins) - 1 })
    }
}

/// What a subtree knows of the line from its first end to the first end of the next subtree. All
/// of it is relative to the load before the subtree.
pub(super) trait Summary<C: Coord, W: Weight, A: Aggregate<C, W>>: Clone + Default {
    type Sum: Sum<W>;

    fn of_block<B: Base>(blocks: &Blocks<W, B>, block: Link) -> Self;
    /// The summary of this subtree and the next one together.
    fn then(&self, next: &Self) -> Self;
    /// The sum of the subtree's steps.
    fn change(&self) -> Load<Self::Sum>;
    /// The aggregate, unless all the subtree's ends and the next share one separator.
    fn aggregate<B: Base>(&self, before: &Load<Self::Sum>, blocks: &Blocks<W, B>) -> Option<A>;
    /// Whether the weights that make up the aggregate fit `W`.
    fn fits(&self, before: &Load<Self::Sum>) -> bool;
}

pub(super) fn refresh<C: Coord, W: Weight, B: Base, A: Aggregate<C, W>, S: Summary<C, W, A>>(
    blocks: &mut Blocks<W, B>,
    summaries: &mut Vec<S>,
) {
    let count = blocks.subtree_count();
    if summaries.len() < count {
        if summaries.capacity() < count {
            summaries.reserve_exact(growth(summaries.len()).max(count - summaries.len()));
        }
        summaries.resize(count, S::default());
    }
    if size_of_val(&summaries[..]) > CACHE_BYTES {
        // Reading a little of each summary first lets their cache misses overlap.
        let counts = blocks.inputs_of_refresh().map(|index| summaries[index].change().segments);
        std::hint::black_box(counts.fold(0, |bits, count| bits ^ count));
    }
    blocks.refresh(summaries, S::of_block, S::then);
}

/// What a visitor wants after it has seen a piece of the line.
pub(super) enum Next {
    /// The piece that follows.
    Piece,
    /// The same piece again, in smaller pieces. Only for a piece that has them.
    Parts,
    Stop,
}

/// A piece of the line with its aggregate.
pub(super) struct Piece<C: Coord, A> {
    pub span: Segment<C>,
    pub aggregate: A,
    /// Whether the piece is a subtree, and not just one stretch between neighbouring ends.
    pub has_parts: bool,
}

/// The ends and their summaries, to be queried.
pub(super) struct PrefixSums<'a, W, B: Base, S> {
    pub blocks: &'a Blocks<W, B>,
    pub summaries: &'a [S],
}

#[inline]
fn assert_fits(fits: bool) {
    assert!(fits, "the summed weight overflows its type");
}

impl<W: Weight, B: Base, S> PrefixSums<'_, W, B, S> {
    pub(super) fn weight_at<C: Coord, A: Aggregate<C, W>>(&self, point: C) -> W
    where
        S: Summary<C, W, A>,
    {
        let (mut subtree, mut load) = (self.blocks.root(), Load::default());
        while let Some(([left, right], key)) = self.blocks.halves(subtree) {
            subtree = left;
            if key.separator().precedes(point) {
                (subtree, load) = (right, load.plus(&self.summaries[left.index()].change()));
            }
        }
        let ends = self.blocks.ends(subtree.first_block).iter();
        let passed = ends.take_while(|end| end.key.separator().precedes(point));
        let load = passed.fold(load, |load, end| load.after(end));
        assert_fits(load.sum.fits());
        if load.segments == 0 { W::default() } else { load.sum.above(&Default::default()) }
    }

    /// The aggregate from the first end to the last. If only its lengths are needed, its weights
    /// are not checked for overflow.
    #[inline]
    pub(super) fn aggregate<C: Coord, A: Aggregate<C, W>>(&self, needs_weights: bool) -> Option<A>
    where
        S: Summary<C, W, A>,
    {
        let all = self.summaries.get(self.blocks.root().index())?;
        assert_fits(!needs_weights || all.fits(&Load::default()));
        all.aggregate(&Load::default(), self.blocks)
    }

    /// Shows a part of the line to a visitor from left to right, in O(log n) pieces.
    pub(super) fn visit<C: Coord, A: Aggregate<C, W>>(
        &self,
        part: Segment<C>,
        visitor: &mut impl FnMut(Piece<C, A>) -> Next,
    ) where
        S: Summary<C, W, A>,
    {
        _ = self.visit_below(self.blocks.root(), &Load::default(), part, [false; 2], visitor);
    }

    /// `span` lies within the subtree. `is_flush` says on which sides it reaches the subtree's bounds.
    fn visit_below<C: Coord, A: Aggregate<C, W>>(
        &self,
        subtree: Subtree,
        before: &Load<S::Sum>,
        span: Segment<C>,
        is_flush: [bool; 2],
        visitor: &mut impl FnMut(Piece<C, A>) -> Next,
    ) -> ControlFlow<()>
    where
        S: Summary<C, W, A>,
    {
        steps::take();
        if is_flush == [true; 2] {
            let summary = &self.summaries[subtree.index()];
            assert_fits(summary.fits(before));
            let aggregate = summary.aggregate(before, self.blocks).expect("a span is not empty");
            match visitor(Piece { span, aggregate, has_parts: true }) {
                Next::Piece => return ControlFlow::Continue(()),
                Next::Stop => return ControlFlow::Break(()),
                Next::Parts => {}
            }
        }
        let Some(([left, right], key)) = self.blocks.halves(subtree) else {
            return self.visit_block(subtree.first_block, before.clone(), span, visitor);
        };
        let middle = key.separator();
        let (ends_before, begins_after) = (span.high.is_before(middle), middle.is_before(span.low));
        if let Some(span) = Segment::between(span.low, if ends_before { span.high } else { middle })
        {
            self.visit_below(left, before, span, [is_flush[LEFT], !ends_before], visitor)?;
        }
        if let Some(span) =
            Segment::between(if begins_after { span.low } else { middle }, span.high)
        {
            let before = before.plus(&self.summaries[left.index()].change());
            self.visit_below(right, &before, span, [!begins_after, is_flush[RIGHT]], visitor)?;
        }
        ControlFlow::Continue(())
    }

    fn visit_block<C: Coord, A: Aggregate<C, W>>(
        &self,
        block: Link,
        mut load: Load<S::Sum>,
        span: Segment<C>,
        visitor: &mut impl FnMut(Piece<C, A>) -> Next,
    ) -> ControlFlow<()>
    where
        S: Summary<C, W, A>,
    {
        let mut show = |span: Segment<C>, load: &Load<S::Sum>| {
            assert_fits(load.sum.fits());
            let weight = load.sum.above(&Default::default());
            let aggregate = A::of(span).raised(weight, load.segments.into());
            match visitor(Piece { span, aggregate, has_parts: false }) {
                Next::Stop => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        };
        let mut low = span.low;
        let ends = self.blocks.ends(block).iter();
        for end in ends.take_while(|end| end.key.separator().is_before(span.high)) {
            if let Some(stretch) = Segment::between(low, end.key.separator()) {
                show(stretch, &load)?;
                low = stretch.high;
            }
            load = load.after(end);
        }
        show(Segment { low, ..span }, &load)
    }
}
