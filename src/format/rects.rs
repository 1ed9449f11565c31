//! A layout from rectangles in memory.

use super::ReadError;
use super::decimal::{self, Decimal};
use super::reading::Reading;
use crate::geometry::{Coord, Rect};
use crate::layout::figure::Figure;
use crate::layout::{Layout, Unit};

/// A flat layout of rectangles, each on a named layer, for densities, expressions and reports.
///
/// Floats are read as the shortest decimals that round-trip, as if they were written in a table.
/// O(n). For cells and polygons, use a [`LayoutBuilder`](super::LayoutBuilder).
///
/// ```
/// use rectsweep::analysis::Material;
/// use rectsweep::format::from_rects;
/// use rectsweep::{Rect, Sweep};
///
/// let (plate, hole) = (Rect::try_new(0.0, 0.0, 1.5, 1.0)?, Rect::try_new(0.1, 0.1, 0.3, 0.3)?);
/// let layout = from_rects([("plate", plate), ("hole", hole)])?;
/// assert_eq!(layout.unit().steps_per_file_unit(), 10);
/// let pierced = Material::new(&layout.top(None)?, "plate - hole")?;
/// assert_eq!(pierced.size(&Sweep::new())?.area(), 146);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a coordinate is beyond ±9.2e18.
pub fn from_rects<'a, C: Coord>(
    rects: impl IntoIterator<Item = (&'a str, Rect<C>)>,
) -> Result<Layout, ReadError> {
    build(rects).map_err(|error| error.in_file("rectangles".as_ref()))
}

fn build<'a, C: Coord>(
    rects: impl IntoIterator<Item = (&'a str, Rect<C>)>,
) -> Result<Layout, ReadError> {
    let mut decimals = Vec::new();
    for (layer, rect) in rects {
        let [x0, y0, x1, y1] = rect.corners().map(decimal);
        decimals.push((layer, [x0?, y0?, x1?, y1?]));
    }
    let mut reading = Reading::default();
    let cell = reading.layout.define_unnamed();
    let places =
        decimal::common_places(decimals.iter().flat_map(|&(_, corners)| corners), 0, &mut reading);
    for (layer, corners) in decimals {
        let [Some(x0), Some(y0), Some(x1), Some(y1)] =
            corners.map(|corner| corner.in_steps(places))
        else {
            return Err(out_of_range());
        };
        let layer = reading.layout.layer(layer);
        let rect = Rect::new(x0, y0, x1, y1);
        if rect.has_area() {
            reading.layout.add(cell, layer, Figure::Box(rect))
        } else {
            reading.warn_of_no_area()
        }
    }
    reading.finish("rectangles", Unit::unitless(10_u128.pow(places)))
}

fn decimal<C: Coord>(value: C) -> Result<Decimal, ReadError> {
    // The shortest decimal of an `f32` is shorter than that of the same value as an `f64`.
    match castaway::cast!(value, f32) {
        Ok(single) => Ok(Decimal::of_float(single)),
        Err(_) if C::IS_FLOAT => Ok(Decimal::of_float(value.nearest_float())),
        Err(_) => {
            Ok(Decimal { digits: value.to_whole().ok_or_else(out_of_range)?, ..Decimal::default() })
        }
    }
}

fn out_of_range() -> ReadError {
    ReadError::limit("a coordinate is beyond ±9.2e18")
}
