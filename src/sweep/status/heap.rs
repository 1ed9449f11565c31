//! The heap segment tree as a status structure. Each sweep keeps only the reduction that it needs.

use std::hint::select_unpredictable;

use super::{Cover, Depth, Occupancy, Span, Status};
use crate::segment_tree::{BatchedNodes, Nodes, Peak, Reduction};

fn change(opens: bool) -> i32 {
    2 * i32::from(opens) - 1
}

/// What is left uncovered. Covering a node then just zeroes it, so no node stores its own length.
#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(4))] // With its count, a node takes 16 bytes rather than 24.
struct Uncovered {
    length: u64,
    /// The Euler characteristic: points minus the open stretches between them. For a closed set
    /// this is the number of its runs, and unlike a count of runs it simply adds up.
    euler: i32,
}

impl Reduction for Uncovered {
    #[inline]
    fn join(self, other: Self) -> Self {
        Self { length: self.length + other.length, euler: self.euler + other.euler }
    }

    #[inline]
    fn under(self, count: u32) -> Self {
        Self {
            length: select_unpredictable(count == 0, self.length, 0),
            euler: select_unpredictable(count == 0, self.euler, 0),
        }
    }
}

/// Leaf 2i is level i, and leaf 2i + 1 is the open stretch above it.
#[derive(Default)]
pub(in crate::sweep) struct HeapCover {
    nodes: BatchedNodes<Uncovered>,
    whole: Uncovered,
}

impl Status for HeapCover {
    fn reset(&mut self, levels: &[i64], _rects: usize) {
        self.nodes.reset((2 * levels.len()).saturating_sub(1), |leaf| Uncovered {
            length: levels[leaf.div_ceil(2)].abs_diff(levels[leaf / 2]),
            euler: if leaf % 2 == 0 { 1 } else { -1 },
        });
        self.whole = self.nodes.total();
    }

    #[inline]
    fn update(&mut self, _rect: u32, span: Span, opens: bool) {
        let [first, last] = [span.low, span.high].map(|level| 2 * level as usize);
        self.nodes.update(first, last, change(opens));
    }
}

impl Cover for HeapCover {
    #[inline]
    fn cover(&mut self) -> (u64, u64) {
        let uncovered = self.nodes.total();
        (self.whole.length - uncovered.length, (self.whole.euler - uncovered.euler) as u64)
    }
}

/// Leaf i is level i: closed intervals that share any point share a level.
#[derive(Default)]
pub(in crate::sweep) struct HeapDepth(Nodes<Peak>);

impl Status for HeapDepth {
    fn reset(&mut self, levels: &[i64], _rects: usize) {
        self.0.reset(levels.len(), Peak::at);
    }

    #[inline]
    fn update(&mut self, _rect: u32, span: Span, opens: bool) {
        self.0.update(span.low as usize, span.high as usize, change(opens));
    }
}

impl Depth for HeapDepth {
    #[inline]
    fn deepest(&self) -> (u128, u32) {
        let peak = self.0.total();
        (peak.depth() as u128, peak.leaf() as u32)
    }
}

/// Not zero if any leaf is covered.
#[derive(Clone, Copy, Default)]
struct Occupied(u32);

impl Reduction for Occupied {
    #[inline]
    fn join(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    fn under(self, count: u32) -> Self {
        Self(self.0 | count)
    }
}

/// Leaf i is level i.
#[derive(Default)]
pub(in crate::sweep) struct HeapOccupancy(Nodes<Occupied>);

impl Status for HeapOccupancy {
    fn reset(&mut self, levels: &[i64], _rects: usize) {
        self.0.reset(levels.len(), |_| Occupied(0));
    }

    #[inline]
    fn update(&mut self, _rect: u32, span: Span, opens: bool) {
        self.0.update(span.low as usize, span.high as usize, change(opens));
    }
}

impl Occupancy for HeapOccupancy {
    #[inline]
    fn is_occupied(&self, span: Span) -> bool {
        self.0.range(span.low as usize, span.high as usize).0 != 0
    }
}
