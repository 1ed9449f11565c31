//! How the rectangles assigned to a strip, its members, are stored.
//!
//! Members are scattered over the input. In a large input each fetch would miss the cache, so a
//! strip then holds copies, in 32 bits if they fit, as a chip's coordinates do.

use crate::geometry::{Coord, Interval, Rect};

/// Inputs up to this size, such as a layout's tiles, are not copied: there copying only costs time.
const MOST_BYTES_FETCHED: usize = 8 << 20;

/// The sizes of a member in 32-bit words: its index in the input, then optionally the lower halves
/// of its ordinals, then optionally their upper halves.
pub(super) const INDEX: usize = 1;
pub(super) const NARROW: usize = 5;
pub(super) const WIDE: usize = 9;

/// The number of words needed for each member from this part of the input.
pub(super) fn words_for<C: Coord>(input: &[Rect<C>], part: &[Rect<C>]) -> usize {
    let beyond = |end: i64| end.wrapping_sub(i32::MIN.into()) >> 32;
    let fits = |rect: &Rect<C>| {
        rect.ordinals().corners().into_iter().fold(0, |all, end| all | beyond(end)) == 0
    };
    if size_of_val(input) <= MOST_BYTES_FETCHED {
        INDEX
    } else if part.iter().all(fits) {
        NARROW
    } else {
        WIDE
    }
}

#[inline(always)]
pub(super) fn pack<const WORDS: usize>(index: usize, ordinals: Rect<i64>) -> [u32; WORDS] {
    let [x0, y0, x1, y1] = ordinals.corners();
    let all = [index as i64, x0, y0, x1, y1, x0 >> 32, y0 >> 32, x1 >> 32, y1 >> 32];
    let mut words = [0; WORDS];
    for word in 0..WORDS {
        words[word] = all[word] as u32;
    }
    words
}

/// The ordinals and the index of each member.
#[inline(always)]
pub(super) fn unpack<const WORDS: usize, C: Coord>(
    share: &[u32],
    input: &[Rect<C>],
) -> impl Iterator<Item = (Rect<i64>, u32)> + Clone {
    share.as_chunks::<WORDS>().0.iter().map(move |words| {
        let words = words.as_slice();
        let [x0, y0, x1, y1] = match WORDS {
            INDEX => input[words[0] as usize].ordinals().corners(),
            NARROW => [1, 2, 3, 4].map(|word| i64::from(words[word] as i32)),
            _ => [1, 2, 3, 4].map(|word| i64::from(words[word + 4]) << 32 | i64::from(words[word])),
        };
        (Rect::from_intervals(Interval::ordered(x0, x1), Interval::ordered(y0, y1)), words[0])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_is_as_narrow_as_gives_its_rectangle_back() {
        let large = vec![Rect::new(0_i64, 0, 1, 1); MOST_BYTES_FETCHED / 32 + 1];
        let [least, greatest] = [i32::MIN, i32::MAX].map(i64::from);
        let narrow = Rect::new(least, -1, 0, greatest);
        assert_eq!(
            [words_for(&large[1..], &[narrow]), words_for(&large, &[narrow])],
            [INDEX, NARROW]
        );
        assert!(unpack::<NARROW, _>(&pack::<NARROW>(7, narrow), &large).eq([(narrow, 7)]));
        for wide in [Rect::new(least - 1, 0, 1, 1), Rect::new(0, 0, 1, greatest + 1), Rect::plane()]
        {
            assert_eq!(words_for(&large, &[narrow, wide]), WIDE);
            assert!(unpack::<WIDE, _>(&pack::<WIDE>(7, wide), &large).eq([(wide, 7)]));
        }
    }
}
