//! The pairs that the strips find, within a limit that they share.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// A strip reports its pairs to the [`Room`] this many at a time, to avoid contention.
const PAIRS_PER_BATCH: usize = 1 << 10;

/// How many pairs all strips together may hold, and how many they have reported.
pub(super) struct Room {
    most: usize,
    taken: AtomicUsize,
}

impl Room {
    pub(super) fn new(most: usize) -> Self {
        Self { most, taken: 0.into() }
    }

    pub(super) fn is_exceeded(&self) -> bool {
        self.taken.load(Relaxed) > self.most
    }
}

/// The pairs of one strip. They are incomplete if the room is exceeded.
pub(super) struct Found<'a> {
    pairs: Vec<[u32; 2]>,
    reported: usize,
    room: &'a Room,
}

impl<'a> Found<'a> {
    pub(super) fn new(room: &'a Room) -> Self {
        Self { pairs: Vec::new(), reported: 0, room }
    }

    /// Adds two pieces, in either order.
    #[inline]
    pub(super) fn push(&mut self, a: u32, b: u32) {
        self.pairs.push([a.min(b), a.max(b)]);
    }

    /// Adds the pairs that are marked, without branching on the marks.
    #[inline(always)]
    pub(super) fn push_some<const N: usize>(&mut self, marked: [([u32; 2], bool); N]) {
        let before = self.len();
        self.pairs.extend_from_slice(&[[0; 2]; N]);
        let places = &mut self.pairs[before..];
        let mut count = 0;
        for ([a, b], is_marked) in marked {
            places[count] = [a.min(b), a.max(b)];
            count += usize::from(is_marked);
        }
        self.pairs.truncate(before + count);
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.pairs.len()
    }

    /// Whether the search may go on.
    #[inline]
    pub(super) fn has_room(&mut self) -> bool {
        if self.len() - self.reported >= PAIRS_PER_BATCH {
            self.room.taken.fetch_add(self.len() - self.reported, Relaxed);
            self.reported = self.len();
        }
        !self.room.is_exceeded()
    }

    pub(super) fn into_pairs(self) -> Vec<[u32; 2]> {
        self.pairs
    }
}
