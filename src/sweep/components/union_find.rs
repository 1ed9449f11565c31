//! A union-find structure that the strips share.

use std::hint::select_unpredictable;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// The cache lines that a batch touches should fit the first-level cache.
const PAIRS_PER_BATCH: usize = 128;

/// Disjoint sets that threads may join at the same time.
///
/// A parent always has a smaller index than its child. No cycle can then form, whatever stale
/// parents a thread sees, and each root is its set's first member in any order of joining. With
/// path halving an operation takes amortised O(log n).
#[derive(Debug)]
pub(crate) struct UnionFind {
    parents: Vec<AtomicU32>,
}

impl UnionFind {
    pub(crate) fn new(members: usize) -> Self {
        Self { parents: (0..members as u32).map(AtomicU32::new).collect() }
    }

    #[inline]
    fn parent(&self, member: u32) -> &AtomicU32 {
        &self.parents[member as usize]
    }

    #[inline]
    pub(crate) fn root(&self, mut member: u32) -> u32 {
        loop {
            let parent = self.parent(member).load(Relaxed);
            let grandparent = self.parent(parent).load(Relaxed);
            if parent == grandparent {
                return parent;
            }
            self.parent(member).store(grandparent, Relaxed);
            member = grandparent;
        }
    }

    #[inline]
    pub(crate) fn join(&self, mut a: u32, mut b: u32) {
        loop {
            (a, b) = (self.root(a), self.root(b));
            let first = a.min(b);
            let later = a.max(b);
            // The exchange fails if another thread has just given `later` a parent.
            if a == b || self.parent(later).compare_exchange(later, first, Relaxed, Relaxed).is_ok()
            {
                return;
            }
        }
    }

    pub(crate) fn batch(&self) -> Batch<'_> {
        Batch { sets: self, pairs: Vec::new() }
    }

    /// The set of each member, numbered from 0 in order of first appearance, and their count.
    pub(crate) fn labels(self) -> (Vec<u32>, usize) {
        self.labels_without([])
    }

    /// Like [`labels`](Self::labels), but the `left_out`, which must be unjoined, get `u32::MAX`.
    pub(crate) fn labels_without(
        self,
        left_out: impl IntoIterator<Item = usize>,
    ) -> (Vec<u32>, usize) {
        let mut labels: Vec<u32> = self.parents.into_iter().map(AtomicU32::into_inner).collect();
        left_out.into_iter().for_each(|member| labels[member] = u32::MAX);
        let mut count = 0;
        // A parent comes first, so its entry is a label already. With no branch on who is a root,
        // the parents of many members are fetched at once.
        for member in 0..labels.len() {
            let parent = labels[member] as usize;
            let inherited = labels.get(parent).copied().unwrap_or(u32::MAX);
            labels[member] = select_unpredictable(parent == member, count, inherited);
            count += u32::from(parent == member);
        }
        (labels, count as usize)
    }
}

/// Deferred joins, which are applied at the latest when the batch is dropped.
///
/// The members of one strip lie all over a large structure. Single joins would wait for memory one
/// after another, but a batch fetches its members all at once.
pub(crate) struct Batch<'a> {
    sets: &'a UnionFind,
    pairs: Vec<[u32; 2]>,
}

impl Batch<'_> {
    #[inline]
    pub(crate) fn push(&mut self, pair: [u32; 2]) {
        self.pairs.push(pair);
        if self.pairs.len() == PAIRS_PER_BATCH {
            self.join_all();
        }
    }

    fn join_all(&mut self) {
        // Replacing each member by its parent prefetches it, with many loads in flight at once.
        for member in self.pairs.as_flattened_mut() {
            *member = self.sets.parent(*member).load(Relaxed);
        }
        self.pairs.drain(..).for_each(|[a, b]| self.sets.join(a, b));
    }
}

impl Drop for Batch<'_> {
    fn drop(&mut self) {
        self.join_all();
    }
}
