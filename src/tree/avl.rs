//! An AVL tree in an index arena, whose nodes each summarise their subtree.

use std::cmp::Ordering;

/// What a node knows about its subtree.
///
/// The one law is the Reconstruction Lemma of Gonnet, Munro and Wood: a summary follows in O(1)
/// from the node's key and its children's summaries. The tree can then rotate freely.
pub(super) trait Summary<K>: Sized {
    fn of(key: &K, left: Option<&Self>, right: Option<&Self>) -> Self;
}

type Link = u32;
const NONE: Link = Link::MAX;
const LEFT: usize = 0;
const RIGHT: usize = 1;

#[derive(Clone, Debug)]
struct Node<K, S> {
    key: K,
    summary: S,
    children: [Link; 2],
    height: u8,
}

/// A set of distinct keys. Updates recurse no deeper than the height, at most 1.44 log₂ n.
#[derive(Clone, Debug)]
pub(super) struct Avl<K, S> {
    nodes: Vec<Node<K, S>>,
    vacant: Vec<Link>,
    root: Link,
}

impl<K, S> Default for Avl<K, S> {
    fn default() -> Self {
        Self { nodes: Vec::new(), vacant: Vec::new(), root: NONE }
    }
}

/// A read-only view of a node, for queries that descend from the root.
pub(super) struct Subtree<'a, K, S> {
    tree: &'a Avl<K, S>,
    node: &'a Node<K, S>,
}

impl<'a, K, S> Subtree<'a, K, S> {
    pub(super) fn key(&self) -> &'a K {
        &self.node.key
    }

    pub(super) fn summary(&self) -> &'a S {
        &self.node.summary
    }

    pub(super) fn left(&self) -> Option<Self> {
        self.tree.subtree(self.node.children[LEFT])
    }

    pub(super) fn right(&self) -> Option<Self> {
        self.tree.subtree(self.node.children[RIGHT])
    }
}

impl<K, S> Avl<K, S> {
    pub(super) fn root(&self) -> Option<Subtree<'_, K, S>> {
        self.subtree(self.root)
    }

    fn subtree(&self, link: Link) -> Option<Subtree<'_, K, S>> {
        self.nodes.get(link as usize).map(|node| Subtree { tree: self, node })
    }

    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.vacant.clear();
        self.root = NONE;
    }

    /// Walks down to the end of the keys that are `inside`, which must be a prefix of the order.
    ///
    /// `visit` sees that prefix in O(log n) parts, each a key and the summary of its left subtree.
    /// Returns the first key outside.
    pub(super) fn prefix(
        &self,
        inside: impl Fn(&K) -> bool,
        mut visit: impl FnMut(&K, Option<&S>),
    ) -> Option<&K> {
        let (mut next, mut first_outside) = (self.root(), None);
        while let Some(subtree) = next {
            if inside(subtree.key()) {
                visit(subtree.key(), subtree.left().map(|left| left.summary()));
                next = subtree.right();
            } else {
                first_outside = Some(subtree.key());
                next = subtree.left();
            }
        }
        first_outside
    }

    fn height(&self, link: Link) -> u8 {
        self.nodes.get(link as usize).map_or(0, |node| node.height)
    }

    fn child(&self, link: Link, side: usize) -> Link {
        self.nodes[link as usize].children[side]
    }

    fn set_child(&mut self, link: Link, side: usize, child: Link) {
        self.nodes[link as usize].children[side] = child;
    }
}

impl<K: Ord, S: Summary<K>> Avl<K, S> {
    /// Adds a key that the tree does not hold.
    pub(super) fn insert(&mut self, key: K) {
        let summary = S::of(&key, None, None);
        let node = Node { key, summary, children: [NONE; 2], height: 1 };
        let leaf = if let Some(link) = self.vacant.pop() {
            self.nodes[link as usize] = node;
            link
        } else {
            assert!(self.nodes.len() < NONE as usize, "a tree holds fewer than 2^32 keys");
            self.nodes.push(node);
            (self.nodes.len() - 1) as Link
        };
        self.root = self.insert_below(self.root, leaf);
    }

    fn insert_below(&mut self, top: Link, leaf: Link) -> Link {
        if top == NONE {
            return leaf;
        }
        let side = usize::from(self.nodes[leaf as usize].key > self.nodes[top as usize].key);
        let child = self.insert_below(self.child(top, side), leaf);
        self.set_child(top, side, child);
        self.rebalance(top)
    }

    /// Removes a key that the tree holds.
    pub(super) fn remove(&mut self, key: &K) {
        self.root = self.remove_below(self.root, key);
    }

    fn remove_below(&mut self, top: Link, key: &K) -> Link {
        let side = match key.cmp(&self.nodes[top as usize].key) {
            Ordering::Less => LEFT,
            Ordering::Greater => RIGHT,
            Ordering::Equal => return self.unlink(top),
        };
        let child = self.remove_below(self.child(top, side), key);
        self.set_child(top, side, child);
        self.rebalance(top)
    }

    /// Frees `top` and returns the subtree that takes its place.
    fn unlink(&mut self, top: Link) -> Link {
        self.vacant.push(top);
        let [left, right] = self.nodes[top as usize].children;
        if right == NONE {
            return left;
        }
        let (successor, rest) = self.detach_least(right);
        self.nodes[successor as usize].children = [left, rest];
        self.rebalance(successor)
    }

    /// Returns the least node below `top`, and the subtree that remains without it.
    fn detach_least(&mut self, top: Link) -> (Link, Link) {
        let [left, right] = self.nodes[top as usize].children;
        if left == NONE {
            return (top, right);
        }
        let (least, rest) = self.detach_least(left);
        self.set_child(top, LEFT, rest);
        (least, self.rebalance(top))
    }

    /// Restores balance and summary at `top`, whose subtrees differ in height by at most two.
    fn rebalance(&mut self, top: Link) -> Link {
        let heights = self.nodes[top as usize].children.map(|child| self.height(child));
        if heights[LEFT].abs_diff(heights[RIGHT]) < 2 {
            self.reconstruct(top);
            return top;
        }
        let tall = usize::from(heights[RIGHT] > heights[LEFT]);
        let child = self.child(top, tall);
        if self.height(self.child(child, 1 - tall)) > self.height(self.child(child, tall)) {
            let straightened = self.rotate(child, 1 - tall);
            self.set_child(top, tall, straightened);
        }
        self.rotate(top, tall)
    }

    /// Lifts the child on `side` above `top`, and returns it.
    fn rotate(&mut self, top: Link, side: usize) -> Link {
        let lifted = self.child(top, side);
        self.set_child(top, side, self.child(lifted, 1 - side));
        self.set_child(lifted, 1 - side, top);
        self.reconstruct(top);
        self.reconstruct(lifted);
        lifted
    }

    fn reconstruct(&mut self, link: Link) {
        let (height, summary) = self.height_and_summary(&self.nodes[link as usize]);
        let node = &mut self.nodes[link as usize];
        (node.height, node.summary) = (height, summary);
    }

    fn height_and_summary(&self, node: &Node<K, S>) -> (u8, S) {
        let [left, right] = node.children;
        let summary_at = |link: Link| self.nodes.get(link as usize).map(|child| &child.summary);
        let height = 1 + self.height(left).max(self.height(right));
        (height, S::of(&node.key, summary_at(left), summary_at(right)))
    }
}

#[cfg(test)]
impl<K: Ord + Clone, S: Summary<K> + PartialEq + std::fmt::Debug> Avl<K, S> {
    /// Checks order, balance, summaries and the arena, and returns the keys in order.
    pub(super) fn check(&self) -> Vec<K> {
        let mut keys = Vec::new();
        self.check_below(self.root, &mut keys);
        assert!(keys.is_sorted_by(|a, b| a < b));
        assert_eq!(keys.len() + self.vacant.len(), self.nodes.len());
        keys
    }

    fn check_below(&self, link: Link, keys: &mut Vec<K>) {
        let Some(node) = self.nodes.get(link as usize) else { return };
        let [left, right] = node.children;
        assert!(self.height(left).abs_diff(self.height(right)) < 2);
        let (height, summary) = self.height_and_summary(node);
        assert_eq!((node.height, &node.summary), (height, &summary));
        self.check_below(left, keys);
        keys.push(node.key.clone());
        self.check_below(right, keys);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[derive(Debug, PartialEq)]
    struct Sum(u32);

    impl Summary<u32> for Sum {
        fn of(key: &u32, left: Option<&Self>, right: Option<&Self>) -> Self {
            Self(key + left.map_or(0, |sum| sum.0) + right.map_or(0, |sum| sum.0))
        }
    }

    fn toggle_each(keys: impl Iterator<Item = u32>) -> Avl<u32, Sum> {
        let (mut tree, mut model) = (Avl::<u32, Sum>::default(), BTreeSet::new());
        for key in keys {
            if model.insert(key) {
                tree.insert(key);
            } else {
                model.remove(&key);
                tree.remove(&key);
            }
            assert!(tree.check().iter().eq(&model));
            let mut sum = 0;
            let next = tree.prefix(|&at| at < key, |at, left| sum += Sum::of(at, left, None).0);
            assert_eq!((sum, next), (model.range(..key).sum(), model.range(key..).next()));
        }
        tree
    }

    #[test]
    fn random_churn_keeps_the_invariants_and_reuses_nodes() {
        let mut random = fastrand::Rng::with_seed(1);
        let tree = toggle_each((0..5000).map(|_| random.u32(..100)));
        assert!(tree.nodes.len() <= 100);
    }

    #[test]
    fn sorted_input_stays_balanced() {
        let tree = toggle_each((0..511).chain(0..511).chain((0..511).rev()));
        assert_eq!(tree.height(tree.root), 9);
    }
}
