//! The elements of a GDSII cell, and the shapes and instances that they stand for.

use std::borrow::Cow;

use super::record::{self, Record};
use crate::format::ReadError;
use crate::format::reading::Reading;
use crate::geometry::path::{Ends, Path};
use crate::geometry::{Point, Rect};
use crate::layout::cell::Instance;
use crate::layout::figure::Figure;
use crate::layout::label::Label;
use crate::layout::repetition::{Axis, Repetition};
use crate::layout::transform::Transform;

const MIRRORED: u16 = 0x8000;
const ABSOLUTE: u16 = 0x0006;

/// The records of one element, which may come in any order.
#[derive(Debug, Default)]
pub(super) struct Element<'a> {
    /// The type of the record that began the element.
    kind: u8,
    layer: Option<u32>,
    datatype: Option<u32>,
    points: Vec<Point>,
    width: i32,
    path_type: u16,
    extensions: [i32; 2],
    cell: Option<Cow<'a, str>>,
    text_type: Option<u32>,
    text: Option<Cow<'a, str>>,
    counts: Option<[u16; 2]>,
    flags: u16,
    magnification: Option<f64>,
    degrees: f64,
}

impl<'a> Element<'a> {
    /// Starts the next element, reusing the buffer of points.
    pub(super) fn begin(&mut self, kind: u8) {
        self.points.clear();
        *self = Self { kind, points: std::mem::take(&mut self.points), ..Self::default() };
    }

    pub(super) fn take(&mut self, record: Record<'a>) -> Result<(), ReadError> {
        match record.kind {
            record::LAYER => self.layer = Some(record.unsigned(0)?),
            record::DATATYPE | record::BOXTYPE => self.datatype = Some(record.unsigned(0)?),
            // A long outline is split over several records.
            record::XY => self.points.extend(record.points()?),
            record::WIDTH => self.width = record.i32()?,
            record::PATHTYPE => self.path_type = record.u16(0)?,
            record::BGNEXTN => self.extensions[0] = record.i32()?,
            record::ENDEXTN => self.extensions[1] = record.i32()?,
            record::SNAME => self.cell = Some(record.text()),
            record::TEXTTYPE => self.text_type = record.unsigned(0).ok(),
            record::STRING => self.text = Some(record.text()),
            record::COLROW => self.counts = Some([record.u16(0)?, record.u16(1)?]),
            record::STRANS => self.flags = record.u16(0)?,
            record::MAG => self.magnification = Some(record.real(0)?),
            record::ANGLE => self.degrees = record.real(0)?,
            _ if record.has_no_bearing_on_geometry() => {}
            _ => return Err(record.misplaced("in an element")),
        }
        Ok(())
    }

    fn lacks(&self, what: &str) -> ReadError {
        ReadError::malformed(format!(
            "this {} has no {what}",
            record::name_of(self.kind).unwrap_or("element")
        ))
    }

    pub(super) fn layer(&self) -> Result<[u32; 2], ReadError> {
        Ok([
            self.layer.ok_or_else(|| self.lacks("LAYER"))?,
            self.datatype.ok_or_else(|| self.lacks("DATATYPE"))?,
        ])
    }

    /// The shape of a BOUNDARY, BOX or PATH, unless it has no area.
    pub(super) fn figure(&self, reading: &mut Reading) -> Result<Option<Figure>, ReadError> {
        let bounds = Rect::around(&self.points).ok_or_else(|| self.lacks("points"))?;
        match self.kind {
            record::PATH => self.path(reading),
            record::BOX => reading.rect(bounds.corners()),
            _ => reading.polygon(&self.points),
        }
    }

    /// The label of a TEXT. Some writers give it a DATATYPE in place of its TEXTTYPE.
    pub(super) fn label(&self, reading: &mut Reading) -> Label {
        let layer = reading.label_layer(
            [self.layer, self.text_type.or(self.datatype)].map(|it| it.map(u64::from)),
        );
        match (self.text.as_deref(), self.points.first()) {
            (Some(text), Some(&at)) => Label::once(layer, text, at),
            _ => Label::once(layer, "", [0, 0]),
        }
    }

    fn path(&self, reading: &mut Reading) -> Result<Option<Figure>, ReadError> {
        // A negative width asks not to be magnified. KLayout magnifies it all the same.
        let width = i64::from(self.width).abs();
        let half_width = reading.half_width(width);
        let stated = self.extensions.map(i64::from);
        let (ends, extensions) = match self.path_type {
            0 | 4 => (Ends::Square, stated),
            1 => (Ends::Round, [width / 2; 2]),
            2 => (Ends::Square, [width / 2; 2]),
            _ => {
                reading.warn("paths of an unknown type are read with flush ends");
                (Ends::Square, stated)
            }
        };
        if self.points.len() == 1 {
            reading.warn("paths of a single point are taken to run along x");
        }
        reading.path(&Path { points: &self.points, half_width, extensions, ends })
    }

    pub(super) fn instance(&self, reading: &mut Reading) -> Result<Instance, ReadError> {
        let name = self.cell.as_deref().ok_or_else(|| self.lacks("SNAME"))?;
        let (origin, repetition) = match (self.kind, &self.points[..]) {
            (record::SREF, &[origin]) => (origin, Repetition::Once),
            (record::AREF, &[origin, past_columns, past_rows]) => {
                let [columns, rows] = self.counts.ok_or_else(|| self.lacks("COLROW"))?;
                if columns == 0 || rows == 0 {
                    reading.warn("arrays with no columns or rows are read as having one");
                }
                // These points are in the parent's coordinates, and so are not turned again.
                let axis = |count: u16, [x, y]: Point| {
                    Axis::with_span(count.max(1), [x - origin[0], y - origin[1]])
                };
                let columns = axis(columns, past_columns);
                let rows = axis(rows, past_rows);
                if columns.is_rounded() || rows.is_rounded() {
                    reading.warn_of_rounding(
                        "arrays whose pitch is off the grid have each position rounded",
                    );
                }
                (origin, Repetition::lattice(columns, rows))
            }
            (kind, points) => {
                let (name, wanted) = if kind == record::SREF { ("SREF", 1) } else { ("AREF", 3) };
                return Err(ReadError::malformed(format!(
                    "this {name} has {} points, not {wanted}",
                    points.len()
                )));
            }
        };
        if self.flags & ABSOLUTE != 0 {
            reading.warn("absolute angles and magnifications are read as relative");
        }
        let magnification = self.magnification.unwrap_or(1.0);
        if magnification <= 0.0 {
            return Err(ReadError::malformed(format!(
                "a magnification of {magnification} is not positive"
            )));
        }
        let transform =
            Transform::new(self.flags & MIRRORED != 0, magnification, self.degrees, origin);
        Ok(Instance { cell: reading.layout.cell(name), transform, repetition })
    }
}
