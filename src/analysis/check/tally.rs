//! Counting violations, and keeping the worst of them.

use std::cmp::Reverse;

use crate::analysis::{Amount, AnalysisError};
use crate::geometry::edge::Edge;
use crate::geometry::{Point, Rect};

/// A pair of edges, a polygon, a gate, an edge or a vertex that breaks a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Violation {
    /// The distance, area, angle or ratio that was measured.
    pub value: Amount,
    pub bounds: Rect<i64>,
    /// The parts of two edges that are too near each other.
    pub edges: Option<[Edge; 2]>,
    /// For an antenna rule, a vertex of the gate, by which its net can be found.
    pub gate: Option<Point>,
}

impl Violation {
    pub(super) fn at(bounds: Rect<i64>, value: Amount) -> Self {
        Self { value, bounds, edges: None, gate: None }
    }

    /// The order of a list: the least value first, or for antennas the greatest. Moving all violations
    /// alike does not change it.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        (self.gate.map(|_| Reverse(self.value)), self.value, self.bounds.corners(), self.edges)
    }
}

/// How many violations a list is to hold.
#[derive(Clone, Copy)]
pub(super) struct Listing {
    pub wanted: usize,
    /// A longer list is refused.
    pub most: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub count: u64,
    /// The violations of least rank, in no order.
    pub listed: Vec<Violation>,
}

impl Tally {
    pub(super) fn push(&mut self, violation: Violation, listing: Listing) {
        self.count = self.count.saturating_add(1);
        self.listed.extend((listing.wanted > 0).then_some(violation));
    }

    /// As [`push`](Self::push), for a caller that may have far more violations than are wanted.
    pub(super) fn push_within(
        &mut self,
        violation: Violation,
        listing: Listing,
    ) -> Result<(), AnalysisError> {
        self.push(violation, listing);
        if self.listed.len() > listing.wanted.min(listing.most).saturating_mul(2) {
            *self = std::mem::take(self).trimmed(listing)?;
        }
        Ok(())
    }

    pub(super) fn add(&mut self, mut other: Self) {
        self.count = self.count.saturating_add(other.count);
        self.listed.append(&mut other.listed);
    }

    /// Drops the violations that are not wanted. Fails if too many are left.
    pub(super) fn trimmed(
        mut self,
        Listing { wanted, most }: Listing,
    ) -> Result<Self, AnalysisError> {
        if self.listed.len() > wanted {
            self.listed.select_nth_unstable_by_key(wanted, Violation::rank);
            self.listed.truncate(wanted);
            self.listed.shrink_to_fit();
        }
        if self.listed.len() > most {
            let reason = format!(
                "a list of violations may hold at most {most}; list fewer, or raise the limit (`max_shapes`)"
            );
            return Err(AnalysisError::Inapplicable { reason });
        }
        Ok(self)
    }

    pub(super) fn shift(&mut self, by: Point) {
        for violation in &mut self.listed {
            violation.bounds = violation.bounds.shifted(by);
            violation.gate =
                violation.gate.map(|at| [0, 1].map(|axis| at[axis].wrapping_add(by[axis])));
            violation.edges = violation.edges.map(|edges| edges.map(|edge| edge.shifted(by)));
        }
    }
}
