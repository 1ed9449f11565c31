//! Sums of integer weights, in types so wide that they cannot overflow.

use std::ops::{Add, Sub};

use castaway::cast;

use super::aggregate::Weight;
use super::sums::Sum;

/// An integer of 192 bits, which holds the sum of all the weights that a tree can have.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed(8))] // The alignment of `u128` would add a word of padding.
pub(super) struct Wide {
    high: i64,
    low: u128,
}

impl Wide {
    #[inline]
    fn small(value: i64) -> Self {
        Self { high: value >> 63, low: value as u128 }
    }

    /// The absolute value, or `u64::MAX` if that is less.
    #[inline]
    pub(super) fn magnitude(self) -> u64 {
        self.max(Self::default() - self).low.try_into().unwrap_or(u64::MAX)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        Self { high: self.high + other.high + i64::from(carry), low }
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        let (low, borrow) = self.low.overflowing_sub(other.low);
        Self { high: self.high - other.high - i64::from(borrow), low }
    }
}

macro_rules! integer_casts {
    ($($integer:ty),*) => {
        #[inline]
        pub(super) fn as_integer<W: Weight>(weight: W) -> Option<Wide> {
            None$(.or(cast!(weight, $integer).ok().map(|integer| Wide {
                high: -i64::from(i128::try_from(integer).is_ok_and(i128::is_negative)),
                low: integer as u128,
            })))*
        }

        /// The least and the greatest value of an integer type.
        #[inline]
        fn range_of<W: Weight>() -> [Wide; 2] {
            $(if cast!(W::default(), $integer).is_ok() {
                return [<$integer>::MIN, <$integer>::MAX].map(integer);
            })*
            unreachable!("only integers are summed so")
        }

        /// Keeps the low bits of a value that does not fit.
        #[inline]
        fn from_integer<W: Weight>(value: Wide) -> W {
            let mut weight = W::default();
            $(if let Ok(integer) = cast!(&mut weight, &mut $integer) {
                *integer = value.low as $integer;
            })*
            weight
        }
    };
}

integer_casts!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

#[inline]
fn integer<W: Weight>(weight: W) -> Wide {
    as_integer(weight).expect("only integers are summed so")
}

/// A sum in a tree whose weights are all small. Its datum is zero.
#[derive(Clone, Copy, Default)]
pub(super) struct SmallSum(pub i64);

impl<W: Weight> Sum<W> for SmallSum {
    #[inline]
    fn step(weight: W, begins: bool) -> Self {
        let weight = integer(weight).low as i64;
        Self(std::hint::select_unpredictable(begins, weight, -weight))
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline]
    fn common_datum(&self, _other: &Self) -> Self {
        Self(0)
    }

    #[inline]
    fn above(&self, datum: &Self) -> W {
        from_integer(Wide::small(self.0 - datum.0))
    }

    #[inline]
    fn fits(&self) -> bool {
        let [least, greatest] = range_of::<W>();
        (least..=greatest).contains(&Wide::small(self.0))
    }
}

/// The least and the greatest of some sums of integers. For one sum they are equal.
#[derive(Clone, Copy, Default)]
pub(super) struct IntegerSum {
    least: Wide,
    greatest: Wide,
}

impl IntegerSum {
    /// The least sum, raised if the distance to the greatest would otherwise overflow `W`.
    #[inline]
    fn height<W: Weight>(self) -> Wide {
        self.least.max(self.greatest - range_of::<W>()[1])
    }
}

impl<W: Weight> Sum<W> for IntegerSum {
    #[inline]
    fn step(weight: W, begins: bool) -> Self {
        let step = if begins { integer(weight) } else { Wide::default() - integer(weight) };
        Self { least: step, greatest: step }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self { least: self.least + other.least, greatest: self.greatest + other.greatest }
    }

    #[inline]
    fn common_datum(&self, other: &Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    #[inline]
    fn above(&self, datum: &Self) -> W {
        from_integer(self.height::<W>() - datum.height::<W>())
    }

    #[inline]
    fn fits(&self) -> bool {
        let [least, greatest] = range_of::<W>();
        least <= self.least && self.greatest <= greatest
    }
}
