use std::fmt;

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive};

/// An area or a length on a layout's grid, to a thousandth.
///
/// Manhattan figures are whole numbers. Slanted edges bring fractions.
///
/// ```
/// use rectsweep::Sweep;
/// use rectsweep::analysis::Material;
/// use rectsweep::format::{ReadOptions, read_bytes};
///
/// let triangle = b"magic\n<< poly >>\ntri 0 0 3 3 sw\n<< end >>";
/// let layout = read_bytes("triangle.mag", triangle, &ReadOptions::new())?;
/// let size = Material::new(&layout.top(None)?, "poly")?.size(&Sweep::new())?;
/// assert_eq!((size.area().to_f64(), size.area().to_integer()), (4.5, None));
/// assert_eq!(size.perimeter().to_string(), "10.243");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Amount {
    pub(super) whole: u128,
    pub(super) thousandths: u16,
}

impl Amount {
    /// The amount nearest to a float that is not negative.
    pub(crate) fn nearest(value: f64) -> Self {
        let thousandths = (value.fract() * 1000.0).round() as u16;
        Self {
            whole: value as u128 + u128::from(thousandths / 1000),
            thousandths: thousandths % 1000,
        }
    }

    pub(crate) fn half_of(doubled: u128) -> Self {
        Self { whole: doubled / 2, thousandths: 500 * (doubled % 2) as u16 }
    }

    /// The least amount that is not below a number, which must not be negative. It saturates.
    pub(crate) fn at_least(number: &BigDecimal) -> Self {
        let number = number.with_scale_round(3, RoundingMode::Ceiling);
        let whole = number.with_scale_round(0, RoundingMode::Floor);
        let thousandths = ((number - &whole) * BigDecimal::from(1000)).to_u16().unwrap_or(0);
        Self { whole: whole.to_u128().unwrap_or(u128::MAX), thousandths }
    }

    /// The amount, if it is a whole number.
    pub fn to_integer(self) -> Option<u128> {
        (self.thousandths == 0).then_some(self.whole)
    }

    /// The nearest float. [`Display`](fmt::Display) gives every digit.
    pub fn to_f64(self) -> f64 {
        self.whole as f64 + f64::from(self.thousandths) / 1000.0
    }
}

impl From<u128> for Amount {
    fn from(whole: u128) -> Self {
        Self { whole, thousandths: 0 }
    }
}

impl PartialEq<u128> for Amount {
    fn eq(&self, whole: &u128) -> bool {
        self.to_integer() == Some(*whole)
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            format!("{}.{:03}", self.whole, self.thousandths)
                .trim_end_matches('0')
                .trim_end_matches('.'),
        )
    }
}

impl fmt::Debug for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The area and perimeter of a part of a layout. See [`Amount`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    pub(super) area: Amount,
    pub(super) perimeter: Amount,
}

impl Size {
    /// The area, in square steps of the grid.
    pub fn area(&self) -> Amount {
        self.area
    }

    /// The length of the boundary, that of holes included, in steps of the grid.
    pub fn perimeter(&self) -> Amount {
        self.perimeter
    }
}
