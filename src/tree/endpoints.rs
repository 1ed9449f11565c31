//! The core of the measure and stabbing trees: a balanced tree of the ends of intervals.

use std::cmp::Ordering;

use super::entries::Entries;
use super::summarised::{Summarised, Summary};
use super::{Handle, TreeError};
use crate::geometry::{Coord, Interval};

/// At one coordinate, intervals begin before others end, because they are closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum End {
    Low,
    High,
}

/// One end of an interval.
///
/// The paper takes all endpoints to be distinct. Here the end and the handle break ties, so that
/// even exact duplicates have a place of their own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Endpoint<C> {
    pub interval: Interval<C>,
    pub end: End,
    pub handle: Handle,
}

impl<C: Coord> Endpoint<C> {
    fn both(interval: Interval<C>, handle: Handle) -> [Self; 2] {
        [End::Low, End::High].map(|end| Self { interval, end, handle })
    }

    pub(super) fn value(&self) -> C {
        match self.end {
            End::Low => self.interval.low(),
            End::High => self.interval.high(),
        }
    }
}

impl<C: Coord> Ord for Endpoint<C> {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_value = self.value().order(other.value());
        by_value.then_with(|| (self.end, self.handle).cmp(&(other.end, other.handle)))
    }
}

impl<C: Coord> PartialOrd for Endpoint<C> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C: Coord> PartialEq for Endpoint<C> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<C: Coord> Eq for Endpoint<C> {}

#[derive(Clone, Debug)]
pub(super) struct EndpointTree<C, S: Summary<Endpoint<C>>> {
    pub intervals: Entries<Handle, Interval<C>>,
    pub ends: Summarised<Endpoint<C>, S>,
}

impl<C, S: Summary<Endpoint<C>>> Default for EndpointTree<C, S> {
    fn default() -> Self {
        Self { intervals: Entries::default(), ends: Summarised::default() }
    }
}

impl<C: Coord, S: Summary<Endpoint<C>>> EndpointTree<C, S> {
    pub(super) fn insert(&mut self, interval: Interval<C>) -> Handle {
        let handle = self.intervals.insert(interval);
        for endpoint in Endpoint::both(interval, handle) {
            self.ends.insert(endpoint);
        }
        handle
    }

    pub(super) fn extend(&mut self, intervals: impl Iterator<Item = Interval<C>>) {
        // The handles are issued last, so an iterator that panics leaves the tree as it was.
        let intervals = Vec::from_iter(intervals).into_iter();
        self.ends.extend(
            intervals
                .flat_map(|interval| Endpoint::both(interval, self.intervals.insert(interval))),
        );
    }

    pub(super) fn remove(&mut self, handle: Handle) -> Result<Interval<C>, TreeError> {
        let interval = self.intervals.remove(handle).ok_or(TreeError::StaleHandle)?;
        for endpoint in Endpoint::both(interval, handle) {
            self.ends.remove(&endpoint);
        }
        Ok(interval)
    }

    pub(super) fn summary(&self) -> Option<&S> {
        self.ends.summary()
    }
}

/// The collection methods and traits of a public tree whose field `core` is an [`EndpointTree`].
macro_rules! endpoint_collection {
    ($tree:ident) => {
        impl<C: Coord> $tree<C> {
            /// An empty tree.
            pub fn new() -> Self {
                Self::default()
            }

            /// Adds an interval, in O(log n) time at worst (apart from growing the arena).
            ///
            /// ```
            /// # use rectsweep::{Interval, tree::*};
            #[doc = concat!("let mut tree = ", stringify!($tree), "::new();")]
            /// let handle = tree.insert(Interval::new(2, 5));
            /// assert_eq!(tree.get(handle), Some(Interval::new(2, 5)));
            /// ```
            ///
            /// # Panics
            /// If the tree already holds 2<sup>31</sup> − 1 intervals.
            pub fn insert(&mut self, interval: Interval<C>) -> Handle {
                self.core.insert(interval)
            }

            /// Removes an interval and returns it, in O(log n) time at worst.
            ///
            /// ```
            /// # use rectsweep::{Interval, tree::*};
            #[doc = concat!("let mut tree = ", stringify!($tree), "::new();")]
            /// let handle = tree.insert(Interval::new(2, 5));
            /// assert_eq!(tree.remove(handle), Ok(Interval::new(2, 5)));
            /// assert!(tree.is_empty());
            /// ```
            ///
            /// # Errors
            /// [`TreeError::StaleHandle`] if it has been removed before, or is from another tree.
            pub fn remove(&mut self, handle: Handle) -> Result<Interval<C>, TreeError> {
                self.core.remove(handle)
            }

            /// Removes all intervals, which makes their handles stale. O(n).
            pub fn clear(&mut self) {
                self.core.intervals.clear();
                self.core.ends.clear();
            }

            /// The interval that a handle stands for, unless it is stale. O(1).
            pub fn get(&self, handle: Handle) -> Option<Interval<C>> {
                self.core.intervals.get(handle).copied()
            }

            /// The intervals with their handles, in no particular order. O(n).
            pub fn iter(&self) -> impl Iterator<Item = (Handle, Interval<C>)> {
                self.core.intervals.iter().map(|(handle, &interval)| (handle, interval))
            }

            /// The number of intervals. O(1).
            pub fn len(&self) -> usize {
                self.core.intervals.len()
            }

            /// Whether the tree holds no interval. O(1).
            pub fn is_empty(&self) -> bool {
                self.core.intervals.is_empty()
            }
        }

        super::iter::by_iter!(impl['a, C: Coord] $tree<C>, (Handle, Interval<C>));
        super::collect::by_extending!(
            impl[C: Coord] $tree<C>, Interval<C>, |tree, intervals| tree.core.extend(intervals)
        );
    };
}

pub(super) use endpoint_collection;

#[cfg(test)]
impl<C: Coord, S: Summary<Endpoint<C>> + PartialEq + std::fmt::Debug> EndpointTree<C, S> {
    /// Updates at random on a tiny grid, and checks every invariant after each step.
    pub(super) fn churn_and_check(coord: impl Fn(i32) -> C) {
        let mut random = fastrand::Rng::with_seed(7);
        let mut tree = Self::default();
        let mut handles = Vec::new();
        for step in 0..3000 {
            if step % 100 == 99 {
                let held = Vec::from_iter(tree.intervals.iter().map(|(_, &interval)| interval));
                tree = Self::default();
                tree.extend(held.into_iter());
                handles = tree.intervals.iter().map(|(handle, _)| handle).collect();
            }
            if handles.len() > random.usize(..60) {
                tree.remove(handles.swap_remove(random.usize(..handles.len()))).unwrap();
            } else {
                handles.push(
                    tree.insert(Interval::between(
                        coord(random.i32(0..9)),
                        coord(random.i32(0..9)),
                    )),
                );
            }
            let ends = tree.ends.check();
            assert_eq!(ends.len(), 2 * handles.len());
            assert!(ends.iter().all(|end| tree.intervals[end.handle] == end.interval));
        }
    }
}
