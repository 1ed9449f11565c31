//! Building a whole tree at once.

use std::mem::take;

use super::{Arena, Balancing, Edge, Scheme};

impl<S: Scheme, B: Balancing> Arena<S, B> {
    /// Replaces all nodes by one tree of these keys, which must be in order. The nodes get the
    /// links 0, 1, 2 and so on. O(n).
    pub(in crate::tree) fn build(&mut self, keys: impl Iterator<Item = S::Key>) -> Edge<S::Mark> {
        self.clear();
        let count = keys.size_hint().0;
        self.nodes.reserve_exact(count);
        self.summaries.reserve_exact(count);
        self.parents.reserve_exact(if S::KEEPS_PARENTS { count } else { 0 });

        // The keys come in order, so each is linked while it is still in the cache. As in a binary
        // counter, a subtree and the node after it wait for a right half of the same size.
        let mut waiting = Vec::new();
        let mut last = Edge::default();
        for (key, number) in keys.zip(1_u64..) {
            let link = self.create(key);
            if number % 2 == 0 {
                waiting.push((take(&mut last), link));
                continue;
            }
            last = Edge::unmarked(link);
            for _ in 1..number.trailing_ones() {
                let (left, middle) = waiting.pop().expect("each carry has a subtree");
                last = B::join(self, left, middle, last);
            }
        }
        waiting.into_iter().rfold(last, |right, (left, middle)| B::join(self, left, middle, right))
    }
}
