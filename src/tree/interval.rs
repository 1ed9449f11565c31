use std::cmp::Ordering;
use std::fmt::{self, Debug};
use std::num::NonZeroU32;

use super::balanced::{LEFT, Link, RIGHT};
use super::entries::{handle_of, new_stamp, slot_of};
use super::summarised::{Summarised, Summary};
use super::{Handle, TreeError};
use crate::geometry::segment::Separator;
use crate::geometry::{Coord, Interval, Segment};

const LIVE: &str = "every node has a value";

/// Which of a changing set of intervals meet a given one. Each carries a value.
///
/// This is an AVL tree ordered by lower end, in O(n) space, whose nodes know the greatest upper end
/// below them. A search enters only subtrees that hold an answer, so a long interval costs the
/// queries that it meets one path and the others nothing. An answer can cost a whole path, though:
/// where many are scattered among many more, a [`DynamicSegmentTree`](super::DynamicSegmentTree)
/// has the better bound.
///
/// `K` is the kind of interval: a closed [`Interval`], or for a tree made by
/// [`from_segments`](Self::from_segments), a [`Segment`], whose ends may be open.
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
#[derive(Clone)]
pub struct IntervalTree<C: Coord, T = (), K: Copy + Into<Segment<C>> = Interval<C>> {
    by_low_end: Summarised<Stamped<K>, Highest<C>>,
    /// Indexed by link.
    values: Vec<Option<T>>,
    len: usize,
}

/// An entry's handle is the link of its node and this stamp.
#[derive(Clone, Copy, Debug)]
struct Stamped<K> {
    interval: K,
    stamp: NonZeroU32,
}

/// The greatest upper end in a subtree. A [`Separator`] would be half padding.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(Rust, packed)]
struct Highest<C: Copy> {
    at: C,
    is_after: bool,
}

impl<C: Coord> Highest<C> {
    #[inline]
    fn separator(self) -> Separator<C> {
        Separator { at: self.at, is_after: self.is_after }
    }
}

impl<C: Coord, K: Copy + Into<Segment<C>>> Summary<Stamped<K>> for Highest<C> {
    const KEEPS_PARENTS: bool = true;

    #[inline]
    fn of(key: &Stamped<K>, left: Option<&Self>, right: Option<&Self>) -> Self {
        let raised = |high: Separator<C>, below: Option<&Self>| {
            let below = below.map_or(high, |below| below.separator());
            std::hint::select_unpredictable(high.is_before(below), below, high)
        };
        let Separator { at, is_after } = raised(raised(key.interval.into().high, left), right);
        Self { at, is_after }
    }

    #[inline]
    fn is_same(&self, other: &Self) -> bool {
        self == other
    }
}

#[inline]
fn by_low_end<C: Coord>(first: impl Into<Segment<C>>, second: impl Into<Segment<C>>) -> Ordering {
    first.into().low.order(second.into().low)
}

impl<C: Coord, T> IntervalTree<C, T> {
    /// An empty tree of closed intervals.
    pub fn new() -> Self {
        Self { by_low_end: Summarised::default(), values: Vec::new(), len: 0 }
    }
}

impl<C: Coord, T> IntervalTree<C, T, Segment<C>> {
    /// A tree of segments, whose ends may be open or unbounded. It is built in bulk from these
    /// entries, which may be none. O(n log n), and O(n) if they are sorted by lower end.
    ///
    /// ```
    /// # use rectsweep::{Segment, tree::IntervalTree};
    /// let mut day = IntervalTree::from_segments([(Segment::new(9..10)?, "review")]);
    /// day.insert(Segment::new(17..)?, "closed");
    /// assert!(day.any_meeting(Segment::new(10..17)?).is_none());
    /// assert_eq!(day.meeting(Segment::new(9..=17)?).count(), 2);
    /// # Ok::<(), rectsweep::geometry::GeometryError>(())
    /// ```
    pub fn from_segments(entries: impl IntoIterator<Item = (Segment<C>, T)>) -> Self {
        let mut tree = Self { by_low_end: Summarised::default(), values: Vec::new(), len: 0 };
        tree.insert_all(entries.into_iter());
        tree
    }
}

impl<C: Coord, T, K: Copy + Into<Segment<C>>> IntervalTree<C, T, K> {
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
    pub fn insert(&mut self, interval: K, value: T) -> Handle {
        let stamp = new_stamp();
        let link = (self.by_low_end)
            .insert_by(Stamped { interval, stamp }, |a, b| by_low_end(a.interval, b.interval));
        match self.values.get_mut(link as usize) {
            Some(vacant) => *vacant = Some(value),
            None => self.values.push(Some(value)),
        }
        self.len += 1;
        handle_of(link, stamp)
    }

    fn insert_all(&mut self, entries: impl Iterator<Item = (K, T)>) {
        if !self.is_empty() {
            return entries.for_each(|(interval, value)| _ = self.insert(interval, value));
        }
        // Most sources are sorted already, so the entries go straight into the nodes.
        let (mut previous, mut is_sorted) = (None, true);
        let mut built = Self::in_given_order(entries.inspect(|&(interval, _)| {
            is_sorted &= previous
                .replace(interval)
                .is_none_or(|previous| by_low_end(previous, interval).is_le());
        }));
        if !is_sorted {
            let interval = |link: usize| built.by_low_end.arena.node(link as Link).key.interval;
            let values = std::mem::take(&mut built.values).into_iter().flatten();
            let mut entries = Vec::from_iter((0..built.len).map(interval).zip(values));
            built.clear();
            entries.sort_by(|a, b| by_low_end(a.0, b.0));
            built = Self::in_given_order(entries.into_iter());
        }
        *self = built;
    }

    fn in_given_order(entries: impl Iterator<Item = (K, T)>) -> Self {
        let mut values = Vec::with_capacity(entries.size_hint().0);
        let mut by_low_end = Summarised::default();
        by_low_end.build(entries.map(|(interval, value)| {
            values.push(Some(value));
            Stamped { interval, stamp: new_stamp() }
        }));
        Self { by_low_end, len: values.len(), values }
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
    pub fn remove(&mut self, handle: Handle) -> Result<(K, T), TreeError> {
        let interval = self.interval_of(handle).ok_or(TreeError::StaleHandle)?;
        let value = self.values[slot_of(handle) as usize].take().expect(LIVE);
        self.by_low_end.unlink(slot_of(handle));
        self.len -= 1;
        Ok((interval, value))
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
    pub fn any_meeting(&self, interval: K) -> Option<(Handle, K, &T)> {
        let (arena, query) = (&self.by_low_end.arena, interval.into());
        let mut link = self.by_low_end.root();
        loop {
            let node = arena.get(link)?;
            let own = node.key.interval.into();
            if own.low.is_before(query.high) && query.low.is_before(own.high) {
                return Some(self.entry(link));
            }
            // If an interval on the left reaches far enough but misses, all on the right do too.
            let left = arena.summary(node.edges[LEFT].to);
            let left_reaches = left.is_some_and(|left| query.low.is_before(left.separator()));
            link = node.edges[if left_reaches { LEFT } else { RIGHT }].to;
        }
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
    pub fn meeting(&self, interval: K) -> impl Iterator<Item = (Handle, K, &T)> {
        let (arena, query) = (&self.by_low_end.arena, interval.into());
        let reaches = move |highest: &Highest<C>| query.low.is_before(highest.separator());
        (arena.in_order(self.by_low_end.root(), |_| false, reaches))
            .map(move |link| (link, arena.node(link).key.interval.into()))
            .take_while(move |(_, own)| own.low.is_before(query.high))
            .filter(move |(_, own)| query.low.is_before(own.high))
            .map(|(link, _)| self.entry(link))
    }

    #[inline]
    fn entry(&self, link: Link) -> (Handle, K, &T) {
        let Stamped { interval, stamp } = self.by_low_end.arena.node(link).key;
        (handle_of(link, stamp), interval, self.values[link as usize].as_ref().expect(LIVE))
    }

    #[inline]
    fn interval_of(&self, handle: Handle) -> Option<K> {
        let Stamped { interval, stamp } = self.by_low_end.arena.get(slot_of(handle))?.key;
        (handle == handle_of(slot_of(handle), stamp)).then_some(interval)
    }

    /// The entry that a handle stands for, unless it is stale. O(1).
    pub fn get(&self, handle: Handle) -> Option<(K, &T)> {
        Some((self.interval_of(handle)?, self.values[slot_of(handle) as usize].as_ref()?))
    }

    /// Like [`get`](Self::get), but the value is mutable. O(1).
    pub fn get_mut(&mut self, handle: Handle) -> Option<(K, &mut T)> {
        Some((self.interval_of(handle)?, self.values[slot_of(handle) as usize].as_mut()?))
    }

    /// All entries, by lower end. O(n).
    pub fn iter(&self) -> impl Iterator<Item = (Handle, K, &T)> {
        let links = self.by_low_end.arena.in_order(self.by_low_end.root(), |_| false, |_| true);
        links.map(|link| self.entry(link))
    }

    /// The number of intervals. O(1).
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the tree holds no interval. O(1).
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Removes all intervals, which makes their handles stale. O(n).
    pub fn clear(&mut self) {
        self.by_low_end.clear();
        self.len = 0;
        self.values.clear();
    }
}

// `Default` and `FromIterator` exist for closed intervals only, so that callers need not name `K`.
impl<C: Coord, T> Default for IntervalTree<C, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<C: Coord, T: Debug, K: Copy + Debug + Into<Segment<C>>> Debug for IntervalTree<C, T, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|(_, interval, value)| (interval, value))).finish()
    }
}

super::iter::by_iter!(
    impl['a, C: Coord, T, K: Copy + Into<Segment<C>>] IntervalTree<C, T, K>, (Handle, K, &'a T)
);
super::collect::by_extending!(
    impl[C: Coord, T] IntervalTree<C, T>, (Interval<C>, T), |tree, entries| tree.insert_all(entries)
);

/// Adds the entries. An empty tree is built in bulk, which is much faster than insertions.
impl<C: Coord, T> Extend<(Segment<C>, T)> for IntervalTree<C, T, Segment<C>> {
    fn extend<I: IntoIterator<Item = (Segment<C>, T)>>(&mut self, entries: I) {
        self.insert_all(entries.into_iter());
    }
}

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
            assert_eq!(tree.by_low_end.arena.check(tree.by_low_end.root()).len(), model.len());
            assert_eq!(
                (tree.len(), tree.by_low_end.arena.node_count()),
                (model.len(), model.len())
            );
            assert!(tree.iter().is_sorted_by_key(|entry| entry.1.low()));
            let mut expected: Vec<_> =
                model.iter().filter(|entry| entry.1.intersection(query).is_some()).collect();
            expected.sort_by_key(|entry| (entry.1.low(), entry.2));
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
    fn segments_meet_only_where_they_share_a_point() {
        use std::ops::Bound::{Excluded, Included, Unbounded};

        let mut random = fastrand::Rng::with_seed(12);
        // Ends lie on even numbers, so that odd ones stand for the open stretches between.
        let mut draw = || loop {
            let [low, high] = [(); 2].map(|()| match (random.u8(..9), 2 * random.i32(0..8)) {
                (0, _) => Unbounded,
                (1..5, at) => Included(at),
                (_, at) => Excluded(at),
            });
            if let Ok(segment) = Segment::new((low, high)) {
                return segment;
            }
        };
        for count in (0..600).map(|round| round % 20) {
            let mut model = Vec::from_iter((0..count).map(|value| (draw(), value)));
            let mut tree = IntervalTree::from_segments(model.clone());
            model.push((draw(), count));
            tree.extend([model[count]]);
            let (handle, segment, &value) = tree.iter().nth(count / 2).unwrap();
            assert_eq!(tree.remove(handle), Ok((segment, value)));
            assert_eq!(model.remove(value), (segment, value));
            tree.by_low_end.arena.check(tree.by_low_end.root());

            let query = draw();
            model.retain(|(own, _)| (-1..16).any(|at| own.contains(at) && query.contains(at)));
            let mut found =
                Vec::from_iter(tree.meeting(query).map(|(_, own, &value)| (own, value)));
            found.sort_by_key(|entry| entry.1);
            assert_eq!(found, model);
            let any = tree.any_meeting(query).map(|(_, own, &value)| (own, value));
            assert!(any.map_or(model.is_empty(), |any| model.contains(&any)));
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
