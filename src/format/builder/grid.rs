//! Converting a caller's coordinates to steps of the grid.

use crate::format::ReadError;
use crate::format::reading::{Reading, in_reach};
use crate::geometry::shape::{Rings, Sink};
use crate::geometry::{Coord, GeometryError, Point, Rect, Shape};

/// A float that is off the grid by less than this share of a step is taken to be on it.
const NOISE: f64 = 1e-6;

#[derive(Debug)]
pub(super) struct Grid<'a> {
    pub reading: &'a mut Reading,
    pub steps_per_unit: i64,
}

impl Grid<'_> {
    pub(super) fn steps<C: Coord>(&mut self, value: C) -> Result<i64, ReadError> {
        if !C::IS_FLOAT {
            return in_reach(
                value.to_whole().and_then(|units| units.checked_mul(self.steps_per_unit)),
            );
        }
        let value = value.checked().map_err(|fault| ReadError::malformed(fault.to_string()))?;
        // An `f32` stands for its shortest decimal, which is far from its value as an `f64`.
        let meant =
            castaway::cast!(value, f32).ok().and_then(|single| single.to_string().parse().ok());
        let steps = meant.unwrap_or(value.nearest_float()) * self.steps_per_unit as f64;
        if (steps - steps.round()).abs() > NOISE + 4.0 * f64::EPSILON * steps.abs() {
            self.reading.warn_of_rounding("coordinates that are off the grid are rounded to it");
        }
        in_reach(Some(steps.round() as i64))
    }

    pub(super) fn point<C: Coord>(&mut self, [x, y]: [C; 2]) -> Result<Point, ReadError> {
        Ok([self.steps(x)?, self.steps(y)?])
    }

    pub(super) fn points<C: Coord>(
        &mut self,
        points: impl IntoIterator<Item = [C; 2]>,
    ) -> Result<Vec<Point>, ReadError> {
        points.into_iter().map(|point| self.point(point)).collect()
    }

    pub(super) fn parts(&mut self, shape: &impl Shape) -> Result<Vec<Rings<i64>>, ReadError> {
        let mut parts = Vec::new();
        shape.parts_into(&mut parts).map_err(|fault| ReadError::malformed(fault.to_string()))?;
        let on_grid = |Rings(rings): Rings<_>| {
            rings.into_iter().map(|ring| self.points(ring)).collect::<Result<_, _>>().map(Rings)
        };
        parts.into_iter().map(on_grid).collect()
    }
}

impl<C: Coord> Sink<C> for Vec<Rings<C>> {
    fn rects(&mut self, rects: &[Rect<C>]) {
        self.extend(rects.iter().map(|rect| Rings(vec![rect.vertices().into()])));
    }

    fn polygon(
        &mut self,
        rings: impl Iterator<Item = impl Iterator<Item = [C; 2]>>,
    ) -> Result<(), GeometryError> {
        self.push(Rings(rings.map(Iterator::collect).collect()));
        Ok(())
    }
}
