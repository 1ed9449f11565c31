//! Marks that are sums of weights, and the aggregates that they add up to.

use std::marker::PhantomData;

use super::aggregate::{Aggregate, Weight};
use super::borders::Border;
use crate::geometry::segment::Cut;
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{LEFT, RIGHT, Scheme};

/// The mark of an edge. Counting the segments too tells a covered stretch of weight zero from a gap.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(Rust, packed(4))] // With its link, an edge takes 16 bytes rather than 24.
pub(super) struct Load<W: Copy> {
    pub weight: W,
    pub segments: i32,
}

impl<W: Weight> Load<W> {
    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            weight: self.weight + other.weight,
            segments: self.segments.wrapping_add(other.segments),
        }
    }

    #[inline]
    pub(super) fn raise<C: Coord, A: Aggregate<C, W>>(self, figure: A) -> A {
        figure.raised(self.weight, self.segments.into())
    }

    /// The figure of the stretch between two cuts under this load, unless it is empty.
    #[inline]
    pub(super) fn over<C: Coord, A: Aggregate<C, W>>(self, low: Cut<C>, high: Cut<C>) -> Option<A> {
        Segment::between(low, high).map(|stretch| self.raise(A::of(stretch)))
    }
}

#[inline]
pub(super) fn in_turn<C: Coord, W, A: Aggregate<C, W>>(
    first: Option<A>,
    next: Option<A>,
) -> Option<A> {
    match (first, next) {
        (Some(first), Some(next)) => Some(first.then(next)),
        (first, next) => first.or(next),
    }
}

/// A subtree does not know how far its outermost leaves reach, so it leaves them to its ancestors.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Stretches<C, W: Copy, A> {
    /// The first and last border, each with the load of the leaf outside it.
    pub outermost: [(Cut<C>, Load<W>); 2],
    pub between: Option<A>,
}

#[derive(Clone)]
pub(super) struct Loads<C, W, A>(PhantomData<(C, W, A)>);

impl<C, W, A> Default for Loads<C, W, A> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<C: Coord, W: Weight, A: Aggregate<C, W>> Scheme for Loads<C, W, A> {
    type Key = Border<C>;
    type Mark = Load<W>;
    type Summary = Stretches<C, W, A>;
    const HAS_SUMMARY: bool = size_of::<A>() > 0;

    #[inline]
    fn summarise(
        border: &Border<C>,
        sides: [(&Load<W>, Option<&Self::Summary>); 2],
    ) -> Self::Summary {
        let side = |side: usize| {
            let (&load, Some(child)) = sides[side] else {
                return ((border.cut(), *sides[side].0), None);
            };
            let ((outer, outer_load), (inner, inner_load)) =
                (child.outermost[side], child.outermost[1 - side]);
            let inside = child.between.clone();
            let figure = match side {
                LEFT => in_turn(inside, inner_load.over(inner, border.cut())),
                _ => in_turn(inner_load.over(border.cut(), inner), inside),
            };
            ((outer, outer_load.plus(load)), figure.map(|figure| load.raise(figure)))
        };
        let ((first, left), (last, right)) = (side(LEFT), side(RIGHT));
        Stretches { outermost: [first, last], between: in_turn(left, right) }
    }

    #[inline]
    fn spread(&mut self, load: Load<W>, onto: [&mut Load<W>; 2]) {
        onto.into_iter().for_each(|below| *below = below.plus(load));
    }
}
