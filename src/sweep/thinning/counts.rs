//! Counting blocks of a grid's bins in O(1) each, by marking their corners.

/// The half-open ranges of columns and of rows of a block of bins, which may be empty.
pub(super) type BinRange = [[usize; 2]; 2];

/// `N` numbers for each bin, row by row, with a spare row and column.
pub(super) struct Counts<const N: usize> {
    stride: usize,
    bins: Vec<[i32; N]>,
}

fn add_to<const N: usize>(own: &mut [i32; N], other: [i32; N]) {
    own.iter_mut().zip(other).for_each(|(own, other)| *own += other);
}

impl<const N: usize> Counts<N> {
    pub(super) fn new([columns, rows]: [usize; 2]) -> Self {
        Self { stride: columns + 1, bins: vec![[0; N]; (columns + 1) * (rows + 1)] }
    }

    /// Adds 1 to each bin of a block. Takes effect after [`accumulate`](Self::accumulate).
    #[inline(always)]
    pub(super) fn add(&mut self, kind: usize, [[left, right], [bottom, top]]: BinRange) {
        for (row, change) in [(bottom, 1), (top, -1)] {
            self.bins[row * self.stride + left][kind] += change;
            self.bins[row * self.stride + right][kind] -= change;
        }
    }

    pub(super) fn plus(mut self, other: Self) -> Self {
        self.bins.iter_mut().zip(other.bins).for_each(|(own, other)| add_to(own, other));
        self
    }

    /// Replaces each bin by the sum of itself and all bins to its lower left.
    pub(super) fn accumulate(mut self) -> Self {
        let mut sums_below = vec![[0; N]; self.stride];
        for row in self.bins.chunks_mut(self.stride) {
            let mut in_row = [0; N];
            for (bin, below) in row.iter_mut().zip(&mut sums_below) {
                add_to(&mut in_row, *bin);
                add_to(below, in_row);
                *bin = *below;
            }
        }
        self
    }

    #[inline(always)]
    pub(super) fn at(&self, [column, row]: [usize; 2]) -> [i32; N] {
        self.bins[row * self.stride + column]
    }

    pub(super) fn set(&mut self, [column, row]: [usize; 2], numbers: [i32; N]) {
        self.bins[row * self.stride + column] = numbers;
    }

    /// The rows, without the spare bins.
    pub(super) fn rows(&self) -> impl Iterator<Item = &[[i32; N]]> {
        let rows = self.bins[..self.bins.len() - self.stride].chunks(self.stride);
        rows.map(|row| &row[..self.stride - 1])
    }
}
