//! From a program's coordinates to steps of the grid.

use crate::format::ReadError;
use crate::format::reading::{Reading, in_reach};
use crate::geometry::shape::Sink;
use crate::geometry::{Coord, GeometryError, Point, Rect, Shape};
use crate::layout::slanted::{linked, wound};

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
        let scaled = |value: C| value.nearest_float() * self.steps_per_unit as f64;
        let steps = scaled(value);
        // No float is nearer to a tenth than its own precision allows.
        let precision = scaled(C::from_ordinal(value.ordinal() + 1)) - steps;
        if (steps - steps.round()).abs() > NOISE + precision {
            self.reading.warn("coordinates that are off the grid are rounded to it");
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

    pub(super) fn rect<C: Coord>(&mut self, rect: Rect<C>) -> Result<Rect<i64>, ReadError> {
        let [x0, y0, x1, y1] = rect.corners().map(|value| self.steps(value));
        Ok(Rect::new(x0?, y0?, x1?, y1?))
    }
}

/// The parts of a shape, each as an exterior ring and then those of its holes.
pub(super) struct Rings<C>(Vec<Vec<Vec<[C; 2]>>>);

impl<C: Coord> Rings<C> {
    /// One outline that winds around what any part covers.
    pub(super) fn of(
        shape: &impl Shape<Coord = C>,
        grid: &mut Grid<'_>,
    ) -> Result<Vec<Point>, ReadError> {
        let mut parts = Self(Vec::new());
        shape.parts_into(&mut parts).map_err(|fault| ReadError::malformed(fault.to_string()))?;
        let mut rings = Vec::new();
        for part in parts.0 {
            let on_grid = part.into_iter().map(|ring| grid.points(ring));
            rings.extend(wound(on_grid.collect::<Result<_, _>>()?));
        }
        Ok(linked(rings))
    }
}

impl<C: Coord> Sink<C> for Rings<C> {
    fn rects(&mut self, rects: &[Rect<C>]) {
        self.0.extend(rects.iter().map(|rect| vec![rect.vertices().into()]));
    }

    fn polygon(
        &mut self,
        rings: impl Iterator<Item = impl Iterator<Item = [C; 2]>>,
    ) -> Result<(), GeometryError> {
        self.0.push(rings.map(Iterator::collect).collect());
        Ok(())
    }
}
