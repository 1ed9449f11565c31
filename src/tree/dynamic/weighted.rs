use std::fmt::{self, Debug};

use slotmap::SlotMap;

use super::aggregate::{Aggregate, Weight};
use super::borders::Border;
use super::loads::{Load, Loads, in_turn};
use super::profile::{Heaviest, Profile};
use crate::geometry::segment::Cut;
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Arena, Base, Edge, LEFT, Link, RIGHT, RedBlack, Scheme};
use crate::tree::{Handle, TreeError};

/// The summed weight of a changing set of segments, along the line.
///
/// This is the tree of Barth and Wagner, *Zipping Segment Trees*, appendix B: a dynamic segment
/// tree whose edges carry sums instead of sets. It takes O(n) space, and O(log n) time for an
/// update or a query. There is no fixed universe. Segments may repeat, and have any mix of open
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
    pub(super) arena: Arena<Loads<C, W, A>, B>,
    pub(super) root: Edge<Load<W>>,
    /// The nodes of each segment's borders, and its weight.
    entries: SlotMap<Handle, ([Link; 2], W)>,
}

impl<C: Coord, W: Weight + PartialOrd> WeightedSegmentTree<C, W> {
    /// An empty tree with the default base and aggregate. [`Default`] gives one with any.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<C: Coord, W: Weight, B: Base, A: Aggregate<C, W>> Default for WeightedSegmentTree<C, W, B, A> {
    fn default() -> Self {
        Self { arena: Arena::default(), root: Edge::default(), entries: SlotMap::with_key() }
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
        let links = self.link(segment.into(), weight);
        self.entries.insert((links, weight))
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
    /// [`TreeError::StaleHandle`] if it has been removed before.
    pub fn remove(&mut self, handle: Handle) -> Result<(Segment<C>, W), TreeError> {
        let (segment, weight) = self.get(handle).ok_or(TreeError::StaleHandle)?;
        self.warm(Border::both(segment));
        self.unlink(handle);
        self.entries.remove(handle);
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
    /// [`TreeError::StaleHandle`] if it has been removed.
    pub fn move_to(
        &mut self,
        handle: Handle,
        segment: impl Into<Segment<C>>,
    ) -> Result<Segment<C>, TreeError> {
        let (old, weight) = self.get(handle).ok_or(TreeError::StaleHandle)?;
        let new = segment.into();
        let ([old_low, old_high], [low, high]) = (Border::both(old), Border::both(new));
        self.warm([old_low, old_high, low, high]);
        self.unlink(handle);
        self.entries[handle].0 = self.link(new, weight);
        Ok(old)
    }

    fn link(&mut self, segment: Segment<C>, weight: W) -> [Link; 2] {
        let links = self.arena.add_borders(&mut self.root, segment);
        self.add_load(segment, Load { weight, segments: 1 });
        links
    }

    /// Brings the paths to some borders into the cache together, rather than one after another.
    fn warm<const N: usize>(&self, borders: [Border<C>; N]) {
        std::hint::black_box(self.arena.find_each(self.root.to, &borders, Border::order));
    }

    fn unlink(&mut self, handle: Handle) {
        let (links, weight) = self.entries[handle];
        let segment = self.segment_between(links);
        self.add_load(segment, Load { weight: W::default() - weight, segments: -1 });
        self.arena.remove_borders(&mut self.root, links);
    }

    fn segment_between(&self, links: [Link; 2]) -> Segment<C> {
        let [low, high] = links.map(|link| self.arena.node(link).key.cut());
        Segment { low, high }
    }

    fn add_load(&mut self, segment: Segment<C>, load: Load<W>) {
        self.arena.mark(self.root.to, segment, &mut |_, mark| *mark = mark.plus(load));
    }

    /// The summed weight of the segments that hold a point. None holds NaN. O(log n).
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
        let load = self
            .arena
            .marks_over(&self.root, point)
            .fold(Load::default(), |sum, &load| sum.plus(load));
        if load.segments == 0 { W::default() } else { load.weight }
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
        if !Loads::<C, W, A>::HAS_SUMMARY {
            return self.iter().next().map(|(_, segment, _)| A::of(segment));
        }
        Some(self.root.mark.raise(self.arena.summary(self.root.to)?.between.clone()?))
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
        let figure = Loads::<C, W, A>::HAS_SUMMARY
            .then(|| self.aggregate_below(&self.root, part.low, part.high));
        figure.flatten().unwrap_or_else(|| A::of(part))
    }

    /// The cuts lie within the reach of the leaves below the edge.
    fn aggregate_below(&self, edge: &Edge<Load<W>>, low: Cut<C>, high: Cut<C>) -> Option<A> {
        Segment::between(low, high)?;
        let Some(node) = self.arena.get(edge.to) else { return edge.mark.over(low, high) };
        let summary = self.arena.summary(edge.to)?;
        let [(first, before), (last, after)] = summary.outermost;
        let figure = if low.order(first).is_le() && last.order(high).is_le() {
            in_turn(
                in_turn(before.over(low, first), summary.between.clone()),
                after.over(last, high),
            )
        } else {
            let border = node.key.cut();
            let middle = if border.order(low).is_lt() {
                low
            } else if border.order(high).is_gt() {
                high
            } else {
                border
            };
            in_turn(
                self.aggregate_below(&node.edges[LEFT], low, middle),
                self.aggregate_below(&node.edges[RIGHT], middle, high),
            )
        };
        figure.map(|figure| edge.mark.raise(figure))
    }

    /// The entry that a handle stands for, unless it is stale. O(1).
    pub fn get(&self, handle: Handle) -> Option<(Segment<C>, W)> {
        self.entries.get(handle).map(|&(links, weight)| (self.segment_between(links), weight))
    }

    /// All entries, in no particular order. O(n).
    pub fn iter(&self) -> impl Iterator<Item = (Handle, Segment<C>, W)> {
        self.entries
            .iter()
            .map(|(handle, &(links, weight))| (handle, self.segment_between(links), weight))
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
        self.arena.clear();
        self.root = Edge::default();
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

crate::tree::collect::by_insertion!(
    impl[C: Coord, W: Weight, B: Base, A: Aggregate<C, W>, S: Into<Segment<C>>]
    WeightedSegmentTree<C, W, B, A>, (S, W), |tree, (segment, weight)| tree.insert(segment, weight)
);
