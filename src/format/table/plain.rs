//! The large tables that programs write: four plain numbers to a line, and nothing else.
//!
//! These are read in parallel, straight into rectangles. On anything unexpected the general reader
//! takes over, so this reader reports no errors.

use rayon::prelude::*;

use super::columns::Form;
use super::dialect::Dialect;
use super::fields::Delimiter;
use crate::geometry::{Interval, Rect};

const BYTES_PER_TASK: usize = 1 << 18;
/// A number of this many digits, and a sum of two such numbers, fit 63 bits.
const MOST_DIGITS: u32 = 18;

/// Why the rows could not be read on a grid of some decimal places, in order of severity.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    NeedsPlaces(u32),
    NotPlain,
}

/// A rectangle for each line, and the decimal places of their grid.
pub(super) fn rects(dialect: &Dialect<'_>, mut places: u32) -> Option<(Vec<Rect<i64>>, u32)> {
    let mut rest = dialect.body.trim_ascii_end().as_bytes();
    let mut tasks = Vec::new();
    while !rest.is_empty() {
        let end = rest.iter().skip(BYTES_PER_TASK).position(|&byte| byte == b'\n');
        tasks.push(rest.split_off(..end.map_or(rest.len(), |end| BYTES_PER_TASK + end))?);
        rest.split_off_first();
    }
    // Most tables that are not plain fail on the first line, before memory is allocated.
    if dialect.columns.headings.len() != 4
        || read(tasks.first()?, dialect, places, &mut [Rect::new(0, 0, 0, 0)])
            == Err(Obstacle::NotPlain)
    {
        return None;
    }
    let lines: Vec<usize> =
        tasks.par_iter().map(|task| 1 + bytecount::count(task, b'\n')).collect();
    if lines.iter().sum::<usize>() > dialect.body.len().div_ceil("0 0 1 1\n".len()) {
        return None;
    }
    // `vec!` skips writing zeros only for plain numbers, and making rectangles of those is free.
    let zeros = vec![[0; 4]; lines.iter().sum()].into_iter();
    let as_rect = |[x0, x1, y0, y1]: [i64; 4]| {
        Rect::from_intervals(Interval::ordered(x0, x1), Interval::ordered(y0, y1))
    };
    let mut rects: Vec<_> = zeros.map(as_rect).collect();
    loop {
        let mut unfilled = &mut rects[..];
        let shares: Vec<_> =
            lines.iter().map(|&count| unfilled.split_off_mut(..count)).collect::<Option<_>>()?;
        match tasks
            .par_iter()
            .zip(shares)
            .filter_map(|(task, rects)| read(task, dialect, places, rects).err())
            .max()
        {
            None => return Some((rects, places)),
            Some(Obstacle::NeedsPlaces(more)) => places = more,
            Some(Obstacle::NotPlain) => return None,
        }
    }
}

fn read(
    text: &[u8],
    dialect: &Dialect<'_>,
    places: u32,
    rects: &mut [Rect<i64>],
) -> Result<(), Obstacle> {
    let delimiter = if let Delimiter::Byte(byte) = dialect.delimiter { byte } else { b' ' };
    let mut at = 0;
    for rect in rects {
        let mut numbers = [0; 4];
        for (value, end) in numbers.iter_mut().zip([delimiter, delimiter, delimiter, b'\n']) {
            *value = number(text, &mut at, places)?;
            if text.get(at).unwrap_or(&b'\n') != &end {
                return Err(Obstacle::NotPlain);
            }
            at += 1;
        }
        let [x, y, right, top] = dialect.columns.numbers.map(|column| numbers[column % 4]);
        *rect = match dialect.columns.form {
            Form::Corners => Rect::new(x, y, right, top),
            Form::CornerAndSize if right > 0 && top > 0 => Rect::new(x, y, x + right, y + top),
            _ => return Err(Obstacle::NotPlain),
        };
        if !rect.has_area() {
            return Err(Obstacle::NotPlain);
        }
    }
    Ok(())
}

/// Appends the digits at `at` to `value`, and returns how many there were.
#[inline(always)]
fn digits(text: &[u8], at: &mut usize, value: &mut i64) -> u32 {
    const POWERS: [i64; 9] =
        [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let start = *at;
    if let Some(&bytes) = text.get(start..).and_then(<[u8]>::first_chunk) {
        let (leading, length) = leading_digits(bytes);
        (*value, *at) = (value.wrapping_mul(POWERS[length]).wrapping_add(leading), start + length);
        if length < bytes.len() {
            return length as u32;
        }
    }
    while let Some(digit @ 0..=9) = text.get(*at).map(|byte| byte.wrapping_sub(b'0')) {
        (*value, *at) = (value.wrapping_mul(10).wrapping_add(digit.into()), *at + 1);
    }
    (*at - start).min(u8::MAX.into()) as u32
}

/// The value and the number of the digits that eight bytes begin with, all read at once.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (i64, usize) {
    let each = |byte| u64::from_le_bytes([byte; 8]);
    let digits = u64::from_le_bytes(bytes) ^ each(b'0');
    let others = (digits | digits.wrapping_add(each(0x80 - 10))) & each(0x80);
    let length = others.trailing_zeros() / 8;
    // Neighbours are merged into numbers of two digits, then four, then eight.
    let ones = digits.unbounded_shl(64 - 8 * length);
    let pairs = (10 * ones + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (100 * pairs + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (i64::from((10_000 * fours + (fours >> 32)) as u32), length as usize)
}

#[inline(always)]
fn number(text: &[u8], at: &mut usize, places: u32) -> Result<i64, Obstacle> {
    // With a branch, the next digits need not wait for this byte.
    let skips = |sign: u8, at: &mut usize| {
        let is_there = text.get(*at) == Some(&sign);
        if is_there {
            std::hint::cold_path();
            *at += 1;
        }
        is_there
    };
    skips(b' ', at);
    let is_negative = skips(b'-', at);
    let mut value = 0;
    let whole = digits(text, at, &mut value);
    let mut fraction = if skips(b'.', at) { digits(text, at, &mut value) } else { 0 };
    if whole == 0 || whole.saturating_add(fraction.max(places)) > MOST_DIGITS {
        return Err(Obstacle::NotPlain);
    }
    while fraction > places && value % 10 == 0 {
        (value, fraction) = (value / 10, fraction - 1);
    }
    let missing = places.checked_sub(fraction).ok_or(Obstacle::NeedsPlaces(fraction))?;
    Ok(if missing == 0 { value } else { value * 10_i64.pow(missing) }
        * if is_negative { -1 } else { 1 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_end_at_any_other_byte() {
        let mut random = fastrand::Rng::with_seed(2);
        for length in 0..=MOST_DIGITS {
            for other in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
                let written: String = (0..length).map(|_| random.digit(10)).collect();
                let rest = (0..random.usize(..9)).map(|_| random.u8(..));
                let text: Vec<u8> = written.bytes().chain([other]).chain(rest).collect();
                let mut at = 0;
                let mut value = 7;
                assert_eq!(digits(&text, &mut at, &mut value), length);
                assert_eq!((at, Ok(value)), (written.len(), format!("7{written}").parse()));
            }
        }
    }
}
