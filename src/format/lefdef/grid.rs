//! The one grid on which DEF units and LEF's decimal microns both lie.

use num_integer::Integer;

use crate::format::ReadError;
use crate::format::decimal::Decimal;
use crate::format::reading::{Reading, in_reach};
use crate::geometry::Point;
use crate::layout::Unit;

/// A point, or a length along each axis, as a file writes it.
pub(super) type Spot = [Decimal; 2];

/// Finer digits than picometres are noise from printing floats.
const MOST_PLACES: u32 = 6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    units_per_micron: i64,
    pub def: Scale,
    pub lef: Scale,
}

impl Grid {
    /// The grid is twice as fine as the numbers need, so that half widths lie on it too.
    pub(super) fn new(units_per_micron: u32, lef_places: u32) -> Self {
        let units_per_micron = i64::from(units_per_micron);
        let steps_per_micron = 2 * units_per_micron.lcm(&10_i64.pow(lef_places.min(MOST_PLACES)));
        Self {
            units_per_micron,
            def: Scale(steps_per_micron / units_per_micron),
            lef: Scale(steps_per_micron),
        }
    }

    pub(super) fn unit(self) -> Unit {
        Unit::of_microns((self.units_per_micron as f64).recip()).divided(self.def.0 as u128)
    }
}

/// The steps of the grid in one of a file's numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale(i64);

impl Scale {
    #[inline]
    pub(super) fn length(self, number: Decimal, reading: &mut Reading) -> Result<i64, ReadError> {
        if number.exponent >= 0 {
            return in_reach(number.in_steps(0).and_then(|whole| whole.checked_mul(self.0)));
        }
        let steps = i128::from(number.digits) * i128::from(self.0);
        let divisor = 10_i128.pow(number.places().min(37));
        if steps % divisor != 0 {
            reading.warn_of_rounding("lengths that are off the grid are rounded");
        }
        in_reach(((steps + steps.signum() * divisor / 2) / divisor).try_into().ok())
    }

    pub(super) fn point(self, [x, y]: Spot, reading: &mut Reading) -> Result<Point, ReadError> {
        Ok([self.length(x, reading)?, self.length(y, reading)?])
    }

    pub(super) fn points(
        self,
        spots: &[Spot],
        reading: &mut Reading,
    ) -> Result<Vec<Point>, ReadError> {
        spots.iter().map(|&spot| self.point(spot, reading)).collect()
    }
}
