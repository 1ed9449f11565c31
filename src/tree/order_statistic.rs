use std::fmt;
use std::ops::{Bound, RangeBounds};

use super::balanced::{LEFT, RIGHT};
use super::summarised::{Summarised, Summary};

/// A sorted multiset that finds a value's position, and the value at a position, in O(log n).
///
/// This is an AVL tree whose nodes know the size of their subtree. Equal values are
/// interchangeable, so they are removed by value and need no handles. For floats, use a totally
/// ordered wrapper such as `ordered_float::NotNan`.
///
/// ```
/// use rectsweep::tree::OrderStatisticTree;
///
/// let mut tree = OrderStatisticTree::from_iter([30, 10, 20, 20]);
/// assert_eq!((tree.rank(&30), tree.select(1)), (3, Some(&20)));
/// assert_eq!(tree.count_in(15..=30), 3);
///
/// assert_eq!(tree.remove(&20), Some(20));
/// assert!(tree.values_in(..30).eq(&[10, 20]));
/// ```
#[derive(Clone)]
pub struct OrderStatisticTree<T> {
    values: Summarised<T, Size>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Size(u32);

fn size(subtree: Option<&Size>) -> usize {
    subtree.map_or(0, |size| size.0 as usize)
}

impl<T> Summary<T> for Size {
    fn of(_: &T, left: Option<&Self>, right: Option<&Self>) -> Self {
        Self((size(left) + 1 + size(right)) as u32)
    }
}

fn is_before<T: Ord>(value: &T, range: &impl RangeBounds<T>) -> bool {
    !(range.start_bound(), Bound::Unbounded).contains(value)
}

fn is_after<T: Ord>(value: &T, range: &impl RangeBounds<T>) -> bool {
    !(Bound::Unbounded, range.end_bound()).contains(value)
}

impl<T> OrderStatisticTree<T> {
    /// An empty tree.
    pub fn new() -> Self {
        Self { values: Summarised::default() }
    }

    /// The value with `rank` values before it, unless the tree is too small. O(log n).
    ///
    /// ```
    /// # use rectsweep::tree::OrderStatisticTree;
    /// let mut tree = OrderStatisticTree::from_iter([30, 10, 20, 20]);
    /// assert_eq!((tree.select(3), tree.select(4)), (Some(&30), None));
    /// ```
    pub fn select(&self, mut rank: usize) -> Option<&T> {
        let arena = &self.values.arena;
        let mut node = arena.get(self.values.root())?;
        loop {
            let side = match rank.checked_sub(size(arena.summary(node.edges[LEFT].to))) {
                None => LEFT,
                Some(0) => return Some(&node.key),
                Some(beyond) => {
                    rank = beyond - 1;
                    RIGHT
                }
            };
            node = arena.get(node.edges[side].to)?;
        }
    }

    /// The values in ascending order. O(n).
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.values.in_order(|_| false, |_| true)
    }

    /// The number of values. O(1).
    pub fn len(&self) -> usize {
        size(self.values.summary())
    }

    /// Whether the tree holds no value. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Removes all values. O(n).
    pub fn clear(&mut self) {
        self.values.clear();
    }

    fn count_prefix(&self, inside: impl Fn(&T) -> bool) -> usize {
        self.values.prefix(inside).map(|(_, left)| 1 + size(left)).sum()
    }
}

impl<T: Ord> OrderStatisticTree<T> {
    /// Adds a value, also if an equal one is there. O(log n).
    ///
    /// ```
    /// # use rectsweep::tree::OrderStatisticTree;
    /// let mut tree = OrderStatisticTree::from_iter([30, 10, 20, 20]);
    /// tree.insert(10);
    /// assert!(tree.iter().eq(&[10, 10, 20, 20, 30]));
    /// ```
    ///
    /// # Panics
    /// If the tree already holds 2<sup>32</sup> − 1 values.
    pub fn insert(&mut self, value: T) {
        self.values.insert(value);
    }

    /// Removes and returns one value that equals `value`, if there is any. O(log n).
    ///
    /// ```
    /// # use rectsweep::tree::OrderStatisticTree;
    /// let mut tree = OrderStatisticTree::from_iter([30, 10, 20, 20]);
    /// assert_eq!((tree.remove(&20), tree.remove(&25), tree.len()), (Some(20), None, 3));
    /// ```
    pub fn remove(&mut self, value: &T) -> Option<T> {
        self.values.remove(value)
    }

    /// The number of values less than `value`, which need not be in the tree. O(log n).
    ///
    /// ```
    /// # use rectsweep::tree::OrderStatisticTree;
    /// let mut tree = OrderStatisticTree::from_iter([30, 10, 20, 20]);
    /// assert_eq!((tree.rank(&20), tree.rank(&25)), (1, 3));
    /// ```
    pub fn rank(&self, value: &T) -> usize {
        self.count_prefix(|other| other < value)
    }

    /// The number of values in a range. A reversed range has none. O(log n).
    ///
    /// ```
    /// # use rectsweep::tree::OrderStatisticTree;
    /// let mut tree = OrderStatisticTree::from_iter([30, 10, 20, 20]);
    /// assert_eq!(tree.count_in(20..30), 2);
    /// ```
    pub fn count_in(&self, range: impl RangeBounds<T>) -> usize {
        let up_to_end = self.count_prefix(|value| !is_after(value, &range));
        up_to_end.saturating_sub(self.count_prefix(|value| is_before(value, &range)))
    }

    /// The values in a range, ascending and lazily. O(log n + k) for k values.
    ///
    /// ```
    /// # use rectsweep::tree::OrderStatisticTree;
    /// let mut tree = OrderStatisticTree::from_iter([30, 10, 20, 20]);
    /// assert!(tree.values_in(15..).eq(&[20, 20, 30]));
    /// ```
    pub fn values_in(&self, range: impl RangeBounds<T> + Clone) -> impl Iterator<Item = &T> {
        let start = range.clone();
        let onwards = self.values.in_order(move |value| is_before(value, &start), |_| true);
        onwards.take_while(move |value| !is_after(*value, &range))
    }
}

impl<T> Default for OrderStatisticTree<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: fmt::Debug> fmt::Debug for OrderStatisticTree<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

super::iter::by_iter!(impl['a, T] OrderStatisticTree<T>, &'a T);
super::collect::by_extending!(impl[T: Ord] OrderStatisticTree<T>, T, |tree, values| tree.values.extend(values));

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_query_agrees_with_a_sorted_list() {
        let mut random = fastrand::Rng::with_seed(10);
        let mut tree = OrderStatisticTree::new();
        let mut model = Vec::new();
        for _ in 0..3000 {
            let value = random.u8(..15);
            if model.len() < random.usize(..80) {
                tree.insert(value);
                model.insert(model.partition_point(|&other| other < value), value);
            } else {
                assert_eq!(
                    tree.remove(&value),
                    model.binary_search(&value).ok().map(|index| model.remove(index))
                );
            }
            assert!(tree.values.check().into_iter().eq(&model));
            assert!((0..=model.len()).all(|rank| tree.select(rank) == model.get(rank)));
            assert_eq!(tree.rank(&value), model.iter().filter(|&&other| other < value).count());
            let mut bound = || {
                [
                    Bound::Included(random.u8(..15)),
                    Bound::Excluded(random.u8(..15)),
                    Bound::Unbounded,
                ][random.usize(..3)]
            };
            let range = (bound(), bound());
            let expected = model.iter().filter(|other| range.contains(*other));
            assert_eq!(tree.count_in(range), expected.clone().count());
            assert!(tree.values_in(range).eq(expected));
        }
    }
}
