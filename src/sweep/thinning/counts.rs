//! Counting blocks of a grid's bins in O(1) each, by marking their corners.

use std::ops::{AddAssign, SubAssign};

/// A number of rectangles, or a sum of their weights. It is negative at some marked corners.
pub(in crate::sweep) trait Tally:
    Copy + Default + Ord + AddAssign + SubAssign + Into<i128> + Send
{
}

impl Tally for i32 {}
impl Tally for i128 {}

/// The half-open ranges of columns and of rows of a block of bins, which may be empty.
pub(super) type BinRange = [[usize; 2]; 2];

/// `N` numbers for each bin, row by row, with a spare row and column.
pub(super) struct Counts<const N: usize, T = i32> {
    stride: usize,
    bins: Vec<[T; N]>,
}

fn add_to<const N: usize, T: Tally>(own: &mut [T; N], other: [T; N]) {
    own.iter_mut().zip(other).for_each(|(own, other)| *own += other);
}

impl<const N: usize, T: Tally> Counts<N, T> {
    pub(super) fn new([columns, rows]: [usize; 2]) -> Self {
        Self { stride: columns + 1, bins: vec![[T::default(); N]; (columns + 1) * (rows + 1)] }
    }

    /// Adds an amount to each bin of a block. Takes effect after [`accumulate`](Self::accumulate).
    #[inline(always)]
    pub(super) fn add(&mut self, kind: usize, [[left, right], [bottom, top]]: BinRange, amount: T) {
        for (row, gains, loses) in [(bottom, left, right), (top, right, left)] {
            self.bins[row * self.stride + gains][kind] += amount;
            self.bins[row * self.stride + loses][kind] -= amount;
        }
    }

    pub(super) fn plus(mut self, other: Self) -> Self {
        self.bins.iter_mut().zip(other.bins).for_each(|(own, other)| add_to(own, other));
        self
    }

    /// Replaces each bin by the sum of itself and all bins to its lower left.
    pub(super) fn accumulate(mut self) -> Self {
        let mut sums_below = vec![[T::default(); N]; self.stride];
        for row in self.bins.chunks_mut(self.stride) {
            let mut in_row = [T::default(); N];
            for (bin, below) in row.iter_mut().zip(&mut sums_below) {
                add_to(&mut in_row, *bin);
                add_to(below, in_row);
                *bin = *below;
            }
        }
        self
    }

    #[inline(always)]
    pub(super) fn at(&self, [column, row]: [usize; 2]) -> [T; N] {
        self.bins[row * self.stride + column]
    }

    pub(super) fn set(&mut self, [column, row]: [usize; 2], numbers: [T; N]) {
        self.bins[row * self.stride + column] = numbers;
    }

    /// The rows, without the spare bins.
    pub(super) fn rows(&self) -> impl Iterator<Item = &[[T; N]]> {
        let rows = self.bins[..self.bins.len() - self.stride].chunks(self.stride);
        rows.map(|row| &row[..self.stride - 1])
    }
}
