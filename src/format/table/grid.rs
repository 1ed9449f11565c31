//! Putting a table's decimal numbers on one integer grid.

use super::Row;
use crate::format::decimal::MOST_PLACES;
use crate::format::reading::Reading;
use crate::format::{Position, ReadError};
use crate::geometry::Rect;

/// The decimal places of the grid: all that any number has, if every coordinate then fits 64 bits.
///
/// Floats that were printed in full often have more. They are rounded, with a warning.
pub(super) fn places(
    rows: &[Row],
    has_sizes: bool,
    least: u32,
    reading: &mut Reading,
) -> Result<u32, ReadError> {
    let needed =
        rows.iter().flat_map(|row| row.numbers).map(|number| number.places()).max().unwrap_or(0);
    let mut places = needed.max(least).min(MOST_PLACES);
    for row in rows {
        while rect(row, has_sizes, places).is_none() {
            let too_large = || {
                ReadError::limit("a coordinate is beyond ±9.2e18")
                    .at(Position::Line(row.line.into()))
            };
            places = places.checked_sub(1).ok_or_else(too_large)?;
        }
    }
    for row in rows {
        if row.numbers.iter().any(|number| number.is_rounded || number.places() > places) {
            reading.position = Some(Position::Line(row.line.into()));
            reading.warn(format!("rows with more digits than a 64-bit grid holds are rounded to {places} decimal places"));
        }
    }
    Ok(places)
}

/// `None` if a coordinate overflows.
#[inline]
pub(super) fn rect(row: &Row, has_sizes: bool, places: u32) -> Option<Rect<i64>> {
    let [x0, y0, x1, y1] = row.numbers.map(|number| number.in_steps(places));
    let (x0, y0, x1, y1) = (x0?, y0?, x1?, y1?);
    Some(if has_sizes {
        Rect::new(x0, y0, x0.checked_add(x1)?, y0.checked_add(y1)?)
    } else {
        Rect::new(x0, y0, x1, y1)
    })
}
