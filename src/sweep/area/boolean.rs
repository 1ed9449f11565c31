//! A boolean function of a few groups of rectangles, and its restriction to the groups present.

use crate::sweep::scan::set_bits;
use crate::sweep::strips::strip::Strip;

/// A set of groups, a bit for each.
pub(in crate::sweep) type Groups = usize;

/// Every group number is less than this.
pub(in crate::sweep) const GROUPS: usize = 16;

/// Which sets of groups make a point part of a region, and the group of each rectangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boolean<'a> {
    /// The truth table, indexed by set of groups. False for the empty set.
    pub truth: &'a [bool],
    pub group_of: &'a [u8],
    /// How many of its rectangles must cover a point for a group to count there. More than one
    /// only if there is a single group.
    pub least_depth: u32,
    /// If false, a tree is spared the search for vertical edges.
    pub needs_perimeter: bool,
}

impl<'a> Boolean<'a> {
    pub(crate) fn new(truth: &'a [bool], group_of: &'a [u8]) -> Self {
        Self { truth, group_of, least_depth: 1, needs_perimeter: true }
    }

    /// Of the groups that have rectangles, those that can decide whether a point is in the region.
    pub(super) fn deciding_groups(self) -> Groups {
        let present = groups_among(self.group_of);
        let decides = |&group: &usize| {
            subsets(present).any(|set| self.truth[set] != self.truth[set | 1 << group])
        };
        set_bits(present as u64).filter(decides).map(|group| 1 << group).sum()
    }

    /// Whether the region is the union of all the rectangles.
    pub(in crate::sweep) fn is_union(self) -> bool {
        self.is_union_of(self.truth.len() - 1)
    }

    /// Whether the region is the union of these groups when all other groups are absent.
    pub(in crate::sweep) fn is_union_of(self, groups: Groups) -> bool {
        self.least_depth == 1 && subsets(groups).all(|set| set == 0 || self.truth[set])
    }
}

fn groups_among(group_of: &[u8]) -> Groups {
    // The minimum and maximum vectorise well, and usually no group lies between them.
    let least = group_of.iter().fold(u8::MAX, |least, &group| least.min(group));
    let greatest = group_of.iter().fold(0, |greatest, &group| greatest.max(group));
    let all = if greatest.checked_sub(least).is_some_and(|span| span < 2) {
        &[least, greatest]
    } else {
        group_of
    };
    all.iter().fold(0, |groups, &group| groups | 1 << group)
}

/// The subsets in ascending order, so bit i of a subset's index says if it has the i-th group.
fn subsets(groups: Groups) -> impl Iterator<Item = Groups> {
    std::iter::successors(Some(0), move |&set: &Groups| {
        (set != groups).then(|| set.wrapping_sub(groups) & groups)
    })
}

/// A boolean restricted to the groups that occur in one strip, which are renumbered from 0.
#[derive(Default)]
pub(in crate::sweep) struct StripBoolean {
    pub truth: Vec<bool>,
    pub group_of: Vec<u8>,
    pub least_depth: u32,
}

impl StripBoolean {
    pub(in crate::sweep) fn groups(&self) -> usize {
        self.truth.len().ilog2() as usize
    }

    pub(in crate::sweep) fn load(&mut self, boolean: Boolean<'_>, strip: &Strip) {
        self.least_depth = boolean.least_depth;
        self.group_of.clear();
        if boolean.truth.len() == 2 {
            self.group_of.resize(strip.pieces.len(), 0);
        } else {
            self.group_of
                .extend(strip.pieces.iter().map(|&piece| boolean.group_of[piece as usize]));
        }
        let present = groups_among(&self.group_of);
        self.truth.clear();
        self.truth.extend(subsets(present).map(|set| boolean.truth[set]));
        if !(present + 1).is_power_of_two() {
            for group in &mut self.group_of {
                *group = (present & ((1 << *group) - 1)).count_ones() as u8;
            }
        }
    }
}
