//! Local coordinates in which geo's booleans keep grid points where they are.

use crate::geometry::{Point, Rect};

/// geo works on a binary grid with 2^29 steps from the middle of its input to the edge. Within this
/// many bits, that grid is at least four times finer than ours.
const EXACT_BITS: u32 = 27;

/// Coordinates counted from the corner of a box.
///
/// A box too large for geo's grid gets a coarser step. Points then move by less than a step, but
/// equal ones stay equal through any number of booleans.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    origin: Point,
    dropped_bits: u32,
}

impl Frame {
    pub(crate) fn around(bounds: Rect<i64>) -> Self {
        let bits = u64::BITS - bounds.x().length().max(bounds.y().length()).leading_zeros();
        Self {
            origin: [bounds.x().low(), bounds.y().low()],
            dropped_bits: bits.saturating_sub(EXACT_BITS),
        }
    }

    /// One of the frame's steps, in those of the grid.
    pub(crate) fn step(self) -> f64 {
        (1_u64 << self.dropped_bits) as f64
    }

    pub(crate) fn local(self, point: Point) -> [f64; 2] {
        [0, 1].map(|axis| ((point[axis] - self.origin[axis]) >> self.dropped_bits) as f64)
    }

    pub(crate) fn polygon(self, outline: &[Point]) -> geo::Polygon {
        geo::Polygon::new(outline.iter().map(|&vertex| self.local(vertex)).collect(), Vec::new())
    }
}
