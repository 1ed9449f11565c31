//! Finding the strip that a row lies in.

use crate::geometry::Interval;

/// With this many, most buckets hold no border between strips, and need no search.
const BUCKETS_PER_STRIP: usize = 8;

/// Finds the strip of a row by table lookup. A bucket with several cuts has a finer table.
pub(crate) struct Finder {
    /// The row before each cut, and then `i64::MAX`.
    last_rows: Vec<i64>,
    /// The rows that the buckets cover.
    tabled: Interval<i64>,
    shift: u32,
    /// The strip of each bucket's first row.
    strips: Vec<u32>,
    /// For the first strip of each bucket with several cuts, a finder for those cuts.
    finer: Vec<Option<Box<Finder>>>,
}

impl Finder {
    /// `cuts` are the first rows of every strip but the lowest, ascending.
    pub(crate) fn new(cuts: &[i64]) -> Self {
        let last_rows: Vec<i64> = cuts.iter().map(|cut| cut - 1).chain([i64::MAX]).collect();
        let tabled = Interval::ordered(last_rows[0], cuts.last().copied().unwrap_or(i64::MAX));
        let buckets = (BUCKETS_PER_STRIP * last_rows.len()).next_power_of_two();
        let shift = (u64::BITS - tabled.length().leading_zeros()).saturating_sub(buckets.ilog2());
        let mut strip = 0;
        let strips = (0..=tabled.length() >> shift).map(|bucket| {
            let first = tabled.low().saturating_add_unsigned(bucket << shift);
            strip += last_rows[strip..].iter().take_while(|&&last| last < first).count();
            strip as u32
        });
        let strips: Vec<u32> = strips.collect();
        let mut finer: Vec<_> = cuts.iter().map(|_| None).collect();
        let ends = strips.iter().skip(1).map(|&next| next as usize).chain([cuts.len()]);
        for (first, end) in strips.iter().map(|&first| first as usize).zip(ends) {
            if end > first + 1 {
                finer[first] = Some(Box::new(Self::new(&cuts[first..end])));
            }
        }
        Self { last_rows, tabled, shift, strips, finer }
    }

    #[inline(always)]
    pub(crate) fn strip_of(&self, row: i64) -> usize {
        let bucket = self.tabled.clamp(row).wrapping_sub(self.tabled.low()) as u64 >> self.shift;
        let first = self.strips[bucket as usize] as usize;
        let strip = first + usize::from(self.last_rows[first] < row);
        if self.last_rows[strip] < row { self.strip_in_crowd(first, row) } else { strip }
    }

    #[cold]
    #[inline(never)]
    fn strip_in_crowd(&self, first: usize, row: i64) -> usize {
        first + self.finer[first].as_ref().expect("the bucket has several cuts").strip_of(row)
    }

    #[inline(always)]
    pub(crate) fn last_row(&self, strip: usize) -> i64 {
        self.last_rows[strip]
    }

    /// The first and the last strip that hold one of the rows.
    #[inline(always)]
    pub(crate) fn span(&self, rows: Interval<i64>) -> [usize; 2] {
        [self.strip_of(rows.low()), self.strip_of(rows.high())]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_counting_the_cuts() {
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..2000 {
            let count = random.usize(..12);
            let mut row = || [i64::MIN + 1, 0, i64::MAX][random.usize(..3)] >> random.u32(..64);
            let mut cuts: Vec<i64> = (0..count).map(|_| row()).collect();
            cuts.sort_unstable();
            cuts.dedup();
            let finder = Finder::new(&cuts);
            let near = cuts.iter().flat_map(|&cut| [cut - 1, cut, cut.saturating_add(1)]);
            for row in near.chain([i64::MIN, i64::MAX, row()]) {
                assert_eq!(finder.strip_of(row), cuts.iter().filter(|&&cut| cut <= row).count());
            }
        }
    }
}
