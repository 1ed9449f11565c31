//! The union-find structure that holds the branches of one kind of hub.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use slab::Slab;

use crate::tree::steps;

pub(super) type HubId = u32;
pub(super) type EdgeId = u32;
pub(super) const NO_EDGE: EdgeId = EdgeId::MAX;

/// The trade-off of one of the two union-find structures in a [`UnionCopy`](super::UnionCopy).
///
/// | | Find | Union |
/// |---|---|---|
/// | `Compressing` | O(α(n)) amortised | O(1) |
/// | `Constant` | O(1) | O(log n) amortised |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Find {
    /// Union by size, with path compression.
    #[default]
    Compressing,
    /// Every member points at its root, and a union relabels the smaller part. This is the first
    /// structure of La Poutré's family, whose union costs a(1, n) = Θ(log n).
    Constant,
}

/// Hubs, each with one stem and a set of branches, under find, union, add, delete and enumerate.
///
/// A branch points at a group, and groups point up to a root group, which is the hub. Groups that
/// deletions have left unused are freed once they outnumber the branches.
#[derive(Clone, Debug, Default)]
pub(super) struct Fans {
    pub find: Find,
    groups: Slab<Group>,
    /// By edge. Each hub's branches form a ring.
    branches: Vec<Branch>,
}

#[derive(Debug)]
struct Group {
    /// Atomic so that queries can compress paths through a shared reference.
    parent: AtomicU32,
    /// The groups of one hub form a ring.
    next: HubId,
    // The remaining fields are valid only at a root.
    groups: u32,
    stem: EdgeId,
    any_branch: EdgeId,
    degree: u32,
}

impl Clone for Group {
    fn clone(&self) -> Self {
        Self { parent: self.parent.load(Relaxed).into(), ..*self }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Branch {
    group: HubId,
    previous: EdgeId,
    next: EdgeId,
}

impl Fans {
    fn group(&self, group: HubId) -> &Group {
        &self.groups[group as usize]
    }

    fn group_mut(&mut self, group: HubId) -> &mut Group {
        &mut self.groups[group as usize]
    }

    pub(super) fn clear(&mut self) {
        self.groups.clear();
        self.branches.clear();
    }

    pub(super) fn create(&mut self) -> HubId {
        let hub = self.groups.vacant_key() as HubId;
        self.groups.insert(Group {
            parent: hub.into(),
            next: hub,
            groups: 1,
            stem: NO_EDGE,
            any_branch: NO_EDGE,
            degree: 0,
        });
        hub
    }

    /// Frees a hub that has no branches.
    pub(super) fn destroy(&mut self, hub: HubId) {
        self.free_groups_below(hub);
        self.groups.remove(hub as usize);
    }

    pub(super) fn stem(&self, hub: HubId) -> EdgeId {
        self.group(hub).stem
    }

    pub(super) fn set_stem(&mut self, hub: HubId, stem: EdgeId) {
        self.group_mut(hub).stem = stem;
    }

    pub(super) fn degree(&self, hub: HubId) -> u32 {
        self.group(hub).degree
    }

    /// Where to start going round the hub's branches with [`next_branch`](Self::next_branch).
    pub(super) fn any_branch(&self, hub: HubId) -> EdgeId {
        self.group(hub).any_branch
    }

    pub(super) fn next_branch(&self, branch: EdgeId) -> EdgeId {
        self.branches[branch as usize].next
    }

    /// The hub of a branch, halving the path to it.
    #[inline]
    pub(super) fn hub_of(&self, branch: EdgeId) -> HubId {
        let mut group = self.branches[branch as usize].group;
        loop {
            steps::take();
            let parent = self.group(group).parent.load(Relaxed);
            if parent == group {
                return group;
            }
            let grandparent = self.group(parent).parent.load(Relaxed);
            self.group(group).parent.store(grandparent, Relaxed);
            group = grandparent;
        }
    }

    pub(super) fn add(&mut self, hub: HubId, edge: EdgeId) {
        if self.branches.len() <= edge as usize {
            self.branches.resize(edge as usize + 1, Branch::default());
        }
        self.branches[edge as usize] = Branch { group: hub, previous: edge, next: edge };
        self.splice(hub, edge, 1);
    }

    /// Takes a branch from its hub, which it returns.
    pub(super) fn delete(&mut self, edge: EdgeId) -> HubId {
        let hub = self.hub_of(edge);
        let Branch { previous, next, .. } = self.branches[edge as usize];
        self.branches[previous as usize].next = next;
        self.branches[next as usize].previous = previous;
        let root = self.group_mut(hub);
        (root.any_branch, root.degree) = (next, root.degree - 1);
        if root.groups > 2 * root.degree + 1 {
            self.relabel(hub, hub);
            self.free_groups_below(hub);
        }
        hub
    }

    /// Merges two hubs and returns the result, whose stem the caller must set.
    pub(super) fn unite(&mut self, a: HubId, b: HubId) -> HubId {
        let size = |hub| {
            if self.find == Find::Constant { self.degree(hub) } else { self.group(hub).groups }
        };
        let (small, large) = if size(a) < size(b) { (a, b) } else { (b, a) };
        let Group { next, groups, any_branch, degree, .. } = *self.group(small);
        if self.find == Find::Constant {
            self.relabel(small, large);
            self.groups.remove(small as usize);
        } else {
            self.group(small).parent.store(large, Relaxed);
            self.group_mut(small).next = std::mem::replace(&mut self.group_mut(large).next, next);
            self.group_mut(large).groups += groups;
        }
        if degree > 0 {
            self.splice(large, any_branch, degree);
        }
        large
    }

    /// Adds a ring of `count` branches to the hub's own.
    fn splice(&mut self, hub: HubId, ring: EdgeId, count: u32) {
        steps::take();
        let root = self.group_mut(hub);
        let own = std::mem::replace(&mut root.any_branch, ring);
        let was_empty = root.degree == 0;
        root.degree += count;
        if !was_empty {
            let [after_own, after_ring] = [own, ring].map(|edge| self.next_branch(edge));
            for (from, to) in [(own, after_ring), (ring, after_own)] {
                self.branches[from as usize].next = to;
                self.branches[to as usize].previous = from;
            }
        }
    }

    /// Points every branch of `hub` straight at `group`.
    fn relabel(&mut self, hub: HubId, group: HubId) {
        let mut edge = self.any_branch(hub);
        for _ in 0..self.degree(hub) {
            steps::take();
            self.branches[edge as usize].group = group;
            edge = self.next_branch(edge);
        }
    }

    fn free_groups_below(&mut self, hub: HubId) {
        let root = self.group_mut(hub);
        let mut group = std::mem::replace(&mut root.next, hub);
        root.groups = 1;
        while group != hub {
            group = self.groups.remove(group as usize).next;
        }
    }
}

#[cfg(test)]
impl Fans {
    /// Checks the rings and counts, and returns each hub with its branches.
    pub(super) fn check(&self) -> Vec<(HubId, Vec<EdgeId>)> {
        let roots =
            self.groups.iter().filter(|(id, group)| group.parent.load(Relaxed) as usize == *id);
        assert_eq!(
            roots.clone().map(|(_, root)| root.groups as usize).sum::<usize>(),
            self.groups.len()
        );
        let with_branches = |(hub, root): (usize, &Group)| {
            let ring =
                std::iter::successors(Some(root.any_branch), |&edge| Some(self.next_branch(edge)));
            let branches: Vec<EdgeId> = ring.take(root.degree as usize).collect();
            assert_eq!(self.next_branch(branches[branches.len() - 1]), branches[0]);
            assert!(
                root.groups <= 2 * root.degree + 2
                    && (self.find == Find::Compressing || root.groups == 1)
            );
            for &edge in &branches {
                assert_eq!(
                    (self.hub_of(edge), self.branches[self.next_branch(edge) as usize].previous),
                    (hub as HubId, edge)
                );
            }
            (hub as HubId, branches)
        };
        roots.map(with_branches).collect()
    }
}
