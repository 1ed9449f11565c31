use std::collections::HashMap;
use std::fmt::{self, Debug};
use std::mem::take;
use std::ops::Bound;

use super::borders::{Border, Ends, Key};
use super::leaves::Listed;
use super::sets::{Mark, Sets};
use crate::geometry::segment::Separator;
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Arena, Base, Edge, LEFT, Link, RIGHT, RedBlack};
use crate::tree::entries::{Entries, slot_of};
use crate::tree::union_copy::graph::{SETS, Terminal};
use crate::tree::{Handle, TreeError};

slotmap::new_key_type! {
    /// One tree of a [`SegmentForest`]. The handle becomes stale in the same way as a [`Handle`].
    pub struct TreeHandle;
}

/// Dynamic segment trees that share one arena, so that they can be split and concatenated in
/// O(log n).
///
/// Each tree works like a [`DynamicSegmentTree`](super::DynamicSegmentTree), with the same bounds.
/// The n in amortised bounds counts the segments of the whole forest. A segment keeps its
/// [`Handle`] as it moves between trees.
///
/// ```
/// use std::ops::Bound::Included;
/// use rectsweep::Segment;
/// use rectsweep::tree::{SegmentForest, TreeError};
///
/// let mut forest = SegmentForest::new();
/// let day = forest.create_tree();
/// forest.insert(day, Segment::new(9..12)?, "morning")?;
/// forest.insert(day, Segment::new(12..17)?, "afternoon")?;
/// assert_eq!(forest.split(day, Included(10)), Err(TreeError::SplitsSegment));
///
/// let late = forest.split(day, Included(12))?;
/// assert_eq!((forest.len(day)?, forest.stab(late, 13)?.count()), (1, 1));
/// forest.concatenate(day, late)?;
/// assert_eq!(forest.len(day)?, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct SegmentForest<C: Coord, T = (), B: Base = RedBlack> {
    pub(super) arena: Arena<Sets<C>, B>,
    pub(super) roots: Entries<TreeHandle, Edge<Mark>>,
    /// By link: the ends that are listed in the leaf after that node.
    pub(super) lists: Vec<Vec<Listed<C>>>,
    pub(super) entries: Entries<Handle, Entry<C, T>>,
    /// The slot of the entry of each element of the union-copy structure.
    pub(super) slots: Vec<u32>,
    updates_since_review: usize,
}

#[derive(Clone)]
pub(super) struct Entry<C: Coord, T> {
    pub segment: Segment<C>,
    pub value: T,
    /// A segment becomes an element when it gets its first mark.
    pub element: Option<Terminal>,
    /// The node at or before the segment's low border, which identifies its tree.
    pub low_leaf: Link,
}

impl<C: Coord, T> SegmentForest<C, T> {
    /// A forest of no trees, on the default base. [`Default`] gives one on any [`Base`].
    pub fn new() -> Self {
        Self::default()
    }
}

impl<C: Coord, T, B: Base> Default for SegmentForest<C, T, B> {
    fn default() -> Self {
        Self {
            arena: Arena::default(),
            roots: Entries::default(),
            entries: Entries::default(),
            lists: Vec::new(),
            slots: Vec::new(),
            updates_since_review: 0,
        }
    }
}

impl<C: Coord, T: Debug, B: Base> Debug for SegmentForest<C, T, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|(_, segment, value)| (segment, value))).finish()
    }
}

crate::tree::iter::by_iter!(
    impl['a, C: Coord, T, B: Base] SegmentForest<C, T, B>, (Handle, Segment<C>, &'a T)
);

/// Every method that takes a handle fails with [`TreeError::StaleHandle`] if that is stale, or
/// from another forest. A method that fails changes nothing.
impl<C: Coord, T, B: Base> SegmentForest<C, T, B> {
    /// A new, empty tree. O(1).
    pub fn create_tree(&mut self) -> TreeHandle {
        self.roots.insert(Edge::default())
    }

    fn root(&self, tree: TreeHandle) -> Result<&Edge<Mark>, TreeError> {
        self.roots.get(tree).ok_or(TreeError::StaleHandle)
    }

    /// Adds a segment with its value to a tree. O(log n), amortised over rebuilds.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::SegmentForest};
    /// let mut forest = SegmentForest::new();
    /// let tree = forest.create_tree();
    /// let first = forest.insert(tree, Segment::new(0..5)?, 'a')?;
    /// assert_eq!(forest.len(tree)?, 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn insert(
        &mut self,
        tree: TreeHandle,
        segment: impl Into<Segment<C>>,
        value: T,
    ) -> Result<Handle, TreeError> {
        self.root(tree)?;
        let handle = self.add_entry(tree, segment.into(), value);
        self.count_update();
        Ok(handle)
    }

    /// Removes a segment from its tree. O(log² n) amortised.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::SegmentForest};
    /// let mut forest = SegmentForest::new();
    /// let tree = forest.create_tree();
    /// let first = forest.insert(tree, Segment::new(0..5)?, 'a')?;
    /// assert_eq!(forest.remove(tree, first)?.1, 'a');
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`TreeError::WrongTree`] if the segment is in another tree.
    pub fn remove(
        &mut self,
        tree: TreeHandle,
        handle: Handle,
    ) -> Result<(Segment<C>, T), TreeError> {
        let entry = self.entries.get(handle).ok_or(TreeError::StaleHandle)?;
        let leaves = self
            .arena
            .leaves_of(self.root(tree)?.to, Border::both(entry.segment).map(Border::rank));
        if leaves[0] != entry.low_leaf {
            return Err(TreeError::WrongTree);
        }
        self.unmark(slot_of(handle));
        let Entry { segment, value, .. } =
            self.entries.remove(handle).ok_or(TreeError::StaleHandle)?;
        self.remove_ends(tree, leaves, segment, slot_of(handle));
        self.count_update();
        Ok((segment, value))
    }

    /// The segments of a tree that hold a point, lazily and in no particular order. No segment
    /// holds NaN. O(log n + k) for k of them.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::SegmentForest};
    /// let mut forest = SegmentForest::new();
    /// let tree = forest.create_tree();
    /// let first = forest.insert(tree, Segment::new(0..5)?, 'a')?;
    /// assert!(forest.stab(tree, 4)?.map(|(handle, ..)| handle).eq([first]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stab(
        &self,
        tree: TreeHandle,
        point: C,
    ) -> Result<impl Iterator<Item = (Handle, Segment<C>, &T)>, TreeError> {
        // The ordinal of NaN lies beyond those of all valid coordinates.
        let rank = Border { at: point, is_after: false, begins: true }.rank();
        Ok(self.slots_over(self.root(tree)?, rank).map(|slot| {
            let (handle, entry) = self.entries.in_slot(slot);
            (handle, entry.segment, &entry.value)
        }))
    }

    /// The segments whose low border has at most this rank, and whose high border has more.
    fn slots_over<'a>(&'a self, root: &'a Edge<Mark>, rank: i128) -> impl Iterator<Item = u32> {
        let [leaf] = self.arena.leaves_of(root.to, [rank]);
        let first = self.arena.get(leaf).map_or(rank, |node| node.key.border.rank());
        let list = self.lists.get(leaf as usize).map_or(&[][..], Vec::as_slice);
        let listed = list.iter().filter(move |end| {
            let [low, high] = end.borders().map(Border::rank);
            // A segment with both ends in the list is reported at its low end.
            (low <= rank) & (rank < high) & (end.begins | (low <= first))
        });
        let sets = self.arena.marks_over(root, rank).filter_map(|&mark| mark);
        let marked = self.arena.scheme.graph.reached(SETS, sets);
        listed.map(|end| end.slot).chain(marked.map(|element| self.slots[element as usize]))
    }

    /// Moves the segments that lie from a bound onwards to a new tree. With `Included(x)` the point
    /// x goes to the new tree, and with `Excluded(x)` it stays. O(log n), amortised over rebuilds.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::SegmentForest};
    /// let mut forest = SegmentForest::new();
    /// let tree = forest.create_tree();
    /// let first = forest.insert(tree, Segment::new(0..5)?, 'a')?;
    /// let all = forest.split(tree, std::ops::Bound::Included(0))?;
    /// assert_eq!((forest.len(tree)?, forest.len(all)?), (0, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`TreeError::SplitsSegment`] if a segment has points on both sides.
    pub fn split(&mut self, tree: TreeHandle, from: Bound<C>) -> Result<TreeHandle, TreeError> {
        let separator = match from {
            Bound::Included(at) => Some(Separator { at, is_after: false }),
            Bound::Excluded(at) => Some(Separator { at, is_after: true }),
            Bound::Unbounded => None,
        };
        let stays = |border: Border<C>| {
            separator.is_some_and(|separator| {
                border.separator().order(separator).then(border.begins.cmp(&false)).is_le()
            })
        };
        let (root, node_stays) = (self.root(tree)?.to, |key: &Key<C>| stays(key.border));
        let passed = self.arena.descend(root, node_stays).filter(|&(_, side)| side == RIGHT);
        let mut before = passed.fold(Ends::default(), |ends, (node, _)| {
            ends.plus(Some(&node.key.ends)).plus(self.arena.summary(node.edges[LEFT].to))
        });
        let [leaf] = self.arena.last_inside(root, |_, key| node_stays(key));
        let listed = self.lists.get(leaf as usize).into_iter().flatten().map(Listed::border);
        let leaving = listed.filter(|&border| !stays(border));
        leaving.clone().for_each(|border| *before.of_kind(border.begins) -= 1);
        if before.begun != before.ended {
            return Err(TreeError::SplitsSegment);
        }
        if let Some(first) = leaving.min_by_key(|border| border.rank()) {
            self.split_leaf(tree, leaf, first);
        }
        let [low, high] = self.arena.split(take(&mut self.roots[tree]), &node_stays);
        self.roots[tree] = low;
        let new = self.roots.insert(high);
        self.count_update();
        Ok(new)
    }

    /// Moves all segments of `right` to `left`, and makes `right` stale. O(log n), amortised over
    /// rebuilds.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::SegmentForest};
    /// let mut forest = SegmentForest::new();
    /// let tree = forest.create_tree();
    /// let first = forest.insert(tree, Segment::new(0..5)?, 'a')?;
    /// let later = forest.create_tree();
    /// forest.insert(later, Segment::new(5..9)?, 'b')?;
    /// forest.concatenate(tree, later)?;
    /// assert!(forest.len(tree)? == 2 && forest.len(later).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`TreeError::OutOfOrder`] unless they are two trees, and every point of `left`'s segments
    /// lies before every point of `right`'s.
    pub fn concatenate(&mut self, left: TreeHandle, right: TreeHandle) -> Result<(), TreeError> {
        let [last_leaf] = self.arena.last_inside(self.root(left)?.to, |_, _| true);
        let last = self.arena.get(last_leaf).and_then(|node| {
            let listed = self.lists[last_leaf as usize].iter().map(Listed::border);
            listed.chain([node.key.border]).map(Border::rank).max()
        });
        let first = self.first_rank(self.root(right)?);
        if left == right || last.zip(first).is_some_and(|(last, first)| last > first) {
            return Err(TreeError::OutOfOrder);
        }
        let high = self.roots.remove(right).ok_or(TreeError::StaleHandle)?;
        self.roots[left] = self.arena.concatenate(take(&mut self.roots[left]), high);
        self.count_update();
        Ok(())
    }

    /// The rank of a tree's first border, which always has a node.
    fn first_rank(&self, root: &Edge<Mark>) -> Option<i128> {
        self.arena.descend(root.to, |_| false).last().map(|(node, _)| node.key.border.rank())
    }

    /// Removes a tree and returns its segments. Takes the time of removing each.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::SegmentForest};
    /// let mut forest = SegmentForest::new();
    /// let tree = forest.create_tree();
    /// let first = forest.insert(tree, Segment::new(0..5)?, 'a')?;
    /// assert_eq!(forest.destroy_tree(tree)?, [(Segment::new(0..5)?, 'a')]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn destroy_tree(&mut self, tree: TreeHandle) -> Result<Vec<(Segment<C>, T)>, TreeError> {
        let mut removed = Vec::with_capacity(self.len(tree)?);
        while let Some(first) = self.first_rank(&self.roots[tree]) {
            let beginning =
                self.slots_over(&self.roots[tree], first).map(|slot| self.entries.in_slot(slot).0);
            for handle in beginning.collect::<Vec<_>>() {
                removed.push(self.remove(tree, handle)?);
            }
        }
        let emptied = self.roots.remove(tree).and_then(|root| root.mark);
        emptied.into_iter().for_each(|set| self.arena.scheme.graph.destroy(SETS, set));
        Ok(removed)
    }

    /// The number of segments in a tree. O(1).
    pub fn len(&self, tree: TreeHandle) -> Result<usize, TreeError> {
        Ok(self.arena.summary(self.root(tree)?.to).map_or(0, |all| all.begun as usize))
    }

    /// The entry that a handle stands for, unless it is stale. O(1).
    pub fn get(&self, handle: Handle) -> Option<(Segment<C>, &T)> {
        self.entries.get(handle).map(|entry| (entry.segment, &entry.value))
    }

    /// Like [`get`](Self::get), but the value is mutable. O(1).
    pub fn get_mut(&mut self, handle: Handle) -> Option<(Segment<C>, &mut T)> {
        self.entries.get_mut(handle).map(|entry| (entry.segment, &mut entry.value))
    }

    /// The entries of all trees, in no particular order. O(n).
    pub fn iter(&self) -> impl Iterator<Item = (Handle, Segment<C>, &T)> {
        self.entries.iter().map(|(handle, entry)| (handle, entry.segment, &entry.value))
    }

    /// Removes all segments, which makes their handles stale. The trees stay. O(n log n).
    pub fn clear(&mut self) {
        self.arena.clear();
        self.arena.scheme.graph.clear();
        self.lists.clear();
        self.entries.clear();
        self.roots.for_each_mut(|root| *root = Edge::default());
    }

    /// An update pushes marks down, and so adds O(log n) edges that no deletion need free. After
    /// n / 2 updates the paper rebuilds. A rebuild that would gain little is skipped here.
    fn count_update(&mut self) {
        self.updates_since_review += 1;
        if 2 * self.updates_since_review > self.entries.len() + self.roots.len() {
            self.updates_since_review = 0;
            let segments = self.entries.len();
            if self.arena.scheme.graph.edge_count() > 2 * segments * (segments + 1).ilog2() as usize
            {
                self.rebuild();
            }
        }
    }

    /// Marks every segment anew, on the highest edges that tile it. O(n log n).
    pub(super) fn rebuild(&mut self) {
        self.arena.scheme.graph.clear();
        let mut root_of = HashMap::new();
        self.roots.for_each_mut(|root| {
            root.mark = None;
            root_of.extend(
                self.arena.in_order(root.to, |_| false, |_| true).map(|link| (link, root.to)),
            );
        });
        for &link in root_of.keys() {
            self.arena.node_mut(link).edges.iter_mut().for_each(|edge| edge.mark = None);
        }
        for handle in self.entries.iter().map(|(handle, _)| handle).collect::<Vec<_>>() {
            let entry = &mut self.entries[handle];
            entry.element = None;
            let (root, borders) = (root_of[&entry.low_leaf], Border::both(entry.segment));
            self.mark(root, slot_of(handle), borders);
        }
    }
}
