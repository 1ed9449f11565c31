use super::entries::Entries;
use super::{Deepest, Handle, TreeError};
use crate::geometry::{Coord, GeometryError, Interval};
use crate::segment_tree::{Nodes, Peak, Reduction};

/// Covered length, stabbing numbers and the deepest spot of intervals whose endpoints are known
/// beforehand.
///
/// This is the tree of *A Simple and Space Efficient Segment Tree Implementation*. Its N leaves are
/// the endpoints and the stretches between them. It is one array of 2N nodes for any N, with no
/// links, and updates run from the leaves up. Time and space depend on the endpoints, not on the
/// intervals held: for few intervals out of many, or for endpoints that cannot be foreseen, take a
/// [`MeasureTree`](super::MeasureTree) or a [`StabbingTree`](super::StabbingTree).
///
/// ```
/// use rectsweep::{Interval, tree::HeapSegmentTree};
///
/// let mut tree = HeapSegmentTree::with_endpoints([0, 4, 6, 9, 20])?;
/// tree.insert(Interval::new(0, 6))?;
/// let second = tree.insert(Interval::new(4, 9))?;
/// assert_eq!((tree.measure(), tree.count_at(5)), (9, 2));
/// assert_eq!(tree.deepest().unwrap().spot(), Interval::new(4, 6));
///
/// tree.remove(second)?;
/// assert_eq!(tree.measure(), 6);
/// assert!(tree.insert(Interval::new(0, 5)).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct HeapSegmentTree<C: Coord> {
    /// Ascending. Leaf 2i is endpoint i, and leaf 2i + 1 is the open stretch after it.
    endpoints: Vec<C>,
    nodes: Nodes<Figures<C>>,
    /// The first and last leaf of each interval.
    intervals: Entries<Handle, [usize; 2]>,
}

impl<C: Coord> HeapSegmentTree<C> {
    /// An empty tree for intervals that end on the given coordinates, which may repeat and come
    /// in any order. O(N log N).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::HeapSegmentTree};
    /// let mut tree = HeapSegmentTree::with_endpoints([9, 0, 4, 6])?;
    /// let first = tree.insert(Interval::new(0, 6))?;
    /// assert_eq!(tree.len(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a float is not a valid [`Coord`].
    ///
    /// # Panics
    /// If there are more than 2<sup>31</sup> distinct endpoints.
    pub fn with_endpoints(endpoints: impl IntoIterator<Item = C>) -> Result<Self, GeometryError> {
        let mut tree = Self::default();
        tree.add_endpoints(endpoints.into_iter().map(C::checked).collect::<Result<_, _>>()?);
        Ok(tree)
    }

    /// Adds an interval. O(log N).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::HeapSegmentTree};
    /// let mut tree = HeapSegmentTree::with_endpoints([9, 0, 4, 6])?;
    /// let first = tree.insert(Interval::new(0, 6))?;
    /// assert!(tree.insert(Interval::new(0, 5)).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`TreeError::UnknownEndpoint`] unless both its ends are among the tree's endpoints.
    pub fn insert(&mut self, interval: Interval<C>) -> Result<Handle, TreeError> {
        let leaves = self.leaves_of(interval).ok_or(TreeError::UnknownEndpoint)?;
        self.nodes.update(leaves[0], leaves[1], 1);
        Ok(self.intervals.insert(leaves))
    }

    /// Removes an interval and returns it. O(log N).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::HeapSegmentTree};
    /// let mut tree = HeapSegmentTree::with_endpoints([9, 0, 4, 6])?;
    /// let first = tree.insert(Interval::new(0, 6))?;
    /// assert_eq!((tree.remove(first)?, tree.measure()), (Interval::new(0, 6), 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`TreeError::StaleHandle`] if it has been removed before, or is from another tree.
    pub fn remove(&mut self, handle: Handle) -> Result<Interval<C>, TreeError> {
        let leaves = self.intervals.remove(handle).ok_or(TreeError::StaleHandle)?;
        self.nodes.update(leaves[0], leaves[1], -1);
        Ok(self.interval_of(leaves))
    }

    /// Removes all intervals, which makes their handles stale. The endpoints stay. O(n + N).
    pub fn clear(&mut self) {
        self.intervals.clear();
        self.reset_nodes();
    }

    /// The length of the union of the intervals. O(1).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::HeapSegmentTree};
    /// let mut tree = HeapSegmentTree::with_endpoints([9, 0, 4, 6])?;
    /// let first = tree.insert(Interval::new(0, 6))?;
    /// tree.insert(Interval::new(4, 9))?;
    /// assert_eq!(tree.measure(), 9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn measure(&self) -> C::Length {
        self.nodes.total().covered
    }

    /// The stabbing number: how many intervals hold the point, which need not be an endpoint. No
    /// interval holds NaN. O(log N).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::HeapSegmentTree};
    /// let mut tree = HeapSegmentTree::with_endpoints([9, 0, 4, 6])?;
    /// let first = tree.insert(Interval::new(0, 6))?;
    /// assert_eq!((tree.count_at(5), tree.count_at(7)), (1, 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn count_at(&self, point: C) -> usize {
        let leaf = match self.search(point) {
            Ok(index) => 2 * index,
            Err(next) if next == 0 || next == self.endpoints.len() => return 0,
            Err(next) => 2 * next - 1,
        };
        self.nodes.range(leaf, leaf).peak.depth()
    }

    /// The maximum stabbing number and the leftmost spot that has it, unless the tree is empty.
    /// O(1).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::HeapSegmentTree};
    /// let mut tree = HeapSegmentTree::with_endpoints([9, 0, 4, 6])?;
    /// let first = tree.insert(Interval::new(0, 6))?;
    /// tree.insert(Interval::new(4, 9))?;
    /// assert_eq!(tree.deepest().unwrap().spot(), Interval::new(4, 6));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn deepest(&self) -> Option<Deepest<C>> {
        let Figures { peak, peak_leaves, .. } = self.nodes.total();
        (!self.is_empty()).then(|| {
            let spot = self.interval_of([peak.leaf(), peak.leaf() + peak_leaves as usize - 1]);
            Deepest { depth: peak.depth(), spot }
        })
    }

    /// The interval that a handle stands for, unless it is stale. O(1).
    pub fn get(&self, handle: Handle) -> Option<Interval<C>> {
        self.intervals.get(handle).map(|&leaves| self.interval_of(leaves))
    }

    /// The intervals with their handles, in no particular order. O(n).
    pub fn iter(&self) -> impl Iterator<Item = (Handle, Interval<C>)> {
        self.intervals.iter().map(|(handle, &leaves)| (handle, self.interval_of(leaves)))
    }

    /// The number of intervals. O(1).
    pub fn len(&self) -> usize {
        self.intervals.len()
    }

    /// Whether the tree holds no interval. O(1).
    pub fn is_empty(&self) -> bool {
        self.intervals.is_empty()
    }

    fn search(&self, point: C) -> Result<usize, usize> {
        self.endpoints.binary_search_by(|endpoint| endpoint.order(point))
    }

    fn leaves_of(&self, interval: Interval<C>) -> Option<[usize; 2]> {
        Some([2 * self.search(interval.low()).ok()?, 2 * self.search(interval.high()).ok()?])
    }

    fn interval_of(&self, [first, last]: [usize; 2]) -> Interval<C> {
        Interval::ordered(self.endpoints[first / 2], self.endpoints[last.div_ceil(2)])
    }

    /// Rebuilds the tree over more endpoints. Its intervals and their handles stay.
    fn add_endpoints(&mut self, more: Vec<C>) {
        let held: Vec<_> = self.iter().collect();
        self.endpoints.extend(more);
        self.endpoints.sort_unstable_by(|a, b| a.order(*b));
        self.endpoints.dedup();
        assert!(self.endpoints.len() <= 1 << 31, "a tree has at most 2^31 endpoints");
        self.reset_nodes();
        for (handle, interval) in held {
            let leaves = self.leaves_of(interval).expect("no endpoint was dropped");
            self.nodes.update(leaves[0], leaves[1], 1);
            self.intervals[handle] = leaves;
        }
    }

    fn reset_nodes(&mut self) {
        let endpoints = &self.endpoints;
        self.nodes.reset((2 * endpoints.len()).saturating_sub(1), |leaf| Figures {
            span: C::distance(endpoints[leaf / 2], endpoints[leaf.div_ceil(2)]),
            covered: C::Length::default(),
            peak: Peak::at(leaf),
            peak_leaves: 1,
        });
    }
}

super::iter::by_iter!(impl['a, C: Coord] HeapSegmentTree<C>, (Handle, Interval<C>));

/// Adds the intervals. If any has an end that the tree does not know, the tree is first rebuilt
/// with it, in O((n + N) log N) for the whole call.
impl<C: Coord> Extend<Interval<C>> for HeapSegmentTree<C> {
    fn extend<I: IntoIterator<Item = Interval<C>>>(&mut self, intervals: I) {
        let intervals: Vec<_> = intervals.into_iter().collect();
        let ends = intervals.iter().flat_map(|interval| [interval.low(), interval.high()]);
        let unknown: Vec<C> = ends.filter(|&end| self.search(end).is_err()).collect();
        if !unknown.is_empty() {
            self.add_endpoints(unknown);
        }
        for interval in intervals {
            self.insert(interval).expect("its ends were just added");
        }
    }
}

impl<C: Coord> FromIterator<Interval<C>> for HeapSegmentTree<C> {
    fn from_iter<I: IntoIterator<Item = Interval<C>>>(intervals: I) -> Self {
        let mut tree = Self::default();
        tree.extend(intervals);
        tree
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Figures<C: Coord> {
    span: C::Length,
    covered: C::Length,
    peak: Peak,
    /// The number of consecutive leaves, starting at the peak, that have the peak's depth.
    peak_leaves: u32,
}

impl<C: Coord> Reduction for Figures<C> {
    fn join(self, other: Self) -> Self {
        let peak = self.peak.join(other.peak);
        let (best, rest) =
            if peak.leaf() == self.peak.leaf() { (self, other) } else { (other, self) };
        let goes_on = rest.peak.depth() == peak.depth()
            && rest.peak.leaf() == peak.leaf() + best.peak_leaves as usize;
        Self {
            span: self.span + other.span,
            covered: self.covered + other.covered,
            peak,
            peak_leaves: best.peak_leaves + if goes_on { rest.peak_leaves } else { 0 },
        }
    }

    fn under(self, count: u32) -> Self {
        let covered = if count > 0 { self.span } else { self.covered };
        Self { covered, peak: self.peak.under(count), ..self }
    }
}
