use std::fmt::{self, Debug};

use super::aggregate::{Aggregate, Weight};
use super::prefix_sums::PrefixSums;
use super::profile::{Heaviest, Profile};
use super::sums::{FloatSum, IntegerSum, PlainSum, as_float, as_integer};
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Base, RedBlack};
use crate::tree::entries::{Entries, slot_of};
use crate::tree::{Handle, TreeError};

/// The summed weight of a changing set of segments, along the line.
///
/// The tree answers the queries of Barth and Wagner, *Zipping Segment Trees*, appendix B. Their
/// sums on edges keep traces of removed segments, so here each end of a segment has a node with its
/// own weight. [`Weight`] says how exact the sums are. It takes O(n) space, and O(log n) time for
/// an update or a query. There is no fixed universe. Segments may repeat, and have any mix of open
/// and closed ends.
///
/// `B` is the [`Base`] and `A` the [`Aggregate`] that it keeps. The default, [`Profile`], gives
/// the heaviest spot and the covered length. With `()` the tree is smaller and faster.
///
/// ```
/// use rectsweep::{Segment, tree::WeightedSegmentTree};
///
/// let mut tree = WeightedSegmentTree::new();
/// tree.insert(Segment::new(0..10)?, 3);
/// let job = tree.insert(Segment::new(8..12)?, 4);
/// assert_eq!((tree.weight_at(9), tree.measure()), (7, 12));
/// assert_eq!(tree.heaviest().unwrap().spot(), Segment::new(8..10)?);
///
/// tree.move_to(job, Segment::new(10..14)?)?;
/// assert_eq!(tree.heaviest_in(Segment::new(0..11)?).weight(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct WeightedSegmentTree<
    C: Coord,
    W: Weight,
    B: Base = RedBlack,
    A: Aggregate<C, W> = Profile<C, W>,
> {
    ends: Ends<C, W, B, A>,
    entries: Entries<Handle, (Segment<C>, W)>,
}

/// The ends of the segments, summed in the arithmetic that suits `W`.
#[derive(Clone)]
enum Ends<C: Coord, W: Weight, B: Base, A: Aggregate<C, W>> {
    Integer(PrefixSums<C, W, B, A, IntegerSum>),
    Float(PrefixSums<C, W, B, A, FloatSum>),
    Plain(PrefixSums<C, W, B, A, PlainSum<W>>),
}

macro_rules! with_ends {
    ($any:expr, |$ends:ident| $work:expr) => {
        match $any {
            Ends::Integer($ends) => $work,
            Ends::Float($ends) => $work,
            Ends::Plain($ends) => $work,
        }
    };
}

impl<C: Coord, W: Weight + PartialOrd> WeightedSegmentTree<C, W> {
    /// An empty tree with the default base and aggregate. Use [`Default`] for other choices.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<C: Coord, W: Weight, B: Base, A: Aggregate<C, W>> Default for WeightedSegmentTree<C, W, B, A> {
    fn default() -> Self {
        let ends = if as_integer(W::default()).is_some() {
            Ends::Integer(PrefixSums::default())
        } else if as_float(W::default()).is_some() {
            Ends::Float(PrefixSums::default())
        } else {
            Ends::Plain(PrefixSums::default())
        };
        Self { ends, entries: Entries::default() }
    }
}

impl<C: Coord, W: Weight, B: Base, A: Aggregate<C, W>> WeightedSegmentTree<C, W, B, A> {
    /// Adds a segment, or a closed [`Interval`](crate::Interval), with its weight. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut tree = WeightedSegmentTree::new();
    /// tree.insert(Segment::new(0..10)?, 3);
    /// let second = tree.insert(Segment::new(8..12)?, 4);
    /// assert_eq!(tree.get(second), Some((Segment::new(8..12)?, 4)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If the tree already has 2<sup>31</sup> − 1 segments.
    pub fn insert(&mut self, segment: impl Into<Segment<C>>, weight: W) -> Handle {
        assert!(self.len() < i32::MAX as usize, "a tree holds fewer than 2^31 segments");
        let segment = segment.into();
        let handle = self.entries.insert((segment, weight));
        with_ends!(&mut self.ends, |ends| ends.update(
            slot_of(handle),
            weight,
            None,
            Some(segment)
        ));
        handle
    }

    /// Removes a segment, and returns it with its weight. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut tree = WeightedSegmentTree::new();
    /// tree.insert(Segment::new(0..10)?, 3);
    /// let second = tree.insert(Segment::new(8..12)?, 4);
    /// assert_eq!((tree.remove(second)?.1, tree.weight_at(9)), (4, 3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`TreeError::StaleHandle`] if it has been removed before, or is from another tree.
    pub fn remove(&mut self, handle: Handle) -> Result<(Segment<C>, W), TreeError> {
        let (segment, weight) = self.entries.remove(handle).ok_or(TreeError::StaleHandle)?;
        with_ends!(&mut self.ends, |ends| ends.update(
            slot_of(handle),
            weight,
            Some(segment),
            None
        ));
        Ok((segment, weight))
    }

    /// Gives an entry new borders and returns the old ones. Its weight and handle stay. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut tree = WeightedSegmentTree::new();
    /// tree.insert(Segment::new(0..10)?, 3);
    /// let second = tree.insert(Segment::new(8..12)?, 4);
    /// tree.move_to(second, Segment::new(0..2)?)?;
    /// assert_eq!((tree.weight_at(1), tree.weight_at(9)), (7, 3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`TreeError::StaleHandle`] if it has been removed, or is from another tree.
    pub fn move_to(
        &mut self,
        handle: Handle,
        segment: impl Into<Segment<C>>,
    ) -> Result<Segment<C>, TreeError> {
        let (old, weight) = self.get(handle).ok_or(TreeError::StaleHandle)?;
        let new = segment.into();
        self.entries[handle].0 = new;
        with_ends!(&mut self.ends, |ends| ends.update(
            slot_of(handle),
            weight,
            Some(old),
            Some(new)
        ));
        Ok(old)
    }

    /// The summed weight of the segments that hold a point. No segment holds NaN. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut tree = WeightedSegmentTree::new();
    /// tree.insert(Segment::new(0..10)?, 3);
    /// let second = tree.insert(Segment::new(8..12)?, 4);
    /// assert_eq!([9, 10, 12].map(|point| tree.weight_at(point)), [7, 4, 0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn weight_at(&self, point: C) -> W {
        with_ends!(&self.ends, |ends| ends.weight_at(point))
    }

    /// The aggregate from the first border to the last, unless the tree is empty. O(1).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut tree = WeightedSegmentTree::new();
    /// tree.insert(Segment::new(0..10)?, 3);
    /// let second = tree.insert(Segment::new(8..12)?, 4);
    /// assert_eq!(tree.aggregate().unwrap().measure(), 12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn aggregate(&self) -> Option<A> {
        with_ends!(&self.ends, |ends| ends.aggregate())
    }

    /// The aggregate of a part of the line, which may reach beyond all segments. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut tree = WeightedSegmentTree::new();
    /// tree.insert(Segment::new(0..10)?, 3);
    /// let second = tree.insert(Segment::new(8..12)?, 4);
    /// assert_eq!(tree.aggregate_in(Segment::new(9..20)?).measure(), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn aggregate_in(&self, part: impl Into<Segment<C>>) -> A {
        let part = part.into();
        with_ends!(&self.ends, |ends| ends.aggregate_in(part))
    }

    /// The entry that a handle stands for, unless it is stale. O(1).
    pub fn get(&self, handle: Handle) -> Option<(Segment<C>, W)> {
        self.entries.get(handle).copied()
    }

    /// All entries, in no particular order. O(n).
    pub fn iter(&self) -> impl Iterator<Item = (Handle, Segment<C>, W)> {
        self.entries.iter().map(|(handle, &(segment, weight))| (handle, segment, weight))
    }

    /// The number of segments. O(1).
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the tree holds no segment. O(1).
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Removes all segments, which makes their handles stale. O(n).
    pub fn clear(&mut self) {
        with_ends!(&mut self.ends, |ends| ends.clear());
        self.entries.clear();
    }
}

impl<C: Coord, W: Weight + PartialOrd, B: Base> WeightedSegmentTree<C, W, B> {
    /// The greatest summed weight between the first border and the last, and where it is, unless
    /// the tree is empty. O(1).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut tree = WeightedSegmentTree::new();
    /// tree.insert(Segment::new(0..10)?, 3);
    /// let second = tree.insert(Segment::new(8..12)?, 4);
    /// assert_eq!(tree.heaviest().unwrap().spot(), Segment::new(8..10)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn heaviest(&self) -> Option<Heaviest<C, W>> {
        self.aggregate().map(|all| all.heaviest())
    }

    /// The greatest summed weight within a part of the line, and where it is. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut tree = WeightedSegmentTree::new();
    /// tree.insert(Segment::new(0..10)?, 3);
    /// let second = tree.insert(Segment::new(8..12)?, 4);
    /// assert_eq!(tree.heaviest_in(Segment::new(10..20)?).weight(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn heaviest_in(&self, part: impl Into<Segment<C>>) -> Heaviest<C, W> {
        self.aggregate_in(part).heaviest()
    }

    /// The length of the union of the segments, whatever they weigh. O(1).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut tree = WeightedSegmentTree::new();
    /// tree.insert(Segment::new(0..10)?, 3);
    /// let second = tree.insert(Segment::new(8..12)?, 4);
    /// assert_eq!(tree.measure(), 12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn measure(&self) -> C::Length {
        self.aggregate().map(|all| all.measure()).unwrap_or_default()
    }
}

impl<C: Coord, W: Weight + Debug, B: Base, A: Aggregate<C, W>> Debug
    for WeightedSegmentTree<C, W, B, A>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|(_, segment, weight)| (segment, weight))).finish()
    }
}

crate::tree::iter::by_iter!(
    impl['a, C: Coord, W: Weight, B: Base, A: Aggregate<C, W>] WeightedSegmentTree<C, W, B, A>,
    (Handle, Segment<C>, W)
);
crate::tree::collect::by_extending!(
    impl[C: Coord, W: Weight, B: Base, A: Aggregate<C, W>, S: Into<Segment<C>>]
    WeightedSegmentTree<C, W, B, A>, (S, W), |tree, items| items.for_each(|(segment, weight)| _ = tree.insert(segment, weight))
);
