use super::rotating::Rotating;
use super::{Arena, Link, Scheme};

/// The heights of siblings differ by at most one, so a tree is at most 1.44 log₂ n high.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::tree) struct Avl;

impl Rotating for Avl {
    type Level = u8;

    #[inline]
    fn rebalance<S: Scheme>(arena: &mut Arena<S, Self>, top: Link) -> Link {
        arena.rebalance_by_levels(top, |[_, inner, outer]| inner > outer)
    }

    #[inline]
    fn is_undisturbed<S: Scheme>(arena: &Arena<S, Self>, top: Link, side: usize) -> bool {
        arena.level(arena.child(top, side)) + 1 == arena.level(top)
    }

    #[inline]
    fn outweighs(tall: u8, short: u8) -> bool {
        tall > short + 1
    }

    #[inline]
    fn level_above([left, right]: [u8; 2]) -> u8 {
        1 + left.max(right)
    }

    #[cfg(test)]
    fn keeps_rule<S: Scheme>(arena: &Arena<S, Self>, top: Link) -> bool {
        let [left, right] = arena.levels_below(top);
        left.abs_diff(right) <= 1 && arena.level(top) == 1 + left.max(right)
    }
}
