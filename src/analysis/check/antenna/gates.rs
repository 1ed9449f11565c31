//! The gates of a net, with the ratios that they have gathered on lower levels.
//!
//! Gates that were on one net at some level have gathered the same since. They form a group, which
//! shares its members with all its copies, so a level adds to a group in constant time.

use std::sync::Arc;

use crate::geometry::{Point, Rect};

/// A ratio in billionths, so that sums do not depend on their order.
pub(super) type Ratio = u64;
pub(super) const ONE: f64 = 1e9;

/// The sums of the metals' areas, the vias' areas, the metals' side areas and the vias' side areas.
pub(super) type Totals = [Ratio; 4];

#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    pub bounds: Rect<i64>,
    /// The lowest of its leftmost vertices.
    pub corner: Point,
}

impl Gate {
    pub(super) fn joined(self, other: Self) -> Self {
        Self { bounds: self.bounds.hull(other.bounds), corner: self.corner.min(other.corner) }
    }

    pub(super) fn shifted(self, by: Point) -> Self {
        Self { bounds: self.bounds.shifted(by), corner: moved(self.corner, by) }
    }
}

fn moved(point: Point, by: Point) -> Point {
    [0, 1].map(|axis| point[axis].wrapping_add(by[axis]))
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    members: Members,
    /// What all members have gathered since they became this group.
    shared: Totals,
    /// The most that any member has gathered in all.
    highest: Totals,
}

#[derive(Clone, Debug)]
enum Members {
    One(Gate),
    Many(Arc<[Group]>, Point),
}

impl Group {
    pub(super) fn of_gate(gate: Gate) -> Self {
        Self { members: Members::One(gate), shared: [0; 4], highest: [0; 4] }
    }

    pub(super) fn of_groups(groups: Vec<Self>) -> Self {
        let highest =
            [0, 1, 2, 3].map(|sum| groups.iter().map(|it| it.highest[sum]).fold(0, u64::max));
        Self { members: Members::Many(groups.into(), [0, 0]), shared: [0; 4], highest }
    }

    pub(super) fn gather(&mut self, sum: usize, ratio: Ratio) {
        self.shared[sum] = self.shared[sum].saturating_add(ratio);
        self.highest[sum] = self.highest[sum].saturating_add(ratio);
    }

    pub(super) fn shift(&mut self, by: Point) {
        match &mut self.members {
            Members::One(gate) => *gate = gate.shifted(by),
            Members::Many(_, shift) => *shift = moved(*shift, by),
        }
    }

    /// Reports each gate whose ratio is at least `least`. That ratio is `base`, and with a `sum` also what
    /// the gate has gathered in it.
    pub(super) fn for_each_from<E>(
        &self,
        least: Ratio,
        (base, sum): (Ratio, Option<usize>),
        by: Point,
        report: &mut impl FnMut(Gate, Ratio) -> Result<(), E>,
    ) -> Result<(), E> {
        let with = |totals: &Totals| base.saturating_add(sum.map_or(0, |sum| totals[sum]));
        match &self.members {
            _ if with(&self.highest) < least => Ok(()),
            Members::One(gate) => report(gate.shifted(by), with(&self.shared)),
            Members::Many(groups, shift) => groups.iter().try_for_each(|group| {
                group.for_each_from(least, (with(&self.shared), sum), moved(*shift, by), report)
            }),
        }
    }
}
