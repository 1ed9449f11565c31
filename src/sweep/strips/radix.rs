//! Sorting the ends of a strip's rectangles.

/// Below this, the counting passes of a radix sort cost more than comparisons.
const FEWEST_FOR_RADIX: usize = 48;
/// The 4,096 counters of such a digit fit the first-level cache.
const MOST_DIGIT_BITS: u32 = 12;

/// The least and the greatest.
pub(crate) fn extremes(keys: &[i64]) -> Option<[i64; 2]> {
    Some(
        keys.iter().fold([*keys.first()?; 2], |[least, greatest], &key| {
            [least.min(key), greatest.max(key)]
        }),
    )
}

/// A stable sort of indexes by 64-bit keys, which keeps its buffers between calls.
///
/// Each entry is one word: the leading 32 bits of the key's distance from the least key, and the
/// index. Only the bits in which keys differ are sorted on, so the narrow range of a strip takes
/// two passes.
#[derive(Debug, Default)]
pub(crate) struct Sorter {
    entries: Vec<u64>,
    spare: Vec<u64>,
    counts: Vec<u32>,
}

impl Sorter {
    /// Yields `(keys[index], index)` for all of `indexes`, by key and then in the order given.
    pub(crate) fn sort<'a>(
        &'a mut self,
        keys: &'a [i64],
        indexes: impl Iterator<Item = u32>,
    ) -> impl Iterator<Item = (i64, u32)> + 'a {
        self.sort_within(extremes(keys).unwrap_or_default(), keys, indexes)
    }

    /// The same, for a caller that knows the [`extremes`] of the keys.
    #[inline]
    pub(crate) fn sort_within<'a>(
        &'a mut self,
        [least, greatest]: [i64; 2],
        keys: &'a [i64],
        indexes: impl Iterator<Item = u32>,
    ) -> impl Iterator<Item = (i64, u32)> + 'a {
        let bits = u64::BITS - greatest.abs_diff(least).leading_zeros();
        let dropped_bits = bits.saturating_sub(32);

        self.entries.clear();
        self.entries.extend(indexes.map(|index| {
            (keys[index as usize].wrapping_sub(least) as u64 >> dropped_bits) << 32
                | u64::from(index)
        }));
        if self.entries.len() < FEWEST_FOR_RADIX {
            self.entries.sort_by_key(|entry| entry >> 32);
        } else {
            self.sort_upper_halves(bits - dropped_bits);
        }
        let full_key = |entry: &u64| keys[*entry as u32 as usize];
        if dropped_bits > 0 {
            for tied in self.entries.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
                tied.sort_by_key(full_key);
            }
        }
        self.entries.iter().map(move |entry| {
            let exact = dropped_bits == 0;
            (if exact { least + (entry >> 32) as i64 } else { full_key(entry) }, *entry as u32)
        })
    }

    fn sort_upper_halves(&mut self, bits: u32) {
        let passes = bits.div_ceil(MOST_DIGIT_BITS.min(self.entries.len().ilog2() + 1));
        self.spare.resize(self.entries.len(), 0);
        for pass in 0..passes {
            let digit_bits = bits.div_ceil(passes);
            let shift = 32 + pass * digit_bits;
            let mask = (1 << digit_bits) - 1;
            let digit = |entry: u64| (entry >> shift) as usize & mask;
            self.counts.clear();
            self.counts.resize(mask + 1, 0);
            let counts = &mut self.counts[..=mask];
            let sorted = &mut self.spare[..];
            for &entry in &self.entries {
                counts[digit(entry)] += 1;
            }
            let mut start = 0;
            for count in counts.iter_mut() {
                start += std::mem::replace(count, start);
            }
            for &entry in &self.entries {
                let place = &mut counts[digit(entry)];
                sorted[*place as usize] = entry;
                *place += 1;
            }
            std::mem::swap(&mut self.entries, &mut self.spare);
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
                let mut expected: Vec<_> =
                    (0..count).rev().map(|i| (keys[i as usize], i)).collect();
                expected.sort_by_key(|&(key, _)| key);
                assert!(sorter.sort(&keys, (0..count).rev()).eq(expected), "{bits} bits");
            }
        }
    }
}
