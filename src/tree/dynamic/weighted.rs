use std::fmt::{self, Debug};

use super::aggregate::{Aggregate, Weight};
use super::blocks::{Blocks, End, Key};
use super::prefix_sums::Next;
use super::profile::{Heaviest, Profile};
use super::summaries::Summaries;
use crate::geometry::segment::Separator;
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Base, RedBlack};
use crate::tree::entries::{Entries, slot_of};
use crate::tree::{Handle, TreeError};

/// The summed weight of a changing set of segments, along the line.
///
/// The tree answers the queries of Barth and Wagner, *Zipping Segment Trees*, appendix B. Their
/// sums on edges keep traces of removed segments, so here each end of a segment is stored with its
/// own weight, in short sorted arrays that are the leaves of the base. [`Weight`] says how exact
/// the sums are, and when they overflow. The tree takes O(n) space, and O(log n) time for an update
/// or a query. There is no fixed universe. Segments may repeat, and have any mix of open and closed
/// ends.
///
/// `B` is the [`Base`] and `A` the [`Aggregate`] that it keeps. The default, [`Profile`], gives
/// the heaviest spot and the covered length. With [`Heaviest`] or `()` the tree is faster.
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
    pub(super) blocks: Blocks<W, B>,
    pub(super) summaries: Summaries<C, W, A>,
    entries: Entries<Handle, Entry<C, W>>,
}

/// A segment and its weight, without the padding that a [`Segment`] has.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct Entry<C: Copy, W: Copy> {
    at: [C; 2],
    is_after: [bool; 2],
    weight: W,
}

impl<C: Coord, W: Copy> Entry<C, W> {
    fn new(Segment { low, high }: Segment<C>, weight: W) -> Self {
        Self { at: [low.at, high.at], is_after: [low.is_after, high.is_after], weight }
    }

    fn unpacked(self) -> (Segment<C>, W) {
        let Self { at, is_after, weight } = self;
        let [low, high] = [0, 1].map(|end| Separator { at: at[end], is_after: is_after[end] });
        (Segment { low, high }, weight)
    }
}

impl<C: Coord, W: Weight + PartialOrd> WeightedSegmentTree<C, W> {
    /// An empty tree with the default base and aggregate. Use [`Default`] for other choices.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<C: Coord, W: Weight, B: Base, A: Aggregate<C, W>> Default for WeightedSegmentTree<C, W, B, A> {
    fn default() -> Self {
        Self {
            blocks: Blocks::default(),
            summaries: Summaries::default(),
            entries: Entries::default(),
        }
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
        let segment = segment.into();
        let handle = self.new_entry(segment, weight);
        self.blocks.edit(Key::both(segment, slot_of(handle)).map(|key| (key, Some(weight))));
        self.summaries.refresh(&mut self.blocks);
        handle
    }

    fn new_entry(&mut self, segment: Segment<C>, weight: W) -> Handle {
        assert!(self.len() < i32::MAX as usize, "a tree holds fewer than 2^31 segments");
        self.summaries.exchange(W::default(), weight, &mut self.blocks);
        self.entries.insert(Entry::new(segment, weight))
    }

    fn insert_all(&mut self, entries: impl Iterator<Item = (Segment<C>, W)>) {
        if !self.is_empty() {
            return entries.for_each(|(segment, weight)| _ = self.insert(segment, weight));
        }
        let mut built = Self::default();
        let mut ends = Vec::with_capacity(entries.size_hint().0.saturating_mul(2));
        for (segment, weight) in entries {
            let id = slot_of(built.new_entry(segment, weight));
            ends.extend(Key::both(segment, id).map(|key| End { key, weight }));
        }
        built.blocks.build(ends);
        built.summaries.refresh(&mut built.blocks);
        *self = built;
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
        let (segment, weight) =
            self.entries.remove(handle).ok_or(TreeError::StaleHandle)?.unpacked();
        self.summaries.exchange(weight, W::default(), &mut self.blocks);
        self.blocks.edit(Key::both(segment, slot_of(handle)).map(|key| (key, None)));
        self.summaries.refresh(&mut self.blocks);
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
        self.replace(handle, old, segment.into(), weight);
        Ok(old)
    }

    /// Gives an entry a new weight and returns the old one. Its borders and handle stay. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::WeightedSegmentTree};
    /// let mut tree = WeightedSegmentTree::new();
    /// let job = tree.insert(Segment::new(0..10)?, 3);
    /// assert_eq!((tree.set_weight(job, 5)?, tree.weight_at(9)), (3, 5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`TreeError::StaleHandle`] if it has been removed, or is from another tree.
    pub fn set_weight(&mut self, handle: Handle, weight: W) -> Result<W, TreeError> {
        let (segment, old) = self.get(handle).ok_or(TreeError::StaleHandle)?;
        self.summaries.exchange(old, weight, &mut self.blocks);
        self.replace(handle, segment, segment, weight);
        Ok(old)
    }

    fn replace(&mut self, handle: Handle, old: Segment<C>, new: Segment<C>, weight: W) {
        self.entries[handle] = Entry::new(new, weight);
        let [old, new] = [old, new].map(|segment| Key::both(segment, slot_of(handle)));
        self.blocks.edit([
            (old[0], None),
            (old[1], None),
            (new[0], Some(weight)),
            (new[1], Some(weight)),
        ]);
        self.summaries.refresh(&mut self.blocks);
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
    ///
    /// # Panics
    /// If a sum of integers overflows: see [`Weight`].
    pub fn weight_at(&self, point: C) -> W {
        self.summaries.weight_at(&self.blocks, point)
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
    ///
    /// # Panics
    /// If a sum of integers overflows: see [`Weight`].
    pub fn aggregate(&self) -> Option<A> {
        // An aggregate without size holds no information, so none is stored.
        if size_of::<A>() == 0 {
            return self.iter().next().map(|(_, segment, _)| A::of(segment));
        }
        self.summaries.aggregate(&self.blocks, true)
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
    ///
    /// # Panics
    /// If a sum of integers overflows: see [`Weight`].
    pub fn aggregate_in(&self, part: impl Into<Segment<C>>) -> A {
        let part = part.into();
        let mut so_far: Option<A> = None;
        if size_of::<A>() > 0 {
            self.summaries.visit(&self.blocks, part, |piece| {
                so_far = Some(match so_far.take() {
                    Some(so_far) => so_far.then(piece.aggregate),
                    None => piece.aggregate,
                });
                Next::Piece
            });
        }
        so_far.unwrap_or_else(|| A::of(part))
    }

    /// The entry that a handle stands for, unless it is stale. O(1).
    pub fn get(&self, handle: Handle) -> Option<(Segment<C>, W)> {
        self.entries.get(handle).map(|entry| entry.unpacked())
    }

    /// All entries, in no particular order. O(n).
    pub fn iter(&self) -> impl Iterator<Item = (Handle, Segment<C>, W)> {
        self.entries.iter().map(|(handle, entry)| (handle, entry.unpacked().0, entry.weight))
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
        (self.blocks, self.summaries) = Default::default();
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
    ///
    /// # Panics
    /// If a sum of integers overflows: see [`Weight`].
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
    ///
    /// # Panics
    /// If a sum of integers overflows: see [`Weight`].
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
        self.summaries.aggregate(&self.blocks, false).map(|all| all.measure()).unwrap_or_default()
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
    WeightedSegmentTree<C, W, B, A>, (S, W), |tree, items| tree.insert_all(items.map(|(segment, weight)| (segment.into(), weight)))
);
