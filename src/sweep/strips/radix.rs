//! Sorting the ends of a strip's rectangles.

use crate::geometry::Interval;

/// Below this, the counting passes of a radix sort cost more than comparisons.
const FEWEST_FOR_RADIX: usize = 48;
/// The 4,096 counters of such a digit fit the first-level cache.
const MOST_DIGIT_BITS: u32 = 12;

/// A stable sort of indexes by 64-bit keys, which keeps its buffers between calls.
///
/// Each entry is one word: at most 32 leading bits of the key's distance from the least key, and the
/// index. Only the bits in which keys differ are sorted on, so the narrow range of a strip takes
/// two passes.
#[derive(Debug, Default)]
pub(crate) struct Sorter {
    entries: Vec<u64>,
    spare: Vec<u64>,
    counts: Vec<u32>,
}

impl Sorter {
    /// Yields `(keys[index], index)` for all indexes, by key and then by index.
    pub(crate) fn sort<'a>(&'a mut self, keys: &'a [i64]) -> impl Iterator<Item = (i64, u32)> + 'a {
        let first = keys.first().copied().unwrap_or_default();
        let hull = keys
            .iter()
            .fold([first; 2], |[least, greatest], &key| [least.min(key), greatest.max(key)]);
        self.sort_by(
            Interval::ordered(hull[0], hull[1]),
            |index| keys[index as usize],
            0..keys.len() as u32,
        )
    }

    /// Yields `(key(index), index)` for all of `indexes`, by key and then in the order given. The
    /// keys must lie in the `hull`.
    #[inline]
    pub(crate) fn sort_by<'a>(
        &'a mut self,
        hull: Interval<i64>,
        key: impl Fn(u32) -> i64 + 'a,
        indexes: impl ExactSizeIterator<Item = u32>,
    ) -> impl Iterator<Item = (i64, u32)> + 'a {
        let least = hull.low();
        let bits = u64::BITS - hull.length().leading_zeros();
        // Evenly spread keys seldom tie in ten bits more than it takes to number them.
        let kept_bits = if bits <= 32 { bits } else { 32.min((indexes.len() + 1).ilog2() + 10) };
        let dropped_bits = bits - kept_bits;

        self.entries.clear();
        self.entries.extend(indexes.map(|index| {
            (key(index).wrapping_sub(least) as u64 >> dropped_bits) << 32 | u64::from(index)
        }));
        if self.entries.len() < FEWEST_FOR_RADIX {
            self.entries.sort_by_key(|entry| entry >> 32);
        } else if !self.entries.is_sorted_by_key(|entry| entry >> 32) {
            self.sort_upper_halves(kept_bits);
        }
        if dropped_bits > 0 {
            self.break_ties(key);
        }
        let Self { entries, spare, .. } = &*self;
        entries.iter().enumerate().map(move |(place, &entry)| {
            (
                if dropped_bits == 0 { least + (entry >> 32) as i64 } else { spare[place] as i64 },
                entry as u32,
            )
        })
    }

    /// Sorts tied entries by their full keys, and leaves all full keys in `spare`.
    #[inline]
    fn break_ties(&mut self, key: impl Fn(u32) -> i64) {
        self.spare.clear();
        self.spare.extend(self.entries.iter().map(|&entry| key(entry as u32) as u64));
        let mut place = 1;
        while place < self.entries.len() {
            if self.spare[place - 1] as i64 > self.spare[place] as i64 {
                let ties = |entry: &&u64| **entry >> 32 == self.entries[place] >> 32;
                let first = place - self.entries[..place].iter().rev().take_while(ties).count();
                place += self.entries[place..].iter().take_while(ties).count();
                self.entries[first..place].sort_by_key(|&entry| key(entry as u32));
                self.spare[first..place].sort_unstable_by_key(|&key| key as i64);
            }
            place += 1;
        }
    }

    fn sort_upper_halves(&mut self, bits: u32) {
        let passes = bits.div_ceil(MOST_DIGIT_BITS.min(self.entries.len().ilog2() + 1));
        let digit_bits = bits.div_ceil(passes.max(1));
        let mask = (1 << digit_bits) - 1;
        let digit = |entry: u64, pass: u32| (entry >> 32 >> (pass * digit_bits)) as usize & mask;
        self.spare.resize(self.entries.len(), 0);
        self.counts.clear();
        self.counts.resize(2 * (mask + 1), 0);
        let (mut places, mut next_counts) = self.counts.split_at_mut(mask + 1);
        self.entries.iter().for_each(|&entry| places[digit(entry, 0)] += 1);
        for pass in 0..passes {
            let mut start = 0;
            for count in places.iter_mut() {
                start += std::mem::replace(count, start);
            }
            let sorted = &mut self.spare[..];
            let is_last = pass + 1 == passes;
            for &entry in &self.entries {
                let place = &mut places[digit(entry, pass)];
                sorted[*place as usize] = entry;
                *place += 1;
                // Counting the next digit here saves a pass over the entries.
                if !is_last {
                    next_counts[digit(entry, pass + 1)] += 1;
                }
            }
            std::mem::swap(&mut self.entries, &mut self.spare);
            std::mem::swap(&mut places, &mut next_counts);
            if pass + 2 < passes {
                next_counts.fill(0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_stable_comparison_sort_at_every_key_width() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut sorter = Sorter::default();
        for bits in 0..64 {
            for count in [0, 1, 47, 48, 700, 3000] {
                // Few leading values make keys tie in the bits that an entry keeps.
                let mut key = || (random.i64(-1..=0) << bits) + random.i64(0..=1 << (bits / 2));
                let keys: Vec<i64> = (0..count).map(|_| key()).collect();
                let mut expected: Vec<_> = (0..count).map(|i| (keys[i as usize], i)).collect();
                expected.sort_by_key(|&(key, _)| key);
                assert!(sorter.sort(&keys).eq(expected), "{bits} bits");
            }
        }
    }
}
