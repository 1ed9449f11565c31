//! A segment tree in an array, and its bottom-up walks. It serves the heap segment tree, the sweeps
//! and the decomposition of polygons.

use std::hint::select_unpredictable;
use std::ops::Range;

/// What a node holds of the ranges that are counted on it: their number, or a sum of their weights.
pub(crate) trait Count: Copy + Default {
    type Change: Copy + Default;

    fn changed(self, change: Self::Change) -> Self;
}

macro_rules! counts {
    ($($count:ty: $change:ty),*) => {$(
        impl Count for $count {
            type Change = $change;

            #[inline(always)]
            fn changed(self, change: $change) -> Self {
                self.wrapping_add_signed(change)
            }
        }
    )*};
}

counts!(u32: i32, u64: i64, u128: i128);

/// What a node knows about the leaves below it.
///
/// Laws: `join` is associative, `under(0)` changes nothing, and `under` distributes over `join`. A
/// range is counted on a few nodes that tile it, and is never pushed down to their children.
pub(crate) trait Reduction<K = u32>: Copy + Default {
    fn join(self, other: Self) -> Self;
    /// The reduction of the same leaves once `count` more ranges cover them all.
    fn under(self, count: K) -> Self;

    /// Joins a sibling that lies on either side. A `join` that is not commutative must replace this,
    /// and cannot be used with [`Nodes::range`].
    #[inline(always)]
    fn join_sibling(self, sibling: Self, _sibling_is_first: bool) -> Self {
        self.join(sibling)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Node<A, K> {
    /// The ranges that are counted on this node.
    count: K,
    /// The reduction of the node's leaves, without `count`.
    below: A,
}

impl<A: Reduction<K>, K: Count> Node<A, K> {
    #[inline]
    fn value(self) -> A {
        self.below.under(self.count)
    }
}

/// A binary heap of 2N nodes over N leaves: the root is node 1 and node i has children 2i, 2i + 1.
///
/// Unless N is a power of two the leaves lie on two levels. The first leaves take the lower level,
/// which fills from the left, so that every node's leaves are consecutive.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nodes<A, K = u32> {
    nodes: Vec<Node<A, K>>,
    /// The node of the first leaf.
    lowest_level: usize,
}

impl<A: Reduction<K>, K: Count> Nodes<A, K> {
    /// Starts again without ranges, keeping the allocation. O(N).
    pub(crate) fn reset(&mut self, leaves: usize, leaf: impl Fn(usize) -> A) {
        self.nodes.clear();
        self.nodes.reserve(2 * leaves);
        self.nodes.resize(leaves, Node::default());
        self.lowest_level = leaves.next_power_of_two();
        let on_lowest_level = (2 * leaves).saturating_sub(self.lowest_level);
        let by_node = (on_lowest_level..leaves).chain(0..on_lowest_level);
        self.nodes.extend(by_node.map(|index| Node { count: K::default(), below: leaf(index) }));
        self.reconstruct();
    }

    /// Recomputes all reductions from the leaves and the counts. O(N).
    pub(crate) fn reconstruct(&mut self) {
        for node in (1..self.leaves()).rev() {
            self.nodes[node].below =
                self.nodes[2 * node].value().join(self.nodes[2 * node + 1].value());
        }
    }

    #[inline]
    pub(crate) fn leaves(&self) -> usize {
        self.nodes.len() / 2
    }

    #[inline]
    fn node_of(&self, leaf: usize) -> usize {
        let node = self.lowest_level + leaf;
        select_unpredictable(node < self.nodes.len(), node, node.wrapping_sub(self.leaves()))
    }

    /// The reduction of all leaves. O(1).
    #[inline]
    pub(crate) fn total(&self) -> A {
        self.nodes.get(1).map(|root| root.value()).unwrap_or_default()
    }

    /// Counts the leaves `first..=last` once more (a positive `change`) or once less. O(log N).
    ///
    /// Two walks climb from the end leaves until they meet, and each counts the siblings that lie
    /// between them. Which side a sibling is on cannot be predicted, so nothing branches on it.
    #[inline]
    pub(crate) fn update(&mut self, first: usize, last: usize, change: K::Change) {
        if last - first + 1 == self.leaves() {
            self.count(1, change);
            return;
        }
        let mut top = self.count_range(first, last, change);
        while top.0 > 1 {
            top = self.climb(top, Default::default());
        }
    }

    /// Like [`update`](Self::update), in O(log (last − first)) on average, but the nodes above the
    /// two walks are out of date until [`reconstruct`](Self::reconstruct). Returns the node where
    /// the left walk ends, and its value.
    #[inline(always)]
    pub(crate) fn count_range(
        &mut self,
        first: usize,
        last: usize,
        change: K::Change,
    ) -> (usize, A) {
        let left = self.node_of(first);
        let right = self.node_of(last);
        let mut left = (left, self.count(left, change));
        if first != last {
            let mut right = (right, self.count(right, change));
            let inward = |node: usize, inner_parity| {
                select_unpredictable(node % 2 != inner_parity, change, Default::default())
            };
            if left.0 > right.0 {
                left = self.climb(left, inward(left.0, 1));
            }
            while left.0 ^ right.0 != 1 {
                left = self.climb(left, inward(left.0, 1));
                right = self.climb(right, inward(right.0, 0));
            }
        }
        left
    }

    /// Changes a node's count and returns its value.
    #[inline(always)]
    fn count(&mut self, node: usize, change: K::Change) -> A {
        let node = &mut self.nodes[node];
        node.count = node.count.changed(change);
        node.value()
    }

    /// Goes from a node and its value to the parent and its value, counting the sibling on the way.
    #[inline(always)]
    fn climb(&mut self, (node, value): (usize, A), sibling_change: K::Change) -> (usize, A) {
        let below = value.join_sibling(self.count(node ^ 1, sibling_change), node % 2 == 1);
        let parent = &mut self.nodes[node / 2];
        parent.below = below;
        (node / 2, parent.value())
    }
}

impl<A: Reduction> Nodes<A> {
    /// The reduction of the leaves `first..=last`, by the same two walks. O(log N).
    #[inline]
    pub(crate) fn range(&self, first: usize, last: usize) -> A {
        let climb = |(node, value): (usize, A), with_sibling: bool| {
            let joined = value.join(self.nodes[node ^ 1].value());
            let below = select_unpredictable(with_sibling, joined, value);
            (node / 2, below.under(self.nodes[node / 2].count))
        };
        let start = |leaf| (self.node_of(leaf), self.nodes[self.node_of(leaf)].value());
        let mut left = start(first);
        if first != last {
            let mut right = start(last);
            if left.0 > right.0 {
                left = climb(left, left.0 % 2 == 0);
            }
            while left.0 ^ right.0 != 1 {
                left = climb(left, left.0 % 2 == 0);
                right = climb(right, right.0 % 2 == 1);
            }
            left.1 = left.1.join(right.1);
        }
        while left.0 > 1 {
            left = climb(left, false);
        }
        left.1
    }

    /// Walks down from the root, from left to right. `enters` gets the leaves and the reduction of
    /// each node on the way, and returns whether to go below it. N must be a power of two.
    pub(crate) fn search(&self, enters: &mut impl FnMut(Range<usize>, A) -> bool) {
        self.search_below(1, 0..self.leaves(), 0, enters);
    }

    fn search_below(
        &self,
        node: usize,
        leaves: Range<usize>,
        inherited: u32,
        enters: &mut impl FnMut(Range<usize>, A) -> bool,
    ) {
        let count = inherited.wrapping_add(self.nodes[node].count);
        if enters(leaves.clone(), self.nodes[node].below.under(count)) && leaves.len() > 1 {
            let middle = leaves.start.midpoint(leaves.end);
            self.search_below(2 * node, leaves.start..middle, count, enters);
            self.search_below(2 * node + 1, middle..leaves.end, count, enters);
        }
    }
}

/// One climb to the root costs as much as recomputing this many consecutive nodes, as measured on
/// the benchmark mesh.
const LEAVES_PER_CLIMB: usize = 32;

/// [`Nodes`] for updates that may come in long runs between two queries.
#[derive(Default)]
pub(crate) struct BatchedNodes<A, K = u32> {
    nodes: Nodes<A, K>,
    /// How many more updates may climb to the root before the next query. Beyond that it is cheaper
    /// to recompute all nodes once, at the query.
    climbs_left: usize,
}

impl<A: Reduction<K>, K: Count> BatchedNodes<A, K> {
    pub(crate) fn reset(&mut self, leaves: usize, leaf: impl Fn(usize) -> A) {
        self.nodes.reset(leaves, leaf);
        self.allow_climbs();
    }

    #[inline]
    fn allow_climbs(&mut self) {
        self.climbs_left = 2 + self.nodes.leaves() / LEAVES_PER_CLIMB;
    }

    #[inline]
    pub(crate) fn update(&mut self, first: usize, last: usize, change: K::Change) {
        self.climbs_left = self.climbs_left.saturating_sub(1);
        if self.climbs_left > 0 || last - first + 1 == self.nodes.leaves() {
            self.nodes.update(first, last, change);
        } else {
            self.nodes.count_range(first, last, change);
        }
    }

    /// The reduction of all leaves.
    #[inline]
    pub(crate) fn total(&mut self) -> A {
        if self.climbs_left == 0 {
            self.nodes.reconstruct();
        }
        self.allow_climbs();
        self.nodes.total()
    }
}

/// The greatest number of ranges over one leaf, and the first leaf that has it.
///
/// The depth is in the upper half and the inverted leaf in the lower, so one `max` finds both.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Peak(u64);

impl Peak {
    pub(crate) fn at(leaf: usize) -> Self {
        Self(u64::from(!(leaf as u32)))
    }

    pub(crate) fn depth(self) -> usize {
        (self.0 >> 32) as usize
    }

    pub(crate) fn leaf(self) -> usize {
        !(self.0 as u32) as usize
    }
}

impl Reduction for Peak {
    #[inline]
    fn join(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline]
    fn under(self, count: u32) -> Self {
        Self(self.0 + (u64::from(count) << 32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_range_agrees_with_a_plain_array_for_every_size() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut tree = Nodes::default();
        for leaves in 1..=35 {
            tree.reset(leaves, Peak::at);
            assert_eq!(tree.nodes.len(), 2 * leaves);
            let mut depths = vec![0; leaves];
            let mut held = Vec::new();
            for _ in 0..40 {
                let ((first, last), change) = if held.len() > random.usize(..8) {
                    (held.swap_remove(random.usize(..held.len())), -1)
                } else {
                    let first = random.usize(..leaves);
                    held.push((first, random.usize(first..leaves)));
                    (held[held.len() - 1], 1)
                };
                tree.update(first, last, change);
                depths[first..=last].iter_mut().for_each(|depth| *depth += change);
                for (first, last) in (0..leaves).flat_map(|a| (a..leaves).map(move |b| (a, b))) {
                    let leaf = (first..=last).min_by_key(|&leaf| -depths[leaf]).unwrap();
                    let peak = tree.range(first, last);
                    assert_eq!((peak.leaf(), peak.depth()), (leaf, depths[leaf] as usize));
                }
                assert_eq!(tree.total().0, tree.range(0, leaves - 1).0);
            }
        }
    }
}
