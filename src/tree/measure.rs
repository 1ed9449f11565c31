use super::endpoints::{Endpoint, EndpointTree, endpoint_collection};
use super::summarised::Summary;
use super::{Handle, TreeError};
use crate::geometry::{Coord, Interval};

/// The length that a changing set of intervals covers.
///
/// This is the measure tree of Gonnet, Munro and Wood, *Direct Dynamic Structures for Some Line
/// Segment Problems*: an AVL tree of the 2n endpoints, in O(n) space. An interval is stored at
/// its two ends and nowhere between them, so no set of coordinates has to be known beforehand.
/// When one is, a [`HeapSegmentTree`](super::HeapSegmentTree) is faster.
///
/// ```
/// use rectsweep::{Interval, tree::MeasureTree};
///
/// let mut tree = MeasureTree::new();
/// tree.insert(Interval::new(0, 4));
/// tree.insert(Interval::new(7, 10));
/// let bridge = tree.insert(Interval::new(3, 8));
/// assert_eq!((tree.measure(), tree.runs()), (10, 1));
///
/// tree.remove(bridge)?;
/// assert_eq!((tree.measure(), tree.runs()), (7, 2));
/// # Ok::<(), rectsweep::tree::TreeError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[doc(alias = "klee")]
pub struct MeasureTree<C: Coord> {
    core: EndpointTree<C, Covered<C>>,
}

endpoint_collection!(MeasureTree);

impl<C: Coord> MeasureTree<C> {
    /// The length of the union of the intervals. O(1).
    ///
    /// With floats it is summed afresh along the updated paths, so rounding errors do not build
    /// up over time.
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::MeasureTree};
    /// let tree = MeasureTree::from_iter([Interval::new(0, 4), Interval::new(3, 6), Interval::new(8, 9)]);
    /// assert_eq!(tree.measure(), 7);
    /// ```
    pub fn measure(&self) -> C::Length {
        self.core.summary().map(|all| all.covered).unwrap_or_default()
    }

    /// The number of separate stretches in the union. Intervals that touch are one stretch. O(1).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::MeasureTree};
    /// let tree = MeasureTree::from_iter([Interval::new(0, 4), Interval::new(3, 6), Interval::new(8, 9)]);
    /// assert_eq!(tree.runs(), 2);
    /// ```
    pub fn runs(&self) -> usize {
        self.core.summary().map_or(0, |all| all.gaps as usize + 1)
    }
}

/// What a subtree knows of the intervals that have at least one end in it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Covered<C: Coord> {
    /// From the least to the greatest endpoint in the subtree: the paper's min and max.
    span: Interval<C>,
    /// The hull of the intervals, which may pass the span: leftmin and rightmax.
    reach: Interval<C>,
    /// The length that they cover within the span: submeasure.
    covered: C::Length,
    /// The number of stretches within the span that they leave uncovered.
    gaps: u32,
}

impl<C: Coord> Covered<C> {
    /// Joins the coverage of two adjacent runs of endpoints.
    ///
    /// An interval of one side that ends inside the other is known there already. What the other
    /// side misses is an interval that passes right over it, and `reach` shows that. The cases
    /// printed in the paper's Reconstruction Lemma leave some of these out.
    fn then(self, next: Self) -> Self {
        let (first_covered, first_gaps) = self.under(next.reach);
        let (next_covered, next_gaps) = next.under(self.reach);
        let between = Interval::ordered(self.span.high(), next.span.low());
        let bridged = self.reach.high() >= between.high() || next.reach.low() <= between.low();
        let bridge = if bridged { between.length() } else { C::Length::default() };
        Self {
            span: Interval::ordered(self.span.low(), next.span.high()),
            reach: self.reach.hull(next.reach),
            covered: first_covered + bridge + next_covered,
            gaps: first_gaps + u32::from(!bridged) + next_gaps,
        }
    }

    /// The covered length and gaps, given the reach of a neighbour.
    fn under(self, reach: Interval<C>) -> (C::Length, u32) {
        if reach.low() <= self.span.low() && self.span.high() <= reach.high() {
            (self.span.length(), 0)
        } else {
            (self.covered, self.gaps)
        }
    }
}

impl<C: Coord> Summary<Endpoint<C>> for Covered<C> {
    fn of(endpoint: &Endpoint<C>, left: Option<&Self>, right: Option<&Self>) -> Self {
        let own = Self {
            span: Interval::ordered(endpoint.value(), endpoint.value()),
            reach: endpoint.interval,
            covered: C::Length::default(),
            gaps: 0,
        };
        let so_far = left.map_or(own, |left| left.then(own));
        right.map_or(so_far, |&right| so_far.then(right))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn updates_keep_the_invariants() {
        EndpointTree::<i32, Covered<i32>>::churn_and_check(|step| step);
    }
}
