use super::rotating::Rotating;
use super::{Arena, LEFT, Link, RIGHT, Scheme};

/// A [`Base`](super::Base) that is a red-black tree, at most 2 log₂ n high. It is the default.
//
// Nodes store their black height, or rank, instead of a colour. A child is red if it has its
// parent's rank, and black if it has one less. Joins then need not measure the trees.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct RedBlack;

impl<S: Scheme> Arena<S, RedBlack> {
    #[inline]
    fn is_red(&self, parent: Link, side: usize) -> bool {
        self.level(self.child(parent, side)) == self.level(parent)
    }

    /// Lifts a red grandchild on `side` or its parent, whichever lies between the other two.
    fn lift_middle(&mut self, top: Link, side: usize) -> Link {
        if self.is_red(self.child(top, side), side) {
            self.rotate(top, side)
        } else {
            self.rotate_twice(top, side)
        }
    }

    #[inline]
    fn has_red_child(&self, link: Link) -> bool {
        self.is_red(link, LEFT) || self.is_red(link, RIGHT)
    }

    /// Repairs a red child on `side` that has a red child.
    fn mend_two_reds(&mut self, top: Link, side: usize) -> Link {
        if !self.is_red(top, 1 - side) {
            return self.lift_middle(top, side);
        }
        self.node_mut(top).balance += 1;
        self.reconstruct(top);
        top
    }

    /// Repairs a child on `side` whose rank is one too low.
    fn mend_shortfall(&mut self, top: Link, side: usize) -> Link {
        let other = 1 - side;
        if self.is_red(top, other) {
            // Rotating gives the short side a black sibling, one level further down.
            let lifted = self.rotate(top, other);
            self.node_mut(lifted).edges[side].to = self.mend_shortfall(top, side);
            self.reconstruct(lifted);
            return lifted;
        }
        self.node_mut(top).balance -= 1;
        if !self.has_red_child(self.child(top, other)) {
            self.reconstruct(top);
            return top;
        }
        let lifted = self.lift_middle(top, other);
        self.node_mut(lifted).balance += 1;
        lifted
    }
}

impl Rotating for RedBlack {
    type Level = u8;

    #[inline]
    fn rebalance<S: Scheme>(arena: &mut Arena<S, Self>, top: Link) -> Link {
        let rank = arena.level(top);
        let below = arena.levels_below(top);
        for side in [LEFT, RIGHT] {
            if below[side] + 2 == rank {
                return arena.mend_shortfall(top, side);
            }
            if below[side] == rank && arena.has_red_child(arena.child(top, side)) {
                return arena.mend_two_reds(top, side);
            }
        }
        arena.reconstruct(top);
        top
    }

    #[inline]
    fn is_undisturbed<S: Scheme>(arena: &Arena<S, Self>, top: Link, side: usize) -> bool {
        arena.level(arena.child(top, side)) + 1 == arena.level(top)
    }

    #[inline]
    fn outweighs(tall: u8, short: u8) -> bool {
        tall > short
    }

    #[inline]
    fn level_above([left, _]: [u8; 2]) -> u8 {
        left + 1
    }

    #[cfg(test)]
    fn keeps_rule<S: Scheme>(arena: &Arena<S, Self>, top: Link) -> bool {
        let rank = arena.level(top);
        let is_fine = |side| match rank.checked_sub(arena.level(arena.child(top, side))) {
            Some(0) => !arena.has_red_child(arena.child(top, side)),
            difference => difference == Some(1),
        };
        rank > 0 && is_fine(LEFT) && is_fine(RIGHT)
    }
}
