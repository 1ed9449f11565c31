//! The ends that are listed in the leaves of a forest's trees, and have no node.
//!
//! A node for every border would give each segment marks on tiny stretches, and the union-copy
//! structure is slow to walk. So a leaf lists the few ends that lie strictly inside it, and a stab
//! reads that list. A segment is thus either marked over a leaf that it meets, or listed in it. A
//! leaf is named by the node before it; the first leaf of a tree meets no segment.

use std::mem::take;

use super::borders::{Border, Key};
use super::forest::{Entry, SegmentForest, TreeHandle};
use crate::geometry::{Coord, Segment};
use crate::tree::Handle;
use crate::tree::balanced::{Base, LEFT, Link, NONE};
use crate::tree::entries::slot_of;
use crate::tree::union_copy::graph::ELEMENTS;

/// A longer list is halved by a new node. Unit tests take tiny lists, to get deep trees.
const MOST_LISTED: usize = if cfg!(test) { 3 } else { 48 };

/// One end of a segment. It has both borders, so that a stab need not look up the segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Listed<C> {
    at: [C; 2],
    is_after: [bool; 2],
    pub begins: bool,
    /// The slot of the segment's entry.
    pub slot: u32,
}

impl<C: Coord> Listed<C> {
    fn both(Segment { low, high }: Segment<C>, slot: u32) -> [Self; 2] {
        let (at, is_after) = ([low.at, high.at], [low.is_after, high.is_after]);
        [true, false].map(|begins| Self { at, is_after, begins, slot })
    }

    /// The segment's lower and upper border.
    #[inline]
    pub(super) fn borders(&self) -> [Border<C>; 2] {
        [0, 1].map(|end| Border {
            at: self.at[end],
            is_after: self.is_after[end],
            begins: end == 0,
        })
    }

    /// The border at this end.
    #[inline]
    pub(super) fn border(&self) -> Border<C> {
        self.borders()[usize::from(!self.begins)]
    }
}

impl<C: Coord, T, B: Base> SegmentForest<C, T, B> {
    /// Adds a segment to a tree that exists.
    pub(super) fn add_entry(&mut self, tree: TreeHandle, segment: Segment<C>, value: T) -> Handle {
        let handle = self.entries.insert(Entry { segment, value, element: None, low_leaf: NONE });
        let ends = Listed::both(segment, slot_of(handle));
        let mut leaves =
            self.arena.leaves_of(self.roots[tree].to, ends.map(|end| end.border().rank()));
        if leaves[0] == NONE {
            let first = self.add_node(tree, Key::unused(ends[0].border()));
            leaves = leaves.map(|leaf| if leaf == NONE { first } else { leaf });
        }
        for (leaf, end) in leaves.into_iter().zip(ends) {
            self.add_end(leaf, end);
        }
        self.mark(self.roots[tree].to, slot_of(handle), Border::both(segment));
        for leaf in leaves {
            let list = &mut self.lists[leaf as usize];
            if list.len() > MOST_LISTED {
                let middle = list.len() / 2;
                let border =
                    list.select_nth_unstable_by_key(middle, |end| end.border().rank()).1.border();
                self.split_leaf(tree, leaf, border);
            }
        }
        handle
    }

    /// Makes these segments the only ones of a forest that has just this tree. O(n log n).
    pub(super) fn build(&mut self, tree: TreeHandle, entries: Vec<(Segment<C>, T)>) {
        self.clear();
        let mut ends = Vec::with_capacity(2 * entries.len());
        for (segment, value) in entries {
            let handle =
                self.entries.insert(Entry { segment, value, element: None, low_leaf: NONE });
            ends.extend(Listed::both(segment, slot_of(handle)));
        }
        ends.sort_unstable_by_key(|end| end.border().rank());
        let mut keys: Vec<Key<C>> = Vec::new();
        for equal in ends.chunk_by(|a, b| a.border().rank() == b.border().rank()) {
            if self.lists.last().is_none_or(|list| list.len() + equal.len() > MOST_LISTED * 2 / 3) {
                keys.push(Key::unused(equal[0].border()));
                self.lists.push(Vec::new());
            }
            let leaf = keys.len() - 1;
            for &end in equal {
                add_end(&mut keys[leaf], &mut self.lists[leaf], end);
                if end.begins {
                    self.entries.in_slot_mut(end.slot).low_leaf = leaf as Link;
                }
            }
        }
        self.roots[tree] = self.arena.build(keys.into_iter());
        for end in ends.iter().filter(|end| end.begins) {
            self.mark(self.roots[tree].to, end.slot, end.borders());
        }
    }

    fn add_node(&mut self, tree: TreeHandle, key: Key<C>) -> Link {
        let link = self.arena.insert(&mut self.roots[tree], key, Key::order);
        self.lists.resize_with(self.lists.len().max(link as usize + 1), Vec::new);
        link
    }

    /// The summaries above the leaf are then out of date.
    fn add_end(&mut self, leaf: Link, end: Listed<C>) {
        add_end(&mut self.arena.node_mut(leaf).key, &mut self.lists[leaf as usize], end);
        if end.begins {
            self.entries.in_slot_mut(end.slot).low_leaf = leaf;
        }
    }

    /// Takes out the ends of a segment that has no marks, given their leaves.
    pub(super) fn remove_ends(
        &mut self,
        tree: TreeHandle,
        leaves: [Link; 2],
        segment: Segment<C>,
        slot: u32,
    ) {
        let borders = Border::both(segment);
        for (leaf, border) in leaves.into_iter().zip(borders) {
            let (key, list) = (&mut self.arena.node_mut(leaf).key, &mut self.lists[leaf as usize]);
            *key.ends.of_kind(border.begins) -= 1;
            if key.border.rank() == border.rank() {
                key.uses -= 1;
            } else {
                let place =
                    list.iter().position(|end| (end.slot, end.begins) == (slot, border.begins));
                list.swap_remove(place.expect("an end without a node is listed"));
            }
        }
        self.arena.mark(self.roots[tree].to, borders, &mut |_, _| {});
        for leaf in leaves {
            if self.arena.get(leaf).is_some_and(|node| node.key.uses == 0) {
                let listed = self.lists[leaf as usize].iter().map(Listed::border);
                match listed.min_by_key(|border| border.rank()) {
                    Some(first) => self.move_node(tree, leaf, first),
                    None => self.remove_node(tree, leaf),
                }
            }
        }
    }

    /// Gives a border that is listed in a leaf a node, which parts the leaf in two.
    pub(super) fn split_leaf(&mut self, tree: TreeHandle, leaf: Link, border: Border<C>) {
        let new = self.add_node(tree, Key::unused(border));
        let list = take(&mut self.lists[leaf as usize]);
        let first = self.arena.node(leaf).key.border;
        for &end in &list {
            if end.border().rank() < border.rank() {
                self.lists[leaf as usize].push(end);
            } else {
                *self.arena.node_mut(leaf).key.ends.of_kind(end.begins) -= 1;
                self.add_end(new, end);
            }
        }
        self.arena.mark(self.roots[tree].to, [first, border], &mut |_, _| {});
        self.mark_listed(tree, first, &list);
        self.mark_listed(tree, border, &list);
    }

    /// Moves a node that no segment uses to the first border that is listed in its leaf.
    fn move_node(&mut self, tree: TreeHandle, leaf: Link, border: Border<C>) {
        let is_at_border = |end: &mut Listed<C>| end.border().rank() == border.rank();
        let unlisted = Vec::from_iter(self.lists[leaf as usize].extract_if(.., is_at_border));
        let key = &mut self.arena.node_mut(leaf).key;
        (key.border, key.uses) = (border, unlisted.len() as u32);
        self.mark_listed(tree, border, &unlisted);
    }

    /// Marks the leaf after a node's border for those segments that now cover it wholly, among
    /// some that were listed there.
    fn mark_listed(&mut self, tree: TreeHandle, first: Border<C>, listed: &[Listed<C>]) {
        let root = self.roots[tree].to;
        let path = self.arena.descend(root, |key| key.border.rank() <= first.rank());
        let Some((next, _)) = path.filter(|&(_, side)| side == LEFT).last() else { return };
        let last = next.key.border;
        let covers = |end: &&Listed<C>| {
            let [low, high] = end.borders();
            low.rank() <= first.rank() && last.rank() <= high.rank()
        };
        listed.iter().filter(covers).for_each(|end| self.mark(root, end.slot, [first, last]));
    }

    /// Removes a node that no segment uses, and whose leaf lists none.
    fn remove_node(&mut self, tree: TreeHandle, leaf: Link) {
        let rank = self.arena.node(leaf).key.border.rank();
        // The two leaves that become one must have the same marks. They differ in the segments that
        // begin inside the first and cover the second, so those are marked anew.
        let [previous] = self.arena.leaves_of(self.roots[tree].to, [rank - 1]);
        let mut passing = self.lists.get(previous as usize).cloned().unwrap_or_default();
        passing.retain(|end| end.borders()[1].rank() > rank);
        passing.iter().for_each(|end| self.unmark(end.slot));
        self.arena.remove(&mut self.roots[tree], &|key| rank.cmp(&key.border.rank()));
        passing.iter().for_each(|end| self.mark(self.roots[tree].to, end.slot, end.borders()));
    }

    /// Puts a segment in the sets of the edges that tile the leaves between two borders.
    pub(super) fn mark(&mut self, root: Link, slot: u32, borders: [Border<C>; 2]) {
        let element = &mut self.entries.in_slot_mut(slot).element;
        self.arena.mark(root, borders, &mut |sets, mark| {
            let element = *element.get_or_insert_with(|| sets.graph.create(ELEMENTS));
            sets.add(mark, element);
        });
        if let Some(element) = *element {
            self.slots.resize(self.slots.len().max(element as usize + 1), 0);
            self.slots[element as usize] = slot;
        }
    }

    /// Takes a segment out of all sets.
    pub(super) fn unmark(&mut self, slot: u32) {
        if let Some(element) = self.entries.in_slot_mut(slot).element.take() {
            self.arena.scheme.graph.destroy(ELEMENTS, element);
        }
    }
}

/// Counts an end as a use of a node, or lists it in the leaf after that node.
#[inline]
fn add_end<C: Coord>(key: &mut Key<C>, list: &mut Vec<Listed<C>>, end: Listed<C>) {
    *key.ends.of_kind(end.begins) += 1;
    if key.border.rank() == end.border().rank() {
        key.uses += 1;
    } else {
        list.push(end);
    }
}
