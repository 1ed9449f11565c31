//! The values that OASIS records are made of. A record has no length, so skipping one means parsing
//! all its values.

use crate::format::ReadError;
use crate::format::inflate::Allowance;
use crate::format::reading::{in_reach, scaled};
use crate::geometry::Point;
use crate::layout::repetition::{Axis, Repetition};

/// East, north, west, south, and then the diagonals from north-east on.
const DIRECTIONS: [Point; 8] =
    [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];

const MOST_POINTS: usize = 1 << 24;

pub(super) fn sum(a: Point, b: Point) -> Result<Point, ReadError> {
    Ok([in_reach(a[0].checked_add(b[0]))?, in_reach(a[1].checked_add(b[1]))?])
}

#[inline]
fn push(list: &mut Vec<Point>, point: Point) -> Result<(), ReadError> {
    if list.len() == MOST_POINTS {
        return Err(ReadError::limit(format!("a list has more than {MOST_POINTS} points")));
    }
    list.push(point);
    Ok(())
}

/// The bytes that are still to be read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Values<'a>(pub &'a [u8]);

impl<'a> Values<'a> {
    pub(super) fn bytes(&mut self, count: u64) -> Result<&'a [u8], ReadError> {
        let taken = usize::try_from(count).ok().and_then(|count| self.0.split_off(..count));
        taken.ok_or_else(|| ReadError::truncated("the end of this record"))
    }

    #[inline]
    pub(super) fn byte(&mut self) -> Result<u8, ReadError> {
        self.0
            .split_off_first()
            .copied()
            .ok_or_else(|| ReadError::truncated("the END record is complete"))
    }

    /// Seven bits to a byte, the lowest first.
    #[inline]
    pub(super) fn unsigned(&mut self) -> Result<u64, ReadError> {
        // The length cannot be predicted, so up to four bytes are taken without a branch on it.
        if let Some(&bytes) = self.0.first_chunk()
            && let word = u32::from_le_bytes(bytes)
            && let last_bytes @ 1.. = !word & 0x8080_8080
        {
            self.0 = &self.0[last_bytes.trailing_zeros() as usize / 8 + 1..];
            let own = word & (last_bytes ^ (last_bytes - 1));
            return Ok((0..4).map(|byte| own >> byte & 0x7f << (7 * byte)).sum::<u32>().into());
        }
        self.long_unsigned()
    }

    #[cold]
    fn long_unsigned(&mut self) -> Result<u64, ReadError> {
        let mut value = 0;
        let mut shift = 0_u32;
        loop {
            let byte = self.byte()?;
            let bits = u64::from(byte & 0x7f);
            if bits != 0 {
                if shift > bits.leading_zeros() {
                    return Err(ReadError::limit("an integer has more than 64 bits"));
                }
                value |= bits << shift;
            }
            if byte < 0x80 {
                return Ok(value);
            }
            shift = shift.saturating_add(7);
        }
    }

    #[inline]
    pub(super) fn length(&mut self) -> Result<i64, ReadError> {
        in_reach(self.unsigned()?.try_into().ok())
    }

    /// A sign in the lowest bit, and a magnitude above it. This is not zigzag coding.
    #[inline]
    pub(super) fn signed(&mut self) -> Result<i64, ReadError> {
        Self::with_sign(self.unsigned()?)
    }

    #[inline]
    fn with_sign(coded: u64) -> Result<i64, ReadError> {
        let magnitude = in_reach(Some((coded >> 1) as i64))?;
        Ok(if coded & 1 == 1 { -magnitude } else { magnitude })
    }

    pub(super) fn string(&mut self) -> Result<&'a [u8], ReadError> {
        let length = self.unsigned()?;
        self.bytes(length)
    }

    /// The records that a CBLOCK holds.
    pub(super) fn inflated_block(
        &mut self,
        allowance: &mut Allowance,
    ) -> Result<Vec<u8>, ReadError> {
        let method = self.unsigned()?;
        let stated_size = self.unsigned()?;
        if method != 0 {
            return Err(ReadError::malformed(format!(
                "there is no CBLOCK compression of type {method}"
            )));
        }
        let mut inflated = Vec::new();
        allowance.inflate(
            flate2::bufread::DeflateDecoder::new(self.string()?),
            "CBLOCK",
            &mut inflated,
        )?;
        if inflated.len() as u64 != stated_size {
            return Err(ReadError::malformed(format!(
                "this CBLOCK inflates to {} bytes, not {stated_size}",
                inflated.len()
            )));
        }
        Ok(inflated)
    }

    pub(super) fn real(&mut self) -> Result<f64, ReadError> {
        let kind = self.unsigned()?;
        self.real_of_kind(kind)
    }

    fn real_of_kind(&mut self, kind: u64) -> Result<f64, ReadError> {
        let (numerator, denominator) = match kind {
            0 | 1 => (self.unsigned()?, 1),
            2 | 3 => (1, self.unsigned()?),
            4 | 5 => (self.unsigned()?, self.unsigned()?),
            6 => return Ok(f32::from_le_bytes(self.bytes(4)?.as_chunks().0[0]).into()),
            7 => return Ok(f64::from_le_bytes(self.bytes(8)?.as_chunks().0[0])),
            _ => return Err(ReadError::malformed(format!("there is no real of type {kind}"))),
        };
        if denominator == 0 {
            return Err(ReadError::malformed("a real has a denominator of zero"));
        }
        Ok(if kind % 2 == 1 { -1.0 } else { 1.0 } * numerator as f64 / denominator as f64)
    }

    pub(super) fn skip_unsigned(&mut self, count: usize) -> Result<(), ReadError> {
        (0..count).try_for_each(|_| self.unsigned().map(drop))
    }

    pub(super) fn skip_property_value(&mut self) -> Result<(), ReadError> {
        match self.unsigned()? {
            kind @ 0..=7 => self.real_of_kind(kind).map(drop),
            8 | 9 | 13..=15 => self.skip_unsigned(1),
            10..=12 => self.string().map(drop),
            kind => Err(ReadError::malformed(format!("there is no property value of type {kind}"))),
        }
    }

    /// An interval of layer or datatype numbers, as its inclusive bounds.
    pub(super) fn interval(&mut self) -> Result<[u64; 2], ReadError> {
        Ok(match self.unsigned()? {
            0 => [0, u64::MAX],
            1 => [0, self.unsigned()?],
            2 => [self.unsigned()?, u64::MAX],
            3 => [self.unsigned()?; 2],
            4 => [self.unsigned()?, self.unsigned()?],
            kind => {
                return Err(ReadError::malformed(format!("there is no interval of type {kind}")));
            }
        })
    }

    /// A direction in the lowest `bits`, and a distance above them.
    fn directed(coded: u64, bits: u32) -> Result<Point, ReadError> {
        scaled(DIRECTIONS[(coded % (1 << bits)) as usize], (coded >> bits) as i64)
    }

    #[inline]
    fn any_delta(&mut self) -> Result<Point, ReadError> {
        let coded = self.unsigned()?;
        if coded & 1 == 0 {
            Self::directed(coded >> 1, 3)
        } else {
            Ok([Self::with_sign(coded >> 1)?, self.signed()?])
        }
    }

    /// The points, from an implicit first one at the origin, and whether a polygon would have an
    /// odd number of alternating edges.
    pub(super) fn point_list(&mut self, is_polygon: bool) -> Result<(Vec<Point>, bool), ReadError> {
        let kind = self.unsigned()?;
        let count = self.unsigned()?;
        if kind > 5 {
            return Err(ReadError::malformed(format!("there is no point list of type {kind}")));
        }
        let mut points = vec![[0, 0]];
        let mut at = [0, 0];
        let mut delta = [0, 0];
        for index in 0..count {
            delta = match kind {
                0 | 1 => scaled(DIRECTIONS[((index + kind) % 2) as usize], self.signed()?)?,
                2 | 3 => Self::directed(self.unsigned()?, kind as u32)?,
                4 => self.any_delta()?,
                _ => sum(delta, self.any_delta()?)?,
            };
            at = sum(at, delta)?;
            push(&mut points, at)?;
        }
        let alternates = is_polygon && kind < 2;
        if alternates {
            points.push(if (count + kind) % 2 == 0 { [0, at[1]] } else { [at[0], 0] });
        }
        Ok((points, alternates && count % 2 == 1))
    }

    /// Reads a repetition. `None` means that the previous repetition is reused.
    pub(super) fn repetition(&mut self) -> Result<Option<Repetition>, ReadError> {
        let kind = self.unsigned()?;
        let mut count = || Ok::<_, ReadError>(self.unsigned()?.saturating_add(2));
        let counts = match kind {
            0 => return Ok(None),
            1 | 8 => [count()?, count()?],
            2..=11 => [count()?, 1],
            _ => {
                return Err(ReadError::malformed(format!("there is no repetition of type {kind}")));
            }
        };
        let grid = if matches!(kind, 5 | 7 | 11) { self.length()? } else { 1 };
        let mut step = |is_second: bool| match (kind, is_second) {
            (1, false) | (2 | 4 | 5, _) => Ok([self.length()?, 0]),
            (1 | 3 | 6 | 7, _) => Ok([0, self.length()?]),
            _ => self.any_delta(),
        };
        if matches!(kind, 1..=3 | 8 | 9) {
            let first = Axis::with_pitch(counts[0], step(false)?);
            let second =
                if counts[1] > 1 { Axis::with_pitch(counts[1], step(true)?) } else { Axis::SINGLE };
            return Ok(Some(Repetition::lattice(first, second)));
        }
        let mut offsets = vec![[0, 0]];
        let mut at = [0, 0];
        for _ in 1..counts[0] {
            at = sum(at, scaled(step(false)?, grid)?)?;
            push(&mut offsets, at)?;
        }
        Ok(Some(Repetition::list(offsets)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_integer_of_any_length_is_read_whatever_follows_it() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..5000 {
            let value = random.u64(..) >> random.u32(..64);
            // Writers may pad an integer with leading zeros.
            let length = (value | 1).ilog2() / 7 + random.u32(1..3);
            let byte = |index: u32| {
                value.unbounded_shr(7 * index) as u8 & 0x7f | u8::from(index + 1 < length) << 7
            };
            let rest: Vec<u8> = (0..random.usize(..5)).map(|_| random.u8(..)).collect();
            let bytes: Vec<u8> = (0..length).map(byte).chain(rest.clone()).collect();
            let mut values = Values(&bytes);
            assert_eq!((values.unsigned().unwrap(), values.0), (value, &rest[..]));
            assert!(Values(&bytes[..length as usize - 1]).unsigned().is_err());
        }
    }
}
