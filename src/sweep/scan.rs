//! Passes over all rectangles of an input, in parallel.

use std::ops::Range;

use crate::parallel;

/// Fewer rectangles than this are not worth a task of their own.
const FEWEST_PER_TASK: usize = 1 << 14;
const WORD: usize = u64::BITS as usize;

/// Runs `work` on `0..count` in at most this many even parts, which begin at multiples of 64.
pub(super) fn map_parts<T: Send>(
    count: usize,
    most: usize,
    work: impl Fn(Range<usize>) -> T + Sync,
) -> Vec<T> {
    let length = part_length(count, most);
    let part = |part: usize| work(part * length..count.min((part + 1) * length));
    parallel::map(0..count.div_ceil(length), part)
}

/// Runs `work` on one part of the items per thread, passing it the index of the part's first item.
pub(super) fn map_parts_of<X: Send, T: Send>(
    items: &mut [X],
    work: impl Fn(usize, &mut [X]) -> T + Sync,
) -> Vec<T> {
    let length = part_length(items.len(), parallel::threads());
    let parts: Vec<_> = (0..).step_by(length).zip(items.chunks_mut(length)).collect();
    parallel::map(parts, |(first, part)| work(first, part))
}

fn part_length(count: usize, most: usize) -> usize {
    count.div_ceil(most).max(FEWEST_PER_TASK).next_multiple_of(WORD)
}

/// A set of indexes.
pub(super) struct Bits(Vec<u64>);

impl Bits {
    /// The indexes below `count` that satisfy `is_wanted`, collected without branching on it.
    #[inline]
    pub(super) fn of(count: usize, is_wanted: impl Fn(usize) -> bool + Sync) -> Self {
        let word = |first: usize| {
            let indexes = first..count.min(first + WORD);
            indexes.fold(0, |bits, index| bits | u64::from(is_wanted(index)) << (index % WORD))
        };
        let words = |part: Range<usize>| part.step_by(WORD).map(word).collect::<Vec<_>>();
        Self(map_parts(count, parallel::threads(), words).concat())
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Ascending.
    #[inline]
    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        let words = self.0.iter().enumerate();
        words.flat_map(|(index, &word)| set_bits(word).map(move |bit| index * WORD + bit))
    }

    /// Returns an O(1) function from a member to the number of smaller members.
    pub(super) fn ranks(&self) -> impl Fn(usize) -> Option<u32> + Sync + use<> {
        let mut before = 0;
        let words = self.0.iter().map(|&word| {
            before += word.count_ones();
            (word, before)
        });
        let words: Vec<(u64, u32)> = words.collect();
        move |index| {
            let (word, up_to_its_end) = words[index / WORD];
            let from_index = word >> (index % WORD);
            (from_index & 1 == 1).then(|| up_to_its_end - from_index.count_ones())
        }
    }
}

/// The positions of a word's set bits, ascending.
#[inline]
pub(super) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_index_is_seen_once_and_in_order() {
        for count in [0, 1, 63, 64, 65, FEWEST_PER_TASK, 3 * FEWEST_PER_TASK + 1] {
            let is_wanted = |index: usize| index.count_ones() % 3 < 2;
            let bits = Bits::of(count, is_wanted);
            let wanted = (0..count).filter(|&at| is_wanted(at));
            let (wanted, rank): (Vec<_>, _) = (wanted.collect(), bits.ranks());
            assert_eq!(
                (bits.iter().collect::<Vec<_>>(), bits.len()),
                (wanted.clone(), wanted.len())
            );
            assert!(
                (0..count)
                    .all(|at| rank(at) == wanted.binary_search(&at).ok().map(|rank| rank as u32))
            );
            let parts = map_parts(count, 3, |part| part);
            assert!(parts.len() <= 3 && parts.into_iter().flatten().eq(0..count));
        }
    }
}
