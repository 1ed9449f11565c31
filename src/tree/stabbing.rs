use super::endpoints::{End, Endpoint, EndpointTree, endpoint_collection};
use super::summarised::Summary;
use super::{Deepest, Handle, TreeError};
use crate::geometry::{Coord, Interval};

/// How many of a changing set of intervals hold a point.
///
/// This is the stabbing tree of Gonnet, Munro and Wood, *Direct Dynamic Structures for Some Line
/// Segment Problems*: an AVL tree of the 2n endpoints, in O(n) space. The stabbing number of a
/// point is the number of intervals that begin before it, less the number that end before it.
/// Each subtree also keeps the peak of that running sum, which gives the deepest spot.
///
/// ```
/// use rectsweep::{Interval, tree::StabbingTree};
///
/// let mut tree = StabbingTree::new();
/// tree.insert(Interval::new(0, 6));
/// let middle = tree.insert(Interval::new(4, 9));
/// tree.insert(Interval::new(6, 12));
/// assert_eq!((tree.count_at(5), tree.count_at(6)), (2, 3));
///
/// tree.remove(middle)?;
/// assert_eq!(tree.count_meeting(Interval::new(7, 20)), 1);
/// assert_eq!(tree.deepest().unwrap().spot(), Interval::new(6, 6));
/// # Ok::<(), rectsweep::tree::TreeError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct StabbingTree<C: Coord> {
    core: EndpointTree<C, Tally<C>>,
}

endpoint_collection!(StabbingTree);

impl<C: Coord> StabbingTree<C> {
    /// The stabbing number: how many intervals hold the point. No interval holds NaN. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::StabbingTree};
    /// let tree = StabbingTree::from_iter([Interval::new(0, 4), Interval::new(3, 6)]);
    /// assert_eq!([4, 5, 7].map(|point| tree.count_at(point)), [2, 1, 0]);
    /// ```
    pub fn count_at(&self, point: C) -> usize {
        let [begun, ended] = self.ends_up_to(point);
        begun - ended
    }

    /// How many intervals share at least a point with `interval`. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::StabbingTree};
    /// let tree = StabbingTree::from_iter([Interval::new(0, 4), Interval::new(3, 6)]);
    /// assert_eq!(tree.count_meeting(Interval::new(6, 9)), 1);
    /// ```
    pub fn count_meeting(&self, interval: Interval<C>) -> usize {
        let [begun, _] = self.ends_up_to(interval.high());
        let [_, ended] = self.ends_up_to(interval.low());
        begun - ended
    }

    /// The maximum stabbing number and the leftmost spot that has it, unless the tree is empty.
    /// O(1).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::StabbingTree};
    /// let tree = StabbingTree::from_iter([Interval::new(0, 4), Interval::new(3, 6)]);
    /// assert_eq!(tree.deepest().unwrap().spot(), Interval::new(3, 4));
    /// ```
    pub fn deepest(&self) -> Option<Deepest<C>> {
        let all = self.core.summary()?;
        let spot = Interval::ordered(all.peak_from, all.peak_to?);
        Some(Deepest { depth: all.peak as usize, spot })
    }

    /// The number of low ends at or before `point`, and of high ends before it.
    fn ends_up_to(&self, point: C) -> [usize; 2] {
        let mut counts = [0; 2];
        let inside = |endpoint: &Endpoint<C>| {
            endpoint.value().order(point).then(endpoint.end.cmp(&End::Low)).is_le()
        };
        for (endpoint, left) in self.core.ends.prefix(inside) {
            counts[endpoint.end as usize] += 1;
            if let Some(left) = left {
                counts[End::Low as usize] += left.lows as usize;
                counts[End::High as usize] += left.highs as usize;
            }
        }
        counts
    }
}

/// What a subtree knows of the running sum of +1 for each low end and -1 for each high end.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Tally<C> {
    lows: u32,
    highs: u32,
    first: C,
    /// The greatest value that the sum takes, counted from the start of the subtree.
    peak: i32,
    /// The first endpoint that brings the sum to its peak, and the next if it is in the subtree.
    peak_from: C,
    peak_to: Option<C>,
}

impl<C: Coord> Tally<C> {
    fn then(self, next: Self) -> Self {
        let balance = self.lows as i32 - self.highs as i32;
        let (peak, peak_from, peak_to) = if self.peak >= balance + next.peak {
            (self.peak, self.peak_from, self.peak_to.or(Some(next.first)))
        } else {
            (balance + next.peak, next.peak_from, next.peak_to)
        };
        let lows = self.lows + next.lows;
        let highs = self.highs + next.highs;
        Self { lows, highs, first: self.first, peak, peak_from, peak_to }
    }
}

impl<C: Coord> Summary<Endpoint<C>> for Tally<C> {
    fn of(endpoint: &Endpoint<C>, left: Option<&Self>, right: Option<&Self>) -> Self {
        let (lows, highs, peak) = if endpoint.end == End::Low { (1, 0, 1) } else { (0, 1, -1) };
        let at = endpoint.value();
        let own = Self { lows, highs, first: at, peak, peak_from: at, peak_to: None };
        let so_far = left.map_or(own, |left| left.then(own));
        right.map_or(so_far, |&right| so_far.then(right))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn updates_keep_the_invariants() {
        EndpointTree::<i32, Tally<i32>>::churn_and_check(|step| step);
    }
}
