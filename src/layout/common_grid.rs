//! Refining a layout's grid, to compare two layouts exactly or to put a length on the grid.

use std::collections::HashMap;
use std::sync::Arc;

use num_integer::Integer;

use super::transform::Transform;
use super::{Layout, LayoutError, Unit, WarningKind};

/// The greatest denominator of the ratio of two units, and how far that ratio may be off. Units are
/// known to twelve digits, or to seven if a writer has kept them in a 32-bit float.
const RATIOS: [(u32, f64); 2] = [(10_000, 2e-11), (100, 2.0 * f32::EPSILON as f64)];

impl Layout {
    /// Two layouts on the coarsest grid that holds both, and in the unit of the first. O(n) for the
    /// shapes and instances that are stored, and O(1) if the grids are equal.
    ///
    /// If only one layout has a unit, the other's unit is `unknown_microns` long. If that is
    /// `None`, their numbers are compared as they stand, with a warning.
    ///
    /// ```
    /// use rectsweep::format::LayoutBuilder;
    /// use rectsweep::layout::Layout;
    ///
    /// let [old, new] = [0.002, 0.005].map(|microns| LayoutBuilder::new(1, Some(microns))?.finish());
    /// let [old, new] = Layout::on_one_grid([old?, new?], None)?;
    /// assert_eq!((old.unit(), old.unit().steps_per_file_unit()), (new.unit(), 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the units are in no simple ratio, or shapes would lie too far from the origin.
    pub fn on_one_grid(
        layouts: [Self; 2],
        unknown_microns: Option<f64>,
    ) -> Result<[Self; 2], LayoutError> {
        let [mut first, mut second] = layouts;
        let known = [&first, &second].map(|layout| layout.unit.microns_per_file_unit());
        let Some(either) = known[0].or(known[1]).or(unknown_microns) else {
            return refined([first, second], [1, 1], Unit::unitless(1));
        };
        if known[0].is_some() != known[1].is_some() && unknown_microns.is_none() {
            let unitless = if known[0].is_none() { &mut first } else { &mut second };
            unitless.warnings.add(
                WarningKind::Unit,
                format!(
                    "the file has no unit, so it gets the other's, which is {either} µm (`unit`)"
                ),
            );
        }
        let microns = known.map(|microns| microns.or(unknown_microns).unwrap_or(either));
        refined(
            [first, second],
            ratio(microns).ok_or(LayoutError::NoCommonGrid)?,
            Unit::of_microns(microns[0]),
        )
    }

    /// The layout as [`ReadOptions::decimal_places`](crate::format::ReadOptions::decimal_places)
    /// would have given it.
    pub(crate) fn with_decimal_places(&self, places: u32) -> std::borrow::Cow<'_, Self> {
        use std::borrow::Cow;

        let steps = self.unit.steps_per_file_unit();
        let lacking = if self.has_decimal_grid { places.saturating_sub(steps.ilog10()) } else { 0 };
        let finer = |factor: i64| {
            let unit = self.unit.divided(steps.checked_mul(factor.unsigned_abs().into())?);
            let mut finer = Self { unit, ..self.clone() };
            finer.refine(factor).ok().map(|()| finer)
        };
        let mut factors = (1..=lacking).rev().filter_map(|more| 10_i64.checked_pow(more));
        factors.find_map(finer).map_or(Cow::Borrowed(self), Cow::Owned)
    }

    /// Divides each step of the grid into `factor` steps.
    fn refine(&mut self, factor: i64) -> Result<(), LayoutError> {
        let scaled =
            |value: i64| value.checked_mul(factor).filter(|value| value.abs() <= Transform::REACH);
        if factor == 1 {
            return Ok(());
        }
        let mut lists = HashMap::new();
        for cell in Arc::make_mut(&mut self.cells) {
            let shapes = cell.shapes.values();
            let mut boxes =
                shapes.flat_map(|shapes| (0..shapes.len()).map(|shape| shapes.bounds_of(shape)));
            let is_in_reach =
                boxes.all(|rect| rect.corners().into_iter().all(|value| scaled(value).is_some()));
            let name = cell.display_name().to_string();
            if !is_in_reach {
                return Err(LayoutError::OutOfRange { cell: name });
            }
            for shapes in cell.shapes.values_mut() {
                shapes.boxes.iter_mut().for_each(|rect| *rect = rect.map(|value| value * factor));
                shapes.polygons.iter_mut().for_each(|polygon| polygon.refine(factor));
            }
            for label in &mut cell.labels {
                label.at = label.at.map(|value| value.saturating_mul(factor));
                label.repetition.iter_mut().for_each(|it| **it = it.refined(factor));
            }
            // Refined instances saturate, and are reported as out of range when a layer is built.
            for instance in &mut cell.instances {
                instance.transform = instance.transform.refined(factor);
                let old = std::mem::take(&mut instance.repetition);
                instance.repetition = match old.list_address() {
                    // The old list is kept alive, so that its address is not reused.
                    Some(address) => {
                        lists.entry(address).or_insert_with(|| (old.refined(factor), old)).0.clone()
                    }
                    None => old.refined(factor),
                };
            }
        }
        Ok(())
    }
}

/// `units` are the lengths of the two files' units, as whole multiples of one length.
fn refined(
    mut layouts: [Layout; 2],
    units: [u128; 2],
    unit: Unit,
) -> Result<[Layout; 2], LayoutError> {
    let steps = layouts.each_ref().map(|layout| layout.unit.steps_per_file_unit());
    let lengths = units[0].checked_mul(steps[1]).zip(units[1].checked_mul(steps[0]));
    let (first, second) = lengths.ok_or(LayoutError::NoCommonGrid)?;
    let factors = [first, second].map(|length| length / first.gcd(&second));
    for (layout, factor) in layouts.iter_mut().zip(factors) {
        layout.refine(factor.try_into().map_err(|_| LayoutError::NoCommonGrid)?)?;
        layout.unit =
            unit.divided(steps[0].checked_mul(factors[0]).ok_or(LayoutError::NoCommonGrid)?);
    }
    Ok(layouts)
}

/// Whole numbers in the ratio of two lengths.
fn ratio(lengths: [f64; 2]) -> Option<[u128; 2]> {
    let times = lengths[0].max(lengths[1]) / lengths[0].min(lengths[1]);
    let tried = |(most, tolerance)| (1..=most).map(move |shorter| (shorter, tolerance));
    RATIOS.into_iter().flat_map(tried).find_map(|(shorter, tolerance)| {
        let longer = times * f64::from(shorter);
        let is_whole =
            (1.0..1e10).contains(&longer) && (longer - longer.round()).abs() <= tolerance * longer;
        let (longer, shorter) = (longer.round() as u128, shorter.into());
        is_whole.then_some(if lengths[0] > lengths[1] {
            [longer, shorter]
        } else {
            [shorter, longer]
        })
    })
}
