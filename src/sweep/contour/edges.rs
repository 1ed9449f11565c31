//! The vertical edges that a strip's sweep finds, each as long as it can be.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::sweep::SweepError;
use crate::sweep::pieces::MOST_PIECES;
use crate::sweep::status::Span;

/// This many edges take a few gigabytes. A mesh of ten thousand bars each way can have more.
const ALWAYS_ALLOWED: usize = 1 << 27;
const ALLOWED_PER_RECT: usize = 16;
/// Threads charge the shared allowance in batches of this many edges, to avoid contention.
const MOST_UNPAID: usize = 1 << 16;

/// How many edges all strips together may still find.
pub(super) struct Allowance(AtomicUsize);

impl Allowance {
    pub(super) fn for_rects(count: usize) -> Self {
        Self(count.saturating_mul(ALLOWED_PER_RECT).clamp(ALWAYS_ALLOWED, MOST_PIECES).into())
    }

    pub(super) fn pay(&self, edges: usize) -> Result<(), SweepError> {
        let paid = self.0.try_update(Relaxed, Relaxed, |left| left.checked_sub(edges));
        paid.map(drop).map_err(|_| SweepError::TooManyVertices)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub x: i64,
    pub span: Span,
    /// Whether the region is on its right.
    pub enters: bool,
    /// At how many of its ends two corners of the region touch.
    pub touches: u8,
    /// The chain or ring that the edge has been linked into.
    pub path: u32,
}

impl Edge {
    pub(super) const UNLINKED: u32 = u32::MAX;
}

#[derive(Default)]
pub(super) struct Edges {
    /// By x and then by y.
    all: Vec<Edge>,
    /// The index of the first edge at the current x, and whether that x's edges are out of order.
    column_start: usize,
    is_unordered: bool,
    /// Levels, each with the change in coverage from that level upwards.
    changes: Vec<(u32, i32)>,
    paid: usize,
}

impl Edges {
    pub(super) fn clear(&mut self) {
        self.all.clear();
        self.column_start = 0;
        self.paid = 0;
    }

    pub(super) fn all_mut(&mut self) -> &mut [Edge] {
        &mut self.all
    }

    #[inline(always)]
    pub(super) fn flip(&mut self, x: i64, span: Span, enters: bool) {
        if let Some(last) = self.all[self.column_start..].last_mut() {
            if last.span.high == span.low && last.enters == enters {
                last.span.high = span.high;
                return;
            }
            self.is_unordered |= last.span.high > span.low;
        }
        self.all.push(Edge { x, span, enters, touches: 0, path: Edge::UNLINKED });
    }

    #[inline(always)]
    pub(super) fn end_column(&mut self, allowance: &Allowance) -> Result<(), SweepError> {
        if self.is_unordered {
            self.add_up_column();
        }
        self.column_start = self.all.len();
        if self.all.len() - self.paid > MOST_UNPAID { self.pay(allowance) } else { Ok(()) }
    }

    /// Sums the changes at the current x. A stretch that both enters and leaves is not an edge.
    fn add_up_column(&mut self) {
        let x = self.all[self.column_start].x;
        let mut changes = std::mem::take(&mut self.changes);
        changes.clear();
        for Edge { span, enters, .. } in self.all.drain(self.column_start..) {
            let change = if enters { 1 } else { -1 };
            changes.extend([(span.low, change), (span.high, -change)]);
        }
        changes.sort_unstable_by_key(|&(level, _)| level);
        let mut sum = 0;
        for &[(low, change), (high, _)] in changes.array_windows() {
            sum += change;
            if sum != 0 && low < high {
                self.flip(x, Span { low, high }, sum > 0);
            }
        }
        self.changes = changes;
        self.is_unordered = false;
    }

    pub(super) fn pay(&mut self, allowance: &Allowance) -> Result<(), SweepError> {
        let unpaid = self.all.len() - std::mem::replace(&mut self.paid, self.all.len());
        allowance.pay(unpaid)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::area::boolean::Boolean;
    use crate::sweep::strips::Strips;
    use crate::{Rect, Sweep};

    #[test]
    fn a_contour_beyond_the_allowance_is_refused() {
        let bars = (0..10).map(|bar| Rect::new(0, 2 * bar, 19, 2 * bar + 1));
        let mesh: Vec<_> = bars.flat_map(|bar| [bar, bar.transposed()]).collect();
        let trace = |edges: usize| {
            let union = Boolean::new(&[false, true], &[0; 20]);
            let strips = Strips::new(&Sweep::new(), &mesh, Rect::plane()).shared();
            super::super::trace::<i32>(&strips, union, &Allowance(edges.into()))
        };
        let edges = 2 + 2 * 9 * 9;
        assert_eq!(trace(edges).map(|polygons| polygons.len()), Ok(1));
        assert_eq!(trace(edges - 1), Err(SweepError::TooManyVertices));
    }
}
