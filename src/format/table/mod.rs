//! Tables of rectangles, as people, scripts and spreadsheets save them.
//!
//! A table is never guessed at: a line or a column that could bear on the geometry is understood,
//! or else named in a warning or an error.

mod advice;
mod columns;
mod dialect;
mod fields;
mod frame;
mod general;
mod header;
mod headings;
mod ignored;
mod mark;
mod number;
mod plain;
mod preset;
mod row;

use std::path::Path;

use self::dialect::Dialect;
pub use self::frame::box_columns;
use self::preset::{ACT_AUXILIARY, Preset};
use super::encoding::has;
use super::reading::{DEFAULT_LAYER, Reading};
use super::{DecimalMark, ReadError, ReadOptions};
use crate::layout::cell::Shapes;
use crate::layout::{Layout, Unit};

/// The name of the format of ACT's `.rect` files, which alone among tables count in lambda.
pub(super) const ACT: &str = "ACT rect";

pub(super) fn read(path: &Path, text: &str, options: &ReadOptions) -> Result<Layout, ReadError> {
    let Some(dialect) = Dialect::detect(text, path, options)? else {
        return Reading::default().finish("table", Unit::unitless(1));
    };
    let (doubt, mark) = match options.decimal_mark {
        Some(mark) => (None, mark),
        None => (mark::doubt_of_vertices(&dialect)?, mark::detect(&dialect)?),
    };
    let start = || {
        let mut reading = Reading::default();
        reading.position = Some(dialect.first_row.position());
        doubt.iter().for_each(|doubt| reading.warn(doubt.clone()));
        ignored::warn_of_preamble(&dialect, &mut reading);
        reading
    };
    let is_plain = mark == DecimalMark::Point || !has(dialect.body, b'.');
    let first_line = dialect.first_row.number;
    let (mut reading, places) = if is_plain
        && let Some((boxes, places)) = plain::rects(&dialect, options.decimal_places)
        && let Ok(after_last) = u32::try_from(first_line + boxes.len() as u64)
    {
        dialect.preamble.check_count(boxes.len())?;
        let mut reading = start();
        let cell = reading.layout.define_unnamed();
        let layer = reading.layout.layer(DEFAULT_LAYER);
        let box_lines = (first_line as u32..after_last).collect();
        *reading.layout.shapes(cell, layer) = Shapes { boxes, box_lines, ..Shapes::default() };
        (reading, places)
    } else {
        general::read(&dialect, mark, options.decimal_places, start)?
    };

    let steps = 10_u128.pow(places);
    if dialect.is(Preset::Act) {
        let layout = &mut reading.layout;
        layout.auxiliary = ACT_AUXILIARY.map(|name| layout.layer(name)).into();
        layout.boundary = layout.auxiliary.first().copied();
        return reading.finish(ACT, options.unit_of_lambda(steps)?);
    }
    let format = if dialect.is(Preset::HotSpot) { "HotSpot floorplan" } else { "table" };
    reading.finish(format, Unit::unitless(steps))
}
