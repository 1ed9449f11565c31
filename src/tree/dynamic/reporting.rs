use super::forest::{SegmentForest, TreeHandle};
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Base, RedBlack};
use crate::tree::{Handle, TreeError};

const OWN_TREE: &str = "the tree lives as long as its forest";

/// Which of a changing set of segments hold a point. Each carries a value.
///
/// This is the tree of van Kreveld and Overmars, *Union-Copy Structures and Dynamic Segment
/// Trees*: a weak segment tree whose sets live in a [union-copy structure](crate::tree::UnionCopy).
/// Each leaf spans a few dozen borders, and lists the segments that end inside it.
/// There is no fixed universe. Segments may repeat, and have any mix of open and closed ends. To
/// split and concatenate trees, keep them in a [`SegmentForest`]: see
/// [`into_forest`](Self::into_forest).
///
/// | | Time |
/// |---|---|
/// | [`stab`](Self::stab) | O(log n + k) for k answers |
/// | [`insert`](Self::insert) | O(log n), amortised over rebuilds |
/// | [`remove`](Self::remove) | O(log n · a(1, n)) = O(log² n), amortised |
///
/// Space is O(n log n), for the greatest n so far. To keep it there, an update now and then
/// rebuilds the sets in O(n log n). The space grows with the number of other borders inside each
/// segment, so short segments are cheap and a million long ones take gigabytes. An
/// [`IntervalTree`](crate::tree::IntervalTree) is smaller, and faster to update.
///
/// ```
/// use rectsweep::Segment;
/// use rectsweep::tree::{DynamicSegmentTree, Zip};
///
/// let mut tree = DynamicSegmentTree::<_, _, Zip>::default();
/// let first = tree.insert(Segment::new(0..5)?, 'a');
/// tree.insert(Segment::new(5..=9)?, 'b');
/// assert!(tree.stab(5).map(|(_, _, &name)| name).eq(['b']));
///
/// assert_eq!(tree.remove(first)?.1, 'a');
/// assert_eq!(tree.stab(4).count(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct DynamicSegmentTree<C: Coord, T = (), B: Base = RedBlack> {
    forest: SegmentForest<C, T, B>,
    tree: TreeHandle,
}

impl<C: Coord, T> DynamicSegmentTree<C, T> {
    /// An empty tree on the default base. [`Default`] gives one on any [`Base`].
    pub fn new() -> Self {
        Self::default()
    }
}

impl<C: Coord, T, B: Base> Default for DynamicSegmentTree<C, T, B> {
    fn default() -> Self {
        let mut forest = SegmentForest::default();
        Self { tree: forest.create_tree(), forest }
    }
}

impl<C: Coord, T, B: Base> DynamicSegmentTree<C, T, B> {
    /// Adds a segment, or a closed [`Interval`](crate::Interval), with its value. O(log n),
    /// amortised over rebuilds.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::DynamicSegmentTree};
    /// let mut tree = DynamicSegmentTree::new();
    /// let first = tree.insert(Segment::new(0..5)?, 'a');
    /// assert_eq!(tree.get(first), Some((Segment::new(0..5)?, &'a')));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If the sets come to need 2<sup>32</sup> edges.
    pub fn insert(&mut self, segment: impl Into<Segment<C>>, value: T) -> Handle {
        self.forest.insert(self.tree, segment, value).expect(OWN_TREE)
    }

    fn insert_all(&mut self, entries: impl Iterator<Item = (Segment<C>, T)>) {
        if self.is_empty() {
            self.forest.build(self.tree, entries.collect());
        } else {
            entries.for_each(|(segment, value)| _ = self.insert(segment, value));
        }
    }

    /// Removes one segment, and no duplicate of it. O(log² n) amortised.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::DynamicSegmentTree};
    /// let mut tree = DynamicSegmentTree::new();
    /// let first = tree.insert(Segment::new(0..5)?, 'a');
    /// assert_eq!((tree.remove(first)?.1, tree.len()), ('a', 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`TreeError::StaleHandle`] if it has been removed before, or is from another tree.
    pub fn remove(&mut self, handle: Handle) -> Result<(Segment<C>, T), TreeError> {
        self.forest.remove(self.tree, handle)
    }

    /// The entries that hold a point, lazily and in no particular order. No segment holds NaN.
    /// O(log n + k) for k of them.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::DynamicSegmentTree};
    /// let mut tree = DynamicSegmentTree::new();
    /// let first = tree.insert(Segment::new(0..5)?, 'a');
    /// assert_eq!((tree.stab(0).count(), tree.stab(5).count()), (1, 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stab(&self, point: C) -> impl Iterator<Item = (Handle, Segment<C>, &T)> {
        self.forest.stab(self.tree, point).expect(OWN_TREE)
    }

    /// The entry that a handle stands for, unless it is stale. O(1).
    pub fn get(&self, handle: Handle) -> Option<(Segment<C>, &T)> {
        self.forest.get(handle)
    }

    /// Like [`get`](Self::get), but the value is mutable. O(1).
    pub fn get_mut(&mut self, handle: Handle) -> Option<(Segment<C>, &mut T)> {
        self.forest.get_mut(handle)
    }

    /// All entries, in no particular order. O(n).
    pub fn iter(&self) -> impl Iterator<Item = (Handle, Segment<C>, &T)> {
        self.forest.iter()
    }

    /// The number of segments. O(1).
    pub fn len(&self) -> usize {
        self.forest.len(self.tree).expect(OWN_TREE)
    }

    /// Whether the tree holds no segment. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Removes all segments, which makes their handles stale. O(n log n).
    pub fn clear(&mut self) {
        self.forest.clear();
    }

    /// A forest of just this tree, in which it can be split. All handles stay valid. O(1).
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::DynamicSegmentTree};
    /// let mut tree = DynamicSegmentTree::new();
    /// tree.insert(Segment::new(0..5)?, 'a');
    /// let second = tree.insert(Segment::new(5..9)?, 'b');
    /// let (mut forest, tree) = tree.into_forest();
    /// let later = forest.split(tree, std::ops::Bound::Included(5))?;
    /// assert_eq!(forest.remove(later, second)?.1, 'b');
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn into_forest(self) -> (SegmentForest<C, T, B>, TreeHandle) {
        (self.forest, self.tree)
    }
}

crate::tree::iter::by_iter!(
    impl['a, C: Coord, T, B: Base] DynamicSegmentTree<C, T, B>, (Handle, Segment<C>, &'a T)
);
crate::tree::collect::by_extending!(
    impl[C: Coord, T, B: Base, S: Into<Segment<C>>] DynamicSegmentTree<C, T, B>, (S, T),
    |tree, items| tree.insert_all(items.map(|(segment, value)| (segment.into(), value)))
);
