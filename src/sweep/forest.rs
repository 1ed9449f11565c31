//! A union-find structure that the strips share.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// Disjoint sets that threads may join at the same time.
///
/// A parent always has a smaller index than its child. No cycle can then form, whatever stale
/// parents a thread sees, and each root is its set's first member in any order of joining. With
/// path halving an operation takes amortised O(log n).
#[derive(Debug)]
pub(crate) struct Forest {
    parents: Vec<AtomicU32>,
}

impl Forest {
    pub(crate) fn new(members: usize) -> Self {
        Self { parents: (0..members as u32).map(AtomicU32::new).collect() }
    }

    #[inline]
    fn parent(&self, member: u32) -> &AtomicU32 {
        &self.parents[member as usize]
    }

    #[inline]
    fn root(&self, mut member: u32) -> u32 {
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
            let (first, later) = (a.min(b), a.max(b));
            // The exchange fails if another thread has just given `later` a parent.
            if a == b || self.parent(later).compare_exchange(later, first, Relaxed, Relaxed).is_ok()
            {
                return;
            }
        }
    }

    /// The set of each member, numbered from 0 in order of first appearance, and their count.
    /// Members that are not `counted` must never have been joined, and get `u32::MAX`.
    pub(crate) fn into_labels(self, mut counted: impl FnMut(usize) -> bool) -> (Vec<u32>, usize) {
        let mut labels: Vec<u32> = self.parents.into_iter().map(AtomicU32::into_inner).collect();
        let mut count = 0;
        for member in 0..labels.len() {
            let parent = labels[member] as usize;
            labels[member] = if !counted(member) {
                u32::MAX
            } else if parent == member {
                count += 1;
                count - 1
            } else {
                labels[parent]
            };
        }
        (labels, count as usize)
    }
}
