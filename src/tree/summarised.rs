//! A balanced tree without marks, whose nodes each summarise their subtree.

use std::cmp::Ordering;
use std::marker::PhantomData;

use super::balanced::{Arena, Avl, Balancing, Edge, LEFT, Link, RIGHT, Scheme};

/// What a node knows about its subtree. It must follow in O(1) from the key and the children.
pub(super) trait Summary<K>: Sized {
    /// Whether keys are to be removed by [`Summarised::unlink`].
    const KEEPS_PARENTS: bool = false;

    fn of(key: &K, left: Option<&Self>, right: Option<&Self>) -> Self;

    /// Whether two summaries are equal. Worth implementing if updates seldom propagate far up.
    fn is_same(&self, _other: &Self) -> bool {
        false
    }
}

#[derive(Clone, Debug)]
pub(super) struct Unmarked<K, S>(PhantomData<fn() -> (K, S)>);

impl<K, S> Default for Unmarked<K, S> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<K, S: Summary<K>> Scheme for Unmarked<K, S> {
    type Key = K;
    type Mark = ();
    type Summary = S;

    const KEEPS_PARENTS: bool = S::KEEPS_PARENTS;

    #[inline]
    fn summarise(key: &K, [(_, left), (_, right)]: [(&(), Option<&S>); 2]) -> S {
        S::of(key, left, right)
    }

    #[inline]
    fn is_same(old: &S, new: &S) -> bool {
        old.is_same(new)
    }

    fn spread(&mut self, (): (), _onto: [&mut (); 2]) {}
}

/// A multiset of keys.
#[derive(Debug)]
pub(super) struct Summarised<K, S: Summary<K>, B: Balancing = Avl> {
    pub arena: Arena<Unmarked<K, S>, B>,
    root: Edge<()>,
}

impl<K, S: Summary<K>, B: Balancing> Default for Summarised<K, S, B> {
    fn default() -> Self {
        Self { arena: Arena::default(), root: Edge::default() }
    }
}

impl<K: Clone, S: Summary<K> + Clone, B: Balancing> Clone for Summarised<K, S, B> {
    fn clone(&self) -> Self {
        Self { arena: self.arena.clone(), root: self.root }
    }
}

impl<K: Ord, S: Summary<K>, B: Balancing> Summarised<K, S, B> {
    pub(super) fn insert(&mut self, key: K) -> Link {
        self.insert_by(key, K::cmp)
    }

    /// Adds keys. An empty tree is built in bulk.
    pub(super) fn extend(&mut self, keys: impl Iterator<Item = K>) {
        if self.summary().is_some() {
            return keys.for_each(|key| _ = self.insert(key));
        }
        let mut keys = Vec::from_iter(keys);
        keys.sort();
        self.build(keys.into_iter());
    }

    pub(super) fn remove(&mut self, key: &K) -> Option<K> {
        self.remove_by(|other| key.cmp(other))
    }
}

impl<K, S: Summary<K>, B: Balancing> Summarised<K, S, B> {
    /// Adds a key after all that `order` finds equal to it.
    pub(super) fn insert_by(&mut self, key: K, order: impl Fn(&K, &K) -> Ordering) -> Link {
        self.arena.insert(&mut self.root, key, order)
    }

    /// Removes the key for which `locate`, which orders it against another, gives `Equal`.
    pub(super) fn remove_by(&mut self, locate: impl Fn(&K) -> Ordering) -> Option<K> {
        self.arena.remove(&mut self.root, &locate)
    }

    /// Removes the key that has this link.
    pub(super) fn unlink(&mut self, link: Link) -> K {
        self.arena.unlink(&mut self.root, link)
    }

    /// Replaces all keys by these, which must be in order. They get the links 0, 1, 2 and so on.
    pub(super) fn build(&mut self, keys: impl Iterator<Item = K>) {
        self.root = self.arena.build(keys);
    }

    pub(super) fn root(&self) -> Link {
        self.root.to
    }

    pub(super) fn summary(&self) -> Option<&S> {
        self.arena.summary(self.root.to)
    }

    pub(super) fn clear(&mut self) {
        self.arena.clear();
        self.root = Edge::default();
    }

    /// The keys that are `inside`, which must be a prefix of the order, in O(log n) parts: each a
    /// key and the summary of its left subtree.
    pub(super) fn prefix(
        &self,
        inside: impl Fn(&K) -> bool,
    ) -> impl Iterator<Item = (&K, Option<&S>)> {
        let passed = self.arena.descend(self.root.to, inside).filter(|&(_, side)| side == RIGHT);
        passed.map(|(node, _)| (&node.key, self.arena.summary(node.edges[LEFT].to)))
    }

    pub(super) fn in_order(
        &self,
        before: impl Fn(&K) -> bool,
        wanted: impl Fn(&S) -> bool,
    ) -> impl Iterator<Item = &K> {
        self.arena.in_order(self.root.to, before, wanted).map(|link| &self.arena.node(link).key)
    }
}

#[cfg(test)]
impl<K: Ord, S: Summary<K> + PartialEq + std::fmt::Debug> Summarised<K, S> {
    /// Checks order, balance and summaries, and returns the keys in order.
    pub(super) fn check(&self) -> Vec<&K> {
        let keys: Vec<&K> = self
            .arena
            .check(self.root.to)
            .into_iter()
            .map(|link| &self.arena.node(link).key)
            .collect();
        assert!(keys.is_sorted() && keys.len() == self.arena.node_count());
        keys
    }
}
