//! What the bases that balance by rotations share. They differ only in a local rule.

use std::fmt::Debug;

use super::{Arena, Balancing, Edge, LEFT, Link, NONE, RIGHT, Scheme};

pub trait Rotating: Clone + Debug + Default + Send + Sync {
    /// A height, rank or size. A leaf has 0, and a node above two leaves has 1.
    type Level: Copy + Debug + Send + Sync + From<u8>;

    /// Restores the rule at `top`, which an insertion, removal or join below may have broken by one
    /// step, and brings its level and summary up to date. Returns the node that is now on top.
    fn rebalance<S: Scheme>(arena: &mut Arena<S, Self>, top: Link) -> Link;

    /// Whether the rule and the level of `top` surely hold after a change on one side. This spares
    /// a look at the other side, which is seldom in the cache.
    fn is_undisturbed<S: Scheme>(_arena: &Arena<S, Self>, _top: Link, _side: usize) -> bool {
        false
    }

    /// Whether a subtree of level `tall` is too large to be the sibling of one of level `short`.
    fn outweighs(tall: Self::Level, short: Self::Level) -> bool;

    /// The level of a node above two subtrees, neither of which outweighs the other.
    fn level_above(children: [Self::Level; 2]) -> Self::Level;

    #[cfg(test)]
    fn keeps_rule<S: Scheme>(arena: &Arena<S, Self>, top: Link) -> bool;
}

impl<S: Scheme, R: Rotating> Arena<S, R> {
    #[inline]
    pub(super) fn level(&self, link: Link) -> R::Level {
        self.get(link).map_or(0.into(), |node| node.balance)
    }

    #[inline]
    pub(super) fn levels_below(&self, link: Link) -> [R::Level; 2] {
        [LEFT, RIGHT].map(|side| self.level(self.child(link, side)))
    }

    /// Lifts the child on `side` above `top`, and returns it. Levels are left to the caller.
    pub(super) fn rotate(&mut self, top: Link, side: usize) -> Link {
        // The edge between the two is about to lead to other leaves, so its mark must go first.
        let between = self.detach(top, side);
        let lifted = self.push(between);
        let inner = self.detach(lifted, 1 - side);
        self.attach(top, side, inner);
        self.attach(lifted, 1 - side, Edge::unmarked(top));
        self.reconstruct(top);
        self.reconstruct(lifted);
        lifted
    }

    /// Lifts the inner grandchild on `side` above `top`, and returns it.
    pub(super) fn rotate_twice(&mut self, top: Link, side: usize) -> Link {
        self.node_mut(top).edges[side].to = self.rotate(self.child(top, side), 1 - side);
        self.rotate(top, side)
    }

    /// For the bases whose levels follow from those of the children: rotates once or twice if a
    /// side is too heavy. `needs_two` gets the levels of the light side, and of the heavy side's
    /// inner and outer subtree.
    #[inline]
    pub(super) fn rebalance_by_levels(
        &mut self,
        top: Link,
        needs_two: impl Fn([R::Level; 3]) -> bool,
    ) -> Link {
        let levels = self.levels_below(top);
        let Some(heavy) =
            [LEFT, RIGHT].into_iter().find(|&side| R::outweighs(levels[side], levels[1 - side]))
        else {
            self.node_mut(top).balance = R::level_above(levels);
            self.reconstruct(top);
            return top;
        };
        let below = self.levels_below(self.child(top, heavy));
        let twice = needs_two([levels[1 - heavy], below[1 - heavy], below[heavy]]);
        let lifted = if twice { self.rotate_twice(top, heavy) } else { self.rotate(top, heavy) };
        for link in [self.child(lifted, LEFT), self.child(lifted, RIGHT), lifted] {
            if link != NONE {
                self.node_mut(link).balance = R::level_above(self.levels_below(link));
            }
        }
        lifted
    }

    /// Replaces a child of the node below `top` by what `change` makes of it, and rebalances.
    #[inline]
    fn change_child(
        &mut self,
        top: Edge<S::Mark>,
        side: usize,
        change: impl FnOnce(&mut Self, Edge<S::Mark>) -> Edge<S::Mark>,
    ) -> Edge<S::Mark> {
        self.is_unchanged = false;
        let child = self.detach(top.to, side);
        let child = change(self, child);
        self.attach(top.to, side, child);
        Edge { to: R::settle(self, top.to, side), ..top }
    }

    /// Unlinks the least node below `top`, with the leaf before it.
    fn without_least(&mut self, top: Edge<S::Mark>, least: &mut Link) -> Edge<S::Mark> {
        if self.child(top.to, LEFT) != NONE {
            return self.change_child(top, LEFT, |arena, left| arena.without_least(left, least));
        }
        *least = self.push(top);
        let leaf = self.detach(*least, LEFT);
        self.scheme.discard(leaf.mark);
        self.detach(*least, RIGHT)
    }
}

impl<R: Rotating> Balancing for R {
    type Balance = R::Level;

    fn balance_of_new_node(&mut self) -> R::Level {
        1.into()
    }

    fn insert<S: Scheme>(
        arena: &mut Arena<S, Self>,
        top: Edge<S::Mark>,
        new: Link,
        side_at: &impl Fn(&S::Key, &S::Key) -> usize,
    ) -> Edge<S::Mark> {
        let Some(node) = arena.get(top.to) else { return Edge { to: new, ..top } };
        let side = side_at(&arena.node(new).key, &node.key);
        arena.change_child(top, side, |arena, child| Self::insert(arena, child, new, side_at))
    }

    fn merge<S: Scheme>(
        arena: &mut Arena<S, Self>,
        left: Edge<S::Mark>,
        right: Edge<S::Mark>,
    ) -> Edge<S::Mark> {
        arena.without_leaf([left, right]).unwrap_or_else(|[left, right]| {
            let mut middle = NONE;
            let rest = arena.without_least(right, &mut middle);
            Self::join(arena, left, middle, rest)
        })
    }

    fn join<S: Scheme>(
        arena: &mut Arena<S, Self>,
        left: Edge<S::Mark>,
        middle: Link,
        right: Edge<S::Mark>,
    ) -> Edge<S::Mark> {
        let levels = [arena.level(left.to), arena.level(right.to)];
        // The lighter tree goes down the other's spine, and must not pick up the marks there.
        if R::outweighs(levels[LEFT], levels[RIGHT]) {
            let top = Edge::unmarked(arena.push(left));
            arena.change_child(top, RIGHT, |arena, inner| Self::join(arena, inner, middle, right))
        } else if R::outweighs(levels[RIGHT], levels[LEFT]) {
            let top = Edge::unmarked(arena.push(right));
            arena.change_child(top, LEFT, |arena, inner| Self::join(arena, left, middle, inner))
        } else {
            let node = arena.node_mut(middle);
            (node.edges, node.balance) = ([left, right], R::level_above(levels));
            arena.reconstruct(middle);
            Edge::unmarked(middle)
        }
    }

    fn replace<S: Scheme>(
        arena: &mut Arena<S, Self>,
        gone: R::Level,
        children: [Edge<S::Mark>; 2],
    ) -> Edge<S::Mark> {
        arena.without_leaf(children).unwrap_or_else(|[left, right]| {
            let mut successor = NONE;
            let rest = arena.without_least(right, &mut successor);
            let node = arena.node_mut(successor);
            (node.edges, node.balance) = ([left, rest], gone);
            Edge::unmarked(R::rebalance(arena, successor))
        })
    }

    #[inline]
    fn settle<S: Scheme>(arena: &mut Arena<S, Self>, top: Link, side: usize) -> Link {
        if arena.is_unchanged {
            return top;
        } else if !R::is_undisturbed(arena, top, side) {
            return R::rebalance(arena, top);
        }
        arena.is_unchanged = arena.reconstructs_same(top);
        top
    }

    #[cfg(test)]
    fn is_balanced<S: Scheme>(arena: &Arena<S, Self>, top: Link) -> bool {
        R::keeps_rule(arena, top)
    }
}
