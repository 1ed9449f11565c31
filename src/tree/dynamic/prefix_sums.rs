//! The core of the weighted tree: a balanced tree of the ends of segments.
//!
//! The weight at a point is the sum of the steps at the ends before it. Every summary is recomputed
//! from a node's own weight and its children, so nothing outlasts a removal.

use std::cmp::Ordering;

use super::aggregate::{Aggregate, Weight};
use super::sums::Sum;
use crate::geometry::segment::Separator;
use crate::geometry::{Coord, Interval, Segment};
use crate::tree::balanced::{Base, LEFT, Link, RIGHT};
use crate::tree::steps;
use crate::tree::summarised::{Summarised, Summary};

/// One end of a segment. The fields of its separator lie among the others, which saves padding.
#[derive(Clone, Copy)]
struct WeightedEnd<C, W> {
    at: C,
    is_after: bool,
    /// At one separator, segments end before others begin, so a prefix sums only segments that meet.
    begins: bool,
    /// Distinguishes equal segments.
    id: u32,
    weight: W,
}

impl<C: Coord, W: Copy> WeightedEnd<C, W> {
    fn both(segment: Segment<C>, id: u32, weight: W) -> [Self; 2] {
        [(segment.low, true), (segment.high, false)]
            .map(|(Separator { at, is_after }, begins)| Self { at, is_after, begins, id, weight })
    }

    #[inline]
    fn separator(&self) -> Separator<C> {
        Separator { at: self.at, is_after: self.is_after }
    }

    #[inline]
    fn step<S: Sum<W>>(&self) -> Load<S> {
        Load { sum: S::step(self.weight, self.begins), segments: if self.begins { 1 } else { -1 } }
    }
}

impl<C: Coord, W: Copy> Ord for WeightedEnd<C, W> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let by_cut = self.separator().order(other.separator());
        by_cut.then_with(|| (self.begins, self.id).cmp(&(other.begins, other.id)))
    }
}

impl<C: Coord, W: Copy> PartialOrd for WeightedEnd<C, W> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C: Coord, W: Copy> PartialEq for WeightedEnd<C, W> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<C: Coord, W: Copy> Eq for WeightedEnd<C, W> {}

/// A summed weight and a count of segments, which distinguishes a weight of zero from a gap.
#[derive(Clone, Default)]
struct Load<S> {
    sum: S,
    segments: i32,
}

impl<S> Load<S> {
    #[inline]
    fn plus<W>(&self, other: &Self) -> Self
    where
        S: Sum<W>,
    {
        Self { sum: self.sum.plus(&other.sum), segments: self.segments + other.segments }
    }
}

/// The aggregate of a part of the line, which has yet to be raised by its datum.
#[derive(Clone)]
struct Figure<S, A> {
    datum: Load<S>,
    aggregate: A,
}

/// The part of the line from a subtree's first end to its last.
#[derive(Clone)]
struct Stretch<C, S, A> {
    first: Separator<C>,
    last: Separator<C>,
    /// `None` if the two separators are equal. The datum is relative to the load before the
    /// subtree.
    figure: Option<Figure<S, A>>,
}

/// The summary of a subtree is the sum of its steps.
///
/// Restructuring only wipes summaries. While a segment has just one end in the tree, the sums
/// beyond it are too large and might overflow, so summaries are recomputed once the update is
/// complete.
impl<C, W, S> Summary<WeightedEnd<C, W>> for Option<Load<S>> {
    #[inline]
    fn of(_: &WeightedEnd<C, W>, _: Option<&Self>, _: Option<&Self>) -> Self {
        None
    }
}

#[derive(Clone)]
pub(super) struct PrefixSums<C, W, B: Base, A, S> {
    ends: Summarised<WeightedEnd<C, W>, Option<Load<S>>, B>,
    /// Indexed by link. Stored apart from the summaries, so a tree without aggregates is smaller.
    stretches: Vec<Option<Stretch<C, S, A>>>,
}

impl<C, W, B: Base, A, S> Default for PrefixSums<C, W, B, A, S> {
    fn default() -> Self {
        Self { ends: Summarised::default(), stretches: Vec::new() }
    }
}

impl<C: Coord, W: Weight, B: Base, A: Aggregate<C, W>, S: Sum<W>> PrefixSums<C, W, B, A, S> {
    /// A zero-sized aggregate holds no information, so none is stored.
    const KEEPS_FIGURES: bool = size_of::<A>() > 0;

    /// Takes out the `old` segment with this id and weight, and puts in the `new` one.
    pub(super) fn update(
        &mut self,
        id: u32,
        weight: W,
        old: Option<Segment<C>>,
        new: Option<Segment<C>>,
    ) {
        let [old, new] = [old, new].map(|segment| Some(WeightedEnd::both(segment?, id, weight)));
        match (old, new) {
            (Some([old_low, old_high]), Some([low, high])) => {
                self.warm([old_low, old_high, low, high])
            }
            _ => old.or(new).into_iter().for_each(|ends| self.warm(ends)),
        }
        old.iter().flatten().for_each(|end| _ = self.ends.remove(end));
        new.into_iter().flatten().for_each(|end| _ = self.ends.insert(end));
        self.restore(self.ends.root());
    }

    /// Brings the paths to some ends into the cache together, rather than one after another.
    fn warm<const N: usize>(&self, ends: [WeightedEnd<C, W>; N]) {
        std::hint::black_box(self.ends.arena.find_each(self.ends.root(), &ends, Ord::cmp));
    }

    pub(super) fn clear(&mut self) {
        self.ends.clear();
        self.stretches.clear();
    }

    /// The sum of a subtree's steps, unless it is empty or wiped.
    #[inline]
    fn change(&self, link: Link) -> Option<&Load<S>> {
        self.ends.arena.summary(link)?.as_ref()
    }

    #[inline]
    fn stretch(&self, link: Link) -> Option<&Stretch<C, S, A>> {
        self.stretches.get(link as usize)?.as_ref()
    }

    /// Recomputes a summary and the wiped ones below it. All ancestors of a wiped node are wiped.
    fn restore(&mut self, link: Link) {
        let children = self.ends.arena.get(link).map(|node| node.edges.map(|edge| edge.to));
        let Some(children @ [left, right]) = children else { return };
        // Looking at both children first lets their cache misses overlap.
        let are_wiped = children.map(|child| matches!(self.ends.arena.summary(child), Some(None)));
        for side in [LEFT, RIGHT].into_iter().filter(|&side| are_wiped[side]) {
            self.restore(children[side]);
        }
        let end = &self.ends.arena.node(link).key;
        let after = self.change(left).map_or_else(|| end.step(), |left| left.plus(&end.step()));
        if Self::KEEPS_FIGURES {
            let stretch = self.stretch_around(end.separator(), children, &after);
            self.stretches.resize_with(self.stretches.len().max(link as usize + 1), || None);
            self.stretches[link as usize] = Some(stretch);
        }
        let change = self.change(right).map(|right| after.plus(right)).unwrap_or(after);
        *self.ends.arena.summary_mut(link) = Some(change);
    }

    /// The stretch of a node with these children, given its own separator and the load after that.
    #[inline]
    fn stretch_around(
        &self,
        separator: Separator<C>,
        children: [Link; 2],
        after: &Load<S>,
    ) -> Stretch<C, S, A> {
        let [left, right] = children.map(|child| self.stretch(child));
        let figure = Self::join([
            left.and_then(|left| left.figure.clone()),
            left.and_then(|left| Self::level(left.last, separator, self.change(children[LEFT])?)),
            right.and_then(|right| Self::level(separator, right.first, after)),
            right.and_then(|right| Self::figure_after(after, right)),
        ]);
        let first = left.map_or(separator, |left| left.first);
        Stretch { first, last: right.map_or(separator, |right| right.last), figure }
    }

    /// The figure of a stretch that has one load throughout, unless it is empty.
    #[inline]
    fn level(low: Separator<C>, high: Separator<C>, load: &Load<S>) -> Option<Figure<S, A>> {
        let stretch = Segment::between(low, high)?;
        Some(Figure { datum: load.clone(), aggregate: A::of(stretch) })
    }

    /// The figure of a subtree, given the load before it.
    #[inline]
    fn figure_after(before: &Load<S>, subtree: &Stretch<C, S, A>) -> Option<Figure<S, A>> {
        let Figure { datum, aggregate } = subtree.figure.as_ref()?;
        Some(Figure { datum: before.plus(datum), aggregate: aggregate.clone() })
    }

    /// Joins the figures of adjoining parts over their common datum.
    #[inline]
    fn join(parts: [Option<Figure<S, A>>; 4]) -> Option<Figure<S, A>> {
        let mut data = parts.iter().flatten().map(|part| &part.datum);
        let first = data.next()?.clone();
        let datum = data.fold(first, |common, next| Load {
            sum: common.sum.common_datum(&next.sum),
            segments: common.segments.min(next.segments),
        });
        Some(Figure { aggregate: Self::aggregate_above(&datum, parts)?, datum })
    }

    #[inline]
    fn aggregate_above<const N: usize>(
        datum: &Load<S>,
        parts: [Option<Figure<S, A>>; N],
    ) -> Option<A> {
        let mut so_far: Option<A> = None;
        for Figure { datum: own, aggregate } in parts.into_iter().flatten() {
            let segments = own.segments - datum.segments;
            let raised = aggregate.raised(own.sum.above(&datum.sum), segments.into());
            so_far = Some(match so_far {
                Some(so_far) => so_far.then(raised),
                None => raised,
            });
        }
        so_far
    }

    /// The load after a node's own end, given the load before its subtree.
    #[inline]
    fn load_after(before: Load<S>, left: Option<&Load<S>>, end: &WeightedEnd<C, W>) -> Load<S> {
        left.map(|left| before.plus(left)).unwrap_or(before).plus(&end.step())
    }

    pub(super) fn weight_at(&self, point: C) -> W {
        let passed = self.ends.prefix(|end| end.separator().precedes(point));
        let load = passed.fold(Load::default(), |load, (end, left)| {
            Self::load_after(load, left.and_then(Option::as_ref), end)
        });
        if load.segments == 0 { W::default() } else { load.sum.above(&S::default()) }
    }

    pub(super) fn aggregate(&self) -> Option<A> {
        if !Self::KEEPS_FIGURES {
            let any = self.ends.arena.get(self.ends.root())?.key.at;
            return Some(A::of(Interval::ordered(any, any).into()));
        }
        let all = self.stretch(self.ends.root())?;
        Self::aggregate_above(&Load::default(), [all.figure.clone()])
    }

    pub(super) fn aggregate_in(&self, part: Segment<C>) -> A {
        let aggregate = Self::KEEPS_FIGURES
            .then(|| self.aggregate_below(self.ends.root(), &Load::default(), part.low, part.high));
        aggregate.flatten().unwrap_or_else(|| A::of(part))
    }

    /// The aggregate from `low` to `high`. No end outside the subtree may lie between the two.
    fn aggregate_below(
        &self,
        link: Link,
        before: &Load<S>,
        low: Separator<C>,
        high: Separator<C>,
    ) -> Option<A> {
        steps::take();
        Segment::between(low, high)?;
        let Some((subtree, change)) = self.stretch(link).zip(self.change(link)) else {
            return Self::aggregate_above(&Load::default(), [Self::level(low, high, before)]);
        };
        if low.order(subtree.first).is_le() && subtree.last.order(high).is_le() {
            let parts = [
                Self::level(low, subtree.first, before),
                Self::figure_after(before, subtree),
                Self::level(subtree.last, high, &before.plus(change)),
            ];
            return Self::aggregate_above(&Load::default(), parts);
        }
        let end = &self.ends.arena.node(link).key;
        let [left, right] = [LEFT, RIGHT].map(|side| self.ends.arena.child(link, side));
        let middle = if end.separator().order(low).is_lt() {
            low
        } else if end.separator().order(high).is_gt() {
            high
        } else {
            end.separator()
        };
        let after = Self::load_after(before.clone(), self.change(left), end);
        let first = self.aggregate_below(left, before, low, middle);
        let next = self.aggregate_below(right, &after, middle, high);
        first.into_iter().chain(next).reduce(A::then)
    }
}
