//! The winding numbers along the line that sweeps over a polygon.

use std::ops::Range;

/// Winding numbers of a row of slabs, under additions to ranges of them.
///
/// Each node of an implicit binary tree knows the least and greatest number below it. A search
/// for filled slabs thus skips every stretch of one sign, however often the outline winds there.
pub(super) struct Windings {
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// What was added to all slabs below this node, and not to those of its parent.
    added: i64,
    /// The extremes below, with `added` but without what the ancestors add.
    least: i64,
    greatest: i64,
}

impl Windings {
    pub(super) fn new(slabs: usize) -> Self {
        Self { nodes: vec![Node::default(); 2 * slabs.next_power_of_two()] }
    }

    fn all_slabs(&self) -> Range<usize> {
        0..self.nodes.len() / 2
    }

    pub(super) fn add(&mut self, slabs: &Range<usize>, change: i64) {
        self.add_below(1, self.all_slabs(), slabs, change);
    }

    fn add_below(&mut self, node: usize, span: Range<usize>, slabs: &Range<usize>, change: i64) {
        if slabs.end <= span.start || span.end <= slabs.start {
            return;
        }
        if slabs.start <= span.start && span.end <= slabs.end {
            let Node { added, least, greatest } = &mut self.nodes[node];
            *added += change;
            *least += change;
            *greatest += change;
            return;
        }
        let middle = span.start.midpoint(span.end);
        self.add_below(2 * node, span.start..middle, slabs, change);
        self.add_below(2 * node + 1, middle..span.end, slabs, change);
        let (left, right) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
        let Node { added, least, greatest } = &mut self.nodes[node];
        *least = *added + left.least.min(right.least);
        *greatest = *added + left.greatest.max(right.greatest);
    }

    /// Reports the slabs within `slabs` whose number is not zero, as ascending ranges.
    pub(super) fn filled(&self, slabs: &Range<usize>, report: &mut impl FnMut(Range<usize>)) {
        self.filled_below(1, self.all_slabs(), 0, slabs, report);
    }

    fn filled_below(
        &self,
        node: usize,
        span: Range<usize>,
        inherited: i64,
        slabs: &Range<usize>,
        report: &mut impl FnMut(Range<usize>),
    ) {
        let Node { added, least, greatest } = self.nodes[node];
        let (least, greatest) = (inherited + least, inherited + greatest);
        let shared = span.start.max(slabs.start)..span.end.min(slabs.end);
        if shared.is_empty() || (least, greatest) == (0, 0) {
            return;
        }
        if least > 0 || greatest < 0 {
            return report(shared);
        }
        let middle = span.start.midpoint(span.end);
        self.filled_below(2 * node, span.start..middle, inherited + added, slabs, report);
        self.filled_below(2 * node + 1, middle..span.end, inherited + added, slabs, report);
    }
}
