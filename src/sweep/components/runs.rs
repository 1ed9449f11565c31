//! A line divided into runs, each owned by whatever claimed it last.

use crate::sweep::status::Span;

/// A division of slabs `0..n` into runs, each with an owner or none.
#[derive(Debug, Default)]
pub(in crate::sweep) struct Runs {
    /// The first slab of each run. Slab 0 and the slab past the end are always members.
    starts: SlabSet,
    /// For the first slab of each run: its owner, and the first slab of the next.
    runs: Vec<(Option<u32>, u32)>,
}

impl Runs {
    pub(in crate::sweep) fn reset(&mut self, slabs: u32) {
        self.starts.reset(slabs as usize + 1);
        self.starts.insert(0);
        self.starts.insert(slabs);
        self.runs.resize(slabs as usize + 1, (None, 0));
        self.runs[0] = (None, slabs);
    }

    /// Makes `slabs` one run of `owner`, and reports each owned stretch that this replaces.
    ///
    /// A call adds at most two runs and removes all but two of those that it reports, so n calls
    /// report O(n) stretches.
    #[inline]
    pub(in crate::sweep) fn claim(
        &mut self,
        slabs: Span,
        owner: u32,
        mut replaced: impl FnMut(Span, u32),
    ) {
        let first = self.starts.at_or_before(slabs.low);
        let mut from = slabs.low;
        let mut run = self.runs[first as usize];
        loop {
            let (old_owner, next) = run;
            if let Some(old_owner) = old_owner {
                replaced(Span { low: from, high: slabs.high.min(next - 1) }, old_owner);
            }
            if next > slabs.high {
                break;
            }
            self.starts.remove(next);
            (from, run) = (next, self.runs[next as usize]);
        }
        let after = slabs.high + 1;
        if run.1 > after {
            self.starts.insert(after);
            self.runs[after as usize] = run;
        }
        self.runs[first as usize].1 = slabs.low;
        self.starts.insert(slabs.low);
        self.runs[slabs.low as usize] = (Some(owner), after);
    }
}

/// A set of small integers as a 64-ary tree of bits: each level marks the nonzero words below it.
#[derive(Debug, Default)]
struct SlabSet {
    levels: Vec<Vec<u64>>,
}

impl SlabSet {
    fn reset(&mut self, mut bits: usize) {
        self.levels.clear();
        while self.levels.is_empty() || bits > 1 {
            bits = bits.div_ceil(64);
            self.levels.push(vec![0; bits]);
        }
    }

    #[inline]
    fn insert(&mut self, mut bit: u32) {
        for words in &mut self.levels {
            words[bit as usize / 64] |= 1 << (bit % 64);
            bit /= 64;
        }
    }

    #[inline]
    fn remove(&mut self, mut bit: u32) {
        let mut emptied = true;
        for words in &mut self.levels {
            let word = &mut words[bit as usize / 64];
            *word &= !(u64::from(emptied) << (bit % 64));
            (emptied, bit) = (*word == 0, bit / 64);
        }
    }

    /// The greatest member up to `bit`. The set must hold 0.
    #[inline]
    fn at_or_before(&self, mut bit: u32) -> u32 {
        let mut level = 0;
        loop {
            let up_to_bit = self.levels[level][bit as usize / 64] << (63 - bit % 64);
            if up_to_bit != 0 {
                bit -= up_to_bit.leading_zeros();
                break;
            }
            (level, bit) = (level + 1, bit / 64 - 1);
        }
        let below = self.levels[..level].iter().rev();
        below.fold(bit, |word, words| word * 64 + words[word as usize].ilog2())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn claims_report_what_a_plain_array_held() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut runs = Runs::default();
        for slabs in [1, 2, 63, 64, 65, 4096, 9000] {
            runs.reset(slabs);
            let mut model = vec![None; slabs as usize];
            for owner in 0..300 {
                let low = random.u32(..slabs);
                let longest = 1 << random.u32(..13);
                let high = (low + random.u32(..longest)).min(slabs - 1);
                let mut reported = vec![None; slabs as usize];
                runs.claim(Span { low, high }, owner, |span, old| {
                    assert!(low <= span.low && span.high <= high);
                    reported[span.low as usize..=span.high as usize].fill(Some(old));
                });
                let claimed = low as usize..=high as usize;
                assert_eq!(reported[claimed.clone()], model[claimed.clone()]);
                model[claimed].fill(Some(owner));
            }
        }
    }
}
