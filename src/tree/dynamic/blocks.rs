//! The ends of weighted segments in order, cut into short sorted arrays under a balanced tree.
//!
//! Each array is a *block*, and is a leaf of the tree. The key of a node is the first end of the
//! block that follows it. A block is named by the link of that node, and the first block by
//! [`NONE`]. Blocks make the tree four levels shallower, and most updates leave its shape alone.

use std::hint::select_unpredictable;

use crate::geometry::segment::Separator;
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::{Base, LEFT, Link, NONE, RIGHT};
use crate::tree::entries::growth;
use crate::tree::steps;
use crate::tree::summarised::{Summarised, Summary};

/// A longer block is halved. Unit tests take tiny blocks, so that few segments make a deep tree.
const MOST_ENDS: usize = if cfg!(test) { 4 } else { 24 };
/// A shorter block joins its neighbour.
const FEWEST_ENDS: usize = MOST_ENDS.div_ceil(3);
/// A full block gains room for so many ends.
const GROWTH: usize = 3;

/// The place of an end among all ends: by separator, then ends before beginnings, then by id.
///
/// Segments thus end before others begin, and a prefix of the ends sums only segments that meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Key {
    ordinal: i64,
    /// From the highest bit: whether the separator is after the coordinate, whether the segment
    /// begins, and 32 bits of id.
    tag: u64,
}

impl Key {
    #[inline]
    pub(super) fn both<C: Coord>(segment: Segment<C>, id: u32) -> [Self; 2] {
        [(segment.low, true), (segment.high, false)].map(|(separator, begins)| Self {
            ordinal: separator.at.ordinal(),
            tag: u64::from(separator.is_after) << 33 | u64::from(begins) << 32 | u64::from(id),
        })
    }

    #[inline]
    pub(super) fn separator<C: Coord>(self) -> Separator<C> {
        Separator { at: C::from_ordinal(self.ordinal), is_after: self.tag >> 33 != 0 }
    }

    #[inline]
    pub(super) fn begins(self) -> bool {
        self.tag >> 32 & 1 != 0
    }

    #[inline]
    pub(super) fn shares_separator(self, other: Self) -> bool {
        self.ordinal == other.ordinal && self.tag >> 33 == other.tag >> 33
    }

    /// One number, which compares without a branch.
    #[inline]
    fn rank(self) -> i128 {
        i128::from(self.ordinal) << 64 | i128::from(self.tag)
    }
}

#[derive(Clone, Copy)]
pub(super) struct End<W> {
    pub key: Key,
    pub weight: W,
}

#[derive(Clone)]
struct Block<W> {
    ends: Vec<End<W>>,
    /// The block that follows, or [`NONE`].
    next: Link,
}

impl<W> Default for Block<W> {
    fn default() -> Self {
        Self { ends: Vec::new(), next: NONE }
    }
}

/// Whether anything below a node has changed while the tree is being restructured. All ancestors of
/// a stale node are stale.
#[derive(Clone, Copy, Debug, PartialEq)]
struct IsStale(bool);

impl Summary<Key> for IsStale {
    #[inline]
    fn of(_: &Key, _: Option<&Self>, _: Option<&Self>) -> Self {
        Self(true)
    }
}

/// A subtree, which may be a single block.
#[derive(Clone, Copy, Default)]
pub(super) struct Subtree {
    /// The node on top, or [`NONE`] for a block.
    top: Link,
    pub first_block: Link,
}

impl Subtree {
    #[inline]
    pub(super) fn block(block: Link) -> Self {
        Self { top: NONE, first_block: block }
    }

    /// A number below [`Blocks::subtree_count`] that no other subtree has.
    #[inline]
    pub(super) fn index(self) -> usize {
        let is_block = self.top == NONE;
        2 * index_of(select_unpredictable(is_block, self.first_block, self.top))
            + usize::from(is_block)
    }
}

#[inline]
fn index_of(block: Link) -> usize {
    block.wrapping_add(1) as usize
}

/// The indices of a subtree whose summary is out of date, and of its two halves.
type Join = [u32; 3];

#[inline]
fn join_of(subtree: Subtree, [left, right]: [Subtree; 2]) -> Join {
    [subtree.index() as u32, left.index() as u32, right.index() as u32]
}

#[derive(Clone)]
pub(super) struct Blocks<W, B: Base> {
    tree: Summarised<Key, IsStale, B>,
    blocks: Vec<Block<W>>,
    /// The blocks that have changed since the last [`refresh`](Self::refresh).
    changed: Vec<Link>,
    /// The nodes above those blocks, each before its children.
    joins: Vec<Join>,
}

impl<W, B: Base> Default for Blocks<W, B> {
    fn default() -> Self {
        Self {
            tree: Summarised::default(),
            blocks: vec![Block::default()],
            changed: Vec::new(),
            joins: Vec::new(),
        }
    }
}

impl<W: Copy, B: Base> Blocks<W, B> {
    #[inline]
    pub(super) fn root(&self) -> Subtree {
        Subtree { top: self.tree.root(), first_block: NONE }
    }

    pub(super) fn subtree_count(&self) -> usize {
        2 * self.blocks.len()
    }

    /// The two halves of a subtree and the first end of the second, unless it is a block.
    #[inline]
    pub(super) fn halves(&self, subtree: Subtree) -> Option<([Subtree; 2], Key)> {
        let node = self.tree.arena.get(subtree.top)?;
        let left = Subtree { top: node.edges[LEFT].to, ..subtree };
        Some(([left, Subtree { top: node.edges[RIGHT].to, first_block: subtree.top }], node.key))
    }

    #[inline]
    pub(super) fn ends(&self, block: Link) -> &[End<W>] {
        &self.blocks[index_of(block)].ends
    }

    /// The end that follows a block's last. For the last block it is that last end itself.
    #[inline]
    pub(super) fn key_after(&self, block: Link) -> Option<Key> {
        let Block { ends, next } = &self.blocks[index_of(block)];
        self.tree.arena.get(*next).map(|node| node.key).or(ends.last().map(|end| end.key))
    }

    /// Replaces all ends. O(n log n).
    pub(super) fn build(&mut self, mut ends: Vec<End<W>>) {
        ends.sort_unstable_by_key(|end| end.key.rank());
        let chunks = ends.chunks(MOST_ENDS * 3 / 4);
        self.tree.build(chunks.clone().skip(1).map(|chunk| chunk[0].key));
        self.blocks.clear();
        self.blocks
            .extend(chunks.zip(0..).map(|(chunk, next)| Block { ends: chunk.to_vec(), next }));
        match self.blocks.last_mut() {
            Some(last) => last.next = NONE,
            None => self.blocks.push(Block::default()),
        }
        self.make_all_stale();
    }

    pub(super) fn make_all_stale(&mut self) {
        self.changed = self.tree.arena.in_order(self.tree.root(), |_| false, |_| true).collect();
        self.changed.iter().for_each(|&link| *self.tree.arena.summary_mut(link) = IsStale(true));
        self.changed.push(NONE);
        self.list_stale_nodes();
    }

    /// Removes the keys that come without a weight, and inserts the others, in the given order. A
    /// [`refresh`](Self::refresh) must follow.
    pub(super) fn edit<const N: usize>(&mut self, edits: [(Key, Option<W>); N]) {
        let found = self.find(edits.map(|(key, _)| key.rank()));
        // Reading a little of each block first lets their cache misses overlap.
        for block in found {
            let spaced = self.ends(block).iter().step_by(3);
            std::hint::black_box(spaced.fold(0, |bits, end| bits ^ end.key.tag));
        }
        let mut needs_repair = false;
        for (block, (key, weight)) in found.into_iter().zip(edits) {
            let ends = &mut self.blocks[index_of(block)].ends;
            let place = ends.partition_point(|end| end.key.rank() < key.rank());
            if let Some(weight) = weight {
                if ends.len() == ends.capacity() {
                    ends.reserve_exact(GROWTH);
                }
                ends.insert(place, End { key, weight });
            } else {
                ends.remove(place);
            }
            needs_repair |= place == 0 || !(FEWEST_ENDS..=MOST_ENDS).contains(&ends.len());
        }
        if needs_repair {
            self.make_found_nodes_stale();
            found.into_iter().for_each(|block| self.repair(block));
            self.list_stale_nodes();
        }
        self.changed.extend(found);
    }

    /// The block in which each rank belongs. The nodes on the way are added to the joins, each once.
    /// The searches descend level by level together, so their cache misses overlap.
    #[inline]
    fn find<const N: usize>(&mut self, ranks: [i128; N]) -> [Link; N] {
        let mut joins = std::mem::take(&mut self.joins);
        let mut subtrees = [self.root(); N];
        while subtrees.iter().fold(NONE, |all, subtree| all & subtree.top) != NONE {
            steps::take();
            let level = subtrees;
            for (search, subtree) in level.into_iter().enumerate() {
                let Some((halves, key)) = self.halves(subtree) else { continue };
                let is_right = key.rank() <= ranks[search];
                subtrees[search] = select_unpredictable(is_right, halves[RIGHT], halves[LEFT]);
                // Taking a duplicate back costs less than a branch that depends on the keys.
                let is_duplicate = level[..search]
                    .iter()
                    .fold(false, |any, other| any | (other.top == subtree.top));
                let length = joins.len() + usize::from(!is_duplicate);
                joins.push(join_of(subtree, halves));
                joins.truncate(length);
            }
        }
        self.joins = joins;
        subtrees.map(|block| block.first_block)
    }

    /// Restructuring invalidates the list of joins, so the nodes themselves keep what it says.
    fn make_found_nodes_stale(&mut self) {
        for [index, ..] in self.joins.drain(..) {
            *self.tree.arena.summary_mut(index / 2 - 1) = IsStale(true);
        }
    }

    fn list_stale_nodes(&mut self) {
        self.joins.clear();
        self.list_stale_nodes_of(self.root());
    }

    fn list_stale_nodes_of(&mut self, subtree: Subtree) {
        if self.tree.arena.summary(subtree.top) == Some(&IsStale(true))
            && let Some((halves, _)) = self.halves(subtree)
        {
            steps::take();
            *self.tree.arena.summary_mut(subtree.top) = IsStale(false);
            self.joins.push(join_of(subtree, halves));
            halves.into_iter().for_each(|half| self.list_stale_nodes_of(half));
        }
    }

    /// Notes a change in the block in which a rank belongs, and returns that block.
    fn touch(&mut self, rank: i128) -> Link {
        let [block] = self.find([rank]);
        self.make_found_nodes_stale();
        self.changed.push(block);
        block
    }

    /// Brings a block back to an allowed length, and its node's key back to its first end.
    #[inline(never)]
    fn repair(&mut self, block: Link) {
        let key = self.tree.arena.get(block).map(|node| node.key);
        let Block { ends, next } = &self.blocks[index_of(block)];
        let (length, next) = (ends.len(), *next);
        match key {
            // An earlier repair has joined this block to another.
            None if block != NONE => return,
            None if length < FEWEST_ENDS && next != NONE => return self.join_to_previous(next),
            Some(_) if length < FEWEST_ENDS => return self.join_to_previous(block),
            Some(key) if key != ends[0].key => {
                // The last stretch of the previous block reaches to this key.
                self.tree.arena.node_mut(block).key = ends[0].key;
                self.touch(key.rank() - 1);
            }
            _ => {}
        }
        if length > MOST_ENDS {
            self.halve(block);
        }
    }

    fn join_to_previous(&mut self, block: Link) {
        let rank = self.tree.arena.node(block).key.rank();
        self.tree.remove_by(|key| rank.cmp(&key.rank()));
        let Block { ends, next } = std::mem::take(&mut self.blocks[index_of(block)]);
        let previous = self.touch(rank);
        let joined = &mut self.blocks[index_of(previous)];
        joined.ends.reserve_exact(ends.len());
        joined.ends.extend(ends);
        joined.next = next;
        self.repair(previous);
    }

    fn halve(&mut self, block: Link) {
        let Block { ends, next } = std::mem::take(&mut self.blocks[index_of(block)]);
        let (low, high) = ends.split_at(ends.len() / 2);
        let new = self.tree.insert_by(high[0].key, |a, b| a.rank().cmp(&b.rank()));
        if index_of(new) == self.blocks.len() {
            if self.blocks.len() == self.blocks.capacity() {
                self.blocks.reserve_exact(growth(self.blocks.len()));
            }
            self.blocks.push(Block::default());
        }
        self.blocks[index_of(block)] = Block { ends: low.to_vec(), next: new };
        self.blocks[index_of(new)] = Block { ends: high.to_vec(), next };
        for half in [low, high] {
            self.touch(half[0].key.rank());
        }
    }

    /// The indices of the summaries that the next refresh will read.
    #[inline]
    pub(super) fn inputs_of_refresh(&self) -> impl Iterator<Item = usize> {
        self.joins.iter().flat_map(|&[_, left, right]| [left as usize, right as usize])
    }

    /// Brings up to date the summaries of all subtrees that have changed, which are stored by
    /// [`Subtree::index`]. Each is computed once, however many edits lie below it.
    #[inline]
    pub(super) fn refresh<S>(
        &mut self,
        summaries: &mut [S],
        of_block: impl Fn(&Self, Link) -> S,
        join: impl Fn(&S, &S) -> S,
    ) {
        for (place, &block) in self.changed.iter().enumerate() {
            if place == 0 || self.changed[place - 1] != block {
                summaries[Subtree::block(block).index()] = of_block(self, block);
            }
        }
        self.changed.clear();
        for [whole, left, right] in self.joins.drain(..).rev() {
            summaries[whole as usize] = join(&summaries[left as usize], &summaries[right as usize]);
        }
    }
}

#[cfg(test)]
impl<W: Copy, B: Base> Blocks<W, B> {
    /// Checks the order, the lengths and the links of the blocks, and returns the number of ends.
    pub(super) fn check(&self) -> usize {
        let links = Vec::from_iter(self.tree.arena.in_order(self.tree.root(), |_| false, |_| true));
        let blocks = || std::iter::once(NONE).chain(links.iter().copied());
        assert!(
            blocks()
                .map(|block| self.blocks[index_of(block)].next)
                .eq(blocks().skip(1).chain([NONE]))
        );
        assert!(links.iter().all(|&link| self.tree.arena.node(link).key == self.ends(link)[0].key));
        assert!(blocks().all(|block| self.ends(block).len() <= MOST_ENDS));
        // A build leaves the remainder of the ends in the last block.
        assert!(blocks().take(links.len()).all(|block| self.ends(block).len() >= FEWEST_ENDS));
        let ends = || blocks().flat_map(|block| self.ends(block));
        assert!(ends().is_sorted_by(|a, b| a.key.rank() < b.key.rank()));
        ends().count()
    }
}
