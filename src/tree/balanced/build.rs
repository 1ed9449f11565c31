//! Building a whole tree at once.

use std::ops::Range;

use super::{Arena, Balancing, Edge, Link, Scheme};

impl<S: Scheme, B: Balancing> Arena<S, B> {
    /// Replaces all nodes by one tree of these keys, which must be in order. The nodes get the
    /// links 0, 1, 2 and so on. O(n).
    pub(in crate::tree) fn build(&mut self, keys: impl Iterator<Item = S::Key>) -> Edge<S::Mark> {
        self.clear();
        let count = keys.size_hint().0;
        self.nodes.reserve_exact(count);
        self.summaries.reserve_exact(count);
        self.parents.reserve_exact(if S::KEEPS_PARENTS { count } else { 0 });
        keys.for_each(|key| _ = self.create(key));
        self.link_up(0..self.nodes.len() as Link)
    }

    /// Every base joins two halves of nearly equal size in O(1) on average.
    fn link_up(&mut self, links: Range<Link>) -> Edge<S::Mark> {
        let middle = links.start + links.len() as Link / 2;
        let mut half = |links: Range<Link>| match links.len() {
            0 => Edge::default(),
            1 => Edge::unmarked(links.start),
            _ => self.link_up(links),
        };
        if links.len() < 2 {
            return half(links);
        }
        let (left, right) = (half(links.start..middle), half(middle + 1..links.end));
        B::join(self, left, middle, right)
    }
}
