//! The winding numbers along the line that sweeps over a polygon.

use std::ops::Range;

use crate::segment_tree::{Nodes, Reduction};

/// Winding numbers of a row of slabs, under additions to ranges of them.
///
/// Each node of a segment tree knows the least and greatest number below it. A search for filled
/// slabs thus skips every stretch that is all positive or all negative, however often the outline
/// winds there.
pub(super) struct Windings(Nodes<Extremes>);

#[derive(Clone, Copy, Default)]
struct Extremes {
    least: i32,
    greatest: i32,
}

impl Reduction for Extremes {
    fn join(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    /// A count that has wrapped is a negative winding number.
    fn under(self, count: u32) -> Self {
        let [least, greatest] =
            [self.least, self.greatest].map(|own| own.wrapping_add_unsigned(count));
        Self { least, greatest }
    }
}

impl Windings {
    pub(super) fn new(slabs: usize) -> Self {
        let mut nodes = Nodes::default();
        nodes.reset(slabs.next_power_of_two(), |_| Extremes::default());
        Self(nodes)
    }

    /// The range must not be empty.
    pub(super) fn add(&mut self, slabs: &Range<usize>, change: i32) {
        self.0.update(slabs.start, slabs.end - 1, change);
    }

    /// Reports the slabs within `slabs` whose number is not zero, as ascending ranges.
    pub(super) fn filled(&self, slabs: &Range<usize>, report: &mut impl FnMut(Range<usize>)) {
        self.0.search(&mut |below, Extremes { least, greatest }| {
            let shared = below.start.max(slabs.start)..below.end.min(slabs.end);
            let is_filled = least > 0 || greatest < 0;
            let is_mixed = !shared.is_empty() && !is_filled && least != greatest;
            if is_filled && !shared.is_empty() {
                report(shared);
            }
            is_mixed
        });
    }
}
