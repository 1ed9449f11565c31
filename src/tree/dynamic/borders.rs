//! The weak segment tree under the reporting tree and the forest.
//!
//! The tree's keys are the borders of the segments, so its leaves are the stretches between them. A
//! segment is marked on exactly one edge of the path to each leaf that it covers, and on no other
//! path. Unlike in a static segment tree the marks need not be as high up as they could be, which
//! lets rotations push them down in O(1).

use std::cmp::Ordering;

use crate::geometry::segment::Separator;
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Arena, Balancing, Edge, LEFT, Link, RIGHT, Scheme};

/// A place where segments begin, or one where they end. Equal borders share a node.
#[derive(Clone, Copy, Debug)]
pub struct Border<C> {
    at: C,
    is_after: bool,
    /// At one separator, segments end before others begin, so that a split can pass between them.
    pub begins: bool,
    /// The number of segments that have this border.
    pub uses: u32,
}

impl<C: Coord> Border<C> {
    pub(super) fn both(segment: Segment<C>) -> [Self; 2] {
        [(segment.low, true), (segment.high, false)]
            .map(|(Separator { at, is_after }, begins)| Self { at, is_after, begins, uses: 1 })
    }

    #[inline]
    pub(super) fn separator(&self) -> Separator<C> {
        Separator { at: self.at, is_after: self.is_after }
    }

    #[inline]
    pub(super) fn order(&self, other: &Self) -> Ordering {
        self.separator().order(other.separator()).then(self.begins.cmp(&other.begins))
    }
}

impl<C: Coord, S: Scheme<Key = Border<C>>, B: Balancing> Arena<S, B> {
    /// Returns the nodes of the two borders. Summaries that count uses are out of date until the
    /// segment is marked.
    pub(super) fn add_borders(
        &mut self,
        root: &mut Edge<S::Mark>,
        segment: Segment<C>,
    ) -> [Link; 2] {
        let borders = Border::both(segment);
        let known = self.find_each(root.to, &borders, Border::order);
        known.into_iter().flatten().for_each(|link| self.node_mut(link).key.uses += 1);
        [0, 1]
            .map(|end| known[end].unwrap_or_else(|| self.insert(root, borders[end], Border::order)))
    }

    /// Releases the borders of a segment whose marks are gone. Returns whether a border stays in
    /// use, in which case summaries that count uses are out of date.
    pub(super) fn remove_borders(&mut self, root: &mut Edge<S::Mark>, links: [Link; 2]) -> bool {
        let stays = links.map(|link| {
            self.node_mut(link).key.uses -= 1;
            let border = self.node(link).key;
            border.uses > 0 || self.remove(root, &|other| border.order(other)).is_none()
        });
        stays.contains(&true)
    }

    /// Lets `edit` change the marks of the O(log n) edges that tile a segment, whose borders are in
    /// the tree. Brings the summaries on the paths to both borders up to date.
    pub(super) fn mark(
        &mut self,
        root: Link,
        segment: Segment<C>,
        edit: &mut impl FnMut(&mut S, &mut S::Mark),
    ) {
        let [low, high] = Border::both(segment);
        self.mark_below(root, [Some(&low), Some(&high)], edit);
    }

    /// A bound is `None` where the segment passes beyond the whole subtree.
    fn mark_below(
        &mut self,
        link: Link,
        bounds: [Option<&Border<C>>; 2],
        edit: &mut impl FnMut(&mut S, &mut S::Mark),
    ) {
        let Some(key) = self.get(link).map(|node| node.key) else { return };
        // Where each bound lies, seen from this node.
        let low = bounds[LEFT].map_or(Ordering::Less, |low| low.order(&key));
        let high = bounds[RIGHT].map_or(Ordering::Greater, |high| high.order(&key));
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

    /// The marks on the path to the leaf that holds a point.
    pub(super) fn marks_over<'a>(
        &'a self,
        root: &'a Edge<S::Mark>,
        point: C,
    ) -> impl Iterator<Item = &'a S::Mark> {
        let path = self.descend(root.to, move |border| border.separator().precedes(point));
        std::iter::once(&root.mark).chain(path.map(|(node, side)| &node.edges[side].mark))
    }
}
