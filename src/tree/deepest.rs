use crate::geometry::{Coord, Interval};

/// The greatest number of intervals over one point, and the leftmost place where it is reached.
///
/// ```
/// use rectsweep::{Interval, tree::StabbingTree};
///
/// let tree = StabbingTree::from_iter([Interval::new(0, 6), Interval::new(4, 9)]);
/// let deepest = tree.deepest().unwrap();
/// assert_eq!((deepest.depth(), deepest.spot()), (2, Interval::new(4, 6)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Deepest<C: Coord> {
    pub(super) depth: usize,
    pub(super) spot: Interval<C>,
}

impl<C: Coord> Deepest<C> {
    /// The maximum stabbing number, which is the size of a maximum clique of the intervals.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The part of the line that those intervals share.
    pub fn spot(&self) -> Interval<C> {
        self.spot
    }
}
