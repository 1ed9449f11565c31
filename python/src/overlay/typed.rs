//! An overlay of one coordinate type, behind a trait that hides the type.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use rectsweep::{Coord, Overlay, Rect, SweepError};

use super::Boolean;
use crate::Object;
use crate::errors::exception;
use crate::numbers::{Kind, Number, Rounding, Scalar, array_of, tuple_of};
use crate::outlines::Ragged;
use crate::sweeps::Options;

/// The number of rectangles in an overlay that a sweep has made, which may be any.
const UNKNOWN: usize = usize::MAX;

/// `None` if the arguments or the result do not fit the overlay's coordinate type.
pub type IfItFits<T> = PyResult<Option<T>>;

pub type Erased = Box<dyn Questions>;

/// An overlay of any coordinate type.
pub trait Questions: Any + Debug + Send + Sync {
    fn kind(&self) -> Kind;
    fn converted(&self, py: Python<'_>, kind: Kind) -> IfItFits<Erased>;
    fn combined(&self, py: Python<'_>, boolean: Boolean, other: &dyn Questions)
    -> IfItFits<Erased>;
    fn sized(&self, py: Python<'_>, distance: Number) -> IfItFits<Erased>;

    fn size<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;
    fn is_empty(&self, py: Python<'_>) -> PyResult<bool>;
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;
    fn polygons<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;
    fn rects<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;
    fn maximal_rects<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;

    fn contains(&self, py: Python<'_>, point: [Number; 2]) -> IfItFits<bool>;
    fn area_within<'py>(&self, py: Python<'py>, window: [Number; 4]) -> IfItFits<Object<'py>>;
    fn largest_empty_rect<'py>(&self, py: Python<'py>, frame: [Number; 4])
    -> IfItFits<Object<'py>>;
}

#[derive(Debug)]
pub struct Typed<C: Coord> {
    overlay: Arc<Overlay<C>>,
    rects: usize,
    options: Options,
    /// Whether the index of `contains` has been built, and that of `area_within`.
    knows_points: AtomicBool,
    knows_areas: AtomicBool,
}

impl<C: Scalar> Typed<C> {
    /// The overlay has roughly this many `rects`.
    pub fn erased(overlay: Overlay<C>, rects: usize, options: Options) -> Erased {
        let (knows_points, knows_areas) = Default::default();
        Box::new(Self { overlay: overlay.into(), rects, options, knows_points, knows_areas })
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&Overlay<C>) -> Result<T, SweepError> + Send + 'static,
    ) -> PyResult<T> {
        self.look_up(py, &AtomicBool::new(false), question)
    }

    /// Asks a question that is too quick for a pool, once its index `is_built`.
    fn look_up<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_built: &AtomicBool,
        question: impl FnOnce(&Overlay<C>) -> Result<T, SweepError> + Send + 'static,
    ) -> PyResult<T> {
        let overlay = Arc::clone(&self.overlay);
        let rects = if is_built.load(Relaxed) { 0 } else { self.rects };
        let answer = self.options.run(py, rects, move |_| question(&overlay))?;
        is_built.store(true, Relaxed);
        Ok(answer)
    }

    fn converted_to<D: Scalar>(&self, py: Python<'_>) -> IfItFits<Erased> {
        let (overlay, rounding) = self.ask(py, |overlay| {
            let mut rounding = Rounding::default();
            let convert = |rect: Rect<C>| fitted(rect.corners().map(C::number), &mut rounding);
            let boxes: Option<Vec<[D; 4]>> = overlay.rects()?.into_iter().map(convert).collect();
            Ok((boxes.map(Overlay::of).transpose()?, rounding))
        })?;
        rounding.tell(py)?;
        Ok(overlay.map(|overlay| Typed::erased(overlay, UNKNOWN, self.options)))
    }
}

fn fitted<C: Scalar, const N: usize>(
    numbers: [Number; N],
    rounding: &mut Rounding,
) -> Option<[C; N]> {
    let mut all = [C::default(); N];
    for (own, number) in all.iter_mut().zip(numbers) {
        *own = C::of_number(number, rounding)?;
    }
    Some(all)
}

fn coordinates<C: Scalar, const N: usize>(
    py: Python<'_>,
    numbers: [Number; N],
) -> IfItFits<[C; N]> {
    let mut rounding = Rounding::default();
    let all = fitted(numbers, &mut rounding);
    rounding.tell(py).map(|()| all)
}

fn rect_of<C: Scalar>(py: Python<'_>, corners: [Number; 4]) -> IfItFits<Rect<C>> {
    let rect = |[x0, y0, x1, y1]: [C; 4]| Rect::try_new(x0, y0, x1, y1).map_err(exception);
    coordinates(py, corners)?.map(rect).transpose()
}

fn array_of_rects<C: Scalar>(py: Python<'_>, rects: Vec<Rect<C>>) -> PyResult<Object<'_>> {
    array_of(py, rects.into_iter().map(Rect::corners).collect())
}

impl<C: Scalar> Questions for Typed<C> {
    fn kind(&self) -> Kind {
        C::KIND
    }

    fn converted(&self, py: Python<'_>, kind: Kind) -> IfItFits<Erased> {
        match kind {
            Kind::Narrow => self.converted_to::<i32>(py),
            Kind::Signed => self.converted_to::<i64>(py),
            Kind::Unsigned => self.converted_to::<u64>(py),
            Kind::Float => self.converted_to::<f64>(py),
        }
    }

    fn combined(
        &self,
        py: Python<'_>,
        boolean: Boolean,
        other: &dyn Questions,
    ) -> IfItFits<Erased> {
        let Some(other) = (other as &dyn Any).downcast_ref::<Self>() else { return Ok(None) };
        let [left, right] = [self, other].map(|it| Arc::clone(&it.overlay));
        let rects = self.rects.saturating_add(other.rects);
        let both =
            self.options.run(py, rects, move |_| anyhow::Ok(boolean.between(&left, &right)))?;
        Ok(Some(Self::erased(both, UNKNOWN, self.options)))
    }

    fn sized(&self, py: Python<'_>, distance: Number) -> IfItFits<Erased> {
        let mut rounding = Rounding::default();
        let Some(distance) = C::step(distance, &mut rounding) else { return Ok(None) };
        rounding.tell(py)?;
        let sized = self.ask(py, move |overlay| match overlay.sized(distance) {
            Err(SweepError::OutOfRange) if C::KIND != Kind::Float => Ok(None),
            sized => sized.map(Some),
        })?;
        Ok(sized.map(|overlay| Self::erased(overlay, UNKNOWN, self.options)))
    }

    fn size<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let size = self.ask(py, Overlay::size)?;
        (size.area(), size.perimeter()).into_bound_py_any(py)
    }

    fn is_empty(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, Overlay::is_empty)
    }

    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.ask(py, Overlay::bounds)?.map(tuple_of).into_bound_py_any(py)
    }

    fn polygons<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.ask(py, |overlay| Ok(Ragged::of(&overlay.polygons()?)))?.into_arrays(py)
    }

    fn rects<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        array_of_rects(py, self.ask(py, Overlay::rects)?)
    }

    fn maximal_rects<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        array_of_rects(py, self.ask(py, Overlay::maximal_rects)?)
    }

    fn contains(&self, py: Python<'_>, point: [Number; 2]) -> IfItFits<bool> {
        let Some(point) = coordinates(py, point)? else { return Ok(None) };
        self.look_up(py, &self.knows_points, move |overlay| overlay.contains(point)).map(Some)
    }

    fn area_within<'py>(&self, py: Python<'py>, window: [Number; 4]) -> IfItFits<Object<'py>> {
        let Some(window) = rect_of(py, window)? else { return Ok(None) };
        let area = self.look_up(py, &self.knows_areas, move |it| it.area_within(window))?;
        area.into_bound_py_any(py).map(Some)
    }

    fn largest_empty_rect<'py>(
        &self,
        py: Python<'py>,
        frame: [Number; 4],
    ) -> IfItFits<Object<'py>> {
        let Some(frame) = rect_of(py, frame)? else { return Ok(None) };
        let largest = self.ask(py, move |overlay| overlay.largest_empty_rect(frame))?;
        largest.map(tuple_of).into_bound_py_any(py).map(Some)
    }
}
