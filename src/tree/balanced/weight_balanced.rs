use super::rotating::Rotating;
use super::{Arena, Link, Scheme};

/// A [`Base`](super::Base) in which no subtree has more than three times the leaves of its sibling.
///
/// The tree is rebalanced from the bottom up, and is at most 2.41 log₂ n high.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct WeightBalanced;

impl Rotating for WeightBalanced {
    /// The number of nodes, which is one less than the number of leaves.
    type Level = u32;

    #[inline]
    fn rebalance<S: Scheme>(arena: &mut Arena<S, Self>, top: Link) -> Link {
        let are_alike = |a, b| !Self::outweighs(a, b) && !Self::outweighs(b, a);
        arena.rebalance_by_levels(top, |[light, inner, outer]| {
            !(are_alike(light, inner) && are_alike(light + inner + 1, outer))
        })
    }

    #[inline]
    fn outweighs(heavy: u32, light: u32) -> bool {
        u64::from(heavy) + 1 > 3 * (u64::from(light) + 1)
    }

    #[inline]
    fn level_above([left, right]: [u32; 2]) -> u32 {
        left + right + 1
    }

    #[cfg(test)]
    fn keeps_rule<S: Scheme>(arena: &Arena<S, Self>, top: Link) -> bool {
        let [left, right] = arena.levels_below(top).map(|nodes| nodes + 1);
        left <= 3 * right && right <= 3 * left && arena.level(top) + 1 == left + right
    }
}
