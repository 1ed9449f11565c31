//! The weak segment tree under the reporting tree and the forest.
//!
//! The tree's keys are borders of segments, so its leaves are the stretches between them. A segment
//! is marked on exactly one edge of the path to each leaf that it covers wholly, and on no other
//! path. Unlike in a static segment tree the marks need not be as high up as they could be, which
//! lets rotations push them down in O(1).
//!
//! Only some borders are keys. The others are listed in their leaf: see [`leaves`](super::leaves).

use std::cmp::Ordering;

use crate::geometry::segment::Separator;
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Arena, Balancing, Edge, LEFT, Link, RIGHT, Scheme};

/// A place where segments begin, or one where they end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Border<C> {
    pub at: C,
    pub is_after: bool,
    /// At one separator, segments end before others begin, so that a split can pass between them.
    pub begins: bool,
}

impl<C: Coord> Border<C> {
    #[inline]
    pub(super) fn both(segment: Segment<C>) -> [Self; 2] {
        [(segment.low, true), (segment.high, false)]
            .map(|(Separator { at, is_after }, begins)| Self { at, is_after, begins })
    }

    #[inline]
    pub(super) fn separator(self) -> Separator<C> {
        Separator { at: self.at, is_after: self.is_after }
    }

    /// A number that orders as the border does, and compares without a branch.
    #[inline]
    pub(super) fn rank(self) -> i128 {
        i128::from(self.at.ordinal()) << 64
            | i128::from(self.is_after) << 1
            | i128::from(self.begins)
    }
}

/// Counts of the ends at which segments begin, and of those at which they end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Ends {
    pub begun: u32,
    pub ended: u32,
}

impl Ends {
    #[inline]
    pub(super) fn of_kind(&mut self, begins: bool) -> &mut u32 {
        if begins { &mut self.begun } else { &mut self.ended }
    }

    #[inline]
    pub(super) fn plus(self, other: Option<&Self>) -> Self {
        other.map_or(self, |other| Self {
            begun: self.begun + other.begun,
            ended: self.ended + other.ended,
        })
    }
}

/// The key of a node. Equal borders share a node.
#[derive(Clone, Copy, Debug)]
pub struct Key<C> {
    pub(super) border: Border<C>,
    /// The number of segments that have this border. It is never zero between updates.
    pub(super) uses: u32,
    /// Those uses, and the ends that are listed in the leaf after this node.
    pub(super) ends: Ends,
}

impl<C: Coord> Key<C> {
    pub(super) fn unused(border: Border<C>) -> Self {
        Self { border, uses: 0, ends: Ends::default() }
    }

    #[inline]
    pub(super) fn order(&self, other: &Self) -> Ordering {
        self.border.rank().cmp(&other.border.rank())
    }
}

impl<C: Coord, S: Scheme<Key = Key<C>>, B: Balancing> Arena<S, B> {
    /// Lets `edit` change the marks of the O(log n) edges that tile the leaves between two borders.
    /// Brings the summaries on the paths to both borders up to date.
    pub(super) fn mark(
        &mut self,
        root: Link,
        borders: [Border<C>; 2],
        edit: &mut impl FnMut(&mut S, &mut S::Mark),
    ) {
        self.mark_below(root, borders.map(|border| Some(border.rank())), edit);
    }

    /// A bound is `None` where the segment passes beyond the whole subtree.
    fn mark_below(
        &mut self,
        link: Link,
        bounds: [Option<i128>; 2],
        edit: &mut impl FnMut(&mut S, &mut S::Mark),
    ) {
        let Some(key) = self.get(link).map(|node| node.key.border.rank()) else { return };
        // Where each bound lies, seen from this node.
        let low = bounds[LEFT].map_or(Ordering::Less, |low| low.cmp(&key));
        let high = bounds[RIGHT].map_or(Ordering::Greater, |high| high.cmp(&key));
        let left = low.is_lt().then(|| [bounds[LEFT], bounds[RIGHT].filter(|_| high.is_lt())]);
        let right = high.is_gt().then(|| [bounds[LEFT].filter(|_| low.is_gt()), bounds[RIGHT]]);
        for (side, bounds) in [(LEFT, left), (RIGHT, right)] {
            match bounds {
                Some([None, None]) => self.edit_mark(link, side, &mut *edit),
                Some(bounds) => self.mark_below(self.child(link, side), bounds, edit),
                None => {}
            }
        }
        self.reconstruct(link);
    }

    /// The marks on the path to the leaf after the borders up to this rank.
    pub(super) fn marks_over<'a>(
        &'a self,
        root: &'a Edge<S::Mark>,
        rank: i128,
    ) -> impl Iterator<Item = &'a S::Mark> {
        let path = self.descend(root.to, move |key| key.border.rank() <= rank);
        std::iter::once(&root.mark).chain(path.map(|(node, side)| &node.edges[side].mark))
    }

    /// For each rank, the node before the leaf that holds it. The first leaf has none.
    #[inline]
    pub(super) fn leaves_of<const N: usize>(&self, root: Link, ranks: [i128; N]) -> [Link; N] {
        self.last_inside(root, |search, key| key.border.rank() <= ranks[search])
    }
}
