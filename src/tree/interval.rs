use super::balanced::{LEFT, Link, NONE, RIGHT};
use super::endpoints::{End, Endpoint};
use super::entries::Entries;
use super::summarised::{Summarised, Summary};
use super::{Handle, TreeError};
use crate::geometry::{Coord, Interval};

/// Which of a changing set of intervals meet a given one. Each carries a value.
///
/// This is an AVL tree ordered by lower end, in O(n) space, whose nodes know the greatest upper end
/// below them. A search enters only subtrees that hold an answer, so a long interval costs the
/// queries that it meets one path and the others nothing. An answer can cost a whole path, though:
/// where many are scattered among many more, a [`DynamicSegmentTree`](super::DynamicSegmentTree)
/// has the better bound.
///
/// ```
/// use rectsweep::{Interval, tree::IntervalTree};
///
/// let mut tree = IntervalTree::new();
/// let first = tree.insert(Interval::new(0, 5), "first");
/// tree.insert(Interval::new(0, 5), "twin");
/// tree.insert(Interval::new(8, 9), "far");
/// assert_eq!(tree.meeting(Interval::new(5, 7)).count(), 2);
///
/// tree.remove(first)?;
/// let (_, _, name) = tree.any_meeting(Interval::new(5, 7)).unwrap();
/// assert_eq!(*name, "twin");
/// # Ok::<(), rectsweep::tree::TreeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct IntervalTree<C: Coord, T = ()> {
    entries: Entries<Handle, (Link, T)>,
    by_low_end: Summarised<Endpoint<C>, Highest<C>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Highest<C>(C);

impl<C: Coord> Summary<Endpoint<C>> for Highest<C> {
    const KEEPS_PARENTS: bool = true;

    fn of(key: &Endpoint<C>, left: Option<&Self>, right: Option<&Self>) -> Self {
        Self(
            left.into_iter()
                .chain(right)
                .fold(key.interval.high(), |high, below| high.greater(below.0)),
        )
    }

    fn is_same(&self, other: &Self) -> bool {
        self == other
    }
}

impl<C: Coord, T> IntervalTree<C, T> {
    /// An empty tree.
    pub fn new() -> Self {
        Self { entries: Entries::default(), by_low_end: Summarised::default() }
    }

    /// Adds an interval with its value. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::IntervalTree};
    /// let mut tree = IntervalTree::new();
    /// let first = tree.insert(Interval::new(0, 5), 'a');
    /// assert_eq!(tree.get(first), Some((Interval::new(0, 5), &'a')));
    /// ```
    ///
    /// # Panics
    /// If the tree already holds 2<sup>32</sup> − 2 intervals.
    pub fn insert(&mut self, interval: Interval<C>, value: T) -> Handle {
        let handle = self.entries.insert((NONE, value));
        self.entries[handle].0 =
            self.by_low_end.insert(Endpoint { interval, end: End::Low, handle });
        handle
    }

    /// Removes one interval, and no duplicate of it. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::IntervalTree};
    /// let mut tree = IntervalTree::new();
    /// let first = tree.insert(Interval::new(0, 5), 'a');
    /// tree.insert(Interval::new(0, 5), 'b');
    /// assert_eq!((tree.remove(first)?.1, tree.len()), ('a', 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`TreeError::StaleHandle`] if it has been removed before, or is from another tree.
    pub fn remove(&mut self, handle: Handle) -> Result<(Interval<C>, T), TreeError> {
        let (link, value) = self.entries.remove(handle).ok_or(TreeError::StaleHandle)?;
        Ok((self.by_low_end.unlink(link).interval, value))
    }

    /// Some entry that shares a point with `interval`, if there is any. O(log n).
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::IntervalTree};
    /// let mut tree = IntervalTree::new();
    /// let first = tree.insert(Interval::new(0, 5), 'a');
    /// assert_eq!(tree.any_meeting(Interval::new(5, 9)).unwrap().0, first);
    /// assert!(tree.any_meeting(Interval::new(6, 9)).is_none());
    /// ```
    pub fn any_meeting(&self, interval: Interval<C>) -> Option<(Handle, Interval<C>, &T)> {
        let arena = &self.by_low_end.arena;
        let mut node = arena.get(self.by_low_end.root())?;
        while node.key.interval.intersection(interval).is_none() {
            // If an interval on the left reaches far enough but misses, all on the right do too.
            let left_reaches =
                arena.summary(node.edges[LEFT].to).is_some_and(|left| left.0 >= interval.low());
            node = arena.get(node.edges[if left_reaches { LEFT } else { RIGHT }].to)?;
        }
        Some(self.entry(&node.key))
    }

    /// All entries that share a point with `interval`, lazily, by lower end.
    /// O(log n + k log(n / k)) for k of them.
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::IntervalTree};
    /// let mut tree = IntervalTree::new();
    /// let first = tree.insert(Interval::new(0, 5), 'a');
    /// tree.insert(Interval::new(-3, 1), 'b');
    /// assert!(tree.meeting(Interval::new(1, 2)).map(|(_, _, &name)| name).eq(['b', 'a']));
    /// ```
    #[doc(alias = "intersects", alias = "overlapping")]
    pub fn meeting(
        &self,
        interval: Interval<C>,
    ) -> impl Iterator<Item = (Handle, Interval<C>, &T)> {
        (self.by_low_end.in_order(|_| false, move |highest| highest.0 >= interval.low()))
            .take_while(move |key| key.interval.low() <= interval.high())
            .filter(move |key| key.interval.high() >= interval.low())
            .map(|key| self.entry(key))
    }

    fn entry(&self, key: &Endpoint<C>) -> (Handle, Interval<C>, &T) {
        (key.handle, key.interval, &self.entries[key.handle].1)
    }

    /// The entry that a handle stands for, unless it is stale. O(1).
    pub fn get(&self, handle: Handle) -> Option<(Interval<C>, &T)> {
        self.entries
            .get(handle)
            .map(|(link, value)| (self.by_low_end.arena.node(*link).key.interval, value))
    }

    /// Like [`get`](Self::get), but the value is mutable. O(1).
    pub fn get_mut(&mut self, handle: Handle) -> Option<(Interval<C>, &mut T)> {
        let (link, value) = self.entries.get_mut(handle)?;
        Some((self.by_low_end.arena.node(*link).key.interval, value))
    }

    /// All entries, by lower end. O(n).
    pub fn iter(&self) -> impl Iterator<Item = (Handle, Interval<C>, &T)> {
        self.by_low_end.in_order(|_| false, |_| true).map(|key| self.entry(key))
    }

    /// The number of intervals. O(1).
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the tree holds no interval. O(1).
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Removes all intervals, which makes their handles stale. O(n).
    pub fn clear(&mut self) {
        self.entries.clear();
        self.by_low_end.clear();
    }
}

impl<C: Coord, T> Default for IntervalTree<C, T> {
    fn default() -> Self {
        Self::new()
    }
}

super::iter::by_iter!(impl['a, C: Coord, T] IntervalTree<C, T>, (Handle, Interval<C>, &'a T));
super::collect::by_extending!(impl[C: Coord, T] IntervalTree<C, T>, (Interval<C>, T), |tree, items| items.for_each(|(interval, value)| _ = tree.insert(interval, value)));

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::steps;

    #[test]
    fn every_query_agrees_with_a_list() {
        let mut random = fastrand::Rng::with_seed(11);
        let mut tree = IntervalTree::new();
        let mut model = Vec::new();
        for step in 0..3000 {
            let [interval, query] = [(); 2].map(|()| {
                let low = random.i32(0..30);
                Interval::new(low, low + [0, 1, 2, 20][random.usize(..4)])
            });
            if model.len() <= random.usize(..40) {
                model.push((tree.insert(interval, step), interval, step));
            } else {
                let (handle, interval, value) = model.swap_remove(random.usize(..model.len()));
                assert_eq!(tree.remove(handle), Ok((interval, value)));
                assert_eq!(tree.remove(handle), Err(TreeError::StaleHandle));
            }
            assert_eq!(tree.by_low_end.check().len(), model.len());
            let mut expected: Vec<_> =
                model.iter().filter(|entry| entry.1.intersection(query).is_some()).collect();
            expected.sort_by_key(|entry| (entry.1.low(), entry.0));
            let expected: Vec<_> = expected
                .into_iter()
                .map(|(handle, interval, value)| (*handle, *interval, value))
                .collect();
            assert_eq!(tree.meeting(query).collect::<Vec<_>>(), expected);
            assert!(
                tree.any_meeting(query)
                    .map_or(expected.is_empty(), |found| expected.contains(&found))
            );
        }
    }

    #[test]
    fn an_interval_that_encloses_a_million_costs_one_path() {
        let mut tree: IntervalTree<i32> =
            (0..1_000_000).map(|i| (Interval::new(3 * i, 3 * i + 1), ())).collect();
        tree.insert(Interval::new(-1, i32::MAX), ());
        for point in [0, 1_500_000, 2_999_997] {
            assert!(
                steps::taken_by(|| assert_eq!(
                    tree.meeting(Interval::new(point, point)).count(),
                    2
                )) < 100
            );
        }
    }
}
