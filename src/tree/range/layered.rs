//! The last two dimensions of a range tree, with fractional cascading.

use std::ops::Range;

/// A tree that halves the points by one coordinate. Each node lists its points in order of the
/// other coordinate.
///
/// The nodes of one depth tile the positions, so each depth is one array. Only the root's list is
/// searched: a position in a node's list leads to the matching position in each child's in O(1).
#[derive(Clone, Debug)]
pub(super) struct Layered {
    depths: Vec<Vec<Entry>>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    point: u32,
    /// How many entries before this one in its node go to the left child: the cascading pointer.
    left_before: u32,
}

impl Layered {
    /// `listed` has each point and its position in the first order, sorted by the second.
    pub(super) fn new(mut listed: Vec<(u32, u32)>) -> Self {
        let count = listed.len();
        let mut depths =
            vec![vec![Entry::default(); count]; count.next_power_of_two().ilog2() as usize + 1];
        Self::fill(&mut depths, &mut listed, 0);
        Self { depths }
    }

    fn fill(depths: &mut [Vec<Entry>], listed: &mut [(u32, u32)], start: usize) {
        let half = listed.len() / 2;
        let mut right = Vec::new();
        let mut left = 0;
        for index in 0..listed.len() {
            let (point, position) = listed[index];
            depths[0][start + index] = Entry { point, left_before: left as u32 };
            if (position as usize) < start + half {
                listed[left] = (point, position);
                left += 1;
            } else {
                right.push((point, position));
            }
        }
        if half > 0 {
            listed[half..].copy_from_slice(&right);
            Self::fill(&mut depths[1..], &mut listed[..half], start);
            Self::fill(&mut depths[1..], &mut listed[half..], start + half);
        }
    }

    /// The points at the positions `first` of the first order and `second` of the second, as
    /// O(log n) runs.
    pub(super) fn runs<'a>(
        &'a self,
        first: &Range<usize>,
        second: Range<usize>,
        report: &mut impl FnMut(Run<'a>),
    ) {
        self.runs_below(0, 0..self.depths[0].len(), first, second, report);
    }

    /// `within` counts from the start of the node's list.
    fn runs_below<'a>(
        &'a self,
        depth: usize,
        node: Range<usize>,
        wanted: &Range<usize>,
        within: Range<usize>,
        report: &mut impl FnMut(Run<'a>),
    ) {
        crate::tree::steps::take();
        if within.is_empty() || wanted.end <= node.start || node.end <= wanted.start {
            return;
        }
        let list = &self.depths[depth][node.clone()];
        if wanted.start <= node.start && node.end <= wanted.end {
            return report(Run(&list[within]));
        }
        let half = list.len() / 2;
        let [from, to] = [within.start, within.end]
            .map(|at| list.get(at).map_or(half, |entry| entry.left_before as usize));
        self.runs_below(depth + 1, node.start..node.start + half, wanted, from..to, report);
        self.runs_below(
            depth + 1,
            node.start + half..node.end,
            wanted,
            within.start - from..within.end - to,
            report,
        );
    }
}

/// Consecutive entries of one node's list.
pub(super) struct Run<'a>(&'a [Entry]);

impl<'a> Run<'a> {
    pub(super) fn points(self) -> impl ExactSizeIterator<Item = u32> + 'a {
        self.0.iter().map(|entry| entry.point)
    }
}
