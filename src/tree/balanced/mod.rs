//! The one balanced binary search tree under all dynamic structures, with four ways to balance it.
//!
//! A structure says what its nodes hold by a [`Scheme`]: a key, a summary that flows up from the
//! children, and a mark on each edge that holds for everything below that edge. A [`Base`] says
//! how the tree is kept shallow. Neither knows the other.
//!
//! A missing child is a leaf, and stands for the gap between two neighbouring keys. Restructuring
//! keeps the marks that a path from the root to each leaf picks up.

mod avl;
mod build;
#[cfg(test)]
mod check;
mod red_black;
mod rotating;
mod weight_balanced;
mod zip;

use std::cmp::Ordering;
use std::fmt::Debug;
use std::mem::take;

use slab::Slab;

pub(super) use self::avl::Avl;
pub use self::red_black::RedBlack;
pub use self::weight_balanced::WeightBalanced;
pub use self::zip::{HashedZip, Zip};
use super::steps;

/// The balancing scheme under a dynamic segment tree. The trait is sealed.
///
/// | Base | Bounds | Restructuring for each update |
/// |---|---|---|
/// | [`RedBlack`] | worst case | at most three rotations |
/// | [`WeightBalanced`] | worst case | O(1) rotations, amortised |
/// | [`Zip`], [`HashedZip`] | expected | O(1) nodes zipped or unzipped, expected |
///
/// All bases give the same answers, except for the rounding in an aggregate of floats.
pub trait Base: Balancing {}

impl Base for RedBlack {}
impl Base for WeightBalanced {}
impl Base for Zip {}
impl Base for HashedZip {}

pub type Link = u32;
pub(super) const NONE: Link = Link::MAX;
pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

/// What the nodes of one kind of tree hold. `self` is whatever its marks refer to.
pub trait Scheme {
    type Key;
    /// The default is the empty mark.
    type Mark: Default;
    type Summary;

    /// Whether the arena keeps each node's parent, for [`Arena::unlink`]. Needs a scheme without
    /// marks.
    const KEEPS_PARENTS: bool = false;

    /// The Reconstruction Lemma of Gonnet, Munro and Wood as a law: a summary follows in O(1) from
    /// the key and, for each side, the edge's mark and the child's summary.
    fn summarise(
        key: &Self::Key,
        sides: [(&Self::Mark, Option<&Self::Summary>); 2],
    ) -> Self::Summary;

    /// True if two summaries are known to be equal, so that those above need no update. Only for a
    /// scheme without marks.
    fn is_same(_old: &Self::Summary, _new: &Self::Summary) -> bool {
        false
    }

    /// Adds a mark to each of two others: the DOWN of van Kreveld and Overmars.
    fn spread(&mut self, mark: Self::Mark, onto: [&mut Self::Mark; 2]);

    /// Frees the mark of a leaf that is removed.
    fn discard(&mut self, _mark: Self::Mark) {}
}

/// The operations in which bases differ. Each takes the edge above a subtree and returns the edge
/// that replaces it.
pub trait Balancing: Clone + Debug + Default + Send + Sync {
    /// What each node stores for the balance.
    type Balance: Copy + Debug + Send + Sync;

    fn balance_of_new_node(&mut self) -> Self::Balance;

    /// Links a new node where `side_at` leads, splitting that leaf in two with the same marks.
    fn insert<S: Scheme>(
        arena: &mut Arena<S, Self>,
        top: Edge<S::Mark>,
        new: Link,
        side_at: &impl Fn(&S::Key, &S::Key) -> usize,
    ) -> Edge<S::Mark>;

    /// All keys of `left`, then those of `right`. The two leaves between them become one, so they
    /// must pick up the same marks.
    fn merge<S: Scheme>(
        arena: &mut Arena<S, Self>,
        left: Edge<S::Mark>,
        right: Edge<S::Mark>,
    ) -> Edge<S::Mark>;

    /// All keys of `left`, then the unlinked node `middle`, then all keys of `right`.
    fn join<S: Scheme>(
        arena: &mut Arena<S, Self>,
        left: Edge<S::Mark>,
        middle: Link,
        right: Edge<S::Mark>,
    ) -> Edge<S::Mark>;

    /// The subtree that replaces a removed node, whose marks have been pushed to `children`.
    fn replace<S: Scheme>(
        arena: &mut Arena<S, Self>,
        gone: Self::Balance,
        children: [Edge<S::Mark>; 2],
    ) -> Edge<S::Mark>;

    /// Restores the balance and summary of a node after an update in the subtree on one side.
    fn settle<S: Scheme>(arena: &mut Arena<S, Self>, top: Link, side: usize) -> Link;

    #[cfg(test)]
    fn is_balanced<S: Scheme>(arena: &Arena<S, Self>, top: Link) -> bool;
}

#[derive(Clone, Copy, Debug)]
pub struct Edge<M> {
    pub(super) to: Link,
    pub(super) mark: M,
}

impl<M: Default> Edge<M> {
    fn unmarked(to: Link) -> Self {
        Self { to, mark: M::default() }
    }
}

impl<M: Default> Default for Edge<M> {
    fn default() -> Self {
        Self::unmarked(NONE)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Node<K, M, B> {
    pub key: K,
    pub edges: [Edge<M>; 2],
    balance: B,
}

type NodeOf<S, B> = Node<<S as Scheme>::Key, <S as Scheme>::Mark, <B as Balancing>::Balance>;

/// The nodes of any number of trees. A tree is the edge to its root, which its owner keeps.
///
/// A node keeps its link for life. Recursion goes no deeper than a tree is high.
pub struct Arena<S: Scheme, B: Balancing> {
    nodes: Slab<NodeOf<S, B>>,
    /// Indexed by link. Stored apart from the nodes, so that a search does not load them.
    summaries: Vec<S::Summary>,
    /// The parent of each node, if the scheme asks for parents. A root's entry is out of date.
    parents: Vec<Link>,
    pub(super) scheme: S,
    base: B,
    /// While climbing after an update: whether the subtree below is unchanged to its parent.
    is_unchanged: bool,
}

impl<S: Scheme + Default, B: Balancing> Default for Arena<S, B> {
    fn default() -> Self {
        Self {
            nodes: Slab::new(),
            summaries: Vec::new(),
            parents: Vec::new(),
            scheme: S::default(),
            base: B::default(),
            is_unchanged: false,
        }
    }
}

impl<S: Scheme<Key: Clone, Mark: Clone, Summary: Clone> + Clone, B: Balancing> Clone
    for Arena<S, B>
{
    fn clone(&self) -> Self {
        Self {
            nodes: self.nodes.clone(),
            summaries: self.summaries.clone(),
            parents: self.parents.clone(),
            scheme: self.scheme.clone(),
            base: self.base.clone(),
            is_unchanged: false,
        }
    }
}

impl<S: Scheme, B: Balancing> Debug for Arena<S, B> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Arena").field("nodes", &self.nodes.len()).finish_non_exhaustive()
    }
}

impl<S: Scheme, B: Balancing> Arena<S, B> {
    #[inline]
    pub(super) fn get(&self, link: Link) -> Option<&NodeOf<S, B>> {
        self.nodes.get(link as usize)
    }

    #[inline]
    pub(super) fn node(&self, link: Link) -> &NodeOf<S, B> {
        &self.nodes[link as usize]
    }

    #[inline]
    pub(super) fn node_mut(&mut self, link: Link) -> &mut NodeOf<S, B> {
        &mut self.nodes[link as usize]
    }

    #[inline]
    pub(super) fn summary(&self, link: Link) -> Option<&S::Summary> {
        self.summaries.get(link as usize)
    }

    #[inline]
    pub(super) fn summary_mut(&mut self, link: Link) -> &mut S::Summary {
        &mut self.summaries[link as usize]
    }

    #[inline]
    pub(super) fn child(&self, link: Link, side: usize) -> Link {
        self.node(link).edges[side].to
    }

    /// Forgets all nodes, without discarding their marks.
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.summaries.clear();
        self.parents.clear();
    }

    /// Lets the scheme change the mark of an edge. The node's summary is then out of date.
    #[inline]
    pub(super) fn edit_mark(
        &mut self,
        link: Link,
        side: usize,
        edit: impl FnOnce(&mut S, &mut S::Mark),
    ) {
        edit(&mut self.scheme, &mut self.nodes[link as usize].edges[side].mark);
    }

    /// For each search, the last node whose key is `inside` for it, or [`NONE`]. Those keys must be
    /// a prefix of the order. The searches are interleaved, so their cache misses overlap.
    #[inline]
    pub(super) fn last_inside<const N: usize>(
        &self,
        root: Link,
        inside: impl Fn(usize, &S::Key) -> bool,
    ) -> [Link; N] {
        let (mut links, mut found) = ([root; N], [NONE; N]);
        while links.iter().fold(NONE, |all, link| all & link) != NONE {
            for search in 0..N {
                let link = links[search];
                let Some(node) = self.get(link) else { continue };
                let is_inside = inside(search, &node.key);
                links[search] = node.edges[usize::from(is_inside)].to;
                found[search] = std::hint::select_unpredictable(is_inside, link, found[search]);
            }
        }
        found
    }

    /// Walks to the leaf after the keys that are `inside`, which must be a prefix of the order.
    /// Yields each node on the way, and the side on which the walk leaves it.
    #[inline]
    pub(super) fn descend(
        &self,
        mut link: Link,
        inside: impl Fn(&S::Key) -> bool,
    ) -> impl Iterator<Item = (&NodeOf<S, B>, usize)> {
        std::iter::from_fn(move || {
            let node = self.get(link)?;
            let side = usize::from(inside(&node.key));
            link = node.edges[side].to;
            Some((node, side))
        })
    }

    /// The nodes in order, from the first that is not `before`. Subtrees that are not `wanted` are
    /// skipped. Lazy: O(log n) to start, and O(1) amortised for each node.
    pub(super) fn in_order(
        &self,
        root: Link,
        before: impl Fn(&S::Key) -> bool,
        wanted: impl Fn(&S::Summary) -> bool,
    ) -> impl Iterator<Item = Link> {
        let mut next = root;
        let mut ancestors = Vec::new();
        std::iter::from_fn(move || {
            while let Some(node) = self.get(next).filter(|_| self.summary(next).is_none_or(&wanted))
            {
                steps::take();
                let side = usize::from(before(&node.key));
                if side == LEFT {
                    ancestors.push(next);
                }
                next = node.edges[side].to;
            }
            let link = ancestors.pop()?;
            next = self.child(link, RIGHT);
            Some(link)
        })
    }

    /// Adds a key after all that equal it, and returns its node.
    pub(super) fn insert(
        &mut self,
        root: &mut Edge<S::Mark>,
        key: S::Key,
        order: impl Fn(&S::Key, &S::Key) -> Ordering,
    ) -> Link {
        let new = self.create(key);
        *root = B::insert(self, take(root), new, &|new, old| usize::from(order(new, old).is_ge()));
        new
    }

    /// Adds a node that is in no tree yet.
    #[inline]
    fn create(&mut self, key: S::Key) -> Link {
        assert!(self.nodes.len() < NONE as usize, "a tree holds fewer than 2^32 keys");
        let summary = S::summarise(&key, [(&S::Mark::default(), None); 2]);
        let balance = self.base.balance_of_new_node();
        let new = self.nodes.insert(Node { key, edges: Default::default(), balance }) as Link;
        if let Some(stale) = self.summaries.get_mut(new as usize) {
            *stale = summary;
        } else {
            self.summaries.push(summary);
            if S::KEEPS_PARENTS {
                self.parents.push(NONE);
            }
        }
        new
    }

    /// Removes the key for which `locate`, which orders it against a node's, gives `Equal`. The leaves on its two sides become one, so
    /// they must pick up the same marks.
    pub(super) fn remove(
        &mut self,
        root: &mut Edge<S::Mark>,
        locate: &impl Fn(&S::Key) -> Ordering,
    ) -> Option<S::Key> {
        self.is_unchanged = false;
        let order = locate(&self.get(root.to)?.key);
        if order.is_eq() {
            return Some(self.remove_top(root));
        }
        let side = usize::from(order.is_gt());
        let mut below = self.detach(root.to, side);
        let removed = self.remove(&mut below, locate);
        self.attach(root.to, side, below);
        root.to = B::settle(self, root.to, side);
        removed
    }

    /// Removes a node without a search, and climbs from it only as far as anything changes. That
    /// is a few levels on average. The scheme must keep parents.
    pub(super) fn unlink(&mut self, root: &mut Edge<S::Mark>, link: Link) -> S::Key {
        let place_of = |arena: &Self, link: Link| {
            let parent = Some(arena.parents[link as usize]).filter(|_| link != root.to)?;
            Some((parent, usize::from(arena.child(parent, RIGHT) == link)))
        };
        let mut place = place_of(self, link);
        let mut below = Edge::unmarked(link);
        let key = self.remove_top(&mut below);
        while let Some((parent, side)) = place {
            place = place_of(self, parent);
            self.attach(parent, side, below);
            below = Edge::unmarked(B::settle(self, parent, side));
            if self.is_unchanged {
                return key;
            }
        }
        *root = below;
        key
    }

    fn remove_top(&mut self, edge: &mut Edge<S::Mark>) -> S::Key {
        let top = self.push(take(edge));
        let gone = self.nodes.remove(top as usize);
        *edge = B::replace(self, gone.balance, gone.edges);
        self.is_unchanged = false;
        gone.key
    }

    /// The keys that are `inside`, which must be a prefix of the order, and the rest. The leaf
    /// between them goes to both. O(log n), because the costs of the joins telescope.
    pub(super) fn split(
        &mut self,
        top: Edge<S::Mark>,
        inside: &impl Fn(&S::Key) -> bool,
    ) -> [Edge<S::Mark>; 2] {
        if top.to == NONE {
            return self.twin_leaves(top.mark);
        }
        let middle = self.push(top);
        let [left, right] = take(&mut self.node_mut(middle).edges);
        if inside(&self.node(middle).key) {
            let [low, high] = self.split(right, inside);
            [B::join(self, left, middle, low), high]
        } else {
            let [low, high] = self.split(left, inside);
            [low, B::join(self, high, middle, right)]
        }
    }

    /// The inverse of [`split`](Self::split). O(log n).
    pub(super) fn concatenate(
        &mut self,
        left: Edge<S::Mark>,
        right: Edge<S::Mark>,
    ) -> Edge<S::Mark> {
        B::merge(self, left, right)
    }

    #[inline]
    pub(super) fn reconstruct(&mut self, link: Link) {
        self.reconstructs_same(link);
    }

    /// Recomputes a node's summary, and returns whether it is known to be unchanged.
    #[inline]
    fn reconstructs_same(&mut self, link: Link) -> bool {
        steps::take();
        // Whatever gives a node another child also reconstructs it.
        if S::KEEPS_PARENTS {
            for side in [LEFT, RIGHT] {
                let child = self.child(link, side) as usize;
                self.parents.get_mut(child).into_iter().for_each(|parent| *parent = link);
            }
        }
        let new = self.fresh_summary(link);
        let old = std::mem::replace(self.summary_mut(link), new);
        S::is_same(&old, &self.summaries[link as usize])
    }

    #[inline]
    fn fresh_summary(&self, link: Link) -> S::Summary {
        let node = self.node(link);
        S::summarise(
            &node.key,
            node.edges.each_ref().map(|edge| (&edge.mark, self.summary(edge.to))),
        )
    }

    #[inline]
    fn detach(&mut self, link: Link, side: usize) -> Edge<S::Mark> {
        take(&mut self.node_mut(link).edges[side])
    }

    #[inline]
    fn attach(&mut self, link: Link, side: usize, edge: Edge<S::Mark>) {
        self.node_mut(link).edges[side] = edge;
    }

    /// Moves an edge's mark to the two edges below, and returns the node between. Its summary is
    /// then out of date.
    #[inline]
    fn push(&mut self, edge: Edge<S::Mark>) -> Link {
        let [left, right] = &mut self.nodes[edge.to as usize].edges;
        self.scheme.spread(edge.mark, [&mut left.mark, &mut right.mark]);
        edge.to
    }

    fn twin_leaves(&mut self, mark: S::Mark) -> [Edge<S::Mark>; 2] {
        let [mut left, mut right] = [Edge::default(), Edge::default()];
        self.scheme.spread(mark, [&mut left.mark, &mut right.mark]);
        [left, right]
    }

    /// If one of two subtrees is just a leaf, drops it and returns the other. Otherwise returns
    /// both.
    fn without_leaf(
        &mut self,
        [left, right]: [Edge<S::Mark>; 2],
    ) -> Result<Edge<S::Mark>, [Edge<S::Mark>; 2]> {
        let (leaf, kept) = match (left.to, right.to) {
            (NONE, _) => (left, right),
            (_, NONE) => (right, left),
            _ => return Err([left, right]),
        };
        self.scheme.discard(leaf.mark);
        Ok(kept)
    }
}
