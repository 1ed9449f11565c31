//! The summary for any weight and any aggregate.

use super::aggregate::{Aggregate, Weight};
use super::blocks::Blocks;
use super::prefix_sums::{Load, Summary};
use super::sums::Sum;
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Base, Link};

#[derive(Clone)]
pub(super) struct General<S, A> {
    change: Load<S>,
    /// `None` if the subtree spans no point, or if `A` has no size and so holds no information.
    relative: Option<Relative<S, A>>,
}

impl<S: Default, A> Default for General<S, A> {
    fn default() -> Self {
        Self { change: Load::default(), relative: None }
    }
}

/// The aggregate of a part of the line, which has yet to be raised by its datum.
#[derive(Clone)]
struct Relative<S, A> {
    datum: Load<S>,
    aggregate: A,
}

#[inline]
fn common_datum<W, S: Sum<W>>(first: &Load<S>, next: &Load<S>) -> Load<S> {
    Load { sum: first.sum.common_datum(&next.sum), segments: first.segments.min(next.segments) }
}

/// Makes an aggregate that is relative to the datum `own` relative to the datum `common`.
#[inline]
fn rebased<C: Coord, W, A: Aggregate<C, W>, S: Sum<W>>(
    aggregate: A,
    own: &Load<S>,
    common: &Load<S>,
) -> A {
    aggregate.raised(own.sum.above(&common.sum), (own.segments - common.segments).into())
}

impl<C: Coord, W: Weight, A: Aggregate<C, W>, S: Sum<W>> Summary<C, W, A> for General<S, A> {
    type Sum = S;

    fn of_block<B: Base>(blocks: &Blocks<W, B>, block: Link) -> Self {
        let ends = blocks.ends(block);
        let mut change = Load::<S>::default();
        let mut stretches = Vec::with_capacity(if size_of::<A>() > 0 { ends.len() } else { 0 });
        let nexts = ends.iter().skip(1).map(|end| end.key).chain(blocks.key_after(block));
        for (end, next) in ends.iter().zip(nexts) {
            change = change.after(end);
            if size_of::<A>() > 0 && !end.key.shares_separator(next) {
                let stretch = Segment { low: end.key.separator(), high: next.separator() };
                stretches.push((change.clone(), stretch));
            }
        }
        let relative = stretches.split_first().and_then(|((first, _), rest)| {
            let datum =
                rest.iter().fold(first.clone(), |datum, (load, _)| common_datum(&datum, load));
            let parts =
                stretches.iter().map(|(load, stretch)| rebased(A::of(*stretch), load, &datum));
            Some(Relative { aggregate: parts.reduce(A::then)?, datum })
        });
        Self { change, relative }
    }

    #[inline]
    fn then(&self, next: &Self) -> Self {
        let second = next.relative.as_ref().map(|Relative { datum, aggregate }| Relative {
            datum: self.change.plus(datum),
            aggregate: aggregate.clone(),
        });
        let relative = match (&self.relative, second) {
            (Some(first), Some(second)) => {
                let datum = common_datum(&first.datum, &second.datum);
                let aggregate = rebased(first.aggregate.clone(), &first.datum, &datum)
                    .then(rebased(second.aggregate, &second.datum, &datum));
                Some(Relative { datum, aggregate })
            }
            (first, second) => second.or_else(|| first.clone()),
        };
        Self { change: self.change.plus(&next.change), relative }
    }

    #[inline]
    fn change(&self) -> Load<S> {
        self.change.clone()
    }

    fn aggregate<B: Base>(&self, before: &Load<S>, _: &Blocks<W, B>) -> Option<A> {
        let Relative { datum, aggregate } = self.relative.as_ref()?;
        Some(rebased(aggregate.clone(), &before.plus(datum), &Load::default()))
    }

    fn fits(&self, before: &Load<S>) -> bool {
        self.relative.as_ref().is_none_or(|relative| before.plus(&relative.datum).sum.fits())
    }
}
