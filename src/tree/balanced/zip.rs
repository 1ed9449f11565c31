//! Zip trees, with the repair of marks from Barth and Wagner, *Zipping Segment Trees*.
//!
//! Every node has a rank that is k with probability 2^-(k + 1). The tree is a heap by rank, in
//! which the smaller key wins a tie. An insertion unzips the path below the new node's place into
//! two spines, and a removal zips two spines into one path. Pushing the mark of each node on the
//! way leaves the new edges unmarked, as in the paper.

use super::{Arena, Balancing, Edge, LEFT, Link, NONE, RIGHT, Scheme};
use crate::tree::seed;

/// A [`Base`](super::Base) that is a zip tree with random ranks, stored in the nodes.
///
/// A node lies about 1.5 log₂ n deep on average, whatever the keys. Each tree seeds its generator
/// unpredictably, so no keys can be chosen to make it deep. Results whose order is unspecified may
/// therefore differ in order between runs.
#[derive(Clone, Debug)]
pub struct Zip(fastrand::Rng);

impl Default for Zip {
    fn default() -> Self {
        Self(fastrand::Rng::with_seed(seed::unpredictable()))
    }
}

/// A [`Base`](super::Base) that is a zip tree whose ranks are not stored, but hashed from each
/// node's place in the arena whenever they are needed. The hash is seeded as a [`Zip`] is.
#[derive(Clone, Copy, Debug)]
pub struct HashedZip {
    seed: u64,
}

impl Default for HashedZip {
    fn default() -> Self {
        Self { seed: seed::unpredictable() }
    }
}

trait Ranks: Balancing {
    fn rank(&self, link: Link, stored: Self::Balance) -> u32;
}

impl Ranks for Zip {
    #[inline]
    fn rank(&self, _link: Link, stored: u8) -> u32 {
        stored.into()
    }
}

impl Ranks for HashedZip {
    /// The paper's single multiplication would give consecutive links a regular pattern of ranks.
    #[inline]
    fn rank(&self, link: Link, (): ()) -> u32 {
        fastrand::Rng::with_seed(self.seed ^ u64::from(link)).u64(..).trailing_zeros()
    }
}

/// Whether `first`, which has the smaller key, belongs above `second`.
#[inline]
fn is_above<S: Scheme, Z: Ranks>(arena: &Arena<S, Z>, first: Link, second: Link) -> bool {
    let rank = |link| arena.base.rank(link, arena.node(link).balance);
    rank(first) >= rank(second)
}

fn insert<S: Scheme, Z: Ranks>(
    arena: &mut Arena<S, Z>,
    top: Edge<S::Mark>,
    new: Link,
    side_at: &impl Fn(&S::Key, &S::Key) -> usize,
) -> Edge<S::Mark> {
    let Some(node) = arena.get(top.to) else { return Edge { to: new, ..top } };
    let side = side_at(&arena.node(new).key, &node.key);
    let goes_here =
        if side == LEFT { is_above(arena, new, top.to) } else { !is_above(arena, top.to, new) };
    if goes_here {
        arena.node_mut(new).edges = unzip(arena, Edge::unmarked(top.to), new, side_at);
        arena.reconstruct(new);
        return Edge { to: new, ..top };
    }
    let child = arena.detach(top.to, side);
    let child = insert(arena, child, new, side_at);
    hang(arena, top.to, side, child);
    top
}

/// The keys below `top` that come before `new`, and those that come after it.
fn unzip<S: Scheme, Z: Ranks>(
    arena: &mut Arena<S, Z>,
    top: Edge<S::Mark>,
    new: Link,
    side_at: &impl Fn(&S::Key, &S::Key) -> usize,
) -> [Edge<S::Mark>; 2] {
    if top.to == NONE {
        return arena.twin_leaves(top.mark);
    }
    let link = arena.push(top);
    let side = side_at(&arena.node(new).key, &arena.node(link).key);
    let onward = arena.detach(link, side);
    let mut spines = unzip(arena, onward, new, side_at);
    let below = std::mem::take(&mut spines[1 - side]);
    spines[1 - side] = hang(arena, link, side, below);
    spines
}

fn zip<S: Scheme, Z: Ranks>(
    arena: &mut Arena<S, Z>,
    left: Edge<S::Mark>,
    right: Edge<S::Mark>,
) -> Edge<S::Mark> {
    arena.without_leaf([left, right]).unwrap_or_else(|[left, right]| {
        if is_above(arena, left.to, right.to) {
            lower_into(arena, left, RIGHT, |arena, inner| zip(arena, inner, right))
        } else {
            lower_into(arena, right, LEFT, |arena, inner| zip(arena, left, inner))
        }
    })
}

fn join<S: Scheme, Z: Ranks>(
    arena: &mut Arena<S, Z>,
    left: Edge<S::Mark>,
    middle: Link,
    right: Edge<S::Mark>,
) -> Edge<S::Mark> {
    let left_wins = left.to != NONE && is_above(arena, left.to, middle);
    let right_wins =
        right.to != NONE && !is_above(arena, if left_wins { left.to } else { middle }, right.to);
    if right_wins {
        lower_into(arena, right, LEFT, |arena, inner| join(arena, left, middle, inner))
    } else if left_wins {
        lower_into(arena, left, RIGHT, |arena, inner| join(arena, inner, middle, right))
    } else {
        arena.attach(middle, LEFT, left);
        hang(arena, middle, RIGHT, right)
    }
}

/// Keeps `top` on top, and lets `combine` mix other keys into one of its subtrees.
fn lower_into<S: Scheme, Z: Ranks>(
    arena: &mut Arena<S, Z>,
    top: Edge<S::Mark>,
    side: usize,
    combine: impl FnOnce(&mut Arena<S, Z>, Edge<S::Mark>) -> Edge<S::Mark>,
) -> Edge<S::Mark> {
    let link = arena.push(top);
    let inner = arena.detach(link, side);
    let combined = combine(arena, inner);
    hang(arena, link, side, combined)
}

/// Attaches a child, and returns an edge to the finished node.
#[inline]
fn hang<S: Scheme, Z: Ranks>(
    arena: &mut Arena<S, Z>,
    link: Link,
    side: usize,
    child: Edge<S::Mark>,
) -> Edge<S::Mark> {
    arena.attach(link, side, child);
    arena.reconstruct(link);
    Edge::unmarked(link)
}

macro_rules! zip_balancing {
    ($base:ty, $stored:ty, $draw:expr) => {
        impl Balancing for $base {
            type Balance = $stored;

            fn balance_of_new_node(&mut self) -> $stored {
                $draw(self)
            }

            fn insert<S: Scheme>(
                arena: &mut Arena<S, Self>,
                top: Edge<S::Mark>,
                new: Link,
                side_at: &impl Fn(&S::Key, &S::Key) -> usize,
            ) -> Edge<S::Mark> {
                insert(arena, top, new, side_at)
            }

            fn merge<S: Scheme>(
                arena: &mut Arena<S, Self>,
                left: Edge<S::Mark>,
                right: Edge<S::Mark>,
            ) -> Edge<S::Mark> {
                zip(arena, left, right)
            }

            fn join<S: Scheme>(
                arena: &mut Arena<S, Self>,
                left: Edge<S::Mark>,
                middle: Link,
                right: Edge<S::Mark>,
            ) -> Edge<S::Mark> {
                join(arena, left, middle, right)
            }

            fn replace<S: Scheme>(
                arena: &mut Arena<S, Self>,
                _gone: $stored,
                [left, right]: [Edge<S::Mark>; 2],
            ) -> Edge<S::Mark> {
                zip(arena, left, right)
            }

            #[inline]
            fn settle<S: Scheme>(arena: &mut Arena<S, Self>, top: Link, _side: usize) -> Link {
                arena.reconstruct(top);
                top
            }

            #[cfg(test)]
            fn is_balanced<S: Scheme>(arena: &Arena<S, Self>, top: Link) -> bool {
                let [left, right] = [LEFT, RIGHT].map(|side| arena.child(top, side));
                (left == NONE || !is_above(arena, left, top))
                    && (right == NONE || is_above(arena, top, right))
            }
        }
    };
}

zip_balancing!(Zip, u8, |zip: &mut Zip| zip.0.u64(..).trailing_zeros() as u8);
zip_balancing!(HashedZip, (), |_| ());
