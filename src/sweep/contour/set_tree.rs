//! A segment tree whose nodes know which sets of groups lie over their leaves.
//!
//! A search enters a node only if its leaves change in different ways. An edge then ends within it,
//! so each edge costs O(log n) nodes.

use super::crowded::{Exchange, FlipTree};
use crate::sweep::area::boolean::{Groups, StripBoolean};
use crate::sweep::area::group_counts::GroupCounts;
use crate::sweep::scan::set_bits;
use crate::sweep::status::Span;
use crate::sweep::strips::strip::{Event, Strip};

const WORD: usize = u64::BITS as usize;

#[derive(Default)]
pub(super) struct SetTree {
    counts: GroupCounts,
    /// For each node, a bitset of `words` words: the sets of groups that cover one of its leaves,
    /// counting only the node's descendants.
    sets: Vec<u64>,
    words: usize,
}

#[inline]
fn sets_in(words: &[u64]) -> impl Iterator<Item = Groups> {
    words.iter().enumerate().flat_map(|(at, &word)| set_bits(word).map(move |bit| at * WORD + bit))
}

impl SetTree {
    /// `over` holds the groups that cover the node's ancestors, before and after the events.
    fn search(
        &self,
        node: usize,
        over: [Groups; 2],
        stretch: Span,
        truth: &[bool],
        flip: &mut impl FnMut(Span, bool),
    ) {
        let over = over.map(|groups| groups | self.counts.own(node));
        let Some(shared) = self.counts.span(node).overlap(stretch).filter(|_| over[0] != over[1])
        else {
            return;
        };
        let mut changes = sets_in(&self.sets[node * self.words..][..self.words]).map(|set| {
            let [before, after] = over.map(|groups| truth[groups | set]);
            (before != after).then_some(after)
        });
        let first = changes.next().flatten();
        if changes.any(|change| change != first) {
            self.search(2 * node, over, stretch, truth, flip);
            self.search(2 * node + 1, over, stretch, truth, flip);
        } else if let Some(enters) = first {
            flip(shared, enters);
        }
    }
}

impl FlipTree for SetTree {
    fn empty(&mut self, boolean: &StripBoolean, strip: &Strip) {
        self.counts.reset(strip, boolean.groups());
        self.words = boolean.truth.len().div_ceil(WORD);
        self.sets = vec![0; 2 * self.counts.leaves() * self.words];
        self.sets.iter_mut().step_by(self.words).for_each(|first| *first = 1);
    }

    fn take(&mut self, boolean: &StripBoolean, event: &Event) {
        let Self { counts, sets, words } = self;
        counts.update(event, boolean.group_of[event.rect as usize].into(), |counts, node| {
            let (above, children) = sets.split_at_mut(2 * node * *words);
            let own = &mut above[node * *words..][..*words];
            own.fill(0);
            for (child, below) in [2 * node, 2 * node + 1].into_iter().zip(children.chunks(*words))
            {
                let with_child = sets_in(below).map(|set| set | counts.own(child));
                with_child.for_each(|set| own[set / WORD] |= 1 << (set % WORD));
            }
        });
    }

    fn flips(
        &mut self,
        boolean: &StripBoolean,
        stretch: Span,
        exchange: &Exchange,
        flip: &mut impl FnMut(Span, bool),
    ) {
        let over = exchange.each_ref().map(|counts| {
            (0..boolean.groups()).map(|group| usize::from(counts[group] > 0) << group).sum()
        });
        self.search(1, over, stretch, &boolean.truth, flip);
    }
}
